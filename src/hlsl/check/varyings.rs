//! What enters and leaves a shader, by its semantics.

use super::shown;
use crate::hlsl::tree::{
    Binding, Direction, Function, Local, LocalId, Member, Name, Numeric, Profile, Shape, Type,
    Varying,
};
use crate::ir::semantic::{Semantic, ShaderKind, Usage};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Severity};

/// No profile has more registers than this between its stages.
const MOST_VARYINGS: usize = 64;

/// Other names of a usage, with the index that they start from.
#[rustfmt::skip]
const ALIASES: [(&str, &str, u8); 5] = [
    ("sv_position", "position", 0), ("sv_target", "color", 0), ("sv_depth", "depth", 0),
    ("diffuse", "color", 0), ("specular", "color", 1),
];

pub fn binding(name: &str) -> Option<Binding> {
    let name = format!("{name:.40}").to_ascii_lowercase();
    let name = name.trim_end_matches("_pp").trim_end_matches("_centroid");
    let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let semantic = match (word, ALIASES.iter().find(|alias| alias.0 == word)) {
        ("vpos", _) => return Some(Binding::PixelPosition),
        ("vface" | "sv_isfrontface", _) => return Some(Binding::Facing),
        (_, Some(&(_, usage, first))) => {
            let found = Semantic::named(&format!("{usage}{}", &name[word.len()..]))?;
            found.usage.at(found.index.checked_add(first)?)
        }
        _ => Semantic::named(name)?,
    };
    Some(Binding::Semantic(semantic))
}

/// One side of a shader while it is being walked.
struct Side<'a> {
    profile: Profile,
    is_output: bool,
    found: Vec<Varying>,
    /// Those that were found, and those that were refused.
    count: usize,
    parameter: Option<LocalId>,
    path: Vec<usize>,
    errors: &'a mut Vec<Draft>,
    warnings: &'a mut Vec<Draft>,
}

/// A parameter, a result or a member.
#[derive(Clone, Copy)]
struct Part<'a> {
    name: &'a Name,
    ty: &'a Type,
    semantic: Option<&'a Name>,
    is_row_major: bool,
}

pub fn inputs(
    function: &Function,
    profile: Profile,
    errors: &mut Vec<Draft>,
    warnings: &mut Vec<Draft>,
) -> Vec<Varying> {
    let mut side = Side::new(profile, errors, warnings);
    side.parameters(function);
    side.found
}

pub fn outputs(
    function: &Function,
    profile: Profile,
    errors: &mut Vec<Draft>,
    warnings: &mut Vec<Draft>,
) -> Vec<Varying> {
    let errors_before = errors.len();
    let mut side = Side { is_output: true, ..Side::new(profile, errors, warnings) };
    let (name, semantic) = (&function.name, function.semantic.as_ref());
    side.walk(Part { name, ty: &function.result, semantic, is_row_major: false }, &mut None);
    side.parameters(function);
    if side.errors.len() == errors_before {
        side.check_outputs(name);
    }
    side.found
}

impl<'a> Side<'a> {
    fn new(profile: Profile, errors: &'a mut Vec<Draft>, warnings: &'a mut Vec<Draft>) -> Self {
        let (found, path) = (Vec::new(), Vec::new());
        Self { profile, is_output: false, found, count: 0, parameter: None, path, errors, warnings }
    }

    fn parameters(&mut self, function: &Function) {
        let other_side = if self.is_output { Direction::In } else { Direction::Out };
        for (id, parameter, Local { name, ty, .. }) in function.each_parameter() {
            if !parameter.is_uniform && parameter.direction != other_side {
                self.parameter = Some(id);
                let semantic = parameter.semantic.as_ref();
                let is_row_major = parameter.is_row_major;
                self.walk(Part { name, ty, semantic, is_row_major }, &mut None);
            }
        }
    }

    /// `next` is the binding that an enclosing semantic hands out, if there is one.
    fn walk(&mut self, part: Part, next: &mut Option<Binding>) {
        if part.ty.len() == 0 || self.count > MOST_VARYINGS {
            return;
        }
        if let (None, Some(semantic)) = (&next, part.semantic) {
            return match self.binding_of(semantic) {
                Some(binding) => self.walk(part, &mut Some(binding)),
                None => self.unknown(part, semantic),
            };
        }
        match part.ty {
            Type::Numeric(ty) => self.leaf(part, *ty, next),
            Type::Array(ty, count) => {
                (0..*count as usize).for_each(|index| self.step(index, Part { ty, ..part }, next))
            }
            Type::Struct(definition) => {
                for (index, member) in definition.members.iter().enumerate() {
                    let &Member { ref name, ref ty, is_row_major, .. } = member;
                    let semantic = member.semantic.as_ref();
                    self.step(index, Part { name, ty, semantic, is_row_major }, next);
                }
            }
            _ => {}
        }
    }

    fn step(&mut self, index: usize, part: Part, next: &mut Option<Binding>) {
        self.path.push(index);
        self.walk(part, next);
        self.path.pop();
    }

    fn binding_of(&self, semantic: &Name) -> Option<Binding> {
        let is_pixel_input = self.profile.kind == ShaderKind::Pixel && !self.is_output;
        if is_pixel_input
            && self.profile.version.0 == 3
            && semantic.text.eq_ignore_ascii_case("sv_position")
        {
            return Some(Binding::PixelPosition);
        }
        match binding(&semantic.text)? {
            Binding::Semantic(found)
                if self.profile.kind == ShaderKind::Pixel && self.is_output =>
            {
                matches!((found.usage, found.index), (Usage::Color, 0..4) | (Usage::Depth, 0))
                    .then_some(Binding::Semantic(found))
            }
            found @ Binding::Semantic(_) => Some(found),
            found => is_pixel_input.then_some(found),
        }
    }

    fn tally(&mut self, part: Part) {
        self.count += 1;
        if self.count > MOST_VARYINGS {
            let ty = shown(part.ty);
            let message = format!("{ty} is beyond the limit of {MOST_VARYINGS} inputs or outputs");
            self.errors.push(Draft::error(Code::Semantic, part.name.span, message));
        }
    }

    fn unknown(&mut self, part: Part, semantic: &Name) {
        self.tally(part);
        let (side, fate) =
            if self.is_output { ("output", "it goes nowhere") } else { ("input", "it is 0") };
        let message =
            format!("{} is no {side} of {}, so {fate}", quoted(&semantic.text), self.profile.name);
        let help = match (self.profile.kind, self.is_output) {
            (ShaderKind::Pixel, true) => "a pixel shader gives `COLOR0` to `COLOR3`, and `DEPTH`",
            _ => "`TEXCOORD0` to `TEXCOORD7` can carry anything",
        };
        // An input that nothing reads may have any semantic.
        let severity = if self.is_output { Severity::Warning } else { Severity::Note };
        self.warnings.push(Draft::new(severity, Code::Semantic, semantic.span, message).help(help));
    }

    fn leaf(&mut self, part: Part, ty: Numeric, next: &mut Option<Binding>) {
        self.tally(part);
        let Some(binding) = *next else {
            let message = format!("{} has no semantic", quoted(&part.name.text));
            let help = match (self.is_output, self.profile.kind) {
                (false, _) => "say what it is, as in `: TEXCOORD0`, or mark it `uniform`",
                (true, ShaderKind::Pixel) => "say what it gives, as in `: COLOR`",
                (true, _) => "say what it gives, as in `: POSITION` or `: TEXCOORD0`",
            };
            self.errors.push(Draft::error(Code::Semantic, part.name.span, message).help(help));
            return;
        };
        let registers = match ty.shape {
            Shape::Matrix(rows, _) if part.is_row_major => rows,
            Shape::Matrix(_, columns) => columns,
            _ => 1,
        };
        if let Some(Binding::Semantic(semantic)) = next {
            semantic.index = semantic.index.saturating_add(registers);
        }
        let (parameter, path, span) = (self.parameter, self.path.clone(), part.name.span);

        let is_row_major = part.is_row_major;
        self.found.push(Varying { parameter, path, ty, binding, is_row_major, span });
    }

    fn check_outputs(&mut self, function: &Name) {
        let (needed, name) = match self.profile.kind {
            ShaderKind::Pixel => (Semantic::DIFFUSE, "COLOR0"),
            ShaderKind::Vertex => (Semantic::POSITION, "POSITION"),
        };
        if self.found.iter().all(|output| output.binding != Binding::Semantic(needed)) {
            let message = format!(
                "{} gives no `{name}`, as a shader for {} must",
                quoted(&function.text),
                self.profile.name
            );
            let help = "add that output, or check that the profile is the right one";
            self.errors.push(Draft::error(Code::Semantic, function.span, message).help(help));
        }
        for (index, output) in self.found.iter().enumerate() {
            if let Some(first) =
                self.found[..index].iter().find(|first| first.binding == output.binding)
            {
                let error =
                    Draft::error(Code::Semantic, output.span, "two outputs have one semantic")
                        .also(first.span, "the other one")
                        .help("number them, as in `TEXCOORD1`");
                self.errors.push(error);
            }
        }
    }
}
