//! What naga IR has no place for, and a reader of the WGSL wants: comments and the author's
//! letters.

use naga::{Constant, Expression, Function, GlobalVariable, Handle, Type};

/// Travels beside a module. A note holds users' text as it is; the writer makes it harmless.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// Each note stands above its item, or behind it if that is a global or a member.
    pub items: Vec<(Item, String)>,
    /// For each of the module's functions, and last for its entry point.
    pub bodies: Vec<BodyNotes>,
}

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Item {
    Module,
    Struct(Handle<Type>),
    Member(Handle<Type>, usize),
    Constant(Handle<Constant>),
    Global(Handle<GlobalVariable>),
    Function(Handle<Function>),
}

#[derive(Clone, Debug, Default)]
pub struct BodyNotes {
    /// In order, each with the number of statements before it. Statements count as they begin, so
    /// an `If` comes before those in its branches, and an `Emit` counts too.
    pub comments: Vec<(u32, Comment)>,
    /// The swizzles and components that are spelled with `rgba`, in rising order.
    pub color_letters: Vec<Handle<Expression>>,
}

#[derive(Clone, Debug)]
pub enum Comment {
    /// Lines of their own.
    Above(String),
    /// At the end of the line before.
    Behind(String),
    BlankLine,
}
