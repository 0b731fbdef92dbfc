//! Says in which order the passes draw and into what: by the effect's SAS scripts, or by the scene.

use super::Binder;
use crate::effect::annotation::Annotations;
use crate::effect::{Pass, Technique};
use crate::hlsl::formula::Formula;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Error, Span};

/// Commands that one frame's scripts may run, with every turn of their loops.
const MOST_COMMANDS: usize = 8192;
/// Drawings in one frame.
const MOST_DRAWINGS: usize = 1024;
/// Loops and passes inside one another.
const MOST_DEPTH: usize = 16;

/// What is drawn into. Each is a texture slot; `None` for the first is the picture, and for depth
/// the picture's own buffer.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Surfaces {
    pub colors: [Option<usize>; 4],
    pub depth: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub task: Task,
    pub surfaces: Surfaces,
}

#[derive(Clone, Debug)]
pub enum Task {
    ClearColor([f32; 4]),
    ClearDepth(f32),
    /// The pass at this index of its technique.
    Pass(usize, Vec<Counter>),
    /// The scene that the host would draw, for a post-process to work on.
    Backdrop,
}

/// A parameter that holds the turn of a loop.
#[derive(Clone, Copy, Debug)]
pub struct Counter {
    pub parameter: usize,
    pub turn: f64,
}

/// `name = value`
struct Command<'a> {
    /// In lower case.
    name: String,
    value: &'a str,
    span: Span,
}

struct Script<'b, 'a> {
    binder: &'b mut Binder<'a>,
    technique: &'a Technique,
    orders: Vec<Order>,
    surfaces: Surfaces,
    clear_color: [f32; 4],
    clear_depth: f32,
    /// The turn of each open loop.
    turns: Vec<f64>,
    counters: Vec<Counter>,
    commands_run: usize,
}

fn commands(annotations: &Annotations) -> Vec<Command<'_>> {
    let (Some(text), Some(script)) = (annotations.text("Script"), annotations.find("Script"))
    else {
        return Vec::new();
    };
    let pieces = text.split(';').filter(|piece| !piece.trim().is_empty());
    let commands = pieces.map(|piece| {
        let (name, value) = piece.split_once('=').unwrap_or((piece, ""));
        Command { name: name.trim().to_ascii_lowercase(), value: value.trim(), span: script.span }
    });
    commands.collect()
}

fn has(script: &[Command], name: &str) -> bool {
    script.iter().any(|command| command.name == name)
}

impl Pass {
    /// Whether its script draws a quad over the target, and not the mesh.
    pub(super) fn draws_buffer(&self) -> bool {
        let script = commands(&self.annotations);
        script.iter().any(|it| it.name == "draw" && it.value.eq_ignore_ascii_case("buffer"))
    }
}

impl<'a> Binder<'a> {
    /// Scripts are run only if the effect has a texture to draw into. Otherwise its passes draw in
    /// turn, as they do in D3DX.
    pub(super) fn has_targets(&self) -> bool {
        let mut semantics = self.effect.textures.iter().filter_map(|slot| slot.semantic.as_ref());
        semantics.any(|semantic| semantic.eq_ignore_ascii_case("RenderColorTarget"))
    }

    fn slot_named(&self, name: &str) -> Option<usize> {
        let slots = || self.effect.textures.iter();
        slots()
            .position(|slot| slot.name == name)
            .or_else(|| slots().position(|slot| slot.name.eq_ignore_ascii_case(name)))
    }

    pub fn orders(&mut self, technique: Option<&'a Technique>) -> Result<Vec<Order>, Error> {
        let Some(technique) = technique else {
            let task = Task::Pass(0, Vec::new());
            return Ok(vec![Order { task, surfaces: Surfaces::default() }]);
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
        let global = global.map(|global| commands(&global.annotations)).unwrap_or_default();
        let outcome = if !is_scripted {
            (0..technique.passes.len()).try_for_each(|index| script.draw(index))
        } else if has(&global, "technique") {
            script.run(&global, None, 0)
        } else {
            script.technique(0)
        };
        let orders = script.orders;
        outcome.map_err(|error| effect.finish(error))?;
        Ok(orders)
    }
}

impl Script<'_, '_> {
    fn technique(&mut self, depth: usize) -> Result<(), Draft> {
        let script = commands(&self.technique.annotations);
        self.run(&script, None, depth)?;
        if has(&script, "pass") {
            return Ok(());
        }
        (0..self.technique.passes.len()).try_for_each(|index| self.pass(index, depth))
    }

    /// What a pass's script selects lasts for that pass only.
    fn pass(&mut self, index: usize, depth: usize) -> Result<(), Draft> {
        let (before, pass) = (self.surfaces, &self.technique.passes[index]);
        let script = commands(&pass.annotations);
        self.run(&script, Some(index), depth)?;
        if !has(&script, "draw") {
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
            if let Some(color) = keys.value.clear {
                self.orders.push(Order { task: Task::ClearColor(color), surfaces });
            }
        }
        self.orders.push(Order { task: Task::Pass(index, self.counters.clone()), surfaces });
        // Each pass may clear and draw once without counting.
        let drawings = self.orders.len().saturating_sub(2 * self.technique.passes.len());
        at_most(drawings, MOST_DRAWINGS, "drawings", pass.span)
    }

    fn run(&mut self, script: &[Command], pass: Option<usize>, depth: usize) -> Result<(), Draft> {
        let mut rest = script;
        while let [command, after @ ..] = rest {
            self.commands_run += 1;
            at_most(self.commands_run, MOST_COMMANDS, "commands", command.span)?;
            at_most(depth, MOST_DEPTH, "levels of loops and passes", command.span)?;
            rest = after;
            if command.name == "loopbycount" {
                let (body, after) = after.split_at(loop_length(after));
                let count = self.numbers(command).map_or(1.0, |numbers| numbers[0]);
                self.repeat(body, count as usize, pass, depth + 1)?;
                rest = after;
            } else {
                self.obey(command, pass, depth + 1)?;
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
        // An empty body would never meet the limit on commands.
        if body.is_empty() {
            return Ok(());
        }
        for turn in 0..count {
            self.turns.push(turn as f64);
            self.run(body, pass, depth)?;
            self.turns.pop();
        }
        Ok(())
    }

    /// `pass` is the one whose script this is, if any.
    fn obey(&mut self, command: &Command, pass: Option<usize>, depth: usize) -> Result<(), Draft> {
        let (name, value) = (&*command.name, command.value);
        match (name, pass) {
            ("technique", None) if depth == 1 => self.technique(depth)?,
            ("pass", None) => {
                match self.technique.passes.iter().position(|pass| pass.name == value) {
                    Some(index) => self.pass(index, depth)?,
                    None => self.warn_of_name(command, "pass of its technique"),
                }
            }
            ("draw", Some(index)) => self.draw(index)?,
            _ => self.apply(command),
        }
        Ok(())
    }

    /// The commands that run nothing else.
    fn apply(&mut self, command: &Command) {
        let value = command.value;
        match &*command.name {
            "rendercolortarget" | "rendercolortarget0" => self.select_color(0, command),
            "rendercolortarget1" => self.select_color(1, command),
            "rendercolortarget2" => self.select_color(2, command),
            "rendercolortarget3" => self.select_color(3, command),
            "renderdepthstenciltarget" => self.surfaces.depth = self.texture(command),
            "clearsetcolor" => {
                let numbers = self.numbers(command).unwrap_or_default();
                self.clear_color =
                    std::array::from_fn(|n| numbers.get(n).map_or(0.0, |&x| x as f32));
            }
            "clearsetdepth" => self.clear_depth = self.depth(command),
            "clear" if value.to_ascii_lowercase().starts_with("color") => {
                self.order(Task::ClearColor(self.clear_color));
            }
            "clear" if value.eq_ignore_ascii_case("depth") => {
                self.order(Task::ClearDepth(self.clear_depth));
            }
            "clearcolor" => match byte_color(value) {
                Some(color) => self.order(Task::ClearColor(color)),
                None => self.warn_of_name(command, "colour of four bytes"),
            },
            "cleardepth" => {
                let depth = self.depth(command);
                self.order(Task::ClearDepth(depth));
            }
            "scriptexternal" => self.order(Task::Backdrop),
            "loopgetindex" => {
                let turn = self.turns.last().copied().unwrap_or(0.0);
                for parameter in self.binder.values.named(value) {
                    self.counters.retain(|known| known.parameter != parameter);
                    self.counters.push(Counter { parameter, turn });
                }
            }
            "loopend" | "loopupdate" | "clear" | "clearsetstencil" | "scriptsignature" | "hint" => {
            }
            name => {
                let message = format!("the script's command {} is left out", quoted(name));
                self.warn(command.span, message);
            }
        }
    }

    fn order(&mut self, task: Task) {
        self.orders.push(Order { task, surfaces: self.surfaces });
    }

    fn select_color(&mut self, output: usize, command: &Command) {
        self.surfaces.colors[output] = self.texture(command);
    }

    fn texture(&mut self, command: &Command) -> Option<usize> {
        let slot = self.binder.slot_named(command.value);
        if slot.is_none() && !command.value.is_empty() {
            self.warn_of_name(command, "texture of the effect");
        }
        slot
    }

    /// A number, or the value of a parameter. It is never empty.
    fn numbers(&mut self, command: &Command) -> Option<Vec<f64>> {
        let values = &mut self.binder.values;
        let index = values.parameters.iter().position(|parameter| parameter.name == command.value);
        let numbers = index
            .map(|index| values.settle(&Formula::Parameter(index)))
            .filter(|numbers| !numbers.is_empty())
            .or(command.value.parse().ok().map(|number| vec![number]));
        if numbers.is_none() {
            self.warn_of_name(command, "parameter of the effect");
        }
        numbers
    }

    fn depth(&mut self, command: &Command) -> f32 {
        self.numbers(command).map_or(1.0, |numbers| numbers[0] as f32).clamp(0.0, 1.0)
    }

    fn warn_of_name(&mut self, command: &Command, what: &str) {
        self.warn(command.span, format!("the script names no {what}: {}", quoted(command.value)));
    }

    fn warn(&mut self, span: Span, message: String) {
        let help = "docs/targets.md lists what a script can do";
        self.binder.say_draft(Draft::warning(Code::Technique, span, message).help(help));
    }
}

/// RenderMonkey's `(red, green, blue, alpha)`, each from 0 to 255.
fn byte_color(text: &str) -> Option<[f32; 4]> {
    let numbers = text.trim_matches(['(', ')']).split(',');
    let bytes: Option<Vec<u8>> = numbers.map(|number| number.trim().parse().ok()).collect();
    <[u8; 4]>::try_from(bytes?).ok().map(|bytes| bytes.map(|byte| f32::from(byte) / 255.0))
}

/// The commands up to the `LoopEnd` that closes a loop.
fn loop_length(script: &[Command]) -> usize {
    let mut open = 1;
    let closes = |Command { name, .. }: &Command| {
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
