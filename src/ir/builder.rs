//! Builds naga expressions, and knows nothing of Direct3D.
//!
//! naga's writers invent a name such as `_e12` for any load, sample or expression used twice that
//! has none. So such a value is given a name here, and every other value is used once.

use naga::{
    BinaryOperator, Block, Expression, Function, Handle, Literal, MathFunction, Module, Scalar,
    Span, Statement, SwizzleComponent, Type, TypeInner, VectorSize,
};

/// An expression of one to four floats or booleans.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Value {
    pub handle: Handle<Expression>,
    pub width: u8,
}

/// One component of a named value. `None` is 0.
pub type Lane = Option<(Value, u8)>;

/// The literals that most shaders use over and over.
const COMMON: [f32; 5] = [0.0, 1.0, -1.0, 0.5, 2.0];

#[derive(Default)]
pub struct Builder {
    pub module: Module,
    pub function: Function,
    /// Given to everything that is built.
    pub span: Span,
    /// The `let` and `if` statements so far.
    pub statements: u32,
    /// The expressions before this one need no further `Emit`.
    emitted: usize,
    float_types: [Option<Handle<Type>>; 4],
    literals: [Option<Value>; COMMON.len()],
}

fn size(width: u8) -> VectorSize {
    match width {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

impl Builder {
    pub fn new(instructions: usize) -> Self {
        let mut builder = Self::default();
        builder.function.body = Block::with_capacity(instructions + 8);
        builder.function.named_expressions.reserve(instructions + 4);
        builder
    }

    /// The module, with the function as its fragment entry point.
    pub fn into_module(mut self, entry_point: &str) -> Module {
        self.module.entry_points = vec![naga::EntryPoint {
            name: entry_point.to_owned(),
            stage: naga::ShaderStage::Fragment,
            early_depth_test: None,
            workgroup_size: [0; 3],
            workgroup_size_overrides: None,
            function: self.function,
            mesh_info: None,
            task_payload: None,
            incoming_ray_payload: None,
        }];
        self.module
    }

    pub fn add_type(&mut self, name: Option<&str>, inner: TypeInner) -> Handle<Type> {
        self.module.types.insert(Type { name: name.map(str::to_owned), inner }, Span::UNDEFINED)
    }

    pub fn float_type(&mut self, width: u8) -> Handle<Type> {
        if let Some(known) = self.float_types[usize::from(width - 1)] {
            return known;
        }
        let inner = match width {
            1 => TypeInner::Scalar(Scalar::F32),
            _ => TypeInner::Vector { size: size(width), scalar: Scalar::F32 },
        };
        let added = self.add_type(None, inner);
        *self.float_types[usize::from(width - 1)].insert(added)
    }

    pub fn add(&mut self, expression: Expression, width: u8) -> Value {
        Value { handle: self.function.expressions.append(expression, self.span), width }
    }

    /// For literals, arguments and globals, which must stay outside every `Emit`.
    pub fn add_unemitted(&mut self, expression: Expression, width: u8) -> Value {
        self.emit();
        self.emitted += 1;
        self.add(expression, width)
    }

    fn emit(&mut self) {
        let expressions = &self.function.expressions;
        if self.emitted < expressions.len() {
            self.function
                .body
                .push(Statement::Emit(expressions.range_from(self.emitted)), self.span);
            self.emitted = expressions.len();
        }
    }

    pub fn push(&mut self, statement: Statement) {
        self.emit();
        self.function.body.push(statement, self.span);
        self.statements += 1;
    }

    pub fn discard_if(&mut self, condition: Value) {
        let mut accept = Block::new();
        accept.push(Statement::Kill, self.span);
        self.push(Statement::If { condition: condition.handle, accept, reject: Block::new() });
    }

    /// Makes a `let` of `value`.
    pub fn name(&mut self, mut value: Value, name: String) -> Value {
        // Only the newest expression can take a name and stay in order; copy any other.
        let last_named = self.function.named_expressions.last().map(|(&handle, _)| handle);
        let newest = value.handle.index() + 1 == self.function.expressions.len();
        if !newest || value.handle.index() < self.emitted || last_named == Some(value.handle) {
            value = match value.width {
                1 => self.convert_to_float(value),
                width => self.swizzle(value, &[0, 1, 2, 3][..width.into()]),
            };
        }
        self.function.named_expressions.insert(value.handle, name);
        self.statements += 1;
        value
    }

    /// `value` in a form that may be used twice, and that WGSL does not evaluate as a constant.
    pub fn shared(&mut self, value: Value, name: &str) -> Value {
        let is_access =
            matches!(self.function.expressions[value.handle], Expression::AccessIndex { .. });
        if is_access || self.function.named_expressions.contains_key(&value.handle) {
            return value;
        }
        self.name(value, name.to_owned())
    }

    pub fn literal(&mut self, number: f32) -> Value {
        let common = COMMON.iter().position(|common| common.to_bits() == number.to_bits());
        if let Some(known) = common.and_then(|index| self.literals[index]) {
            return known;
        }
        let value = self.add_unemitted(Expression::Literal(Literal::F32(number)), 1);
        if let Some(index) = common {
            self.literals[index] = Some(value);
        }
        value
    }

    pub fn convert_to_float(&mut self, value: Value) -> Value {
        self.add(Expression::As { expr: value.handle, target: Scalar::F32 }, value.width)
    }

    /// Repeats a scalar.
    pub fn widen(&mut self, value: Value, width: u8) -> Value {
        if value.width >= width {
            return value;
        }
        self.add(Expression::Splat { size: size(width), value: value.handle }, width)
    }

    pub fn index(&mut self, base: Value, index: usize, width: u8) -> Value {
        self.add(Expression::AccessIndex { base: base.handle, index: index as u32 }, width)
    }

    fn swizzle(&mut self, vector: Value, components: &[u8]) -> Value {
        let component = |lane| {
            SwizzleComponent::XYZW[components.get(lane).map_or(0, |&index| usize::from(index))]
        };
        let width = components.len() as u8;
        self.add(
            Expression::Swizzle {
                size: size(width),
                vector: vector.handle,
                pattern: std::array::from_fn(component),
            },
            width,
        )
    }

    /// Some components of a vector, in the shortest form.
    pub fn pick(&mut self, vector: Value, components: &[u8]) -> Value {
        match components {
            _ if vector.width == 1 => self.widen(vector, components.len() as u8),
            [only] => self.index(vector, (*only).into(), 1),
            _ if components.iter().copied().eq(0..vector.width) => vector,
            _ => self.swizzle(vector, components),
        }
    }

    /// The lanes as one vector, or as a scalar if they are all the same.
    pub fn gather(&mut self, lanes: &[Lane]) -> Value {
        let lanes = if lanes.iter().all(|lane| *lane == lanes[0]) { &lanes[..1] } else { lanes };
        let mut runs =
            lanes.chunk_by(|a, b| a.map(|(value, _)| value) == b.map(|(value, _)| value));
        let first = self.gather_run(runs.next().unwrap_or_default());
        if usize::from(first.width) == lanes.len() {
            return first;
        }
        let mut parts = Vec::with_capacity(4);
        parts.push(first.handle);
        parts.extend(runs.map(|run| self.gather_run(run).handle));
        self.compose(parts, lanes.len() as u8)
    }

    fn gather_run(&mut self, run: &[Lane]) -> Value {
        let components: [u8; 4] = std::array::from_fn(|lane| {
            run.get(lane).copied().flatten().map_or(0, |(_, index)| index)
        });
        let vector = run[0].map_or_else(|| self.literal(0.0), |(vector, _)| vector);
        self.pick(vector, &components[..run.len()])
    }

    fn compose(&mut self, components: Vec<Handle<Expression>>, width: u8) -> Value {
        let ty = self.float_type(width);
        self.add(Expression::Compose { ty, components }, width)
    }

    /// One vector of two or more parts.
    pub fn join(&mut self, parts: &[Value]) -> Value {
        self.compose(
            parts.iter().map(|part| part.handle).collect(),
            parts.iter().map(|part| part.width).sum(),
        )
    }

    pub fn binary(&mut self, op: BinaryOperator, mut left: Value, mut right: Value) -> Value {
        let width = left.width.max(right.width);
        // Only a product may mix a vector and a scalar.
        if op != BinaryOperator::Multiply {
            (left, right) = (self.widen(left, width), self.widen(right, width));
        }
        self.add(Expression::Binary { op, left: left.handle, right: right.handle }, width)
    }

    pub fn binary_literal(&mut self, op: BinaryOperator, left: Value, right: f32) -> Value {
        let right = self.literal(right);
        self.binary(op, left, right)
    }

    /// A built-in function of up to three arguments, which are widened to the widest.
    pub fn math<const N: usize>(&mut self, fun: MathFunction, arguments: [Value; N]) -> Value {
        let width = arguments.iter().map(|argument| argument.width).max().unwrap_or(1);
        let handles = arguments.map(|argument| self.widen(argument, width).handle);
        let (arg, arg1, arg2) = (handles[0], handles.get(1).copied(), handles.get(2).copied());
        self.add(Expression::Math { fun, arg, arg1, arg2, arg3: None }, width)
    }

    pub fn saturate(&mut self, value: Value) -> Value {
        self.math(MathFunction::Saturate, [value])
    }

    /// Clamps to plus or minus `limit`.
    pub fn clamp(&mut self, value: Value, limit: f32) -> Value {
        let (low, high) = (self.literal(-limit), self.literal(limit));
        self.math(MathFunction::Clamp, [value, low, high])
    }

    pub fn dot(&mut self, a: Value, b: Value, width: u8) -> Value {
        let a = self.widen(a, width);
        Value { width: 1, ..self.math(MathFunction::Dot, [a, b]) }
    }

    /// `from` where `weight` is 0, `to` where it is 1. A scalar weight stays a scalar.
    pub fn mix(&mut self, from: Value, to: Value, weight: Value) -> Value {
        let width = from.width.max(to.width).max(weight.width);
        let (arg, to) = (self.widen(from, width).handle, self.widen(to, width));
        let fun = MathFunction::Mix;
        self.add(
            Expression::Math {
                fun,
                arg,
                arg1: Some(to.handle),
                arg2: Some(weight.handle),
                arg3: None,
            },
            width,
        )
    }

    pub fn select(&mut self, condition: Value, accept: Value, reject: Value) -> Value {
        let width = condition.width.max(accept.width).max(reject.width);
        let (accept, reject) = (self.widen(accept, width).handle, self.widen(reject, width).handle);
        self.add(Expression::Select { condition: condition.handle, accept, reject }, width)
    }

    /// `dividend / divisor`, or `fallback` where the scalar `divisor` is 0.
    pub fn divide_or(&mut self, dividend: Value, divisor: Value, fallback: f32) -> Value {
        let divisor = self.shared(divisor, "divisor");
        let quotient = self.binary(BinaryOperator::Divide, dividend, divisor);
        let is_zero = self.binary_literal(BinaryOperator::Equal, divisor, 0.0);
        let fallback = self.literal(fallback);
        self.select(is_zero, fallback, quotient)
    }
}
