//! From `compile ps_2_0 f(a, b)` to a shader, with all that it reaches.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::function::Signature;
use super::survey::{Node, Survey};
use super::{Checker, Findings, varyings};
use crate::hlsl::limits::CALL_DEPTH;
use crate::hlsl::parse::ast::{Compile, Word};
use crate::hlsl::tree::{Compiled, Expr, FunctionId, Profile, Storage, UsedGlobal};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::sort_by_key;

/// A shader, or all that is wrong with it.
pub type Shader = Result<Arc<Compiled>, Vec<Draft>>;

pub fn profile_named(name: &str, span: Span) -> Result<Profile, Draft> {
    Profile::named(name).ok_or_else(|| {
        if name.get(1..4).is_some_and(|model| matches!(model, "s_4" | "s_5" | "s_6")) {
            let message = format!("{} is a profile of Direct3D 10 or later", quoted(name));
            return Draft::error(Code::Version, span, message)
                .help("rephase reads models 1 to 3; a macro may select those, with `-D`");
        }
        let names = Profile::ALL.iter().map(|profile| profile.name);
        let message = format!("{} is no profile of Direct3D 9", quoted(name));
        Draft::error(Code::EntryPoint, span, message).help(choices(name, "profiles", names))
    })
}

impl<'a> Checker<'a> {
    pub fn compile(&mut self, written: &Compile<'a>, span: Span) -> Shader {
        let arguments = &self.text[written.function.span.end as usize..span.end as usize];
        let key = (written.profile.text, written.function.text, arguments);
        if let Some(known) = self.shaders.get(&key) {
            return Ok(known.clone());
        }
        let (profile, id, arguments) =
            self.compiled_call(written, span).map_err(|error| vec![error])?;
        let shader = self.shader(profile, id, arguments, span)?;
        self.shaders.insert(key, shader.clone());
        Ok(shader)
    }

    fn compiled_call(
        &mut self,
        written: &Compile<'a>,
        span: Span,
    ) -> Result<(Profile, FunctionId, Vec<Option<Expr>>), Draft> {
        let profile = profile_named(written.profile.text, written.profile.span)?;
        let given = self.all(&written.arguments)?;
        let (candidates, mut fault) = self.signatures(written.function)?;
        for signature in &candidates {
            match self.uniform_arguments(signature, &given, span) {
                Ok(arguments) => {
                    let id = self.function_id(written.function, signature)?;
                    return Ok((profile, id, arguments));
                }
                Err(error) => fault = Some(error),
            }
        }
        Err(fault.unwrap_or_else(|| self.no_function(written.function)))
    }

    /// `given` goes to the `uniform` parameters in order, wherever they stand.
    fn uniform_arguments(
        &mut self,
        signature: &Signature,
        given: &[Expr],
        span: Span,
    ) -> Result<Vec<Option<Expr>>, Draft> {
        let (mut given, mut arguments) = (given.iter(), Vec::new());
        for parameter in &signature.parameters {
            if !parameter.form.is_uniform {
                arguments.push(None);
                continue;
            }
            if given.len() == 0 && parameter.local.ty.is_sampler() {
                arguments.push(Some(self.host_argument(parameter)?));
                continue;
            }
            let name = &parameter.local.name;
            let value = given.next().or(parameter.default.as_ref()).ok_or_else(|| {
                let message =
                    format!("the `uniform` parameter {} gets no value", quoted(&name.text));
                Draft::error(Code::EntryPoint, span, message)
                    .also(name.span, "declared here")
                    .help("give it one between the brackets")
            })?;
            arguments.push(Some(self.argument(value.clone(), &parameter.local.ty)?));
        }
        let Some(extra) = given.next() else { return Ok(arguments) };
        let message =
            format!("{} has no `uniform` parameter left for this", quoted(&signature.name.text));
        Err(Draft::error(Code::EntryPoint, extra.span, message)
            .help("mark the parameter `uniform`"))
    }

    pub(super) fn shader(
        &mut self,
        profile: Profile,
        function: FunctionId,
        arguments: Vec<Option<Expr>>,
        span: Span,
    ) -> Shader {
        let alone = |error| vec![error];
        self.items.spend(self.with_register.len() / 4, span).map_err(alone)?;
        self.check_pending().map_err(alone)?;
        let mut root = Findings {
            survey: Survey::of_values(&self.unit, arguments.iter().flatten()),
            ..Findings::default()
        };
        root.survey.uses.push((Node::Function(function), span));
        let reached = self.reach(&root.survey).map_err(alone)?;
        let all = || reached.iter().map(|&node| self.findings_of(node)).chain([&root]);
        let mut errors: Vec<_> =
            all().flat_map(|findings| findings.errors.iter().cloned()).collect();
        let mut warnings = all().flat_map(|findings| findings.warnings.iter().cloned()).collect();
        let written: HashSet<_> = all().flat_map(|findings| &findings.survey.writes).collect();
        let (mut functions, mut globals) = (Vec::new(), Vec::new());
        for &node in &reached {
            match node {
                Node::Function(id) => functions.push(id),
                Node::Global(id) if matches!(self.unit[id].storage, Storage::Object) => {}
                Node::Global(id) => {
                    globals.push(UsedGlobal { id, is_written: written.contains(&id) })
                }
            }
        }
        let inputs = varyings::inputs(&self.unit[function], profile, &mut errors, &mut warnings);
        let outputs = varyings::outputs(&self.unit[function], profile, &mut errors, &mut warnings);
        let mut compiled = Compiled {
            profile,
            function,
            arguments,
            functions,
            globals,
            samplers: Vec::new(),
            inputs,
            outputs,
            warnings,
            span,
        };
        match self.staged_samplers(&compiled, &reached, &root.survey) {
            Ok(samplers) => compiled.samplers = samplers,
            Err(error) => errors.push(error),
        }
        // A declaration's fault comes back with each use of its name.
        sort_by_key(&mut errors, |error| (error.span().start, error.span().end));
        errors.dedup_by_key(|error| error.span());
        if errors.is_empty() { Ok(Arc::new(compiled)) } else { Err(errors) }
    }

    /// The function of this name, which fills a texture.
    pub fn texture_function(&mut self, name: &str, span: Span) -> Result<FunctionId, Draft> {
        let Some((&text, _)) = self.overloads.get_key_value(name) else {
            return Err(self.no_function(Word { text: name, span }));
        };
        let signature = self.signature(text, self.overloads[text].len() - 1)?;
        let id = self.function_id(Word { text, span }, &signature)?;
        self.check_pending()?;
        let reached =
            self.reach(&Survey { uses: vec![(Node::Function(id), span)], ..Survey::default() })?;
        let fault = reached.iter().find_map(|&node| self.findings_of(node).errors.first());
        fault.cloned().map_or(Ok(id), Err)
    }

    pub(super) fn findings_of(&self, node: Node) -> &Findings {
        match node {
            Node::Global(id) => &self.declared[id.0].findings,
            Node::Function(id) => &self.findings[id.0],
        }
    }

    /// All that `root` leads to, each after what it uses.
    fn reach(&mut self, root: &Survey) -> Result<Vec<Node>, Draft> {
        // How deep the calls go from each node; `None` while it is on the way to the one at hand.
        let mut depths: HashMap<Node, Option<usize>> = HashMap::new();
        let mut stack: Vec<_> =
            root.uses.iter().rev().map(|&(node, span)| (node, span, false)).collect();
        let mut reached = Vec::new();
        while let Some((node, span, is_done)) = stack.pop() {
            self.items.spend(1, span)?;
            let uses = &self.findings_of(node).survey.uses;
            if is_done {
                let below = uses.iter().filter_map(|(used, _)| depths[used]).max().unwrap_or(0);
                let depth = below + usize::from(matches!(node, Node::Function(_)));
                if depth > CALL_DEPTH {
                    let message = format!("calls nest deeper than the limit of {CALL_DEPTH}");
                    return Err(Draft::error(Code::Limit, span, message));
                }
                depths.insert(node, Some(depth));
                reached.push(node);
            } else if let Some(depth) = depths.get(&node) {
                depth.ok_or_else(|| self.recursion(node, span))?;
            } else {
                depths.insert(node, None);
                stack.push((node, span, true));
                stack.extend(uses.iter().rev().map(|&(used, span)| (used, span, false)));
            }
        }
        Ok(reached)
    }

    fn recursion(&self, node: Node, span: Span) -> Draft {
        let name = match node {
            Node::Global(id) => &self.unit[id].name,
            Node::Function(id) => &self.unit[id].name,
        };
        let message = format!("{} needs itself, and HLSL has no recursion", quoted(&name.text));
        Draft::error(Code::ControlFlow, span, message).help("write it as a loop")
    }
}
