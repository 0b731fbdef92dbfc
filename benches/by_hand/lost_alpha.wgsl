// shaders/lost_alpha.psh, written directly in WGSL. The lost alpha is 0, so the balloon hides nothing.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var balloon: texture_2d<f32>;
@group(0) @binding(2) var balloon_sampler: sampler;
@group(0) @binding(3) var desert: texture_2d<f32>;
@group(0) @binding(4) var desert_sampler: sampler;

@fragment
fn ps_main(@location(2) uv: vec4f, @location(3) sprite_uv: vec4f) -> @location(0) vec4f {
    let opacity = uniforms.c[0].x;
    let sprite = textureSample(balloon, balloon_sampler, sprite_uv.xy).rgb;
    let sunset = textureSample(desert, desert_sampler, uv.xy);
    return vec4f(sunset.rgb + sprite * opacity, sunset.a);
}
