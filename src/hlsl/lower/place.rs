//! Variables and their parts: reading them, and writing what WGSL cannot write directly.

use naga::{BinaryOperator, ScalarKind};

use super::Lowering;
use super::lanes::Lane;
use super::types::{
    Space, kind_of, matrix_sides, part_count, part_type, typed, uniform_kind_of, width_of,
};
use crate::hlsl::tree::{Expr, Kind, Shape, Swizzle, Type};
use crate::ir::builder::Value;

/// Where a value is. A pointer has the kind and the width of what it points to, which may be floats
/// for an int, or wider than the value.
#[derive(Clone, Copy, Debug)]
pub enum Home {
    Value(Value),
    Pointer(Value),
    Uniform(Value),
}

/// What an expression names, with its indices evaluated.
#[derive(Clone, Debug)]
pub enum Place {
    Whole(Home),
    /// Of a vector or a matrix of this type.
    Swizzle(Box<Place>, Type, Swizzle),
    /// One component of a swizzle of this type.
    Component(Box<Place>, Type, Index),
}

#[derive(Clone, Copy, Debug)]
pub enum Index {
    Fixed(usize),
    Computed(Value),
}

impl Home {
    pub fn value(self) -> Value {
        let (Self::Value(value) | Self::Pointer(value) | Self::Uniform(value)) = self;
        value
    }

    fn with(self, value: Value) -> Self {
        match self {
            Self::Value(_) => Self::Value(value),
            Self::Pointer(_) => Self::Pointer(value),
            Self::Uniform(_) => Self::Uniform(value),
        }
    }
}

impl Place {
    /// The kind of number that it really holds.
    pub fn kind(&self) -> ScalarKind {
        match self {
            Self::Whole(home) => home.value().kind,
            Self::Swizzle(whole, ..) | Self::Component(whole, ..) => whole.kind(),
        }
    }
}

impl<'a> Lowering<'a, '_> {
    /// Any expression has one: what is no variable is evaluated.
    pub(super) fn place(&mut self, expr: &'a Expr) -> Place {
        Place::Whole(match &expr.kind {
            Kind::Local(local) => match self.frame.homes[local.0] {
                Some(home) => home,
                None => Home::Value(self.zero(&expr.ty)),
            },
            Kind::Global(global) => self.global_home(*global),
            Kind::Member(whole, member) => {
                let home = self.home(whole);
                self.part(home, &whole.ty, Index::Fixed(*member))
            }
            Kind::Index(whole, index) => return self.indexed(whole, index),
            Kind::Swizzle(whole, swizzle) => {
                return Place::Swizzle(Box::new(self.place(whole)), whole.ty.clone(), *swizzle);
            }
            _ => Home::Value(self.value(expr)),
        })
    }

    fn home(&mut self, expr: &'a Expr) -> Home {
        match self.place(expr) {
            Place::Whole(home) => home,
            other => Home::Value(self.load(&other, &expr.ty)),
        }
    }

    fn indexed(&mut self, whole: &'a Expr, index: &'a Expr) -> Place {
        let place = self.place(whole);
        let is_one_row = matches!(whole.ty.shape(), Some(Shape::Matrix(1, _)));
        if is_one_row || width_of(&whole.ty) == 1 {
            self.effect(index);
            return place;
        }
        let last = part_count(&whole.ty) - 1;
        let index = match self.frame.scope.known_number(index) {
            // A constant with a name keeps it, unless it is out of bounds.
            Some(n)
                if matches!(index.kind, Kind::Literal(_)) || !(0.0..=last as f64).contains(&n) =>
            {
                Index::Fixed((n as usize).min(last))
            }
            _ => Index::Computed(self.value(index)),
        };
        match place {
            Place::Whole(home) => Place::Whole(self.part(home, &whole.ty, index)),
            other => Place::Component(Box::new(other), whole.ty.clone(), index),
        }
    }

    /// A member, an element, a row or a component of a value of type `whole`.
    pub(super) fn part(&mut self, home: Home, whole: &Type, index: Index) -> Home {
        let (mut part, ty) = match index {
            Index::Fixed(n) => (self.build().index(home.value(), n, 0), part_type(whole, n)),
            Index::Computed(n) => (self.build().index_by(home.value(), n, 0), part_type(whole, 0)),
        };
        let is_uniform = matches!(home, Home::Uniform(_));
        part.width = width_of(&ty);
        if whole.numeric().is_none() {
            part.kind = if is_uniform { uniform_kind_of(&ty) } else { kind_of(&ty) };
        }
        let is_padded =
            is_uniform && (matches!(whole, Type::Array(..)) || matrix_sides(whole).is_some());
        match part.width {
            1 if is_padded => part = self.build().index(part, 0, 1),
            2 if is_padded => part.width = 4,
            _ => {}
        }
        home.with(part)
    }

    /// In the kind of number that the place really holds.
    pub(super) fn load(&mut self, place: &Place, ty: &Type) -> Value {
        match place {
            Place::Whole(home) => self.read(*home, ty),
            Place::Swizzle(whole, whole_type, swizzle) => {
                self.swizzled(whole, whole_type, *swizzle)
            }
            Place::Component(whole, whole_type, index) => {
                let vector = self.load(whole, whole_type);
                self.part(Home::Value(vector), whole_type, *index).value()
            }
        }
    }

    pub(super) fn read(&mut self, home: Home, ty: &Type) -> Value {
        let width = width_of(ty);
        match home {
            Home::Value(value) => value,
            Home::Uniform(_) if width == 0 && ty.len() == 0 => self.zero(ty),
            Home::Uniform(_) if width == 0 && self.type_in(Space::Uniform, ty) != self.ty(ty) => {
                self.built_from_parts(ty, |this, index, part_type| {
                    let part = this.part(home, ty, Index::Fixed(index));
                    this.read(part, part_type)
                })
            }
            Home::Pointer(pointer) | Home::Uniform(pointer) => {
                let whole =
                    Value { kind: pointer.kind, ..self.build().load(pointer, pointer.width) };
                if width < whole.width { self.build().first(whole, width) } else { whole }
            }
        }
    }

    /// A matrix, an array or a struct from what `part` gives for each index and type.
    pub(super) fn built_from_parts(
        &mut self,
        ty: &Type,
        mut part: impl FnMut(&mut Self, usize, &Type) -> Value,
    ) -> Value {
        let mut parts = Vec::with_capacity(part_count(ty));
        for index in 0..part_count(ty) {
            let part_type = part_type(ty, index);
            let kind = if ty.numeric().is_some() { kind_of(ty) } else { kind_of(&part_type) };
            let value = part(self, index, &part_type);
            parts.push(self.coerce(value, kind));
        }
        self.compose(ty, &parts)
    }

    /// The place of one number of a vector or a matrix.
    fn number_at(&mut self, mut home: Home, ty: &Type, number: u8, is_color: bool) -> Home {
        let (mut ty, mut number) = (ty.clone(), number);
        if let Some((_, columns)) = matrix_sides(&ty) {
            home = self.part(home, &ty, Index::Fixed((number / columns).into()));
            (ty, number) = (part_type(&ty, 0), number % columns);
        }
        if width_of(&ty) > 1 {
            home = self.part(home, &ty, Index::Fixed(number.into()));
            self.lettered(home.value(), is_color);
        }
        home
    }

    fn swizzled(&mut self, whole: &Place, ty: &Type, swizzle: Swizzle) -> Value {
        if let (Place::Whole(home), &[only]) = (whole, swizzle.components()) {
            let number = self.number_at(*home, ty, only, swizzle.is_color);
            return self.read(number, &Type::FLOAT);
        }
        let value = self.load(whole, ty);
        if value.width > 0 {
            let picked = self.build().pick(value, swizzle.components());
            return self.lettered(picked, swizzle.is_color && picked != value);
        }
        let lanes = self.lanes_of(value, ty);
        let picked: Vec<_> = swizzle.components().iter().map(|&n| lanes[usize::from(n)]).collect();
        self.vector(&picked, value.kind, false)
    }

    pub(super) fn lettered(&mut self, value: Value, is_color: bool) -> Value {
        if is_color { self.build().in_color_letters(value) } else { value }
    }

    pub(super) fn store(&mut self, place: &Place, value: Value) {
        let value = self.coerce(value, place.kind());
        match place {
            Place::Whole(Home::Pointer(pointer)) => self.build().store(*pointer, value),
            // Only a variable that has gone out of scope.
            Place::Whole(_) => {}
            Place::Swizzle(whole, ty, swizzle) => self.store_swizzled(whole, ty, *swizzle, value),
            Place::Component(whole, ty, Index::Fixed(n)) => {
                self.store_swizzled(whole, ty, Swizzle::new(&[*n as u8], false), value);
            }
            Place::Component(whole, ty, Index::Computed(index)) => {
                let indices: Vec<_> =
                    (0..width_of(ty)).map(|n| self.build().integer(n.into())).collect();
                let indices = self.build().join(&indices);
                let is_meant = self.build().binary(BinaryOperator::Equal, indices, *index);
                let old = self.load(whole, ty);
                let new = self.build().select(is_meant, value, old);
                self.store(whole, new);
            }
        }
    }

    fn store_swizzled(&mut self, whole: &Place, ty: &Type, swizzle: Swizzle, value: Value) {
        let components = swizzle.components();
        if let Place::Whole(home) = *whole
            && (components.len() == 1 || matrix_sides(ty).is_some())
        {
            for (lane, &number) in (0..).zip(components) {
                let number = self.number_at(home, ty, number, swizzle.is_color);
                let value = self.build().pick(value, &[lane]);
                self.store(&Place::Whole(number), value);
            }
            return;
        }
        let old = self.load(whole, ty);
        let mut lanes = self.lanes_of(old, ty);
        for (lane, &number) in (0..).zip(components) {
            lanes[usize::from(number)] = Lane::Of(value, lane);
        }
        let new = self.vector(&lanes, value.kind, swizzle.is_color);
        self.store(whole, new);
    }

    /// A new variable of the function, with nothing stored in it yet.
    pub(super) fn variable(&mut self, name: &str, ty: &Type) -> Value {
        let handle = self.ty(ty);
        typed(self.build().variable(name, handle), ty)
    }
}
