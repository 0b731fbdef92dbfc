//! Globals, and the values that are worked out on the host.

use super::names::Symbol;
use super::survey::Survey;
use super::{Checker, Context, Findings, Mode, Words};
use crate::hlsl::evaluate::Evaluator;
use crate::hlsl::formula::Formula;
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse::ast::{self, Declaration, Form, Item, TypeName, Word};
use crate::hlsl::tree::{Expr, FunctionId, Global, GlobalId, Kind, Note, Object, Storage, Type};
use crate::text::diagnostic::{Code, Draft, Severity, Span};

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
    pub(super) fn declare_all(&mut self, words: &Words) -> Result<(), Draft> {
        for item in &self.file.items {
            self.context = Context {
                position: u32::MAX,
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
        self.context = Context { position: u32::MAX, ..Context::default() };
        Ok(())
    }

    fn globals(&mut self, declaration: &'a Declaration<'a>) -> Result<(), Draft> {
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
            let symbol = base.and_then(|base| match base.innermost() {
                Type::Numeric(_) | Type::Struct(_) => {
                    let (ty, value) = self.initialised(base, variable)?;
                    let global = Global::new(variable.name.into(), ty, note);
                    self.add_parameter(global, value, declaration.modifiers.is_static, declared)
                        .map(Symbol::Global)
                }
                _ => self.object(base, variable, note, declared),
            });
            let symbol = unless_limit(symbol)?.unwrap_or_else(Symbol::Fault);
            self.declare_in_file(variable.name, symbol);
        }
        Ok(())
    }

    fn object(
        &mut self,
        base: Type,
        variable: &ast::Variable<'a>,
        note: Note,
        declared: Declared<'a>,
    ) -> Result<Symbol, Draft> {
        let span = variable.name.span;
        let ty = match (&variable.lengths[..], &variable.value) {
            ([None], Some(value)) => super::types::array(base, elements(value).len() as f64, span)?,
            (lengths, _) => self.array_of(base, lengths, span)?,
        };
        if let (Type::Sampler(_), Some(value)) = (&ty, &variable.value)
            && matches!(value.bare().form, Form::Name(_) | Form::Index(_))
            && let Ok(other) = self.expression(value).and_then(|other| self.sampler(other, &ty))
        {
            return Ok(Symbol::Alias(Box::new(other)));
        }
        Ok(Symbol::Global(self.add_global(Global::new(variable.name.into(), ty, note), declared)))
    }

    pub(super) fn add_global(&mut self, global: Global, declared: Declared<'a>) -> GlobalId {
        let has_register = declared.stage.is_some()
            || declared.variable.is_some_and(|variable| !variable.registers.is_empty());
        if has_register && matches!(global.ty.innermost(), Type::Sampler(_)) {
            self.with_register.push(GlobalId(self.declared.len()));
        }
        self.unit.globals.push(global);
        self.declared.push(declared);
        GlobalId(self.declared.len() - 1)
    }

    pub(super) fn add_parameter(
        &mut self,
        mut global: Global,
        value: Result<Option<Expr>, Draft>,
        is_static: bool,
        mut declared: Declared<'a>,
    ) -> Result<GlobalId, Draft> {
        let (index, length) = (self.defaults.len(), global.ty.len());
        self.numbers.spend(length, global.name.span)?;
        declared.findings.errors = std::mem::take(&mut self.context.errors);
        let (value, formula) = match unless_limit(value)? {
            Ok(None) => (None, Ok(None)),
            Ok(Some(value)) => {
                let formula = unless_limit(self.formula(&value))?;
                if let (Err(fault), false) = (&formula, is_static) {
                    declared.findings.warnings.push(
                        fault.clone().recast(Severity::Warning, Code::Type).help("it starts as 0"),
                    );
                }
                (Some(value), formula.map(Some))
            }
            Err(fault) => {
                declared.findings.errors.push(fault.clone());
                (None, Err(fault))
            }
        };
        let (formula, fault) =
            formula.map_or_else(|fault| (None, Some(fault)), |formula| (formula, None));
        let default = formula
            .as_ref()
            .map_or_else(|| vec![0.0; length], |formula| formula.evaluate(&self.defaults));
        let derived =
            is_static.then(|| formula.unwrap_or_else(|| Formula::Numbers(default.clone())));
        global.storage = Storage::Parameter(index);
        if is_static {
            let is_constant = declared.is_const
                && fault.is_none()
                && matches!(derived, Some(Formula::Numbers(_)));
            global.constant = is_constant.then(|| default.clone());
            declared.findings.survey = Survey::of_values(&self.unit, &value);
            global.storage = Storage::Static(value);
        }
        global.parameter = Some(index);
        declared.initial = Some(Initial { index, derived, fault });
        self.defaults.push(default);
        Ok(self.add_global(global, declared))
    }

    pub(super) fn add_static_local(
        &mut self,
        declaration: &Declaration<'a>,
        name: Word<'a>,
        ty: Type,
        value: Option<Expr>,
        constant: Option<Vec<f64>>,
    ) -> GlobalId {
        let findings =
            Findings { survey: Survey::of_values(&self.unit, &value), ..Findings::default() };
        let global = Global {
            storage: Storage::Static(value),
            constant,
            ..Global::new(name.into(), ty, Note::default())
        };
        self.add_global(
            global,
            Declared { is_const: declaration.modifiers.is_const, findings, ..Declared::default() },
        )
    }

    /// Over the effect's parameters.
    fn formula(&mut self, value: &Expr) -> Result<Formula, Draft> {
        if self.context.function.is_none() && self.context.mode != Mode::Signature {
            self.check_pending()?;
        }
        let findings = &self.findings;
        let fault = |id: FunctionId| findings[id.0].errors.first().cloned();
        let calls = self.pending.is_empty() && self.context.function.is_none();
        Evaluator::new(&self.unit, &self.context.locals, &mut self.numbers)
            .formula(value, calls.then_some(&fault))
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
            Context { position: u32::MAX, mode: Mode::State, words, ..Context::default() };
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

fn not_numbers(ty: &Type, span: Span) -> Draft {
    Draft::error(Code::Type, span, format!("expected a number, found a {}", super::shown(ty)))
}
