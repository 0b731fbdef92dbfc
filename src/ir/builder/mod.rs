//! Builds naga IR, and knows nothing of Direct3D.
//!
//! A name given here is a wish: the WGSL writer resolves clashes, and names whatever else needs it.

mod flow;
mod numbers;

use naga::{
    AddressSpace, Block, Expression, Function, GlobalVariable, Handle, LocalVariable, Module,
    ResourceBinding, Scalar, ScalarKind, ShaderStage, Span, Statement, Type, TypeInner, VectorSize,
};

pub use numbers::compares;

use super::notes::{BodyNotes, Comment, Notes};

/// An expression.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Value {
    pub handle: Handle<Expression>,
    /// 1 to 4 for a scalar or a vector, and 0 for anything else.
    pub width: u8,
    pub kind: ScalarKind,
}

/// One component of a value. `None` is 0.
pub type Lane = Option<(Value, u8)>;

#[derive(Default)]
pub struct Builder {
    pub module: Module,
    pub notes: Notes,
    /// The function being built: the entry point, unless another has been begun.
    pub function: Function,
    /// Given to everything that is built.
    pub span: Span,
    progress: Progress,
    /// The functions that wait for the current one to end.
    waiting: Vec<(Function, Progress)>,
    float_types: [Option<Handle<Type>>; 4],
}

/// How far a function has come.
#[derive(Default)]
struct Progress {
    /// The statements begun so far, as `BodyNotes` counts them.
    statements: u32,
    /// The expressions before this one need no further `Emit`.
    emitted: usize,
    open: Vec<flow::Open>,
    literals: [Option<Value>; numbers::COMMON.len()],
    notes: BodyNotes,
}

pub fn vector_size(width: u8) -> VectorSize {
    match width {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

pub fn scalar(kind: ScalarKind) -> Scalar {
    Scalar { kind, width: if kind == ScalarKind::Bool { naga::BOOL_WIDTH } else { 4 } }
}

impl Builder {
    /// With room for about so many statements, and little more: a small block is quick to allocate.
    pub fn new(statements: usize) -> Self {
        let mut builder = Self::default();
        builder.function.body = Block::with_capacity(statements + 4);
        builder.function.named_expressions.reserve(statements + 4);
        builder
    }

    /// The module, with the current function as its entry point.
    pub fn finish(mut self, stage: ShaderStage, entry_point: &str) -> (Module, Notes) {
        self.module.entry_points = vec![naga::EntryPoint {
            name: entry_point.to_owned(),
            stage,
            early_depth_test: None,
            workgroup_size: [0; 3],
            workgroup_size_overrides: None,
            function: self.function,
            mesh_info: None,
            task_payload: None,
            incoming_ray_payload: None,
        }];
        self.notes.bodies.push(self.progress.notes);
        (self.module, self.notes)
    }

    pub fn add_type(&mut self, name: Option<&str>, inner: TypeInner) -> Handle<Type> {
        self.module.types.insert(Type { name: name.map(str::to_owned), inner }, Span::UNDEFINED)
    }

    pub fn number_type(&mut self, kind: ScalarKind, width: u8) -> Handle<Type> {
        let inner = match width {
            1 => TypeInner::Scalar(scalar(kind)),
            _ => TypeInner::Vector { size: vector_size(width), scalar: scalar(kind) },
        };
        self.add_type(None, inner)
    }

    pub fn float_type(&mut self, width: u8) -> Handle<Type> {
        if let Some(known) = self.float_types[usize::from(width - 1)] {
            return known;
        }
        let added = self.number_type(ScalarKind::Float, width);
        *self.float_types[usize::from(width - 1)].insert(added)
    }

    /// As WGSL has it: `width` is the length of each of the `columns`.
    pub fn matrix_type(&mut self, columns: u8, width: u8) -> Handle<Type> {
        let (columns, rows) = (vector_size(columns), vector_size(width));
        self.add_type(None, TypeInner::Matrix { columns, rows, scalar: Scalar::F32 })
    }

    pub fn add_global(
        &mut self,
        name: String,
        space: AddressSpace,
        binding: Option<ResourceBinding>,
        ty: Handle<Type>,
    ) -> Handle<GlobalVariable> {
        let memory_decorations = naga::MemoryDecorations::empty();
        let name = Some(name);
        let global = GlobalVariable { name, space, binding, ty, init: None, memory_decorations };
        self.module.global_variables.append(global, self.span)
    }

    /// A pointer to a global, or a texture or a sampler itself.
    pub fn global(&mut self, global: Handle<GlobalVariable>) -> Value {
        self.add_unemitted(Expression::GlobalVariable(global), 0)
    }

    /// A pointer to a new variable, which starts as zeros when the function does.
    pub fn variable(&mut self, name: impl Into<String>, ty: Handle<Type>) -> Value {
        let variable = LocalVariable { name: Some(name.into()), ty, init: None };
        let variable = self.function.local_variables.append(variable, self.span);
        self.add_unemitted(Expression::LocalVariable(variable), 0)
    }

    /// Loads floats. For anything else, set the result's `kind`.
    pub fn load(&mut self, pointer: Value, width: u8) -> Value {
        self.add(Expression::Load { pointer: pointer.handle }, width)
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        self.push(Statement::Store { pointer: pointer.handle, value: value.handle });
    }

    /// An expression that gives floats.
    pub fn add(&mut self, expression: Expression, width: u8) -> Value {
        self.add_of(ScalarKind::Float, expression, width)
    }

    pub fn add_of(&mut self, kind: ScalarKind, expression: Expression, width: u8) -> Value {
        Value { handle: self.function.expressions.append(expression, self.span), width, kind }
    }

    /// For literals, constants, zero values, arguments and variables, which stay outside every
    /// `Emit`.
    pub fn add_unemitted(&mut self, expression: Expression, width: u8) -> Value {
        self.emit();
        self.progress.emitted += 1;
        self.add(expression, width)
    }

    /// Fixes this as the moment when the expressions so far are evaluated.
    pub fn emit(&mut self) {
        let (expressions, progress) = (&self.function.expressions, &mut self.progress);
        if progress.emitted < expressions.len() {
            let emit = Statement::Emit(expressions.range_from(progress.emitted));
            self.function.body.push(emit, self.span);
            (progress.emitted, progress.statements) = (expressions.len(), progress.statements + 1);
        }
    }

    pub fn push(&mut self, statement: Statement) {
        self.emit();
        self.function.body.push(statement, self.span);
        self.progress.statements += 1;
    }

    /// The place of a comment that stands above whatever is built next.
    pub fn mark(&mut self) -> u32 {
        self.emit();
        self.progress.statements
    }

    pub fn note(&mut self, comment: Comment) {
        let mark = self.mark();
        self.progress.notes.comments.push((mark, comment));
    }

    pub fn comment(&mut self, text: impl Into<String>) {
        self.note(Comment::Above(text.into()));
    }

    /// A blank line and a comment.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.note(Comment::BlankLine);
        self.comment(text);
    }

    /// Has the swizzle or the component that was just built spelled with `rgba`.
    pub fn in_color_letters(&mut self, value: Value) -> Value {
        let letters = &mut self.progress.notes.color_letters;
        let is_newest = value.handle.index() + 1 == self.function.expressions.len();
        if is_newest && letters.last() != Some(&value.handle) {
            letters.push(value.handle);
        }
        value
    }

    /// Makes a `let` of `value`, here.
    pub fn name(&mut self, mut value: Value, name: impl Into<String>) -> Value {
        // Only the newest expression can take a name and stay in order; copy any other.
        let last_named = self.function.named_expressions.last().map(|(&handle, _)| handle);
        let newest = value.handle.index() + 1 == self.function.expressions.len();
        let is_emitted = value.handle.index() < self.progress.emitted;
        if !newest || is_emitted || last_named == Some(value.handle) {
            value = match value.width {
                0 => value,
                1 => self.convert(value, value.kind),
                width => self.swizzle(value, &[0, 1, 2, 3][..width.into()]),
            };
        }
        // IR cannot copy a matrix or a struct. One that is not computed here has a name already.
        let expression = &self.function.expressions[value.handle];
        if !expression.needs_pre_emit() {
            self.function.named_expressions.entry(value.handle).or_insert_with(|| name.into());
        }
        value
    }

    /// `value` in a form that reads well when it is used twice.
    pub fn shared(&mut self, value: Value, name: &str) -> Value {
        let is_short = matches!(
            self.function.expressions[value.handle],
            Expression::AccessIndex { .. } | Expression::FunctionArgument(_)
        );
        if is_short || self.function.named_expressions.contains_key(&value.handle) {
            return value;
        }
        self.name(value, name)
    }
}
