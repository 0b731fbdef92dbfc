//! Values while a shader is compiled: trees of single numbers, each known or computed by a step.

use std::rc::Rc;

use naga::ScalarKind;

use super::{Cells, Fault, Slot};

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Source {
    /// These bits, in every lane.
    Known(u32),
    Computed(Slot),
}

#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub kind: ScalarKind,
    pub source: Source,
}

/// A vector branches into numbers, a matrix into columns, and so on. No branch is empty.
#[derive(Clone, Debug)]
pub enum Tree<T> {
    Leaf(T),
    Branch(Rc<[Tree<T>]>),
}

pub type Value = Tree<Number>;

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub struct Pointer {
    pub variable: Cells,
    /// Each number's kind and cell, with all computed indices taken as 0.
    pub cells: Tree<(ScalarKind, usize)>,
    /// How many cells further on those indices lead.
    pub offset: Source,
}

pub const FALSE: Source = Source::Known(0);
pub const TRUE: Source = Source::Known(u32::MAX);

pub const fn float(value: f32) -> Source {
    Source::Known(value.to_bits())
}

impl Source {
    pub fn known(self) -> Option<u32> {
        match self {
            Self::Known(bits) => Some(bits),
            Self::Computed(_) => None,
        }
    }

    pub fn of_kind(self, kind: ScalarKind) -> Number {
        Number { kind, source: self }
    }
}

impl<T> FromIterator<Tree<T>> for Tree<T> {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self::Branch(parts.into_iter().collect())
    }
}

impl<T: Copy> Tree<T> {
    /// A leaf is its own only part.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Leaf(_) => std::slice::from_ref(self),
            Self::Branch(parts) => parts,
        }
    }

    /// An index out of range gives the last part, so a leaf spreads to any length.
    pub fn part(&self, index: usize) -> &Self {
        let parts = self.parts();
        &parts[index.min(parts.len() - 1)]
    }

    pub fn first(&self) -> T {
        match self {
            Self::Leaf(leaf) => *leaf,
            Self::Branch(parts) => parts[0].first(),
        }
    }

    /// 0 for a number, 1 for a vector and 2 for a matrix.
    pub fn rank(&self) -> usize {
        match self {
            Self::Leaf(_) => 0,
            Self::Branch(parts) => 1 + parts[0].rank(),
        }
    }

    pub fn map<U>(&self, change: &mut impl FnMut(T) -> U) -> Tree<U> {
        match self {
            Self::Leaf(leaf) => Tree::Leaf(change(*leaf)),
            Self::Branch(parts) => parts.iter().map(|part| part.map(change)).collect(),
        }
    }

    pub fn leaves(&self) -> Vec<T> {
        let mut leaves = Vec::new();
        self.add_leaves(&mut leaves);
        leaves
    }

    fn add_leaves(&self, leaves: &mut Vec<T>) {
        match self {
            Self::Leaf(leaf) => leaves.push(*leaf),
            Self::Branch(parts) => parts.iter().for_each(|part| part.add_leaves(leaves)),
        }
    }

    /// Combines trees leaf by leaf. Those that are leaves themselves are spread.
    pub fn zip<const N: usize>(trees: [&Self; N], combine: &mut impl FnMut([T; N]) -> T) -> Self {
        match trees.iter().find(|tree| matches!(tree, Self::Branch(_))) {
            None => Self::Leaf(combine(trees.map(Self::first))),
            Some(branch) => (0..branch.parts().len())
                .map(|index| Self::zip(trees.map(|tree| tree.part(index)), combine))
                .collect(),
        }
    }
}

impl Value {
    pub fn float(source: Source) -> Self {
        Self::Leaf(source.of_kind(ScalarKind::Float))
    }

    pub fn sources(&self) -> Vec<Source> {
        self.leaves().iter().map(|number| number.source).collect()
    }

    pub fn transposed(&self) -> Self {
        let row = |row| self.parts().iter().map(|column| column.part(row).clone()).collect();
        (0..self.part(0).parts().len()).map(row).collect()
    }
}

/// What an expression stands for.
#[derive(Clone, Debug)]
pub enum Term {
    /// A uniform never changes, so a pointer to one is just its value.
    Value(Value),
    Pointer(Pointer),
    /// A texture or a sampler.
    Stage(usize),
}

impl Term {
    pub fn into_value(self) -> Result<Value, Fault> {
        match self {
            Self::Value(value) => Ok(value),
            _ => Err(Fault::Unsupported("a pointer or a texture as a value")),
        }
    }
}
