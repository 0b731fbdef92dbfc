//! What a pass does, and the shaders that it can pick.

use std::sync::Arc;

use super::states::StateRow;
use crate::asm::shader::Shader;
use crate::hlsl::formula::Formula;
use crate::hlsl::tree::Entry;
use crate::ir::semantic::{Semantic, ShaderKind};
use crate::text::diagnostic::{Error, Span};

/// A shader of an effect, in any language.
#[derive(Clone, Debug)]
pub struct Program {
    /// Letters, digits and `_`, and unique in the effect whatever the letter case.
    pub name: String,
    pub kind: ShaderKind,
    pub code: Result<Code, Error>,
    /// For a ps_1_x shader, its index among those that `Effect::shaders` lists.
    pub listed: Option<usize>,
    /// What a `decl` block says that each `v#` holds.
    pub inputs: [Option<Semantic>; 16],
}

#[derive(Clone, Debug)]
pub enum Code {
    Assembly(Shader),
    Hlsl(Entry),
}

#[derive(Clone, Debug)]
pub enum Action {
    Set {
        state: &'static StateRow,
        index: usize,
        value: Arc<Formula>,
        span: Span,
    },
    /// Binds a texture slot, or nothing, to a sampler stage.
    Bind {
        stage: usize,
        slot: Option<usize>,
        span: Span,
    },
    /// Sets a shader: the only choice, or the one at an index that follows the parameters.
    Shader {
        kind: ShaderKind,
        choices: Arc<[Choice]>,
        index: Option<Arc<Formula>>,
        span: Span,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub selected: Selected,
    /// What comes with the shader: its samplers' states, and for ps_1_x its table's constants.
    pub actions: Vec<Action>,
}

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum Selected {
    #[default]
    FixedFunction,
    /// The one at this index of the effect's programs.
    Program(usize),
    /// A value that names no shader, or one that is not Direct3D 8's or 9's.
    Unusable,
}

impl Action {
    pub fn shader(kind: ShaderKind, choice: Choice, span: Span) -> Self {
        Self::Shader { kind, choices: [choice].into(), index: None, span }
    }
}

impl Choice {
    /// The one that `index` gives under these values of the parameters; `None` beyond the ends.
    pub fn among<'a>(
        choices: &'a [Self],
        index: Option<&Formula>,
        values: &[Vec<f64>],
    ) -> Option<&'a Self> {
        let index = index.map_or(0.0, |index| index.evaluate(values)[0]);
        choices.get(index as usize).filter(|_| index > -1.0)
    }
}

impl From<Selected> for Choice {
    fn from(selected: Selected) -> Self {
        Self { selected, actions: Vec::new() }
    }
}
