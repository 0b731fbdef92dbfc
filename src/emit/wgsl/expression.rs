//! Values, accesses and operators, with only the brackets that WGSL needs.

use naga::{
    BinaryOperator, Expression, Handle, Literal, SwizzleComponent, TypeInner, UnaryOperator,
};

use super::Writer;
use super::literal::Style;
use super::names::Name;
use super::plan::Fact;
use super::shape::Shape;
use crate::ir::builder::compares;

pub type Value = Handle<Expression>;

/// What holds an expression's text together.
#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Form {
    Whole,
    Negative,
    Prefixed,
    Binary(BinaryOperator),
}

pub fn symbol(op: BinaryOperator) -> &'static str {
    match op {
        BinaryOperator::Add => " + ",
        BinaryOperator::Subtract => " - ",
        BinaryOperator::Multiply => " * ",
        BinaryOperator::Divide => " / ",
        BinaryOperator::Modulo => " % ",
        BinaryOperator::Equal => " == ",
        BinaryOperator::NotEqual => " != ",
        BinaryOperator::Less => " < ",
        BinaryOperator::LessEqual => " <= ",
        BinaryOperator::Greater => " > ",
        BinaryOperator::GreaterEqual => " >= ",
        BinaryOperator::And => " & ",
        BinaryOperator::ExclusiveOr => " ^ ",
        BinaryOperator::InclusiveOr => " | ",
        BinaryOperator::LogicalAnd => " && ",
        BinaryOperator::LogicalOr => " || ",
        BinaryOperator::ShiftLeft => " << ",
        BinaryOperator::ShiftRight => " >> ",
    }
}

/// How tightly an operator binds. WGSL gives the bit operators no rank: they mix with nothing.
fn rank(op: BinaryOperator) -> Option<u8> {
    use BinaryOperator::{Add, Divide, LogicalAnd, LogicalOr, Modulo, Multiply, Subtract};
    match op {
        Multiply | Divide | Modulo => Some(3),
        Add | Subtract => Some(2),
        LogicalAnd | LogicalOr => Some(0),
        _ => compares(op).then_some(1),
    }
}

pub fn is_arithmetic(op: BinaryOperator) -> bool {
    rank(op) >= Some(2)
}

fn needs_brackets(operand: Form, outer: BinaryOperator, is_left: bool) -> bool {
    use BinaryOperator::{ShiftLeft, ShiftRight};
    let Form::Binary(inner) = operand else { return false };
    match (rank(inner), rank(outer)) {
        (Some(inner), Some(outer)) if inner != outer => inner < outer,
        _ if !is_left || compares(outer) || matches!(outer, ShiftLeft | ShiftRight) => true,
        _ => inner != outer && !(is_arithmetic(inner) && is_arithmetic(outer)),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn fact(&self, value: Value) -> &Fact {
        &self.plan.facts[value.index()]
    }

    pub(super) fn shape(&self, value: Value) -> Shape {
        self.fact(value).shape
    }

    /// The expression that is spelled out for `value`, or `None` if that is a name.
    pub(super) fn spelled(&self, value: Value) -> Option<&'a Expression> {
        let value = self.past_copies(value);
        self.fact(value).name.is_none().then(|| &self.expressions[value])
    }

    #[inline]
    fn past_copies(&self, mut value: Value) -> Value {
        while let Fact { copy_of: Some(original), name: None, .. } = *self.fact(value) {
            value = original;
        }
        value
    }

    pub(super) fn is_guarded(&self, value: Value) -> bool {
        self.fact(self.past_copies(value)).is_guarded
    }

    /// Whether its text leaves its type open.
    pub(super) fn is_literal(&self, value: Value) -> bool {
        match self.spelled(value) {
            Some(&Expression::Unary { op: UnaryOperator::Negate, expr }) => self.is_literal(expr),
            Some(&Expression::ZeroValue(_)) => self.shape(value).width() == 1,
            other => matches!(other, Some(Expression::Literal(_))),
        }
    }

    pub(super) fn form(&self, value: Value) -> Form {
        match self.spelled(value) {
            Some(&Expression::Binary { op, .. }) => Form::Binary(self.operator(op, value)),
            Some(&Expression::Unary { op: UnaryOperator::Negate, .. }) => Form::Negative,
            Some(&Expression::Literal(Literal::F32(it))) if it.is_sign_negative() => Form::Negative,
            Some(&Expression::Literal(Literal::I32(..0))) => Form::Negative,
            Some(&Expression::Unary { .. }) => Form::Prefixed,
            Some(&Expression::Load { pointer }) => self.form(pointer),
            Some(&Expression::FunctionArgument(index)) if self.is_pointer(index) => Form::Prefixed,
            _ => Form::Whole,
        }
    }

    /// WGSL has `&&` and `||` for scalars only.
    fn operator(&self, op: BinaryOperator, result: Value) -> BinaryOperator {
        match op {
            BinaryOperator::LogicalAnd if self.shape(result).width() > 1 => BinaryOperator::And,
            BinaryOperator::LogicalOr if self.shape(result).width() > 1 => {
                BinaryOperator::InclusiveOr
            }
            _ => op,
        }
    }

    fn is_pointer(&self, argument: u32) -> bool {
        let ty = self.function.arguments[argument as usize].ty;
        matches!(self.module.types[ty].inner, TypeInner::Pointer { .. })
    }

    #[inline]
    pub(super) fn put_name(&mut self, name: Name) {
        self.page.put(self.names.get(name));
    }

    /// A value, or what a pointer points to.
    pub(super) fn value(&mut self, value: Value, style: Style) {
        let value = self.past_copies(value);
        match *self.fact(value) {
            Fact { name: Some(name), .. } => self.put_name(name),
            Fact { is_guarded: true, .. } => self.guarded(value, style),
            _ => self.spell_out(value, style),
        }
    }

    fn guarded(&mut self, value: Value, style: Style) {
        let guard = self.plan.guards[self.guard_index(value)];
        let operand = guard.operand.index();
        let own_name = std::mem::replace(&mut self.plan.facts[operand].name, guard.name);
        self.spell_out(value, style);
        self.plan.facts[operand].name = own_name;
    }

    pub(super) fn guard_index(&self, user: Value) -> usize {
        self.plan.guards.partition_point(|guard| guard.user < user)
    }

    pub(super) fn bracketed(&mut self, value: Value, style: Style, needs_brackets: bool) {
        if !needs_brackets {
            return self.value(value, style);
        }
        self.page.put("(");
        self.value(value, style);
        self.page.put(")");
    }

    fn spell_out(&mut self, value: Value, style: Style) {
        match self.expressions[value] {
            Expression::Literal(literal) => self.literal(literal, style),
            Expression::Constant(constant) => {
                self.put_name(self.constants[constant.index()]);
            }
            Expression::GlobalVariable(global) => self.put_name(self.globals[global.index()]),
            Expression::LocalVariable(local) => match self.plan.variables.get(local).name {
                Some(name) => self.put_name(name),
                None => self.refuse(&"a variable that is not declared"),
            },
            Expression::FunctionArgument(index) => {
                if self.is_pointer(index) {
                    self.page.put("*");
                }
                self.put_name(self.arguments[index as usize]);
            }
            Expression::Load { pointer } => self.value(pointer, style),
            Expression::Access { base, index } => {
                self.base(base, "[");
                self.value(index, Style::Plain);
                self.page.put("]");
            }
            Expression::AccessIndex { base, index } => self.element(value, base, index),
            Expression::Swizzle { size, vector, pattern: SwizzleComponent::XYZW }
                if matches!(self.spelled(vector), Some(Expression::Constant(_)))
                    && self.shape(vector).width() == size as u8 =>
            {
                self.base(vector, "");
            }
            Expression::Swizzle { size, vector, pattern } => {
                self.base(vector, ".");
                pattern[..size as usize].iter().for_each(|&lane| self.letter(value, lane as usize));
            }
            Expression::Unary { op, expr } => self.unary(op, expr, style),
            Expression::Binary { op, left, right } => {
                self.binary(self.operator(op, value), left, right);
            }
            _ => self.call_like(value, style),
        }
    }

    fn base(&mut self, base: Value, then: &str) {
        self.bracketed(base, Style::Plain, self.form(base) != Form::Whole);
        self.page.put(then);
    }

    fn letter(&mut self, value: Value, lane: usize) {
        let letters = if self.fact(value).has_color_letters { b"rgba" } else { b"xyzw" };
        self.page.text.push(char::from(letters[lane % 4]));
    }

    fn element(&mut self, value: Value, base: Value, index: u32) {
        match self.shape(base) {
            Shape::Numbers(..) => {
                self.base(base, ".");
                self.letter(value, index as usize);
            }
            Shape::Other(ty) if self.structs.contains_key(&ty) => {
                self.base(base, ".");
                self.page.put(&self.structs[&ty].members[index as usize]);
            }
            _ => {
                self.base(base, "[");
                self.page.put_number(index);
                self.page.put("]");
            }
        }
    }

    fn unary(&mut self, op: UnaryOperator, operand: Value, style: Style) {
        self.page.put(match op {
            UnaryOperator::Negate => "-",
            UnaryOperator::LogicalNot => "!",
            UnaryOperator::BitwiseNot => "~",
        });
        let needs_brackets = matches!(self.form(operand), Form::Binary(_) | Form::Negative);
        self.bracketed(operand, style, needs_brackets);
    }

    /// The scalar that `value` repeats, if it does and `other` is a vector. Or else `value`.
    pub(super) fn narrowed(&self, value: Value, other: Value) -> Value {
        match self.spelled(value) {
            Some(&Expression::Splat { value, .. }) if self.shape(other).width() > 1 => value,
            _ => value,
        }
    }

    /// `a + -b` is exactly `a - b`.
    fn without_negation(&self, op: BinaryOperator, right: Value) -> (BinaryOperator, Value) {
        use BinaryOperator::{Add, Subtract};
        match self.spelled(right) {
            Some(&Expression::Unary { op: UnaryOperator::Negate, expr })
                if matches!(op, Add | Subtract) && self.shape(right).is_float() =>
            {
                (if op == Add { Subtract } else { Add }, expr)
            }
            _ => (op, right),
        }
    }

    fn binary(&mut self, mut op: BinaryOperator, mut left: Value, mut right: Value) {
        if is_arithmetic(op) {
            (op, right) = self.without_negation(op, self.narrowed(right, left));
            left = self.narrowed(left, right);
        }
        let is_open = self.is_literal(right) && self.is_literal(left);
        let style = if is_open { Style::Suffixed } else { Style::Plain };
        self.bracketed(left, style, needs_brackets(self.form(left), op, true));
        self.page.put(symbol(op));
        self.bracketed(right, Style::Plain, needs_brackets(self.form(right), op, false));
    }

    /// A condition, or its opposite.
    pub(super) fn condition(&mut self, condition: Value, holds: bool) {
        use BinaryOperator::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        const OPPOSITES: [[BinaryOperator; 2]; 3] =
            [[Equal, NotEqual], [Less, GreaterEqual], [Greater, LessEqual]];
        match self.spelled(condition) {
            _ if holds => self.value(condition, Style::Plain),
            Some(&Expression::Unary { expr, .. }) => self.value(expr, Style::Plain),
            // A NaN is neither less than a number nor at least that number.
            Some(&Expression::Binary { op, left, right })
                if matches!(op, Equal | NotEqual)
                    || compares(op) && !self.shape(left).is_float() =>
            {
                let pair = OPPOSITES.into_iter().find(|pair| pair.contains(&op));
                self.binary(pair.map_or(op, |pair| pair[usize::from(pair[0] == op)]), left, right);
            }
            _ => self.unary(UnaryOperator::LogicalNot, condition, Style::Plain),
        }
    }
}
