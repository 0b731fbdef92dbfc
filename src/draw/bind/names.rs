//! Checks that the effect has what the scene names.

use super::Binder;
use crate::scene::Named;
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Error};

impl Binder<'_> {
    pub(super) fn check_names(&self) -> Result<(), Error> {
        let (effect, scene) = (self.effect, self.scene);
        let mut errors: Vec<_> =
            scene.parameters.iter().filter_map(|given| self.values.misfit(given)).collect();
        if effect.is_single_shader() && self.values.parameters.is_empty() {
            let help = "a shader with no table of names has only constants such as `c0`";
            errors.iter_mut().for_each(|error| error.help = vec![help.to_owned()]);
        }
        let textures = || effect.textures.iter().map(|slot| &slot.name);
        let strangers =
            scene.textures.iter().filter(|given| textures().all(|name| *name != given.name));
        errors.extend(strangers.map(|given| {
            let error = unknown(given, "texture", textures());
            match effect.textures.len() {
                0 => error.with_help("give it to a stage by its number: `--texture 0=FILE`"),
                _ => error,
            }
        }));
        let previous = scene.previous_pass.iter().filter(|given| given.name.parse::<u8>().is_err());
        let of_targets = scene.targets.iter().map(|given| (&given.name, &given.at));
        let of_passes = scene
            .passes
            .iter()
            .flat_map(|given| given.value.targets.iter().map(move |name| (name, &given.at)));
        for (name, at) in
            previous.map(|given| (&given.name, &given.at)).chain(of_targets).chain(of_passes)
        {
            if textures().all(|known| known != name) {
                errors.push(unknown(
                    &Named { name: name.clone(), value: (), at: at.clone() },
                    "texture",
                    textures(),
                ));
            }
        }
        let passes = || {
            effect.techniques.iter().flat_map(|technique| &technique.passes).map(|pass| &pass.name)
        };
        let strangers =
            scene.passes.iter().filter(|given| passes().all(|name| *name != given.name));
        errors.extend(strangers.map(|given| unknown(given, "pass", passes())));
        let techniques = || effect.techniques.iter().map(|technique| &technique.name);
        let stranger =
            scene.technique.iter().filter(|given| techniques().all(|name| *name != given.name));
        errors.extend(stranger.map(|given| unknown(given, "technique", techniques())));
        Error::judge(errors, false).map(drop)
    }
}

impl super::Values {
    /// Why no parameter takes this value.
    pub fn misfit(&self, given: &Named<crate::scene::Value>) -> Option<Diagnostic> {
        let Some(&index) = self.named(&given.name).first() else {
            let settable = self.parameters.iter().filter(|found| found.is_settable());
            let names = settable.map(|parameter| &parameter.name);
            return Some(unknown(given, "parameter", names));
        };
        let (parameter, count) = (&self.parameters[index], given.value.numbers()?.len());
        let length = parameter.default.len();
        (count > length.max(4)).then(|| {
            let message =
                format!("{} takes {length} number(s), but has {count}", quoted(&given.name));
            let help = format!("it is a {}", quoted(&parameter.type_name));
            Diagnostic::error(Code::Scene, message).at(given.at.clone()).with_help(help)
        })
    }
}

fn unknown<'n, T>(
    given: &Named<T>,
    what: &str,
    names: impl Iterator<Item = &'n String>,
) -> Diagnostic {
    Diagnostic::error(Code::Scene, format!("there is no {what} {}", quoted(&given.name)))
        .at(given.at.clone())
        .with_help(choices(
            &given.name,
            &if what == "pass" { "passes".to_owned() } else { format!("{what}s") },
            names.map(String::as_str),
        ))
}
