diagnostic(off, derivative_uniformity);

struct Light {
    @size(16) power: f32,
    spread: f32,
    axes: mat3x2f,
    colors: array<vec4f, 2>,
}

struct Varyings {
    @builtin(position) @invariant position: vec4f,
    @location(0) index: f32,
    @location(1) uv: vec2f,
}

const TURN: f32 = 6.2831855;
const WEIGHTS = array<f32, 3>(0.25, 0.5, 0.25);

@group(0) @binding(0) var<uniform> light: Light;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var filtering: sampler;

var<private> total: vec2f = vec2f(1, -2);

fn brackets(a: f32, b: f32, v: vec2f, i: i32, p: bool) -> f32 {
    let sums = a - (b - a) - b + a * (b + 1) / (a * b) % 2;
    let signs = -(a + b) * -(-a) - -1 + (-v).x;
    let bits = (i & 3 & (i + 1)) | (i << 2u) | ~i;
    let agree = (a < b) == (b >= a + 1);
    let both = p & (a < b) & !agree;
    let pair = vec2<bool>((a < b), b > a);
    let no_template = vec2<bool>(a > b, a < b);
    return select(0.0, 1.0, all(pair));
}

fn numbers(v: vec3f, n: u32) -> vec4f {
    var whole = v.x;
    whole = 2;
    let extremes = v * 1e-7 + 1e20 - 3.4028234e38 * v + -0.0;
    let scalars = mix(v, 1 - v, v.x) / v.y + max(v, vec3f(0));
    let parts = trunc(v) * f32(n + 1u);
    return vec4f(light.axes * v, WEIGHTS[n], whole);
}

fn pointers(p: ptr<function, Light>, n: ptr<function, i32>) {
    (*p).colors[*n].x *= 2;
    *n += 1;
    total -= 0.5;
}

fn lookups(picture: texture_2d<f32>, how: sampler, uv: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(picture));
    return textureSampleBias(picture, how, uv, 1) + textureSampleLevel(picture, how, uv, 0)
        + textureSampleGrad(picture, how, uv, dpdx(uv), dpdy(uv * size));
}

fn flow(first: i32, limit: f32) -> f32 {
    var sum: f32;
    for (var i = first; i < 8; i++) {
        if i == 2 {
            continue;
        } else if sum > limit {
            break;
        } else {
            sum += f32(i);
        }
    }
    while sum > limit {
        sum /= 2;
    }
    loop {
        sum += 1;
        continuing {
            break if sum >= limit;
        }
    }
    switch first {
        case 1, 2 {
            return 0;
        }
        default {
        }
    }
    return sum;
}

@fragment
fn ps_main(in: Varyings) -> @location(0) vec4f {
    var copy = light;
    var index = i32(in.index);
    pointers(&copy, &index);
    return vec4f(
        lookups(image, filtering, in.uv).xy * textureSample(image, filtering, in.uv).w,
        flow(index, copy.power),
        brackets(copy.power, copy.spread, total, index, false),
    );
}
