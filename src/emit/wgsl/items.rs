//! What stands at the top of a module: directives, constants, globals and functions.

use naga::diagnostic_filter::Severity;
use naga::{AddressSpace, Function, GlobalVariable, Handle, ShaderStage};

use super::Writer;
use super::literal::Style;
use super::plan::Plan;
use super::side_effects::SideEffects;
use crate::ir::notes::{BodyNotes, Item};
use crate::text::sort_by_key;

impl<'a> Writer<'a> {
    pub(super) fn module(&mut self) {
        let (module, notes) = (self.module, self.notes);
        // The entry point's name is a promise, so it chooses first.
        let entry_names: Vec<_> =
            module.entry_points.iter().map(|it| self.names.claim(it.name.as_str())).collect();
        self.name_items();
        self.note_above(Item::Module);
        self.directives();
        self.declare_structs();
        self.declare_constants();
        self.declare_globals();

        let mut bodies = notes.bodies.iter();
        for (handle, function) in module.functions.iter() {
            self.page.blank_line();
            self.note_above(Item::Function(handle));
            self.page.begin("fn ");
            self.put_name(self.functions[handle.index()]);
            let scope = self.names.open();
            self.function(function, bodies.next());
            self.names.close(scope);
            self.effects.push(SideEffects::of(module, function, &self.effects));
        }
        for (entry, name) in module.entry_points.iter().zip(entry_names) {
            self.page.blank_line();
            let is_vertex = entry.stage == ShaderStage::Vertex;
            self.page.line(if is_vertex { "@vertex" } else { "@fragment" });
            self.page.begin("fn ");
            self.put_name(name);
            self.function(&entry.function, bodies.next());
        }
    }

    fn name_items(&mut self) {
        let (module, names) = (self.module, &mut self.names);
        let mut claim =
            |wish: &'a Option<String>, otherwise| names.claim(wish.as_deref().unwrap_or(otherwise));
        self.globals =
            module.global_variables.iter().map(|(_, it)| claim(&it.name, "global")).collect();
        self.functions = module.functions.iter().map(|(_, it)| claim(&it.name, "helper")).collect();
        self.constants =
            module.constants.iter().map(|(_, it)| claim(&it.name, "constant")).collect();
        self.name_structs();
    }

    pub(super) fn note_above(&mut self, item: Item) {
        for note in self.item_notes.get(&item).into_iter().flatten() {
            self.page.comment(note);
        }
    }

    /// Writes the one line of a global or a member, with its notes. Only one line fits behind it.
    pub(super) fn noted_line(&mut self, item: Item, write: impl FnOnce(&mut Self)) {
        match self.item_notes.get(&item).map(Vec::as_slice) {
            Some(&[note]) if !note.trim().contains('\n') => {
                write(self);
                self.page.comment_behind(note);
            }
            _ => {
                self.note_above(item);
                write(self);
            }
        }
    }

    /// The only rule that WGSL lets a shader of ours switch off is that on derivatives.
    fn directives(&mut self) {
        let mut filters = self.module.diagnostic_filters.iter();
        if filters.any(|(_, filter)| filter.inner.new_severity == Severity::Off) {
            self.page.blank_line();
            self.page.line("diagnostic(off, derivative_uniformity);");
        }
    }

    fn declare_constants(&mut self) {
        self.page.blank_line();
        for (handle, constant) in self.module.constants.iter() {
            let name = self.constants[handle.index()];
            self.note_above(Item::Constant(handle));
            self.page.begin("const ");
            // Without a type, a scalar would stay abstract.
            match self.is_literal(constant.init) {
                true => self.typed_name(name, constant.ty),
                false => self.put_name(name),
            }
            self.page.put(" = ");
            self.value(constant.init, Style::Plain);
            self.page.end(";");
        }
    }

    fn declare_globals(&mut self) {
        let mut globals: Vec<_> = self.module.global_variables.iter().collect();
        sort_by_key(&mut globals, |(_, global)| (global.binding.is_none(), global.binding));
        for group in globals.chunk_by(|(_, a), (_, b)| a.binding.is_some() == b.binding.is_some()) {
            self.page.blank_line();
            for &(handle, global) in group {
                self.noted_line(Item::Global(handle), |writer| writer.global(handle, global));
            }
        }
    }

    fn global(&mut self, handle: Handle<GlobalVariable>, global: &GlobalVariable) {
        self.page.begin("");
        if let Some(at) = global.binding {
            self.attribute("@group(", at.group);
            self.attribute("@binding(", at.binding);
        }
        match global.space {
            AddressSpace::Handle => self.page.put("var "),
            AddressSpace::Uniform => self.page.put("var<uniform> "),
            AddressSpace::Private => self.page.put("var<private> "),
            other => self.refuse(&other),
        }
        self.typed_name(self.globals[handle.index()], global.ty);
        if let Some(value) = global.init {
            self.page.put(" = ");
            self.value(value, Style::Plain);
        }
        self.page.end(";");
    }

    /// From the bracket after its name.
    fn function(&mut self, function: &'a Function, notes: Option<&'a BodyNotes>) {
        (self.function, self.expressions) = (function, &function.expressions);
        self.plan = Plan::new(self.module, function, &self.effects);
        self.comments = notes.map_or(&[], |notes| &notes.comments);
        for value in notes.iter().flat_map(|notes| &notes.color_letters) {
            self.plan.facts[value.index()].has_color_letters = true;
        }
        self.signature();
        self.page.open();
        let all = 0..self.plan.steps.len();
        self.steps(all.clone());
        self.comments_before(usize::MAX);
        if let Some(result) = function.result.as_ref().filter(|_| self.can_reach_end(all)) {
            self.page.begin("return ");
            self.zero(result.ty, Style::Plain);
            self.page.end(";");
        }
        self.page.close();
        self.page.end("");
    }

    fn signature(&mut self) {
        self.page.put("(");
        self.arguments.clear();
        for argument in &self.function.arguments {
            if !self.arguments.is_empty() {
                self.page.put(", ");
            }
            let name = self.names.claim(argument.name.as_deref().unwrap_or("argument"));
            self.arguments.push(name);
            argument.binding.iter().for_each(|binding| self.binding(binding));
            self.typed_name(name, argument.ty);
        }
        self.page.put(")");
        if let Some(result) = &self.function.result {
            self.page.put(" -> ");
            result.binding.iter().for_each(|binding| self.binding(binding));
            self.type_name(result.ty);
        }
    }
}
