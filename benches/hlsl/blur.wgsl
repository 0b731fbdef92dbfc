// blur.fx, written directly in WGSL.

struct Uniforms {
    stride: vec2f,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;

fn pair(uv: vec2f, distance: f32) -> vec4f {
    let offset = uniforms.stride * distance;
    return textureSample(image, image_sampler, uv + offset)
        + textureSample(image, image_sampler, uv - offset);
}

@fragment
fn ps_main(@location(2) t0: vec4f) -> @location(0) vec4f {
    let uv = t0.xy;
    return textureSample(image, image_sampler, uv) * 0.227027 + pair(uv, 1) * 0.194595
        + pair(uv, 2) * 0.121622 + pair(uv, 3) * 0.054054 + pair(uv, 4) * 0.016216;
}
