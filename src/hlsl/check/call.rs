//! Calls: which function is meant, and its arguments.

use std::rc::Rc;

use super::convert::{Resize, is_same_shape, resize};
use super::function::Signature;
use super::{Checked, Checker, Mode};
use crate::hlsl::parse::ast::{self, Word};
use crate::hlsl::tree::{Direction, Expr, Fetch, Intrinsic, Kind, Scalar, Type};
use crate::text::diagnostic::words::{few_names, quoted};
use crate::text::diagnostic::{Code, Draft, Span};

/// What it costs to change an argument's size: cutting it is worse than any change of scalar type,
/// and spreading it is better.
const TRUNCATION: usize = 1 << 15;
const SPLAT: usize = 2;

/// What it costs to go from the scalar type of a row to that of a column. All these figures are
/// fitted to the choices of Microsoft's compiler.
#[rustfmt::skip]
const CONVERSIONS: [[usize; 4]; 4] = [
    // bool int half float
    [0,  8,  72,  8],
    [64, 0,  576, 512],
    [72, 72, 0,   8],
    [64, 64, 64,  0],
];
const FROM_LITERAL_INT: [usize; 4] = [9, 0, 9, 8];
/// From one struct, array or sampler to another.
const OTHER_TYPE: usize = 576;

/// What other shading languages call an intrinsic.
#[rustfmt::skip]
const FOREIGN_NAMES: [(&str, &str); 8] = [
    ("mix", "lerp"), ("fract", "frac"), ("mod", "fmod"), ("texture2D", "tex2D"),
    ("inversesqrt", "rsqrt"), ("dFdx", "ddx"), ("dFdy", "ddy"), ("texRECT", "tex2D"),
];

/// `None` if the arguments cannot be made to fit.
fn cost(signature: &Signature, arguments: &[Expr]) -> Option<usize> {
    let left_out = signature.parameters.get(arguments.len()..)?;
    if left_out.iter().any(|parameter| parameter.default.is_none()) {
        return None;
    }
    let mut cost = 0;
    for (parameter, argument) in signature.parameters.iter().zip(arguments) {
        let ty = &parameter.local.ty;
        if parameter.form.direction != Direction::In && !is_same_shape(&argument.ty, ty) {
            return None;
        }
        cost += match resize(&argument.ty, ty)? {
            Resize::None => 0,
            Resize::Truncate => TRUNCATION,
            Resize::Flatten | Resize::Splat => SPLAT,
        };
        let is_literal = matches!(argument.kind, Kind::Literal(_));
        cost += match argument.ty.scalar().zip(ty.scalar()) {
            Some((Scalar::Int, to)) if is_literal => FROM_LITERAL_INT[to as usize],
            Some((Scalar::Float, Scalar::Half)) if is_literal => 1,
            Some((from, to)) => CONVERSIONS[from as usize][to as usize],
            None => usize::from(argument.ty != *ty) * OTHER_TYPE,
        };
    }
    Some(cost)
}

fn listed<'t>(name: &str, types: impl Iterator<Item = &'t Type>) -> String {
    let types: Vec<_> = types.take(16).map(Type::to_string).collect();
    quoted(&format!("{name}({})", types.join(", ")))
}

fn with_candidates(error: Draft, candidates: &[Rc<Signature>]) -> Draft {
    candidates.iter().take(8).fold(error, |error, signature| {
        let types = signature.parameters.iter().map(|parameter| &parameter.local.ty);
        error.also(signature.name.span, listed(&signature.name.text, types))
    })
}

impl<'a> Checker<'a> {
    pub(super) fn call(
        &mut self,
        name: Word<'a>,
        written: &[ast::Expr<'a>],
        span: Span,
    ) -> Checked {
        if !self.overloads.contains_key(name.text)
            && Intrinsic::named(name.text).is_none()
            && Fetch::named(name.text).is_none()
            && let Some(ty) = self.named_type(name.text)
        {
            return ty.and_then(|ty| self.constructor(&ty, written, span));
        }
        self.context.brackets += 1;
        let arguments = self.all(written);
        self.context.brackets -= 1;
        arguments.and_then(|arguments| self.call_with(name, arguments, span))
    }

    /// The file's own function wins whenever the arguments can be made to fit.
    fn call_with(&mut self, name: Word<'a>, arguments: Vec<Expr>, span: Span) -> Checked {
        let (candidates, fault) = match self.context.mode {
            Mode::Signature => (Vec::new(), None),
            _ => self.signatures(name)?,
        };
        if let Some(chosen) = choose(name, &candidates, &arguments, span)? {
            return self.own_call(name, &chosen, arguments, span);
        }
        if let Some(intrinsic) = Intrinsic::named(name.text) {
            return self.intrinsic(intrinsic, arguments, span);
        }
        if let Some(fetch) = Fetch::named(name.text) {
            return self.fetch(fetch, name, arguments, span);
        }
        if candidates.is_empty() {
            return Err(fault.unwrap_or_else(|| self.no_function(name)));
        }
        let called = listed(name.text, arguments.iter().map(|argument| &argument.ty));
        let error = Draft::error(Code::Type, span, format!("no function fits the call {called}"));
        let help =
            "a vector can be cut short but not lengthened, and an `out` argument must fit exactly";
        Err(with_candidates(error, &candidates).help(help))
    }

    #[cold]
    pub(super) fn no_function(&self, name: Word) -> Draft {
        let message = format!("there is no function {}", quoted(name.text));
        let error = Draft::error(Code::Name, name.span, message);
        if let Some(later) = self.overloads.get(name.text).and_then(|all| all.first()) {
            return error
                .also(later.written.name.span, "declared later")
                .help("declare it before its use");
        }
        if let Some((_, ours)) = FOREIGN_NAMES.iter().find(|(foreign, _)| *foreign == name.text) {
            return error.help(format!("HLSL calls it `{ours}`"));
        }
        let intrinsics = Intrinsic::ALL.iter().map(|intrinsic| intrinsic.signature().name);
        let fetches = ["tex1D", "tex2D", "tex3D", "texCUBE", "tex2Dlod", "tex2Dproj"];
        let names = few_names(&self.overloads).into_iter().chain(intrinsics).chain(fetches);
        error.suggest(name.text, names)
    }

    fn own_call(
        &mut self,
        name: Word<'a>,
        signature: &Rc<Signature>,
        given: Vec<Expr>,
        span: Span,
    ) -> Checked {
        let (mut given, mut arguments) = (given.into_iter(), Vec::new());
        for parameter in &signature.parameters {
            let Some(argument) = given.next().or_else(|| parameter.default.clone()) else { break };
            arguments.push(match parameter.form.direction {
                Direction::In => self.argument(argument, &parameter.local.ty)?,
                _ => self.out_argument(argument, &parameter.local.ty)?,
            });
        }
        self.items.spend(signature.default_size, span)?;
        let id = self.function_id(name, signature)?;
        Ok(Expr { kind: Kind::Call(id, arguments), ty: signature.result.clone(), span })
    }

    pub(super) fn argument(&mut self, value: Expr, ty: &Type) -> Checked {
        if ty.is_sampler() { self.sampler(value, ty) } else { self.convert(value, ty) }
    }
}

/// The candidate that costs least, if any fits.
fn choose(
    name: Word,
    candidates: &[Rc<Signature>],
    arguments: &[Expr],
    span: Span,
) -> Result<Option<Rc<Signature>>, Draft> {
    let costs: Vec<_> = candidates.iter().map(|candidate| cost(candidate, arguments)).collect();
    let Some(lowest) = costs.iter().flatten().min() else { return Ok(None) };
    let best = candidates.iter().zip(&costs).filter(|(_, cost)| cost.as_ref() == Some(lowest));
    let best: Vec<_> = best.map(|(candidate, _)| candidate.clone()).collect();
    // A prototype and its definition are one function, and the first may hold the defaults.
    if best.iter().all(|other| other.has_types_of(&best[0])) {
        return Ok(best.into_iter().next());
    }
    let called = listed(name.text, arguments.iter().map(|argument| &argument.ty));
    let message = format!("several functions fit the call {called} equally well");
    let help = "cast the arguments to the types of the one that is meant";
    Err(with_candidates(Draft::error(Code::Type, span, message), &best).help(help))
}
