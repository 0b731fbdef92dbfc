//! What an expression reads and a call does, which limits how far either can move.

use naga::{
    AddressSpace, Expression, Function, Handle, LocalVariable, Module, Statement, TypeInner,
};

/// What a pointer leads into.
#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Place {
    Local(Handle<LocalVariable>),
    /// A private global, or what an argument points to.
    Outside,
    Uniform,
}

/// `None` if `pointer` is no pointer.
pub fn place_of(
    module: &Module,
    function: &Function,
    mut pointer: Handle<Expression>,
) -> Option<Place> {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } =
        function.expressions[pointer]
    {
        pointer = base;
    }
    match function.expressions[pointer] {
        Expression::LocalVariable(local) => Some(Place::Local(local)),
        Expression::GlobalVariable(global) => match module.global_variables[global].space {
            AddressSpace::Handle => None,
            AddressSpace::Uniform => Some(Place::Uniform),
            _ => Some(Place::Outside),
        },
        Expression::FunctionArgument(index) => {
            let ty = &module.types[function.arguments[index as usize].ty];
            matches!(ty.inner, TypeInner::Pointer { .. }).then_some(Place::Outside)
        }
        _ => None,
    }
}

/// What a call of a function can do, besides giving its result.
#[derive(Clone, Copy, Default)]
pub struct SideEffects {
    pub reads: bool,
    /// A discard counts too.
    pub writes: bool,
    /// It needs its neighbours to run with it.
    pub derives: bool,
}

impl SideEffects {
    /// `earlier` has the functions before this one, which are all that it can call.
    pub fn of(module: &Module, function: &Function, earlier: &[Self]) -> Self {
        let is_outside = |pointer| place_of(module, function, pointer) == Some(Place::Outside);
        let mut effects = Self::default();
        for (_, expression) in function.expressions.iter() {
            effects.derives |= derives(expression);
            effects.reads |=
                matches!(*expression, Expression::Load { pointer } if is_outside(pointer));
        }
        for step in super::steps::flatten(&function.body) {
            match *step.statement {
                Statement::Kill => effects.writes = true,
                Statement::Store { pointer, .. } => effects.writes |= is_outside(pointer),
                Statement::Call { function, .. } => {
                    let called = earlier[function.index()];
                    effects.reads |= called.reads;
                    effects.writes |= called.writes;
                    effects.derives |= called.derives;
                }
                _ => {}
            }
        }
        effects
    }
}

pub fn derives(expression: &Expression) -> bool {
    match expression {
        Expression::ImageSample { level, .. } => level.implicit_derivatives(),
        other => matches!(other, Expression::Derivative { .. }),
    }
}
