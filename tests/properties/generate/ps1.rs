//! Generates shaders whose picture two correct renderers must agree on, to the last pixel.
//!
//! Renderers may round differently, so the generator follows what is known of every channel. It
//! keeps an instruction only if the rounding cannot grow past the tolerance, and lets a threshold
//! (`cnd`, `cmp`, `texkill`, depth) see only values that are exactly on it or clearly off it.
//! Computed coordinates go only to stages with a smooth texture and a linear filter.

use std::collections::HashMap;

use super::Tape;

/// What a driver's 8-bit filter may be off by.
const FILTER_ERROR: f32 = 1.5 / 255.0;
/// Leaves room for the target's own rounding within 3/255.
const MOST_ERROR: f32 = 2.4 / 255.0;
const MOST_VALUE: f32 = 8.0;
/// How fast the smooth textures change along all axes together.
const SLOPE: f32 = 4.0;
/// The stages below this one are point sampled, at texel centres.
pub const FIRST_SMOOTH_STAGE: usize = 2;

#[derive(Clone, Copy)]
struct Known {
    bound: f32,
    error: f32,
    /// A multiple of 1/8 or of 1/255, shifted and scaled by powers of two.
    firm: bool,
}

const ZERO: Known = Known { bound: 0.0, error: 0.0, firm: true };
const EXACT: Known = Known { bound: 1.0, error: 0.0, firm: true };
const SMOOTH: Known = Known { bound: 1.0, error: 1e-6, firm: false };

pub struct Generator<'a> {
    tape: Tape<'a>,
    minor: usize,
    text: String,
    registers: HashMap<String, [Known; 4]>,
    /// The temporaries written so far, the latest last.
    written: Vec<String>,
}

struct Source {
    text: String,
    lanes: [Known; 4],
}

/// An instruction that has read its sources, and is yet to write.
struct Pending {
    text: String,
    destination: String,
    lanes: Vec<(usize, Known)>,
}

pub fn shader(tape: Tape) -> String {
    let mut generator = Generator {
        tape,
        minor: 4,
        text: String::new(),
        registers: HashMap::new(),
        written: Vec::new(),
    };
    generator.minor = generator.tape.one_of(&[4, 4, 4, 4, 3, 2, 1, 0]);
    generator.line(format!("ps.1.{}", generator.minor));
    for constant in 0..generator.tape.below(3) {
        let values = [(); 4].map(|()| {
            generator.tape.one_of(&["0.5", "0", "1", "0.25", "-0.5", "0.75", "-1", "2", "-3"])
        });
        generator.line(format!("def c{constant}, {}", values.join(", ")));
    }
    if generator.minor < 4 {
        generator.classic_textures();
    } else {
        generator.loads(false);
        if generator.tape.below(4) > 0 {
            generator.arithmetic_block();
            generator.line("phase".into());
            generator.loads(true);
        }
    }
    generator.arithmetic_block();
    generator.gather_into_r0();
    generator.text
}

impl Generator<'_> {
    fn line(&mut self, line: String) {
        self.text += &(line + "\n");
    }

    fn known(&self, register: &str) -> [Known; 4] {
        let initial = match register.as_bytes()[0] {
            b'c' => EXACT,
            b'v' => SMOOTH,
            _ => ZERO,
        };
        self.registers.get(register).copied().unwrap_or([initial; 4])
    }

    /// A lost alpha is 0 or as it was, so what is known of it still holds in both modes.
    fn commit(&mut self, Pending { text, destination, lanes }: Pending) {
        let mut known = self.known(&destination);
        lanes.into_iter().for_each(|(lane, value)| known[lane] = value);
        self.registers.insert(destination.clone(), known);
        self.written.push(destination);
        self.line(text);
    }

    fn load(&mut self, text: String, destination: String, channels: usize, value: Known) {
        if value.error <= MOST_ERROR {
            self.commit(Pending {
                text,
                destination,
                lanes: (0..channels).map(|lane| (lane, value)).collect(),
            });
        }
    }

    fn filtered(coordinates: &[Known]) -> Known {
        let error = coordinates.iter().map(|known| known.error).fold(0.0, f32::max);
        Known { error: FILTER_ERROR + SLOPE * error, ..SMOOTH }
    }

    fn classic_textures(&mut self) {
        self.load("tex t0".into(), "t0".into(), 4, EXACT);
        let source = self.tape.one_of(&["t0_bx2", "t0"]);
        let computed = Known { bound: 4.0, ..SMOOTH };
        let (text, stage, value) = match self.tape.below(if self.minor < 2 { 8 } else { 12 }) {
            0 => ("tex t1".into(), 1, EXACT),
            1 => ("texkill t2\ntexcoord t3".into(), 3, SMOOTH),
            2 => (
                format!("{} t2, t0", self.tape.one_of(&["texbem", "texbeml"])),
                2,
                Self::filtered(&[]),
            ),
            3 => (
                format!("{} t3, t0", self.tape.one_of(&["texreg2ar", "texreg2gb"])),
                3,
                Self::filtered(&[]),
            ),
            4 => ("tex t3".into(), 3, Self::filtered(&[])),
            5 => (
                format!("texm3x2pad t1, {source}\ntexm3x2tex t2, {source}"),
                2,
                Self::filtered(&[]),
            ),
            6 => (
                format!(
                    "texm3x3pad t1, {source}\ntexm3x3pad t2, {source}\ntexm3x3tex t3, {source}"
                ),
                3,
                Self::filtered(&[]),
            ),
            // Without `_bx2` the normal is well away from 0, where a reflection jumps.
            7 => {
                let last = self.tape.one_of(&["texm3x3spec t3, t0, c4", "texm3x3vspec t3, t0"]);
                (format!("texm3x3pad t1, t0\ntexm3x3pad t2, t0\n{last}"), 3, Self::filtered(&[]))
            }
            8 => (format!("texdp3 t1, {source}"), 1, computed),
            9 => (format!("texdp3tex t2, {source}"), 2, Self::filtered(&[])),
            10 => (format!("texreg2rgb t3, {source}"), 3, Self::filtered(&[])),
            _ => (
                format!("texm3x3pad t1, {source}\ntexm3x3pad t2, {source}\ntexm3x3 t3, {source}"),
                3,
                computed,
            ),
        };
        self.load(text, format!("t{stage}"), 4, value);
    }

    fn loads(&mut self, after_marker: bool) {
        if after_marker {
            let register = self.recent();
            let is_firm = |known: [Known; 4]| known[..3].iter().all(|known| known.firm);
            match self.tape.below(6) {
                1 if is_firm(self.known(&register)) => self.line(format!("texkill {register}")),
                2 if is_firm(self.known("r5")) => self.line("texdepth r5".into()),
                _ => {}
            }
        } else if self.tape.below(8) == 1 {
            self.line("texkill t2".into());
        }
        for n in 0..6 {
            let (set, register, earlier) = (self.tape.below(6), format!("r{n}"), self.recent());
            match self.tape.below(if after_marker { 9 } else { 6 }) {
                0..=2 if n < FIRST_SMOOTH_STAGE && !after_marker => {
                    self.load(format!("texld r{n}, t{}", set % 2), register, 4, EXACT)
                }
                _ if n < FIRST_SMOOTH_STAGE => {}
                1 => self.load(
                    format!("texcrd r{n}.rgb, t{set}"),
                    register,
                    3,
                    Known { bound: 1.5, ..SMOOTH },
                ),
                2 => self.load(
                    format!("texcrd r{n}.rg, t{set}_dw.xyw"),
                    register,
                    2,
                    Known { bound: 2.5, ..SMOOTH },
                ),
                3 => {
                    let form = self.tape.one_of(&["", ".xyw", "_dw.xyw"]);
                    self.load(
                        format!("texld r{n}, t{set}{form}"),
                        register,
                        4,
                        Self::filtered(&[]),
                    );
                }
                6..=8 => {
                    let known = self.known(&earlier);
                    // A firm divisor is exactly 0 or well away from it.
                    let form = if known[..3].iter().all(|known| known.firm && known.bound <= 1.0) {
                        self.tape.one_of(&["", "_dz"])
                    } else {
                        ""
                    };
                    self.load(
                        format!("texld r{n}, {earlier}{form}"),
                        register,
                        4,
                        Self::filtered(&known[..3]),
                    );
                }
                _ => {}
            }
        }
    }

    fn recent(&mut self) -> String {
        let back = self.tape.below(4);
        self.written.iter().rev().nth(back).or(self.written.first()).cloned().unwrap_or("r0".into())
    }

    fn source(&mut self) -> Source {
        let register = match self.tape.below(6) {
            4 => format!("c{}", self.tape.below(8)),
            5 => format!("v{}", self.tape.below(2)),
            _ => self.recent(),
        };
        let plain = ("", "", 1.0, 0.0);
        let (prefix, suffix, gain, offset) = self.tape.one_of(&[
            plain,
            plain,
            plain,
            plain,
            ("-", "", 1.0, 0.0),
            ("1-", "", 1.0, 1.0),
            ("", "_bias", 1.0, 0.5),
            ("-", "_bias", 1.0, 0.5),
            ("", "_bx2", 2.0, 1.0),
            ("-", "_bx2", 2.0, 1.0),
            ("", "_x2", 2.0, 0.0),
            ("-", "_x2", 2.0, 0.0),
        ]);
        let selector = self.tape.one_of(&["", "", "", "", ".r", ".g", ".b", ".a", ".a", ".gbar"]);
        let channel = |lane: usize| {
            selector
                .chars()
                .skip(1)
                .cycle()
                .nth(lane)
                .map_or(lane, |letter| "rgba".find(letter).unwrap())
        };
        let lanes = [0, 1, 2, 3].map(|lane| self.known(&register)[channel(lane)]);
        let lanes = lanes.map(|known| Known {
            bound: known.bound * gain + offset,
            error: known.error * gain,
            ..known
        });
        Source { text: format!("{prefix}{register}{suffix}{selector}"), lanes }
    }

    /// `None` if the result could not be relied on.
    fn arithmetic(&mut self, mask: &str) -> Option<Pending> {
        let ops = [
            ("mov", 1),
            ("add", 2),
            ("sub", 2),
            ("mul", 2),
            ("mad", 3),
            ("lrp", 3),
            ("dp3", 2),
            ("dp4", 2),
            ("cnd", 3),
            ("cmp", 3),
            ("bem", 2),
        ];
        let (op, count) = self.tape.one_of(&ops[..ops.len() - usize::from(self.minor < 4)]);
        let mask = if op == "bem" { "rg" } else { mask };
        let sources: Vec<_> = (0..count).map(|_| self.source()).collect();
        let (scale, gain) = self.tape.one_of(&[
            ("", 1.0),
            ("", 1.0),
            ("", 1.0),
            ("_d2", 0.5),
            ("_d2", 0.5),
            ("_d4", 0.25),
            ("_d8", 0.125),
            ("_x2", 2.0),
            ("_x4", 4.0),
            ("_x8", 8.0),
        ]);
        let saturate = self.tape.one_of(&["", "", "", "_sat"]);

        let sum = |a: Known, b: Known| Known {
            bound: a.bound + b.bound,
            error: a.error + b.error + 1e-6,
            firm: false,
        };
        let product = |a: Known, b: Known| Known {
            bound: a.bound * b.bound,
            error: a.error * b.bound + b.error * a.bound + 1e-6,
            firm: false,
        };
        let dot = |count: usize| {
            (0..count)
                .map(|lane| product(sources[0].lanes[lane], sources[1].lanes[lane]))
                .fold(ZERO, sum)
        };
        let result = |letter| {
            let lane = "rgba".find(letter).unwrap();
            let [a, b, c] =
                [0, 1, 2].map(|index| sources.get(index).map_or(ZERO, |source| source.lanes[lane]));
            let value = match op {
                "mov" => a,
                "add" | "sub" => sum(a, b),
                "mul" => product(a, b),
                "mad" => sum(product(a, b), c),
                "lrp" => sum(product(a, sum(b, c)), c),
                "dp3" => dot(3),
                "dp4" => dot(4),
                "bem" => sum(a, sum(sources[1].lanes[0], sources[1].lanes[1])),
                _ if a.firm => Known {
                    bound: b.bound.max(c.bound),
                    error: b.error.max(c.error),
                    firm: b.firm && c.firm,
                },
                _ => return None,
            };
            let bound = if saturate.is_empty() { value.bound * gain } else { 1.0 };
            // Scaling down would bring a firm value ever closer to a threshold.
            let value = Known { bound, error: value.error * gain, firm: value.firm && gain >= 1.0 };
            (value.bound <= MOST_VALUE && value.error <= MOST_ERROR).then_some((lane, value))
        };
        let lanes = mask.chars().map(result).collect::<Option<_>>()?;
        let destination = if self.minor < 4 {
            self.tape.one_of(&["r0", "r1", "t0", "t3"]).into()
        } else {
            format!("r{}", self.tape.below(6))
        };
        let sources: Vec<_> = sources.iter().map(|source| source.text.as_str()).collect();
        Some(Pending {
            text: format!("{op}{scale}{saturate} {destination}.{mask}, {}", sources.join(", ")),
            destination,
            lanes,
        })
    }

    fn arithmetic_block(&mut self) {
        for _ in 0..self.tape.below(8) {
            if self.tape.below(3) == 1 {
                let masks = self.tape.one_of(&[["rgb", "a"], ["a", "rgb"], ["gb", "a"]]);
                let [Some(first), Some(mut second)] = masks.map(|mask| self.arithmetic(mask))
                else {
                    continue;
                };
                second.text.insert(0, '+');
                [first, second].into_iter().for_each(|half| self.commit(half));
            } else {
                let mask =
                    self.tape.one_of(&["rgba", "rgba", "rgba", "rgb", "a", "r", "ga", "rb", "gba"]);
                self.arithmetic(mask).into_iter().for_each(|instruction| self.commit(instruction));
            }
        }
    }

    /// Brings the latest results into view: their mean, moved towards the middle of 0 to 1.
    fn gather_into_r0(&mut self) {
        let (latest, earlier) =
            (self.written.last().cloned().unwrap_or("v0".into()), self.recent());
        self.line(format!("add_d2 r0, {latest}, {earlier}"));
        if self.tape.below(2) == 1 {
            self.line("add_d2 r0, r0, v0".into());
        }
    }
}
