// shaders/haze.psh, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
    bump_matrix: array<vec4f, 6>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var eddies: texture_2d<f32>;
@group(0) @binding(2) var eddies_sampler: sampler;
@group(0) @binding(3) var desert: texture_2d<f32>;
@group(0) @binding(4) var desert_sampler: sampler;
@group(0) @binding(5) var heat: texture_2d<f32>;
@group(0) @binding(6) var heat_sampler: sampler;
@group(0) @binding(7) var sky: texture_2d<f32>;
@group(0) @binding(8) var sky_sampler: sampler;

@fragment
fn ps_main(@location(2) uv: vec4f, @location(3) eddy_uv: vec4f) -> @location(0) vec4f {
    const horizon = 0.62;
    let temperature = uniforms.c[0].x;
    let mirage = uniforms.c[1].x;
    let bend = uniforms.bump_matrix[1];
    let eddy = textureSample(eddies, eddies_sampler, eddy_uv.xy).xy * 2.0 - 1.0;
    let shake = eddy * (textureSample(heat, heat_sampler, uv.xy).r * temperature);
    let seen = uv.xy + bend.xy * shake.x + bend.zw * shake.y;
    let wet = textureSample(heat, heat_sampler, seen).g * mirage;
    let direct = textureSample(desert, desert_sampler, seen).rgb;
    let mirrored = textureSample(sky, sky_sampler, vec2f(seen.x, 2.0 * horizon - seen.y)).rgb;
    return vec4f(mix(direct, mirrored, wet), 1.0);
}
