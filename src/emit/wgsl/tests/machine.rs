//! Runs IR that computes with integers and truths only, to compare two modules by what they do.

use naga::{BinaryOperator, Block, Expression, Function, Handle, Literal, Module, Statement};

enum Flow {
    Next,
    Break,
    Continue,
    Return(i32),
}

/// A pointer is an index into `memory`, where the globals come first.
struct Machine<'a> {
    module: &'a Module,
    memory: Vec<i32>,
}

struct Frame<'a> {
    function: &'a Function,
    arguments: Vec<i32>,
    locals: usize,
    values: Vec<i32>,
}

/// The globals after a call of the function called `main`, and then its result.
pub fn run(module: &Module, arguments: Vec<i32>) -> Vec<i32> {
    let mut functions = module.functions.iter().map(|(_, function)| function);
    let main = functions.find(|it| it.name.as_deref() == Some("main")).expect("there is a main");
    let mut machine = Machine { module, memory: vec![0; module.global_variables.len()] };
    let result = machine.call(main, arguments);
    [machine.memory, vec![result]].concat()
}

impl Machine<'_> {
    fn call(&mut self, function: &Function, arguments: Vec<i32>) -> i32 {
        let (locals, values) = (self.memory.len(), vec![0; function.expressions.len()]);
        let mut frame = Frame { function, arguments, locals, values };
        for (handle, _) in function.expressions.iter().filter(|(_, it)| it.needs_pre_emit()) {
            frame.values[handle.index()] = self.evaluate(&frame, handle);
        }
        let starts = function.local_variables.iter().map(|(_, local)| local.init);
        self.memory.extend(starts.map(|init| init.map_or(0, |it| frame.values[it.index()])));
        let flow = self.block(&mut frame, &function.body);
        self.memory.truncate(locals);
        if let Flow::Return(result) = flow { result } else { 0 }
    }

    fn block(&mut self, frame: &mut Frame, block: &Block) -> Flow {
        let mut flows = block.iter().map(|statement| self.statement(frame, statement));
        flows.find(|flow| !matches!(flow, Flow::Next)).unwrap_or(Flow::Next)
    }

    fn statement(&mut self, frame: &mut Frame, statement: &Statement) -> Flow {
        let of = |value: &Handle<Expression>| frame.values[value.index()];
        match statement {
            Statement::Emit(range) => {
                range.clone().for_each(|it| frame.values[it.index()] = self.evaluate(frame, it));
            }
            Statement::Store { pointer, value } => self.memory[of(pointer) as usize] = of(value),
            Statement::Call { function, arguments, result } => {
                let value = self
                    .call(&self.module.functions[*function], arguments.iter().map(of).collect());
                result.iter().for_each(|result| frame.values[result.index()] = value);
            }
            Statement::Block(inner) => return self.block(frame, inner),
            Statement::If { condition, accept, reject } => {
                return self.block(frame, if of(condition) != 0 { accept } else { reject });
            }
            Statement::Loop { body, continuing, break_if } => loop {
                match self.block(frame, body) {
                    Flow::Break => break,
                    Flow::Return(result) => return Flow::Return(result),
                    Flow::Next | Flow::Continue => self.block(frame, continuing),
                };
                if break_if.is_some_and(|condition| frame.values[condition.index()] != 0) {
                    break;
                }
            },
            Statement::Break => return Flow::Break,
            Statement::Continue => return Flow::Continue,
            Statement::Return { value } => return Flow::Return(value.as_ref().map_or(0, of)),
            other => unreachable!("{other:?}"),
        }
        Flow::Next
    }

    fn evaluate(&self, frame: &Frame, handle: Handle<Expression>) -> i32 {
        let of = |value: Handle<Expression>| frame.values[value.index()];
        match frame.function.expressions[handle] {
            Expression::Literal(Literal::I32(number)) => number,
            Expression::Literal(Literal::Bool(truth)) => truth.into(),
            Expression::FunctionArgument(index) => frame.arguments[index as usize],
            Expression::GlobalVariable(global) => global.index() as i32,
            Expression::LocalVariable(local) => (frame.locals + local.index()) as i32,
            Expression::Load { pointer } => self.memory[of(pointer) as usize],
            Expression::Unary { expr, .. } => (of(expr) == 0).into(),
            Expression::Binary { op, left, right } => match (op, of(left), of(right)) {
                (BinaryOperator::Add, a, b) => a.wrapping_add(b),
                (BinaryOperator::Subtract, a, b) => a.wrapping_sub(b),
                (BinaryOperator::Multiply, a, b) => a.wrapping_mul(b),
                (BinaryOperator::ExclusiveOr, a, b) => a ^ b,
                (BinaryOperator::And | BinaryOperator::LogicalAnd, a, b) => a & b,
                (BinaryOperator::Less, a, b) => (a < b).into(),
                (BinaryOperator::GreaterEqual, a, b) => (a >= b).into(),
                other => unreachable!("{other:?}"),
            },
            ref other => unreachable!("{other:?}"),
        }
    }
}
