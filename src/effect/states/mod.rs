//! What the states of a pass mean, whether they come from text or from a compiled effect.

mod table;
mod values;

use std::sync::Arc;

use table::STATES;
use values::Words;
pub use values::float;

use super::Action;
use crate::hlsl::formula::{Formula, Function};
use crate::hlsl::tree::{Shape, Type};
use crate::ir::layout::{FIRST_VERTEX_STAGE, SAMPLER_STAGES};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::fixed::COMBINERS;
use crate::ir::state::{State, is_same_word};
use crate::text::diagnostic::Span;

/// How a pass addresses the first sampler of the vertex stage.
const VERTEX_SAMPLER: usize = 257;
/// As many constant registers as software vertex processing has.
const INDICES: usize = 8192;

/// Sets a state from its index and its value; `None` if the value is none of the state's.
type Apply = fn(&mut State, usize, &[f64]) -> Option<()>;

#[derive(Debug)]
pub struct StateRow {
    pub name: &'static str,
    pub index: Index,
    pub words: fn() -> Words,
    pub sets: Sets,
}

/// What the number in a state's brackets counts.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Index {
    None,
    /// A sampler stage.
    Sampler,
    /// One of the eight texture stages.
    Stage,
    /// The light that the state describes.
    Light,
    /// Registers, matrices or the like.
    Many,
}

#[derive(Clone, Copy, Debug)]
pub enum Sets {
    State(Apply),
    Numbers(Quantity),
    /// Numbers, or one that packs a colour.
    Color(Quantity),
    /// As a colour, but what a literal vector means depends on the effect.
    Border,
    /// A whole number, of which only the lowest byte counts.
    LowByte(Quantity),
    /// A number, times this one.
    Scaled(Quantity, f64),
    /// As many registers as the value needs, from the index on.
    Registers(Quantity),
    /// It does nothing with this value, and otherwise is not applied.
    Unsupported(u32),
    /// The value need not be read.
    Nothing,
    // These three take no numbers, and the effect's reader sees to them.
    Shader(ShaderKind),
    Texture,
    Sampler,
}

/// The state of this name, in any letter case.
pub fn find(name: &str) -> Option<&'static StateRow> {
    let named = |name: &str| STATES.iter().find(|row| row.name.eq_ignore_ascii_case(name));
    named(name).or_else(|| {
        // `Wrap3` and `PixelShaderConstant4`; the digit of a constant counts for nothing.
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let found = named(stem).or_else(|| named(&format!("{stem}F")))?;
        matches!(found.sets, Sets::Registers(_) | Sets::Unsupported(_)).then_some(found)
    })
}

/// The states that a name sets: one, but three for `Filter`, and none if it is unknown.
pub fn set_by(name: &str) -> Vec<&'static StateRow> {
    if name.eq_ignore_ascii_case("Filter") {
        ["MinFilter", "MagFilter", "MipFilter"].into_iter().filter_map(find).collect()
    } else {
        find(name).into_iter().collect()
    }
}

pub fn known_names() -> impl Iterator<Item = &'static str> {
    STATES.iter().map(|row| row.name)
}

/// The number behind one of Direct3D's own names, such as `D3DBLEND_SRCALPHA`, wherever it stands.
pub fn direct3d_number(name: &str) -> Option<f64> {
    let (family, word) = name.strip_prefix("D3D")?.split_once('_')?;
    number_among(&values::family_words(family)?, word.trim_start_matches("TCI_"))
}

fn number_among(words: &[(&str, u32)], word: &str) -> Option<f64> {
    let found = words.iter().find(|(known, _)| is_same_word(known, word));
    found.map(|&(_, number)| number.into())
}

impl StateRow {
    /// The number of a value word. Direct3D's own spelling, as in `D3DTEXF_LINEAR`, will do.
    pub fn number_of(&self, word: &str) -> Option<f64> {
        let word = self.part_of_filter(word).unwrap_or(word);
        number_among(&(self.words)(), word).or_else(|| direct3d_number(word))
    }

    /// What a word such as `MIN_MAG_LINEAR_MIP_POINT` says of this state, if it is a filter.
    fn part_of_filter<'w>(&self, word: &'w str) -> Option<&'w str> {
        let own = self.name.strip_suffix("Filter")?;
        let mut parts = word.split('_').skip_while(|part| !part.eq_ignore_ascii_case(own));
        parts.find(|part| ["point", "linear"].iter().any(|kind| part.eq_ignore_ascii_case(kind)))
    }

    /// The index that rephase has for the one in a pass's brackets; `None` if there is no such
    /// stage or register.
    pub fn index_for(&self, written: usize) -> Option<usize> {
        match self.index {
            Index::None => Some(0),
            Index::Sampler if written >= VERTEX_SAMPLER => {
                Some(written - VERTEX_SAMPLER + FIRST_VERTEX_STAGE).filter(|&n| n < SAMPLER_STAGES)
            }
            Index::Sampler => (written < FIRST_VERTEX_STAGE).then_some(written),
            Index::Stage => (written < COMBINERS).then_some(written),
            Index::Light | Index::Many => (written < INDICES).then_some(written),
        }
    }

    /// Whether these numbers are a value of the state.
    pub fn accepts(&self, value: &[f64]) -> bool {
        match self.sets {
            Sets::State(apply) => apply(&mut State::default(), 0, value).is_some(),
            _ => true,
        }
    }

    /// What `State[index] = value` does. `index` is one from [`index_for`](Self::index_for) or a
    /// sampler stage, and the value has at least one number.
    pub fn actions(
        &'static self,
        index: usize,
        value: Formula,
        ty: &Type,
        span: Span,
    ) -> Vec<Action> {
        let set = |index, value| Action::Set { state: self, index, value: Arc::new(value), span };
        let value = match self.sets {
            Sets::Registers(quantity) => {
                let registers = (index..INDICES).zip(registers(ty, quantity.default().len()));
                return registers.map(|(n, numbers)| set(n, value.clone().pick(numbers))).collect();
            }
            Sets::Color(_) if ty.len() == 1 => unpacked(value),
            Sets::LowByte(_) => bytes_of(value.pick([0]), &[0], 1.0),
            Sets::Scaled(_, scale) => apply("*", [value, Formula::Numbers(vec![scale])]),
            Sets::Numbers(quantity) if quantity.default().len() == 16 => widened(value, ty),
            Sets::Nothing | Sets::Shader(_) | Sets::Texture | Sets::Sampler => return Vec::new(),
            _ => value,
        };
        vec![set(index, value)]
    }

    /// The numeric state that it sets, if it sets one.
    pub fn quantity(&self) -> Option<Quantity> {
        match self.sets {
            Sets::Numbers(quantity)
            | Sets::Color(quantity)
            | Sets::LowByte(quantity)
            | Sets::Scaled(quantity, _)
            | Sets::Registers(quantity) => Some(quantity),
            Sets::Border => Some(Quantity::BorderColor),
            _ => None,
        }
    }
}

/// The numbers that go into each register in turn: a column of a matrix, an element of an array, or
/// as many of a list as a register holds.
pub fn registers(ty: &Type, width: usize) -> Vec<Vec<usize>> {
    let (mut registers, mut first) = (Vec::new(), 0);
    for leaf in ty.leaves() {
        let numbers: Vec<_> = (first..first + leaf.shape.len()).collect();
        first += numbers.len();
        match leaf.shape {
            Shape::Matrix(_, columns) if width == 4 => {
                let column = |n: u8| numbers[n.into()..].iter().step_by(columns.into()).copied();
                registers.extend((0..columns).map(|n| column(n).collect()));
            }
            _ => registers.extend(numbers.chunks(width).map(<[_]>::to_vec)),
        }
    }
    registers
}

/// A smaller matrix as a 4 x 4 one, filled up from the identity.
fn widened(value: Formula, ty: &Type) -> Formula {
    let Some(Shape::Matrix(rows, columns)) = ty.numeric().map(|numeric| numeric.shape) else {
        return value;
    };
    let (rows, columns) = (usize::from(rows), usize::from(columns));
    let number = |at: usize| match (at / 4, at % 4) {
        (row, column) if row < rows && column < columns => row * columns + column,
        (row, column) => rows * columns + usize::from(row == column),
    };
    Formula::Join(vec![value, Formula::Numbers(vec![0.0, 1.0])]).pick((0..16).map(number))
}

fn apply<const N: usize>(name: &str, arguments: [Formula; N]) -> Formula {
    let Some(function) = Function::named(name) else { unreachable!("`{name}` is in the table") };
    Formula::Apply(function, arguments.into())
}

/// The colour in a first number of `0xAARRGGBB`.
pub fn unpacked(value: Formula) -> Formula {
    bytes_of(value.pick([0]), &[2, 1, 0, 3], 1.0 / 255.0)
}

/// These bytes of a whole number, signed or not, each times `scale`.
fn bytes_of(packed: Formula, bytes: &[i32], scale: f64) -> Formula {
    let number = |number| Formula::Numbers(vec![number]);
    let spans = Formula::Numbers(bytes.iter().map(|byte| 256_f64.powi(byte + 1)).collect());
    let shares = apply("frac", [apply("/", [packed.truncated(), spans])]);
    apply("*", [apply("floor", [apply("*", [shares, number(256.0)])]), number(scale)])
}
