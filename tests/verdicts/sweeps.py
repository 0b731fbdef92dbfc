"""Every instruction in every version, with each part in turn given every value."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from language import (
    ARITHMETIC,
    MASKS,
    MODIFIERS,
    REGISTERS,
    SELECTORS,
    SUFFIXES,
    VERSIONS,
    Instruction,
    Program,
)

# What comes before an instruction, the instruction, and what follows.
Setting = tuple[str, str, str]

PADS = "tex t0; texm3x3pad t1, t0; texm3x3pad t2, t0"
CLASSIC_TEXTURES: list[Setting] = [
    *[("tex t0", f"{name} t1", "") for name in ("tex", "texcoord", "texkill")],
    *[("tex t0", f"tex{name} t1, t0", "") for name in ("bem", "beml", "reg2ar", "reg2gb", "reg2rgb", "dp3", "dp3tex")],
    *[("tex t0; texm3x2pad t1, t0", f"texm3x2{end} t2, t0", "") for end in ("tex", "depth")],
    *[(PADS, f"texm3x3{end}", "") for end in (" t3, t0", "tex t3, t0", "vspec t3, t0", "spec t3, t0, c0")],
    ("tex t0", "texm3x2pad t1, t0", "texm3x2tex t2, t0"),
    ("tex t0", "texm3x3pad t1, t0", "texm3x3pad t2, t0; texm3x3tex t3, t0"),
]
TEXTURES = [
    "texld r1, t0", "texld r1, r5", "texld r1, t0_dw.xyw", "texcrd r1.rgb, t0", "texcrd r1.rg, t0_dw.xyw",
    "texkill t0", "texkill r5", "texdepth r5",
]


def settings(version: int) -> list[Setting]:
    def arithmetic(before: str, masks: list[str], after: str) -> list[Setting]:
        return [
            (before, f"{name} r1{mask}, {', '.join(['r0.a' if name == 'cnd' else 'r0', 'r0', 'r0'][:count])}", after)
            for (name, count), mask in product(ARITHMETIC.items(), masks)
            if (name == "bem") == (mask == ".rg")
        ]

    if version < 4:
        return [("", "def c0", ""), *CLASSIC_TEXTURES, *arithmetic("tex t0; mov r0, t0", ["", ".rgb", ".a"], "")]
    places = [("texld r5, t5", ""), ("texld r5, t5", "phase"), ("texld r5, t5; phase", "")]
    return [
        ("", "def c0", ""),
        *[(before, line, after) for line, (before, after) in product(TEXTURES, places)],
        *arithmetic("texld r0, t0", ["", ".rg"], "phase"),
        *arithmetic("texld r0, t0; phase", [".rgb", ".a"], ""),
    ]


def variants(line: Instruction) -> Iterator[Instruction]:
    yield replace(line, paired=True)
    yield from (replace(line, suffix=suffix) for suffix in SUFFIXES)
    for index, old in enumerate(line.operands):
        new = [replace(old, register=name) for name in REGISTERS if name[1] in "01456"]
        new += [replace(old, letters=letters) for letters in (SELECTORS if index else MASKS)]
        if index:
            registers = dict.fromkeys([old.register, "c0", "v0"])
            new += [replace(old, register=name, modifier=how) for name, how in product(registers, MODIFIERS)]
        yield from (line.with_operand(index, operand) for operand in new)


def single_instructions(version: int) -> Iterator[str]:
    for before, line, after in settings(version):
        yield from (f"{before}; {variant}; {after}" for variant in variants(Instruction.parse(line)))


def coordinates() -> Iterator[str]:
    """What ps_1_4's texture instructions may read, and which of its channels."""
    names = ["texld r1", "texcrd r1", "texcrd r1.rgb", "texcrd r1.rg"]
    ends = ["".join(end) for end in product(["", "_dz", "_dw"], ["", ".xyz", ".xyw", ".x"])]
    for name, end in product(names, ends):
        yield from (f"{name}, t0{end}; mov r2, r1.{channel}" for channel in "rba")
        yield from (f"texld r1, t1; phase; {name}, t0{end}; mov r2, r1.{channel}" for channel in "rba")
        yield from (f"{name}, t0{end}; {marker}; texld r2, t0{other}" for other, marker in product(ends, ["", "phase"]))
        yield f"{name}, t0{end}; texkill t0"
        yield from (f"mov r5{mask}, c0; phase; {name}, r5{end}" for mask in ("", ".r", ".rg", ".rgb", ".rga"))
    for mask, line in product(MASKS, ["texkill r5", "texdepth r5"]):
        yield f"mov r5{mask}, c0; phase; {line}"


def channels(version: int) -> Iterator[str]:
    """Which channels each instruction reads, and what `_sat` leaves in them."""
    masks = ["", ".rgb", ".a"] + [".r", ".rg", ".b"] * (version == 4)
    for written, mask, selector in product(masks, masks, ["", ".b", ".a"]):
        for name in ("mul", "dp3", "dp4"):
            yield f"mov r1{written}, c0; {name} r0{mask}, r1{selector}, c0"
        for how in MODIFIERS[1:7]:
            source = how.format("r1") + selector
            yield f"mov r1, c0; mov_sat r1{written}, c0; mul r0{mask}, {source}, c0"
            yield f"mov_sat r1, c0; mov r1{written}, c0; dp3 r0{mask}, {source}, c0"


def pairs(version: int) -> Iterator[str]:
    def halves(register: str) -> list[str]:
        return ["nop"] + [
            f"{name} {register}{mask}, {', '.join(['r0.a', 'c0', 'c0'][:count])}"
            for (name, count), mask in product(ARITHMETIC.items(), ["", ".rgb", ".a", ".rg"])
            if name not in ("add", "sub", "mul", "mad") and (mask != ".rg" or version == 4)
        ]

    after = "phase" if version == 4 else ""
    yield from (f"mov r0, c0; {first}; +{second}; {after}" for first, second in product(halves("r1"), repeat=2))
    yield from (f"mov r0, c0; mov r0{mask}, c0; +{second}" for mask, second in product([".rgb", ".a"], halves("r1")))
    for (before, line, after), second in product(settings(version), halves("r0")[:5] + halves("t1")[:4]):
        yield from (f"{start}; {before}; {line}; +{second}; {after}" for start in ("", "def c7", "nop"))


def ports(version: int) -> Iterator[str]:
    filled = "tex t0; tex t1; tex t2; tex t3; mov r0, c0; mov r1, c0"
    if version == 4:
        filled = "; ".join(f"texld r{number}, t0" for number in range(6))
    for bank, first, second in product("rtcv", ["000", "010", "012"], ["000", "111", "122", "233", "123", "345"]):
        color, alpha = (", ".join(bank + number for number in numbers) for numbers in (first, second))
        yield f"{filled}; mad r0.rgb, {color}; +mad r0.a, {alpha}"


def slots(version: int) -> Iterator[str]:
    """Each kind of slot, at and around each limit."""
    starts = ["", "tex t0", "tex t0; texbem t1, t0", "tex t0; texbeml t1, t0", "tex t0; texbeml t1, t0; texbeml t2, t0"]
    starts += [f"{before}; {line}; {after}" for before, line, after in CLASSIC_TEXTURES]
    if version == 4:
        starts = ["", "nop", "bem r0.rg, c0, c1", "texcrd r0.rgb, t0; +mov r0.a, c0", "texld r0, t0; nop"]
    units = ["mov r1, c0", "nop", "mov r1.rgb, c0; +mov r1.a, c0", "mov r1.rgb, c0; mov r1.a, c0", "dp4 r1, c0, c0",
             "cmp r1, c0, c0, c0", "cmp r1.rgb, c0, c0, c0; +cmp r1.a, c0, c0, c0", "dp3 r1, c0, c0"]
    for start, unit, count in product(starts, units, range(2, 10)):
        if unit == units[0] or start in starts[:2]:
            yield "; ".join([start, *[unit] * count, "phase" * (version == 4)])


def chains() -> Iterator[str]:
    """Classic texture instructions that read each other's results."""
    links = [[name] for name in ("texbem", "texbeml", "texreg2ar", "texreg2gb", "texreg2rgb", "texdp3", "texdp3tex")]
    links += [["texm3x2pad", f"texm3x2{end}"] for end in ("tex", "depth")]
    links += [["texm3x3pad", "texm3x3pad", f"texm3x3{end}"] for end in ("", "tex", "vspec")]

    def extended(text: str, stage: int) -> Iterator[str]:
        yield text
        for link, source in product(links, range(stage)):
            if stage + len(link) <= 4:
                lines = (f"{name} t{stage + index}, t{source}" for index, name in enumerate(link))
                yield from extended("; ".join([text, *lines]), stage + len(link))

    for start in ("tex t0", "texcoord t0"):
        yield from extended(start, 1)


def blocks() -> Iterator[str]:
    """Three of ps_1_4's texture instructions on the same few registers."""
    lines = [*TEXTURES, "texld r5, t0", "texld r5, r5", "texld r5, r1_dz", "texkill r1", "nop", "+mov r1.a, r5.r"]
    for block in product(lines, repeat=3):
        yield "; ".join(["mov r1, c0; mov r5, c0; phase", *block])


def swept() -> Iterator[Program]:
    yield from (Program.of(3, f"{text}; mov r0, c0") for text in chains())
    yield from (Program.of(4, f"{text}; mov r0, c0") for text in (*coordinates(), *blocks()))
    for version, sweep in product(VERSIONS, [single_instructions, channels, pairs, ports, slots]):
        yield from (Program.of(version, f"{text}; mov r0, c0") for text in sweep(version))
