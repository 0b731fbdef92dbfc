//! Writes the expression of a state as HLSL, a number at a time.

use super::file;
use crate::asm::bytecode::table::{self, Class};
use crate::asm::preshader::{Flow, Op, Preshader, Step, Term};
use crate::hlsl::tree::{Numeric, Scalar, Type};

/// What is used twice is written twice, so a short preshader can stand for any length of text.
const MOST_TERMS: usize = 1 << 14;
const DEEPEST: usize = 64;

struct Writing<'a> {
    preshader: &'a Preshader,
    flow: Flow,
    terms_left: usize,
}

/// `None` if it would be too long.
pub fn hlsl(preshader: &Preshader, ty: &Type) -> Option<String> {
    let terms_left = MOST_TERMS.min(256 * preshader.len() + 16);
    let mut writing = Writing { preshader, flow: preshader.flow(), terms_left };
    let terms = file::results(&writing.flow, ty);
    if let Some(name) = writing.whole_input(&terms, ty) {
        return Some(name.to_owned());
    }
    let numbers = writing.terms(&terms, 0)?.join(", ");
    Some(match ty.numeric() {
        _ if terms.len() == 1 => numbers,
        Some(numeric) => format!("{}({numbers})", Numeric { scalar: Scalar::Float, ..numeric }),
        None => return None,
    })
}

impl Writing<'_> {
    /// The parameter whose numbers these are, if they are no more than that.
    fn whole_input(&self, terms: &[Term], ty: &Type) -> Option<&str> {
        let [input] = &self.preshader.inputs.constants[..] else { return None };
        let sides = ty.innermost().numeric()?.shape.sides();
        let is_alike = (input.ty.rows, input.ty.columns) == (sides.0.into(), sides.1.into());
        let term =
            |cell: table::Cell| Term::Input(input.first.number() + cell.register, cell.channel);
        let is_whole = is_alike
            && input.ty.numbers() == terms.len()
            && input.cells().into_iter().map(term).eq(terms.iter().copied());
        is_whole.then(|| input.plain_name())
    }

    fn terms(&mut self, terms: &[Term], depth: usize) -> Option<Vec<String>> {
        terms.iter().map(|&term| self.term(term, depth + 1)).collect()
    }

    fn term(&mut self, term: Term, depth: usize) -> Option<String> {
        self.terms_left = self.terms_left.checked_sub(1).filter(|_| depth < DEEPEST)?;
        let (step, component) = match term {
            Term::Literal(number) => return Some(format!("{:?}", number as f32)),
            Term::Input(register, channel) => return self.input(register, channel, None),
            Term::Result(step, component) => (self.flow.steps[step].clone()?, component),
        };
        match step {
            Step::Element { base, index } => {
                let index = self.term(index, depth + 1)?;
                self.input(base, component, Some(&index))
            }
            Step::Apply(Op::Dot, operands) => {
                let (a, b) = (self.terms(&operands[0], depth)?, self.terms(&operands[1], depth)?);
                let products: Vec<_> = a.iter().zip(b).map(|(a, b)| format!("{a} * {b}")).collect();
                Some(format!("({})", products.join(" + ")))
            }
            Step::Apply(op, operands) => {
                let operands: Vec<_> = operands.iter().map(|operand| operand[component]).collect();
                Some(applied(op, &self.terms(&operands, depth)?))
            }
        }
    }

    /// `index` counts registers.
    fn input(&self, register: usize, channel: usize, index: Option<&str>) -> Option<String> {
        let Some((_, input)) = self.preshader.input_at(register) else { return Some("0.0".into()) };
        let mut path = input.plain_name().to_owned();
        push_path(&input.ty, register - input.first.number(), channel, index, &mut path)?;
        Some(path)
    }
}

fn push_path(
    ty: &table::Type,
    mut register: usize,
    channel: usize,
    mut index: Option<&str>,
    out: &mut String,
) -> Option<()> {
    let each = ty.element_registers();
    if ty.elements > 1 {
        let computed = index.take().map(|index| format!("{index} / {each}.0 + "));
        out.push_str(&format!("[{}{}]", computed.unwrap_or_default(), register / each));
        register %= each;
    }
    match ty.class {
        Class::Struct => {
            let (name, member) = ty.members.iter().find(|(_, member)| {
                let rest = register.checked_sub(member.registers());
                register = rest.unwrap_or(register);
                rest.is_none()
            })?;
            out.extend([".", name]);
            return push_path(member, register, channel, index, out);
        }
        Class::Vector => out.extend(['.', ['x', 'y', 'z', 'w'][channel]]),
        Class::Rows => out.push_str(&format!("._m{register}{channel}")),
        Class::Columns => out.push_str(&format!("._m{channel}{register}")),
        Class::Scalar | Class::Object => {}
    }
    index.is_none().then_some(())
}

fn applied(op: Op, operands: &[String]) -> String {
    let [a, b, c] = [0, 1, 2].map(|n| operands.get(n).map_or("", String::as_str));
    match op {
        Op::Neg => format!("(0.0 - {a})"),
        Op::Rcp => format!("(1.0 / {a})"),
        Op::Frc => format!("frac({a})"),
        Op::Exp => format!("exp2({a})"),
        Op::Log => format!("log2(abs({a}))"),
        Op::Rsq => format!("rsqrt(abs({a}))"),
        Op::Sqrt => format!("sqrt(abs({a}))"),
        Op::Lt => format!("({a} < {b})"),
        Op::Ge => format!("({a} >= {b})"),
        Op::Add => format!("({a} + {b})"),
        Op::Sub => format!("({a} - {b})"),
        Op::Mul => format!("({a} * {b})"),
        Op::Div => format!("({a} / (float){b})"),
        Op::Cmp => format!("({a} >= 0 ? {b} : {c})"),
        Op::Movc => format!("({a} ? {b} : {c})"),
        _ => format!("{}({})", op.name(), operands.join(", ")),
    }
}
