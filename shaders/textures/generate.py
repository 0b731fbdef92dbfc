#!/usr/bin/env python3
"""Make the gallery's textures, beside this file. Needs numpy and pillow.

Positions are in pixels with y down, except in normals and directions, where y is up and z faces the viewer.
"""

import struct
from collections.abc import Sequence
from itertools import pairwise, product
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

Array = NDArray[np.float64]

HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT = 384, 256
FINE = 3  # samples along each side of a pixel, for smooth edges
TAU = 2 * np.pi
HORIZON = 0.62  # haze.psh mirrors the desert about this height


def floats(value: ArrayLike) -> Array:
    return np.asarray(value, dtype=np.float64)


def rgb(code: str) -> Array:
    return floats(list(bytes.fromhex(code))) / 255


def grid(width: int = WIDTH, height: int = HEIGHT, fine: int = 1) -> tuple[Array, Array]:
    y, x = (np.mgrid[: height * fine, : width * fine] + 0.5) / fine
    return x, y


def smooth(start: float, end: float, value: ArrayLike) -> Array:
    t = np.clip((floats(value) - start) / (end - start), 0, 1)
    return floats(t * t * (3 - 2 * t))


def bell(value: ArrayLike, width: float) -> Array:
    return floats(np.exp(-((floats(value) / width) ** 2)))


def over(below: ArrayLike, above: ArrayLike, cover: ArrayLike) -> Array:
    return floats(floats(below) + (floats(above) - floats(below)) * floats(cover)[..., None])


def gradient(value: Array, stops: dict[float, str]) -> Array:
    colours = floats([rgb(code) for code in stops.values()])
    return np.dstack([np.interp(value, list(stops), channel) for channel in colours.T])


def unit(vectors: Array) -> Array:
    return floats(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9))


def shrink(picture: Array, by: int = FINE) -> Array:
    height, width = picture.shape[:2]
    return floats(picture.reshape(height // by, by, width // by, by, *picture.shape[2:]).mean(axis=(1, 3)))


def blur(plane: Array, radius: float) -> Array:
    """A Gaussian blur that wraps at the edges, so that what tiled still tiles."""
    frequency = np.hypot(np.fft.fftfreq(plane.shape[0])[:, None], np.fft.fftfreq(plane.shape[1]))
    return floats(np.fft.ifft2(np.fft.fft2(plane) * np.exp(-2 * (np.pi * radius * frequency) ** 2)).real)


def chance(seed: int, *shape: int) -> Array:
    # numpy promises that RandomState, unlike Generator, gives the same numbers in every version.
    return floats(np.random.RandomState(seed).random_sample(shape))


def noise(seed: int, width: int, height: int, wavelength: float, spread: float = 0.35) -> Array:
    """Tiling waves of about one wavelength, with a standard deviation of 1."""
    frequency = np.hypot(np.fft.fftfreq(height)[:, None], np.fft.fftfreq(width))
    spectrum = bell(frequency * wavelength - 1, spread) * np.exp(1j * TAU * chance(seed, height, width))
    waves = np.fft.ifft2(spectrum).real
    return floats(waves / waves.std())


def slopes(heights: Array, step: float) -> tuple[Array, Array]:
    """Across and down, wrapping at the edges."""
    across, down = ((np.roll(heights, -1, axis) - np.roll(heights, 1, axis)) / (2 * step) for axis in (1, 0))
    return across, down


def to_bytes(picture: Array) -> NDArray[np.uint8]:
    return np.asarray(np.rint(np.clip(picture, 0, 1) * 255), dtype=np.uint8)


def save(name: str, picture: Array) -> None:
    Image.fromarray(to_bytes(picture)).save(HERE / f"{name}.png", optimize=True)


def save_slopes(name: str, across: Array, down: Array) -> None:
    save(name, np.dstack([across, down, np.zeros_like(across)]) / 2 + 0.5)


def water() -> None:
    """The pool's surface, and the light that it focuses on the floor."""
    x, y = grid(fine=2)
    swell = noise(4, WIDTH * 2, HEIGHT * 2, 104, 0.55)
    rings = np.zeros_like(x)
    for centre_x, centre_y, reach, length in (246, 108, 72, 20), (84, 186, 36, 15):
        radius = np.hypot(x - centre_x, y - centre_y)
        rings += length * np.cos(TAU * radius / length) * bell(radius - reach * 0.7, reach * 0.75)
    across, down = slopes(1.2 * swell + 0.12 * rings, 0.5)
    save_slopes("waves", shrink(across, 2), shrink(down, 2))

    # Follow a ray from each point of the surface and count where the rays land.
    x, y = grid(fine=4)
    across, down = slopes(noise(7, WIDTH * 4, HEIGHT * 4, 170, 0.45), 0.25)
    light = []
    for depth in 41, 44, 47:  # blue bends most, which gives the coloured fringes
        landed = np.histogram2d(
            ((y + depth * down) % HEIGHT).ravel(), ((x + depth * across) % WIDTH).ravel(),
            bins=(HEIGHT * 2, WIDTH * 2), range=((0, HEIGHT), (0, WIDTH)))[0]
        light.append(shrink(0.8 * blur(landed, 1.3) + 0.2 * blur(landed, 7), 2) / 4)
    # Steps of 3/255 cannot be seen in so busy a picture, and they shrink the file.
    save("caustics", np.rint((0.39 + 0.61 * np.tanh(np.dstack(light) / 4.6)) * 85) / 85)


def tiles() -> None:
    """Pale mosaic with a dark lane line, whose straight edges show the refraction."""
    count, side = 16, 24
    x, y = grid(count * side, count * side)
    column, row = (x // side).astype(int), (y // side).astype(int)
    shade = chance(2, count, count)[row, column]
    glaze = gradient(shade, {0: "8fd6ea", 0.4: "b9ecf2", 1: "e4fbf6"})
    glaze = over(glaze, gradient(shade, {0: "10337e", 1: "2a66b8"}), (row == 11) | (row == 12))
    inset = np.minimum(side / 2 - abs(x % side - side / 2), side / 2 - abs(y % side - side / 2))
    save("tiles", over(rgb("5fa9c9"), glaze, smooth(0.2, 2.4, inset)))


def glints() -> None:
    """The sky as water of each slope reflects it: nothing when level, the sun at one tilt."""
    x, y = (axis / 32 - 1 for axis in grid(64, 64))
    from_sun = np.hypot(x - 0.42, y + 0.48)
    sun = 0.95 * bell(from_sun, 0.17) + 0.22 * bell(from_sun, 0.42)
    sky = 0.22 * smooth(0.15, 1, np.hypot(x, y)) * smooth(0.5, -0.6, y - x)
    save("glints", sun[..., None] * rgb("fff3d6") + sky[..., None] * rgb("bfe4ff"))


def solids(shapes: Sequence[tuple[Array, float]]) -> tuple[Array, Array]:
    """Sweep a ball of each radius along each path. Gives finely sampled normals and shape numbers (-1 for none)."""
    x, y = grid(fine=FINE)
    nearest, number = np.full(x.shape, -np.inf), np.full(x.shape, -1.0)
    normal = np.zeros((*x.shape, 3))
    for index, (path, radius) in enumerate(shapes):
        for at_x, at_y, at_z in path:
            box = tuple(slice(max(int((at - radius) * FINE), 0), int((at + radius) * FINE) + 2) for at in (at_y, at_x))
            right, up = (x[box] - at_x) / radius, (at_y - y[box]) / radius
            facing = np.sqrt(np.maximum(1 - right**2 - up**2, 0))
            depth = at_z + radius * facing
            seen = (facing > 0) & (depth > nearest[box])
            nearest[box][seen], number[box][seen] = depth[seen], index
            normal[box][seen] = np.stack([right[seen], up[seen], facing[seen]], axis=-1)
    return normal, number


def best_fit(normal: Array) -> Array:
    """Round normals to the nearby bytes that best keep their length, which a small gleam is sensitive to."""
    plain = np.floor((normal / 2 + 0.5) * 255)
    options = np.clip(plain + np.array(list(product((0, 1), repeat=3)))[:, None, None], 0, 255) / 255
    error = abs(np.linalg.norm(options * 2 - 1, axis=-1, keepdims=True) - 1)
    return floats(np.take_along_axis(options, error.argmin(axis=0)[None], axis=0)[0])


def knot() -> None:
    """A trefoil and some beads: normals in the colour, coverage in the alpha."""
    t = np.linspace(0, TAU, 2400)
    path = np.column_stack([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)])
    turn = floats([[0.96, 0.28, 0.0], [-0.28, 0.96, 0.0], [0.0, 0.0, 1.0]])
    beads = [(floats([[x, y, 0]]), r) for x, y, r in [(44, 208, 28), (334, 62, 32), (52, 62, 14), (340, 206, 17)]]
    normal, number = solids([(path @ turn * 33 + (192, 134, 0), 22), *beads])
    # Where strands cross, favour the rim: the plain mean of two unrelated normals would sparkle.
    rim_first = normal * np.exp(-9 * normal[..., 2:])
    save("knot", np.dstack([unit(shrink(rim_first)) / 2 + 0.5, shrink(floats(number >= 0))]))
    across, down = slopes(noise(5, 64, 64, 16), 1)
    save_slopes("dents", across, down)


def surroundings() -> None:
    """A cube map of a low sun over hills: chrome needs a hard horizon to look like chrome."""
    side = 64
    # The outermost texels lie on the cube's edges, so faces meet even where filtering stops at an edge.
    u, v = ((axis - 0.5) / (side - 1) * 2 - 1 for axis in grid(side, side, FINE))
    one = np.ones_like(u)
    faces = []
    for face in (one, -v, -u), (-one, -v, u), (u, one, v), (u, -one, -v), (u, -v, one), (-u, -v, -one):
        ray = unit(np.dstack(face))
        bearing = np.arctan2(ray[..., 0], ray[..., 2])
        height = ray[..., 1] + 0.08
        sky = gradient(height, {0: "ffd9a0", 0.12: "fff4e6", 0.35: "9fd4f7", 0.7: "3f82dc", 1.08: "1b3c96"})
        from_sun = np.linalg.norm(ray - unit(floats([-0.6, 0.55, 0.6])), axis=-1)
        sky = over(sky, rgb("ffffff"), np.minimum(1.6 * bell(from_sun, 0.17) + 0.4 * bell(from_sun, 0.45), 1))
        land = gradient(-height, {0: "1a1020", 0.16: "4a2330", 0.45: "b85f3c", 0.75: "f5b871", 0.92: "ffe6b8"})
        hills = 0.035 * np.sin(5 * bearing) + 0.02 * np.sin(11 * bearing + 1)
        view = over(land, sky, smooth(-0.025, 0.025, height - hills))
        # What lies behind is squeezed into a rim one pixel wide, where any detail would sparkle.
        behind = over(rgb("6b4048"), rgb("86aee0"), smooth(-0.7, 0.7, height))
        faces.append(shrink(over(view, behind, smooth(-0.15, -0.75, ray[..., 2]))))
    texels = to_bytes(np.dstack([np.vstack(faces)[..., ::-1], np.ones((6 * side, side))]))
    header = struct.pack("<4s7I44x", b"DDS ", 124, 0x100F, side, side, 4 * side, 0, 0)
    a8r8g8b8 = struct.pack("<8I", 32, 0x41, 0, 32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000)
    six_faces = struct.pack("<2I12x", 0x1008, 0xFE00)
    (HERE / "surroundings.dds").write_bytes(header + a8r8g8b8 + six_faces + texels.tobytes())


def sweets() -> None:
    """An iced doughnut among sweets: one picture of normals, one of flat paint with coverage in its alpha."""
    t = np.linspace(0, TAU, 900)
    lean = floats([[0.96, -0.28, 0], [0.22, 0.75, 0.62]])
    ring = np.column_stack([np.cos(t), np.sin(t)]) @ lean * 70 + (186, 122, 0)
    bean = floats(np.linspace((318, 208, 0), (346, 186, 0), 120))
    balls = [(floats([[x, y, 90]]), r) for x, y, r in [(62, 186, 37), (330, 62, 29), (48, 56, 19)]]
    normal, number = solids([(ring, 41), (bean, 19), *balls])
    x, y = grid(fine=FINE)
    paint = floats([rgb(code) for code in ("eeb05e", "a983f0", "38c4b4", "f5544d", "7ab8ff")])[number.astype(int)]

    upward = normal @ floats([-0.17, 0.6, 0.78])
    iced = (number == 0) & (upward > 0.42 + 0.11 * np.sin(11 * np.arctan2(y - 112, x - 184)))
    paint = over(paint, rgb("ff86b4"), iced)
    for index, (along, out, turn) in enumerate(chance(3, 44, 3)):
        angle, reach = TAU * (index + 0.5 * along) / 44, 49 + 16 * (index % 3) + 8 * out
        at = floats([np.cos(angle), np.sin(angle)]) @ lean[:, :2] * reach + (180, 101)
        half = 3.5 * floats([np.cos(TAU * turn), np.sin(TAU * turn)])
        colour = rgb(("ffffff", "ffe45c", "4fd6e8", "8a5ce0")[index % 4])
        paint[iced & (distance(x, y, floats([at - half, at + half])) < 1.9)] = colour

    dots = np.hypot((x + y) % 16 - 8, (x - y) % 16 - 8) < 1 + 4.5 * y / HEIGHT
    paper = over(rgb("fff1c2"), rgb("ffdf94"), dots)
    paper = over(paper, paper * rgb("e6c2b8"), np.roll(number >= 0, (9 * FINE, 8 * FINE), axis=(0, 1)))
    cover = shrink(floats(number >= 0))
    # An edge pixel is part ink and part paper, so it needs no paint.
    save("sweets", np.dstack([over(shrink(paper), shrink(paint), cover == 1), cover]))
    save("sweets_normals", best_fit(unit(shrink(normal))))


def ramp() -> None:
    """Light across, facing down. The colour multiplies the paint and the alpha is a gleam to add."""
    light, facing = (axis / 128 for axis in grid(128, 128))
    shade = over(rgb("9a78b8"), rgb("d9bfd9"), smooth(0.22, 0.26, light))
    shade = over(shade, rgb("ffffff"), smooth(0.58, 0.61, light))
    inside = smooth(0.17, 0.25, facing)
    save("ramp", np.dstack([over(rgb("2a1838"), shade, inside), 0.45 * smooth(0.968, 0.984, light) * inside]))


def distance(x: Array, y: Array, line: Array) -> Array:
    """From each point to a line through the given corners."""
    least = np.full(x.shape, np.inf)
    for (x0, y0), (x1, y1) in pairwise(line):
        dx, dy = x1 - x0, y1 - y0
        t = np.clip(((x - x0) * dx + (y - y0) * dy) / max(dx * dx + dy * dy, 1e-9), 0, 1)
        least = np.minimum(least, np.hypot(x - x0 - t * dx, y - y0 - t * dy))
    return floats(least)


def desert() -> None:
    """A sunset, a map of where its air is hot, and the eddies in that air."""
    x, y = grid(fine=FINE)
    above = HORIZON * HEIGHT - y
    picture = gradient(above, {0: "ffb54d", 28: "fb7d48", 64: "d84a68", 108: "7c3380", 160: "2c2260"})
    from_sun = np.hypot(x - 214, above - 36)
    picture = over(picture, rgb("ffc266"), 0.65 * bell(from_sun, 84))
    picture = over(picture, gradient(above, {0: "ffd45e", 60: "fffbe0"}), from_sun < 46)
    for at, level, length in (120, 92, 70), (292, 70, 62), (330, 112, 48), (176, 101, 40):
        picture = over(picture, rgb("ffa07e"), 0.6 * bell(x - at, length * 0.7) * bell(above - level, 2.2))

    far = 7 + 3 * np.sin(x / 21) + 1.5 * np.sin(x / 8 + 2)
    picture = over(picture, rgb("dd6650"), above < far)
    mesas = np.interp(
        x, [0, 22, 36, 40, 84, 88, 97, 99, 106, 109, 134, 160, 276, 298, 302, 330, 334, 356, 384],
        [12, 18, 30, 58, 60, 32, 28, 52, 51, 25, 8, -1, -1, 18, 42, 40, 20, 9, 6])
    picture = over(picture, gradient(above, {0: "b8484f", 60: "6e2a5a"}), above < mesas)
    plain = over(gradient(-above, {0: "c9573f", 50: "8c3446"}), rgb("f59549"), 0.6 * bell(x - 214, 70))
    picture = over(picture, plain, above < 0)
    for level, wave, shift, crest, foot in (210, 62, 1.2, "8f3548", "4a1f48"), (236, 75, 4.6, "4c1f46", "1f1230"):
        below = y - level + 11 * np.sin(x / wave + shift)
        picture = over(picture, gradient(below, {0: "e07a4c", 1.6: crest, 34: foot}), below > 0)

    saguaro = [
        [(0, 20), (0, -84)],
        [(0, -30), (-13, -33), (-18, -40), (-18, -62)],
        [(0, -42), (12, -45), (17, -52), (17, -72)],
    ]
    for foot_x, foot_y, size in (332, 240, 1.0), (58, 206, 0.42):
        for limb in saguaro:
            picture[distance(x, y, floats(limb) * size + (foot_x, foot_y)) < 4.8 * size] = rgb("24132f")
    save("desert", shrink(picture))

    x, y = grid(WIDTH // 4, HEIGHT // 4)
    below = y * 4 - HORIZON * HEIGHT
    shimmer = np.where(below < 0, bell(below, 58), bell(below, 34))
    mirage = smooth(0, 6, below) * smooth(44, 18, below) * smooth(125, 60, abs(x * 4 - 190))
    save("heat", np.dstack([shimmer, mirage, np.zeros_like(x)]))
    save_slopes("eddies", noise(8, 64, 64, 16, 0.6) / 3, noise(9, 64, 64, 16, 0.6) / 3)


def balloon() -> None:
    """A sprite with premultiplied alpha, so that losing the alpha leaves a ghost."""
    x, y = grid(128, 160, FINE)
    x = x - 64
    dome = np.sqrt(np.maximum(50**2 - (y - 56) ** 2, 1e-6))
    half = np.where(y < 86, dome, 40 - 0.78 * (y - 86))
    across = np.clip(x / np.maximum(half, 1e-3), -1, 1)
    envelope = (abs(x) < half) & (y > 6) & (y < 124)
    gore = np.floor(np.arcsin(across) * 9 / np.pi + 0.5) % 2
    cloth = over(rgb("0f7f96"), rgb("f4e3c3"), gore) * (0.68 + 0.32 * np.sin(1.5 * across + 0.6))[..., None]
    cloth = over(cloth, rgb("ffb347"), 0.8 * bell(np.hypot(x, y - 126), 22))
    ropes = (abs(abs(x) - 9.5 + 0.2 * (y - 124)) < 0.6) & (y >= 124) & (y < 140)
    basket = (abs(x) < 8 - 0.12 * (y - 139)) & (y > 139) & (y < 151)
    cover = floats(envelope | ropes | basket)
    save("balloon", shrink(np.dstack([over(rgb("35192b"), cloth, envelope) * cover[..., None], cover])))


def arc(x: float, y: float, radius: float, start: float, end: float) -> Array:
    """Anticlockwise from start to end, in turns."""
    angle = TAU * np.linspace(start, end, 28)
    return np.column_stack([x + radius * np.cos(angle), y - radius * np.sin(angle)])


def neon() -> None:
    """A sign, the light that it spreads, and a brick wall to hang it on."""
    def stem(at: float, top: float = -16, bottom: float = 16) -> Array:
        return floats([(at, top), (at, bottom)])

    bowl = arc(16, 0, 16, 0, 1)
    e = [arc(16, 0, 16, 0, 0.88), floats([(0, 0), (32, 0)])]
    r = [stem(0), arc(16, 0, 16, 0.2, 0.5)]
    h = [stem(0, -42), arc(15, -1, 15, 0, 0.5), stem(30, -1)]
    s = [np.vstack([arc(10, -8, 8, 0.06, 0.75), arc(10, 8, 8, 0.25, -0.44)]) * (1.25, 1)]
    letters = (45, r), (75, e), (121, [stem(0, -16, 40), bowl]), (167, h), (210, [bowl, stem(32)]), (255, s), (293, e)
    word = [stroke + (at + 7, 96) for at, strokes in letters for stroke in strokes]
    along = np.linspace(48, 336, 90)
    first, second = ([np.column_stack([along, 184 + 17 * np.sin(along / 15.3 + shift)])] for shift in (0, 2.1))

    x, y = grid()
    tubes, halo = np.zeros((HEIGHT, WIDTH, 3)), np.zeros((HEIGHT, WIDTH, 3))
    for strokes, code in (word, "ff2f92"), (first, "19d3ff"), (second, "ffa42b"):
        away = np.min([distance(x, y, stroke) for stroke in strokes], axis=0)
        glass = smooth(3.4, 1.6, away)
        tubes = over(tubes, over(rgb(code), rgb("ffffff"), 0.9 * bell(away, 1.5)), glass)
        halo += (0.6 * blur(glass, 5) + 2.1 * blur(glass, 22))[..., None] * rgb(code)
    save("neon", tubes)
    save("neon_halo", shrink(np.tanh(halo), 4))

    x, y = grid(WIDTH // 2, HEIGHT // 2)
    row = (y // 16).astype(int)
    x = (x + 24 * (row % 2)) % (WIDTH // 2)
    clay = gradient(chance(6, 8, 4)[row, (x // 48).astype(int)], {0: "8c7078", 1: "c4a29c"})
    grain = noise(1, WIDTH // 2, HEIGHT // 2, 6, 0.9)
    inset = np.minimum(24 - abs(x % 48 - 24), 8 - abs(y % 16 - 8)) + 0.2 * grain
    save("bricks", over(rgb("382f3a"), clay * (1 + 0.04 * np.rint(grain))[..., None], smooth(0.3, 2.2, inset)))


def stencil() -> None:
    """The object that duotone.fx is put on: a disc inside two rings."""
    x, y = grid(fine=FINE)
    radius = np.hypot(x - 214, y - 128)
    cover = shrink(floats((radius < 98) | (abs(radius - 107) < 4) | (abs(radius - 118) < 1.5)))
    save("stencil", np.dstack([np.ones((HEIGHT, WIDTH, 3)), cover]))


if __name__ == "__main__":
    for make in water, tiles, glints, knot, surroundings, sweets, ramp, desert, balloon, neon, stencil:
        make()
