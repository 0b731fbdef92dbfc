//! One shader: what `compile ps_2_0 f(a, b)` gives, or a file that holds a lone shader.

use std::ops::Deref;
use std::sync::Arc;

use super::walk::{each_term, each_term_in};
use super::{Expr, FunctionId, GlobalId, LocalId, Numeric, Unit};
use crate::ir::semantic::{Semantic, ShaderKind};
use crate::ir::state::TextureKind;
use crate::text::Source;
use crate::text::diagnostic::{Draft, Span};

/// A shader that has passed every check, with all that is needed to lower it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub source: Arc<Source>,
    pub unit: Arc<Unit>,
    pub compiled: Arc<Compiled>,
}

#[derive(Debug)]
pub struct Compiled {
    pub profile: Profile,
    pub function: FunctionId,
    /// For each parameter of the function: the value of a `uniform` one, in its type and over the
    /// globals. In a lone file such a parameter gets a global of its own.
    pub arguments: Vec<Option<Expr>>,
    /// Every function that is reached, each after those that it calls.
    pub functions: Vec<FunctionId>,
    /// Every numeric global that is reached, each after those that its value reads.
    pub globals: Vec<UsedGlobal>,
    /// Every sampler that is read, by rising stage.
    pub samplers: Vec<StagedSampler>,
    /// Two inputs may have one binding.
    pub inputs: Vec<Varying>,
    pub outputs: Vec<Varying>,
    /// About the code that is reached.
    pub warnings: Vec<Draft>,
    /// Of `compile`, or of the function's name in a lone file.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Profile {
    pub name: &'static str,
    pub kind: ShaderKind,
    /// `ps_2_a` and its like are (2, 1).
    pub version: (u8, u8),
}

#[derive(Clone, Copy, Debug)]
pub struct UsedGlobal {
    pub id: GlobalId,
    /// Whether this shader writes to it, or to a part of it.
    pub is_written: bool,
}

#[derive(Clone, Debug)]
pub struct StagedSampler {
    pub global: GlobalId,
    /// Of an array; otherwise 0. A computed index stages every element.
    pub element: usize,
    /// As `ir::layout` counts them, so those of a vertex shader start at `FIRST_VERTEX_STAGE`.
    pub stage: usize,
    /// `name`, or `name_2` for an element.
    pub name: String,
    pub kind: TextureKind,
}

/// A scalar, a vector or a matrix that enters or leaves the shader.
#[derive(Clone, Debug)]
pub struct Varying {
    /// The parameter that holds it. `None` is the function's result.
    pub parameter: Option<LocalId>,
    /// The way there: the index of a member or of an element for each step.
    pub path: Vec<usize>,
    pub ty: Numeric,
    /// A matrix takes the next indices too: one for each column, or row if `is_row_major`.
    pub binding: Binding,
    pub is_row_major: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Binding {
    /// `SV_Position`, `SV_Target` and their like go by their older names.
    Semantic(Semantic),
    /// `VPOS`
    PixelPosition,
    /// `VFACE`
    Facing,
}

impl Entry {
    /// What is evaluated before the entry function: statics, then uniform arguments.
    pub fn outer_expressions(&self) -> impl Iterator<Item = &Expr> {
        let statics = self.globals.iter().filter_map(|used| self.unit[used.id].first_value());
        statics.chain(self.arguments.iter().flatten())
    }

    /// Whether any term of the shader is like this.
    pub fn has_term(&self, holds: &dyn Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        let mut visit = |term: &Expr| found = found || holds(term);
        self.functions.iter().for_each(|&id| each_term_in(&self.unit[id].body, &mut visit));
        self.outer_expressions().for_each(|expr| each_term(expr, &mut visit));
        found
    }
}

impl Deref for Entry {
    type Target = Compiled;

    fn deref(&self) -> &Compiled {
        &self.compiled
    }
}

impl Profile {
    #[rustfmt::skip]
    pub const ALL: [Self; 18] = [
        Self::pixel("ps_1_0", 1, 0), Self::pixel("ps_1_1", 1, 1), Self::pixel("ps_1_2", 1, 2),
        Self::pixel("ps_1_3", 1, 3), Self::pixel("ps_1_4", 1, 4), Self::pixel("ps_2_0", 2, 0),
        Self::pixel("ps_2_a", 2, 1), Self::pixel("ps_2_b", 2, 1), Self::pixel("ps_2_sw", 2, 1),
        Self::pixel("ps_3_0", 3, 0), Self::pixel("ps_3_sw", 3, 0),
        Self::vertex("vs_1_0", 1, 0), Self::vertex("vs_1_1", 1, 1), Self::vertex("vs_2_0", 2, 0),
        Self::vertex("vs_2_a", 2, 1), Self::vertex("vs_2_sw", 2, 1), Self::vertex("vs_3_0", 3, 0),
        Self::vertex("vs_3_sw", 3, 0),
    ];

    const fn pixel(name: &'static str, major: u8, minor: u8) -> Self {
        Self { name, kind: ShaderKind::Pixel, version: (major, minor) }
    }

    const fn vertex(name: &'static str, major: u8, minor: u8) -> Self {
        Self { name, kind: ShaderKind::Vertex, version: (major, minor) }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|profile| profile.name.eq_ignore_ascii_case(name))
    }
}
