// edges.fx, written directly in WGSL.

struct Uniforms {
    texel: vec2f,
    ink: vec4f,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;

fn luma(uv: vec2f, x: f32, y: f32) -> f32 {
    let color = textureSample(image, image_sampler, uv + vec2f(x, y) * uniforms.texel);
    return dot(color.rgb, vec3f(0.299, 0.587, 0.114));
}

@fragment
fn ps_main(@location(2) t0: vec4f) -> @location(0) vec4f {
    let uv = t0.xy;
    let above = vec3f(luma(uv, -1, -1), luma(uv, 0, -1), luma(uv, 1, -1));
    let below = vec3f(luma(uv, -1, 1), luma(uv, 0, 1), luma(uv, 1, 1));
    let across = above.z - above.x + below.z - below.x + 2 * (luma(uv, 1, 0) - luma(uv, -1, 0));
    let down = dot(below - above, vec3f(1, 2, 1));
    let edge = smoothstep(0.1, 0.6, length(vec2f(across, down)));
    return mix(textureSample(image, image_sampler, uv), uniforms.ink, edge);
}
