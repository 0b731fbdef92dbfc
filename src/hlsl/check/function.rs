//! Functions: their signatures when their name is called, and their bodies when one is chosen.

use std::rc::Rc;

use super::names::Symbol;
use super::survey::Survey;
use super::{Checker, Context, Done, Findings, Mode, shown};
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse;
use crate::hlsl::parse::ast::{self, Declaration, Word};
use crate::hlsl::tree::{
    Direction, Expr, Function, FunctionId, Local, LocalId, Name, Parameter, Type,
};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

/// One of the functions and prototypes of a name.
pub struct Overload<'a> {
    pub written: &'a ast::Function<'a>,
    signature: Option<Result<Rc<Signature>, Draft>>,
    id: Option<FunctionId>,
}

pub struct Signature {
    pub name: Name,
    pub result: Type,
    pub parameters: Vec<Formal>,
    /// How long the defaults are, which each call copies.
    pub default_size: usize,
}

/// A parameter as a call sees it.
pub struct Formal {
    pub form: Parameter,
    pub local: Local,
    pub default: Option<Expr>,
    /// What its `register` says.
    pub stage: Option<usize>,
}

/// A function that has been chosen, and whose body is yet to be checked.
pub struct Pending<'a> {
    id: FunctionId,
    written: &'a ast::Function<'a>,
    body: Span,
}

impl Signature {
    pub fn has_types_of(&self, other: &Self) -> bool {
        let pairs = || self.parameters.iter().zip(&other.parameters);
        std::ptr::eq(self, other)
            || self.parameters.len() == other.parameters.len()
                && pairs().all(|(a, b)| a.local.ty == b.local.ty)
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_function(&mut self, written: &'a ast::Function<'a>) {
        let overload = Overload { written, signature: None, id: None };
        self.overloads.entry(written.name.text).or_default().push(overload);
    }

    /// Of the functions of this name that can be seen from here, with the fault of any that has one.
    pub(super) fn signatures(
        &mut self,
        name: Word<'a>,
    ) -> Result<(Vec<Rc<Signature>>, Option<Draft>), Draft> {
        let all = self.overloads.get(name.text).map_or(&[][..], Vec::as_slice);
        let seen = all.partition_point(|one| one.written.name.span.start < self.context.position);
        self.items.spend(seen, name.span)?;
        let (mut signatures, mut fault) = (Vec::with_capacity(seen), None);
        for index in 0..seen {
            match unless_limit(self.signature(name.text, index))? {
                Ok(signature) => signatures.push(signature),
                Err(error) => fault = Some(error),
            }
        }
        Ok((signatures, fault))
    }

    pub(super) fn signature(
        &mut self,
        name: &'a str,
        index: usize,
    ) -> Result<Rc<Signature>, Draft> {
        let Overload { written, signature, .. } = &self.overloads[name][index];
        if let Some(known) = signature {
            return known.clone();
        }
        let written = *written;
        let context = Context {
            position: written.name.span.start,
            mode: Mode::Signature,
            ..Context::default()
        };
        let signature =
            self.within(context, |checker| checker.new_signature(written)).0.map(Rc::new);
        self.overloads.entry(name).or_default()[index].signature = Some(signature.clone());
        signature
    }

    fn new_signature(&mut self, written: &ast::Function<'a>) -> Result<Signature, Draft> {
        let result = self.type_of(&written.result)?;
        let declarations = parse::parameters(self.text, self.file, written.parameters)?;
        let parameters = declarations.iter().map(|declaration| self.formal(declaration));
        let parameters = parameters.collect::<Result<Vec<_>, _>>()?;
        let defaults = parameters.iter().filter_map(|parameter| parameter.default.as_ref());
        let default_size = defaults.map(|default| default.span.range().len() / 2).sum();
        Ok(Signature { name: written.name.into(), result, parameters, default_size })
    }

    fn formal(&mut self, declaration: &Declaration<'a>) -> Result<Formal, Draft> {
        let (variable, modifiers) = (&declaration.variables[0], declaration.modifiers);
        let base = self.type_of(&declaration.ty)?;
        let (ty, default) = self.initialised(base, variable)?;
        let is_object = !ty.is_data();
        let direction = match (modifiers.is_in, modifiers.is_out && !is_object) {
            (_, false) => Direction::In,
            (false, true) => Direction::Out,
            (true, true) => Direction::InOut,
        };
        let form = Parameter {
            direction,
            semantic: variable.semantic.map(Name::from),
            is_uniform: modifiers.is_uniform || is_object,
            is_row_major: modifiers.is_row_major,
        };
        let register = variable.registers.iter().find(|register| register.bank == b's');
        let local = Local::new(variable.name.into(), ty, modifiers.is_const);
        Ok(Formal { form, local, default: default?, stage: register.map(|it| it.number) })
    }

    /// Of the definition that has this signature. Its body will be checked.
    pub(super) fn function_id(
        &mut self,
        name: Word<'a>,
        wanted: &Signature,
    ) -> Result<FunctionId, Draft> {
        let count = self.overloads[name.text].len();
        self.items.spend(count, name.span)?;
        for index in 0..count {
            let Overload { written, id, .. } = self.overloads[name.text][index];
            let Some(body) = written.body else { continue };
            let Ok(signature) = self.signature(name.text, index) else { continue };
            if !signature.has_types_of(wanted) {
                continue;
            }
            let id = id.unwrap_or_else(|| self.add_function(written, &signature, body));
            self.overloads.entry(name.text).or_default()[index].id = Some(id);
            return Ok(id);
        }
        Err(Draft::error(Code::Name, name.span, format!("{} has no body", quoted(name.text)))
            .also(wanted.name.span, "it is only announced")
            .help("include the file that defines it"))
    }

    fn add_function(
        &mut self,
        written: &'a ast::Function<'a>,
        signature: &Signature,
        body: Span,
    ) -> FunctionId {
        let id = FunctionId(self.unit.functions.len());
        let formals = || signature.parameters.iter();
        self.unit.functions.push(Function {
            name: signature.name.clone(),
            parameters: formals().map(|formal| formal.form.clone()).collect(),
            result: signature.result.clone(),
            semantic: written.semantic.map(Name::from),
            locals: formals().map(|formal| formal.local.clone()).collect(),
            body: Vec::new(),
            note: written.note,
        });
        self.findings.push(Findings::default());
        self.pending.push(Pending { id, written, body });
        id
    }

    /// Checks the bodies of all the functions that have been chosen.
    pub(super) fn check_pending(&mut self) -> Done {
        while let Some(Pending { id, written, body }) = self.pending.pop() {
            let locals = std::mem::take(&mut self.unit.functions[id.0].locals);
            let context =
                Context { position: body.start, locals, function: Some(id), ..Context::default() };
            let (checked, context) =
                self.within(context, |checker| checker.body(id, written, body));
            checked?;
            self.unit.functions[id.0].locals = context.locals;
            let survey = Survey::of_function(&self.unit, id);
            self.findings[id.0] =
                Findings { errors: context.errors, warnings: context.warnings, survey };
        }
        Ok(())
    }

    fn body(&mut self, id: FunctionId, written: &ast::Function<'a>, span: Span) -> Done {
        let statements = match parse::body(self.text, self.file, span) {
            Ok(statements) => statements,
            Err(errors) => {
                self.context.errors = errors;
                return Ok(());
            }
        };
        for index in 0..self.context.locals.len() {
            let Name { text, span } = &self.context.locals[index].name;
            let name = Word { text: &self.text[span.range()][..text.len()], span: *span };
            self.context.scopes.declare(name, Symbol::Local(LocalId(index)));
        }
        let mut body = Vec::with_capacity(statements.len());
        self.scoped(&statements, &mut body)?;
        let function = &mut self.unit.functions[id.0];
        function.body = body;
        if function.result != Type::Void && !self.context.has_return {
            let (name, result) = (written.name, shown(&function.result));
            let message = format!("{} never returns its {result}", quoted(name.text));
            let error = Draft::error(Code::ControlFlow, name.span, message);
            self.report(error.help("end it with `return`"));
        }
        Ok(())
    }
}
