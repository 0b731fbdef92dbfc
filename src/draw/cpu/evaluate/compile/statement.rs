//! Statements. Every kind of control flow becomes lanes that leave for a label further down.

use naga::{Block, Expression, Handle, Span, Statement, SwitchCase, SwitchValue};

use super::{Call, Compiler, Exits};
use crate::cpu::evaluate::value::{Source, Term};
use crate::cpu::evaluate::{Action, Fault, Op, in_source};

impl<'a> Compiler<'a> {
    pub fn block(&mut self, call: &mut Call<'a>, block: &'a Block) -> Result<(), Fault> {
        self.deeper(|this| {
            for (statement, &span) in block.span_iter() {
                if this.code.is_dead {
                    break;
                }
                this.code.charge(1)?;
                this.watch_before(call, statement)?;
                this.statement(call, statement, span)?;
                this.watch_after(call, statement)?;
            }
            Ok(())
        })
    }

    fn statement(
        &mut self,
        call: &mut Call<'a>,
        statement: &'a Statement,
        span: Span,
    ) -> Result<(), Fault> {
        match *statement {
            Statement::Emit(ref range) => {
                for handle in range.clone() {
                    call.terms[handle.index()] = Some(self.expression(call, handle)?);
                }
            }
            Statement::Block(ref block) => self.block(call, block)?,
            Statement::If { condition, ref accept, ref reject } => {
                let condition = self.number(call, condition)?;
                let [otherwise, end] = [(); 2].map(|()| self.code.new_label());
                self.code.leave_if(condition, false, otherwise);
                self.block(call, accept)?;
                self.code.leave(end);
                self.code.join(otherwise);
                self.block(call, reject)?;
                self.code.join(end);
            }
            Statement::Switch { selector, ref cases } => self.switch(call, selector, cases)?,
            Statement::Loop { ref body, ref continuing, break_if } => {
                self.repeat(call, [body, continuing], break_if, span)?;
            }
            Statement::Break => self.code.leave(call.exits.on_break),
            Statement::Continue => self.code.leave(call.exits.on_continue),
            Statement::Return { value } => {
                if let (Some(value), Some(result)) = (value, call.result.clone()) {
                    let value = self.value(call, value)?;
                    self.code.store(&result, &value)?;
                }
                self.code.leave(call.exits.on_return);
            }
            Statement::Kill => {
                self.code.push::<0>(Action::Discard, &[]);
            }
            Statement::Store { pointer, value } => {
                let (pointer, value) = (self.term(call, pointer)?, self.value(call, value)?);
                let Term::Pointer(pointer) = pointer else {
                    return Err(Fault::Unsupported("a store to a uniform"));
                };
                self.code.store(&pointer, &value)?;
            }
            Statement::Call { function, ref arguments, result } => {
                let arguments = arguments.iter().map(|&argument| self.term(call, argument));
                let arguments = arguments.collect::<Result<_, _>>()?;
                let value = self.inline(&self.module.functions[function], arguments)?;
                if let Some(result) = result {
                    call.terms[result.index()] = value.map(Term::Value);
                }
            }
            _ => return Err(Fault::Unsupported("a statement")),
        }
        Ok(())
    }

    fn switch(
        &mut self,
        call: &mut Call<'a>,
        selector: Handle<Expression>,
        cases: &'a [SwitchCase],
    ) -> Result<(), Fault> {
        let selector = self.number(call, selector)?;
        let labels: Vec<_> = cases.iter().map(|_| self.code.new_label()).collect();
        let end = self.code.new_label();
        let mut default = end;
        for (case, &label) in cases.iter().zip(&labels) {
            let bits = match case.value {
                SwitchValue::I32(value) => value as u32,
                SwitchValue::U32(value) => value,
                SwitchValue::Default => {
                    default = label;
                    continue;
                }
            };
            let is_it = self.code.compute(Op::EqualBits, [selector, Source::Known(bits)]);
            self.code.leave_if(is_it, true, label);
        }
        self.code.leave(default);
        let outer = std::mem::replace(&mut call.exits.on_break, end);
        for (case, label) in cases.iter().zip(labels) {
            self.code.join(label);
            self.block(call, &case.body)?;
            if !case.fall_through {
                self.code.leave(end);
            }
        }
        call.exits.on_break = outer;
        self.code.join(end);
        Ok(())
    }

    fn repeat(
        &mut self,
        call: &mut Call<'a>,
        [body, continuing]: [&'a Block; 2],
        break_if: Option<Handle<Expression>>,
        span: Span,
    ) -> Result<(), Fault> {
        self.forget_stored(call, body)?;
        self.forget_stored(call, continuing)?;
        let [on_break, on_continue] = [(); 2].map(|()| self.code.new_label());
        let outer = call.exits;
        call.exits = Exits { on_break, on_continue, ..outer };
        let start = self.code.begin_loop(in_source(span).unwrap_or_default());
        self.block(call, body)?;
        self.code.join(on_continue);
        self.block(call, continuing)?;
        if let Some(condition) = break_if.filter(|_| !self.code.is_dead) {
            let condition = self.number(call, condition)?;
            self.code.leave_if(condition, true, on_break);
        }
        self.code.end_loop(start);
        self.code.join(on_break);
        call.exits = outer;
        Ok(())
    }

    /// Forgets what is in each variable that the block may change.
    fn forget_stored(&mut self, call: &Call, block: &Block) -> Result<(), Fault> {
        let mut pending = vec![block];
        let mut calls = false;
        while let Some(block) = pending.pop() {
            self.code.charge(block.len())?;
            for statement in block {
                pending.extend(blocks_of(statement));
                let pointers = match statement {
                    Statement::Store { pointer, .. } => std::slice::from_ref(pointer),
                    Statement::Call { arguments, .. } => arguments,
                    _ => &[],
                };
                pointers.iter().try_for_each(|&pointer| self.forget_variable(call, pointer))?;
                calls |= matches!(statement, Statement::Call { .. });
            }
        }
        for global in self.globals.iter().filter(|_| calls) {
            if let Term::Pointer(pointer) = global {
                self.code.forget(&pointer.variable)?;
            }
        }
        Ok(())
    }

    fn forget_variable(&mut self, call: &Call, mut part: Handle<Expression>) -> Result<(), Fault> {
        while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } =
            call.expressions[part]
        {
            part = base;
        }
        let term = match call.expressions[part] {
            Expression::LocalVariable(local) => {
                return self.code.forget(&call.locals[local.index()].variable);
            }
            Expression::GlobalVariable(global) => &self.globals[global.index()],
            Expression::FunctionArgument(index) => &call.arguments[index as usize],
            _ => return Ok(()),
        };
        match term {
            Term::Pointer(pointer) => self.code.forget(&pointer.variable),
            _ => Ok(()),
        }
    }
}

/// The blocks right inside a statement, in order.
pub fn blocks_of(statement: &Statement) -> Vec<&Block> {
    match statement {
        Statement::Block(block) => vec![block],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        _ => Vec::new(),
    }
}
