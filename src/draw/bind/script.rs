//! Says in which order the passes draw and into what: by the effect's SAS scripts, or by the scene.

use super::Binder;
use crate::effect::annotation::Annotations;
use crate::effect::{Pass, Technique};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Error, Span};

/// Commands that one frame's scripts may run, with every turn of their loops.
const COMMANDS: usize = 8192;
/// Drawings in one frame.
const DRAWINGS: usize = 1024;
const NESTING: usize = 16;

/// What is drawn into. Each is a texture slot; `None` for the first is the picture, and for depth
/// the picture's own buffer.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Surfaces {
    pub colors: [Option<usize>; 4],
    pub depth: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Order {
    ClearColor(Surfaces, [f32; 4]),
    ClearDepth(Surfaces, f32),
    /// The pass at this index, with the loops' counters: each a parameter and its value.
    Pass(Surfaces, usize, Vec<(usize, f64)>),
    /// The scene that the host would draw, for a post-process to work on.
    Backdrop(Surfaces),
}

/// `name = value`
type Command<'a> = (String, &'a str, Span);

struct Script<'b, 'a> {
    binder: &'b mut Binder<'a>,
    technique: &'a Technique,
    orders: Vec<Order>,
    surfaces: Surfaces,
    clear_color: [f32; 4],
    clear_depth: f32,
    /// The turn of each open loop, and the parameters that were asked to hold one.
    turns: Vec<f64>,
    counters: Vec<(usize, f64)>,
    commands_run: usize,
}

fn commands(annotations: &Annotations) -> Option<Vec<Command<'_>>> {
    let (text, span) = (annotations.text("Script")?, annotations.find("Script")?.span);
    let pairs = text.split(';').filter(|command| !command.trim().is_empty());
    let pairs = pairs.map(|command| command.split_once('=').unwrap_or((command, "")));
    Some(
        pairs.map(|(name, value)| (name.trim().to_ascii_lowercase(), value.trim(), span)).collect(),
    )
}

impl Pass {
    /// Whether its script draws a quad over the target, and not the mesh.
    pub(super) fn draws_buffer(&self) -> bool {
        let is_buffer =
            |(name, value, _): &Command| name == "draw" && value.eq_ignore_ascii_case("buffer");
        commands(&self.annotations).is_some_and(|commands| commands.iter().any(is_buffer))
    }
}

impl<'a> Binder<'a> {
    /// Scripts are run only if the effect has a texture to draw into. Otherwise its passes draw in
    /// turn, as they do in D3DX.
    pub(super) fn has_targets(&self) -> bool {
        let semantics = self.effect.textures.iter().filter_map(|slot| slot.semantic.as_ref());
        semantics.into_iter().any(|semantic| semantic.eq_ignore_ascii_case("RenderColorTarget"))
    }

    pub fn slot_named(&self, name: &str) -> Option<usize> {
        let slots = || self.effect.textures.iter();
        slots()
            .position(|slot| slot.name == name)
            .or_else(|| slots().position(|slot| slot.name.eq_ignore_ascii_case(name)))
    }

    pub fn orders(&mut self, technique: Option<&'a Technique>) -> Result<Vec<Order>, Error> {
        let Some(technique) = technique else {
            return Ok(vec![Order::Pass(Surfaces::default(), 0, Vec::new())]);
        };
        let (effect, is_scripted) = (self.effect, self.has_targets());
        let mut script = Script {
            binder: self,
            technique,
            orders: Vec::new(),
            surfaces: Surfaces::default(),
            clear_color: [0.0; 4],
            clear_depth: 1.0,
            turns: Vec::new(),
            counters: Vec::new(),
            commands_run: 0,
        };
        let is_global = |semantic: &String| semantic.eq_ignore_ascii_case("StandardsGlobal");
        let global =
            effect.parameters.iter().find(|found| found.semantic.as_ref().is_some_and(is_global));
        let global = global.and_then(|global| commands(&global.annotations));
        let outcome =
            match global.filter(|global| global.iter().any(|(name, ..)| name == "technique")) {
                _ if !is_scripted => {
                    (0..technique.passes.len()).try_for_each(|index| script.draw(index))
                }
                Some(global) => script.run(&global, None, 0),
                None => script.technique(0),
            };
        let orders = script.orders;
        outcome.map_err(|error| effect.finish(error))?;
        Ok(orders)
    }
}

impl Script<'_, '_> {
    fn technique(&mut self, depth: usize) -> Result<(), Draft> {
        let script = commands(&self.technique.annotations).unwrap_or_default();
        self.run(&script, None, depth)?;
        if script.iter().any(|(name, ..)| name == "pass") {
            return Ok(());
        }
        (0..self.technique.passes.len()).try_for_each(|index| self.pass(index, depth))
    }

    /// What a pass's script selects lasts for that pass only.
    fn pass(&mut self, index: usize, depth: usize) -> Result<(), Draft> {
        let (before, pass) = (self.surfaces, &self.technique.passes[index]);
        let script = commands(&pass.annotations).unwrap_or_default();
        self.run(&script, Some(index), depth)?;
        if script.iter().all(|(name, ..)| name != "draw") {
            self.draw(index)?;
        }
        self.surfaces = before;
        Ok(())
    }

    fn draw(&mut self, index: usize) -> Result<(), Draft> {
        let (pass, mut surfaces) = (&self.technique.passes[index], self.surfaces);
        if let Some(keys) = self.binder.scene.passes.iter().find(|keys| keys.name == pass.name) {
            let targets = &keys.value.targets;
            if !targets.is_empty() {
                surfaces.colors = std::array::from_fn(|n| self.binder.slot_named(targets.get(n)?));
            }
            self.orders.extend(keys.value.clear.map(|color| Order::ClearColor(surfaces, color)));
        }
        self.orders.push(Order::Pass(surfaces, index, self.counters.clone()));
        let drawings = self.orders.len().saturating_sub(2 * self.technique.passes.len());
        at_most(drawings, DRAWINGS, "drawings", pass.span)
    }

    fn run(&mut self, script: &[Command], pass: Option<usize>, depth: usize) -> Result<(), Draft> {
        let mut rest = script;
        while let [(name, value, span), after @ ..] = rest {
            self.commands_run += 1;
            at_most(self.commands_run, COMMANDS, "commands", *span)?;
            at_most(depth, NESTING, "levels of loops and passes", *span)?;
            rest = after;
            if name == "loopbycount" {
                let (body, after) = after.split_at(loop_length(after));
                let count = self.numbers(value, *span).map_or(1.0, |numbers| numbers[0]);
                self.repeat(body, count as usize, pass, depth + 1)?;
                rest = after;
            } else {
                self.command(name, value, *span, pass, depth + 1)?;
            }
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        body: &[Command],
        count: usize,
        pass: Option<usize>,
        depth: usize,
    ) -> Result<(), Draft> {
        for turn in 0..if body.is_empty() { 0 } else { count } {
            self.turns.push(turn as f64);
            self.run(body, pass, depth)?;
            self.turns.pop();
        }
        Ok(())
    }

    fn command(
        &mut self,
        name: &str,
        value: &str,
        span: Span,
        pass: Option<usize>,
        depth: usize,
    ) -> Result<(), Draft> {
        match (name, pass) {
            ("technique", None) if depth == 1 => self.technique(depth)?,
            ("pass", None) => {
                match self.technique.passes.iter().position(|pass| pass.name == value) {
                    Some(index) => self.pass(index, depth)?,
                    None => self.warn(
                        span,
                        format!("the script names no pass of its technique: {}", quoted(value)),
                    ),
                }
            }
            ("draw", Some(index)) => self.draw(index)?,
            ("rendercolortarget", _) => self.surfaces.colors[0] = self.texture(value, span),
            (
                "rendercolortarget0" | "rendercolortarget1" | "rendercolortarget2"
                | "rendercolortarget3",
                _,
            ) => {
                let index = name.bytes().last().map_or(0, |digit| usize::from(digit - b'0'));
                self.surfaces.colors[index] = self.texture(value, span);
            }
            ("renderdepthstenciltarget", _) => self.surfaces.depth = self.texture(value, span),
            ("clearsetcolor", _) => {
                let numbers = self.numbers(value, span).unwrap_or_default();
                self.clear_color =
                    std::array::from_fn(|n| numbers.get(n).map_or(0.0, |&x| x as f32));
            }
            ("clearsetdepth", _) => {
                self.clear_depth =
                    self.numbers(value, span).map_or(1.0, |numbers| numbers[0] as f32)
            }
            ("clear", _) if value.to_ascii_lowercase().starts_with("color") => {
                self.orders.push(Order::ClearColor(self.surfaces, self.clear_color))
            }
            ("clear", _) if value.eq_ignore_ascii_case("depth") => {
                self.orders.push(Order::ClearDepth(self.surfaces, self.clear_depth.clamp(0.0, 1.0)))
            }
            ("scriptexternal", _) => self.orders.push(Order::Backdrop(self.surfaces)),
            ("loopgetindex", _) => {
                let turn = self.turns.last().copied().unwrap_or(0.0);
                for index in self.binder.values.named(value) {
                    self.counters.retain(|&(known, _)| known != index);
                    self.counters.push((index, turn));
                }
            }
            (
                "loopend" | "loopupdate" | "clear" | "clearsetstencil" | "scriptsignature" | "hint",
                _,
            ) => {}
            _ => self.warn(span, format!("the script's command {} is left out", quoted(name))),
        }
        Ok(())
    }

    fn texture(&mut self, name: &str, span: Span) -> Option<usize> {
        let slot = self.binder.slot_named(name);
        if slot.is_none() && !name.is_empty() {
            self.warn(span, format!("the script names no texture of the effect: {}", quoted(name)));
        }
        slot
    }

    /// A number, or the value of a parameter.
    fn numbers(&mut self, name: &str, span: Span) -> Option<Vec<f64>> {
        let values = &mut self.binder.values;
        let index = values.parameters.iter().position(|parameter| parameter.name == name);
        let numbers =
            index.map(|index| values.settle(&crate::hlsl::formula::Formula::Parameter(index)));
        let numbers = numbers
            .filter(|numbers| !numbers.is_empty())
            .or(name.parse().ok().map(|number| vec![number]));
        if numbers.is_none() {
            self.warn(
                span,
                format!("the script names no parameter of the effect: {}", quoted(name)),
            );
        }
        numbers
    }

    fn warn(&mut self, span: Span, message: String) {
        let help = "docs/targets.md lists what a script can do";
        self.binder.say_draft(Draft::warning(Code::Technique, span, message).help(help));
    }
}

/// The commands up to the `LoopEnd` that closes a loop.
fn loop_length(script: &[Command]) -> usize {
    let mut open = 1;
    let closes = |(name, ..): &Command| {
        open += i32::from(name == "loopbycount") - i32::from(name == "loopend");
        open == 0
    };
    script.iter().position(closes).unwrap_or(script.len())
}

fn at_most(count: usize, limit: usize, what: &str, span: Span) -> Result<(), Draft> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("the script goes beyond the limit of {limit} {what}");
    Err(Draft::error(Code::Limit, span, message).help("lower the counts of its loops with `--set`"))
}
