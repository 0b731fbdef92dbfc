//! Expressions of a wanted type.

use super::types::{Base, Type};
use super::{Generator, Variable};
use crate::generate::list;

/// An expression that is a multiple of 2^-`fine`, and at most 2^`large` in size.
#[derive(Clone)]
pub struct Exact {
    pub text: String,
    large: u32,
    fine: u32,
}

/// What a variable may hold. An operand may be this much larger and finer again.
const STORED_BITS: u32 = 3;
const SPARE_BITS: u32 = 2;

impl Exact {
    fn stored(text: String, base: Base) -> Self {
        Self { text, large: STORED_BITS, fine: STORED_BITS }.converted(base)
    }

    /// As large and as fine as any of `parts`, and by `growth` larger.
    fn among(text: String, parts: &[Self], growth: u32) -> Self {
        let most = |bits: fn(&Self) -> u32| parts.iter().map(bits).max().unwrap_or(0);
        Self { text, large: most(|part| part.large) + growth, fine: most(|part| part.fine) }
    }

    /// A sum of up to four products.
    fn product(text: String, a: &Self, b: &Self) -> Self {
        Self { text, large: a.large + b.large + 2, fine: a.fine + b.fine }
    }

    fn converted(self, base: Base) -> Self {
        match base {
            Base::Bool => Self { large: 0, fine: 0, ..self },
            Base::Int => Self { fine: 0, ..self },
            Base::Float => self,
        }
    }

    /// Keeps its type.
    fn within(mut self, bits: u32) -> Self {
        if self.fine > bits {
            (self.text, self.fine) = (format!("(floor({} * 8) / 8)", self.text), STORED_BITS);
        }
        if self.large > bits {
            (self.text, self.large) = (format!("({} % 8)", self.text), STORED_BITS);
        }
        self
    }
}

impl Generator<'_> {
    /// An expression that converts to `ty` by itself, and fits in a variable.
    pub fn storable(&mut self, ty: Type, depth: usize) -> String {
        let base = if self.tape.once_in(4) { Base::any(&mut self.tape) } else { ty.base };
        let shape = self.fitting(ty.of(base));
        self.expression(shape, depth).within(STORED_BITS).text
    }

    pub fn condition(&mut self) -> String {
        self.expression(Type::vector(Base::Bool, 1), 2).text
    }

    /// A whole number from 0 to 3.
    pub fn index(&mut self) -> String {
        match self.tape.below(2) {
            0 => self.tape.below(4).to_string(),
            _ => format!("abs({}) % 4", self.operand(Type::vector(Base::Int, 1), 1).text),
        }
    }

    /// `ty`, or a scalar that spreads to it, or a vector that is cut down to it.
    fn fitting(&mut self, ty: Type) -> Type {
        match self.tape.below(8) {
            6 => Type::vector(ty.base, 1),
            7 if ty.rows == 0 && ty.columns > 1 => Type::vector(ty.base, 4),
            _ => ty,
        }
    }

    fn operand(&mut self, ty: Type, depth: usize) -> Exact {
        self.expression(ty, depth - 1).within(STORED_BITS + SPARE_BITS)
    }

    /// Two operands whose common type is `ty`.
    fn pair(&mut self, ty: Type, depth: usize) -> [Exact; 2] {
        let base = Some(Base::any(&mut self.tape)).filter(|&base| base < ty.base);
        let other = self.fitting(ty.of(base.unwrap_or(ty.base)));
        let types = if self.tape.once_in(2) { [other, ty] } else { [ty, other] };
        types.map(|ty| self.operand(ty, depth))
    }

    fn expression(&mut self, ty: Type, depth: usize) -> Exact {
        if depth == 0 {
            return self.leaf(ty);
        }
        match (self.tape.below(10), ty.base) {
            (0, _) => self.leaf(ty),
            (1, _) => self.cast(ty, depth),
            (2, _) if ty.count() > 1 => self.constructor(ty, depth),
            (3, _) => {
                let shape = self.tape.one_of(&[Type::vector(Base::Bool, 1), ty.of(Base::Bool)]);
                let condition = self.operand(shape, depth).text;
                let [a, b] = [(); 2].map(|()| self.operand(ty, depth));
                Exact::among(format!("({condition} ? {} : {})", a.text, b.text), &[a, b], 0)
            }
            (_, Base::Bool) => self.truth(ty, depth),
            (4 | 5, Base::Float) => self.linear_algebra(ty, depth),
            (6 | 7, _) => self.intrinsic(ty, depth),
            _ => self.arithmetic(ty, depth),
        }
    }

    fn leaf(&mut self, ty: Type) -> Exact {
        let variable = self.variables.get(self.tape.below(self.variables.len() + 1)).cloned();
        let text = match variable {
            Some(variable)
                if ty.rows == 0
                    || variable.ty.rows == ty.rows && variable.ty.columns == ty.columns =>
            {
                let part = self.part(&variable, ty);
                if variable.ty.base == ty.base { part } else { format!("(({ty}){part})") }
            }
            Some(_) => format!(
                "{ty}({})",
                list(ty.rows, |_| self.leaf(Type::vector(ty.base, ty.columns)).text)
            ),
            None if ty.count() == 1 => format!("({})", ty.base.literal(&mut self.tape)),
            None => format!("{ty}({})", list(ty.count(), |_| ty.base.literal(&mut self.tape))),
        };
        Exact::stored(text, ty.base)
    }

    /// Something of the variable that has the shape of `ty`.
    fn part(&mut self, Variable { name, ty: own, is_array, .. }: &Variable, ty: Type) -> String {
        let index = match is_array {
            true if self.tape.once_in(3) => format!("[{}]", self.index()),
            true => format!("[{}]", self.tape.below(4)),
            false => String::new(),
        };
        let by_element = own.rows > 0 && self.tape.once_in(2);
        let row = if own.rows == 0 || by_element {
            String::new()
        } else {
            format!("[{}]", self.tape.below(own.rows))
        };
        let letters = self.tape.word("xyzw rgba");
        let component = |_| {
            let column = self.tape.below(own.columns);
            match by_element {
                true => format!("_m{}{column}", self.tape.below(own.rows)),
                false => letters[column..=column].to_owned(),
            }
        };
        match ty.rows {
            0 => {
                format!("{name}{index}{row}.{}", (0..ty.columns).map(component).collect::<String>())
            }
            _ => format!("{name}{index}"),
        }
    }

    fn cast(&mut self, ty: Type, depth: usize) -> Exact {
        let base = Base::any(&mut self.tape);
        let from = match ty.rows > 0 && self.tape.once_in(2) {
            true => Type { base, rows: 4, columns: 4 },
            false => self.fitting(ty.of(base)),
        };
        let value = self.operand(from, depth);
        Exact { text: format!("(({ty}){})", value.text), ..value }.converted(ty.base)
    }

    fn constructor(&mut self, ty: Type, depth: usize) -> Exact {
        let (mut parts, mut left) = (Vec::new(), ty.count());
        while left > 0 {
            let columns = left.min(4) - self.tape.below(left.min(4));
            let base = Base::any(&mut self.tape);
            parts.push(self.operand(Type::vector(base, columns), depth));
            left -= columns;
        }
        let text = format!("{ty}({})", list(parts.len(), |index| parts[index].text.clone()));
        Exact::among(text, &parts, 0).converted(ty.base)
    }

    fn truth(&mut self, ty: Type, depth: usize) -> Exact {
        let number = ty.of(self.tape.one_of(&[Base::Float, Base::Int]));
        let text = match self.tape.word("< <= > >= == != && || ! any all") {
            "!" => format!("(!{})", self.operand(number, depth).text),
            name @ ("any" | "all") => {
                let whole = Type::any(&mut self.tape);
                format!("(({ty}){name}({}))", self.operand(whole, depth).text)
            }
            operator => {
                let [a, b] =
                    self.pair(if matches!(operator, "&&" | "||") { ty } else { number }, depth);
                format!("({} {operator} {})", a.text, b.text)
            }
        };
        Exact::stored(text, Base::Bool)
    }

    fn arithmetic(&mut self, ty: Type, depth: usize) -> Exact {
        match self.tape.word("+ - * * / % negate") {
            "negate" => {
                let a = self.operand(ty, depth);
                Exact { text: format!("(-{})", a.text), ..a }
            }
            // Microsoft divides by a reciprocal, which is exact only for a power of two.
            operator @ ("/" | "%") => {
                let a = self.operand(ty, depth);
                let text = format!("({} {operator} {})", a.text, self.tape.word("2 4 -2"));
                Exact { text, fine: a.fine + 2, ..a }.converted(ty.base)
            }
            operator => {
                let [a, b] = self.pair(ty, depth);
                let text = format!("({} {operator} {})", a.text, b.text);
                if operator == "*" {
                    Exact::product(text, &a, &b)
                } else {
                    Exact::among(text, &[a, b], 1)
                }
            }
        }
    }

    fn intrinsic(&mut self, ty: Type, depth: usize) -> Exact {
        let names = match ty.base {
            Base::Float => "abs min max clamp saturate floor ceil round trunc frac step lerp fmod",
            _ => "abs min max clamp sign",
        };
        let name = self.tape.word(names);
        let mut parts = match name {
            "min" | "max" | "step" | "clamp" | "lerp" => self.pair(ty, depth).to_vec(),
            "sign" => vec![self.operand(ty.of(Base::Float), depth)],
            _ => vec![self.operand(ty, depth)],
        };
        match name {
            "clamp" => parts.push(self.operand(ty, depth)),
            "lerp" | "fmod" => {
                parts.push(Exact::stored(self.tape.word("0.5 2.0 -0.25").to_owned(), Base::Float))
            }
            _ => {}
        }
        let text = format!("{name}({})", list(parts.len(), |index| parts[index].text.clone()));
        let result = Exact::among(text, &parts, 0).converted(ty.base);
        if name == "lerp" {
            Exact { large: result.large + 2, fine: result.fine + 2, ..result }
        } else {
            result
        }
    }

    fn linear_algebra(&mut self, ty: Type, depth: usize) -> Exact {
        let (inner, vector) =
            (2 + self.tape.below(3), |columns| Type::vector(Base::Float, columns));
        let matrix = |rows, columns| Type { base: Base::Float, rows, columns };
        let (name, a, b) = match (ty.rows, ty.columns, self.tape.below(3)) {
            (0, 1, 0) => {
                let a = self.operand(matrix(2, 2), depth);
                return Exact::product(format!("determinant({})", a.text), &a, &a);
            }
            (0, 1, _) => (self.tape.word("dot mul"), vector(inner), vector(inner)),
            (0, 3, 0) => ("cross", ty, ty),
            (0, columns, 1) => ("mul", matrix(columns, inner), vector(inner)),
            (0, columns, _) => ("mul", vector(inner), matrix(inner, columns)),
            (rows, columns, 0) => {
                let a = self.operand(matrix(columns, rows), depth);
                return Exact { text: format!("transpose({})", a.text), ..a };
            }
            (rows, columns, _) => ("mul", matrix(rows, inner), matrix(inner, columns)),
        };
        let [a, b] = [a, b].map(|ty| self.operand(ty, depth));
        Exact::product(format!("{name}({}, {})", a.text, b.text), &a, &b)
    }
}
