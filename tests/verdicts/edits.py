"""Small changes to a valid program, such as a person makes by mistake."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from language import (
    ARITHMETIC,
    MASKS,
    MODIFIERS,
    REGISTERS,
    SELECTORS,
    SOURCES,
    SUFFIXES,
    TEXTURE,
    VERSIONS,
    Instruction,
    Operand,
    Program,
)


def register(random: Random, program: Program) -> str:
    """Mostly one that the program names, since that leads to the subtler rules."""
    named = [operand.register for line in program.instructions for operand in line.operands]
    return random.choice(named if named and random.random() < 0.6 else REGISTERS)


def change_operand(random: Random, program: Program, line: Instruction) -> Instruction:
    if not line.operands:
        return line
    index = random.randrange(len(line.operands))
    old = line.operands[index]
    choices = [
        replace(old, register=register(random, program)),
        replace(old, register=f"{old.register[0]}{random.randrange(6)}"),
        replace(old, letters=random.choice(SELECTORS if index else MASKS + ["", ".rgb", ".a"] * 4)),
    ]
    if index:
        choices.append(replace(old, modifier=random.choice(MODIFIERS)))
    return line.with_operand(index, random.choice(choices))


def change_name(random: Random, program: Program, line: Instruction) -> Instruction:
    family = SOURCES if random.random() < 0.2 else TEXTURE if line.name in TEXTURE else ARITHMETIC
    name = random.choice(list(family))
    spare = tuple(Operand(register(random, program)) for _ in range(4))
    return replace(line, name=name, operands=(line.operands + spare)[: SOURCES[name] + 1])


def change_suffix(random: Random, _: Program, line: Instruction) -> Instruction:
    return replace(line, suffix=random.choice(SUFFIXES + ["_sat"] * 4))


def change_pairing(_random: Random, _: Program, line: Instruction) -> Instruction:
    return replace(line, paired=not line.paired)


CHANGES: list[Callable[[Random, Program, Instruction], Instruction]] = [
    *[change_operand] * 5, change_name, change_name, change_suffix, change_pairing,
]


def edit(random: Random, program: Program) -> Program:
    lines = program.instructions
    if not lines:
        return program
    at, to = random.randrange(len(lines)), random.randrange(len(lines) + 1)
    if random.random() < 0.6:
        return program.splice(at, at + 1, random.choice(CHANGES)(random, program, lines[at]))
    setup = Instruction.parse(random.choice(["nop", "phase", f"def c{random.randrange(8)}"]))
    return random.choice([
        replace(program, version=random.choice(VERSIONS)),
        program.splice(at, at + 1),
        program.splice(at, at + 1).splice(to, to, lines[at]),
        program.splice(at, at, lines[at]),
        program.splice(to, to, change_operand(random, program, lines[at])),
        program.splice(to, to, change_name(random, program, lines[at])),
        program.splice(to, to, setup),
    ])


def edited(random: Random, program: Program) -> Program:
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        program = edit(random, program)
    return program
