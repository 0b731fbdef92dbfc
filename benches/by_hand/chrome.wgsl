// shaders/chrome.psh, written directly in WGSL.

struct Uniforms {
    c: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var knot: texture_2d<f32>;
@group(0) @binding(2) var knot_sampler: sampler;
@group(0) @binding(3) var dents: texture_2d<f32>;
@group(0) @binding(4) var dents_sampler: sampler;
@group(0) @binding(5) var surroundings: texture_cube<f32>;
@group(0) @binding(6) var surroundings_sampler: sampler;

@fragment
fn ps_main(
    @location(0) backdrop: vec4f,
    @location(2) uv: vec4f,
    @location(3) dent_uv: vec4f,
    @location(4) eye: vec4f,
) -> @location(0) vec4f {
    let dent_depth = uniforms.c[0].x;
    let metal = uniforms.c[1].rgb;
    let shape = textureSample(knot, knot_sampler, uv.xy);
    let dent = textureSample(dents, dents_sampler, dent_uv.xy).xy - 0.5;
    // A cube lookup ignores length, so a normal of half the length will do.
    let normal = vec3f(shape.xy - 0.5 + dent * dent_depth, shape.z - 0.5);
    let ray = normal * (2.0 * dot(normal, eye.xyz)) - eye.xyz * dot(normal, normal);
    let reflected = textureSample(surroundings, surroundings_sampler, ray).rgb;
    return vec4f(mix(backdrop.rgb, reflected * metal, shape.a), 1.0);
}
