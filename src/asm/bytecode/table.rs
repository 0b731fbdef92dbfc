//! The constant table that the HLSL compiler leaves in a `CTAB` comment: what the author called
//! each register, with its type and its default.

use std::fmt::{self, Write};

use crate::asm::limits;
use crate::asm::program::{Bank, Register};
use crate::text::diagnostic::words::printable;
use crate::text::sort_by_key;

const RECORD_BYTES: usize = 20;
const LONGEST_NAME: usize = 256;
const DEEPEST_STRUCT: usize = 16;
/// Numbers in one constant: all the registers that any model has.
const MOST_NUMBERS: usize = 4 * 8192;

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
    pub fn element_numbers(&self) -> usize {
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

    /// Writes the declaration of `name`, as HLSL spells it.
    fn declare(&self, name: &str, out: &mut String) -> fmt::Result {
        out.push_str(if self.class == Class::Rows { "row_major " } else { "" });
        out.push_str(match self.base {
            _ if self.class == Class::Struct => "struct",
            Base::Bool => "bool",
            Base::Int => "int",
            Base::Float => "float",
            Base::Sampler(name) => name,
            Base::Void => "void",
        });
        match self.class {
            Class::Vector => write!(out, "{}", self.columns)?,
            Class::Rows | Class::Columns => write!(out, "{}x{}", self.rows, self.columns)?,
            Class::Struct => {
                out.push_str(" { ");
                for (name, member) in &self.members {
                    member.declare(name, out)?;
                    out.push(' ');
                }
                out.push('}');
            }
            Class::Scalar | Class::Object => {}
        }
        match self.elements {
            1 => write!(out, " {name};"),
            elements => write!(out, " {name}[{elements}];"),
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

    /// As HLSL would spell it, with its first register.
    pub fn declaration(&self) -> String {
        let mut text = String::with_capacity(48);
        // A string takes any text.
        let _ = self.ty.declare(self.plain_name(), &mut text);
        text.pop();
        text.push_str(" : register(");
        self.first.push_to(&mut text);
        text + ")"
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
    /// `bytes` follow the letters `CTAB`. A table changes no meaning, so a damaged one gives what
    /// it can and no error.
    pub fn read(bytes: &[u8]) -> Self {
        let items = limits::TABLE_ITEMS.min(bytes.len());
        let mut reader = Reader { bytes, items, numbers: 16 * MOST_NUMBERS };
        let (count, records) = (reader.word(12).unwrap_or(0), reader.word(16).unwrap_or(0));
        let count = count.min(bytes.len().saturating_sub(records) / RECORD_BYTES);
        let mut constants = Vec::with_capacity(count);
        constants.extend((0..count).filter_map(|n| reader.constant(records + n * RECORD_BYTES)));
        Self { creator: reader.name(4).unwrap_or_default(), constants }
    }

    /// The table as fxc lists it.
    pub fn to_comment(&self) -> String {
        let mut table = String::new();
        // A string takes any text.
        let _ = self.describe(&mut table);
        table.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect()
    }

    fn describe(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "\nGenerated by {}\n", self.creator)?;
        if self.constants.is_empty() {
            return Ok(());
        }
        writeln!(out, "Parameters:\n")?;
        for constant in &self.constants {
            out.push_str("  ");
            constant.ty.declare(&constant.name, out)?;
            out.push('\n');
        }
        let width = self.constants.iter().map(|constant| constant.name.len()).fold(12, usize::max);
        writeln!(
            out,
            "\nRegisters:\n\n  {:width$} Reg   Size\n  {:-<width$} ----- ----",
            "Name", ""
        )?;
        let mut in_order: Vec<_> = self.constants.iter().collect();
        sort_by_key(&mut in_order, |constant| constant.first);
        for Constant { name, first, count, .. } in &in_order {
            writeln!(out, "  {name:width$} {:5} {count:4}", first.to_string())?;
        }
        if in_order.iter().any(|constant| constant.default.is_some()) {
            writeln!(out, "\nDefault values:")?;
        }
        in_order.iter().try_for_each(|constant| describe_default(constant, out))?;
        writeln!(out)
    }
}

fn describe_default(constant: &Constant, out: &mut String) -> fmt::Result {
    let Some(default) = &constant.default else { return Ok(()) };
    let mut registers = vec![[0.0; 4]; constant.count.min(default.len())];
    for (cell, &value) in constant.cells().iter().zip(default) {
        if let Some(register) = registers.get_mut(cell.register) {
            register[cell.channel] = value;
        }
    }
    writeln!(out, "\n  {}", constant.name)?;
    for (index, [x, y, z, w]) in registers.into_iter().enumerate() {
        let register = constant.first.plus(index).to_string();
        match constant.first.bank {
            Bank::Boolean => writeln!(out, "    {register:4} = {};", x != 0.0)?,
            _ => writeln!(out, "    {register:4} = {{ {x}, {y}, {z}, {w} }};")?,
        }
    }
    Ok(())
}

/// Records may share a type, and a type may hold itself, so reading has an allowance.
struct Reader<'a> {
    bytes: &'a [u8],
    items: usize,
    numbers: usize,
}

impl Reader<'_> {
    fn half(&self, at: usize) -> Option<usize> {
        Some(u16::from_le_bytes(*self.bytes.get(at..)?.first_chunk()?).into())
    }

    fn word(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.bytes.get(at..)?.first_chunk()?) as usize)
    }

    /// The string whose offset stands at `at`.
    fn name(&self, at: usize) -> Option<String> {
        let rest = self.bytes.get(self.word(at)?..)?;
        let name = rest[..rest.len().min(LONGEST_NAME)].split(|&byte| byte == 0).next()?;
        let text = String::from_utf8_lossy(name);
        let is_plain = name.iter().all(|byte| (b' '..=b'~').contains(byte));
        Some(if is_plain { text.into_owned() } else { printable(&text) })
    }

    fn constant(&mut self, at: usize) -> Option<Constant> {
        let banks = [Bank::Boolean, Bank::Integer, Bank::Constant, Bank::Sampler];
        let mut constant = Constant {
            name: self.name(at)?,
            first: Register::new(*banks.get(self.half(at + 4)?)?, self.half(at + 6)?),
            count: self.half(at + 8)?,
            ty: self.ty(self.word(at + 12)?, 0)?,
            default: None,
        };
        self.numbers = self.numbers.checked_sub(constant.ty.numbers())?;
        constant.default = self.default(&constant, self.word(at + 16)?);
        Some(constant)
    }

    /// It is stored as the registers hold it.
    fn default(&self, constant: &Constant, at: usize) -> Option<Vec<f32>> {
        let bank = constant.first.bank;
        let room = self.bytes.len().saturating_sub(at) / 4;
        if at == 0 || room < constant.ty.numbers() || bank == Bank::Sampler {
            return None;
        }
        let stride = if bank == Bank::Boolean { 1 } else { 4 };
        let number = |cell: Cell| {
            let bits = self.word(at + 4 * (stride * cell.register + cell.channel))? as u32;
            Some(if bank == Bank::Constant { f32::from_bits(bits) } else { bits as i32 as f32 })
        };
        constant.cells().into_iter().map(number).collect()
    }

    fn ty(&mut self, at: usize, depth: usize) -> Option<Type> {
        use Class::{Columns, Object, Rows, Scalar, Struct, Vector};
        const SAMPLERS: [&str; 5] =
            ["sampler", "sampler1D", "sampler2D", "sampler3D", "samplerCUBE"];
        self.items = self.items.checked_sub(1).filter(|_| depth < DEEPEST_STRUCT)?;
        let class = *[Scalar, Vector, Rows, Columns, Object, Struct].get(self.half(at)?)?;
        let base = match self.half(at + 2)? {
            1 => Base::Bool,
            2 => Base::Int,
            3 => Base::Float,
            code @ 10..=14 => Base::Sampler(SAMPLERS[code - 10]),
            _ => Base::Void,
        };
        let (rows, columns) = (self.half(at + 4)?, self.half(at + 6)?);
        let elements = self.half(at + 8)?.max(1);
        let mut members = Vec::new();
        if class == Struct {
            let first = self.word(at + 12).filter(|&first| first < self.bytes.len())?;
            for member in (0..self.half(at + 10)?).map(|index| first + 8 * index) {
                members.push((self.name(member)?, self.ty(self.word(member + 4)?, depth + 1)?));
            }
        }
        let sound = match class {
            Struct => !members.is_empty(),
            Scalar | Object => (rows, columns) == (1, 1),
            Vector => rows == 1 && (1..=4).contains(&columns),
            Rows | Columns => (1..=4).contains(&rows) && (1..=4).contains(&columns),
        };
        let ty = Type { class, base, rows, columns, elements, members };
        (sound && ty.element_numbers().checked_mul(elements)? <= MOST_NUMBERS).then_some(ty)
    }
}
