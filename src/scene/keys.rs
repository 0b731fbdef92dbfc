//! The keys of a scene, and what each one takes.

use super::{Corners, Fault, Image, Kind, Named, Scene, Value};
use crate::diagnostic::Location;
use crate::diagnostic::words::{choices, quoted};
use crate::interface::{FOG_LOCATION, INPUTS};
use crate::limits;
use crate::state::{Factor, Keyword, Setting};

const TOP: &[&str] = &[
    "size",
    "clear",
    "color_write",
    "technique",
    "constants",
    "inputs",
    "stage",
    "alpha_test",
    "depth_test",
    "blend",
    "fog",
    "textures",
    "parameters",
];
const CONSTANTS: &[&str] = &["c0", "c1", "c2", "c3", "c4", "c5", "c6", "c7"];
const STAGES: &[&str] = &["0", "1", "2", "3", "4", "5"];
const STAGE: &[&str] = &[
    "texture",
    "filter",
    "min_filter",
    "mag_filter",
    "mip_filter",
    "address",
    "address_u",
    "address_v",
    "address_w",
    "border_color",
    "bump_matrix",
    "bump_luminance",
    "projected",
];

/// The keys of the table at `path`; none for one whose keys the effect names. `None` if `path` is
/// no table.
fn keys_of(path: &[&str]) -> Option<&'static [&'static str]> {
    Some(match path {
        [] => TOP,
        ["constants"] => CONSTANTS,
        ["inputs"] => &INPUTS,
        ["stage"] => STAGES,
        ["stage", _] => STAGE,
        ["alpha_test"] => &["func", "ref", "enabled"],
        ["depth_test"] => &["func", "clear", "write", "enabled"],
        ["blend"] => &["src", "dest", "op", "factor", "enabled"],
        ["fog"] => &["color", "enabled"],
        ["textures" | "parameters"] => &[],
        _ => return None,
    })
}

/// Checks that `path` is a table, or else a key with a value. Gives each name's place in its table.
pub(super) fn look_up(path: &[&str], as_table: bool) -> Result<Vec<usize>, Fault> {
    let fault = |message, help| Fault { message, help, in_key: true };
    let dotted = |length: usize| quoted(&path[..length].join("."));
    let not_a_table = |length| {
        fault(
            format!("{} is a value, not a table", dotted(length)),
            "write it as `key = value`".into(),
        )
    };
    let mut places = Vec::new();
    for (depth, &name) in path.iter().enumerate() {
        let keys = keys_of(&path[..depth]).ok_or_else(|| not_a_table(depth))?;
        let place = keys.iter().position(|&key| key == name).or(keys.is_empty().then_some(0));
        let unknown = || {
            fault(
                format!("unknown scene key {}", dotted(depth + 1)),
                choices(name, "keys here", keys.iter().copied()),
            )
        };
        places.push(place.ok_or_else(unknown)?);
    }
    match keys_of(path) {
        None if as_table => Err(not_a_table(path.len())),
        Some(_) if !as_table => Err(fault(
            format!("{} is a table, not a value", dotted(path.len())),
            "set the keys in it".into(),
        )),
        _ => Ok(places),
    }
}

/// A value on its way to a key.
struct Entry<'a> {
    path: &'a [&'a str],
    value: Value,
    at: Option<Location>,
}

impl Scene {
    pub(super) fn set_path(
        &mut self,
        path: &[&str],
        value: Value,
        at: Option<Location>,
    ) -> Result<(), Fault> {
        let place = look_up(path, false)?.get(1).copied().unwrap_or(0);
        let entry = Entry { path, value, at };
        match *path {
            ["size"] => self.size = Some(entry.size()?),
            ["clear"] => self.clear = entry.floats()?,
            ["technique"] => {
                self.technique =
                    Some(Named { name: entry.text()?.to_owned(), value: (), at: entry.at })
            }
            ["color_write"] => self.settings.push(Setting::ColorWrite(entry.channels()?)),
            ["constants", _] => {
                self.settings.push(Setting::Constant(place, entry.floats()?));
                self.constants_set_singly[place] = entry.at.is_none();
            }
            ["inputs", _] if place == FOG_LOCATION => {
                self.fog_factors = Some(entry.corners::<1>()?.map(|[factor]| factor))
            }
            ["inputs", _] => self.inputs[place] = Some(entry.corners()?),
            ["stage", _, "texture"] => self.stage_textures[place] = Some(entry.image()?),
            ["stage", _, key] => self.settings.extend(stage_settings(place, key, &entry)?),
            ["textures", name] => self.textures.push(Named {
                name: name.to_owned(),
                value: entry.image()?,
                at: entry.at,
            }),
            ["parameters", name] => {
                entry.value.numbers().ok_or_else(|| {
                    entry.wants("one or more numbers", "such as `[1, 0.5, 0, 1]`")
                })?;
                self.parameters.push(Named {
                    name: name.to_owned(),
                    value: entry.value,
                    at: entry.at,
                });
            }
            _ => self.set_test_or_blend(&entry)?,
        }
        self.is_dressed |= matches!(path, ["textures", _] | ["stage", _, "texture"]);
        Ok(())
    }

    /// Any key of one of these tables switches its feature on, unless `enabled` says otherwise.
    fn set_test_or_blend(&mut self, entry: &Entry) -> Result<(), Fault> {
        let switch = match entry.path[0] {
            "alpha_test" => Setting::AlphaTest,
            "depth_test" => Setting::DepthTest,
            "blend" => Setting::Blending,
            _ => Setting::Fog,
        };
        let setting = match entry.path {
            [_, "enabled"] => switch(entry.switch()?),
            ["alpha_test", "func"] => Setting::AlphaFunc(entry.keyword()?),
            ["alpha_test", _] => Setting::AlphaRef(entry.byte()?),
            ["depth_test", "func"] => Setting::DepthFunc(entry.keyword()?),
            ["depth_test", "write"] => Setting::DepthWrite(entry.switch()?),
            ["depth_test", _] => {
                let depth = entry.floats::<1>().ok().filter(|[depth]| (0.0..=1.0).contains(depth));
                self.clear_depth = Some(
                    depth
                        .ok_or_else(|| entry.wants("a number from 0 to 1", "1 is the far plane"))?
                        [0],
                );
                switch(!self.settings.contains(&switch(false)))
            }
            ["blend", "src"] => Setting::SrcBlend(entry.keyword()?),
            ["blend", "dest"] => match entry.keyword()? {
                Factor::BothSrcAlpha | Factor::BothInvSrcAlpha => {
                    return Err(entry.wants("a single factor", "`both-` goes in `src`"));
                }
                factor => Setting::DestBlend(factor),
            },
            ["blend", "op"] => Setting::BlendOp(entry.keyword()?),
            ["blend", _] => Setting::BlendConstant(entry.floats()?),
            _ => Setting::FogColor(
                entry.floats().or_else(|_| entry.floats().map(|[r, g, b]| [r, g, b, 1.0]))?,
            ),
        };
        self.settings.insert(0, switch(true));
        self.settings.push(setting);
        Ok(())
    }
}

fn stage_settings(n: usize, key: &str, entry: &Entry) -> Result<Vec<Setting>, Fault> {
    let address = |axis| entry.keyword().map(|mode| Setting::Address(n, axis, mode));
    let bump = |first, values: &[f32]| {
        (first..).zip(values).map(|(index, &value)| Setting::Bump(n, index, value)).collect()
    };
    Ok(match key {
        "filter" => {
            vec![Setting::MinFilter(n, entry.keyword()?), Setting::MagFilter(n, entry.keyword()?)]
        }
        "min_filter" => vec![Setting::MinFilter(n, entry.keyword()?)],
        "mag_filter" => vec![Setting::MagFilter(n, entry.keyword()?)],
        "mip_filter" => vec![Setting::MipFilter(n, entry.keyword()?)],
        "address" => vec![address(0)?, address(1)?, address(2)?],
        "address_u" => vec![address(0)?],
        "address_v" => vec![address(1)?],
        "address_w" => vec![address(2)?],
        "border_color" => vec![Setting::BorderColor(n, entry.floats()?)],
        "bump_matrix" => bump(0, &entry.floats::<4>()?),
        "bump_luminance" => bump(4, &entry.floats::<2>()?),
        _ => vec![Setting::Projected(n, entry.switch()?)],
    })
}

impl Entry<'_> {
    fn wants(&self, what: &str, help: &str) -> Fault {
        Fault {
            message: format!("{} takes {what}", quoted(&self.path.join("."))),
            help: help.to_owned(),
            in_key: false,
        }
    }

    fn all_floats(&self) -> Vec<f32> {
        let numbers = self.value.numbers().filter(|_| !matches!(self.value.0, Kind::Switch(_)));
        numbers.unwrap_or_default().into_iter().map(|number| number as f32).collect()
    }

    fn floats<const N: usize>(&self) -> Result<[f32; N], Fault> {
        let help = "put commas between them, and write decimals with a point";
        self.all_floats().try_into().map_err(|_| self.wants(&format!("{N} numbers"), help))
    }

    fn corners<const N: usize>(&self) -> Result<Corners<[f32; N]>, Fault> {
        match self.all_floats().as_chunks() {
            (&[all], []) => Ok([all; 4]),
            (&[a, b, c, d], []) => Ok([a, b, c, d]),
            _ => Err(self.wants(
                &format!("{N} number(s), or that for each of the 4 corners"),
                "the corners are top left, top right, bottom left, bottom right",
            )),
        }
    }

    fn size(&self) -> Result<[u32; 2], Fault> {
        let fits = |side: &f32| side.fract() == 0.0 && (1.0..=limits::SIDE as f32).contains(side);
        let size = self.floats::<2>().ok().filter(|size| size.iter().all(fits));
        let what = format!("a width and a height, each a whole number from 1 to {}", limits::SIDE);
        size.map(|size| size.map(|side| side as u32)).ok_or_else(|| {
            self.wants(&what, "choose a size in that range; no graphics card goes beyond it")
        })
    }

    fn byte(&self) -> Result<u8, Fault> {
        let byte = self.floats::<1>().ok().filter(|&[value]| f32::from(value as u8) == value);
        byte.map(|[value]| value as u8)
            .ok_or_else(|| self.wants("a whole number from 0 to 255", "128 is half way"))
    }

    fn switch(&self) -> Result<bool, Fault> {
        match self.value.0 {
            Kind::Switch(on) => Ok(on),
            _ => Err(self.wants("`true` or `false`", "write it without quotes")),
        }
    }

    fn text(&self) -> Result<&str, Fault> {
        match &self.value.0 {
            Kind::Word(word) => Ok(word),
            _ => Err(self.wants("a name", "in a scene file, put it in quotes")),
        }
    }

    fn keyword<K: Keyword>(&self) -> Result<K, Fault> {
        let word = self.text().unwrap_or_default();
        K::from_word(word).ok_or_else(|| {
            self.wants(
                &format!(
                    "a word, and not {}",
                    if word.is_empty() { "this".into() } else { quoted(word) }
                ),
                &choices(word, "words", K::words()),
            )
        })
    }

    fn channels(&self) -> Result<u8, Fault> {
        let bit = |mask, letter: char| Some(mask | 1 << "rgba".find(letter.to_ascii_lowercase())?);
        self.text()?
            .chars()
            .try_fold(0, bit)
            .ok_or_else(|| self.wants("letters of `rgba`", "such as `rgb`"))
    }

    fn image(&self) -> Result<Image, Fault> {
        match &self.value.0 {
            Kind::Texture(texture) => Ok(Image::Loaded(texture.clone())),
            _ if self.text()?.contains(char::is_control) => {
                Err(self.wants("a file's name", BACKSLASH_HELP))
            }
            _ => Ok(Image::File { name: self.text()?.to_owned(), at: self.at.clone() }),
        }
    }
}

pub(super) const BACKSLASH_HELP: &str =
    "in double quotes a backslash starts an escape; write the path with `/`, or in single quotes";
