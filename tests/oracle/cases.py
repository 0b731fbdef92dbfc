"""What render.py and scene.py share: their arguments, each input's scene, and the picture that comes back."""

import argparse
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image

# Values of the Direct3D 9 enumerations.
FILTER = {"point": 1, "linear": 2}
ADDRESS = {"wrap": 1, "mirror": 2, "clamp": 3}
ADDRESS_STATES, FILTER_STATES = (1, 2, 3), (5, 6)
Z_ENABLE = 7


@dataclass
class Case:
    source: Path
    stem: Path  # of the outputs
    scene: dict[str, Any]
    folder: Path  # of the scene

    def output(self, suffix: str) -> Path:
        return Path(f"{self.stem}{suffix}")

    def clear_color(self) -> int:
        """As a D3DCOLOR."""
        r, g, b, a = (round(255 * channel) for channel in self.scene.get("clear", [0, 0, 0, 0]))
        return a << 24 | r << 16 | g << 8 | b

    def save_picture(self) -> None:
        """Turns the NAME.bgra that was drawn into NAME.png."""
        raw = self.output(".bgra")
        picture = Image.frombytes("RGBA", self.scene["size"], raw.read_bytes(), "raw", "BGRA")
        picture.save(self.output(".png"), optimize=True)
        raw.unlink()


def sampler_states(stage: dict[str, Any]) -> list[tuple[int, int]]:
    """Each D3DSAMPLERSTATETYPE that a scene's stage sets, with its value."""
    address, filtering = ADDRESS[stage.get("address", "wrap")], FILTER[stage.get("filter", "point")]
    return [(state, address) for state in ADDRESS_STATES] + [(state, filtering) for state in FILTER_STATES]


def scene_for(source: Path) -> Path:
    own = source.with_suffix(".toml")
    return own if own.exists() else source.with_name("default.toml")


def from_arguments(usage: str | None) -> list[Case]:
    """Reads `OUT_DIR [--scene SCENE.toml] INPUT...`, and makes the folder."""
    parser = argparse.ArgumentParser(description=usage, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--scene", type=Path)
    parser.add_argument("inputs", type=Path, nargs="+")
    args = parser.parse_args()
    if len({source.stem for source in args.inputs}) < len(args.inputs):
        parser.error("two inputs share a name, so their pictures would too")
    args.out.mkdir(parents=True, exist_ok=True)
    cases = []
    for source in args.inputs:
        scene = args.scene or scene_for(source)
        cases.append(Case(source, args.out / source.stem, tomllib.loads(scene.read_text()), scene.parent))
    return cases
