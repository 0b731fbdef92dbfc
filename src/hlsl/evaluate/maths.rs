//! Operators and intrinsics, in terms of the few functions that a formula has.

use std::f64::consts::{LN_2, LN_10, PI};

use super::graph::{Graph, Term, Value};
use crate::hlsl::tree::{Binary, Expr, Intrinsic, Scalar, Unary};

/// Applies a formula's function. An operand is a value, a `[number]` or a `(function, operands)`.
macro_rules! apply {
    ($graph:expr, $name:expr, $($operand:tt),+) => {{
        let operands = [$(apply!(@operand $graph, $operand)),+];
        $graph.apply($name, &operands.each_ref().map(|operand: &Value| &operand[..]))
    }};
    (@operand $graph:expr, [$number:expr]) => { vec![Term::Number($number)] };
    (@operand $graph:expr, ($name:literal, $($operand:tt),+)) => { apply!($graph, $name, $($operand),+) };
    (@operand $graph:expr, $value:expr) => { $value.to_vec() };
}

impl Graph {
    pub fn convert(&mut self, value: &[Term], from: Scalar, to: Scalar) -> Value {
        match to {
            Scalar::Bool if from != to => apply!(self, "!=", value, [0.0]),
            Scalar::Int if from.is_float() => apply!(self, "trunc", value),
            _ => value.to_vec(),
        }
    }

    pub fn unary(&mut self, operator: Unary, a: &[Term]) -> Value {
        match operator {
            Unary::Negate => apply!(self, "-", [0.0], a),
            Unary::Not => apply!(self, "==", [0.0], a),
            Unary::Complement => apply!(self, "-", [-1.0], a),
        }
    }

    pub fn binary(&mut self, operator: Binary, scalar: Scalar, a: &[Term], b: &[Term]) -> Value {
        let name = match operator {
            Binary::Divide if scalar == Scalar::Int => return apply!(self, "trunc", ("/", a, b)),
            Binary::BitXor => return apply!(self, "-", ("|", a, b), ("&", a, b)),
            Binary::ShiftLeft => return apply!(self, "*", a, ("pow", [2.0], b)),
            Binary::ShiftRight => return apply!(self, "floor", ("/", a, ("pow", [2.0], b))),
            Binary::Add => "+",
            Binary::Subtract => "-",
            Binary::Multiply => "*",
            Binary::Divide => "/",
            Binary::Remainder => "%",
            Binary::Less => "<",
            Binary::LessEqual => "<=",
            Binary::Greater => ">",
            Binary::GreaterEqual => ">=",
            Binary::Equal => "==",
            Binary::NotEqual => "!=",
            Binary::And => "&&",
            Binary::Or => "||",
            Binary::BitAnd => "&",
            Binary::BitOr => "|",
        };
        apply!(self, name, a, b)
    }

    /// The result, and then what each `out` argument gets. `None` for what only a shader can do.
    pub fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[Expr],
        values: &[Value],
    ) -> Option<Vec<Value>> {
        let a = &values[0][..];
        Some(match intrinsic {
            Intrinsic::Clip | Intrinsic::Ddx | Intrinsic::Ddy | Intrinsic::Fwidth => return None,
            Intrinsic::SinCos => vec![Vec::new(), apply!(self, "sin", a), apply!(self, "cos", a)],
            Intrinsic::Modf => vec![apply!(self, "%", a, [1.0]), apply!(self, "trunc", a)],
            Intrinsic::Frexp => {
                let power = apply!(self, "floor", ("/", ("log", ("abs", a)), [LN_2]));
                let power = apply!(self, "?", a, ("+", power, [1.0]), [0.0]);
                vec![apply!(self, "/", a, ("pow", [2.0], power)), power]
            }
            Intrinsic::Mul | Intrinsic::Transpose | Intrinsic::Determinant => {
                let (rows, columns) = arguments[0].ty.shape()?.sides();
                vec![self.on_matrix(intrinsic, rows.into(), columns.into(), values)]
            }
            _ => {
                let simple = self.per_component(intrinsic, values);
                vec![simple.or_else(|| self.on_vectors(intrinsic, values))?]
            }
        })
    }

    fn per_component(&mut self, intrinsic: Intrinsic, values: &[Value]) -> Option<Value> {
        use Intrinsic::*;
        let [a, b, c] = [0, 1, 2].map(|n| values.get(n).map_or(&[][..], Vec::as_slice));
        Some(match intrinsic {
            Abs | Ceil | Clamp | Cos | Exp | Floor | Frac | Lerp | Max | Min | Normalize | Pow
            | Radians | Saturate | Sin | Step | Trunc | Atan2 => {
                self.apply(intrinsic.signature().name, &[a, b, c][..values.len()])
            }
            Acos => apply!(self, "atan2", ("sqrt", ("-", [1.0], ("*", a, a))), a),
            Asin => apply!(self, "atan2", a, ("sqrt", ("-", [1.0], ("*", a, a)))),
            Atan => apply!(self, "atan2", a, [1.0]),
            Cosh => apply!(self, "/", ("+", ("exp", a), ("/", [1.0], ("exp", a))), [2.0]),
            Sinh => apply!(self, "/", ("-", ("exp", a), ("/", [1.0], ("exp", a))), [2.0]),
            Tanh => apply!(self, "-", [1.0], ("/", [2.0], ("+", ("exp", ("*", a, [2.0])), [1.0]))),
            Tan => apply!(self, "/", ("sin", a), ("cos", a)),
            Degrees => apply!(self, "*", a, [180.0 / PI]),
            Exp2 => apply!(self, "pow", [2.0], a),
            Ldexp => apply!(self, "*", a, ("pow", [2.0], b)),
            Log => apply!(self, "log", ("abs", a)),
            Log2 => apply!(self, "/", ("log", ("abs", a)), [LN_2]),
            Log10 => apply!(self, "/", ("log", ("abs", a)), [LN_10]),
            Sqrt => apply!(self, "sqrt", ("abs", a)),
            Rsqrt => apply!(self, "/", [1.0], ("sqrt", ("abs", a))),
            Rcp => apply!(self, "/", [1.0], a),
            Fmod => apply!(self, "%", a, b),
            Mad => apply!(self, "+", ("*", a, b), c),
            Round => apply!(self, "floor", ("+", a, [0.5])),
            Sign => apply!(self, "-", (">", a, [0.0]), ("<", a, [0.0])),
            IsFinite => apply!(self, "<=", ("abs", a), [f32::MAX.into()]),
            IsInf => apply!(self, ">", ("abs", a), [f32::MAX.into()]),
            IsNan => vec![Term::Number(0.0); a.len()],
            SmoothStep => {
                let t = apply!(self, "saturate", ("/", ("-", c, a), ("-", b, a)));
                apply!(self, "*", ("*", t, t), ("-", [3.0], ("*", t, [2.0])))
            }
            _ => return None,
        })
    }

    fn on_vectors(&mut self, intrinsic: Intrinsic, values: &[Value]) -> Option<Value> {
        use Intrinsic::*;
        let [a, b, c] = [0, 1, 2].map(|n| values.get(n).map_or(&[][..], Vec::as_slice));
        let one = Term::Number(1.0);
        Some(match intrinsic {
            Dot => self.dot(a, b),
            Noise => self.noise(a),
            Length => self.length(a),
            Distance => {
                let between = apply!(self, "-", a, b);
                self.length(&between)
            }
            All => a.iter().fold(vec![one], |all, &term| apply!(self, "&&", all, { [term] })),
            Any => {
                let count = self.dot(a, a);
                apply!(self, "!=", count, [0.0])
            }
            ColorToBytes => {
                apply!(self, "trunc", ("*", { [a[2], a[1], a[0], a[3]] }, [255.001953]))
            }
            Cross => {
                let turned = |v: &[Term], by: usize| [0, 1, 2].map(|n| v[(n + by) % 3]);
                let forwards = apply!(self, "*", { turned(a, 1) }, { turned(b, 2) });
                apply!(self, "-", forwards, ("*", { turned(a, 2) }, { turned(b, 1) }))
            }
            Dst => apply!(self, "*", { [one, a[1], a[2], one] }, { [one, b[1], one, b[3]] }),
            FaceForward => {
                let facing = self.dot(b, c);
                apply!(self, "?", ("<", facing, [0.0]), a, ("-", [0.0], a))
            }
            Lit => {
                let shines = apply!(self, "&&", (">", a, [0.0]), (">", b, [0.0]));
                let shine = apply!(self, "?", shines, ("pow", b, c), [0.0]);
                vec![one, apply!(self, "max", a, [0.0])[0], shine[0], one]
            }
            Reflect => {
                let along = self.dot(a, b);
                apply!(self, "-", a, ("*", ("*", along, [2.0]), b))
            }
            Refract => {
                let along = self.dot(a, b);
                let k =
                    apply!(self, "-", [1.0], ("*", ("*", c, c), ("-", [1.0], ("*", along, along))));
                let bent =
                    apply!(self, "-", ("*", c, a), ("*", ("+", ("*", c, along), ("sqrt", k)), b));
                apply!(self, "?", ("<", k, [0.0]), [0.0], bent)
            }
            _ => return None,
        })
    }

    fn dot(&mut self, a: &[Term], b: &[Term]) -> Value {
        let products = apply!(self, "*", a, b);
        self.sums(products, a.len())
    }

    fn length(&mut self, a: &[Term]) -> Value {
        let squares = apply!(self, "pow", a, [2.0]);
        let sum = self.sums(squares, a.len());
        apply!(self, "sqrt", sum)
    }

    /// The sides are those of the first argument.
    fn on_matrix(
        &mut self,
        intrinsic: Intrinsic,
        rows: usize,
        columns: usize,
        values: &[Value],
    ) -> Value {
        let a = &values[0];
        match intrinsic {
            Intrinsic::Transpose => {
                (0..a.len()).map(|n| a[n % rows * columns + n / rows]).collect()
            }
            Intrinsic::Determinant => self.determinant(a, rows),
            _ => {
                let (b, inner) = (&values[1], columns);
                let width = b.len() / inner;
                let terms = (0..rows * width * inner)
                    .map(|n| (n / inner / width, n / inner % width, n % inner));
                let (left, right): (Value, Value) = terms
                    .map(|(row, column, k)| (a[row * inner + k], b[k * width + column]))
                    .unzip();
                let products = apply!(self, "*", left, right);
                self.sums(products, inner)
            }
        }
    }

    fn determinant(&mut self, matrix: &[Term], side: usize) -> Value {
        if side == 1 {
            return matrix.to_vec();
        }
        let cofactors = (0..side).flat_map(|column| {
            let minor: Value =
                (side..matrix.len()).filter(|n| n % side != column).map(|n| matrix[n]).collect();
            let minor = self.determinant(&minor, side - 1);
            if column % 2 == 0 { minor } else { self.unary(Unary::Negate, &minor) }
        });
        let cofactors: Value = cofactors.collect();
        self.dot(&matrix[..side], &cofactors)
    }
}
