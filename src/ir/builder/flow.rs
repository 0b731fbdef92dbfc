//! Branches, loops, functions and calls. Each `begin_` has its `end`.

use std::mem::take;

use naga::diagnostic_filter::{
    DiagnosticFilter, DiagnosticFilterNode, FilterableTriggeringRule, Severity,
    StandardFilterableTriggeringRule,
};
use naga::{
    Block, Expression, Function, FunctionArgument, FunctionResult, Handle, Span, Statement, Type,
};

use super::{Builder, Value};

/// An `if` or a loop that is being built.
pub struct Open {
    /// The block that it will end up in.
    outer: Block,
    span: Span,
    /// `None` for a loop.
    condition: Option<Handle<Expression>>,
    /// Its first block, once the second has begun.
    first: Option<Block>,
}

impl Builder {
    pub fn begin_if(&mut self, condition: Value) {
        self.begin(Some(condition.handle));
    }

    pub fn begin_loop(&mut self) {
        self.begin(None);
    }

    fn begin(&mut self, condition: Option<Handle<Expression>>) {
        self.progress.statements = self.mark() + 1;
        let outer = take(&mut self.function.body);
        self.progress.open.push(Open { outer, span: self.span, condition, first: None });
    }

    /// Goes on to the `else` of an `if`, or to the `continuing` of a loop.
    pub fn second_block(&mut self) {
        self.emit();
        if let Some(open) = self.progress.open.last_mut() {
            open.first = Some(take(&mut self.function.body));
        }
    }

    pub fn end(&mut self) {
        self.emit();
        let Some(open) = self.progress.open.pop() else { return };
        let last = std::mem::replace(&mut self.function.body, open.outer);
        let (first, second) = match open.first {
            Some(first) => (first, last),
            None => (last, Block::new()),
        };
        let statement = match open.condition {
            Some(condition) => Statement::If { condition, accept: first, reject: second },
            None => Statement::Loop { body: first, continuing: second, break_if: None },
        };
        self.function.body.push(statement, open.span);
    }

    pub fn push_if(&mut self, condition: Value, statement: Statement) {
        self.begin_if(condition);
        self.push(statement);
        self.end();
    }

    pub fn discard_if(&mut self, condition: Value) {
        self.push_if(condition, Statement::Kill);
    }

    /// Sets the current function aside until the new one ends, so a callee can be built on demand.
    pub fn begin_function(&mut self, name: impl Into<String>, result: Option<Handle<Type>>) {
        self.emit();
        self.waiting.push((take(&mut self.function), take(&mut self.progress)));
        self.function.name = Some(name.into());
        self.function.result = result.map(|ty| FunctionResult { ty, binding: None });
    }

    /// The current function's next argument.
    pub fn argument(&mut self, name: impl Into<String>, ty: Handle<Type>, width: u8) -> Value {
        let index = self.function.arguments.len() as u32;
        let argument = FunctionArgument { name: Some(name.into()), ty, binding: None };
        self.function.arguments.push(argument);
        self.add_unemitted(Expression::FunctionArgument(index), width)
    }

    pub fn end_function(&mut self) -> Handle<Function> {
        self.emit();
        let (function, progress) = self.waiting.pop().unwrap_or_default();
        self.notes.bodies.push(std::mem::replace(&mut self.progress, progress).notes);
        self.module.functions.append(std::mem::replace(&mut self.function, function), self.span)
    }

    /// The result, taken to be `width` floats, if the function has one.
    pub fn call(
        &mut self,
        function: Handle<Function>,
        arguments: &[Value],
        width: u8,
    ) -> Option<Value> {
        let returns = self.module.functions[function].result.is_some();
        let value = returns.then(|| self.add_unemitted(Expression::CallResult(function), width));
        let arguments = arguments.iter().map(|argument| argument.handle).collect();
        self.push(Statement::Call { function, arguments, result: value.map(|value| value.handle) });
        value
    }

    pub fn give(&mut self, result: Value) {
        self.push(Statement::Return { value: Some(result.handle) });
    }

    /// Lets sampling and derivatives stand where WGSL cannot prove that all pixels run them.
    pub fn allow_nonuniform_derivatives(&mut self) {
        if self.module.diagnostic_filter_leaf.is_none() {
            let rule = StandardFilterableTriggeringRule::DerivativeUniformity;
            let triggering_rule = FilterableTriggeringRule::Standard(rule);
            let inner = DiagnosticFilter { new_severity: Severity::Off, triggering_rule };
            let node = DiagnosticFilterNode { inner, parent: None };
            let node = self.module.diagnostic_filters.append(node, Span::UNDEFINED);
            self.module.diagnostic_filter_leaf = Some(node);
        }
    }
}
