//! What is written with a list of arguments: constructors, built-in functions and calls.

use naga::common::wgsl::TryToWgsl;
use naga::{
    BinaryOperator, DerivativeAxis, DerivativeControl, Expression, Function, Handle, ImageQuery,
    Literal, MathFunction, RelationalFunction, SampleLevel, Statement, Type, TypeInner,
};

use super::Writer;
use super::expression::{Form, Value, is_arithmetic};
use super::literal::Style;
use super::operands::each_operand;
use super::side_effects::place_of;

/// The most arguments that a built-in function takes.
const MOST_ARGUMENTS: usize = 5;

/// The built-in function that the expression calls. `None` also for forms that no front end builds.
pub fn built_in_name(expression: &Expression) -> Option<&'static str> {
    use MathFunction::{Frexp, Ldexp, Modf};
    Some(match *expression {
        Expression::Math { fun: Frexp | Ldexp | Modf, .. } => return None,
        Expression::Math { fun, .. } => fun.try_to_wgsl()?,
        Expression::Select { .. } => "select",
        Expression::Relational { fun: RelationalFunction::All, .. } => "all",
        Expression::Relational { fun: RelationalFunction::Any, .. } => "any",
        Expression::Derivative { axis, ctrl: DerivativeControl::None, .. } => match axis {
            DerivativeAxis::X => "dpdx",
            DerivativeAxis::Y => "dpdy",
            DerivativeAxis::Width => "fwidth",
        },
        Expression::ImageSample {
            level,
            gather: None,
            array_index: None,
            offset: None,
            depth_ref: None,
            clamp_to_edge: false,
            ..
        } => match level {
            SampleLevel::Auto => "textureSample",
            SampleLevel::Zero => return None,
            SampleLevel::Exact(_) => "textureSampleLevel",
            SampleLevel::Bias(_) => "textureSampleBias",
            SampleLevel::Gradient { .. } => "textureSampleGrad",
        },
        Expression::ImageQuery { query: ImageQuery::Size { .. }, .. } => "textureDimensions",
        _ => return None,
    })
}

impl Writer<'_> {
    pub(super) fn call_like(&mut self, value: Value, style: Style) {
        match self.expressions[value] {
            Expression::ZeroValue(ty) => self.zero(ty, style),
            Expression::Compose { ty, ref components } => self.compose(value, ty, components),
            Expression::Splat { value: operand, .. } => {
                self.construct(value, operand, Style::Plain)
            }
            Expression::As { expr, .. } => self.construct(value, expr, Style::Suffixed),
            Expression::CallResult(_) => {
                let step = &self.plan.steps[self.fact(value).call as usize];
                if let Statement::Call { function, ref arguments, .. } = *step.statement {
                    self.call(function, arguments);
                }
            }
            _ => self.built_in(value),
        }
    }

    pub(super) fn zero(&mut self, ty: Handle<Type>, style: Style) {
        if let TypeInner::Scalar(scalar) = self.module.types[ty].inner
            && let Some(zero) = Literal::zero(scalar)
        {
            return self.literal(zero, style);
        }
        self.type_name(ty);
        self.page.put("()");
    }

    fn construct(&mut self, value: Value, operand: Value, style: Style) {
        self.shape_name(self.shape(value));
        self.page.put("(");
        self.value(operand, style);
        self.page.put(")");
    }

    fn compose(&mut self, value: Value, ty: Handle<Type>, parts: &[Value]) {
        self.type_name(ty);
        let is_vector = self.shape(value).width() > 0;
        self.list(parts, |writer, part, needs_brackets| match writer.spelled(part) {
            Some(&Expression::Splat { size, value }) if is_vector && writer.is_literal(value) => {
                for lane in 0..size as u8 {
                    writer.page.put(if lane == 0 { "" } else { ", " });
                    writer.value(value, Style::Plain);
                }
            }
            _ => writer.bracketed(part, Style::Plain, needs_brackets),
        });
        self.page.put(")");
    }

    pub(super) fn call(&mut self, function: Handle<Function>, arguments: &[Value]) {
        self.put_name(self.functions[function.index()]);
        self.list(arguments, |writer, argument, needs_brackets| {
            let is_pointer = place_of(writer.module, writer.function, argument).is_some();
            if let Expression::FunctionArgument(index) = writer.expressions[argument] {
                return writer.put_name(writer.arguments[index as usize]);
            }
            writer.page.put(if is_pointer { "&" } else { "" });
            writer.bracketed(argument, Style::Plain, needs_brackets);
        });
        self.page.put(")");
    }

    fn built_in(&mut self, value: Value) {
        let expression = &self.expressions[value];
        let Some(name) = built_in_name(expression) else { return self.refuse(expression) };
        let (mut all, mut count) = ([value; MOST_ARGUMENTS], 0);
        each_operand(expression, |operand| {
            all[count] = operand;
            count += 1;
        });
        if let Expression::Math { fun: MathFunction::Mix, .. } = expression {
            all[2] = self.narrowed(all[2], all[0]);
        }
        let arguments = &all[..count];
        let sets_type = |&it: &Value| self.shape(it).is_float() && !self.is_literal(it);
        let style = match arguments.iter().any(sets_type) {
            true => Style::Plain,
            false if arguments.iter().all(|&it| self.fact(it).is_constant) => Style::Suffixed,
            false => Style::Decimal,
        };
        self.page.put(name);
        self.list(arguments, |writer, it, needs_brackets| {
            writer.bracketed(it, style, needs_brackets)
        });
        self.page.put(")");
    }

    /// All but the closing bracket. `write` is told whether its item needs brackets: WGSL reads
    /// `a < b, c > d` as the template `a<b, c>`.
    fn list(&mut self, items: &[Value], write: impl Fn(&mut Self, Value, bool)) {
        use BinaryOperator::{Less, LogicalAnd, LogicalOr};
        self.page.put("(");
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.page.put(", ");
            }
            let may_close =
                |&it: &Value| matches!(self.form(it), Form::Binary(op) if !is_arithmetic(op));
            let may_open = !self.shape(item).is_float()
                && matches!(self.form(item), Form::Binary(Less | LogicalAnd | LogicalOr));
            let needs_brackets = may_open && items[index + 1..].iter().any(may_close);
            write(self, item, needs_brackets);
        }
    }
}
