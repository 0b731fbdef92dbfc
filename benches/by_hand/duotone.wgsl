// shaders/duotone.fx, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var stencil: texture_2d<f32>;
@group(0) @binding(2) var stencil_sampler: sampler;
@group(0) @binding(3) var background: texture_2d<f32>;
@group(0) @binding(4) var background_sampler: sampler;

@fragment
fn ps_main(@location(2) uv: vec4f) -> @location(0) vec4f {
    let shadow = uniforms.c[0].rgb;
    let highlight = uniforms.c[1].rgb;
    let strength = uniforms.c[2].x;
    let cover = textureSample(stencil, stencil_sampler, uv.xy).a * strength;
    let behind = textureSample(background, background_sampler, uv.xy).rgb;
    let ink = mix(shadow, highlight, dot(behind, vec3f(0.299, 0.587, 0.114)));
    return vec4f(mix(behind, ink, cover), 1.0);
}
