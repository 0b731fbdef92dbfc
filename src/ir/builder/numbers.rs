//! Scalars and vectors: literals, components and arithmetic.

use naga::{
    BinaryOperator, Expression, Handle, Literal, MathFunction, RelationalFunction, ScalarKind,
    SwizzleComponent, TypeInner, UnaryOperator,
};

use super::{Builder, Lane, Value, scalar, vector_size};

/// The literals that most shaders use over and over.
pub const COMMON: [f32; 5] = [0.0, 1.0, -1.0, 0.5, 2.0];

pub fn compares(op: BinaryOperator) -> bool {
    use BinaryOperator::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    matches!(op, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
}

impl Builder {
    /// WGSL has no NaN and no infinity, so those become 0 and the largest number.
    pub fn literal(&mut self, number: f32) -> Value {
        let common = COMMON.iter().position(|common| common.to_bits() == number.to_bits());
        if let Some(known) = common.and_then(|index| self.progress.literals[index]) {
            return known;
        }
        let number = if number.is_nan() { 0.0 } else { number.clamp(f32::MIN, f32::MAX) };
        let value = self.add_unemitted(Expression::Literal(Literal::F32(number)), 1);
        if let Some(index) = common {
            self.progress.literals[index] = Some(value);
        }
        value
    }

    /// A vector of one to four literals.
    pub fn literals(&mut self, numbers: &[f32]) -> Value {
        if numbers.iter().all(|&number| number == numbers[0]) {
            let all = self.literal(numbers[0]);
            return self.widen(all, numbers.len() as u8);
        }
        let parts: Vec<_> = numbers.iter().map(|&number| self.literal(number)).collect();
        self.join(&parts)
    }

    pub fn integer(&mut self, number: i32) -> Value {
        let value = self.add_unemitted(Expression::Literal(Literal::I32(number)), 1);
        Value { kind: ScalarKind::Sint, ..value }
    }

    pub fn boolean(&mut self, truth: bool) -> Value {
        let value = self.add_unemitted(Expression::Literal(Literal::Bool(truth)), 1);
        Value { kind: ScalarKind::Bool, ..value }
    }

    pub fn convert(&mut self, value: Value, kind: ScalarKind) -> Value {
        self.add_of(kind, Expression::As { expr: value.handle, target: scalar(kind) }, value.width)
    }

    /// Repeats a scalar.
    pub fn widen(&mut self, value: Value, width: u8) -> Value {
        if value.width >= width {
            return value;
        }
        let splat = Expression::Splat { size: vector_size(width), value: value.handle };
        self.add_of(value.kind, splat, width)
    }

    /// A component, a column, an element or a member, of a value or behind a pointer.
    pub fn index(&mut self, base: Value, index: usize, width: u8) -> Value {
        let access = Expression::AccessIndex { base: base.handle, index: index as u32 };
        self.add_of(base.kind, access, width)
    }

    /// As [`index`](Self::index), at an integer that is computed.
    pub fn index_by(&mut self, base: Value, index: Value, width: u8) -> Value {
        self.add_of(base.kind, Expression::Access { base: base.handle, index: index.handle }, width)
    }

    pub(super) fn swizzle(&mut self, vector: Value, components: &[u8]) -> Value {
        let pattern = std::array::from_fn(|lane| {
            SwizzleComponent::XYZW[components.get(lane).map_or(0, |&index| usize::from(index))]
        });
        let (width, size) = (components.len() as u8, vector_size(components.len() as u8));
        self.add_of(
            vector.kind,
            Expression::Swizzle { size, vector: vector.handle, pattern },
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

    /// The first components of a vector.
    pub fn first(&mut self, vector: Value, count: u8) -> Value {
        self.pick(vector, &[0, 1, 2, 3][..count.into()])
    }

    pub fn rgb(&mut self, color: Value) -> Value {
        let rgb = self.first(color, 3);
        self.in_color_letters(rgb)
    }

    pub fn alpha(&mut self, color: Value) -> Value {
        let alpha = self.pick(color, &[3]);
        self.in_color_letters(alpha)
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
        self.compose(first.kind, parts, lanes.len() as u8)
    }

    fn gather_run(&mut self, run: &[Lane]) -> Value {
        let components: [u8; 4] = std::array::from_fn(|lane| {
            run.get(lane).copied().flatten().map_or(0, |(_, index)| index)
        });
        let vector = run[0].map_or_else(|| self.literal(0.0), |(vector, _)| vector);
        self.pick(vector, &components[..run.len()])
    }

    fn compose(
        &mut self,
        kind: ScalarKind,
        mut parts: Vec<Handle<Expression>>,
        width: u8,
    ) -> Value {
        parts.iter_mut().for_each(|part| *part = self.as_part(*part));
        let ty = match kind {
            ScalarKind::Float => self.float_type(width),
            _ => self.number_type(kind, width),
        };
        self.add_of(kind, Expression::Compose { ty, components: parts }, width)
    }

    /// naga writes invalid SPIR-V for a constant vector that has a named one in it. Behind a swizzle
    /// of all its components, that one no longer counts as constant.
    fn as_part(&mut self, vector: Handle<Expression>) -> Handle<Expression> {
        if let Expression::Constant(constant) = self.function.expressions[vector]
            && let ty = self.module.constants[constant].ty
            && let TypeInner::Vector { size, .. } = self.module.types[ty].inner
        {
            let whole = Expression::Swizzle { size, vector, pattern: SwizzleComponent::XYZW };
            return self.add(whole, size as u8).handle;
        }
        vector
    }

    /// One vector of the parts.
    pub fn join(&mut self, parts: &[Value]) -> Value {
        if let [only] = parts {
            return *only;
        }
        let width = parts.iter().map(|part| part.width).sum();
        self.compose(parts[0].kind, parts.iter().map(|part| part.handle).collect(), width)
    }

    /// `value` made four wide with the last of `filler`.
    pub fn pad(&mut self, value: Value, filler: [f32; 4]) -> Value {
        let mut parts = vec![value];
        parts.extend(filler[value.width.into()..].iter().map(|&number| self.literal(number)));
        self.join(&parts)
    }

    pub fn unary(&mut self, op: UnaryOperator, value: Value) -> Value {
        self.add_of(value.kind, Expression::Unary { op, expr: value.handle }, value.width)
    }

    pub fn negate(&mut self, value: Value) -> Value {
        self.unary(UnaryOperator::Negate, value)
    }

    /// A matrix times a vector has the vector's width, which is right if the matrix is square.
    pub fn binary(&mut self, op: BinaryOperator, mut left: Value, mut right: Value) -> Value {
        let width = left.width.max(right.width);
        // In IR, only a product may mix a vector and a scalar.
        if op != BinaryOperator::Multiply {
            (left, right) = (self.widen(left, width), self.widen(right, width));
        }
        let kind = if compares(op) { ScalarKind::Bool } else { left.kind };
        self.add_of(kind, Expression::Binary { op, left: left.handle, right: right.handle }, width)
    }

    pub fn binary_literal(&mut self, op: BinaryOperator, left: Value, right: f32) -> Value {
        let right = self.literal(right);
        self.binary(op, left, right)
    }

    pub fn plus(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOperator::Add, a, b)
    }

    pub fn minus(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOperator::Subtract, a, b)
    }

    pub fn times(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOperator::Multiply, a, b)
    }

    pub fn over(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOperator::Divide, a, b)
    }

    pub fn one_minus(&mut self, value: Value) -> Value {
        let one = self.literal(1.0);
        self.minus(one, value)
    }

    /// A built-in function of up to three arguments, which are widened to the widest.
    pub fn math<const N: usize>(&mut self, fun: MathFunction, arguments: [Value; N]) -> Value {
        use MathFunction::{Determinant, Distance, Dot, Length};
        let width = arguments.iter().map(|argument| argument.width).max().unwrap_or(1);
        let handles = arguments.map(|argument| self.widen(argument, width).handle);
        let (arg, arg1, arg2) = (handles[0], handles.get(1).copied(), handles.get(2).copied());
        let width = if matches!(fun, Determinant | Distance | Dot | Length) { 1 } else { width };
        self.add_of(arguments[0].kind, Expression::Math { fun, arg, arg1, arg2, arg3: None }, width)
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
        self.math(MathFunction::Dot, [a, b])
    }

    /// Whether any component is true, or all are.
    pub fn reduce(&mut self, fun: RelationalFunction, truths: Value) -> Value {
        if truths.width == 1 {
            return truths;
        }
        self.add_of(ScalarKind::Bool, Expression::Relational { fun, argument: truths.handle }, 1)
    }

    /// `from` where `weight` is 0, `to` where it is 1. Metal leaves other weights undefined.
    pub fn mix(&mut self, from: Value, to: Value, weight: Value) -> Value {
        let width = from.width.max(to.width).max(weight.width);
        let (arg, to) = (self.widen(from, width).handle, self.widen(to, width));
        let (fun, arg1, arg2) = (MathFunction::Mix, Some(to.handle), Some(weight.handle));
        self.add(Expression::Math { fun, arg, arg1, arg2, arg3: None }, width)
    }

    pub fn select(&mut self, condition: Value, accept: Value, reject: Value) -> Value {
        let (kind, width) = (accept.kind, condition.width.max(accept.width).max(reject.width));
        let (accept, reject) = (self.widen(accept, width).handle, self.widen(reject, width).handle);
        self.add_of(kind, Expression::Select { condition: condition.handle, accept, reject }, width)
    }

    /// `dividend / divisor`, or `fallback` where the scalar `divisor` is 0.
    pub fn divide_or(&mut self, dividend: Value, divisor: Value, fallback: f32) -> Value {
        let divisor = self.shared(divisor, "divisor");
        let quotient = self.over(dividend, divisor);
        let is_zero = self.binary_literal(BinaryOperator::Equal, divisor, 0.0);
        let fallback = self.literal(fallback);
        self.select(is_zero, fallback, quotient)
    }
}
