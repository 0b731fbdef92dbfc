// shaders/ripple.psh, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var waves: texture_2d<f32>;
@group(0) @binding(2) var waves_sampler: sampler;
@group(0) @binding(5) var tiles: texture_2d<f32>;
@group(0) @binding(6) var tiles_sampler: sampler;
@group(0) @binding(7) var caustics: texture_2d<f32>;
@group(0) @binding(8) var caustics_sampler: sampler;
@group(0) @binding(9) var glints: texture_2d<f32>;
@group(0) @binding(10) var glints_sampler: sampler;

@fragment
fn ps_main(
    @location(0) water: vec4f,
    @location(2) surface: vec4f,
    @location(3) below: vec4f,
) -> @location(0) vec4f {
    let depth = uniforms.c[0].x;
    let sun = uniforms.c[1].rgb;
    let slope = textureSample(waves, waves_sampler, surface.xy).xy;
    let landing = below.xy + (slope * 2.0 - 1.0) * depth;
    let tile = textureSample(tiles, tiles_sampler, landing).rgb;
    let light = textureSample(caustics, caustics_sampler, landing).rgb;
    let glint = textureSample(glints, glints_sampler, slope).rgb;
    return vec4f(2.0 * tile * light * water.rgb + glint * sun, 1.0);
}
