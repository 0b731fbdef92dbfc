//! Expressions: names, members and indices, and the way to all the others.
//!
//! `expression` is called once for each level of nesting. Whatever else there is to do is in
//! functions that do not call it, so that the limit fits a small stack.

use super::convert::{changed, literal, with_scalar};
use super::names::Symbol;
use super::swizzle::{swizzle_help, swizzle_named, swizzled};
use super::{Checked, Checker, Mode, not_numbers, shown};
use crate::hlsl::parse::ast::{self, Form, Word};
use crate::hlsl::tree::{Expr, Intrinsic, Kind, Numeric, Object, Scalar, Shape, Type};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Draft, Severity, Span};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, written: &ast::Expr<'a>) -> Checked {
        let span = written.span;
        match &written.form {
            Form::Brackets(inside) => self.brackets(inside, span),
            Form::List(parts) if self.context.mode == Mode::State => self.loose_list(parts, span),
            Form::Member(whole, name) => {
                self.expression(whole).and_then(|whole| member(whole, *name, span))
            }
            Form::Index(pair) => self.pair(pair).and_then(|pair| self.index(*pair, span)),
            Form::Call(name, arguments) => self.call(*name, arguments, span),
            Form::Construct(ty, parts) => {
                self.type_of(ty).and_then(|ty| self.constructor(&ty, parts, span))
            }
            Form::Cast(cast) => self.written_cast(cast, span),
            Form::Unary(operator, inner) => {
                self.expression(inner).and_then(|inner| self.unary(*operator, inner, span))
            }
            Form::Binary(operator, pair) => {
                self.pair(pair).and_then(|pair| self.binary(*operator, pair, span))
            }
            Form::Select(three) => self.choice(three, span),
            Form::Assign(operator, pair) => {
                self.pair(pair).and_then(|pair| self.assign(*operator, pair, span))
            }
            Form::Step { operator, is_postfix, target } => self
                .expression(target)
                .and_then(|target| self.step(*operator, *is_postfix, target, span)),
            _ => self.leaf(written),
        }
    }

    fn pair(&mut self, [left, right]: &[ast::Expr<'a>; 2]) -> Result<Box<[Expr; 2]>, Draft> {
        self.expression(left).and_then(|left| Ok(Box::new([left, self.expression(right)?])))
    }

    fn choice(&mut self, three: &[ast::Expr<'a>; 3], span: Span) -> Checked {
        self.context.conditions += 1;
        let three = self.all(three);
        self.context.conditions -= 1;
        three.and_then(|three| self.select(three, span))
    }

    pub(super) fn all(&mut self, written: &[ast::Expr<'a>]) -> Result<Vec<Expr>, Draft> {
        let mut checked = Vec::with_capacity(written.len());
        for one in written {
            checked.push(self.expression(one)?);
        }
        Ok(checked)
    }

    fn leaf(&mut self, written: &ast::Expr<'a>) -> Checked {
        let span = written.span;
        self.items.spend(1, span)?;
        match &written.form {
            Form::Number(number, scalar) => Ok(literal(*number, *scalar, span)),
            Form::Name(text) => self.name(Word { text, span }),
            Form::Fault(fault) => Err(fault.clone()),
            Form::List(_) => {
                Err(Draft::error(Code::Syntax, span, "a list can only initialise a variable")
                    .help("use a constructor, such as `float3(a, b, c)`"))
            }
            Form::Text => Err(not_numbers(&Type::Object(Object::String), span)),
            Form::States(_) => Err(not_numbers(&Type::Sampler(None), span)),
            _ => Err(not_numbers(&Type::Object(Object::PixelShader), span)),
        }
    }

    fn name(&mut self, name: Word) -> Checked {
        let (span, context) = (name.span, &self.context);
        let word = || {
            let truth = ["false", "true"].iter().position(|word| name.is(word));
            let truth = truth.map(|truth| literal(truth as f64, Scalar::Bool, span));
            let number = context.words.as_ref().and_then(|words| words(name.text));
            number.map(|number| literal(number, Scalar::Int, span)).or(truth)
        };
        // In a state, a bare word is a keyword first, and one in brackets is a variable first.
        if context.mode == Mode::State
            && context.brackets == 0
            && let Some(keyword) = word()
        {
            return Ok(keyword);
        }
        let variable = self.meanings(name.text).find(|symbol| !matches!(symbol, Symbol::Type(_)));
        let (kind, ty) = match variable {
            Some(&Symbol::Global(id)) => (Kind::Global(id), &self.unit[id].ty),
            Some(&Symbol::Local(id)) => (Kind::Local(id), &context.locals[id.0].ty),
            Some(Symbol::Alias(sampler)) => {
                let copy = Expr { span, ..Expr::clone(sampler) };
                self.items.spend(copy.root().operands().count(), span)?;
                return Ok(copy);
            }
            Some(Symbol::Fault(fault)) => return Err(fault.clone()),
            _ => return word().ok_or_else(|| self.undeclared(name, "variable")),
        };
        Ok(Expr { kind, ty: ty.clone(), span })
    }

    fn brackets(&mut self, inside: &[ast::Expr<'a>], span: Span) -> Checked {
        self.context.brackets += 1;
        let value = match inside {
            [only] => self.expression(only),
            [_, ..] if self.context.mode == Mode::State => self.loose_list(inside, span),
            _ => self.all(inside).and_then(|all| sequence(all, span)),
        };
        self.context.brackets -= 1;
        value
    }

    fn written_cast(&mut self, cast: &ast::Cast<'a>, span: Span) -> Checked {
        let ty = self.type_of(&cast.ty).and_then(|ty| self.array_of(ty, &cast.lengths, span))?;
        match &cast.value.form {
            Form::List(parts) => self.constructor(&ty, parts, span),
            _ => self.expression(&cast.value).and_then(|value| self.cast(value, &ty, span)),
        }
    }

    fn index(&mut self, [whole, index]: [Expr; 2], span: Span) -> Checked {
        let (ty, length) = match &whole.ty {
            Type::Array(element, length) => ((**element).clone(), *length),
            &Type::Numeric(Numeric { scalar, shape: Shape::Matrix(rows, columns) }) => {
                (scalar.of(Shape::vector(columns)), rows.into())
            }
            Type::Numeric(numeric) => {
                (numeric.scalar.of(Shape::Scalar), numeric.shape.len() as u32)
            }
            other => {
                let message = format!("{} has no elements", shown(other));
                return Err(Draft::error(Code::Type, span, message));
            }
        };
        let index = self.whole_number(index)?;
        let index = self.within_bounds(index, &whole.ty, length)?;
        // Of a list of samplers, only the one that is meant takes a stage.
        if let (Kind::Construct(samplers), true) = (&whole.kind, ty.is_sampler())
            && let Some(known) = self.constant(&index)
        {
            return Ok(Expr { span, ..samplers[known[0] as usize].clone() });
        }
        Ok(if ty == whole.ty { whole } else { indexed(whole, index, ty, span) })
    }

    /// A constant index out of bounds is no error under a condition: that code may never run, which
    /// only the shader's arguments can tell.
    fn within_bounds(&mut self, index: Expr, whole: &Type, length: u32) -> Checked {
        let known = match self.constant(&index).as_deref() {
            Some(&[known]) if !(0.0..f64::from(length)).contains(&known) => known,
            _ => return Ok(index),
        };
        let message = format!("{} has no element {known}", shown(whole));
        let help = format!("its indices go from 0 to {}", length - 1);
        let fault = Draft::error(Code::Type, index.span, message).help(help);
        if self.context.conditions == 0 {
            return Err(fault);
        }
        let note = fault.recast(Severity::Note, Code::Type).help("the nearest element stands in");
        self.context.warnings.push(note);
        Ok(literal(known.clamp(0.0, f64::from(length - 1)), Scalar::Int, index.span))
    }

    /// An index. A float is floored.
    fn whole_number(&mut self, index: Expr) -> Checked {
        let Some(scalar) = index.ty.scalar() else {
            return self.convert(index, &Type::INT);
        };
        let mut index = changed(index, &scalar.of(Shape::Scalar));
        if scalar.is_float() && !matches!(index.kind, Kind::Literal(0.0..)) {
            let (ty, span) = (index.ty.clone(), index.span);
            index = Expr { kind: Kind::Intrinsic(Intrinsic::Floor, vec![index]), ty, span };
        }
        Ok(with_scalar(index, Scalar::Int))
    }
}

/// A row of `(float3x3)m` is one of `m`, cut short; so it can be written.
pub fn indexed(whole: Expr, index: Expr, ty: Type, span: Span) -> Expr {
    if let (Kind::Truncate(inner), Kind::Literal(_)) = (&whole.kind, &index.kind)
        && let Some(Numeric { scalar, shape: Shape::Matrix(_, columns @ 2..) }) = inner.ty.numeric()
        && let Kind::Truncate(inner) = whole.kind
    {
        return changed(indexed(*inner, index, scalar.of(Shape::Vector(columns)), span), &ty);
    }
    Expr { kind: Kind::Index(Box::new(whole), Box::new(index)), ty, span }
}

fn sequence(all: Vec<Expr>, span: Span) -> Checked {
    let joined = all.into_iter().reduce(|first, second| Expr {
        ty: second.ty.clone(),
        kind: Kind::Sequence(Box::new([first, second])),
        span,
    });
    joined.ok_or_else(|| Draft::error(Code::Syntax, span, "expected a value between the brackets"))
}

fn member(whole: Expr, name: Word, span: Span) -> Checked {
    let missing = |ty| {
        let message = format!("{} has no member {}", shown(ty), quoted(name.text));
        Draft::error(Code::Name, name.span, message)
    };
    match &whole.ty {
        Type::Struct(definition) => {
            let names = || definition.members.iter().map(|member| member.name.text.as_str());
            let Some(index) = names().position(|known| known == name.text) else {
                return Err(missing(&whole.ty).help(choices(name.text, "members", names())));
            };
            let ty = definition.members[index].ty.clone();
            Ok(Expr { kind: Kind::Member(Box::new(whole), index), ty, span })
        }
        Type::Numeric(numeric) => match swizzle_named(name.text, numeric.shape) {
            Some(picked) => Ok(swizzled(whole, picked, span)),
            None => Err(missing(&whole.ty).recast_as(Code::Type).help(swizzle_help(numeric.shape))),
        },
        Type::Array(_, length) if name.text == "Length" => {
            Ok(literal(f64::from(*length), Scalar::Int, span))
        }
        other => Err(missing(other)),
    }
}
