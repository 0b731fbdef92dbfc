//! A stage's one uniform buffer, which gains a member whenever the front end asks for one.

use std::collections::HashMap;

use naga::{
    AddressSpace, GlobalVariable, Handle, Module, ResourceBinding, StructMember, Type, TypeInner,
};

use super::Stage;
use crate::ir::builder::Value;
use crate::ir::layout::{Feed, Place, Uniform, uniform_binding};
use crate::ir::notes::Item;
use crate::ir::packing::{alignment, padding, places_in, type_name};
use crate::ir::quantity::Quantity;

/// A member of the buffer.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Member(usize);

#[derive(Default)]
pub struct Buffer {
    global: Option<Handle<GlobalVariable>>,
    members: Vec<(Uniform, Handle<Type>)>,
    known: HashMap<(Feed, Handle<Type>), Member>,
    comments: Vec<(Member, String)>,
}

impl Stage<'_> {
    /// The member with this feed and type, which is added if it is new. The type must suit a
    /// uniform buffer, and its numbers take those of the feed in order, a column at a time.
    pub fn uniform(&mut self, name: &str, ty: Handle<Type>, feed: Feed) -> Member {
        self.uniform_with(name, ty, feed, |module| places_in(module, ty))
    }

    /// As [`uniform`](Self::uniform), for a type that is padded or in another order than its feed.
    pub fn uniform_with(
        &mut self,
        name: &str,
        ty: Handle<Type>,
        feed: Feed,
        places: impl FnOnce(&Module) -> Vec<Place>,
    ) -> Member {
        let (buffer, module) = (&mut self.uniforms, &self.build.module);
        let key = (feed, ty);
        if let Some(&member) = buffer.known.get(&key) {
            return member;
        }
        let end = buffer
            .members
            .last()
            .map_or(0, |(last, ty)| last.offset + last.size.next_multiple_of(padding(module, *ty)));
        let uniform = Uniform {
            name: name.to_owned(),
            type_name: type_name(module, ty),
            offset: end.next_multiple_of(alignment(module, ty)),
            size: module.types[ty].inner.size(module.to_ctx()),
            feed: key.0.clone(),
            places: places(module),
        };
        buffer.members.push((uniform, ty));
        *buffer.known.entry(key).or_insert(Member(buffer.members.len() - 1))
    }

    /// Puts a comment behind the member.
    pub fn describe(&mut self, member: Member, comment: impl Into<String>) {
        if self.uniforms.comments.iter().all(|(known, _)| *known != member) {
            self.uniforms.comments.push((member, comment.into()));
        }
    }

    /// A pointer to the member, in the current function.
    pub fn pointer_to(&mut self, member: Member) -> Value {
        let global = self.uniforms.global.unwrap_or_else(|| {
            let (group, binding) = (self.setup.options.group, uniform_binding(self.setup.kind));
            let name = if self.is_pixel() { "uniforms" } else { "vertex_uniforms" }.to_owned();
            // It gets its real type once all members are known.
            let (binding, ty) = (ResourceBinding { group, binding }, self.uniforms.members[0].1);
            self.build.add_global(name, AddressSpace::Uniform, Some(binding), ty)
        });
        self.uniforms.global = Some(global);
        let buffer = self.build.global(global);
        self.build.index(buffer, member.0, 0)
    }

    /// A numeric state. A matrix has Direct3D's rows as its columns, so it stands left of a vector.
    pub fn quantity(&mut self, name: &str, quantity: Quantity, index: usize) -> Value {
        let (ty, width) = match quantity.default().len() as u8 {
            16 => (self.build.matrix_type(4, 4), 0),
            width => (self.build.float_type(width), width),
        };
        let member = self.uniform(name, ty, Feed::States(vec![(quantity, index)]));
        let pointer = self.pointer_to(member);
        self.build.load(pointer, width)
    }

    /// The members, and the buffer's size.
    pub(super) fn declare_uniforms(&mut self) -> (Vec<Uniform>, u32) {
        let Buffer { global, members, comments, .. } = std::mem::take(&mut self.uniforms);
        let Some((global, (last, _))) = global.zip(members.last()) else { return (Vec::new(), 0) };
        let widest = members.iter().map(|&(_, ty)| alignment(&self.build.module, ty)).max();
        let span = (last.offset + last.size).next_multiple_of(widest.unwrap_or(16));
        let declared = members.iter().map(|&(ref uniform, ty)| StructMember {
            name: Some(uniform.name.clone()),
            ty,
            binding: None,
            offset: uniform.offset,
        });
        let name = if self.is_pixel() { "Uniforms" } else { "VertexUniforms" };
        let inner = TypeInner::Struct { members: declared.collect(), span };
        let ty = self.build.add_type(Some(name), inner);
        self.build.module.global_variables.get_mut(global).ty = ty;
        let notes = comments.into_iter().map(|(member, text)| (Item::Member(ty, member.0), text));
        self.build.notes.items.extend(notes);
        (members.into_iter().map(|(uniform, _)| uniform).collect(), span.next_multiple_of(16))
    }
}
