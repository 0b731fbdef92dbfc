//! The author's functions, and calls of them.

use naga::{AddressSpace, Handle, TypeInner};

use super::place::{Home, Place};
use super::samplers::{Bound, Choice, Sampler};
use super::study::Variable;
use super::types::{kind_of, typed};
use super::{Frame, Lowering};
use crate::hlsl::tree::{Direction, Expr, Function, FunctionId, GlobalId, Kind, Type};
use crate::ir::builder::Value;
use crate::ir::notes::Item;
use crate::ir::state::TextureKind;

/// A function, with how it gets each of its samplers. Each instance is one function of WGSL.
pub type Instance = (FunctionId, Vec<Passing>);

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Passing {
    /// As a texture and a sampler. Any stage that is plain will do.
    Arguments(TextureKind),
    /// Not at all: the function is made for this element of a global, since it is an array or its
    /// state needs code.
    Fixed(GlobalId, usize),
    Unread,
}

/// An argument that has been evaluated.
pub enum Argument {
    Value(Value),
    Sampler(Choice),
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn call(&mut self, id: FunctionId, arguments: &'a [Expr]) -> Value {
        let callee = &self.entry.unit[id];
        let mut passed = Vec::new();
        let mut copies = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            passed.push(if argument.ty.is_sampler() {
                Argument::Sampler(self.sampler(argument))
            } else if callee.parameters[index].direction == Direction::In {
                Argument::Value(self.value(argument))
            } else {
                Argument::Value(self.pointer_argument(callee, index, arguments, &mut copies))
            });
        }
        let result = self.call_with(id, &passed);
        for (index, place, copy) in copies {
            let ty = &callee.locals[index].ty;
            let value = self.read(Home::Pointer(copy), ty);
            self.copy_out(value, ty, &place, &arguments[index]);
        }
        result
    }

    /// A pointer to the variable itself where that cannot be told from a copy, or else to a copy.
    fn pointer_argument(
        &mut self,
        callee: &Function,
        index: usize,
        arguments: &'a [Expr],
        copies: &mut Vec<(usize, Place, Value)>,
    ) -> Value {
        let (argument, parameter) = (&arguments[index], &callee.locals[index]);
        let place = self.place(argument);
        if let (Kind::Local(local), Place::Whole(Home::Pointer(pointer))) = (&argument.kind, &place)
        {
            let variable = Variable::Local(*local);
            let is_shared = arguments.iter().enumerate().any(|(other, it)| {
                let is_out = callee.parameters[other].direction != Direction::In;
                other != index
                    && (is_out && Variable::of(it) == Some(variable)
                        || self.study.written_by(it).contains(&variable))
            });
            let is_alike = pointer.kind == kind_of(&parameter.ty)
                && self.ty(&argument.ty) == self.ty(&parameter.ty)
                && (pointer.width > 0 || argument.ty == parameter.ty)
                && pointer.kind == kind_of(&argument.ty);
            if is_alike && !is_shared {
                self.forget_range(argument);
                return *pointer;
            }
        }
        let copy = self.variable(&format!("{}_copy", parameter.name.text), &parameter.ty);
        let first = match callee.parameters[index].direction {
            Direction::InOut => {
                let value = self.load(&place, &argument.ty);
                self.changed_scalar(value, &argument.ty, &parameter.ty, copy.kind)
            }
            _ => self.unset(&parameter.ty),
        };
        self.build().store(copy, first);
        copies.push((index, place, copy));
        copy
    }

    /// Gives a zero if the function has no result.
    pub(super) fn call_with(&mut self, id: FunctionId, arguments: &[Argument]) -> Value {
        let callee = &self.entry.unit[id];
        let choices = arguments.iter().filter_map(|argument| match argument {
            Argument::Sampler(choice) => Some(choice),
            Argument::Value(_) => None,
        });
        let choices: Vec<_> = choices.collect();
        self.with_samplers(&choices, &callee.result, &mut |this, samplers| {
            let (mut passings, mut values) = (Vec::new(), Vec::new());
            for (argument, parameter) in arguments.iter().zip(&callee.locals) {
                match argument {
                    Argument::Value(value) => values.push(*value),
                    Argument::Sampler(_) => {
                        let sampler = samplers[passings.len()];
                        passings.push(this.pass(sampler, &parameter.ty, &mut values));
                    }
                }
            }
            let function = this.instance((id, passings));
            match this.build().call(function, &values, 0) {
                Some(result) => typed(result, &callee.result),
                None => this.build().literal(0.0),
            }
        })
    }

    /// Adds what the sampler needs to `arguments`.
    fn pass(&mut self, sampler: Sampler, ty: &Type, arguments: &mut Vec<Value>) -> Passing {
        if let Sampler::Global(global, element) = sampler {
            let needs_code = self
                .staged(global, element)
                .is_some_and(|it| !self.stage.is_plain(it.stage, it.kind));
            if needs_code || matches!(ty, Type::Array(..)) {
                return Passing::Fixed(global, element);
            }
        }
        let Some(Bound { pair, kind, .. }) = self.bound(sampler) else { return Passing::Unread };
        arguments.extend(pair);
        Passing::Arguments(kind)
    }

    pub(super) fn instance(&mut self, instance: Instance) -> Handle<naga::Function> {
        if let Some(&known) = self.instances.get(&instance) {
            return known;
        }
        let (id, function) = (instance.0, &self.entry.unit[instance.0]);
        let result = (function.result != Type::Void).then(|| self.ty(&function.result));
        let name = self.name_of(function, &instance.1);
        self.build().begin_function(name, result);
        let outer_span = self.stage.build.span;
        let outer = std::mem::replace(&mut self.frame, Frame::new(self.study.inside(id)));
        self.stand_at(function.name.span);
        self.parameters(function, &instance.1);
        self.body(id);
        self.built += self.stage.build.function.expressions.len();
        let handle = self.build().end_function();
        (self.frame, self.stage.build.span) = (outer, outer_span);
        self.annotate(Item::Function(handle), function.note);
        self.instances.insert(instance, handle);
        handle
    }

    fn name_of(&self, function: &Function, passings: &[Passing]) -> String {
        let mut name = function.name.text.clone();
        for passing in passings {
            if let Passing::Fixed(global, _) = passing {
                name = format!("{name}_{}", self.entry.unit[*global].name.text);
            }
        }
        let setup = self.stage.setup;
        if name == setup.options.entry_point_of(setup.kind) { name + "_body" } else { name }
    }

    fn parameters(&mut self, function: &Function, passings: &[Passing]) {
        let mut passings = passings.iter();
        for (id, parameter, local) in function.each_parameter() {
            let name = &local.name.text;
            if local.ty.is_sampler() {
                let sampler = self.sampler_parameter(name, passings.next().copied());
                self.frame.samplers.push((id, sampler));
                continue;
            }
            let ty = self.ty(&local.ty);
            self.frame.homes[id.0] = Some(if parameter.direction != Direction::In {
                let pointer = TypeInner::Pointer { base: ty, space: AddressSpace::Function };
                let pointer = self.build().add_type(None, pointer);
                Home::Pointer(typed(self.build().argument(name, pointer, 0), &local.ty))
            } else if local.is_written {
                let argument = self.build().argument(format!("{name}_in"), ty, 0);
                let variable = self.variable(name, &local.ty);
                self.build().store(variable, argument);
                Home::Pointer(variable)
            } else {
                Home::Value(typed(self.build().argument(name, ty, 0), &local.ty))
            });
        }
    }

    fn sampler_parameter(&mut self, name: &str, passing: Option<Passing>) -> Sampler {
        match passing {
            Some(Passing::Arguments(kind)) => {
                let mut all = self.entry.samplers.iter();
                let staged = all.find(|it| it.kind == kind && self.stage.is_plain(it.stage, kind));
                let build = self.build();
                let types =
                    [("texture", build.texture_type(kind)), ("sampler", build.sampler_type())];
                let pair =
                    types.map(|(suffix, ty)| build.argument(format!("{name}_{suffix}"), ty, 0));
                let bound = staged.map(|staged| Bound { pair, stage: staged.stage, kind });
                bound.map_or(Sampler::Unread, Sampler::Passed)
            }
            Some(Passing::Fixed(global, element)) => Sampler::Global(global, element),
            Some(Passing::Unread) | None => Sampler::Unread,
        }
    }
}
