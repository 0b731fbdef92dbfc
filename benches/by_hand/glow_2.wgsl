// The second, additive pass of shaders/glow.fx, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var tubes: texture_2d<f32>;
@group(0) @binding(2) var tubes_sampler: sampler;
@group(0) @binding(3) var halo: texture_2d<f32>;
@group(0) @binding(4) var halo_sampler: sampler;

@fragment
fn ps_main(@location(2) uv: vec4f) -> @location(0) vec4f {
    let power = uniforms.c[1].x;
    let mist = uniforms.c[2].x;
    let tube = textureSample(tubes, tubes_sampler, uv.xy);
    let spill = textureSample(halo, halo_sampler, uv.xy).rgb;
    return vec4f((spill * mist + tube.rgb) * power, tube.a);
}
