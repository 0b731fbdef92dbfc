// Shows the picture over a chequerboard, which is what its transparent parts look like.

@group(0) @binding(0) var picture: texture_2d<f32>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vs_main(@builtin(vertex_index) index: u32) -> Corner {
    let uv = vec2f(f32(index % 2), f32(index / 2)) * 2;
    return Corner(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), uv);
}

@fragment
fn fs_main(corner: Corner) -> @location(0) vec4f {
    let size = textureDimensions(picture);
    let color = textureLoad(picture, min(vec2u(corner.uv * vec2f(size)), size - 1), 0);
    let square = vec2u(corner.position.xy) / 8;
    let board = select(0.6, 0.8, (square.x + square.y) % 2 == 0);
    return vec4f(mix(vec3f(board), color.rgb, color.a), 1);
}
