"""The words of ps_1_x, legal or not, and a program as data."""

from dataclasses import dataclass, replace

VERSIONS = range(5)

# Each instruction, with the number of its sources.
ARITHMETIC = {
    "mov": 1, "add": 2, "sub": 2, "mul": 2, "dp3": 2, "dp4": 2, "bem": 2,
    "mad": 3, "lrp": 3, "cnd": 3, "cmp": 3,
}
TEXTURE = {
    "tex": 0, "texcoord": 0, "texkill": 0, "texdepth": 0, "texld": 1, "texcrd": 1,
    "texbem": 1, "texbeml": 1, "texreg2ar": 1, "texreg2gb": 1, "texreg2rgb": 1,
    "texdp3": 1, "texdp3tex": 1, "texm3x2pad": 1, "texm3x2tex": 1, "texm3x2depth": 1,
    "texm3x3pad": 1, "texm3x3tex": 1, "texm3x3": 1, "texm3x3vspec": 1, "texm3x3spec": 2,
}
SOURCES = ARITHMETIC | TEXTURE

# One more of each kind than any version has.
COUNTS = {"r": 7, "t": 7, "c": 9, "v": 3}
REGISTERS = [f"{bank}{number}" for bank, count in COUNTS.items() for number in range(count)]
MASKS = [""] + [
    "." + "".join(letter for bit, letter in enumerate("rgba") if bits >> bit & 1) for bits in range(1, 16)
]
SELECTORS = ["", ".r", ".g", ".b", ".a", ".rgb", ".xyz", ".xyw", ".rgba", ".rg", ".bgra", ".aaaa", ".rgbr"]
MODIFIERS = ["{}", "-{}", "1-{}", "{}_bias", "-{}_bias", "{}_bx2", "-{}_bx2", "{}_x2", "-{}_x2", "{}_dz", "{}_dw"]
SCALES = ["", "_x2", "_x4", "_d2", "_x8", "_d4", "_d8"]
SUFFIXES = [scale + saturate for saturate in ("", "_sat") for scale in SCALES]


@dataclass(frozen=True)
class Operand:
    register: str
    letters: str = ""
    """The mask or the selector, with its dot."""
    modifier: str = "{}"

    def __str__(self) -> str:
        return self.modifier.format(self.register) + self.letters

    @staticmethod
    def parse(text: str) -> "Operand":
        head, dot, letters = text.replace(" ", "").partition(".")
        register = head.removeprefix("1-").removeprefix("-").partition("_")[0]
        return Operand(register, dot + letters, head.replace(register, "{}"))


@dataclass(frozen=True)
class Instruction:
    name: str
    operands: tuple[Operand, ...] = ()
    suffix: str = ""
    paired: bool = False

    def __str__(self) -> str:
        operands = ", ".join(map(str, self.operands)) + (", 1, 0.5, 0, -1" if self.name == "def" else "")
        return f"{'+' * self.paired}{self.name}{self.suffix} {operands}".rstrip()

    @staticmethod
    def parse(line: str) -> "Instruction":
        mnemonic, _, rest = line.lstrip("+ ").partition(" ")
        name = mnemonic.partition("_")[0]
        operands = rest.split(",")[: 1 if name == "def" else None] if rest else []
        return Instruction(name, tuple(map(Operand.parse, operands)), mnemonic[len(name) :], line[0] == "+")

    def with_operand(self, index: int, operand: Operand) -> "Instruction":
        return replace(self, operands=(*self.operands[:index], operand, *self.operands[index + 1 :]))


@dataclass(frozen=True)
class Program:
    version: int
    instructions: tuple[Instruction, ...]

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line in (f"ps.1.{self.version}", *self.instructions))

    @staticmethod
    def of(version: int, text: str) -> "Program":
        """Takes instructions in the disassembler's form, with `;` or a newline between them."""
        lines = (line.partition("//")[0].strip() for line in text.replace(";", "\n").splitlines())
        return Program(version, tuple(Instruction.parse(line) for line in lines if line))

    @staticmethod
    def parse(text: str) -> "Program":
        version, _, rest = text.partition("\n")
        return Program.of(int(version[5]), rest)

    def splice(self, start: int, end: int, *new: Instruction) -> "Program":
        return replace(self, instructions=(*self.instructions[:start], *new, *self.instructions[end:]))
