"""Draw the expected picture of each effect in targets/ from its formula."""

from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
SIZE = 32
V, U = (np.mgrid[:SIZE, :SIZE] + 0.5) / SIZE
ZERO, ONE = np.zeros_like(U), np.ones_like(U)


def photo():
    image = Image.open(HERE / "../conformance/textures/smooth_2.png").convert("RGBA")
    if image.size != (SIZE, SIZE):
        raise ValueError("the formulas take a texel for each pixel")
    return np.moveaxis(np.array(image) / 255, 2, 0)


def centre(coordinate, texels):
    """That of the texel under each pixel, in a target so many texels across."""
    return (np.floor(coordinate * texels) + 0.5) / texels


def stored(colour):
    return np.rint(np.clip(colour, 0, 1) * 255) / 255


def float_range():
    return [(8 * U - 4) / 10 + 0.5, (8 * V - 4) / 10 + 0.5, U, 0.75 * ONE]


def sizes():
    return [centre(U, 8), centre(V, 8), centre(U, 2), centre(V, 4)]


def loop():
    total = np.multiply.outer([0.1, 0.2, 0.3, 0.4], ONE)
    for turn in range(3):
        total = total / 2 + turn * 0.2 * np.array([U, V, U, V])
    return total


def several_outputs():
    return [U, V, 1 - V, 0.25 * ONE]


def depth_target():
    return np.where(U <= 0.5, [U, V, ZERO, ONE], [ZERO, ZERO, ONE, ONE])


def external():
    return [*(1 - photo()[:3]), ONE]


def previous_pass():
    second = stored((1 - photo()) ** 2)
    return [*((second[:3] + [U, V, ZERO]) / 2), second[3]]


def by_scene():
    return [centre(U, 4), centre(V, 4), ZERO, centre(V, 4)]


def main():
    for effect in sorted((HERE / "targets").glob("*.fx")):
        colour = np.moveaxis(stored(np.array(globals()[effect.stem]())), 0, 2)
        Image.fromarray(np.rint(colour * 255).astype(np.uint8)).save(effect.with_suffix(".png"))


if __name__ == "__main__":
    main()
