//! WGSL for people, from valid naga IR and the notes beside it.
//!
//! For each function, `plan` first decides which values get a `let` and where the variables are
//! declared. The other files then write it from top to bottom, onto a `page`.

mod calls;
mod evaluate;
mod expression;
mod flow;
mod guards;
mod items;
mod literal;
mod names;
mod operands;
mod page;
mod plan;
mod shape;
mod side_effects;
mod statement;
mod steps;
#[cfg(test)]
mod tests;
mod types;
mod variables;
mod wishes;
mod wrap;

use std::fmt::Debug;

use naga::{Arena, Expression, FastHashMap, Function, Handle, Module, Type};

use self::names::{Name, Names};
pub use self::names::{is_wgsl_word, member_names};
use self::page::Page;
use self::plan::Plan;
use self::side_effects::SideEffects;
use self::types::Struct;
use crate::ir::notes::{Comment, Item, Notes};
use crate::text::diagnostic::Error;

struct Writer<'a> {
    module: &'a Module,
    notes: &'a Notes,
    item_notes: FastHashMap<Item, Vec<&'a str>>,
    page: Page,
    names: Names<'a>,
    structs: FastHashMap<Handle<Type>, Struct<'a>>,
    constants: Vec<Name>,
    globals: Vec<Name>,
    functions: Vec<Name>,
    /// Of the functions that are written.
    effects: Vec<SideEffects>,
    /// The first thing that this writer has no words for.
    refused: Option<String>,

    /// The one being written. Before the first, an empty one with the module's expressions.
    function: &'a Function,
    expressions: &'a Arena<Expression>,
    arguments: Vec<Name>,
    plan: Plan<'a>,
    /// Those still to write.
    comments: &'a [(u32, Comment)],
}

pub fn write(module: &Module, notes: &Notes) -> Result<String, Error> {
    let no_function = Function::default();
    let main = module.entry_points.first().map_or(&no_function, |entry| &entry.function);
    let mut item_notes = FastHashMap::<_, Vec<_>>::default();
    for (item, note) in &notes.items {
        item_notes.entry(*item).or_default().push(note.as_str());
    }
    let names = module.global_variables.len() + main.named_expressions.len() + 12;
    let mut writer = Writer {
        module,
        notes,
        item_notes,
        page: Page::with_capacity(512 + 24 * main.expressions.len()),
        names: Names::new(Some(module), names),
        structs: FastHashMap::default(),
        constants: Vec::new(),
        globals: Vec::new(),
        functions: Vec::new(),
        effects: Vec::new(),
        refused: None,
        function: &no_function,
        expressions: &module.global_expressions,
        arguments: Vec::new(),
        plan: Plan::of_constants(module, &no_function),
        comments: &[],
    };
    writer.module();
    match writer.refused {
        None => Ok(writer.page.text),
        Some(what) => Err(super::bug(format!("the WGSL writer cannot write {what}"))),
    }
}

impl Writer<'_> {
    #[cold]
    fn refuse(&mut self, what: &dyn Debug) {
        self.refused.get_or_insert_with(|| format!("{what:?}"));
    }
}
