// lighting.fx, written directly in WGSL.

struct Uniforms {
    lamp: vec3f,
    glow: vec3f,
    gloss: f32,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;
@group(0) @binding(3) var normals: texture_2d<f32>;
@group(0) @binding(4) var normals_sampler: sampler;

@fragment
fn ps_main(@location(2) t0: vec4f) -> @location(0) vec4f {
    let normal = normalize(textureSample(normals, normals_sampler, t0.xy).xyz * 2 - 1);
    let paint = textureSample(image, image_sampler, t0.xy);
    let offset = uniforms.lamp - vec3f(t0.xy, 0);
    let light = uniforms.glow / (1 + dot(offset, offset));
    let to_lamp = normalize(offset);
    let halfway = normalize(to_lamp + vec3f(0, 0, 1));
    let highlight = pow(saturate(dot(normal, halfway)), uniforms.gloss);
    return vec4f((paint.rgb * saturate(dot(normal, to_lamp)) + highlight) * light, paint.a);
}
