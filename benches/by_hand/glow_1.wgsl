// The first pass of shaders/glow.fx, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var wall: texture_2d<f32>;
@group(0) @binding(2) var wall_sampler: sampler;
@group(0) @binding(3) var halo: texture_2d<f32>;
@group(0) @binding(4) var halo_sampler: sampler;

@fragment
fn ps_main(@location(2) uv: vec4f, @location(3) wall_uv: vec4f) -> @location(0) vec4f {
    let ambient = uniforms.c[0].rgb;
    let power = uniforms.c[1].x;
    let brick = textureSample(wall, wall_sampler, wall_uv.xy);
    let spill = textureSample(halo, halo_sampler, uv.xy).rgb;
    return vec4f(brick.rgb * (spill * (2.0 * power) + ambient), brick.a);
}
