// grade.fx, written directly in WGSL.

struct Uniforms {
    mixer: mat3x3f,
    saturation: f32,
    gamma: f32,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;

@fragment
fn ps_main(@location(2) t0: vec4f) -> @location(0) vec4f {
    let texel = textureSample(image, image_sampler, t0.xy);
    let mixed = uniforms.mixer * texel.rgb;
    let grey = dot(mixed, vec3f(1.0 / 3));
    let vivid = max(grey + (mixed - grey) * uniforms.saturation, vec3f(0.001));
    let centred = t0.xy - 0.5;
    return vec4f(pow(vivid, vec3f(uniforms.gamma)) * (1 - dot(centred, centred)), texel.a);
}
