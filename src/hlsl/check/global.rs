//! Globals, and the values that are worked out on the host.

use super::names::Symbol;
use super::survey::Survey;
use super::types::array;
use super::{Checker, Context, Done, END_OF_FILE, Findings, Mode, Words, not_numbers};
use crate::hlsl::evaluate::Evaluator;
use crate::hlsl::formula::Formula;
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse::ast::{self, Declaration, Form, Item, TypeName};
use crate::hlsl::tree::{
    Expr, FunctionId, Global, GlobalId, Kind, Local, Note, Object, Storage, Type,
};
use crate::text::diagnostic::{Code, Draft, Severity};

/// A global as the effect sees it.
#[derive(Default)]
pub struct Declared<'a> {
    /// `None` for one that a function declares.
    pub variable: Option<&'a ast::Variable<'a>>,
    /// The word for its type.
    pub type_name: &'a str,
    pub initial: Option<Initial>,
    pub(super) is_const: bool,
    /// What the `register` of a lone shader's parameter says.
    pub(super) stage: Option<usize>,
    pub(super) findings: Findings,
}

/// Of a global that is a parameter of the effect: one of numbers, `static` or not.
pub struct Initial {
    /// Its index among the parameters.
    pub index: usize,
    /// How a `static` one follows from the others.
    pub derived: Option<Formula>,
    /// Why it starts as zeros, and not as its initialiser says.
    pub fault: Option<Draft>,
}

/// Engines have types of their own, and other letter cases.
fn guessed_type(name: &str, value: Option<&ast::Expr>) -> Option<Type> {
    let name = format!("{name:.16}").to_ascii_lowercase();
    match value.map(|value| &value.form) {
        _ if name.starts_with("texture") => Some(Type::Object(Object::Texture(None))),
        _ if name.starts_with("sampler") => Some(Type::Sampler(None)),
        Some(Form::Assembly(_) | Form::Compile(_)) => Some(Type::Object(Object::PixelShader)),
        _ => None,
    }
}

/// The values in a list of objects, with those of inner lists in their place.
pub fn elements<'e, 'a>(value: &'e ast::Expr<'a>) -> Vec<&'e ast::Expr<'a>> {
    match &value.form {
        Form::List(parts) => parts.iter().flat_map(elements).collect(),
        _ => vec![value],
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_all(&mut self, words: &Words) -> Done {
        for item in &self.file.items {
            self.context = Context {
                position: END_OF_FILE,
                mode: Mode::Initialiser,
                words: Some(words.clone()),
                ..Context::default()
            };
            match item {
                Item::Function(function) => self.declare_function(function),
                Item::Declaration(declaration) if declaration.modifiers.is_typedef => {
                    self.declare_typedef(declaration)
                }
                Item::Declaration(declaration) => self.globals(declaration)?,
            }
        }
        self.unit.note = Note::at_top(self.text);
        self.context = Context { position: END_OF_FILE, ..Context::default() };
        Ok(())
    }

    fn globals(&mut self, declaration: &'a Declaration<'a>) -> Done {
        let base = unless_limit(self.base_type(declaration))?;
        let type_name = if let TypeName::Named(word) = declaration.ty { word.text } else { "" };
        let mut note = declaration.note;
        for variable in &declaration.variables {
            let base = base
                .clone()
                .or_else(|fault| guessed_type(type_name, variable.value.as_ref()).ok_or(fault));
            let declared = Declared {
                variable: Some(variable),
                type_name,
                is_const: declaration.modifiers.is_const,
                ..Declared::default()
            };
            let note = std::mem::take(&mut note);
            let symbol = base.and_then(|base| {
                let is_static = declaration.modifiers.is_static;
                if !base.is_data() {
                    let ty = self.object_type(base, variable)?;
                    return Ok(self.global_alias(variable, &ty, is_static).unwrap_or_else(|| {
                        let global = Global::new(variable.name.into(), ty, note);
                        Symbol::Global(self.add_global(global, declared))
                    }));
                }
                let (ty, value) = self.initialised(base, variable)?;
                let global = Global::new(variable.name.into(), ty, note);
                self.add_parameter(global, value, is_static, declared).map(Symbol::Global)
            });
            let symbol = unless_limit(symbol)?.unwrap_or_else(Symbol::Fault);
            self.declare_in_file(variable.name, symbol);
        }
        Ok(())
    }

    /// A list gives its length to an array that has none.
    pub(super) fn object_type(
        &mut self,
        base: Type,
        variable: &ast::Variable<'a>,
    ) -> Result<Type, Draft> {
        let span = variable.name.span;
        match (&variable.lengths[..], &variable.value) {
            ([None], Some(value)) => array(base, elements(value).len() as f64, span),
            (lengths, _) => self.array_of(base, lengths, span),
        }
    }

    /// A sampler whose value is another one, or a `static` array of others.
    fn global_alias(
        &mut self,
        variable: &ast::Variable<'a>,
        ty: &Type,
        is_static: bool,
    ) -> Option<Symbol> {
        let value = variable.value.as_ref()?;
        let may_be = match ty {
            Type::Sampler(_) => matches!(value.bare().form, Form::Name(_) | Form::Index(_)),
            _ => ty.is_sampler() && is_static,
        };
        let sampler = may_be.then(|| self.sampler_value(value, ty))?.ok()?;
        Some(self.alias(variable.name, sampler, None))
    }

    pub(super) fn add_global(&mut self, global: Global, declared: Declared<'a>) -> GlobalId {
        let has_register = declared.stage.is_some()
            || declared.variable.is_some_and(|variable| !variable.registers.is_empty());
        if has_register && global.ty.is_sampler() {
            self.with_register.push(GlobalId(self.declared.len()));
        }
        self.unit.globals.push(global);
        self.declared.push(declared);
        GlobalId(self.declared.len() - 1)
    }

    /// A global of numbers, `static` or not. One whose value has a fault starts as zeros.
    pub(super) fn add_parameter(
        &mut self,
        mut global: Global,
        value: Result<Option<Expr>, Draft>,
        is_static: bool,
        mut declared: Declared<'a>,
    ) -> Result<GlobalId, Draft> {
        let (index, length) = (self.defaults.len(), global.ty.len());
        self.numbers.spend(length, global.name.span)?;
        let findings = &mut declared.findings;
        findings.errors = std::mem::take(&mut self.context.errors);
        let (value, mut fault) = match unless_limit(value)? {
            Ok(value) => (value, None),
            Err(fault) => (None, Some(fault)),
        };
        findings.errors.extend(fault.clone());
        let mut formula = Formula::Numbers(vec![0.0; length]);
        if let Some(value) = &value {
            match unless_limit(self.formula(value))? {
                Ok(worked_out) => formula = worked_out,
                // A shader works a `static` out for itself.
                Err(stuck) if is_static => fault = Some(stuck),
                Err(stuck) => {
                    let warning = stuck.clone().recast(Severity::Warning, Code::Type);
                    findings.warnings.push(warning.help("it starts as 0"));
                    fault = Some(stuck);
                }
            }
        }
        let default = formula.evaluate(&self.defaults);
        global.parameter = Some(index);
        global.storage = if is_static {
            let is_known = fault.is_none() && matches!(formula, Formula::Numbers(_));
            global.constant = (declared.is_const && is_known).then(|| default.clone());
            findings.survey = Survey::of_values(&self.unit, &value);
            Storage::Static(value)
        } else {
            Storage::Parameter(index)
        };
        declared.initial = Some(Initial { index, derived: is_static.then_some(formula), fault });
        self.defaults.push(default);
        Ok(self.add_global(global, declared))
    }

    /// A `static` that is no parameter of the effect.
    pub(super) fn add_static(&mut self, local: Local, value: Option<Expr>) -> GlobalId {
        let Local { name, ty, is_const, constant, .. } = local;
        let survey = Survey::of_values(&self.unit, &value);
        let findings = Findings { survey, ..Findings::default() };
        let storage = Storage::Static(value);
        let global = Global { storage, constant, ..Global::new(name, ty, Note::default()) };
        self.add_global(global, Declared { is_const, findings, ..Declared::default() })
    }

    /// Over the effect's parameters.
    fn formula(&mut self, value: &Expr) -> Result<Formula, Draft> {
        if self.context.function.is_none() && self.context.mode != Mode::Signature {
            self.check_pending()?;
        }
        let findings = &self.findings;
        let fault = |id: FunctionId| findings[id.0].errors.first().cloned();
        let can_call = self.pending.is_empty() && self.context.function.is_none();
        Evaluator::new(&self.unit, &self.context.locals, &mut self.numbers)
            .formula(value, can_call.then_some(&fault))
    }

    /// The value, if it is made of literals and constants.
    pub(super) fn constant(&mut self, value: &Expr) -> Option<Vec<f64>> {
        Evaluator::new(&self.unit, &self.context.locals, &mut self.numbers).constant(value)
    }

    /// A length or an index. A parameter in it counts with its default.
    pub(super) fn known_number(&mut self, written: &ast::Expr<'a>) -> Result<f64, Draft> {
        let value = self.expression(written).and_then(|value| self.convert(value, &Type::FLOAT))?;
        match value.kind {
            Kind::Literal(number) => Ok(number),
            _ => Ok(self.formula(&value)?.evaluate(&self.defaults)[0]),
        }
    }

    /// The value of a state or an annotation, over the effect's parameters.
    pub fn state_value(
        &mut self,
        written: &ast::Expr<'a>,
        words: Option<Words>,
    ) -> Result<(Formula, Type), Draft> {
        let context =
            Context { position: END_OF_FILE, mode: Mode::State, words, ..Context::default() };
        let check = |checker: &mut Self| {
            let value = checker.expression(written)?;
            if value.ty.len() == 0 {
                return Err(not_numbers(&value.ty, written.span));
            }
            Ok((checker.formula(&value)?, value.ty))
        };
        self.within(context, check).0
    }
}
