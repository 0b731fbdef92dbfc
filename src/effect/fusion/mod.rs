//! Applies the XML file that stands beside a Clickteam Fusion effect.

mod xml;

use std::collections::HashMap;
use std::io::ErrorKind;

use xml::{Document, Fields};

use super::annotation::Control;
use super::{Action, Effect, Fusion, Parameter, TextureSlot};
use crate::ir::layout::FIRST_VERTEX_STAGE as STAGES;
use crate::ir::quantity::Quantity;
use crate::ir::state::{Address, Filter, Keyword, Setting};
use crate::text::ParseOptions;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::text::encoding;
use crate::text::limits;

/// If the input is itself the XML file, the effect in its `<sourcecode>`.
pub fn from_xml(bytes: &[u8], options: &ParseOptions) -> Option<Result<Effect, Error>> {
    bytes.iter().find(|byte| byte.is_ascii_graphic()).filter(|&&first| first == b'<')?;
    let text = encoding::decode(options.name, bytes).ok()?;
    let document = xml::read(&text)?;
    let Some(code) = document.effect.get("sourcecode") else {
        let error = Diagnostic::error(
            Code::Version,
            "this is the XML file of a Fusion effect, and holds no shader",
        );
        return Some(Err(error
            .in_file(options.name)
            .with_help("give the .fx file beside it; this one is then read too")
            .into()));
    };
    // Keeps the lines of diagnostics those of the XML file.
    let start = code.lines().next().and_then(|first| text.find(first)).unwrap_or(0);
    let code = "\n".repeat(text[..start].matches('\n').count()) + code;
    Some(
        Effect::from_text(code.as_bytes(), options)
            .map(|effect| apply(effect, &document, options.name)),
    )
}

pub fn with_xml_beside(mut effect: Effect, options: &ParseOptions) -> Result<Effect, Error> {
    if effect.is_single_shader() {
        return Ok(effect);
    }
    let file = options.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let name = format!("{}.xml", file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    let file = match options.resolver.read_up_to(&name, options.name, limits::SOURCE_BYTES + 1) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(effect),
        Err(error) => {
            return Err(Diagnostic::error(
                Code::File,
                format!("cannot read {}: {error}", quoted(&name)),
            )
            .in_file(options.name)
            .into());
        }
    };
    encoding::check_size(&file.name, file.bytes.len())?;
    let Some(document) = encoding::to_text(&file.bytes).and_then(|text| xml::read(&text)) else {
        let note = Diagnostic::new(
            Severity::Note,
            Code::Fusion,
            "this file has no `<effect>`, so it is not read as Fusion's",
        );
        effect.remarks.push(note.in_file(&file.name));
        return Ok(effect);
    };
    Ok(apply(effect, &document, &file.name))
}

struct Applying<'a> {
    effect: Effect,
    file: &'a str,
    /// The texture slots of the image parameters, in order.
    images: Vec<usize>,
    has_background: bool,
    /// For each of the effect's own texture slots, a bit for each stage that it is put on.
    stages: Vec<u32>,
}

fn apply(effect: Effect, document: &Document, file: &str) -> Effect {
    let is_set = |name| {
        document.effect.get(name).is_some_and(|value| {
            value.eq_ignore_ascii_case("yes") || number(value).is_some_and(|n| n != 0.0)
        })
    };
    let mut stages = vec![0; effect.textures.len()];
    let passes = effect.techniques.iter().flat_map(|technique| &technique.passes);
    passes
        .map(|pass| &pass.actions)
        .chain([&effect.prelude])
        .for_each(|actions| note_stages(actions, &mut stages));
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
            self.effect.remarks.push(
                Diagnostic::new(Severity::Warning, Code::Fusion, message)
                    .in_file(self.file)
                    .with_help(help),
            );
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
            let index = self.image_slot(name);
            self.images.push(index);
            if let Some(file) = field("value") {
                (self.effect.textures[index].file, self.effect.textures[index].named_at) =
                    (Some(file.clone()), None);
            }
            return;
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
        let parameter: &mut Parameter = &mut self.effect.parameters[index];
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
        parameter.control = match () {
            () if parameter.is_color => Some(Control::Color),
            () if is_switch => Some(Control::Checkbox),
            () => field("property").and_then(|property| Control::named(property)),
        };
        parameter.is_integer |= is_switch || matches!(kind.as_str(), "int" | "uint");
    }

    /// Fusion puts an image on its stage whatever HLSL calls the sampler there, which then takes the
    /// image's name.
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
            let address = |axis| {
                Address::from_word(word).map(|mode| vec![Setting::Address(stage, axis, mode)])
            };
            let found = match name {
                "filter" => Filter::from_word(word)
                    .or(word.eq_ignore_ascii_case("anisotropic").then_some(Filter::Linear))
                    .map(|filter| {
                        vec![Setting::MinFilter(stage, filter), Setting::MagFilter(stage, filter)]
                    }),
                "addressu" => address(0),
                "addressv" => address(1),
                "addressw" => address(2),
                _ => number(word).map(|packed| {
                    vec![Setting::Numbers(
                        Quantity::BorderColor,
                        stage,
                        color(packed).map(|channel| channel as f32),
                    )]
                }),
            };
            match found {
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
