//! Gives an effect the defaults, the images and the sampler states that its XML file has.

use std::collections::HashMap;

use super::xml::{Document, Fields};
use crate::effect::annotation::Control;
use crate::effect::{Action, Effect, Fusion, TextureSlot};
use crate::ir::layout::FIRST_VERTEX_STAGE as STAGES;
use crate::ir::quantity::Quantity;
use crate::ir::state::{Address, Filter, Keyword, Setting};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Severity};
use crate::text::limits;

/// Each image is looked for among all the effect's textures, which may be very many.
const MOST_IMAGES: usize = 256;

struct Applying<'a> {
    effect: Effect,
    file: &'a str,
    /// The texture slots of the image parameters, in order.
    images: Vec<usize>,
    has_background: bool,
    /// For each of the effect's own texture slots, a bit for each stage that it is put on.
    stages: Vec<u32>,
}

pub fn apply(effect: Effect, document: &Document, file: &str) -> Effect {
    let is_set = |name| {
        document.effect.get(name).is_some_and(|value| {
            value.eq_ignore_ascii_case("yes") || number(value).is_some_and(|n| n != 0.0)
        })
    };
    let mut stages = vec![0; effect.textures.len()];
    let passes = effect.techniques.iter().flat_map(|technique| &technique.passes);
    for actions in passes.map(|pass| &pass.actions).chain([&effect.prelude]) {
        note_stages(actions, &mut stages);
    }
    let has_background = is_set("backgroundtexture");
    let mut applying = Applying { effect, file, images: Vec::new(), has_background, stages };
    if let Some(fault) = &document.fault {
        applying.warn(
            format!("the XML is read only up to a fault: {fault:.200}"),
            "mend the file; what follows the fault is missing",
        );
    }
    let parameters = applying.effect.parameters.iter().enumerate();
    let indices: HashMap<_, _> =
        parameters.map(|(index, parameter)| (parameter.name.clone(), index)).collect();
    document.parameters.iter().for_each(|fields| applying.parameter(fields, &indices));
    let mut fusion = Fusion { dx8: is_set("dx8"), background: has_background, ..Fusion::default() };
    fusion.slots = applying.slots();
    fusion.settings =
        document.samplers.iter().flat_map(|fields| applying.sampler(fields)).collect();
    Effect { fusion: Some(fusion), ..applying.effect }
}

fn note_stages(actions: &[Action], stages: &mut [u32]) {
    for action in actions {
        match action {
            Action::Bind { stage, slot: Some(slot), .. } => stages[*slot] |= 1 << stage,
            Action::Shader { choices, .. } => {
                choices.iter().for_each(|choice| note_stages(&choice.actions, stages))
            }
            _ => {}
        }
    }
}

/// `0.5f`, `1.`, `true`, `0xFF` and the like.
fn number(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase();
    match (text.as_str(), text.strip_prefix("0x")) {
        ("true", _) => Some(1.0),
        ("false" | "", _) => Some(0.0),
        (_, Some(hex)) => u32::from_str_radix(hex, 16).ok().map(f64::from),
        (decimal, None) => {
            decimal.trim_end_matches('f').parse().ok().filter(|number: &f64| number.is_finite())
        }
    }
}

/// Fusion's `0xAABBGGRR`, signed or not.
fn color(packed: f64) -> [f64; 4] {
    (packed as i64 as u32).to_le_bytes().map(|byte| f64::from(byte) / 255.0)
}

impl Applying<'_> {
    fn warn(&mut self, message: String, help: &str) {
        if self.effect.remarks.len() < limits::DIAGNOSTICS {
            let warning = Diagnostic::new(Severity::Warning, Code::Fusion, message);
            self.effect.remarks.push(warning.in_file(self.file).with_help(help));
        }
    }

    fn parameter(&mut self, fields: &Fields, indices: &HashMap<String, usize>) {
        let field = |name| fields.get(name).filter(|text| !text.is_empty());
        // What has no type is a caption or a separator.
        let (Some(name), Some(kind)) = (field("variable").or(field("code")), field("type")) else {
            return;
        };
        let kind = kind.to_ascii_lowercase();
        if kind == "image" {
            return self.image(name, field("value"));
        }
        // One XML file often serves several versions of an effect, which need not all declare it.
        let Some(&index) = indices.get(name) else { return };
        let text = field("value").map_or("", String::as_str);
        let Some(value) = number(text) else {
            return self.warn(
                format!("the value {} of {} is no number", quoted(text), quoted(name)),
                "write it as `0.5`; the effect's own value is used",
            );
        };
        let parameter = &mut self.effect.parameters[index];
        parameter.is_color = matches!(kind.as_str(), "int_float4" | "color");
        parameter.red_is_low = parameter.is_color;
        let mut value = match kind.as_str() {
            _ if parameter.is_color => color(value).to_vec(),
            "int" | "uint" | "bool" => vec![value.trunc()],
            _ => vec![value],
        };
        value.resize(parameter.default.len(), 0.0);
        parameter.default = value;
        parameter.label = field("name").cloned();
        let is_switch = kind == "bool"
            || field("property").is_some_and(|property| property.eq_ignore_ascii_case("checkbox"));
        let bound = |name| field(name).and_then(|text| number(text));
        parameter.range =
            bound("min").zip(bound("max")).map(Into::into).or(is_switch.then_some([0.0, 1.0]));
        parameter.step = bound("delta").filter(|&step| step > 0.0);
        parameter.control = if parameter.is_color {
            Some(Control::Color)
        } else if is_switch {
            Some(Control::Checkbox)
        } else {
            field("property").and_then(|property| Control::named(property))
        };
        parameter.is_integer |= is_switch || matches!(kind.as_str(), "int" | "uint");
    }

    fn image(&mut self, name: &str, file: Option<&String>) {
        if self.images.len() == MOST_IMAGES {
            let message = format!("{} is beyond the limit of {MOST_IMAGES} images", quoted(name));
            return self.warn(message, "it is left out");
        }
        let index = self.image_slot(name);
        self.images.push(index);
        if let Some(file) = file {
            let slot = &mut self.effect.textures[index];
            (slot.file, slot.named_at) = (Some(file.clone()), None);
        }
    }

    /// Fusion puts an image on its stage whatever HLSL calls the sampler there, which then takes
    /// the image's name.
    fn image_slot(&mut self, name: &str) -> usize {
        let stage = (1 + usize::from(self.has_background) + self.images.len()).min(31);
        let is_new = self.effect.shaders.is_empty()
            && self.effect.textures.iter().all(|slot| slot.name != name);
        let is_there =
            |slot: &usize| self.stages[*slot] == 1 << stage && !self.images.contains(slot);
        if let Some(slot) = (0..self.stages.len()).find(is_there).filter(|_| is_new) {
            name.clone_into(&mut self.effect.textures[slot].name);
        }
        self.slot(name)
    }

    /// The texture slot of this name, added if the effect has none.
    fn slot(&mut self, name: &str) -> usize {
        let textures = &mut self.effect.textures;
        textures.iter().position(|slot| slot.name == name).unwrap_or_else(|| {
            textures.push(TextureSlot { name: name.to_owned(), ..TextureSlot::default() });
            textures.len() - 1
        })
    }

    /// The object's image is stage 0, the background stages 1 and 2, and the images come after.
    fn slots(&mut self) -> [Option<usize>; STAGES] {
        let (mut stages, has_background) = (self.stages.clone(), self.has_background);
        stages.resize(self.effect.textures.len(), 0);
        let mut slots = [None; STAGES];
        let unplaced = self.images.iter().filter(|&&image| stages[image] == 0);
        for (slot, &image) in slots[1 + usize::from(has_background)..].iter_mut().zip(unplaced) {
            *slot = Some(image);
        }
        let others: Vec<_> = (0..stages.len()).filter(|slot| !self.images.contains(slot)).collect();
        let on_stage = |wanted: fn(u32) -> bool, except| {
            others.iter().copied().find(|&slot| wanted(stages[slot]) && Some(slot) != except)
        };
        let image =
            on_stage(|stages| stages & 1 != 0, None).or(on_stage(|stages| stages == 0, None));
        let background = on_stage(|stages| stages != 0 && stages & 1 == 0, None)
            .or(on_stage(|stages| stages == 0, image));
        slots[0] = Some(image.unwrap_or_else(|| self.slot("image")));
        if has_background {
            slots[1] = Some(background.unwrap_or_else(|| self.slot("background")));
            slots[2] = slots[2].or(slots[1]);
        }
        slots
    }

    fn sampler(&mut self, fields: &Fields) -> Vec<Setting> {
        let stage = fields.get("index").and_then(|index| number(index)).unwrap_or(0.0) as usize;
        let mut settings = Vec::new();
        for name in ["filter", "addressu", "addressv", "addressw", "bordercolor"] {
            let Some(word) = fields.get(name).filter(|word| stage < STAGES && !word.is_empty())
            else {
                continue;
            };
            match sampler_settings(stage, name, word) {
                Some(found) => settings.extend(found),
                None => self.warn(
                    format!("{} is no value of a sampler's `{name}`", quoted(word)),
                    "it is left out",
                ),
            }
        }
        settings
    }
}

/// What one field of a `<sampler>` sets; `None` if `word` is no value of it.
fn sampler_settings(stage: usize, field: &str, word: &str) -> Option<Vec<Setting>> {
    let address = |axis| Some(vec![Setting::Address(stage, axis, Address::from_word(word)?)]);
    match field {
        "filter" => {
            let is_anisotropic = word.eq_ignore_ascii_case("anisotropic");
            let filter = if is_anisotropic { Filter::Linear } else { Filter::from_word(word)? };
            Some(vec![Setting::MinFilter(stage, filter), Setting::MagFilter(stage, filter)])
        }
        "addressu" => address(0),
        "addressv" => address(1),
        "addressw" => address(2),
        _ => {
            let border = color(number(word)?).map(|channel| channel as f32);
            Some(vec![Setting::Numbers(Quantity::BorderColor, stage, border)])
        }
    }
}
