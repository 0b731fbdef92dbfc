// shaders/toon.psh, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var normals: texture_2d<f32>;
@group(0) @binding(2) var normals_sampler: sampler;
@group(0) @binding(3) var ramp: texture_2d<f32>;
@group(0) @binding(4) var ramp_sampler: sampler;
@group(0) @binding(5) var sweets: texture_2d<f32>;
@group(0) @binding(6) var sweets_sampler: sampler;

@fragment
fn ps_main(@location(2) uv: vec4f) -> @location(0) vec4f {
    let light = uniforms.c[0].xyz;
    let outline = uniforms.c[1].x;
    let normal = textureSample(normals, normals_sampler, uv.xy).xyz * 2.0 - 1.0;
    let paint = textureSample(sweets, sweets_sampler, uv.xy);
    let tone = textureSample(ramp, ramp_sampler, vec2f(dot(normal, light), normal.z - outline));
    return vec4f(mix(paint.rgb, paint.rgb * tone.rgb + tone.a, paint.a), 1.0);
}
