"""Random programs that keep the plain rules, so that the subtle ones decide."""

from dataclasses import replace
from random import Random

from language import ARITHMETIC, MASKS, MODIFIERS, SCALES, Instruction, Operand, Program

# Classic texture instructions that belong together, with the first version that has them.
GROUPS = [
    *[("tex", 0)] * 4, ("texcoord", 0), ("texkill", 0), ("texbem", 0), ("texbeml", 0),
    ("texreg2ar", 0), ("texreg2gb", 0), ("texreg2rgb", 2), ("texdp3", 2), ("texdp3tex", 2),
    ("texm3x2pad texm3x2tex", 0), ("texm3x2pad texm3x2depth", 3), ("texm3x3pad texm3x3pad texm3x3", 2),
    *[(f"texm3x3pad texm3x3pad texm3x3{end}", 0) for end in ("tex", "spec", "vspec")],
]


class Grower:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.version = random.choice([0, 1, 1, 2, 3, 4, 4, 4, 4])
        self.classic = self.version < 4
        self.lines: list[Instruction] = []
        self.written: dict[str, set[str]] = {}

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def add(self, line: Instruction) -> None:
        self.lines.append(line)
        if line.name not in ("texkill", "texdepth", "texm3x2pad", "texm3x3pad", "texm3x2depth"):
            first = line.operands[0]
            self.written.setdefault(first.register, set()).update(first.letters[1:] or "rgba")

    def holding(self, channels: str) -> list[str]:
        return [name for name, written in self.written.items() if written >= set(channels)]

    def classic_textures(self) -> None:
        stage = 0
        while stage < 4 and self.chance(0.85):
            group, first = self.random.choice(GROUPS)
            names, filled = group.split(), self.holding("rgb")
            reads = names[0] not in ("tex", "texcoord", "texkill")
            if first > self.version or stage + len(names) > 4 or (reads and not filled):
                continue
            source = f", {self.random.choice(filled)}{'_bx2' * self.chance(0.3)}" if reads else ""
            for name in names:
                self.add(Instruction.parse(f"{name} t{stage}{source}{', c0' * (name == 'texm3x3spec')}"))
                stage += 1
            stage += self.chance(0.1)

    def textures(self, handed_over: list[str]) -> None:
        for number in self.random.sample(range(6), self.random.choice([0, 1, 1, 2, 2, 3, 4, 6])):
            coordinates = f"t{self.random.randrange(6)}"
            forms = [
                *[f"texld r{number}, {coordinates}"] * 6, *[f"texcrd r{number}.rgb, {coordinates}"] * 3,
                f"texld r{number}, {coordinates}{self.random.choice(['.xyz', '.xyw', '_dw.xyw', '_dw'])}",
                f"texcrd r{number}.rg, {coordinates}_dw.xyw", f"texkill {coordinates}",
            ]
            for source in handed_over:
                forms += [f"texld r{number}, {source}{end}" for end in ("", "", "_dz", ".xyz")]
                forms += [f"texkill {source}", *["texdepth r5"] * 4 * (source == "r5")]
            self.add(Instruction.parse(self.random.choice(forms)))

    def source(self, lanes: str, colors: bool) -> Operand:
        selectors = [".a", ".b" * (lanes == "a")] if self.classic else [".r", ".g", ".b", ".a"]
        selector = self.random.choice(selectors) if self.chance(0.3) else ""
        given = [f"c{self.random.randrange(5)}", *[f"v{self.random.randrange(2)}"] * colors]
        register = self.random.choice(self.holding(selector[1:] or lanes) + given)
        modified = self.chance(0.03 if register[0] == "c" else 0.25)
        return Operand(register, selector, self.random.choice(MODIFIERS[1 : 7 if self.classic else 9]) if modified else "{}")

    def compute(self, mask: str, colors: bool) -> Instruction:
        absent = ["bem", *["dp4", "cmp"] * (self.version < 2), *["dp3", "dp4"] * (mask == ".a" and self.chance(0.8))]
        name = self.random.choice([name for name in ARITHMETIC if name not in absent])
        if not colors and self.chance(0.08):
            name, mask = "bem", ".rg"
        lanes = {"dp3": "rgb", "dp4": "rgba"}.get(name, mask[1:] or "rgba")
        sources = [self.source(lanes, colors) for _ in range(ARITHMETIC[name])]
        if name == "cnd" and self.classic:
            if "r0" not in self.holding("a"):
                return self.compute(mask, colors)
            sources[0] = Operand("r0", ".a")
        targets = ["r0", "r0", "r1", f"t{self.random.randrange(4)}" if self.classic else f"r{self.random.randrange(6)}"]
        scale = self.random.choice(SCALES[: 4 if self.classic else 7]) if self.chance(0.2) else ""
        return Instruction(name, (Operand(self.random.choice(targets), mask), *sources), scale + "_sat" * self.chance(0.2))

    def arithmetic(self, colors: bool) -> None:
        masks = ["", ".rgb", ".a"] if self.classic else MASKS
        for _ in range(self.random.choice([0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 6, 7, 8])):
            if self.chance(0.25):
                halves = [".rgb" if self.classic or self.chance(0.6) else self.random.choice(MASKS[1:8]), ".a"]
                first, second = (self.compute(mask, colors) for mask in self.random.sample(halves, 2))
                self.add(first)
                self.add(replace(second, paired=True))
            else:
                self.add(self.compute(self.random.choice(masks) if self.chance(0.4) else "", colors))

    def program(self) -> Program:
        self.lines += [Instruction.parse(f"def c{number}") for number in range(3) if self.chance(0.1)]
        if self.classic:
            self.classic_textures()
        elif self.chance(0.6):
            self.textures([])
            self.arithmetic(colors=False)
            self.lines.append(Instruction("phase"))
            self.written = {name: written - {"a"} for name, written in self.written.items()}
            self.textures(self.holding("rg"))
        else:
            self.textures([])
        self.arithmetic(colors=True)
        if "r0" not in self.holding("rgba"):
            self.add(Instruction("mov", (Operand("r0"), self.source("rgba", colors=True))))
        return Program(self.version, tuple(self.lines))


def grown(random: Random) -> Program:
    return Grower(random).program()
