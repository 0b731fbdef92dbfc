//! Gives meaning to the text of an effect file, or of a lone HLSL shader.

mod assembly;
mod decl;
mod passes;
mod samplers;
mod shaders;
mod variables;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::names::ShaderNames;
use super::{Code, Effect, Program, Selected, states};
use crate::hlsl::check::Checker;
use crate::hlsl::limits::Budget;
use crate::hlsl::parse;
use crate::hlsl::parse::ast::{File, Word};
use crate::hlsl::tree::{Compiled, GlobalId};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{self, Diagnostic, Draft, Drafts, Error};
use crate::text::{ParseOptions, Source, limits};

struct Reading<'a> {
    source: &'a Arc<Source>,
    file: &'a File<'a>,
    checker: Checker<'a>,
    effect: Effect,
    /// The slot of each texture, and of each sampler that names none, by its element.
    slots: HashMap<(GlobalId, usize), usize>,
    /// The global of each parameter.
    parameters: Vec<GlobalId>,
    /// What each `asm` block is to a pass.
    blocks: Vec<Selected>,
    /// What each `compile` is, by its offset, and each of the shaders that they share.
    compiles: HashMap<u32, Selected>,
    shared: HashMap<*const Compiled, Selected>,
    shader_names: ShaderNames,
    /// States count each time that they are read, as those of a sampler are for each use.
    budget: Budget,
}

pub fn read(source: &Arc<Source>, options: &ParseOptions) -> Result<Effect, Error> {
    let fail = |error| error_of(vec![error], source);
    let file = parse::file(source.text()).map_err(|errors| unreadable(errors, source))?;
    let checker =
        Checker::new(source.text(), &file, Rc::new(states::direct3d_number)).map_err(fail)?;
    let mut reading = Reading {
        source,
        file: &file,
        checker,
        effect: Effect::empty(source.name(), Some(source.clone())),
        slots: HashMap::new(),
        parameters: Vec::new(),
        blocks: Vec::new(),
        compiles: HashMap::new(),
        shared: HashMap::new(),
        shader_names: ShaderNames::default(),
        budget: Budget::new(limits::EFFECT_ITEMS, "states in its passes"),
    };
    let is_asked = options.profile.is_some() || options.function.is_some();
    if is_asked || file.techniques.is_empty() && file.blocks.is_empty() {
        reading.lone_shader(options)?;
    } else {
        reading.assembly_blocks();
        reading.variables().and_then(|()| reading.techniques()).map_err(fail)?;
    }
    reading.finish()
}

fn error_of(errors: Vec<Draft>, source: &Source) -> Error {
    let mut drafts = Drafts::default();
    errors.into_iter().for_each(|error| drafts.push(error));
    Error::new(drafts.finish(source))
}

/// The syntax of later HLSL is no fault of the file.
fn unreadable(errors: Vec<Draft>, source: &Source) -> Error {
    match parse::later_technique(source.text()) {
        Some(word) => too_new(word, source),
        None => error_of(errors, source),
    }
}

fn too_new(word: Word, source: &Source) -> Error {
    let message = format!("this is HLSL for Direct3D 10 or later, as {} shows", quoted(word.text));
    let help =
        "rephase reads Direct3D 8 and 9; DXC compiles later HLSL to SPIR-V, and naga that to WGSL";
    Draft::error(diagnostic::Code::Version, word.span, message).help(help).finish(source).into()
}

impl Reading<'_> {
    /// Fails if all that the file has is for a later Direct3D.
    fn check_version(&self) -> Result<(), Error> {
        let (file, programs) = (self.file, &self.effect.programs);
        let has_no_pass = file.techniques.iter().all(|technique| technique.is_later);
        if let Some(word) = file.later_word.filter(|_| programs.is_empty() && has_no_pass) {
            return Err(too_new(word, self.source));
        }
        let is_too_new = |program: &Program| {
            program.code.as_ref().is_err_and(|error| error.code() == diagnostic::Code::Version)
        };
        match programs.first().map(|first| &first.code) {
            Some(Err(error)) if programs.iter().all(is_too_new) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    /// Remarks about the effect as a whole.
    fn remark(&mut self, remarks: Vec<Draft>) {
        self.effect.remarks.extend(remarks.into_iter().map(|remark| remark.finish(&**self.source)));
    }

    fn finish(mut self) -> Result<Effect, Error> {
        if self.effect.shaders.is_empty() {
            self.check_version()?;
            self.effect.remarks.extend(self.source.switched_off.iter().cloned());
        }
        let Self { mut effect, checker, source, .. } = self;
        if effect.programs.is_empty() && effect.techniques.is_empty() {
            let message = "this effect has no shader of Direct3D 8 or 9";
            let error = Diagnostic::error(diagnostic::Code::Version, message);
            effect.remarks.push(error.in_file(source.name()));
            return Err(Error::new(effect.remarks));
        }
        let unit = Arc::new(checker.unit);
        for program in &mut effect.programs {
            if let Ok(Code::Hlsl(entry)) = &mut program.code {
                entry.unit = unit.clone();
            }
        }
        for maker in effect.textures.iter_mut().filter_map(|slot| slot.maker.as_mut()) {
            maker.unit = unit.clone();
        }
        Ok(effect)
    }
}
