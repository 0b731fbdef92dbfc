//! The constant table that the HLSL compiler leaves in a `CTAB` comment: what the author called
//! each register, with its type and its default.

mod print;
mod read;

use crate::asm::program::{Bank, Register};

#[derive(Clone, Debug, Default)]
pub struct ConstantTable {
    pub creator: String,
    /// One parameter may be here twice, in two banks.
    pub constants: Vec<Constant>,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    /// A `c#`, `i#`, `b#` or `s#`.
    pub first: Register,
    /// It may be less than the type needs, when the shader does not read the rest.
    pub count: usize,
    pub ty: Type,
    /// Flat, in the order of an HLSL initialiser.
    pub default: Option<Vec<f32>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub class: Class,
    pub base: Base,
    pub rows: usize,
    pub columns: usize,
    /// 1 for what is no array.
    pub elements: usize,
    pub members: Vec<(String, Type)>,
}

/// In the order of their codes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Class {
    Scalar,
    Vector,
    /// A matrix with a row in each register.
    Rows,
    /// A matrix with a column in each register.
    Columns,
    Object,
    Struct,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Base {
    Bool,
    Int,
    Float,
    /// With its name in HLSL.
    Sampler(&'static str),
    /// What a struct has.
    Void,
}

/// Where one number of a constant lies.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Cell {
    /// Counted from the constant's first.
    pub register: usize,
    pub channel: usize,
}

impl Type {
    /// The numbers in one element.
    fn element_numbers(&self) -> usize {
        match self.class {
            Class::Struct => self.members.iter().map(|(_, member)| member.numbers()).sum(),
            _ => self.rows * self.columns,
        }
    }

    pub fn numbers(&self) -> usize {
        self.elements * self.element_numbers()
    }

    /// The `c#` or `i#` registers of one element.
    pub fn element_registers(&self) -> usize {
        match self.class {
            Class::Struct => self.members.iter().map(|(_, member)| member.registers()).sum(),
            Class::Columns => self.columns,
            _ => self.rows,
        }
    }

    pub fn registers(&self) -> usize {
        self.elements * self.element_registers()
    }

    fn visit_cells(&self, mut first: usize, visit: &mut impl FnMut(Cell)) {
        for _ in 0..self.elements {
            for (_, member) in &self.members {
                member.visit_cells(first, visit);
                first += member.registers();
            }
            if self.class == Class::Struct {
                continue;
            }
            for number in 0..self.rows * self.columns {
                let (row, column) = (number / self.columns, number % self.columns);
                let (register, channel) =
                    if self.class == Class::Columns { (column, row) } else { (row, column) };
                visit(Cell { register: first + register, channel });
            }
            first += self.element_registers();
        }
    }
}

impl Constant {
    /// Where each number lies, in the order of an HLSL initialiser. Some may lie beyond `count`.
    pub fn cells(&self) -> Vec<Cell> {
        let numbers = self.ty.numbers();
        let mut cells = Vec::with_capacity(numbers);
        if self.first.bank == Bank::Boolean {
            cells.extend((0..numbers).map(|register| Cell { register, channel: 0 }));
        } else {
            self.ty.visit_cells(0, &mut |cell| cells.push(cell));
        }
        cells
    }

    pub fn holds(&self, register: Register) -> bool {
        let numbers = self.first.number()..self.first.number() + self.count;
        register.bank == self.first.bank && numbers.contains(&register.number())
    }

    /// The name without the `$` that marks an argument of the shader's function.
    pub fn plain_name(&self) -> &str {
        self.name.strip_prefix('$').unwrap_or(&self.name)
    }
}

impl ConstantTable {
    /// The constant that lies in `register`, with its index.
    pub fn holder_of(&self, register: Register) -> Option<(usize, &Constant)> {
        self.constants.iter().enumerate().find(|(_, constant)| constant.holds(register))
    }
}
