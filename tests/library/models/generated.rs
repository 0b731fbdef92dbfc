//! Seeded programs full of flow control and predication, against an evaluator that follows the
//! documented rules and shares nothing with the library; and seeded damage to bytecode.

use std::fmt::Write;

use proptest::prelude::Rng as _;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rephase::{Options, Shader};

use super::{conformance_shaders, parse, pictures};
use crate::support::{parsed_wgsl, wgsl};

const SIDE: usize = 4;
const TEMPORARIES: usize = 3;
const ROUTINES: usize = 3;
/// Sixteenths, so that sums are exact.
const CONSTANTS: [[f32; 4]; 4] = [
    [0.25, 0.5, 0.0625, 0.75],
    [0.125, -0.5, 1.0, 0.0],
    [0.875, 0.375, -0.25, 0.5],
    [0.0, 0.1875, 0.625, 1.5],
];
/// The count, the start and the step of each `i#`. The last leaves the constants.
const LOOPS: [[i32; 3]; 4] = [[2, 0, 1], [3, 3, -1], [0, 1, 1], [2, 2, 3]];
const TESTS: [&str; 6] = ["lt", "le", "eq", "ne", "ge", "gt"];
const OPERATIONS: [(&str, usize); 6] =
    [("mov", 1), ("add", 2), ("min", 2), ("max", 2), ("frc", 1), ("cmp", 3)];
/// Registers count through the temporaries, the constants, `c[aL]` and the pixel's position.
const RELATIVE: usize = TEMPORARIES + CONSTANTS.len();

struct Rng(TestRng);

impl Rng {
    fn with_seed(seed: u16) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(16)))
    }

    fn below(&mut self, end: usize) -> usize {
        self.0.next_u32() as usize % end
    }

    fn coin(&mut self) -> bool {
        self.below(2) == 0
    }
}

#[derive(Clone, Copy)]
struct Source {
    register: usize,
    swizzle: [usize; 4],
    negate: bool,
}

enum Condition {
    Always,
    /// `b0` is false and `b1` true.
    Boolean(bool),
    Predicate(Source),
    Compare(usize, [Source; 2]),
}

enum Statement {
    Compute {
        operation: usize,
        register: usize,
        mask: u8,
        guard: Option<Source>,
        sources: [Source; 3],
    },
    Set {
        test: usize,
        mask: u8,
        sources: [Source; 2],
    },
    If(Condition, [Vec<Self>; 2]),
    Loop {
        numbers: usize,
        counts: bool,
        body: Vec<Self>,
    },
    Break(Condition),
    Call(usize, Condition),
}

fn source(rng: &mut Rng, is_scalar: bool) -> Source {
    let swizzle = if is_scalar { [rng.below(4); 4] } else { [(); 4].map(|()| rng.below(4)) };
    let register = if rng.coin() { rng.below(TEMPORARIES) } else { rng.below(RELATIVE + 2) };
    Source { register, swizzle, negate: rng.below(4) == 0 }
}

fn condition(rng: &mut Rng, kinds: &[u8]) -> Condition {
    match kinds[rng.below(kinds.len())] {
        0 => Condition::Always,
        1 => Condition::Boolean(rng.coin()),
        2 => Condition::Predicate(source(rng, true)),
        _ => Condition::Compare(rng.below(TESTS.len()), [(); 2].map(|()| source(rng, true))),
    }
}

/// It may call the routines from `callable` on.
fn block(rng: &mut Rng, depth: usize, in_loop: bool, callable: usize) -> Vec<Statement> {
    let statement = |rng: &mut Rng| match rng.below(12) {
        0 | 1 if depth > 0 => Statement::If(
            condition(rng, &[1, 2, 3, 3]),
            [(); 2].map(|()| block(rng, depth - 1, in_loop, callable)),
        ),
        2 if depth > 0 => Statement::Loop {
            numbers: rng.below(LOOPS.len()),
            counts: rng.coin(),
            body: block(rng, depth - 1, true, callable),
        },
        3 if in_loop => Statement::Break(condition(rng, &[0, 2, 3, 3])),
        4 if callable < ROUTINES => {
            Statement::Call(callable + rng.below(ROUTINES - callable), condition(rng, &[0, 1, 2]))
        }
        5 => Statement::Set {
            test: rng.below(TESTS.len()),
            mask: 1 + rng.below(15) as u8,
            sources: [(); 2].map(|()| source(rng, false)),
        },
        _ => Statement::Compute {
            operation: rng.below(OPERATIONS.len()),
            register: rng.below(TEMPORARIES),
            mask: 1 + rng.below(15) as u8,
            guard: (rng.below(5) == 0).then(|| source(rng, false)),
            sources: [(); 3].map(|()| source(rng, false)),
        },
    };
    (0..depth + rng.below(depth + 3)).map(|_| statement(rng)).collect()
}

fn letters(channels: impl IntoIterator<Item = usize>) -> String {
    channels.into_iter().map(|channel| ['x', 'y', 'z', 'w'][channel]).collect()
}

fn channels(mask: u8) -> impl Iterator<Item = usize> {
    (0..4).filter(move |channel| mask >> channel & 1 != 0)
}

fn operands(sources: &[Source]) -> String {
    let operand = |source: &Source| {
        let register = match source.register {
            number @ ..TEMPORARIES => format!("r{number}"),
            number @ ..RELATIVE => format!("c{}", number - TEMPORARIES),
            RELATIVE => "c[aL]".to_owned(),
            _ => "r9".to_owned(),
        };
        format!("{}{register}.{}", if source.negate { "-" } else { "" }, letters(source.swizzle))
    };
    sources.iter().map(operand).collect::<Vec<_>>().join(", ")
}

fn predicate(source: &Source) -> String {
    format!("{}p0.{}", if source.negate { "!" } else { "" }, letters(source.swizzle))
}

/// What follows `if`, `break` or a label.
fn spelled(condition: &Condition) -> String {
    match condition {
        Condition::Always => String::new(),
        Condition::Boolean(holds) => format!(" b{}", u8::from(*holds)),
        Condition::Predicate(source) => format!(" {}", predicate(source)),
        Condition::Compare(test, sources) => format!("_{} {}", TESTS[*test], operands(sources)),
    }
}

fn listed(block: &[Statement]) -> String {
    let line = |statement: &Statement| match statement {
        Statement::Compute { operation, register, mask, guard, sources } => {
            let guard = guard.map(|guard| format!("({}) ", predicate(&guard))).unwrap_or_default();
            let (name, count) = OPERATIONS[*operation];
            format!(
                "{guard}{name} r{register}.{}, {}",
                letters(channels(*mask)),
                operands(&sources[..count])
            )
        }
        Statement::Set { test, mask, sources } => {
            format!("setp_{} p0.{}, {}", TESTS[*test], letters(channels(*mask)), operands(sources))
        }
        Statement::If(condition, [yes, no]) => {
            format!("if{}\n{}else\n{}endif", spelled(condition), listed(yes), listed(no))
        }
        Statement::Loop { numbers, counts: true, body } => {
            format!("loop aL, i{numbers}\n{}endloop", listed(body))
        }
        Statement::Loop { numbers, body, .. } => format!("rep i{numbers}\n{}endrep", listed(body)),
        Statement::Break(condition) => format!("break{}", spelled(condition)),
        Statement::Call(label, Condition::Always) => format!("call l{label}"),
        Statement::Call(label, condition) => format!("callnz l{label},{}", spelled(condition)),
    };
    block.iter().map(|statement| line(statement) + "\n").collect()
}

fn text(main: &[Statement], routines: &[Vec<Statement>]) -> Result<String, std::fmt::Error> {
    let mut text = String::from("ps_3_0\ndcl vPos.xy\ndefb b0, false\ndefb b1, true\n");
    for (number, ([x, y, z, w], [count, start, step])) in CONSTANTS.iter().zip(LOOPS).enumerate() {
        writeln!(
            text,
            "def c{number}, {x}, {y}, {z}, {w}\ndefi i{number}, {count}, {start}, {step}, 0"
        )?;
    }
    write!(text, "mul r9, vPos.xyyx, c0.x\nmov r0, r9\nmov r1.xz, c2\n{}", listed(main))?;
    writeln!(text, "add r0, r0, r1\nadd r0.xy, r0, r2\nfrc oC0, r0\nret")?;
    for (label, routine) in routines.iter().enumerate() {
        writeln!(text, "label l{label}\n{}ret", listed(routine))?;
    }
    Ok(text)
}

/// One pixel. What was never written is 0.
struct Machine<'a> {
    routines: &'a [Vec<Statement>],
    position: [f32; 4],
    temporaries: [[f32; 4]; TEMPORARIES],
    predicate: [bool; 4],
    counter: i32,
}

impl Machine<'_> {
    fn read(&self, source: &Source, lane: usize) -> f32 {
        let register = match source.register {
            number @ ..TEMPORARIES => self.temporaries[number],
            number @ ..RELATIVE => CONSTANTS[number - TEMPORARIES],
            RELATIVE => CONSTANTS.get(self.counter as usize).copied().unwrap_or_default(),
            _ => self.position,
        };
        register[source.swizzle[lane]] * if source.negate { -1.0 } else { 1.0 }
    }

    fn compare(&self, test: usize, sources: &[Source; 2], lane: usize) -> bool {
        let [a, b] = sources.map(|source| self.read(&source, lane));
        [a < b, a <= b, a == b, a != b, a >= b, a > b][test]
    }

    fn allows(&self, guard: &Source, lane: usize) -> bool {
        self.predicate[guard.swizzle[lane]] != guard.negate
    }

    fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Always => true,
            Condition::Boolean(holds) => *holds,
            Condition::Predicate(source) => self.allows(source, 0),
            Condition::Compare(test, sources) => self.compare(*test, sources, 0),
        }
    }

    /// `None` at a `break`.
    fn run(&mut self, block: &[Statement]) -> Option<()> {
        block.iter().try_for_each(|statement| self.step(statement))
    }

    fn step(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            Statement::Compute { operation, register, mask, guard, sources } => {
                let mut result = self.temporaries[*register];
                for lane in
                    channels(*mask).filter(|&lane| guard.is_none_or(|it| self.allows(&it, lane)))
                {
                    let [a, b, c] = sources.map(|source| self.read(&source, lane));
                    let chosen = if a >= 0.0 { b } else { c };
                    result[lane] =
                        [a, a + b, a.min(b), a.max(b), a - a.floor(), chosen][*operation];
                }
                self.temporaries[*register] = result;
            }
            Statement::Set { test, mask, sources } => {
                channels(*mask)
                    .for_each(|lane| self.predicate[lane] = self.compare(*test, sources, lane));
            }
            Statement::If(condition, [yes, no]) => {
                self.run(if self.holds(condition) { yes } else { no })?
            }
            Statement::Loop { numbers, counts, body } => {
                let (outer, [count, start, step]) = (self.counter, LOOPS[*numbers]);
                (0..count).try_for_each(|turn| {
                    self.counter = if *counts { start + turn * step } else { outer };
                    self.run(body)
                });
                self.counter = outer;
            }
            Statement::Break(condition) => return (!self.holds(condition)).then_some(()),
            Statement::Call(label, condition) if self.holds(condition) => {
                self.run(&self.routines[*label])?
            }
            Statement::Call(..) => {}
        }
        Some(())
    }
}

fn expected(main: &[Statement], routines: &[Vec<Statement>]) -> Vec<u8> {
    let pixel = |index: usize| {
        let [x, y] = [index % SIDE, index / SIDE].map(|whole| whole as f32 / 4.0);
        let position = [x, y, y, x];
        let temporaries = [position, [CONSTANTS[2][0], 0.0, CONSTANTS[2][2], 0.0], [0.0; 4]];
        let mut machine =
            Machine { routines, position, temporaries, predicate: [false; 4], counter: 0 };
        machine.run(main);
        let [r0, r1, r2] = machine.temporaries;
        let sum = |channel: usize| {
            r0[channel] + r1[channel] + if channel < 2 { r2[channel] } else { 0.0 }
        };
        [0, 1, 2, 3].map(|channel| (sum(channel).rem_euclid(1.0) * 255.0).round() as u8)
    };
    (0..SIDE * SIDE).flat_map(pixel).collect()
}

#[test]
fn flow_control_and_predication_follow_the_rules() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let main = block(rng, 3, false, 0);
        let routines: Vec<_> = (0..ROUTINES).map(|label| block(rng, 1, false, label + 1)).collect();
        let (text, wanted) = (text(&main, &routines).unwrap(), expected(&main, &routines));
        // A driver takes far longer to compile one than the interpreter to draw it.
        let backends = if seed % 30 == 0 { usize::MAX } else { 1 };
        if seed % 10 == 0 {
            parsed_wgsl(&wgsl(&text));
        }
        for (backend, picture) in pictures(&text, &format!("size = [{SIDE}, {SIDE}]"), backends) {
            let is_near = picture.iter().zip(&wanted).all(|(a, b)| a.abs_diff(*b) <= 1);
            assert!(
                is_near,
                "seed {seed} on {backend}\n{picture:?}\n{wanted:?}\n{text}\n{}",
                wgsl(&text)
            );
        }
    }
}

#[test]
fn damaged_bytecode_is_refused_or_translates() {
    let (mut rng, mut translated) = (Rng::with_seed(1), 0);
    for (_, text) in conformance_shaders() {
        let whole = parse(text).to_bytecode();
        for _ in 0..30 {
            let mut damaged = whole.clone();
            for _ in 0..1 + rng.below(3) {
                damaged[rng.below(whole.len())] ^= 1 << rng.below(8);
            }
            let Ok(shader) = Shader::parse(&damaged) else { continue };
            assert_eq!(
                parse(shader.to_asm()).to_bytecode(),
                shader.to_bytecode(),
                "{}",
                shader.to_asm()
            );
            let translation = shader.translate(&Options::default()).unwrap();
            parsed_wgsl(
                &translation
                    .to_wgsl()
                    .unwrap_or_else(|error| panic!("{error}\n{}", shader.to_asm())),
            );
            translation.to_spirv().unwrap_or_else(|error| panic!("{error}\n{}", shader.to_asm()));
            translated += 1;
        }
    }
    assert!(translated > 200, "{translated}");
}
