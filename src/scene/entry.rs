//! Reads a value as what its key takes, or says what that is.

use super::{Corners, Fault, Image, Kind, Named, Value};
use crate::ir::state::Keyword;
use crate::text::diagnostic::Location;
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::limits;

pub const BACKSLASH_HELP: &str =
    "in double quotes a backslash starts an escape; write the path with `/`, or in single quotes";

pub const COMMAS_HELP: &str = "put commas between them, and write decimals with a point";

/// A value on its way to a key.
pub(super) struct Entry<'a> {
    pub path: &'a [&'a str],
    pub value: Value,
    pub at: Option<Location>,
}

impl Entry<'_> {
    pub fn wants(&self, what: &str, help: &str) -> Fault {
        Fault {
            message: format!("{} takes {what}", quoted(&self.path.join("."))),
            help: help.to_owned(),
            in_key: false,
        }
    }

    /// Something for the effect, which knows it by `name`.
    pub fn named<T>(&self, name: impl Into<String>, value: T) -> Named<T> {
        Named { name: name.into(), value, at: self.at.clone() }
    }

    fn all_numbers(&self) -> Vec<f64> {
        self.value
            .numbers()
            .filter(|_| !matches!(self.value.0, Kind::Switch(_)))
            .unwrap_or_default()
    }

    pub fn all_floats(&self) -> Vec<f32> {
        self.all_numbers().into_iter().map(|number| number as f32).collect()
    }

    pub fn number(&self) -> Result<f64, Fault> {
        self.numbers().map(|[number]| number)
    }

    pub fn numbers<const N: usize>(&self) -> Result<[f64; N], Fault> {
        self.all_numbers().try_into().map_err(|_| match N {
            1 => self.wants("a number", "write decimals with a point, and no quotes"),
            _ => self.wants(&format!("{N} numbers"), COMMAS_HELP),
        })
    }

    pub fn floats<const N: usize>(&self) -> Result<[f32; N], Fault> {
        Ok(self.numbers()?.map(|number| number as f32))
    }

    pub fn corners<const N: usize>(&self) -> Result<Corners<[f32; N]>, Fault> {
        match self.all_floats().as_chunks() {
            (&[all], []) => Ok([all; 4]),
            (&[a, b, c, d], []) => Ok([a, b, c, d]),
            _ => Err(self.wants(
                &format!("{N} number(s), or that for each of the 4 corners"),
                "the corners are top left, top right, bottom left, bottom right",
            )),
        }
    }

    pub fn size(&self) -> Result<[u32; 2], Fault> {
        let fits = |side: &f32| side.fract() == 0.0 && (1.0..=limits::SIDE as f32).contains(side);
        let size = self.floats::<2>().ok().filter(|size| size.iter().all(fits));
        let what = format!("a width and a height, each a whole number from 1 to {}", limits::SIDE);
        size.map(|size| size.map(|side| side as u32)).ok_or_else(|| {
            self.wants(&what, "choose a size in that range; no graphics card goes beyond it")
        })
    }

    pub fn depth(&self) -> Result<f32, Fault> {
        match self.all_floats()[..] {
            [depth] if (0.0..=1.0).contains(&depth) => Ok(depth),
            _ => Err(self.wants("a number from 0 to 1", "1 is the far plane")),
        }
    }

    pub fn byte(&self) -> Result<u8, Fault> {
        match self.all_floats()[..] {
            [value] if f32::from(value as u8) == value => Ok(value as u8),
            _ => Err(self.wants("a whole number from 0 to 255", "128 is half way")),
        }
    }

    pub fn switch(&self) -> Result<bool, Fault> {
        match self.value.0 {
            Kind::Switch(on) => Ok(on),
            _ => Err(self.wants("`true` or `false`", "write it without quotes")),
        }
    }

    pub fn text(&self) -> Result<&str, Fault> {
        match &self.value.0 {
            Kind::Word(word) => Ok(word),
            _ => Err(self.wants("a name", "in a scene file, put it in quotes")),
        }
    }

    pub fn keyword<K: Keyword>(&self) -> Result<K, Fault> {
        let word = self.text().unwrap_or_default();
        K::from_word(word).ok_or_else(|| {
            let given = if word.is_empty() { "this".to_owned() } else { quoted(word) };
            self.wants(&format!("a word, and not {given}"), &choices(word, "words", K::words()))
        })
    }

    pub fn channels(&self) -> Result<u8, Fault> {
        let bit = |mask, letter: char| Some(mask | 1 << "rgba".find(letter.to_ascii_lowercase())?);
        self.text()?
            .chars()
            .try_fold(0, bit)
            .ok_or_else(|| self.wants("letters of `rgba`", "such as `rgb`"))
    }

    pub fn file_name(&self) -> Result<String, Fault> {
        match self.text()? {
            name if name.contains(char::is_control) => {
                Err(self.wants("a file's name", BACKSLASH_HELP))
            }
            name => Ok(name.to_owned()),
        }
    }

    /// Numbers, or a semantic to follow.
    pub fn parameter(&self) -> Result<Value, Fault> {
        if self.value.numbers().is_none() && self.value.meaning().is_none() {
            let help = "such as `[1, 0.5, 0, 1]`, or a semantic such as `WorldViewProjection`";
            return Err(self.wants("one or more numbers", help));
        }
        Ok(self.value.clone())
    }

    pub fn image(&self) -> Result<Image, Fault> {
        match &self.value.0 {
            Kind::Texture(texture) => Ok(Image::Loaded(texture.clone())),
            _ => Ok(Image::File { name: self.file_name()?, at: self.at.clone() }),
        }
    }
}
