//! Notes the statements that run for one lane, and the values that they give.

use std::collections::VecDeque;

use naga::ScalarKind;

use super::{Entry, Step};
use crate::cpu::evaluate::{Event, Place, Watch, Watcher};
use crate::cpu::run::{Channel, Lanes};
use crate::emit::stage::StageTranslation;
use crate::text::diagnostic::{Code, Location};

/// Of one run of a shader, the first and the last so many statements are kept.
const KEPT_AT_EACH_END: usize = 250;
/// Of a statement's text.
const MOST_CHARACTERS: usize = 64;

pub struct Statements<'a> {
    stage: &'a StageTranslation,
    lane: usize,
    first: Vec<(Place, Step)>,
    left_out: usize,
    last: VecDeque<(Place, Step)>,
    /// Whether the latest statement has chosen its way, so that what follows is another.
    is_closed: bool,
}

impl<'a> Statements<'a> {
    pub fn new(stage: &'a StageTranslation, lane: usize) -> Self {
        Self { stage, lane, first: Vec::new(), left_out: 0, last: VecDeque::new(), is_closed: true }
    }

    /// Those that have run since this was last called.
    pub fn take(&mut self) -> Vec<Step> {
        let Self { first, left_out, last, .. } =
            std::mem::replace(self, Self::new(self.stage, self.lane));
        let gap = (left_out > 0)
            .then(|| Step::said("...", format!("{left_out} statements are left out")));
        let placed = |(place, step)| self.placed(&place, step);
        first.into_iter().map(placed).chain(gap).chain(last.into_iter().map(placed)).collect()
    }

    fn placed(&self, place: &Place, mut step: Step) -> Step {
        let span = match place {
            Place::Heading(text) => return Step { text: shortened(text), ..step },
            Place::Source(span) => *span,
        };
        let location = self.stage.with_locator(|locator| locator.locate(span));
        let text = self.stage.text_at(span);
        step.text =
            shortened(location.as_ref().and_then(|at| declaration(&text, at)).unwrap_or(&text));
        step.line = location.map(|at| at.line);
        if self.stage.assembly().is_some() {
            step.wrote = by_register(step.wrote);
        }
        let mut lost = self.stage.warnings().iter().filter(|found| found.code == Code::LostAlpha);
        if let Some(warning) = lost.find(|found| found.location().map(|at| at.line) == step.line) {
            step.remark = format!("! {}", warning.message);
        }
        step
    }

    /// The step that an event belongs to. A step has room for one sample.
    fn step(&mut self, Watch { place, event, .. }: &Watch) -> Option<&mut Step> {
        let goes_on = self.last.back().is_some_and(|(latest, step)| {
            latest == place && !(step.sampled.is_some() && matches!(event, Event::Sampled(_)))
        });
        if self.is_closed || !goes_on {
            if self.first.len() < KEPT_AT_EACH_END {
                self.first.extend(self.last.pop_front());
            } else if self.last.len() == KEPT_AT_EACH_END {
                self.last.pop_front();
                self.left_out += 1;
            }
            self.last.push_back((place.clone(), Step::default()));
        }
        self.last.back_mut().map(|(_, step)| step)
    }
}

impl Watcher for Statements<'_> {
    fn saw(&mut self, watch: &Watch, lanes: Lanes, values: &[&Channel]) {
        let lane = self.lane;
        if lanes >> lane & 1 == 0 {
            return;
        }
        let mut values = values.iter().map(|channel| channel[lane]);
        if matches!(watch.event, Event::Discarded) {
            self.is_closed = false;
        }
        let Some(step) = self.step(watch) else { return };
        match watch.event {
            Event::Sampled(stage) => step.sampled = Some((stage, values.collect())),
            Event::Chose(outcomes) => {
                outcomes[usize::from(values.any(|truth| truth.to_bits() != 0))]
                    .clone_into(&mut step.remark);
            }
            Event::Discarded => "discards the pixel".clone_into(&mut step.remark),
            Event::Gave => {
                for row in &watch.rows {
                    let channels = &mut entry(&mut step.wrote, &row.name)[row.first_component..];
                    for ((&kind, channel), bits) in row.kinds.iter().zip(channels).zip(&mut values)
                    {
                        *channel = Some(number(kind, bits));
                    }
                }
            }
        }
        self.is_closed = matches!(watch.event, Event::Chose(_));
    }
}

/// A variable's span is only its name. This adds its value, as far as that is on the line.
fn declaration<'l>(name: &str, location: &'l Location) -> Option<&'l str> {
    let excerpt = location.excerpt.as_ref()?;
    let rest = excerpt.line[excerpt.marked.start..].split(';').next()?;
    rest.strip_prefix(name)?.trim_start().starts_with(['=', '[']).then_some(rest)
}

/// Translated assembly names its values after their register and channels: `r1b_xz`.
fn by_register(wrote: Vec<Entry>) -> Vec<Entry> {
    let mut registers = Vec::new();
    for (name, values) in wrote {
        let (stem, letters) = name.split_once('_').unwrap_or((&name, "xyzw"));
        let register = stem.trim_end_matches(|c: char| c.is_ascii_lowercase());
        let channel = |letter| "xyzw".find(letter).or("rgba".find(letter));
        let channels = letters.chars().map(channel).collect::<Option<Vec<_>>>();
        match channels.filter(|_| register.ends_with(|c: char| c.is_ascii_digit())) {
            Some(channels) => {
                let entry = entry(&mut registers, register);
                channels
                    .into_iter()
                    .zip(values)
                    .for_each(|(at, value)| entry[at] = value.or(entry[at]));
            }
            None => registers.push((name, values)),
        }
    }
    registers
}

/// The channels under a name, which is added if it is new.
pub fn entry<'e>(entries: &'e mut Vec<Entry>, name: &str) -> &'e mut [Option<f32>; 4] {
    let index = entries.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
        entries.push((name.to_owned(), [None; 4]));
        entries.len() - 1
    });
    &mut entries[index].1
}

pub fn number(kind: ScalarKind, bits: f32) -> f32 {
    match kind {
        ScalarKind::Sint => bits.to_bits() as i32 as f32,
        ScalarKind::Uint => bits.to_bits() as f32,
        ScalarKind::Bool => f32::from(bits.to_bits() != 0),
        _ => bits + 0.0,
    }
}

/// On one short line, with nothing that a terminal would obey.
fn shortened(text: &str) -> String {
    let words =
        text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let text = words.collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
