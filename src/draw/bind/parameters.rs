//! The values of an effect's parameters under a scene.

use super::{Binder, Step};
use crate::effect::Parameter;
use crate::ir::state::unpack_color;
use crate::scene::{Kind, Named, Value};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// Fusion sets these to the size of one texel of the object's image.
const PIXEL_SIZE: [&str; 2] = ["fPixelWidth", "fPixelHeight"];

impl Binder<'_> {
    /// Every name in the scene must be one of the effect's.
    pub(super) fn check_names(&self) -> Result<(), Error> {
        let effect = self.effect;
        let mut errors = Vec::new();
        for given in &self.scene.parameters {
            let count = given.value.numbers().map_or(0, |numbers| numbers.len());
            match effect.parameters().find(|parameter| parameter.name == given.name) {
                None => errors.push(self.unknown(
                    given,
                    "parameter",
                    effect.parameters().map(|parameter| &parameter.name),
                )),
                Some(parameter) if count > parameter.default.len().max(4) => {
                    let message = format!(
                        "{} takes {} number(s), but has {count}",
                        quoted(&given.name),
                        parameter.default.len()
                    );
                    let help = format!("it is a {}", quoted(&parameter.type_name));
                    errors.push(
                        Diagnostic::error(Code::Scene, message)
                            .at(given.at.clone())
                            .with_help(help),
                    );
                }
                Some(_) => {}
            }
        }
        let textures = || effect.textures.iter().map(|slot| &slot.name);
        let strangers =
            self.scene.textures.iter().filter(|given| textures().all(|name| *name != given.name));
        errors.extend(strangers.map(|given| self.unknown(given, "texture", textures())));
        let techniques = || effect.techniques.iter().map(|technique| &technique.name);
        let stranger = self
            .scene
            .technique
            .iter()
            .filter(|given| techniques().all(|name| *name != given.name));
        errors.extend(stranger.map(|given| self.unknown(given, "technique", techniques())));
        Error::judge(errors, false).map(drop)
    }

    fn unknown<'n, T>(
        &self,
        given: &Named<T>,
        what: &str,
        names: impl Iterator<Item = &'n String>,
    ) -> Diagnostic {
        let help = if self.effect.is_single_shader() {
            "a shader outside an effect has only the constants `c0` to `c7` and the stages 0 to 5"
                .to_owned()
        } else {
            choices(&given.name, &format!("{what}s"), names.map(String::as_str))
        };
        Diagnostic::error(Code::Scene, format!("there is no {what} {}", quoted(&given.name)))
            .at(given.at.clone())
            .with_help(help)
    }

    /// `image_size` is that of stage 0's picture, once it is known.
    pub fn set_parameters(&mut self, image_size: Option<[u32; 2]>) {
        self.values.clear();
        for parameter in &self.effect.parameters {
            let given = self.scene.parameters.iter().rfind(|given| given.name == parameter.name);
            let axis = PIXEL_SIZE.iter().position(|&name| name == parameter.name);
            let fusion_sets = self.effect.fusion.is_some()
                || parameter.default.iter().all(|&number| number == 0.0);
            let mut value = match (&parameter.derived, given, axis.zip(image_size)) {
                (Some(formula), ..) => formula.evaluate(&self.values),
                (_, Some(given), _) => stored(&given.value, parameter),
                (_, _, Some((axis, size))) if fusion_sets => vec![1.0 / f64::from(size[axis])],
                _ => parameter.default.clone(),
            };
            value.resize(parameter.default.len(), 0.0);
            self.values.push(value);
        }
        let mut start = Step::default();
        self.act(&self.effect.prelude, &mut start);
        self.start = start;
    }
}

/// As D3DX does, a float3 or float4 takes an integer as a packed colour. Written in decimal, it
/// counts as one only if it has an alpha, so that `512` stays 512.
fn stored(value: &Value, parameter: &Parameter) -> Vec<f64> {
    let numbers = value.numbers().unwrap_or_default();
    let is_packed = |number: f64| {
        matches!(value.0, Kind::Packed(_))
            || number.fract() == 0.0 && (parameter.red_is_low || number >= f64::from(1 << 24))
    };
    match numbers[..] {
        [number]
            if matches!(parameter.default.len(), 3 | 4)
                && !parameter.ty.integer
                && is_packed(number) =>
        {
            let mut color = unpack_color(number as i64 as u32).map(f64::from);
            if parameter.red_is_low {
                color.swap(0, 2);
            }
            color.to_vec()
        }
        _ if parameter.ty.integer => numbers.into_iter().map(f64::trunc).collect(),
        _ => numbers,
    }
}
