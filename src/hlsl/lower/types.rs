//! What each type of HLSL is in WGSL.
//!
//! A matrix has HLSL's rows as its columns, so `m[i]` and constructors stay as they are. It holds
//! floats, whatever it was declared to hold. One with a side of 1 is a vector.

use std::num::NonZeroU32;
use std::sync::Arc;

use naga::{ArraySize, Expression, Handle, Module, ScalarKind, StructMember, TypeInner};

use super::Lowering;
use crate::hlsl::tree::{Numeric, Scalar, Shape, Struct, Type};
use crate::ir::builder::Value;
use crate::ir::notes::Item;
use crate::ir::packing::alignment;

/// The bytes of one of Direct3D's registers, and the least stride of a uniform array.
pub const REGISTER: u32 = 16;

/// Where a value lies. A uniform can hold no bool, and pads what is narrower than three numbers in
/// an array or a matrix.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Space {
    Plain,
    Uniform,
}

/// The rows and columns of what is a matrix in WGSL too.
pub fn matrix_sides(ty: &Type) -> Option<(u8, u8)> {
    match ty.shape()? {
        Shape::Matrix(rows @ 2.., columns @ 2..) => Some((rows, columns)),
        _ => None,
    }
}

/// As [`Value::width`].
pub fn width_of(ty: &Type) -> u8 {
    ty.numeric().filter(|_| matrix_sides(ty).is_none()).map_or(0, |it| it.shape.len() as u8)
}

pub fn scalar_kind(scalar: Scalar) -> ScalarKind {
    match scalar {
        Scalar::Bool => ScalarKind::Bool,
        Scalar::Int => ScalarKind::Sint,
        Scalar::Half | Scalar::Float => ScalarKind::Float,
    }
}

/// As [`Value::kind`].
pub fn kind_of(ty: &Type) -> ScalarKind {
    let numeric = ty.numeric().filter(|_| matrix_sides(ty).is_none());
    numeric.map_or(ScalarKind::Float, |numeric| scalar_kind(numeric.scalar))
}

pub fn uniform_kind_of(ty: &Type) -> ScalarKind {
    if kind_of(ty) == ScalarKind::Bool { ScalarKind::Sint } else { kind_of(ty) }
}

/// `value`, known to be of this type.
pub fn typed(value: Value, ty: &Type) -> Value {
    Value { width: width_of(ty), kind: kind_of(ty), ..value }
}

/// How many members, elements, rows or components a type has.
pub fn part_count(ty: &Type) -> usize {
    match ty {
        Type::Struct(definition) => definition.members.len(),
        Type::Array(_, count) => *count as usize,
        _ => matrix_sides(ty).map_or(width_of(ty), |(rows, _)| rows).into(),
    }
}

pub fn part_type(ty: &Type, index: usize) -> Type {
    match ty {
        Type::Struct(definition) => definition.members[index].ty.clone(),
        Type::Array(element, _) => Type::clone(element),
        Type::Numeric(Numeric { scalar, .. }) => {
            scalar.of(matrix_sides(ty).map_or(Shape::Scalar, |(_, columns)| Shape::Vector(columns)))
        }
        _ => Type::Void,
    }
}

pub fn size(module: &Module, ty: Handle<naga::Type>) -> u32 {
    module.types[ty].inner.size(module.to_ctx())
}

fn plain_alignment(module: &Module, ty: Handle<naga::Type>) -> u32 {
    match &module.types[ty].inner {
        TypeInner::Array { base, .. } => plain_alignment(module, *base),
        TypeInner::Struct { members, .. } => {
            members.iter().map(|member| plain_alignment(module, member.ty)).max().unwrap_or(4)
        }
        _ => alignment(module, ty),
    }
}

impl Lowering<'_, '_> {
    pub(super) fn ty(&mut self, ty: &Type) -> Handle<naga::Type> {
        self.type_in(Space::Plain, ty)
    }

    /// What holds no numbers, such as a sampler in a struct, is an unused float.
    pub(super) fn type_in(&mut self, space: Space, ty: &Type) -> Handle<naga::Type> {
        let is_uniform = space == Space::Uniform;
        let kind = if is_uniform { uniform_kind_of(ty) } else { kind_of(ty) };
        match (ty, matrix_sides(ty)) {
            // OpenGL pads such columns and WebGPU does not.
            (_, Some((rows, 2))) if is_uniform => self.build().matrix_type(rows, 4),
            (_, Some((rows, columns))) => self.build().matrix_type(rows, columns),
            (Type::Array(element, count), _) => self.array_type(space, element, *count),
            (Type::Struct(definition), _) => self.struct_type(space, definition),
            _ if kind == ScalarKind::Float => self.build().float_type(width_of(ty).max(1)),
            _ => self.build().number_type(kind, width_of(ty)),
        }
    }

    fn array_type(&mut self, space: Space, element: &Type, count: u32) -> Handle<naga::Type> {
        let mut base = self.type_in(space, element);
        if space == Space::Uniform && size(&self.stage.build.module, base) <= REGISTER / 2 {
            base = self.build().number_type(uniform_kind_of(element), 4);
        }
        let module = &self.stage.build.module;
        let stride = size(module, base).next_multiple_of(plain_alignment(module, base));
        let size = ArraySize::Constant(NonZeroU32::new(count).unwrap_or(NonZeroU32::MIN));
        self.build().add_type(None, TypeInner::Array { base, size, stride })
    }

    fn struct_type(&mut self, space: Space, definition: &Arc<Struct>) -> Handle<naga::Type> {
        let key = (Arc::as_ptr(definition), space);
        if let Some(&known) = self.structs.get(&key) {
            return known;
        }
        let mut name = definition.name.text.clone();
        let inner = self.laid_out(space, definition);
        if space == Space::Uniform && inner != self.laid_out(Space::Plain, definition) {
            name.push_str("Uniform");
        }
        let types = self.stage.build.module.types.len();
        let ty = self.build().add_type(Some(&name), inner);
        if ty.index() == types {
            self.annotate(Item::Struct(ty), definition.note);
            for (index, member) in definition.members.iter().enumerate() {
                self.annotate(Item::Member(ty, index), member.note);
            }
        }
        self.structs.insert(key, ty);
        ty
    }

    fn laid_out(&mut self, space: Space, definition: &Struct) -> TypeInner {
        let named = definition.members.iter().map(|member| (member.name.text.as_str(), &member.ty));
        // WGSL has no empty struct.
        let filler = definition.members.is_empty().then_some(("unused", &Type::FLOAT));
        let (mut members, mut end) = (Vec::new(), 0_u32);
        let mut widest = if space == Space::Uniform { REGISTER } else { 1 };
        for (name, ty) in named.chain(filler) {
            let (ty, module) = (self.type_in(space, ty), &self.stage.build.module);
            let align =
                if space == Space::Uniform { alignment } else { plain_alignment }(module, ty);
            let offset = end.next_multiple_of(align);
            (end, widest) = (offset + size(module, ty), widest.max(align));
            members.push(StructMember { name: Some(name.to_owned()), ty, binding: None, offset });
        }
        TypeInner::Struct { members, span: end.next_multiple_of(widest) }
    }

    pub(super) fn zero(&mut self, ty: &Type) -> Value {
        match width_of(ty) {
            0 => {
                let ty = self.ty(ty);
                self.build().add_unemitted(Expression::ZeroValue(ty), 0)
            }
            width => {
                let zero = self.constant(0.0, kind_of(ty));
                self.build().widen(zero, width)
            }
        }
    }

    /// A value of this type from all its parts.
    pub(super) fn compose(&mut self, ty: &Type, parts: &[Value]) -> Value {
        if parts.is_empty() {
            return self.zero(ty);
        }
        let components = parts.iter().map(|part| part.handle).collect();
        let compose = Expression::Compose { ty: self.ty(ty), components };
        typed(self.build().add(compose, 0), ty)
    }
}
