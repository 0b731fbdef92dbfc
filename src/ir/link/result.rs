//! The struct that an entry point with several outputs returns.

use naga::{Binding, FunctionResult, StructMember, TypeInner};

use super::Stage;
use crate::ir::builder::Value;
use crate::ir::notes::Comment;

/// A member of the result. One with no value is zeros.
pub struct Field {
    pub name: String,
    pub binding: Binding,
    pub width: u8,
    pub value: Option<Value>,
}

impl Stage<'_> {
    pub(super) fn give_struct(&mut self, name: &str, fields: Vec<Field>) {
        let mut end = 0_u32;
        let members = fields.iter().map(|field| {
            let bytes = 4 * u32::from(field.width);
            let offset = end.next_multiple_of(bytes);
            end = offset + bytes;
            let (name, binding) = (Some(field.name.clone()), Some(field.binding.clone()));
            StructMember { name, ty: self.build.float_type(field.width), binding, offset }
        });
        let members = members.collect();
        let inner = TypeInner::Struct { members, span: end.next_multiple_of(16) };
        let ty = self.build.add_type(Some(name), inner);
        self.build.function.result = Some(FunctionResult { ty, binding: None });
        self.build.note(Comment::BlankLine);
        let out = self.build.variable("out", ty);
        for (index, field) in fields.iter().enumerate() {
            let Some(value) = field.value else { continue };
            let member = self.build.index(out, index, 0);
            self.build.store(member, value);
        }
        let out = self.build.load(out, 0);
        self.build.give(out);
    }
}
