//! Gives HLSL its types: from the syntax tree to the checked one.
//!
//! Globals are checked in order, and a function when something first uses it. A fault stays with its
//! global or function until a shader or a state needs that.

mod assign;
mod call;
mod construct;
mod convert;
mod entry;
mod expression;
mod function;
mod global;
mod intrinsic;
mod local;
mod lone;
mod names;
mod operator;
mod samplers;
mod stages;
mod statement;
mod survey;
mod swizzle;
mod types;
mod varyings;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

pub use entry::Shader;
pub use global::{Declared, elements};

use super::limits::{self, Budget, unless_limit};
use super::parse::ast::File;
use super::tree::{Compiled, Expr, FunctionId, GlobalId, Local, Type, Unit};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use function::Overload;
use names::{Scopes, Symbol};
use survey::Survey;

/// The number of a word such as `Linear`, where it is one.
pub type Words = Rc<dyn Fn(&str) -> Option<f64>>;

type Checked = Result<Expr, Draft>;

/// It fails only at a limit.
type Done = Result<(), Draft>;

pub struct Checker<'a> {
    text: &'a str,
    file: &'a File<'a>,
    pub unit: Unit,
    /// The file's variables and types, each name's by the offset of their declaration.
    symbols: HashMap<&'a str, Vec<(u32, Symbol)>>,
    overloads: HashMap<&'a str, Vec<Overload<'a>>>,
    /// For each of the unit's globals.
    pub declared: Vec<Declared<'a>>,
    /// The samplers that name a register.
    with_register: Vec<GlobalId>,
    /// For each of the unit's functions.
    findings: Vec<Findings>,
    pending: Vec<function::Pending<'a>>,
    /// The default of each of the effect's parameters.
    pub defaults: Vec<Vec<f64>>,
    /// The shaders so far, by their text, so that passes that repeat one share it.
    shaders: HashMap<(&'a str, &'a str, &'a str), Arc<Compiled>>,
    items: Budget,
    numbers: Budget,
    context: Context<'a>,
}

/// What is known of one function or one global, besides its tree.
#[derive(Debug, Default)]
struct Findings {
    errors: Vec<Draft>,
    warnings: Vec<Draft>,
    survey: Survey,
}

/// The position from which the whole file can be seen.
const END_OF_FILE: u32 = u32::MAX;

/// The function or the value at hand.
#[derive(Default)]
struct Context<'a> {
    /// What is declared after this offset cannot be seen.
    position: u32,
    mode: Mode,
    words: Option<Words>,
    /// How many brackets are open.
    brackets: usize,
    scopes: Scopes<'a>,
    locals: Vec<Local>,
    function: Option<FunctionId>,
    /// How many loops are open, and how many loops and switches.
    loops: usize,
    breakables: usize,
    /// How many branches are open.
    conditions: usize,
    has_return: bool,
    errors: Vec<Draft>,
    warnings: Vec<Draft>,
}

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
enum Mode {
    #[default]
    Shader,
    /// The types and defaults of a function's parameters, which may call no function of the file.
    Signature,
    /// A global's value. Sizes that do not fit are made to, and that is an error only for a shader.
    Initialiser,
    /// As `Initialiser`, and `(1, 0, 0, 1)` is a list: no HLSL, but its meaning is plain.
    State,
}

impl<'a> Checker<'a> {
    /// Checks the file's globals. It fails only at a limit.
    pub fn new(text: &'a str, file: &'a File<'a>, words: Words) -> Result<Self, Draft> {
        let mut checker = Self {
            text,
            file,
            unit: Unit::default(),
            symbols: HashMap::with_capacity(file.items.len()),
            overloads: HashMap::new(),
            declared: Vec::new(),
            with_register: Vec::new(),
            findings: Vec::new(),
            pending: Vec::new(),
            defaults: Vec::new(),
            shaders: HashMap::new(),
            items: Budget::new(limits::CHECKED_ITEMS, "terms and statements in use"),
            numbers: Budget::new(limits::EVALUATED_NUMBERS, "numbers to work out"),
            context: Context::default(),
        };
        checker.declare_all(&words)?;
        Ok(checker)
    }

    /// Checks something apart from whatever is at hand.
    fn within<T>(
        &mut self,
        context: Context<'a>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (T, Context<'a>) {
        let outer = std::mem::replace(&mut self.context, context);
        let checked = check(self);
        (checked, std::mem::replace(&mut self.context, outer))
    }

    /// For a fault that has a plain meaning in an effect's values.
    fn excuse(&mut self, fault: Draft) -> Result<(), Draft> {
        match self.context.mode {
            Mode::Shader | Mode::Signature => return Err(fault),
            Mode::Initialiser | Mode::State => self.report(fault),
        }
        Ok(())
    }

    /// Reports a fault, unless it is a limit.
    fn reported<T>(&mut self, checked: Result<T, Draft>) -> Result<Option<T>, Draft> {
        Ok(unless_limit(checked)?.map_err(|fault| self.report(fault)).ok())
    }

    fn report(&mut self, fault: Draft) {
        if self.context.errors.len() <= crate::text::limits::DIAGNOSTICS {
            self.context.errors.push(fault);
        }
    }
}

/// A type for a message.
fn shown(ty: &Type) -> String {
    quoted(&ty.to_string())
}

fn not_numbers(ty: &Type, span: Span) -> Draft {
    Draft::error(Code::Type, span, format!("expected a number, found a {}", shown(ty)))
}
