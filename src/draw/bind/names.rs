//! Checks that the effect has what the scene names.

use super::{Binder, Values};
use crate::scene::{Named, Value};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Error, Location};

/// The names that an effect has for one kind of thing.
struct Known<'a> {
    singular: &'static str,
    plural: &'static str,
    names: Vec<&'a str>,
}

impl Known<'_> {
    /// An error, unless the name is among them.
    fn refuse(&self, name: &str, at: &Option<Location>) -> Option<Diagnostic> {
        (!self.names.contains(&name)).then(|| {
            let message = format!("there is no {} {}", self.singular, quoted(name));
            let help = choices(name, self.plural, self.names.iter().copied());
            Diagnostic::error(Code::Scene, message).at(at.clone()).with_help(help)
        })
    }
}

impl Binder<'_> {
    pub(super) fn check_names(&self) -> Result<(), Error> {
        let (effect, scene) = (self.effect, self.scene);
        let mut errors: Vec<_> =
            scene.parameters.iter().filter_map(|given| self.values.misfit(given)).collect();
        if effect.is_single_shader() && self.values.parameters.is_empty() {
            let help = "a shader with no table of names has only constants such as `c0`";
            errors.iter_mut().for_each(|error| error.help = vec![help.to_owned()]);
        }
        self.check_textures(&mut errors);

        let passes = effect.techniques.iter().flat_map(|technique| &technique.passes);
        let names = passes.map(|pass| &*pass.name).collect();
        let passes = Known { singular: "pass", plural: "passes", names };
        for given in &scene.passes {
            errors.extend(passes.refuse(&given.name, &given.at));
        }
        if let Some(given) = &scene.technique {
            let names = effect.techniques.iter().map(|technique| &*technique.name).collect();
            let techniques = Known { singular: "technique", plural: "techniques", names };
            errors.extend(techniques.refuse(&given.name, &given.at));
        }
        Error::judge(errors, false).map(drop)
    }

    fn check_textures(&self, errors: &mut Vec<Diagnostic>) {
        let names = self.effect.textures.iter().map(|slot| &*slot.name).collect();
        let textures = Known { singular: "texture", plural: "textures", names };
        for given in &self.scene.textures {
            let Some(mut error) = textures.refuse(&given.name, &given.at) else { continue };
            if textures.names.is_empty() {
                error = error.with_help("give it to a stage by its number: `--texture 0=FILE`");
            }
            errors.push(error);
        }
        if let Some(given) = &self.scene.previous_pass
            && given.name.parse::<u8>().is_err()
        {
            errors.extend(textures.refuse(&given.name, &given.at));
        }
        for given in &self.scene.targets {
            errors.extend(textures.refuse(&given.name, &given.at));
        }
        for pass in &self.scene.passes {
            for name in &pass.value.targets {
                errors.extend(textures.refuse(name, &pass.at));
            }
        }
    }
}

impl Values {
    /// Why no parameter takes this value.
    pub fn misfit(&self, given: &Named<Value>) -> Option<Diagnostic> {
        let Some(&index) = self.named(&given.name).first() else {
            let settable = self.parameters.iter().filter(|found| found.is_settable());
            let names = settable.map(|parameter| &*parameter.name).collect();
            let parameters = Known { singular: "parameter", plural: "parameters", names };
            return parameters.refuse(&given.name, &given.at);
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
