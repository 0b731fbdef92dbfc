//! Render targets, for effects whose host switched them: `[targets]`, `[passes]` and `previous_pass`.

use super::entry::Entry;
use super::{Fault, Kind, Named, Scene};
use crate::ir::layout::FIRST_VERTEX_STAGE;
use crate::text::limits;

/// Colours that one pass can write.
const MOST_OUTPUTS: usize = 4;

/// At most one of `size` and `scale` is set.
#[derive(Clone, Debug, Default)]
pub struct TargetKeys {
    pub size: Option<[u32; 2]>,
    /// Times the picture's size.
    pub scale: Option<f32>,
    pub format: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct PassKeys {
    /// A texture for each colour that the pass writes.
    pub targets: Vec<String>,
    pub clear: Option<[f32; 4]>,
}

impl Scene {
    pub(super) fn set_target(&mut self, name: &str, key: &str, entry: &Entry) -> Result<(), Fault> {
        change(&mut self.targets, name, entry, |target| {
            match key {
                "size" => (target.size, target.scale) = (Some(entry.size()?), None),
                "scale" => (target.size, target.scale) = (None, Some(entry.scale()?)),
                _ => target.format = Some(entry.text()?.to_owned()),
            }
            Ok(())
        })
    }

    pub(super) fn set_pass(&mut self, name: &str, key: &str, entry: &Entry) -> Result<(), Fault> {
        change(&mut self.passes, name, entry, |pass| {
            match key {
                "target" => pass.targets = entry.targets()?,
                _ => pass.clear = Some(entry.floats()?),
            }
            Ok(())
        })
    }
}

/// Changes the keys of `name`, which gets an entry if it has none. A fault changes nothing.
fn change<T: Default>(
    list: &mut Vec<Named<T>>,
    name: &str,
    entry: &Entry,
    set: impl FnOnce(&mut T) -> Result<(), Fault>,
) -> Result<(), Fault> {
    if let Some(known) = list.iter_mut().rfind(|known| known.name == name) {
        return set(&mut known.value);
    }
    if list.len() == limits::PASSES {
        let message = format!("`{}` has more than {} tables", entry.path[0], limits::PASSES);
        return Err(Fault { message, help: "no effect can use so many".to_owned(), in_key: true });
    }
    let mut value = T::default();
    set(&mut value)?;
    list.push(entry.named(name, value));
    Ok(())
}

impl Entry<'_> {
    fn scale(&self) -> Result<f32, Fault> {
        match self.all_floats()[..] {
            [scale] if scale > 0.0 => Ok(scale),
            _ => Err(self.wants("a number above 0", "0.5 is half the picture's width and height")),
        }
    }

    /// A flag gives several with commas between them.
    fn targets(&self) -> Result<Vec<String>, Fault> {
        let names = match &self.value.0 {
            Kind::Word(names) => names.split(',').map(|name| name.trim().to_owned()).collect(),
            Kind::Words(names) => names.clone(),
            _ => Vec::new(),
        };
        let is_repeated = |at: usize| names[..at].contains(&names[at]);
        if !(1..=MOST_OUTPUTS).contains(&names.len()) || (0..names.len()).any(is_repeated) {
            let what =
                format!("a texture's name, or a list of up to {MOST_OUTPUTS} different ones");
            return Err(self.wants(&what, "the first gets COLOR0, the second COLOR1, and so on"));
        }
        Ok(names)
    }

    /// A stage's number comes back as its digits.
    pub fn texture_or_stage(&self) -> Result<String, Fault> {
        match (self.text(), self.byte()) {
            (Ok(name), _) => Ok(name.to_owned()),
            (_, Ok(stage)) if usize::from(stage) < FIRST_VERTEX_STAGE => Ok(stage.to_string()),
            _ => {
                Err(self.wants("a texture's name, or a stage from 0 to 15", "put a name in quotes"))
            }
        }
    }
}
