//! The registers that a scene sets: `[constants]`, `[vertex_constants]` and `[vertex_inputs]`.

use super::camera::Meaning;
use super::entry::{COMMAS_HELP, Entry};
use super::{Fault, Kind};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::text::diagnostic::Location;
use crate::text::diagnostic::words::{choices, did_you_mean, quoted};

/// Each table's registers: their letter, what they are, and how many there are.
const BANKS: [(&str, char, Quantity, usize); 6] = [
    ("constants", 'c', Quantity::PixelConstant, 224),
    ("constants", 'i', Quantity::PixelInteger, 16),
    ("constants", 'b', Quantity::PixelBoolean, 16),
    ("vertex_constants", 'c', Quantity::VertexConstant, 256),
    ("vertex_constants", 'i', Quantity::VertexInteger, 16),
    ("vertex_constants", 'b', Quantity::VertexBoolean, 16),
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
        let (table, name) = (self.path[0], self.path[1]);
        let banks = || BANKS.iter().filter(|bank| bank.0 == table);
        let found = banks().find_map(|&(_, letter, quantity, count)| {
            let index: usize = name.strip_prefix(letter)?.parse().ok()?;
            (index < count).then_some((letter, quantity, index, count))
        });
        let (letter, quantity, first, count) = found.ok_or_else(|| {
            let ranges = banks()
                .map(|(_, letter, _, count)| format!("`{letter}0` to `{letter}{}`", count - 1));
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
