//! The registers that a scene sets: `[constants]`, `[vertex_constants]` and `[vertex_inputs]`.

use super::camera::Meaning;
use super::entry::{COMMAS_HELP, Entry};
use super::{Fault, Kind};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::text::diagnostic::Location;
use crate::text::diagnostic::words::{choices, did_you_mean, quoted};

/// The registers of one kind.
struct Bank {
    letter: char,
    quantity: Quantity,
    count: usize,
}

const PIXEL_BANKS: [Bank; 3] = [
    Bank { letter: 'c', quantity: Quantity::PixelConstant, count: 224 },
    Bank { letter: 'i', quantity: Quantity::PixelInteger, count: 16 },
    Bank { letter: 'b', quantity: Quantity::PixelBoolean, count: 16 },
];
const VERTEX_BANKS: [Bank; 3] = [
    Bank { letter: 'c', quantity: Quantity::VertexConstant, count: 256 },
    Bank { letter: 'i', quantity: Quantity::VertexInteger, count: 16 },
    Bank { letter: 'b', quantity: Quantity::VertexBoolean, count: 16 },
];

/// One register. Of two for the same, the later wins.
#[derive(Clone, Debug)]
pub struct Constant {
    pub quantity: Quantity,
    pub index: usize,
    pub value: ConstantValue,
    /// `None` if it was set outside a scene file.
    pub at: Option<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ConstantValue {
    /// A boolean is the first of them.
    Numbers([f32; 4]),
    /// A column of a matrix. Any other meaning has the one column 0.
    Column(Meaning, usize),
}

impl Entry<'_> {
    /// The register that the key names, and those after it that its value fills.
    pub fn constants(&self) -> Result<Vec<Constant>, Fault> {
        let banks = if self.path[0] == "constants" { &PIXEL_BANKS } else { &VERTEX_BANKS };
        let found = banks.iter().find_map(|bank| {
            let index: usize = self.path[1].strip_prefix(bank.letter)?.parse().ok()?;
            (index < bank.count).then_some((bank, index))
        });
        let (&Bank { letter, quantity, count }, first) = found.ok_or_else(|| {
            let ranges =
                banks.iter().map(|bank| format!("`{0}0` to `{0}{1}`", bank.letter, bank.count - 1));
            let help = format!("the keys here are {}", ranges.collect::<Vec<_>>().join(", "));
            Fault::unknown_key(self.path, help)
        })?;
        let values = self.register_values(letter)?;
        if first + values.len() > count {
            let what = format!("at most {} register(s), but has {}", count - first, values.len());
            return Err(self.wants(&what, &format!("the last register is `{letter}{}`", count - 1)));
        }
        let constant = |(index, value)| Constant { quantity, index, value, at: self.at.clone() };
        Ok((first..).zip(values).map(constant).collect())
    }

    fn register_values(&self, letter: char) -> Result<Vec<ConstantValue>, Fault> {
        if let ('c', Kind::Word(word)) = (letter, &self.value.0) {
            let meaning = self.meaning(word)?;
            let columns = if matches!(meaning, Meaning::Matrix(_)) { 4 } else { 1 };
            return Ok((0..columns).map(|column| ConstantValue::Column(meaning, column)).collect());
        }
        if letter == 'b' {
            let flags = self
                .value
                .numbers()
                .ok_or_else(|| self.wants("`true` or `false`", "write it without quotes"))?;
            let flag =
                |flag: f64| ConstantValue::Numbers([u8::from(flag != 0.0).into(), 0.0, 0.0, 0.0]);
            return Ok(flags.into_iter().map(flag).collect());
        }
        let numbers = self.all_floats();
        match numbers.as_chunks() {
            _ if letter == 'i' && numbers.iter().any(|number| number.fract() != 0.0) => {
                Err(self.wants("whole numbers", "a loop's count, start and step, and then 0"))
            }
            (registers @ [_, ..], []) => {
                Ok(registers.iter().copied().map(ConstantValue::Numbers).collect())
            }
            _ => Err(self.wants("4 numbers for each register", COMMAS_HELP)),
        }
    }

    fn meaning(&self, word: &str) -> Result<Meaning, Fault> {
        Meaning::of_semantic(word).ok_or_else(|| {
            let usual = "World, View, Projection and their products, such as `WorldViewProjection`, \
                each perhaps with Inverse or Transpose; `Time`; `ViewportPixelSize`; `CameraPosition`";
            let names: Vec<_> = Meaning::all().map(Meaning::name).collect();
            let help = did_you_mean(word, names.iter().map(String::as_str));
            self.wants(
                &format!("numbers or a semantic, and not {}", quoted(word)),
                &help.unwrap_or_else(|| format!("the semantics are {usual}")),
            )
        })
    }

    /// The attribute that a `v#` reads.
    pub fn attribute(&self) -> Result<Semantic, Fault> {
        let word = self.text()?;
        Semantic::named(word).filter(|semantic| semantic.index < 16).ok_or_else(|| {
            let help = choices(word, "attributes", Usage::ALL.map(|(_, name)| name));
            self.wants(
                &format!("an attribute, such as `texcoord1`, and not {}", quoted(word)),
                &help,
            )
        })
    }
}
