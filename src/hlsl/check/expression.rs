//! Expressions: names, members, swizzles and indices, and the way to all the others.
//!
//! `expression` is called once for each level of nesting. Whatever else there is to do is in
//! functions that do not call it, so that the limit fits a small stack.

use super::convert::{changed, literal, with_scalar};
use super::names::Symbol;
use super::{Checker, Mode, shown};
use crate::hlsl::parse::ast::{self, Form, Word};
use crate::hlsl::tree::{Expr, Intrinsic, Kind, Numeric, Object, Scalar, Shape, Swizzle, Type};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Draft, Severity, Span};

pub type Checked = Result<Expr, Draft>;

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
            Form::Step(operator, is_behind, inner) => self
                .expression(inner)
                .and_then(|inner| self.step(*operator, *is_behind, inner, span)),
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
            other => {
                let ty = match other {
                    Form::Text => Type::Object(Object::String),
                    Form::States(_) => Type::Sampler(None),
                    _ => Type::Object(Object::PixelShader),
                };
                Err(Draft::error(
                    Code::Type,
                    span,
                    format!("expected a number, found a {}", shown(&ty)),
                ))
            }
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
        let (kind, ty) =
            match self.meanings(name.text).find(|symbol| !matches!(symbol, Symbol::Type(_))) {
                Some(&Symbol::Global(id)) => (Kind::Global(id), &self.unit[id].ty),
                Some(&Symbol::Local(id)) => (Kind::Local(id), &context.locals[id.0].ty),
                Some(Symbol::Alias(sampler)) => return Ok(Expr { span, ..(**sampler).clone() }),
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

    pub(super) fn constructor(
        &mut self,
        ty: &Type,
        written: &[ast::Expr<'a>],
        span: Span,
    ) -> Checked {
        let mut parts = Vec::with_capacity(written.len());
        self.context.brackets += 1;
        let checked = self.parts(written, &mut parts);
        self.context.brackets -= 1;
        checked.and_then(|()| self.construct(parts, ty, span, false))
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
                return Err(Draft::error(
                    Code::Type,
                    span,
                    format!("{} has no elements", shown(other)),
                ));
            }
        };
        let mut index = self.whole_number(index)?;
        if let Some(&[known]) = self.constant(&index).as_deref()
            && !(0.0..f64::from(length)).contains(&known)
        {
            let message = format!("{} has no element {known}", shown(&whole.ty));
            let help = format!("its indices go from 0 to {}", length - 1);
            let fault = Draft::error(Code::Type, index.span, message).help(help);
            if self.context.conditions == 0 {
                return Err(fault);
            }
            // It is no error in code that never runs, which only the shader's arguments may tell.
            self.context.warnings.push(
                fault.recast(Severity::Note, Code::Type).help("the nearest element stands in"),
            );
            index = literal(known.clamp(0.0, f64::from(length - 1)), Scalar::Int, index.span);
        }
        if ty == whole.ty {
            return Ok(whole);
        }
        Ok(indexed(whole, index, ty, span))
    }

    /// An index. A float is floored.
    fn whole_number(&mut self, index: Expr) -> Checked {
        let Some(Numeric { scalar, .. }) = index.ty.numeric() else {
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
        Type::Numeric(numeric) => match swizzle(name.text, numeric.shape) {
            Some(picked) => Ok(swizzled(whole, picked, span)),
            None => Err(missing(&whole.ty).recast_as(Code::Type).help(swizzle_help(numeric.shape))),
        },
        Type::Array(_, length) if name.text == "Length" => {
            Ok(literal(f64::from(*length), Scalar::Int, span))
        }
        other => Err(missing(other)),
    }
}

fn swizzle(text: &str, shape: Shape) -> Option<Swizzle> {
    let (rows, columns) = shape.sides();
    let (mut components, mut length) = ([0; 4], 0);
    let mut push = |component: Option<u8>| {
        *components.get_mut(length)? = component?;
        length += 1;
        Some(())
    };
    match (text.strip_prefix('_'), shape) {
        (Some(_), Shape::Vector(_)) | (None, Shape::Matrix(..)) => return None,
        (Some(elements), _) => elements.split('_').try_for_each(|element| {
            let (row, column) = match *element.as_bytes() {
                [b'm', row, column] => (row.wrapping_sub(b'0'), column.wrapping_sub(b'0')),
                [row, column] => (row.wrapping_sub(b'1'), column.wrapping_sub(b'1')),
                _ => return None,
            };
            push((row < rows && column < columns).then(|| row * columns + column))
        })?,
        (None, _) => text.chars().try_for_each(|letter| {
            let component = "xyzw".find(letter).or("rgba".find(letter))? as u8;
            push((component < columns).then_some(component))
        })?,
    }
    Some(Swizzle::new(&components[..length], text.starts_with(['r', 'g', 'b', 'a'])))
}

fn swizzle_help(shape: Shape) -> String {
    match shape {
        Shape::Matrix(rows, columns) => format!(
            "a swizzle names up to four of `_11` to `_{rows}{columns}`, or of `_m00` to `_m{}{}`",
            rows - 1,
            columns - 1
        ),
        _ => {
            let length = shape.len();
            format!(
                "a swizzle names up to four of `{}`, or of `{}`",
                &"xyzw"[..length],
                &"rgba"[..length]
            )
        }
    }
}

/// `whole` is a scalar, a vector or a matrix that has the components.
pub fn swizzled(whole: Expr, picked: Swizzle, span: Span) -> Expr {
    let Some(from) = whole.ty.numeric() else { return whole };
    let ty = from.scalar.of(Shape::vector(picked.components().len() as u8));
    let kind = match whole.kind {
        _ if from.shape == Shape::Scalar => return Expr { span, ..changed(whole, &ty) },
        Kind::Swizzle(inner, first) => {
            let through = picked.components().iter().map(|&n| first.components()[usize::from(n)]);
            Kind::Swizzle(inner, Swizzle::new(&through.collect::<Vec<_>>(), picked.is_color))
        }
        Kind::Truncate(inner) if matches!(from.shape, Shape::Vector(_)) => {
            return swizzled(*inner, picked, span);
        }
        _ => Kind::Swizzle(Box::new(whole), picked),
    };
    Expr { kind, ty, span }
}
