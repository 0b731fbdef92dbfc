//! Parameters, constants and statics.

use naga::{
    AddressSpace, Constant, Expression, GlobalVariable, Handle, Literal, ScalarKind, TypeInner,
};

use super::Lowering;
use super::limits::UNIFORM_BYTES;
use super::loops::CAP_NAME;
use super::place::{Home, Place};
use super::types::{
    REGISTER, Space, kind_of, matrix_sides, part_count, part_type, size, typed, uniform_kind_of,
    width_of,
};
use crate::hlsl::tree::{GlobalId, Scalar, Storage, Type, UsedGlobal};
use crate::ir::builder::{Value, vector_size};
use crate::ir::layout::{self, Feed};
use crate::ir::link::Member;
use crate::ir::notes::Item;
use crate::text::diagnostic::{Code, Draft};
use crate::text::sort_by_key;

#[derive(Clone, Copy, Debug)]
pub enum GlobalHome {
    Uniform(Member),
    Constant(Handle<Constant>),
    Private(Handle<GlobalVariable>),
}

/// A global that needs its value when a run starts.
pub struct Unset {
    id: GlobalId,
    /// The parameter that it is a copy of. Otherwise it is a static.
    original: Option<Member>,
}

/// A place for each number of a parameter of type `ty`, which is laid out as `stored`.
fn add_places(
    module: &naga::Module,
    ty: &Type,
    stored: Handle<naga::Type>,
    start: u32,
    places: &mut Vec<layout::Place>,
) {
    let mut add = |start: u32, count: u8| {
        let integer = uniform_kind_of(ty) == ScalarKind::Sint;
        for offset in (start..).step_by(4).take(count.into()) {
            places.push(layout::Place { number: places.len() as u32, offset, integer });
        }
    };
    match (ty, &module.types[stored].inner, matrix_sides(ty)) {
        (.., Some((rows, columns))) => {
            (0..rows).for_each(|row| add(start + REGISTER * u32::from(row), columns))
        }
        (Type::Array(element, count), &TypeInner::Array { base, stride, .. }, _) => {
            (0..*count).for_each(|n| add_places(module, element, base, start + n * stride, places));
        }
        (Type::Struct(definition), TypeInner::Struct { members, .. }, _) => {
            for (member, stored) in definition.members.iter().zip(members) {
                add_places(module, &member.ty, stored.ty, start + stored.offset, places);
            }
        }
        _ => add(start, width_of(ty)),
    }
}

impl Lowering<'_, '_> {
    /// Declares them in the author's order.
    pub(super) fn declare_globals(&mut self) -> Vec<Unset> {
        let (mut globals, mut bytes) = (self.entry.globals.clone(), 0);
        sort_by_key(&mut globals, |used| used.id);
        let mut unset = Vec::new();
        for UsedGlobal { id, is_written } in globals {
            let global = &self.entry.unit[id];
            let home = if let Storage::Parameter(index) = global.storage {
                let member = self.declare_parameter(id, index, &mut bytes);
                if is_written {
                    unset.push(Unset { id, original: Some(member) });
                    GlobalHome::Private(self.declare_private(id, None))
                } else {
                    GlobalHome::Uniform(member)
                }
            } else {
                let value = global.first_value();
                let known = value.and_then(|value| self.frame.scope.known(value));
                let init = known.map(|numbers| {
                    self.constant_value(&global.ty, &mut numbers.iter().copied().cycle())
                });
                if init.is_none() && value.is_some() {
                    unset.push(Unset { id, original: None });
                }
                match init {
                    Some(init) if !is_written => {
                        GlobalHome::Constant(self.declare_constant(id, init))
                    }
                    _ => GlobalHome::Private(self.declare_private(id, init)),
                }
            };
            self.globals.insert(id, home);
        }
        unset
    }

    fn declare_parameter(&mut self, id: GlobalId, index: usize, bytes: &mut u32) -> Member {
        let global = &self.entry.unit[id];
        let stored = self.type_in(Space::Uniform, &global.ty);
        let size = size(&self.stage.build.module, stored);
        *bytes = bytes.saturating_add(size.next_multiple_of(REGISTER));
        if *bytes > UNIFORM_BYTES {
            let message = format!(
                "this shader's parameters take more than the limit of {UNIFORM_BYTES} bytes"
            );
            let help = "each element of an array takes at least 16; put a large table in a texture";
            self.refuse(Draft::error(Code::Limit, global.name.span, message).help(help));
        }
        let member =
            self.stage.uniform_with(&global.name.text, stored, Feed::Parameter(index), |module| {
                let mut places = Vec::with_capacity(global.ty.len());
                add_places(module, &global.ty, stored, 0, &mut places);
                places
            });
        let declared = (stored != self.ty(&global.ty)).then(|| global.ty.to_string());
        let said: Vec<_> =
            declared.into_iter().chain(global.note.text(self.entry.source.text())).collect();
        // So that the buffer stands before the textures.
        self.stage.pointer_to(member);
        if !said.is_empty() {
            self.stage.describe(member, said.join(": "));
        }
        member
    }

    fn declare_private(
        &mut self,
        id: GlobalId,
        init: Option<Handle<Expression>>,
    ) -> Handle<GlobalVariable> {
        let global = &self.entry.unit[id];
        let ty = self.ty(&global.ty);
        let variable =
            self.build().add_global(global.name.text.clone(), AddressSpace::Private, None, ty);
        self.build().module.global_variables.get_mut(variable).init = init;
        match global.storage {
            Storage::Parameter(_) => {
                let why = "a copy, since the shader writes to this parameter";
                self.explain(Item::Global(variable), why);
            }
            _ => self.annotate(Item::Global(variable), global.note),
        }
        variable
    }

    fn declare_constant(&mut self, id: GlobalId, init: Handle<Expression>) -> Handle<Constant> {
        let global = &self.entry.unit[id];
        let suffix = if global.name.text == CAP_NAME { "_own" } else { "" };
        let constant = self.add_constant(global.name.text.clone() + suffix, &global.ty, init);
        self.annotate(Item::Constant(constant), global.note);
        constant
    }

    pub(super) fn add_constant(
        &mut self,
        name: String,
        ty: &Type,
        init: Handle<Expression>,
    ) -> Handle<Constant> {
        let constant = Constant { name: Some(name), ty: self.ty(ty), init };
        self.build().module.constants.append(constant, naga::Span::UNDEFINED)
    }

    /// An expression of the module that holds the next numbers.
    pub(super) fn constant_value(
        &mut self,
        ty: &Type,
        numbers: &mut dyn Iterator<Item = f64>,
    ) -> Handle<Expression> {
        let expression = match width_of(ty) {
            0 if ty.len() == 0 => Expression::ZeroValue(self.ty(ty)),
            0 => {
                let part = |index| match part_type(ty, index) {
                    Type::Numeric(row) if ty.numeric().is_some() => Scalar::Float.of(row.shape),
                    part => part,
                };
                let parts =
                    (0..part_count(ty)).map(|index| self.constant_value(&part(index), numbers));
                Expression::Compose { components: parts.collect(), ty: self.ty(ty) }
            }
            1 => Expression::Literal(match (kind_of(ty), numbers.next().unwrap_or(0.0)) {
                (ScalarKind::Bool, number) => Literal::Bool(number != 0.0),
                (ScalarKind::Sint, number) => Literal::I32(number as i32),
                (_, number) if number.is_nan() => Literal::F32(0.0),
                (_, number) => Literal::F32((number as f32).clamp(f32::MIN, f32::MAX)),
            }),
            width => {
                let own: Vec<_> = numbers.take(width.into()).collect();
                let scalar = part_type(ty, 0);
                let mut numbers = own.iter().copied();
                if own.iter().all(|number| *number == own[0]) {
                    let value = self.constant_value(&scalar, &mut numbers);
                    Expression::Splat { size: vector_size(width), value }
                } else {
                    let parts = (0..width).map(|_| self.constant_value(&scalar, &mut numbers));
                    Expression::Compose { components: parts.collect(), ty: self.ty(ty) }
                }
            }
        };
        self.build().module.global_expressions.append(expression, naga::Span::UNDEFINED)
    }

    /// Gives each its first value, after those that it reads.
    pub(super) fn start_globals(&mut self, unset: &[Unset]) {
        for &UsedGlobal { id, .. } in &self.entry.globals {
            let Ok(found) = unset.binary_search_by_key(&id, |it| it.id) else { continue };
            let global = &self.entry.unit[id];
            self.stand_at(global.name.span);
            let value = match (unset[found].original, global.first_value()) {
                (Some(member), _) => {
                    let home = self.uniform_home(member, &global.ty);
                    self.read(home, &global.ty)
                }
                (None, Some(value)) => self.value(value),
                (None, None) => continue,
            };
            let home = self.global_home(id);
            self.store(&Place::Whole(home), value);
        }
    }

    fn uniform_home(&mut self, member: Member, ty: &Type) -> Home {
        let pointer = typed(self.stage.pointer_to(member), ty);
        Home::Uniform(Value { kind: uniform_kind_of(ty), ..pointer })
    }

    pub(super) fn global_home(&mut self, id: GlobalId) -> Home {
        let ty = &self.entry.unit[id].ty;
        match self.globals.get(&id).copied() {
            Some(GlobalHome::Uniform(member)) => self.uniform_home(member, ty),
            Some(GlobalHome::Constant(constant)) => {
                let value = self.build().add_unemitted(Expression::Constant(constant), 0);
                Home::Value(typed(value, ty))
            }
            Some(GlobalHome::Private(variable)) => {
                Home::Pointer(typed(self.build().global(variable), ty))
            }
            None => Home::Value(self.zero(ty)),
        }
    }
}
