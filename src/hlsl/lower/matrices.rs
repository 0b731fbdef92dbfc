//! What HLSL does with matrices and WGSL does not.

use naga::{MathFunction, ScalarKind};

use super::Lowering;
use super::types::{kind_of, matrix_sides, part_type, width_of};
use crate::hlsl::tree::{Binary, Expr, Kind, Numeric, Shape, Type};
use crate::ir::builder::Value;

impl<'a> Lowering<'a, '_> {
    /// Applies `op` to scalars or vectors, or to matrices a row at a time.
    pub(super) fn by_rows(
        &mut self,
        operands: &[(Value, &Type)],
        result: &Type,
        mut op: impl FnMut(&mut Self, &[Value]) -> Value,
    ) -> Value {
        let mut values = [operands[0].0; 3];
        if matrix_sides(result).is_none() {
            values.iter_mut().zip(operands).for_each(|(value, operand)| *value = operand.0);
            return op(self, &values[..operands.len()]);
        }
        self.built_from_parts(result, |this, row, _| {
            for (value, &(matrix, ty)) in values.iter_mut().zip(operands) {
                *value = this.row(matrix, ty, row);
            }
            op(this, &values[..operands.len()])
        })
    }

    /// In the kind of number that the matrix was declared with.
    fn row(&mut self, matrix: Value, ty: &Type, index: usize) -> Value {
        let ty = part_type(ty, index);
        let row = self.build().index(matrix, index, width_of(&ty));
        self.coerce(row, kind_of(&ty))
    }

    /// The rows of a matrix, or else the scalar or the vector itself.
    pub(super) fn rows_of(&mut self, value: Value, ty: &Type) -> Vec<Value> {
        match matrix_sides(ty) {
            Some((rows, _)) => (0..rows).map(|row| self.row(value, ty, row.into())).collect(),
            None => vec![value],
        }
    }

    /// The operators that WGSL has for matrices too.
    pub(super) fn of_whole_matrices(&mut self, op: Binary, pair: &'a [Expr; 2]) -> Option<Value> {
        let scalar_in = |expr: &'a Expr| {
            if let Kind::Splat(scalar) = &expr.kind { Some(&**scalar) } else { None }
        };
        let operands = match (op, scalar_in(&pair[0]), scalar_in(&pair[1])) {
            (Binary::Add | Binary::Subtract, ..) => [&pair[0], &pair[1]],
            (Binary::Multiply, _, Some(scalar)) => [&pair[0], scalar],
            (Binary::Multiply, Some(scalar), _) => [scalar, &pair[1]],
            _ => return None,
        };
        let [left, right] = operands.map(|operand| self.value(operand));
        let value = match op {
            Binary::Add => self.build().plus(left, right),
            Binary::Subtract => self.build().minus(left, right),
            _ => self.build().times(left, right),
        };
        Some(Value { width: 0, ..value })
    }

    /// `mul`. Rows are columns here, so the operands change places.
    pub(super) fn product(&mut self, arguments: &'a [Expr], ty: &Type) -> Value {
        let [left, right] = [0, 1].map(|side| self.value_as(&arguments[side], ScalarKind::Float));
        let is_column = matches!(arguments[0].ty.shape(), Some(Shape::Matrix(_, 1)));
        if is_column && matrix_sides(ty).is_some() {
            return self.built_from_parts(ty, |this, row, _| {
                let factor = this.build().pick(left, &[row as u8]);
                this.build().times(factor, right)
            });
        }
        if left.width > 1 && right.width > 1 {
            return self.build().math(MathFunction::Dot, [left, right]);
        }
        Value { width: width_of(ty), ..self.build().times(right, left) }
    }

    pub(super) fn top_left(&mut self, matrix: Value, from: &Type, to: Numeric) -> Value {
        let (rows, columns) = to.shape.sides();
        let all = self.lanes_of(matrix, from);
        let stride = matrix_sides(from).map_or(1, |(_, columns)| columns.into());
        let kept =
            all.chunks(stride).take(rows.into()).flat_map(|row| row.iter().take(columns.into()));
        self.filled(&Type::Numeric(to), &mut kept.copied())
    }
}
