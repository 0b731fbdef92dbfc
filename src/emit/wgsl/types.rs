//! The names of types, and the declarations of structs.

use std::borrow::Cow;

use naga::common::wgsl::{ToWgsl, TryToWgsl};
use naga::proc::Layouter;
use naga::{
    AddressSpace, ArraySize, Binding, BuiltIn, Handle, ImageClass, ScalarKind, StructMember, Type,
    TypeInner,
};

use super::Writer;
use super::names::{Name, member_names};
use super::shape::Shape;
use crate::ir::link;
use crate::ir::notes::Item;

pub struct Struct<'a> {
    name: Name,
    pub members: Vec<Cow<'a, str>>,
}

impl<'a> Writer<'a> {
    pub(super) fn name_structs(&mut self) {
        let module = self.module;
        for (handle, ty) in module.types.iter() {
            let TypeInner::Struct { members, .. } = &ty.inner else { continue };
            let name = self.names.claim(ty.name.as_deref().unwrap_or("Data"));
            let members =
                member_names(members.iter().map(|it| it.name.as_deref().unwrap_or("member")));
            self.structs.insert(handle, Struct { name, members });
        }
    }

    pub(super) fn declare_structs(&mut self) {
        if self.structs.is_empty() {
            return;
        }
        let mut layouts = Layouter::default();
        if let Err(error) = layouts.update(self.module.to_ctx()) {
            return self.refuse(&error);
        }
        for (handle, ty) in self.module.types.iter() {
            if let TypeInner::Struct { ref members, span } = ty.inner {
                self.page.blank_line();
                self.note_above(Item::Struct(handle));
                self.page.begin("struct ");
                self.put_name(self.structs[&handle].name);
                self.page.open();
                self.members(handle, members, span, &layouts);
                self.page.close();
                self.page.end("");
            }
        }
    }

    fn members(
        &mut self,
        ty: Handle<Type>,
        members: &[StructMember],
        span: u32,
        layouts: &Layouter,
    ) {
        let types = &self.module.types;
        let is_nested = || {
            types.iter().any(|(_, outer)| match &outer.inner {
                TypeInner::Array { base, .. } => *base == ty,
                TypeInner::Struct { members, .. } => members.iter().any(|it| it.ty == ty),
                _ => false,
            })
        };
        for (index, member) in members.iter().enumerate() {
            let (next, alignment) = match members.get(index + 1) {
                Some(next) => (next.offset, layouts[next.ty].alignment),
                None => (span, layouts[ty].alignment),
            };
            let has_gap = alignment.round_up(member.offset + layouts[member.ty].size) < next;
            // A gap at the end matters only where something can follow the struct.
            let needs_size = has_gap && (index + 1 < members.len() || is_nested());
            self.noted_line(Item::Member(ty, index), |writer| {
                writer.page.begin("");
                match &member.binding {
                    Some(binding) => writer.binding(binding),
                    None if needs_size => writer.attribute("@size(", next - member.offset),
                    None => {}
                }
                writer.page.put(&writer.structs[&ty].members[index]);
                writer.page.put(": ");
                writer.type_name(member.ty);
                writer.page.end(",");
            });
        }
    }

    pub(super) fn attribute(&mut self, opening: &str, number: u32) {
        self.page.put(opening);
        self.page.put_number(number);
        self.page.put(") ");
    }

    pub(super) fn binding(&mut self, binding: &Binding) {
        match *binding {
            Binding::BuiltIn(built_in) => {
                let Some(name) = built_in.try_to_wgsl() else { return self.refuse(binding) };
                self.page.text.extend(["@builtin(", name, ") "]);
                if built_in == (BuiltIn::Position { invariant: true }) {
                    self.page.put("@invariant ");
                }
            }
            Binding::Location { location, .. } if *binding == link::location(location) => {
                self.attribute("@location(", location);
            }
            Binding::Location { .. } => self.refuse(binding),
        }
    }

    pub(super) fn typed_name(&mut self, name: Name, ty: Handle<Type>) {
        self.put_name(name);
        self.page.put(": ");
        self.type_name(ty);
    }

    pub(super) fn type_name(&mut self, ty: Handle<Type>) {
        match self.module.types[ty].inner {
            TypeInner::Scalar(_) | TypeInner::Vector { .. } | TypeInner::Matrix { .. } => {
                self.shape_name(Shape::of_type(self.module, ty));
            }
            TypeInner::Struct { .. } => self.put_name(self.structs[&ty].name),
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                self.page.put("array<");
                self.type_name(base);
                self.page.put(", ");
                self.page.put_number(count.get());
                self.page.put(">");
            }
            TypeInner::Pointer { base, space } => {
                let is_private = space == AddressSpace::Private;
                self.page.put(if is_private { "ptr<private, " } else { "ptr<function, " });
                self.type_name(base);
                self.page.put(">");
            }
            TypeInner::Image {
                dim,
                arrayed: false,
                class: ImageClass::Sampled { kind: ScalarKind::Float, multi: false },
            } => self.page.text.extend(["texture_", dim.to_wgsl(), "<f32>"]),
            TypeInner::Sampler { comparison: false } => self.page.put("sampler"),
            ref other => self.refuse(other),
        }
    }

    pub(super) fn shape_name(&mut self, shape: Shape) {
        match shape {
            Shape::Numbers(kind, width @ 1..=4) => {
                let names = match kind {
                    ScalarKind::Float => ["f32", "vec2f", "vec3f", "vec4f"],
                    ScalarKind::Sint => ["i32", "vec2i", "vec3i", "vec4i"],
                    ScalarKind::Uint => ["u32", "vec2u", "vec3u", "vec4u"],
                    _ => ["bool", "vec2<bool>", "vec3<bool>", "vec4<bool>"],
                };
                self.page.put(names[usize::from(width - 1)]);
            }
            Shape::Matrix(columns, rows) => {
                self.page.put("mat");
                self.page.put_number(columns.into());
                self.page.put("x");
                self.page.put_number(rows.into());
                self.page.put("f");
            }
            _ => self.refuse(&shape),
        }
    }
}
