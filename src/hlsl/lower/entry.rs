//! The entry point: it hands the inputs to the author's function, and takes the outputs from it.

use naga::{MathFunction, ScalarKind};

use super::Lowering;
use super::calls::Argument;
use super::lanes::Lane;
use super::place::{Home, Index, Place};
use super::types::part_type;
use crate::hlsl::tree::{Binding, Direction, LocalId, Scalar, Shape, Type, Varying};
use crate::ir::builder::Value;
use crate::ir::notes::Item;
use crate::ir::semantic::Semantic;
use crate::text::diagnostic::Span;
use crate::text::sort_by_key;

/// For each register of a varying, the numbers that it holds. A matrix has a column or a row in each.
fn registers(varying: &Varying) -> Vec<Vec<usize>> {
    let (rows, columns) = varying.ty.shape.sides();
    let (rows, columns) = (usize::from(rows), usize::from(columns));
    if matches!(varying.ty.shape, Shape::Matrix(..)) && !varying.is_row_major {
        (0..columns).map(|column| (0..rows).map(|row| row * columns + column).collect()).collect()
    } else {
        (0..rows).map(|row| (row * columns..(row + 1) * columns).collect()).collect()
    }
}

/// The semantic of the register so many after `first`.
fn later(first: Semantic, registers: usize) -> Semantic {
    first.usage.at(first.index.saturating_add(registers as u8))
}

impl Lowering<'_, '_> {
    pub(super) fn shader(&mut self) {
        let entry = self.entry;
        self.annotate(Item::Module, entry.unit.note);
        let unset = self.declare_globals();
        self.prepare_slopes();
        // In the author's order. Those that take samplers are made as they are called.
        let mut functions = entry.functions.clone();
        sort_by_key(&mut functions, |&id| entry.unit[id].name.span.start);
        for id in functions.into_iter().filter(|&id| id != entry.function) {
            if !entry.unit[id].each_parameter().any(|(.., local)| local.ty.is_sampler()) {
                self.instance((id, Vec::new()));
            }
        }
        self.start_globals(&unset);
        self.stand_at(Span::default());
        self.call_entry_function();
        self.discard_at_last();
    }

    fn call_entry_function(&mut self) {
        let (entry, function) = (self.entry, &self.entry.unit[self.entry.function]);
        let (mut arguments, mut homes) = (Vec::new(), Vec::new());
        for (index, uniform) in entry.arguments.iter().enumerate() {
            let (argument, home) = match uniform {
                Some(value) if value.ty.is_sampler() => {
                    (Argument::Sampler(self.sampler(value)), None)
                }
                Some(value) => (Argument::Value(self.value(value)), None),
                None => {
                    let value = self.varying_argument(LocalId(index));
                    (Argument::Value(value), Some(Home::Pointer(value)))
                }
            };
            arguments.push(argument);
            homes.push(home);
        }
        let mut result = self.call_with(entry.function, &arguments);
        let is_last = function.result.numeric().is_some() && self.discarded.is_none();
        if !is_last && function.result != Type::Void {
            result = self.build().name(result, "output");
        }
        for varying in &entry.outputs {
            let whole = match varying.parameter {
                Some(parameter) => homes[parameter.0].map(|home| (home, &function[parameter].ty)),
                None => Some((Home::Value(result), &function.result)),
            };
            if let Some((home, ty)) = whole {
                let home = self.at_path(home, ty, &varying.path);
                self.output(home, varying);
            }
        }
    }

    /// A parameter's value, or a pointer to it. Inputs that nothing reads are left as zeros.
    fn varying_argument(&mut self, id: LocalId) -> Value {
        let (entry, function) = (self.entry, &self.entry.unit[self.entry.function]);
        let (local, facts) = (&function[id], self.study.facts(entry.function));
        let is_read = |varying: &&Varying| {
            let is_position = varying.binding == Binding::Semantic(Semantic::POSITION);
            varying.parameter == Some(id)
                && facts.uses(id, &varying.path)
                && !(is_position && self.stage.is_pixel())
        };
        let inputs: Vec<_> = entry.inputs.iter().filter(is_read).collect();
        let is_copied = function.parameters[id.0].direction == Direction::In;
        match inputs[..] {
            [] if is_copied => return self.zero(&local.ty),
            [only] if is_copied && only.path.is_empty() => return self.input(only),
            _ => {}
        }
        let variable = self.variable(&local.name.text, &local.ty);
        for varying in inputs {
            let value = self.input(varying);
            let home = self.at_path(Home::Pointer(variable), &local.ty, &varying.path);
            self.store(&Place::Whole(home), value);
        }
        if is_copied { self.read(Home::Pointer(variable), &local.ty) } else { variable }
    }

    fn at_path(&mut self, mut home: Home, ty: &Type, path: &[usize]) -> Home {
        let mut ty = ty.clone();
        for &index in path {
            home = self.part(home, &ty, Index::Fixed(index));
            ty = part_type(&ty, index);
        }
        home
    }

    fn input(&mut self, varying: &Varying) -> Value {
        let mut lanes = vec![Lane::Literal(0.0); varying.ty.shape.len()];
        for (offset, numbers) in registers(varying).into_iter().enumerate() {
            let mut register = match varying.binding {
                Binding::Semantic(first) => self.stage.input(later(first, offset)),
                Binding::PixelPosition => self.stage.pixel_position(),
                Binding::Facing => self.stage.face(),
            };
            // Direct3D trusts an int to be whole, and from model 2 on rounds it when it indexes.
            if varying.ty.scalar == Scalar::Int && self.entry.profile.version.0 > 1 {
                register = self.build().math(MathFunction::Round, [register]);
            }
            for (component, number) in (0..).zip(numbers) {
                lanes[number] = match register.width {
                    1 => Lane::Of(register, 0),
                    width if component < width => Lane::Of(register, component),
                    _ => Lane::Literal(0.0),
                };
            }
        }
        self.filled(&Type::Numeric(varying.ty), &mut lanes.into_iter())
    }

    fn output(&mut self, home: Home, varying: &Varying) {
        let Binding::Semantic(first) = varying.binding else { return };
        let ty = Type::Numeric(varying.ty);
        let value = self.read(home, &ty);
        let value = self.coerce(value, ScalarKind::Float);
        let lanes = self.lanes_of(value, &ty);
        for (offset, numbers) in registers(varying).into_iter().enumerate() {
            let lanes: Vec<_> = numbers.into_iter().map(|number| lanes[number]).collect();
            let register = self.vector(&lanes, ScalarKind::Float, false);
            self.stage.output(later(first, offset), register);
        }
    }
}
