// The vertex stage for every translated shader: it hands each corner's values on unchanged.

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) v0: vec4f,
    @location(1) v1: vec4f,
    @location(2) t0: vec4f,
    @location(3) t1: vec4f,
    @location(4) t2: vec4f,
    @location(5) t3: vec4f,
    @location(6) t4: vec4f,
    @location(7) t5: vec4f,
    @location(8) fog: f32,
}

// The corners are top left, top right, bottom left and bottom right.
@vertex
fn vs_main(
    @builtin(vertex_index) corner: u32,
    @location(0) v0: vec4f,
    @location(1) v1: vec4f,
    @location(2) t0: vec4f,
    @location(3) t1: vec4f,
    @location(4) t2: vec4f,
    @location(5) t3: vec4f,
    @location(6) t4: vec4f,
    @location(7) t5: vec4f,
    @location(8) fog: vec4f,
) -> Varyings {
    let position = vec4f(f32(corner % 2) * 2 - 1, 1 - f32(corner / 2) * 2, 0, 1);
    return Varyings(position, v0, v1, t0, t1, t2, t3, t4, t5, fog.x);
}
