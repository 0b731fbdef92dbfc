//! Unary and binary operators, and `?:`.

use naga::{BinaryOperator, Expression, MathFunction, ScalarKind, UnaryOperator};

use super::Lowering;
use super::lanes::literal_in;
use super::types::{kind_of, matrix_sides, width_of};
use crate::hlsl::tree::{Binary, Expr, Intrinsic, Kind, Scalar, Type, Unary};
use crate::ir::builder::Value;

fn operator(op: Binary, is_vector: bool) -> BinaryOperator {
    match op {
        Binary::Add => BinaryOperator::Add,
        Binary::Subtract => BinaryOperator::Subtract,
        Binary::Multiply => BinaryOperator::Multiply,
        Binary::Divide => BinaryOperator::Divide,
        Binary::Remainder => BinaryOperator::Modulo,
        Binary::Less => BinaryOperator::Less,
        Binary::LessEqual => BinaryOperator::LessEqual,
        Binary::Greater => BinaryOperator::Greater,
        Binary::GreaterEqual => BinaryOperator::GreaterEqual,
        Binary::Equal => BinaryOperator::Equal,
        Binary::NotEqual => BinaryOperator::NotEqual,
        Binary::And if !is_vector => BinaryOperator::LogicalAnd,
        Binary::Or if !is_vector => BinaryOperator::LogicalOr,
        Binary::And | Binary::BitAnd => BinaryOperator::And,
        Binary::Or | Binary::BitOr => BinaryOperator::InclusiveOr,
        Binary::BitXor => BinaryOperator::ExclusiveOr,
        Binary::ShiftLeft => BinaryOperator::ShiftLeft,
        Binary::ShiftRight => BinaryOperator::ShiftRight,
    }
}

fn is_on_bits(op: Binary) -> bool {
    use Binary::{BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight};
    matches!(op, BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight)
}

/// Whether it is made of literals, so that an int reads as well in floats.
pub fn is_spelled_out(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Binary(Binary::Add | Binary::Subtract | Binary::Multiply, _)
        | Kind::Unary(Unary::Negate, _)
        | Kind::Splat(_)
        | Kind::Construct(_) => expr.operands().all(is_spelled_out),
        Kind::Select(three) => three[1..].iter().all(is_spelled_out),
        _ => literal_in(expr).is_some(),
    }
}

fn is_sign(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Intrinsic(Intrinsic::Sign, _)) || literal_in(expr).is_some()
}

/// For `b == false`, `b != 0` and their like: the bool, and whether the result is the same as it.
fn as_truth_test(op: Binary, [left, right]: &[Expr; 2]) -> Option<(&Expr, bool)> {
    let truth = if let Kind::Convert(inner) = &left.kind { inner } else { left };
    let number = literal_in(right).filter(|&number| number == 0.0 || number == 1.0)?;
    let is_test = truth.ty == Type::BOOL && matches!(op, Binary::Equal | Binary::NotEqual);
    is_test.then_some((truth, (op == Binary::Equal) == (number == 1.0)))
}

impl<'a> Lowering<'a, '_> {
    /// `a == b` for `!(a != b)`, which is how a uniform bool reads.
    pub(super) fn not(&mut self, truth: Value) -> Value {
        let function = &self.stage.build.function;
        match function.expressions[truth.handle] {
            Expression::Binary { op: BinaryOperator::NotEqual, left, right }
                if !function.named_expressions.contains_key(&truth.handle) =>
            {
                let equal = Expression::Binary { op: BinaryOperator::Equal, left, right };
                self.build().add_of(ScalarKind::Bool, equal, truth.width)
            }
            _ => self.build().unary(UnaryOperator::LogicalNot, truth),
        }
    }

    /// The kind in which to work out `expr`, given the kind that its user would like.
    pub(super) fn working_kind(&self, expr: &Expr, wish: ScalarKind) -> ScalarKind {
        match kind_of(&expr.ty) {
            ScalarKind::Sint
                if wish == ScalarKind::Float && (is_spelled_out(expr) || self.is_wide(expr)) =>
            {
                wish
            }
            own => own,
        }
    }

    pub(super) fn unary(&mut self, op: Unary, operand: &'a Expr, wish: ScalarKind) -> Value {
        let (op, kind) = match op {
            Unary::Negate => (UnaryOperator::Negate, self.working_kind(operand, wish)),
            Unary::Not => (UnaryOperator::LogicalNot, ScalarKind::Bool),
            Unary::Complement => (UnaryOperator::BitwiseNot, ScalarKind::Sint),
        };
        let value = self.value_as(operand, kind);
        self.by_rows(&[(value, &operand.ty)], &operand.ty, |this, rows| match op {
            UnaryOperator::LogicalNot => this.not(rows[0]),
            _ => this.build().unary(op, rows[0]),
        })
    }

    pub(super) fn binary(
        &mut self,
        op: Binary,
        pair: &'a [Expr; 2],
        expr: &'a Expr,
        wish: ScalarKind,
    ) -> Value {
        let ty = &pair[0].ty;
        let scalar = ty.scalar().unwrap_or(Scalar::Float);
        if matrix_sides(ty).is_some()
            && scalar.is_float()
            && let Some(value) = self.of_whole_matrices(op, pair)
        {
            return value;
        }
        if let Some((truth, is_kept)) = as_truth_test(op, pair) {
            let truth = self.value(truth);
            return if is_kept { truth } else { self.not(truth) };
        }
        let kind = match op {
            _ if scalar != Scalar::Int || is_on_bits(op) => kind_of(ty),
            Binary::Add | Binary::Subtract | Binary::Multiply => self.working_kind(expr, wish),
            _ if pair.iter().any(|operand| self.is_wide(operand)) => ScalarKind::Float,
            Binary::Equal | Binary::NotEqual if pair.iter().all(is_sign) => ScalarKind::Float,
            // naga refuses an int divisor that is a constant 0.
            Binary::Divide | Binary::Remainder if self.can_be_constant_zero(&pair[1]) => {
                ScalarKind::Float
            }
            _ => kind_of(ty),
        };
        let [left, right] = [0, 1].map(|side| {
            let noise =
                (op == Binary::Multiply).then(|| self.as_noise(&pair[side], &pair[1 - side]));
            noise.flatten().unwrap_or_else(|| self.value_as(&pair[side], kind))
        });
        self.by_rows(&[(left, ty), (right, ty)], &expr.ty, |this, rows| {
            let value = this.operate(op, rows[0], rows[1]);
            let is_cut =
                op == Binary::Divide && scalar == Scalar::Int && value.kind == ScalarKind::Float;
            if is_cut { this.build().math(MathFunction::Trunc, [value]) } else { value }
        })
    }

    fn can_be_constant_zero(&self, divisor: &Expr) -> bool {
        match &divisor.kind {
            Kind::Construct(parts) | Kind::Flatten(parts) => {
                parts.iter().any(|it| self.can_be_constant_zero(it))
            }
            _ => self.frame.scope.known(divisor).iter().flatten().any(|n| n.abs() < 1.0),
        }
    }

    fn operate(&mut self, op: Binary, left: Value, mut right: Value) -> Value {
        if matches!(op, Binary::ShiftLeft | Binary::ShiftRight) {
            right = self.build().convert(right, ScalarKind::Uint);
        }
        self.build().binary(operator(op, left.width > 1), left, right)
    }

    pub(super) fn select(&mut self, three: &'a [Expr; 3], ty: &Type, wish: ScalarKind) -> Value {
        let condition = self.value(&three[0]);
        let is_float = three[1..].iter().all(|it| self.working_kind(it, wish) == ScalarKind::Float);
        let kind = if is_float || three[1..].iter().any(|it| self.is_wide(it)) {
            ScalarKind::Float
        } else {
            kind_of(ty)
        };
        let [accept, reject] = [1, 2].map(|side| self.value_as(&three[side], kind));
        if condition.width == 1 || width_of(ty) > 0 {
            let condition = self.narrowed(condition);
            return self.choose(condition, [accept, reject], ty);
        }
        self.by_rows(&[(condition, &three[0].ty), (accept, ty), (reject, ty)], ty, |this, rows| {
            this.build().select(rows[0], rows[1], rows[2])
        })
    }

    /// WGSL's `select` takes only scalars and vectors.
    pub(super) fn choose(
        &mut self,
        condition: Value,
        [accept, reject]: [Value; 2],
        ty: &Type,
    ) -> Value {
        if accept.width > 0 {
            return self.build().select(condition, accept, reject);
        }
        let chosen = self.variable("chosen", ty);
        self.build().store(chosen, reject);
        self.build().begin_if(condition);
        self.build().store(chosen, accept);
        self.build().end();
        self.build().load(chosen, 0)
    }
}
