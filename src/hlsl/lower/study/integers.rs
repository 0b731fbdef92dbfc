//! Which ints are too large for an `i32`.
//!
//! Direct3D 9 keeps an int in a float, so it loses low bits where an `i32` would wrap. Ints are
//! `i32`s here, but products that may not fit are worked out in floats, and so are their variables.

use super::Scope;
use crate::hlsl::tree::walk::{any_term, each_statement, each_term, expressions_of};
use crate::hlsl::tree::{Binary, Expr, Function, Kind, LocalId, Scalar, StatementKind};

/// Bits of magnitude in an `i32`.
const FITS: u32 = 31;
/// Taken for an int of which nothing is known, so that only a product of two is too large.
const USUAL: u32 = 16;
/// Taken for one that is only added to.
const COUNTER: u32 = 12;
/// A float that is scaled by so much is likely to outgrow an `i32`.
const LARGE: f64 = 16_777_216.0;

fn is_int(expr: &Expr) -> bool {
    expr.ty.scalar() == Some(Scalar::Int)
}

/// How many bits an int may need. `target` is what the target of an assignment needs.
fn bits(expr: &Expr, locals: &[u32], target: u32) -> u32 {
    let of = |operand| bits(operand, locals, target);
    let widest = || expr.operands().filter(|it| is_int(it)).map(of).max().unwrap_or(USUAL);
    match &expr.kind {
        Kind::Literal(number) => (number.abs() as u64).checked_ilog2().map_or(0, |log| log + 1),
        Kind::Local(local) => locals[local.0],
        Kind::Target => target,
        Kind::Binary(Binary::Multiply, pair) => of(&pair[0]).saturating_add(of(&pair[1])),
        Kind::Convert(inner) => {
            let is_large = |it: &Expr| matches!(it.kind, Kind::Literal(n) if n.abs() >= LARGE);
            match inner.ty.scalar() {
                Some(Scalar::Bool) => 1,
                _ if any_term(inner, is_large) => FITS + 1,
                _ => USUAL,
            }
        }
        Kind::Index(whole, _) if is_int(whole) => of(whole),
        Kind::Index(..) | Kind::Call(..) => USUAL,
        _ => widest(),
    }
}

pub fn bits_of_locals(function: &Function) -> Vec<u32> {
    let mut locals = vec![0; function.locals.len()];
    locals[..function.parameters.len()].fill(USUAL);
    let is_int = |local: usize| {
        local >= function.parameters.len()
            && function.locals[local].ty.scalar() == Some(Scalar::Int)
    };
    if !(0..locals.len()).any(is_int) {
        return locals;
    }
    let mut give = |LocalId(local), value: &Expr| {
        if is_int(local) {
            // One that is multiplied by itself may grow without end.
            let before = std::mem::replace(&mut locals[local], FITS);
            let grows = bits(value, &locals, FITS) > FITS;
            locals[local] = COUNTER;
            locals[local] =
                if grows { FITS + 1 } else { before.max(bits(value, &locals, COUNTER)) };
        }
    };
    // The second round carries what a later statement gives round a loop.
    for _ in 0..2 {
        each_statement(&function.body, &mut |statement| {
            for expr in expressions_of(statement) {
                each_term(expr, &mut |term| {
                    if let Kind::Assign(assign) = &term.kind
                        && let Kind::Local(local) = assign.target.root().kind
                    {
                        give(local, &assign.value);
                    }
                });
            }
            if let StatementKind::Declare(local, Some(value)) = &statement.kind {
                give(*local, value);
            }
        });
    }
    locals
}

impl Scope<'_> {
    /// Whether an int is kept in floats.
    pub fn is_wide_local(&self, local: LocalId) -> bool {
        self.facts.bits[local.0] > FITS
    }

    /// Whether this is an int that may not fit in an `i32`. So may the target of an assignment,
    /// if `target_is_wide`.
    pub fn is_wide(&self, expr: &Expr, target_is_wide: bool) -> bool {
        let target = if target_is_wide { FITS + 1 } else { USUAL };
        is_int(expr) && bits(expr, &self.facts.bits, target) > FITS
    }
}
