//! Checked HLSL: names are ids, every expression has its type, and nothing is left implicit. It keeps
//! what a reader of the translation wants too: the author's names, comments and forms of loop.

mod entry;
mod expression;
mod intrinsics;
mod note;
mod types;
pub mod walk;

use std::ops::Index;

pub use entry::{Binding, Compiled, Entry, Profile, StagedSampler, UsedGlobal, Varying};
pub use expression::{Assign, Binary, Expr, Kind, Swizzle, Unary};
pub use intrinsics::{Fetch, FetchForm, Intrinsic, Slot};
pub use note::Note;
pub use types::{Member, Numeric, Object, Scalar, Shape, Struct, Type};

use crate::ir::notes::Comment;
use crate::text::diagnostic::Span;

/// The globals of one file, and those of its functions that something uses.
#[derive(Debug, Default)]
pub struct Unit {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    /// The comment at the top of the file.
    pub note: Note,
}

#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct GlobalId(pub usize);

#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct FunctionId(pub usize);

/// Counts within one function.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct LocalId(pub usize);

/// A word as the author wrote it. Two things may have the same name.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Global {
    pub name: Name,
    pub ty: Type,
    pub storage: Storage,
    /// Its index among the effect's parameters, which count the `static` ones of the file too.
    pub parameter: Option<usize>,
    /// The numbers of a `static const` one that is made of literals.
    pub constant: Option<Vec<f64>>,
    pub note: Note,
}

#[derive(Debug)]
pub enum Storage {
    /// Numbers from the host: the effect's parameter at this index. A shader may write to its copy.
    Parameter(usize),
    /// Starts as this for each vertex or pixel, or as zeros. The value may read parameters and
    /// earlier statics, and call functions. A function's `static` variables are globals too.
    Static(Option<Expr>),
    /// A sampler, an array of samplers, or something that only states can use.
    Object,
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    /// The parameter at index n is the local n.
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub semantic: Option<Name>,
    /// Only a parameter can be a sampler, or an array of them.
    pub locals: Vec<Local>,
    /// No function reaches itself. Unless the result is `Void`, some statement returns one; a path
    /// that ends without gives zeros.
    pub body: Block,
    pub note: Note,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub direction: Direction,
    pub semantic: Option<Name>,
    pub is_uniform: bool,
    pub is_row_major: bool,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: Name,
    pub ty: Type,
    /// Whether anything but its declaration writes to it, or to a part of it.
    pub is_written: bool,
    pub is_const: bool,
    /// The numbers of a `const` one that is made of literals.
    pub constant: Option<Vec<f64>>,
}

pub type Block = Vec<Statement>;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// In its place among the statements.
    Comment(Comment),
    /// With a value of the local's type. One that has none starts as zeros.
    Declare(LocalId, Option<Expr>),
    /// Evaluated for what it does.
    Evaluate(Expr),
    /// Braces that stand alone.
    Block(Block),
    If(Box<If>),
    Loop(Box<Loop>),
    /// On an int. No case runs on into the next, and `Break` leaves the switch.
    Switch(Expr, Vec<Case>),
    /// With a value of the function's type.
    Return(Option<Expr>),
    Break,
    Continue,
    Discard,
}

#[derive(Debug)]
pub struct If {
    /// One bool.
    pub condition: Expr,
    pub accept: Block,
    /// `else if` is a block of one `If`.
    pub reject: Block,
}

#[derive(Debug)]
pub struct Loop {
    pub form: LoopForm,
    /// What a `for` does first. The locals that it declares live on after the loop.
    pub start: Block,
    /// One bool.
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Block,
    /// The n of `[unroll(n)]`, which is at least 1.
    pub most_turns: Option<u32>,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum LoopForm {
    For,
    While,
    /// Tests its condition after each turn.
    Do,
}

#[derive(Debug)]
pub struct Case {
    /// `None` is `default`. No label is in a switch twice.
    pub labels: Vec<Option<i32>>,
    pub body: Block,
}

impl Global {
    pub fn new(name: Name, ty: Type, note: Note) -> Self {
        Self { name, ty, storage: Storage::Object, parameter: None, constant: None, note }
    }

    /// What a static starts as.
    pub fn first_value(&self) -> Option<&Expr> {
        if let Storage::Static(value) = &self.storage { value.as_ref() } else { None }
    }
}

impl Function {
    /// Each with the local that holds it.
    pub fn each_parameter(&self) -> impl Iterator<Item = (LocalId, &Parameter, &Local)> {
        let pairs = self.parameters.iter().zip(&self.locals).enumerate();
        pairs.map(|(index, (parameter, local))| (LocalId(index), parameter, local))
    }
}

impl Local {
    pub fn new(name: Name, ty: Type, is_const: bool) -> Self {
        Self { name, ty, is_written: false, is_const, constant: None }
    }
}

impl Index<GlobalId> for Unit {
    type Output = Global;

    fn index(&self, id: GlobalId) -> &Global {
        &self.globals[id.0]
    }
}

impl Index<FunctionId> for Unit {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

impl Index<LocalId> for Function {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0]
    }
}
