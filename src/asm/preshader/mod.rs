//! Preshaders: the arithmetic on parameters alone, which the effect compiler takes out of a shader
//! and leaves to the host. The expressions in a compiled effect's states are the same kind of code.

mod decode;
mod flow;
mod op;
mod text;

pub use flow::{Flow, Step, Term};
pub use op::Op;

use crate::asm::bytecode::table::{Constant, ConstantTable};
use crate::asm::program::{Bank, Register};

#[derive(Clone, Debug, Default)]
pub struct Preshader {
    /// The parameters that it reads. Their `c#` are its own, and not the shader's.
    pub inputs: ConstantTable,
    instructions: Vec<Instruction>,
}

#[derive(Clone, Debug)]
struct Instruction {
    op: Op,
    destination: Run,
    sources: Vec<Source>,
}

#[derive(Clone, Debug)]
enum Source {
    Literals(Vec<f64>),
    Run(Run),
    /// Inputs that lie as many registers further on as the second says.
    Indexed(Run, Run),
}

/// One to four numbers in a row.
#[derive(Clone, Copy, Debug)]
struct Run {
    space: Space,
    /// Four to a register.
    first: usize,
    length: usize,
}

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
enum Space {
    Input,
    Temporary,
    /// The shader's `c#`, `i#` or `b#`.
    Output(Bank),
}

impl Preshader {
    /// Its instructions.
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    /// The index of the input that lies in this `c#`, and that input.
    pub fn input_at(&self, register: usize) -> Option<(usize, &Constant)> {
        self.inputs.holder_of(Register::new(Bank::Constant, register))
    }
}

impl Run {
    /// The register and the channel of each number. A `b#` has one channel.
    fn cells(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.length).map(move |n| match self.space {
            Space::Output(Bank::Boolean) => (self.first / 4 + n, 0),
            _ => ((self.first + n) / 4, (self.first + n) % 4),
        })
    }
}
