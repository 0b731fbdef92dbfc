// relief.fx, written directly in WGSL.

struct Uniforms {
    depth: f32,
    steps: i32,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;
@group(0) @binding(3) var normals: texture_2d<f32>;
@group(0) @binding(4) var normals_sampler: sampler;

@fragment
fn ps_main(@location(2) t0: vec4f) -> @location(0) vec4f {
    let uv = t0.xy;
    let ray = normalize(vec3f(uv - 0.5, 1));
    let stride = vec3f(ray.xy / ray.z * uniforms.depth, -1) / f32(uniforms.steps);
    var at = vec3f(uv, 1);
    for (var i = 0; i < uniforms.steps; i++) {
        if textureSampleLevel(normals, normals_sampler, at.xy, 0).b >= at.z {
            break;
        }
        at += stride;
    }
    return textureSampleGrad(image, image_sampler, at.xy, dpdx(uv), dpdy(uv)) * at.z;
}
