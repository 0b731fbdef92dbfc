//! From a module's entry point to a program.

mod expression;
mod math;
mod operators;
mod statement;
mod watch;

use naga::{
    AddressSpace, ArraySize, Binding, Function, GlobalVariable, Handle, Module, Scalar, ScalarKind,
    Type, TypeInner,
};
pub use statement::blocks_of;

use super::code::Code;
use super::value::{Pointer, Source, Term, Tree, Value};
use super::watches::Watches;
use super::{Cap, Fault, Label, MOST_DEPTH, Port, Program, Wire, allocate};
use crate::cpu::sampler::BoundTexture;
use crate::ir::layout::{SAMPLER_STAGES, sampler_binding, texture_binding};

/// The constant at which HLSL's loops with no evident bound are cut short, as in Direct3D.
const CAP: &str = "MOST_TURNS";

/// What a shader reads besides its inputs.
pub struct Resources<'a> {
    pub uniforms: &'a [u32],
    pub textures: [Option<BoundTexture<'a>>; SAMPLER_STAGES],
}

/// Compiles for the outputs that are `wanted`. With `watches`, it shows every statement too.
pub fn compile<'a>(
    module: &'a Module,
    resources: &'a Resources<'a>,
    wanted: impl Fn(Port, usize) -> bool,
    watches: Option<Watches<'a>>,
) -> Result<Program<'a>, Fault> {
    let entry_point = module.entry_points.first().ok_or(Fault::Unsupported("no entry point"))?;
    let function = &entry_point.function;
    let mut compiler = Compiler {
        module,
        resources,
        code: Code::default(),
        constants: Call::new(&module.global_expressions, None, Vec::new()),
        globals: Vec::new(),
        watches,
        depth: 0,
    };
    compiler.declare_globals()?;

    let (mut inputs, mut arguments, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
    for argument in &function.arguments {
        let zero = compiler.zero(argument.ty)?;
        let value =
            zero.map(&mut |number| Source::Computed(compiler.code.new_slot()).of_kind(number.kind));
        compiler.wire(&value, argument.ty, argument.binding.as_ref(), &mut inputs)?;
        arguments.push(Term::Value(value));
    }
    if let (Some(value), Some(result)) = (compiler.inline(function, arguments)?, &function.result) {
        compiler.wire(&value, result.ty, result.binding.as_ref(), &mut outputs)?;
    }
    outputs.retain(|wire| wanted(wire.port, wire.component));
    let watches = compiler.watches.map(|watches| watches.list).unwrap_or_default();
    allocate::finish(compiler.code, inputs, outputs, watches)
}

struct Compiler<'a> {
    module: &'a Module,
    resources: &'a Resources<'a>,
    code: Code<'a>,
    /// The module's own expressions.
    constants: Call<'a>,
    globals: Vec<Term>,
    watches: Option<Watches<'a>>,
    depth: usize,
}

/// One inlined call of a function.
#[derive(Clone)]
struct Call<'a> {
    expressions: &'a naga::Arena<naga::Expression>,
    function: Option<&'a Function>,
    /// What each expression stands for, once it has been evaluated.
    terms: Vec<Option<Term>>,
    arguments: Vec<Term>,
    locals: Vec<Pointer>,
    result: Option<Pointer>,
    exits: Exits,
}

/// Where `return`, `break` and `continue` lead.
#[derive(Clone, Copy, Default)]
struct Exits {
    on_return: Label,
    on_break: Label,
    on_continue: Label,
}

impl<'a> Call<'a> {
    fn new(
        expressions: &'a naga::Arena<naga::Expression>,
        function: Option<&'a Function>,
        arguments: Vec<Term>,
    ) -> Self {
        Self {
            expressions,
            function,
            terms: vec![None; expressions.len()],
            arguments,
            locals: Vec::new(),
            result: None,
            exits: Exits::default(),
        }
    }
}

impl<'a> Compiler<'a> {
    fn declare_globals(&mut self) -> Result<(), Fault> {
        let mut constants = self.constants.clone();
        for (handle, _) in self.module.global_expressions.iter() {
            self.constants.terms[handle.index()] = Some(self.term(&mut constants, handle)?);
        }
        self.find_cap();
        for (_, global) in self.module.global_variables.iter() {
            let term = self.global(global, &mut constants)?;
            self.globals.push(term);
        }
        Ok(())
    }

    /// Gives the cap on loops a slot of its own, so that it can be lifted.
    fn find_cap(&mut self) {
        let mut constants = self.module.constants.iter().map(|(_, constant)| constant);
        if let Some(cap) = constants.find(|constant| constant.name.as_deref() == Some(CAP))
            && let Some(Term::Value(Tree::Leaf(number))) =
                &mut self.constants.terms[cap.init.index()]
            && let Source::Known(turns) = number.source
        {
            let slot = self.code.new_slot();
            self.code.cap = Some(Cap { slot, turns });
            number.source = Source::Computed(slot);
        }
    }

    fn global(&mut self, global: &GlobalVariable, constants: &mut Call<'a>) -> Result<Term, Fault> {
        match (global.space, &global.binding) {
            (AddressSpace::Uniform, _) => {
                self.read(global.ty, self.resources.uniforms).map(Term::Value)
            }
            (AddressSpace::Private, _) => {
                self.variable(constants, global.ty, global.init).map(Term::Pointer)
            }
            (AddressSpace::Handle, Some(place)) => (0..SAMPLER_STAGES)
                .find(|&n| [texture_binding(n), sampler_binding(n)].contains(&place.binding))
                .map(Term::Stage)
                .ok_or(Fault::Unsupported("a binding of no stage")),
            _ => Err(Fault::Unsupported("an address space")),
        }
    }

    fn variable(
        &mut self,
        call: &mut Call<'a>,
        ty: Handle<Type>,
        initial: Option<Handle<naga::Expression>>,
    ) -> Result<Pointer, Fault> {
        let value = match initial {
            Some(initial) => self.value(call, initial)?,
            None => self.zero(ty)?,
        };
        self.code.new_variable(&value)
    }

    fn inline(
        &mut self,
        function: &'a Function,
        arguments: Vec<Term>,
    ) -> Result<Option<Value>, Fault> {
        self.code.charge(1 + function.expressions.len() / 16)?;
        let mut call = Call::new(&function.expressions, Some(function), arguments);
        for (_, local) in function.local_variables.iter() {
            let pointer = self.variable(&mut call, local.ty, local.init)?;
            call.locals.push(pointer);
        }
        if let Some(result) = &function.result {
            call.result = Some(self.variable(&mut call, result.ty, None)?);
        }
        call.exits.on_return = self.code.new_label();
        self.block(&mut call, &function.body)?;
        self.code.join(call.exits.on_return);
        call.result.map(|result| self.code.load(&result)).transpose()
    }

    /// Guards the stack around a step inwards.
    fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        if self.depth == MOST_DEPTH {
            return Err(Fault::Depth);
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Lists the numbers of an entry point's argument or result under their ports.
    fn wire(
        &mut self,
        value: &Value,
        ty: Handle<Type>,
        binding: Option<&Binding>,
        wires: &mut Vec<Wire>,
    ) -> Result<(), Fault> {
        if let Some(binding) = binding {
            let port = Port::of(binding)?;
            for (component, source) in value.sources().into_iter().enumerate() {
                wires.push(Wire { port, component, slot: self.code.slot(source) });
            }
        } else if let TypeInner::Struct { members, .. } = &self.module.types[ty].inner {
            for (member, part) in members.iter().zip(value.parts()) {
                self.wire(part, member.ty, member.binding.as_ref(), wires)?;
            }
        }
        Ok(())
    }

    fn zero(&mut self, ty: Handle<Type>) -> Result<Value, Fault> {
        self.read(ty, &[])
    }

    /// The value that a buffer holds. Beyond its end all is 0.
    fn read(&mut self, ty: Handle<Type>, words: &[u32]) -> Result<Value, Fault> {
        let from = |offset: usize| words.get(offset / 4..).unwrap_or_default();
        let number = |scalar: Scalar, offset| {
            let bits = from(offset).first().copied().unwrap_or(0);
            Tree::Leaf(Source::Known(bits).of_kind(concrete(scalar.kind)))
        };
        let vector = |scalar, size, offset| -> Value {
            (0..size as usize).map(|index| number(scalar, offset + 4 * index)).collect()
        };
        self.code.charge(1)?;
        match self.module.types[ty].inner {
            TypeInner::Scalar(scalar) => Ok(number(scalar, 0)),
            TypeInner::Vector { size, scalar } => Ok(vector(scalar, size, 0)),
            TypeInner::Matrix { columns, rows, scalar } => {
                let stride = 4 * (rows as usize).next_power_of_two();
                Ok((0..columns as usize).map(|at| vector(scalar, rows, at * stride)).collect())
            }
            TypeInner::Array { base, size: ArraySize::Constant(length), stride } => {
                let starts =
                    (0..length.get() as usize).map(|at| at.saturating_mul(stride as usize));
                starts.map(|start| self.deeper(|this| this.read(base, from(start)))).collect()
            }
            TypeInner::Struct { ref members, .. } if !members.is_empty() => members
                .iter()
                .map(|member| {
                    self.deeper(|this| this.read(member.ty, from(member.offset as usize)))
                })
                .collect(),
            _ => Err(Fault::Unsupported("a type")),
        }
    }
}

/// What a literal with no suffix becomes.
fn concrete(kind: ScalarKind) -> ScalarKind {
    match kind {
        ScalarKind::AbstractInt => ScalarKind::Sint,
        ScalarKind::AbstractFloat => ScalarKind::Float,
        kind => kind,
    }
}
