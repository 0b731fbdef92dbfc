//! The WGSL type of a constant from the table, and where each of its registers lies in that.

use std::num::NonZeroU32;

use naga::{ArraySize, Handle, ScalarKind, StructMember, TypeInner};

use crate::asm::bytecode::table::{Base, Cell, Class, Type};
use crate::ir::builder::{Builder, Value};
use crate::ir::layout::{Feed, Place};
use crate::ir::link::{Member, Stage};

const REGISTER_BYTES: u32 = 16;
/// The registers in one array. WebGPU promises a buffer of 64 KiB.
pub const LONGEST_ARRAY: usize = 2048;

/// A register is always one vector, or one column, of this.
pub enum Form {
    Vector(ScalarKind, u8),
    Matrix {
        columns: u8,
        width: u8,
    },
    Array(Box<Form>, usize),
    /// Its members, with their offsets.
    Struct(Vec<(String, u32, Form)>),
}

/// Where a register lies.
pub struct Spot {
    offset: u32,
    kind: ScalarKind,
    width: u8,
}

impl Form {
    /// Plain registers.
    pub fn registers(kind: ScalarKind, count: usize) -> Self {
        Self::Array(Box::new(Self::Vector(kind, 4)), count)
    }

    /// As near to `ty` as a uniform buffer allows. An array keeps the elements that the first
    /// `count` registers hold. Without `integers`, all numbers are floats.
    pub fn of(ty: &Type, count: usize, integers: bool) -> Self {
        let (width, columns) =
            if ty.class == Class::Columns { (ty.rows, ty.columns) } else { (ty.columns, ty.rows) };
        let is_whole = integers && ty.base != Base::Float && ty.elements == 1;
        let element = match ty.class {
            Class::Struct => Self::of_members(&ty.members, integers),
            _ if columns == 1 => Self::Vector(
                if is_whole { ScalarKind::Sint } else { ScalarKind::Float },
                width as u8,
            ),
            _ => Self::Matrix { columns: columns as u8, width: width as u8 },
        };
        let stands_alone = ty.elements == 1 && matches!(element, Self::Vector(..));
        if !stands_alone && element.alignment() < REGISTER_BYTES {
            return Self::registers(ScalarKind::Float, ty.registers().min(count));
        }
        match ty.elements {
            1 => element,
            elements => {
                Self::Array(Box::new(element), count.div_ceil(ty.element_registers()).min(elements))
            }
        }
    }

    fn of_members(members: &[(String, Type)], integers: bool) -> Self {
        let mut end = 0_u32;
        let member = |(name, ty): &(String, Type)| {
            let form = Self::of(ty, ty.registers(), integers);
            let offset = end.next_multiple_of(form.alignment());
            end = offset + form.size();
            (name.clone(), offset, form)
        };
        Self::Struct(members.iter().map(member).collect())
    }

    fn alignment(&self) -> u32 {
        match *self {
            Self::Vector(_, width) | Self::Matrix { width, .. } => {
                4 * u32::from(width).next_power_of_two()
            }
            Self::Array(..) => REGISTER_BYTES,
            Self::Struct(ref members) => {
                members.iter().map(|(.., form)| form.alignment()).max().unwrap_or(4)
            }
        }
    }

    fn size(&self) -> u32 {
        match self {
            Self::Vector(_, width) => 4 * u32::from(*width),
            Self::Matrix { columns, .. } => REGISTER_BYTES * u32::from(*columns),
            Self::Array(element, count) => element.stride() * *count as u32,
            Self::Struct(members) => members
                .last()
                .map_or(0, |(_, offset, form)| offset + form.size())
                .next_multiple_of(REGISTER_BYTES),
        }
    }

    fn stride(&self) -> u32 {
        self.size().next_multiple_of(REGISTER_BYTES)
    }

    pub fn register_count(&self) -> usize {
        match self {
            Self::Vector(..) => 1,
            Self::Matrix { columns, .. } => (*columns).into(),
            Self::Array(element, count) => element.register_count() * count,
            Self::Struct(members) => members.iter().map(|(.., form)| form.register_count()).sum(),
        }
    }

    /// Finds a register. `step` gets each part on the way, with the index to take in it.
    pub fn find(&self, mut register: usize, step: &mut impl FnMut(&Self, usize)) -> Option<Spot> {
        let (index, offset, part) = match self {
            &Self::Vector(kind, width) => {
                return (register == 0).then_some(Spot { offset: 0, kind, width });
            }
            &Self::Matrix { columns, width } => {
                step(self, Some(register).filter(|&column| column < columns.into())?);
                return Some(Spot {
                    offset: REGISTER_BYTES * register as u32,
                    kind: ScalarKind::Float,
                    width,
                });
            }
            Self::Array(element, count) => {
                let each = element.register_count();
                let index = Some(register / each).filter(|index| index < count)?;
                register %= each;
                (index, element.stride() * index as u32, &**element)
            }
            Self::Struct(members) => {
                let index = members.iter().position(|(.., form)| {
                    let rest = register.checked_sub(form.register_count());
                    register = rest.unwrap_or(register);
                    rest.is_none()
                })?;
                (index, members[index].1, &members[index].2)
            }
        };
        step(self, index);
        part.find(register, step).map(|spot| Spot { offset: offset + spot.offset, ..spot })
    }

    /// Loads one register of what `pointer` points at.
    pub fn load(&self, mut pointer: Value, register: usize, build: &mut Builder) -> Option<Value> {
        let spot = self.find(register, &mut |_, index| pointer = build.index(pointer, index, 0))?;
        Some(Value { kind: spot.kind, ..build.load(pointer, spot.width) })
    }

    /// Makes a uniform of this form. `cells` say where in the registers each number of the feed goes.
    pub fn add_to(
        &self,
        stage: &mut Stage,
        name: &str,
        feed: Feed,
        cells: impl Iterator<Item = Cell>,
    ) -> Member {
        let ty = self.declare(name, &mut stage.build);
        stage.uniform_with(name, ty, feed, |_| self.places(cells))
    }

    fn places(&self, cells: impl Iterator<Item = Cell>) -> Vec<Place> {
        let mut places = Vec::with_capacity(cells.size_hint().0);
        // The cells of a register mostly come in a row, and one search serves them all.
        let (mut searched, mut found) = (None, None);
        for (Cell { register, channel }, number) in cells.zip(0..) {
            if searched.replace(register) != Some(register) {
                found = self.find(register, &mut |_, _| {});
            }
            if let Some(Spot { offset, kind, width }) = found
                && channel < width.into()
            {
                let offset = offset + 4 * channel as u32;
                places.push(Place { number, offset, integer: kind == ScalarKind::Sint });
            }
        }
        places
    }

    /// A struct is named after what holds it, since the table has no names for types.
    pub fn declare(&self, name: &str, build: &mut Builder) -> Handle<naga::Type> {
        match self {
            &Self::Vector(kind, width) => build.number_type(kind, width),
            &Self::Matrix { columns, width } => build.matrix_type(columns, width),
            Self::Array(element, count) => {
                let (base, stride) = (element.declare(name, build), element.stride());
                let size =
                    ArraySize::Constant(NonZeroU32::new(*count as u32).unwrap_or(NonZeroU32::MIN));
                build.add_type(None, TypeInner::Array { base, size, stride })
            }
            Self::Struct(members) => {
                let member = |(name, offset, form): &(String, u32, Self)| StructMember {
                    name: Some(name.clone()),
                    ty: form.declare(name, build),
                    binding: None,
                    offset: *offset,
                };
                let inner = TypeInner::Struct {
                    members: members.iter().map(member).collect(),
                    span: self.size(),
                };
                build.add_type(Some(&format!("{name}Type")), inner)
            }
        }
    }
}
