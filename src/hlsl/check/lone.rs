//! A file that holds a shader and no technique: which function is meant, and for which profile.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::entry::{Shader, profile_named};
use super::function::{Formal, Signature};
use super::varyings::binding;
use super::{Checker, Declared};
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse::ast::{Function, Item, Word};
use crate::hlsl::parse::called_names;
use crate::hlsl::tree::{Binding, Direction, Expr, Global, Kind, Local, Note, Profile, Type};
use crate::ir::semantic::{Semantic, ShaderKind};
use crate::text::ParseOptions;
use crate::text::diagnostic::words::{list, quoted};
use crate::text::diagnostic::{Code, Draft, Span};

/// A function whose outputs are those of a shader.
struct Candidate<'a> {
    name: Word<'a>,
    signature: Rc<Signature>,
    kind: Option<ShaderKind>,
}

/// Whether an output of this type and semantic has `wanted` in it.
fn gives(ty: &Type, semantic: Option<&str>, wanted: Semantic) -> bool {
    match (semantic, ty.innermost()) {
        (Some(name), _) => binding(name) == Some(Binding::Semantic(wanted)),
        (None, Type::Struct(definition)) => definition.members.iter().any(|member| {
            gives(&member.ty, member.semantic.as_ref().map(|name| &*name.text), wanted)
        }),
        _ => false,
    }
}

fn kind_of(written: &Function, signature: &Signature) -> Option<ShaderKind> {
    let has_output = |wanted| {
        let gives_it = |one: &Formal| {
            let semantic = one.form.semantic.as_ref().map(|name| &*name.text);
            one.form.direction != Direction::In && gives(&one.local.ty, semantic, wanted)
        };
        gives(&signature.result, written.semantic.map(|word| word.text), wanted)
            || signature.parameters.iter().any(gives_it)
    };
    let kinds = [(Semantic::POSITION, ShaderKind::Vertex), (Semantic::DIFFUSE, ShaderKind::Pixel)];
    kinds.into_iter().find(|&(output, _)| has_output(output)).map(|(_, kind)| kind)
}

impl<'a> Checker<'a> {
    /// `None` if no function can be meant, as in a header. With no profile it is built for model 3.
    pub fn lone_shader(&mut self, options: &ParseOptions) -> Option<Shader> {
        match self.lone_function(options) {
            Ok(found) => found.map(|(profile, candidate)| self.lone(profile, &candidate)),
            Err(error) => Some(Err(vec![error])),
        }
    }

    fn lone_function(
        &mut self,
        options: &ParseOptions,
    ) -> Result<Option<(Profile, Candidate<'a>)>, Draft> {
        let profile = options.profile.as_ref().map(|name| profile_named(name, Span::default()));
        let profile = profile.transpose()?;
        let candidate = match &options.function {
            Some(name) => Some(self.named_candidate(name)?),
            None => {
                let wanted = options.wants_vertex_shader.then_some(ShaderKind::Vertex);
                self.only_candidate(profile.map(|profile| profile.kind).or(wanted))?
            }
        };
        let Some(candidate) = candidate else { return Ok(None) };
        let usual = if candidate.kind == Some(ShaderKind::Vertex) { "vs_3_0" } else { "ps_3_0" };
        Ok(profile.or(Profile::named(usual)).map(|profile| (profile, candidate)))
    }

    /// Among overloads, one with a shader's outputs wins.
    fn named_candidate(&mut self, name: &str) -> Result<Candidate<'a>, Draft> {
        let best = self.candidates(Some(name))?.into_iter().max_by_key(|one| one.kind.is_some());
        let name = Word { text: name, span: Span::default() };
        best.ok_or_else(|| self.no_function(name).recast_as(Code::EntryPoint))
    }

    fn only_candidate(&mut self, kind: Option<ShaderKind>) -> Result<Option<Candidate<'a>>, Draft> {
        let mut candidates = self.candidates(None)?;
        candidates.retain(|one| kind.zip(one.kind).is_none_or(|(wanted, own)| wanted == own));
        self.narrow(&mut candidates);
        let [first, _, ..] = &candidates[..] else { return Ok(candidates.pop()) };
        let names = list(candidates.iter().map(|one| one.name.text));
        let message = format!("several functions could be the shader: {names}");
        let help = format!("name one, as in `--function {:.96}`", first.name.text);
        Err(Draft::error(Code::EntryPoint, first.name.span, message).help(help))
    }

    /// The functions of that name, or else `main` and all that have a shader's outputs.
    fn candidates(&mut self, function: Option<&str>) -> Result<Vec<Candidate<'a>>, Draft> {
        let (mut candidates, mut counts) = (Vec::new(), HashMap::new());
        for item in &self.file.items {
            let Item::Function(written) = item else { continue };
            let (name, count) = (written.name, counts.entry(written.name.text).or_insert(0));
            *count += 1;
            if written.body.is_none() || function.is_some_and(|wanted| wanted != name.text) {
                continue;
            }
            let is_meant = function.is_some() || name.text == "main";
            match unless_limit(self.signature(name.text, *count - 1))? {
                Ok(signature) => {
                    let kind = kind_of(written, &signature);
                    if is_meant || kind.is_some() {
                        candidates.push(Candidate { name, signature, kind });
                    }
                }
                Err(fault) if is_meant => return Err(fault),
                Err(_) => {}
            }
        }
        Ok(candidates)
    }

    /// `main` is meant, as it is to fxc. Otherwise, one that another function calls is not.
    fn narrow(&self, candidates: &mut Vec<Candidate<'a>>) {
        if let Some(main) = candidates.iter().position(|one| one.name.text == "main") {
            *candidates = vec![candidates.swap_remove(main)];
        } else if candidates.len() > 1 {
            let bodies = self.file.items.iter().filter_map(|item| match item {
                Item::Function(function) => function.body,
                Item::Declaration(_) => None,
            });
            let words = bodies.flat_map(|body| called_names(self.text, body));
            let called: HashSet<_> = words.collect();
            if candidates.iter().any(|one| !called.contains(one.name.text)) {
                candidates.retain(|one| !called.contains(one.name.text));
            }
        }
    }

    fn lone(&mut self, profile: Profile, candidate: &Candidate<'a>) -> Shader {
        let parameters = candidate.signature.parameters.iter();
        let arguments =
            parameters.map(|one| one.form.is_uniform.then(|| self.host_argument(one)).transpose());
        let arguments = arguments.collect::<Result<_, _>>().map_err(|error| vec![error])?;
        let id =
            self.function_id(candidate.name, &candidate.signature).map_err(|error| vec![error])?;
        self.shader(profile, id, arguments, candidate.name.span)
    }

    /// The host sets a `uniform` parameter as it sets a global.
    pub(super) fn host_argument(&mut self, parameter: &Formal) -> Result<Expr, Draft> {
        let Local { name, ty, .. } = &parameter.local;
        let global = Global::new(name.clone(), ty.clone(), Note::default());
        let declared = Declared { stage: parameter.stage, ..Declared::default() };
        let id = if ty.is_data() {
            self.add_parameter(global, Ok(parameter.default.clone()), false, declared)?
        } else if ty.is_sampler() {
            self.add_global(global, declared)
        } else {
            let message = format!("no host can set {}", quoted(&name.text));
            return Err(Draft::error(Code::Type, name.span, message));
        };
        Ok(Expr { kind: Kind::Global(id), ty: ty.clone(), span: name.span })
    }
}
