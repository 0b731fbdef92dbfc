//! Local variables, and the assignments that only a whole statement can make.

use super::convert::literal;
use super::expression::indexed;
use super::names::Symbol;
use super::swizzle::swizzled;
use super::{Checker, Done};
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse::ast::{self, Declaration, Form, Word};
use crate::hlsl::tree::walk::any_term;
use crate::hlsl::tree::{
    Block, Expr, Kind, Local, LocalId, Name, Numeric, Scalar, Shape, Statement, StatementKind,
    Swizzle, Type,
};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

impl<'a> Checker<'a> {
    /// A `for` may declare a name again.
    pub(super) fn locals(
        &mut self,
        declaration: &Declaration<'a>,
        is_in_for: bool,
        block: &mut Block,
    ) -> Done {
        if declaration.modifiers.is_typedef {
            self.declare_typedef(declaration);
            return Ok(());
        }
        let base = unless_limit(self.base_type(declaration))?;
        for variable in &declaration.variables {
            let symbol =
                base.clone().and_then(|base| self.local(base, declaration, variable, block));
            let symbol = unless_limit(symbol)?.unwrap_or_else(|fault| {
                self.report(fault.clone());
                Symbol::Fault(fault)
            });
            if let Some(earlier) = self.declare_here(variable.name, symbol).filter(|_| !is_in_for) {
                let message = format!("{} is declared twice", quoted(variable.name.text));
                let help = "rename one; the variable of a `for` lives on after its loop";
                let error = Draft::error(Code::Name, variable.name.span, message);
                self.report(error.also(earlier, "first declared here").help(help));
            }
        }
        Ok(())
    }

    fn local(
        &mut self,
        base: Type,
        declaration: &Declaration<'a>,
        variable: &ast::Variable<'a>,
        block: &mut Block,
    ) -> Result<Symbol, Draft> {
        let (name, modifiers) = (variable.name, declaration.modifiers);
        self.items.spend(1, name.span)?;
        if !base.is_data() && base != Type::Void {
            return self.local_object(base, variable, block);
        }
        let (ty, value) = match self.initialised(base.clone(), variable)? {
            (ty, Err(fault))
                if self.text[fault.span().range()] == *name.text && fault.code() == Code::Name =>
            {
                return self.local_in_own_value(base, ty, variable, block);
            }
            (ty, value) => (ty, self.reported(value)?.flatten()),
        };
        let constant =
            value.as_ref().filter(|_| modifiers.is_const).and_then(|value| self.constant(value));
        let local = Local { constant, ..Local::new(name.into(), ty, modifiers.is_const) };
        let reads_local = |value| any_term(value, |term| matches!(term.kind, Kind::Local(_)));
        if modifiers.is_static && !value.as_ref().is_some_and(reads_local) {
            return Ok(Symbol::Global(self.add_static(local, value)));
        }
        Ok(Symbol::Local(self.add_local(local, value, block)))
    }

    pub(super) fn add_local(
        &mut self,
        local: Local,
        value: Option<Expr>,
        block: &mut Block,
    ) -> LocalId {
        let id = LocalId(self.context.locals.len());
        block.push(Statement { kind: StatementKind::Declare(id, value), span: local.name.span });
        self.context.locals.push(local);
        id
    }

    /// `float a = modf(x, a)`: a variable can be seen from its own value.
    fn local_in_own_value(
        &mut self,
        base: Type,
        ty: Type,
        variable: &ast::Variable<'a>,
        block: &mut Block,
    ) -> Result<Symbol, Draft> {
        let span = variable.name.span;
        let id = self.add_local(Local::new(variable.name.into(), ty.clone(), false), None, block);
        self.context.scopes.open();
        self.context.scopes.declare(variable.name, Symbol::Local(id));
        let value = self.initialised(base, variable).and_then(|(_, value)| value);
        self.context.scopes.close();
        if let Some(value) = self.reported(value)?.flatten() {
            self.assign_in(block, Expr { kind: Kind::Local(id), ty, span }, value, span)?;
        }
        Ok(Symbol::Local(id))
    }

    /// A sampler only stands for another one, and a texture or a string is of no use.
    fn local_object(
        &mut self,
        base: Type,
        variable: &ast::Variable<'a>,
        block: &mut Block,
    ) -> Result<Symbol, Draft> {
        let name = variable.name;
        let Some(value) = variable.value.as_ref().filter(|_| base.is_sampler()) else {
            let message =
                format!("{} stands for no sampler that is declared outside", quoted(name.text));
            let help = "name a global sampler, or a parameter";
            return Ok(Symbol::Fault(Draft::error(Code::Type, name.span, message).help(help)));
        };
        let ty = self.object_type(base, variable)?;
        let sampler = self.sampler_value(value, &ty)?;
        Ok(self.alias(name, sampler, Some(block)))
    }

    /// An expression as a statement.
    pub(super) fn evaluated(&mut self, written: &ast::Expr<'a>, block: &mut Block) -> Done {
        let span = written.span;
        let checked = match &written.form {
            Form::Assign(None, pair) => self.assignment(pair, span, block),
            _ => self
                .expression(written)
                .map(|value| block.push(Statement { kind: StatementKind::Evaluate(value), span })),
        };
        self.reported(checked).map(drop)
    }

    fn assignment(
        &mut self,
        [target, value]: &[ast::Expr<'a>; 2],
        span: Span,
        block: &mut Block,
    ) -> Done {
        let (place, value) = (self.expression(target), self.expression(value));
        if let (Form::Name(text), Ok(Expr { ty: ty @ Type::Sampler(_), .. })) =
            (&target.form, &value)
            && self.context.scopes.holds_object(text)
        {
            // No other way leads here, so the name can stand for this sampler from now on.
            let sampler = self.sampler(value.clone()?, ty)?;
            let name = Word { text, span: target.span };
            let alias = self.alias(name, sampler, Some(block));
            self.context.scopes.declare(name, alias);
            return Ok(());
        }
        let (target, value) = (place?, value?);
        match (&target.kind, target.ty.shape()) {
            (Kind::Construct(_), Some(Shape::Vector(_)))
            | (Kind::Truncate(_), Some(Shape::Matrix(..))) => {
                self.assign_in_parts(block, target, value, span)
            }
            _ => self.assign_in(block, target, value, span),
        }
    }

    fn assign_in(&mut self, block: &mut Block, target: Expr, value: Expr, span: Span) -> Done {
        let assigned = self.assign(None, Box::new([target, value]), span)?;
        block.push(Statement { kind: StatementKind::Evaluate(assigned), span });
        Ok(())
    }

    /// `float4(a, b) = value` writes each part in turn, and `(float3x3)m = value` each row.
    fn assign_in_parts(
        &mut self,
        block: &mut Block,
        target: Expr,
        value: Expr,
        span: Span,
    ) -> Done {
        let (ty, name) = (target.ty.clone(), Name { text: "parts".to_owned(), span });
        let value = self.convert(value, &ty)?;
        let id = self.add_local(Local::new(name, ty.clone(), false), Some(value), block);
        let whole = Expr { kind: Kind::Local(id), ty, span };
        if let Some(Numeric { scalar, shape: Shape::Matrix(rows, columns) }) = whole.ty.numeric() {
            return (0..rows).try_for_each(|row| {
                let index = literal(row.into(), Scalar::Int, span);
                let ty = scalar.of(Shape::vector(columns));
                let row_of =
                    |matrix: &Expr| indexed(matrix.clone(), index.clone(), ty.clone(), span);
                self.assign_in(block, row_of(&target), row_of(&whole), span)
            });
        }
        let mut first = 0;
        for part in target.operands() {
            let picked = Swizzle::new(&[0, 1, 2, 3][first..first + part.ty.len()], false);
            first += part.ty.len();
            self.assign_in(block, part.clone(), swizzled(whole.clone(), picked, span), span)?;
        }
        Ok(())
    }
}
