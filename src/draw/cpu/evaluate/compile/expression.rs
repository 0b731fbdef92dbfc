//! Expressions: what each stands for, and the steps that compute it.

use naga::{
    DerivativeAxis, Expression, Handle, ImageQuery, Literal, SampleLevel, ScalarKind, TypeInner,
};

use super::{Call, Compiler, concrete};
use crate::cpu::evaluate::value::{FALSE, Number, Source, TRUE, Term, Tree, Value, float};
use crate::cpu::evaluate::{Action, Fault, Level, Op};
use crate::cpu::sampler::BoundTexture;
use crate::ir::state::TextureKind;

impl<'a> Compiler<'a> {
    /// What no `Emit` covers is the same wherever it is evaluated, so that waits until it is used.
    pub fn term(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<Term, Fault> {
        if let Some(term) = &call.terms[handle.index()] {
            return Ok(term.clone());
        }
        let term = self.deeper(|this| this.expression(call, handle))?;
        Ok(call.terms[handle.index()].insert(term).clone())
    }

    pub fn value(
        &mut self,
        call: &mut Call<'a>,
        handle: Handle<Expression>,
    ) -> Result<Value, Fault> {
        self.term(call, handle)?.into_value()
    }

    pub fn number(
        &mut self,
        call: &mut Call<'a>,
        handle: Handle<Expression>,
    ) -> Result<Source, Fault> {
        Ok(self.value(call, handle)?.first().source)
    }

    pub fn expression(
        &mut self,
        call: &mut Call<'a>,
        handle: Handle<Expression>,
    ) -> Result<Term, Fault> {
        self.code.charge(1)?;
        let term = match call.expressions[handle] {
            Expression::Constant(constant) => {
                self.constants.terms[self.module.constants[constant].init.index()].clone()
            }
            Expression::FunctionArgument(index) => call.arguments.get(index as usize).cloned(),
            Expression::GlobalVariable(global) => self.globals.get(global.index()).cloned(),
            Expression::LocalVariable(local) => {
                call.locals.get(local.index()).cloned().map(Term::Pointer)
            }
            Expression::AccessIndex { base, index } => {
                Some(self.element(call, base, Source::Known(index))?)
            }
            Expression::Access { base, index } => {
                let index = self.number(call, index)?;
                Some(self.element(call, base, index)?)
            }
            ref expression => Some(Term::Value(self.compute(call, expression)?)),
        };
        term.ok_or(Fault::Unsupported("a name before its declaration"))
    }

    /// The expressions that can only be values.
    fn compute(&mut self, call: &mut Call<'a>, expression: &Expression) -> Result<Value, Fault> {
        Ok(match *expression {
            Expression::Literal(literal) => Tree::Leaf(number_of(literal)?),
            Expression::ZeroValue(ty) => self.zero(ty)?,
            Expression::Compose { ty, ref components } => {
                let parts = components.iter().map(|&component| self.value(call, component));
                let parts: Value = parts.collect::<Result<_, _>>()?;
                match self.module.types[ty].inner {
                    TypeInner::Vector { .. } => {
                        parts.leaves().into_iter().map(Tree::Leaf).collect()
                    }
                    _ => parts,
                }
            }
            Expression::Splat { size, value } => {
                std::iter::repeat_n(self.value(call, value)?, size as usize).collect()
            }
            Expression::Swizzle { size, vector, pattern } => {
                let vector = self.value(call, vector)?;
                pattern[..size as usize]
                    .iter()
                    .map(|&at| vector.part(at as usize).clone())
                    .collect()
            }
            Expression::Load { pointer } => match self.term(call, pointer)? {
                Term::Pointer(pointer) => self.code.load(&pointer)?,
                uniform => uniform.into_value()?,
            },
            Expression::Unary { op, expr } => {
                self.value(call, expr)?.map(&mut |number| self.code.unary(op, number))
            }
            Expression::Binary { op, left, right } => {
                let (left, right) = (self.value(call, left)?, self.value(call, right)?);
                self.code.binary(op, &left, &right)
            }
            Expression::Select { condition, accept, reject } => {
                let condition = self.value(call, condition)?;
                let (accept, reject) = (self.value(call, accept)?, self.value(call, reject)?);
                self.code.select(&condition, &accept, &reject)
            }
            Expression::Derivative { axis, expr, .. } => {
                self.value(call, expr)?.map(&mut |number| self.derivative(axis, number))
            }
            Expression::Relational { fun, argument } => {
                let argument = self.value(call, argument)?;
                self.code.relational(fun, &argument)
            }
            Expression::Math { fun, arg, arg1, arg2, .. } => {
                let mut argument = |handle: Option<_>| self.value(call, handle.unwrap_or(arg));
                let arguments = [argument(None)?, argument(arg1)?, argument(arg2)?];
                self.code.math(fun, arguments.each_ref())?
            }
            Expression::As { expr, target } => self
                .value(call, expr)?
                .map(&mut |number| self.code.convert(number, concrete(target.kind))),
            Expression::ImageSample {
                image,
                coordinate,
                level,
                gather: None,
                array_index: None,
                offset: None,
                depth_ref: None,
                ..
            } => self.sample(call, image, coordinate, level)?,
            Expression::ImageQuery { image, query } => self.query(call, image, query)?,
            _ => return Err(Fault::Unsupported("an expression")),
        })
    }

    /// An index out of range, negative ones too, gives the last element, as it does under wgpu.
    fn element(
        &mut self,
        call: &mut Call<'a>,
        base: Handle<Expression>,
        index: Source,
    ) -> Result<Term, Fault> {
        let base = self.term(call, base)?;
        let mut clamped = |length: usize| {
            let last = Source::Known(length as u32 - 1);
            self.code.min(ScalarKind::Uint, index, last)
        };
        match base {
            Term::Value(value) => {
                let index = clamped(value.parts().len());
                self.code.element(&value, index).map(Term::Value)
            }
            Term::Pointer(pointer) => {
                let index = clamped(pointer.cells.parts().len());
                Ok(Term::Pointer(self.code.element_of_variable(&pointer, index)))
            }
            Term::Stage(_) => Err(Fault::Unsupported("an array of textures")),
        }
    }

    fn derivative(&mut self, axis: DerivativeAxis, number: Number) -> Number {
        let mut slope = |axis| match number.source {
            Source::Known(_) => float(0.0),
            source => self.code.push::<1>(Action::Slope(axis), &[source])[0],
        };
        let source = match axis {
            DerivativeAxis::X => slope(0),
            DerivativeAxis::Y => slope(1),
            DerivativeAxis::Width => {
                let sizes = [slope(0), slope(1)].map(|slope| self.code.magnitude(slope));
                self.code.compute(Op::Add, sizes)
            }
        };
        source.of_kind(number.kind)
    }

    fn texture(
        &mut self,
        call: &mut Call<'a>,
        image: Handle<Expression>,
    ) -> Result<&'a BoundTexture<'a>, Fault> {
        let bound = match self.term(call, image)? {
            Term::Stage(stage) => self.resources.textures[stage].as_ref(),
            _ => None,
        };
        bound.ok_or(Fault::Unsupported("a stage with no texture"))
    }

    fn sample(
        &mut self,
        call: &mut Call<'a>,
        image: Handle<Expression>,
        coordinate: Handle<Expression>,
        level: SampleLevel,
    ) -> Result<Value, Fault> {
        let bound = self.texture(call, image)?;
        let (level, operands) = match level {
            SampleLevel::Auto => (Level::Auto, vec![coordinate]),
            SampleLevel::Zero => (Level::Exact, vec![coordinate]),
            SampleLevel::Exact(level) => (Level::Exact, vec![coordinate, level]),
            SampleLevel::Bias(bias) => (Level::Bias, vec![coordinate, bias]),
            SampleLevel::Gradient { x, y } => (Level::Gradient, vec![coordinate, x, y]),
        };
        // Each operand has three places, however many numbers it has.
        let mut reads = [float(0.0); 9];
        for (operand, reads) in operands.into_iter().zip(reads.chunks_mut(3)) {
            let sources = self.value(call, operand)?.sources();
            reads.iter_mut().zip(sources).for_each(|(read, source)| *read = source);
        }
        let texel = self.code.push::<4>(Action::Sample(bound, level), &reads);
        Ok(texel.into_iter().map(Value::float).collect())
    }

    fn query(
        &mut self,
        call: &mut Call<'a>,
        image: Handle<Expression>,
        query: ImageQuery,
    ) -> Result<Value, Fault> {
        let bound = self.texture(call, image)?;
        let count = |source: Source| Tree::Leaf(source.of_kind(ScalarKind::Uint));
        let level = match query {
            ImageQuery::NumLevels => return Ok(count(Source::Known(bound.levels as u32))),
            ImageQuery::Size { level: Some(level) } => self.number(call, level)?,
            ImageQuery::Size { level: None } => Source::Known(0),
            _ => return Err(Fault::Unsupported("a query of a texture")),
        };
        let axes = if bound.texture.kind == TextureKind::D3 { 3 } else { 2 };
        let sides = bound.texture.levels[0].size[..axes].iter().map(|&side| {
            let halved = self.code.compute(Op::ShiftRightUnsigned, [Source::Known(side), level]);
            count(self.code.max(ScalarKind::Uint, halved, Source::Known(1)))
        });
        Ok(sides.collect())
    }
}

fn number_of(literal: Literal) -> Result<Number, Fault> {
    let source = match literal {
        Literal::F32(value) => float(value),
        Literal::AbstractFloat(value) => float(value as f32),
        Literal::I32(value) => Source::Known(value as u32),
        Literal::AbstractInt(value) => Source::Known(value as u32),
        Literal::U32(value) => Source::Known(value),
        Literal::Bool(true) => TRUE,
        Literal::Bool(false) => FALSE,
        _ => return Err(Fault::Unsupported("a number that has not 32 bits")),
    };
    Ok(source.of_kind(concrete(literal.scalar_kind())))
}
