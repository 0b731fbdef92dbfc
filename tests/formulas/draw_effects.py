"""Draw the expected picture of each effect from its formula.

Colours are float arrays of shape (SIZE, SIZE, 4). A formula's keyword defaults restate
its effect; `@case` lists what each would be if the state were ignored or misread.
"""

import itertools
import math
import struct
import tomllib
from pathlib import Path

import numpy as np
from PIL import Image

EFFECTS = Path(__file__).resolve().parent / "effects"
SIZE = 32
V, U = (np.mgrid[:SIZE, :SIZE] + 0.5) / SIZE
UNIT_SQUARE = [[0, 0, 0, 1], [1, 0, 0, 1], [0, 1, 0, 1], [1, 1, 0, 1]]
EDGE_MARGIN = 1 / 32  # in texels
CASES = []


# Scenes and textures


def read_levels(path):
    """A texture's mip levels, each indexed [z,] y, x. A DDS file must be A8R8G8B8."""
    if path.suffix != ".dds":
        return [np.array(Image.open(path).convert("RGBA")) / 255]
    data = path.read_bytes()
    height, width, _, depth, count = struct.unpack_from("<5I", data, 12)
    texels = np.frombuffer(data, np.uint8, offset=128).reshape(-1, 4) / 255
    largest = (depth, height, width) if depth else (height, width)
    levels = []
    for level in range(max(count, 1)):
        shape = [max(n >> level, 1) for n in largest]
        bgra, texels = np.split(texels, [math.prod(shape)])
        levels.append(bgra[:, [2, 1, 0, 3]].reshape(*shape, 4))
    return levels


class Scene:
    def __init__(self, name):
        self.file = tomllib.loads((EFFECTS / f"{name}.toml").read_text())
        self.clear = np.full((SIZE, SIZE, 4), self.file.get("clear", 0), float)

    def levels(self, name):
        return read_levels(EFFECTS / self.file["textures"][name])

    def texture(self, name):
        return self.levels(name)[0]

    def input(self, name):
        """An input at each pixel centre, over the quad's two triangles."""
        corners = self.file.get("inputs", {}).get(name, UNIT_SQUARE)
        top_left, top_right, bottom_left, bottom_right = np.reshape(corners, (4, -1))
        u, v = U[..., None], V[..., None]
        upper = (1 - u - v) * top_left + u * top_right + v * bottom_left
        lower = (u + v - 1) * bottom_right + (1 - v) * top_right + (1 - u) * bottom_left
        return np.where(u + v <= 1, upper, lower)


def argb(packed):
    return np.array([packed >> shift & 255 for shift in (16, 8, 0, 24)]) / 255


# Sampling


def address(index, size, mode):
    """The texel that `index` stands for. Only border addressing leaves it outside."""
    folded = index % (2 * size)
    return {
        "wrap": index % size,
        "mirror": np.minimum(folded, 2 * size - 1 - folded),
        "clamp": np.clip(index, 0, size - 1),
        "mirror-once": np.minimum(np.maximum(index, -1 - index), size - 1),
        "border": index,
    }[mode]


def taps(position, filtering):
    """The (index, weight) pairs along one axis, for a position in texels."""
    if filtering == "point":
        if np.abs(position - np.rint(position)).min() < EDGE_MARGIN:
            raise ValueError("a point sample lies on a texel's edge")
        return [(np.floor(position).astype(int), 1)]
    below = np.floor(position - 0.5).astype(int)
    fraction = position - 0.5 - below
    return [(below, 1 - fraction), (below + 1, fraction)]


def sample(texture, at, filtering="point", u="wrap", v="wrap", w="wrap", border=0):
    sizes = texture.shape[-2::-1]
    axes = [taps(at[..., i] * size, filtering) for i, size in enumerate(sizes)]
    colour = np.zeros((SIZE, SIZE, 4))
    for corner in itertools.product(*axes):
        weight, outside, place = np.ones((SIZE, SIZE)), False, []
        for (index, share), size, mode in zip(corner, sizes, (u, v, w), strict=False):
            texel = address(index, size, mode)
            outside = outside | (texel < 0) | (texel >= size)
            weight = weight * share
            place.insert(0, texel % size)
        texels = np.where(outside[..., None], argb(border), texture[tuple(place)])
        colour += weight[..., None] * texels
    return colour


def detail(texture, at):
    """The level of detail under a uniform scale: log2 of the texels to a pixel."""
    return math.log2((at[0, 1, 0] - at[0, 0, 0]) * texture.shape[1])


def sample_chain(levels, at, mip, filtering="point"):
    lod = detail(levels[0], at)
    if mip == "linear":
        finer, fraction = int(lod), lod % 1
        a, b = (sample(level, at, filtering) for level in levels[finer : finer + 2])
        return a + fraction * (b - a)
    return sample(levels[round(lod) if mip == "point" else 0], at, filtering)


def side_by_side(first, second):
    """Red and green from one stage, blue and alpha from another."""
    return np.dstack([first[..., :2], second[..., 2:]])


# After the shader


def stored(colour):
    """What an 8-bit target holds."""
    return np.rint(np.clip(colour, 0, 1) * 255) / 255


def draw(target, colour, where):
    return np.where(where[..., None], stored(colour), target)


def band(index, count):
    """One of `count` horizontal bands, from the top."""
    return np.floor(V * count) == index


def blend(source, target, source_factor, target_factor, op="add", constant=0xFFFFFFFF):
    factors = {
        "zero": 0,
        "one": 1,
        "src-color": source,
        "src-alpha": source[..., 3:],
        "dest-color": target,
        "dest-alpha": target[..., 3:],
        "blend-factor": argb(constant),
    }
    factors |= {f"inv-{name}": 1 - value for name, value in factors.items()}
    room = np.minimum(source[..., 3], 1 - target[..., 3])
    factors["src-alpha-sat"] = np.dstack([room, room, room, np.ones_like(room)])
    s, d = source * factors[source_factor], target * factors[target_factor]
    results = {
        "add": s + d,
        "subtract": s - d,
        "rev-subtract": d - s,
        "min": np.minimum(source, target),
        "max": np.maximum(source, target),
    }
    return stored(results[op])


def blend_bands(scene, count, blends):
    over, target = scene.texture("over"), scene.texture("under")
    for index, states in enumerate(blends):
        target = draw(target, blend(over, target, *states), band(index, count))
    return target


def fogged(colour, factor, packed):
    fog = argb(packed)[:3]
    return np.dstack([fog + factor * (colour[..., :3] - fog), colour[..., 3]])


# The cases


def case(**mistakes):
    def register(formula):
        CASES.append((formula, mistakes))
        return formula

    return register


@case(u="mirror", v="clamp")
def mirror_once(scene, u="mirror-once", v="mirror-once"):
    return sample(scene.texture("base"), scene.input("t0"), u=u, v=v)


@case(u="wrap", v="mirror-once", filtering="point")
def mirror_once_linear(scene, u="mirror-once", v="wrap", filtering="linear"):
    return sample(scene.texture("base"), scene.input("t0"), filtering, u, v)


@case(u="wrap", v="wrap")
def address_u_v(scene, u="mirror", v="clamp"):
    return sample(scene.texture("base"), scene.input("t0"), u=u, v=v)


@case(v="wrap", w="wrap")
def address_w(scene, v="mirror", w="clamp"):
    return sample(scene.texture("block"), scene.input("t0"), v=v, w=w)


@case(mode="wrap", border=0, filtering="linear")
def border_point(scene, mode="border", border=0x80E04010, filtering="point"):
    base, at = scene.texture("base"), scene.input("t0")
    return sample(base, at, filtering, mode, mode, border=border)


@case(u="border", v="wrap", border=0)
def border_one_axis(scene, u="mirror", v="border", border=0xC010F060):
    base, at = scene.texture("base"), scene.input("t0")
    return sample(base, at, "linear", u, v, border=border)


@case(first="point", second="linear")
def min_filter(scene, first="linear", second="point"):
    base, at = scene.texture("base"), scene.input("t0")
    return side_by_side(sample(base, at, first), sample(base, at, second))


@case(first="linear", second="point")
def mag_filter(scene, first="point", second="linear"):
    return min_filter(scene, first, second)


@case(first="none", second="linear")
def mip_point(scene, first="point", second="point"):
    chain = scene.levels("chain")
    return side_by_side(
        sample_chain(chain, scene.input("t0"), first),
        sample_chain(chain, scene.input("t1"), second),
    )


@case(mip="point")
def mip_linear(scene, mip="linear"):
    return sample_chain(scene.levels("chain"), scene.input("t0"), mip, "linear")


@case(first="point", second="point")
def mip_none(scene, first="none", second="none"):
    chain, at = scene.levels("chain"), scene.input("t0")
    return side_by_side(sample_chain(chain, at, first), sample_chain(chain, at, second))


@case(first=False, second=True)
def projected(scene, first=True, second=False):
    def stage(name, divide):
        at = scene.input(name)
        at = at / at[..., 3:] if divide else at
        return sample(scene.texture("base"), at, "linear")

    return 0.75 * stage("t0", first) + 0.25 * stage("t1", second)


@case(scale=0, offset=0, limit=math.inf)
def bump_luminance(scene, scale=1.5, offset=-0.25, limit=1):
    bump = scene.texture("ripples")
    at = scene.input("t1")[..., :2] + bump[..., :2] @ [[0.1, 0.05], [-0.15, 0.2]]
    luminance = np.clip(bump[..., 2:3] * scale + offset, 0, limit)
    return sample(scene.texture("base"), at, "linear") * luminance


@case(ref=255, enabled=False)
def alpha_test(scene, ref=0x180 & 255, enabled=True):
    colour, target = scene.texture("steps"), scene.clear
    a = np.rint(colour[..., 3] * 255)
    passes = [False, a < ref, a == ref, a <= ref, a > ref, a != ref, a >= ref, True]
    for index, passed in enumerate(passes):
        target = draw(target, colour, band(index, 8) & (passed | (not enabled)))
    return target


@case(ops=("add",) * 5)
def blend_ops(scene, ops=("subtract", "rev-subtract", "min", "max", "add")):
    return blend_bands(scene, 8, [("src-alpha", "dest-alpha", op) for op in ops])


@case(order=-1)
def blend_factors(scene, order=1):
    pairs = [
        ("zero", "src-color"),
        ("src-color", "inv-src-color"),
        ("inv-src-color", "src-alpha"),
        ("src-alpha", "inv-src-alpha"),
        ("inv-src-alpha", "dest-alpha"),
        ("dest-alpha", "inv-dest-alpha"),
        ("inv-dest-alpha", "dest-color"),
        ("inv-dest-color", "inv-dest-color"),
    ]
    return blend_bands(scene, 8, [pair[::order] for pair in pairs])


@case(saturated="src-alpha", both_target="one", constant=0xFFFFFFFF)
def blend_rare_factors(
    scene, saturated="src-alpha-sat", both_target=None, constant=0x60C08020
):
    blends = [
        (saturated, "one"),
        ("src-alpha", both_target or "inv-src-alpha"),
        ("inv-src-alpha", both_target or "src-alpha"),
        ("blend-factor", "inv-blend-factor", "add", constant),
    ]
    return blend_bands(scene, 4, blends)


@case(first=(1, 1, 1, 1), second=(1, 0, 1, 1))
def colour_write(scene, first=(1, 0, 1, 0), second=(0, 0, 0, 1)):
    target = np.where(first, scene.texture("first"), scene.clear)
    return np.where(second, scene.texture("second"), target)


@case(first_writes=False, second_writes=True, second_func=np.less_equal)
def depth_states(scene, first_writes=True, second_writes=False, second_func=np.greater):
    target, buffer = scene.clear, np.ones((SIZE, SIZE))
    for colour, depth, func, writes in [
        ((1, 0.2, 0, 1), U, np.less_equal, first_writes),
        ((0, 0.8, 0.2, 1), 0.5, second_func, second_writes),
        ((0.2, 0, 1, 1), 0.5 * V + 0.25, np.less, False),
    ]:
        passed = func(depth, buffer)
        target = draw(target, colour, passed)
        buffer = np.where(passed & writes, depth, buffer)
    return target


@case(quad_depth=1, last_drawn=False)
def depth_of_quad(scene, quad_depth=0, last_drawn=True):
    target = draw(scene.clear, (1, 0.2, 0, 1), band(0, 2))
    buffer = np.where(band(0, 2), quad_depth, 1)
    target = draw(target, (0, 0.8, 0.2, 1), U < buffer)
    return draw(target, (0.2, 0, 1, 1), band(1, 4) & last_drawn)


@case(colour=0, enabled=False)
def fog_vertex(scene, colour=0x204080E0, enabled=True):
    factor = scene.input("fog") if enabled else 1
    source = fogged(scene.texture("base"), factor, colour)
    return blend(source, scene.clear, "src-alpha", "inv-src-alpha")


@case(start=0, end=1, colour=0)
def fog_table(scene, start=-3, end=2, colour=0x00E0A020):
    depth = 0
    return fogged(scene.texture("base"), (end - depth) / (end - start), colour)


@case(u="wrap", gain=0, factor="one")
def carry_over(scene, u="mirror", gain=(0.5, 0.4, 0.3, 0.6), factor="inv-dest-color"):
    def shaded(name, u, gain):
        return sample(scene.texture(name), scene.input("t0"), u=u) * gain

    target = stored(shaded("first", "mirror", (0.5, 0.4, 0.3, 0.6)))
    target = blend(shaded("second", u, gain), target, "inv-dest-color", "one")
    return blend(shaded("second", u, (0.1, 0.2, 0.4, 0.3)), target, factor, "one")


@case(level=0.7, pair=(0.2, 0.4, 0, 1), count=0, switch=1)
def short_constants(
    scene,
    level=(0.7, 0, 0, 0),
    pair=(0.2, 0.4, 0, 0),
    count=(1, 0, 0, 0),
    switch=(1, 0, 0, 0),
):
    offset = np.add(level, pair) / 4 + np.divide(count, 8) + np.divide(switch, 16)
    return scene.texture("base") / 2 + offset


@case(arrange=np.transpose)
def matrix_constant(scene, arrange=np.array):
    rows = [
        [0.1, 0.6, 0.0, 0.2],
        [0.2, 0.1, 0.7, 0.0],
        [0.5, 0.0, 0.1, 0.3],
        [0.0, 0.3, 0.2, 0.4],
    ]
    return scene.texture("base") @ arrange(rows)


@case(filtering="point", u="wrap", v="wrap", border=0xFF2080C0)
def fusion_sampler(
    scene, filtering="linear", u="mirror", v="border", border=0xFFC08020
):
    sprite, at = scene.texture("sprite"), scene.input("t0")
    return sample(sprite, at, filtering, u, v, border=border)


@case(width=1 / SIZE, height=1 / 16, overlay_share=0)
def fusion_pixel_size(scene, width=1 / 16, height=1 / 8, overlay_share=0.25):
    at = scene.input("t0")[..., :2] + (width, height)
    sprite = sample(scene.texture("sprite"), at, u="clamp", v="clamp")
    overlay = read_levels(EFFECTS / "../../conformance/textures/smooth_3.png")[0]
    return 0.75 * sprite + overlay_share * overlay


@case(n=5, a=(3, 5))
def expressions(scene, n=6, a=(3, 4)):
    x, y = a
    whole = [n % 4 + (n & 3) + (n | 1), n // 4 + n, 2 + n, 3]
    rounded = np.floor(x / 2) + np.ceil(x / 2) + x / 2 % 1 + y // 3 + 1 + 1
    curves = x**2 + np.sqrt(y) + x + np.sin(np.radians(10 * x)) + np.cos(x - 3)
    length = np.hypot(x, y)
    vectors = length**2 + length + x / length + 0.6 * x + 0.4 * y + x
    right = np.divide([1 + 4 + 16, rounded, curves, vectors], 40)
    return np.where(scene.input("t0")[..., :1] > 0.5, right, np.divide(whole, 16))


def picture(colour):
    return np.rint(np.clip(colour, 0, 1) * 255).astype(int)


def main():
    for formula, mistakes in CASES:
        name = formula.__name__
        scene = Scene(name)
        expected = picture(formula(scene))
        for state, value in mistakes.items():
            mistaken = picture(formula(scene, **{state: value}))
            # Well past the tolerance, which is 3 in 1% of the pixels.
            if (np.abs(mistaken - expected).max(axis=2) > 6).mean() < 0.05:
                raise ValueError(f"{name} hardly depends on {state}")
        Image.fromarray(expected.astype(np.uint8)).save(EFFECTS / f"{name}.png")


if __name__ == "__main__":
    main()
