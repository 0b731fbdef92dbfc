//! Gathers the targets and the depth buffers of a frame, and the commands that work on them.

use std::collections::HashMap;

use super::{Command, PICTURE, Target, TargetFormat};
use crate::draw::bind::{Binder, Surfaces};
use crate::effect::TextureSlot;
use crate::scene::Scene;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::text::limits;

/// Pixels in all the targets besides the picture, and likewise in all the depth buffers.
const MOST_PIXELS: u64 = 1 << 28;

pub struct Targets {
    pub list: Vec<Target>,
    /// The size of each depth buffer.
    pub depths: Vec<[u32; 2]>,
    pub commands: Vec<Command>,
    /// The target of each texture slot that is drawn into.
    of_slots: HashMap<usize, usize>,
    /// WebGPU wants a depth buffer as large as its targets, so a slot has one for each size.
    of_depth_slots: HashMap<(Option<usize>, [u32; 2]), usize>,
    /// For each target, the one that holds it while it is both drawn into and sampled.
    copies: HashMap<usize, usize>,
}

impl Targets {
    pub fn new(size: [u32; 2], clear: [f32; 4]) -> Self {
        Self {
            list: vec![Target { size, format: TargetFormat::Unorm8, channels: 0xF }],
            depths: Vec::new(),
            commands: vec![Command::Clear {
                target: PICTURE,
                color: clear.map(|channel| channel.clamp(0.0, 1.0)),
            }],
            of_slots: HashMap::new(),
            of_depth_slots: HashMap::new(),
            copies: HashMap::new(),
        }
    }

    pub fn of_slot(&self, slot: usize) -> Option<usize> {
        self.of_slots.get(&slot).copied()
    }

    /// Makes the targets of these surfaces, unless they are there.
    pub fn declare(&mut self, binder: &mut Binder, surfaces: Surfaces) -> Result<(), Error> {
        for slot in surfaces.colors.into_iter().flatten() {
            if self.of_slot(slot).is_none() {
                let target = self.add(describe(binder, slot, self.list[PICTURE].size));
                self.of_slots.insert(slot, target);
            }
        }
        check_pixels("render targets", self.list[1..].iter().map(|target| target.size))
    }

    /// A script can name any number of depth buffers, and each is as large as its targets.
    pub fn check_depths(&self) -> Result<(), Error> {
        check_pixels("depth buffers", self.depths.iter().skip(1).copied())
    }

    fn add(&mut self, target: Target) -> usize {
        self.list.push(target);
        self.clear(self.list.len() - 1, [0.0; 4]);
        self.list.len() - 1
    }

    /// A further target is left out if it has another size than the first, or is there twice.
    pub fn colors(&self, surfaces: Surfaces) -> [Option<usize>; 4] {
        let mut colors = surfaces.colors.map(|slot| self.of_slot(slot?));
        let size = self.list[*colors[0].get_or_insert(PICTURE)].size;
        for n in 1..colors.len() {
            colors[n] = colors[n].filter(|&target| {
                self.list[target].size == size && !colors[..n].contains(&Some(target))
            });
        }
        colors
    }

    pub fn size_of(&self, surfaces: Surfaces) -> [u32; 2] {
        self.list[self.colors(surfaces)[0].unwrap_or(PICTURE)].size
    }

    /// `value` is what a new buffer is cleared to.
    pub fn depth(&mut self, surfaces: Surfaces, value: f32) -> usize {
        let size = self.size_of(surfaces);
        *self.of_depth_slots.entry((surfaces.depth, size)).or_insert_with(|| {
            self.commands.push(Command::ClearDepth { depth: self.depths.len(), value });
            self.depths.push(size);
            self.depths.len() - 1
        })
    }

    pub fn clear(&mut self, target: usize, color: [f32; 4]) {
        let has = |channel: usize| self.list[target].channels >> channel & 1 == 1;
        let is_clamped = self.list[target].format == TargetFormat::Unorm8;
        let color = color.map(|channel| if is_clamped { channel.clamp(0.0, 1.0) } else { channel });
        let color = std::array::from_fn(|channel| if has(channel) { color[channel] } else { 1.0 });
        self.commands.push(Command::Clear { target, color });
    }

    /// A target that holds what `from` holds now.
    pub fn copy(&mut self, from: usize) -> usize {
        let to = self.copies.get(&from).copied().unwrap_or_else(|| self.add(self.list[from]));
        self.copies.insert(from, to);
        self.commands.push(Command::Copy { from, to });
        to
    }

    /// WebGPU does not promise to blend 32-bit floats.
    pub fn allow_blending(&mut self, target: usize) {
        if self.list[target].format == TargetFormat::Float32 {
            for target in [Some(target), self.copies.get(&target).copied()].into_iter().flatten() {
                self.list[target].format = TargetFormat::Float16;
            }
        }
    }

    pub fn drop_depths(&mut self) {
        self.depths.clear();
        self.commands.retain(|command| !matches!(command, Command::ClearDepth { .. }));
    }
}

fn check_pixels(what: &str, sizes: impl Iterator<Item = [u32; 2]>) -> Result<(), Error> {
    let pixels = sizes.map(|[width, height]| u64::from(width) * u64::from(height));
    if pixels.sum::<u64>() <= MOST_PIXELS {
        return Ok(());
    }
    let message = format!("the {what} have more than the limit of {MOST_PIXELS} pixels");
    let error = Diagnostic::error(Code::Limit, message);
    Err(error.with_help("make the picture or `[targets]` smaller").into())
}

/// What the scene, or else the texture's annotations, ask for.
fn describe(binder: &mut Binder, slot: usize, picture: [u32; 2]) -> Target {
    let (slot, scene) = (&binder.effect.textures[slot], binder.scene);
    let size = asked_size(scene, slot, picture);
    let size = size.map_or(picture, |size| size.map(|side| (side as u32).clamp(1, limits::SIDE)));
    let keys = scene.targets.iter().find(|keys| keys.name == slot.name);
    let name = keys.and_then(|keys| keys.value.format.as_deref());
    let name = name.or(slot.annotations.text("Format")).unwrap_or_default();
    let (format, channels) = format_named(name).unwrap_or_else(|| {
        let message = format!(
            "{} is no format for a render target, so it has 8 bits a channel",
            quoted(name)
        );
        let help = format!("give another as `[targets.{:.64}] format` in a scene", slot.name);
        let warning = Diagnostic::new(Severity::Warning, Code::Texture, message);
        binder.say(warning.in_file(&binder.effect.file).with_help(help));
        (TargetFormat::Unorm8, 0xF)
    });
    Target { size, format, channels }
}

fn asked_size(scene: &Scene, slot: &TextureSlot, picture: [u32; 2]) -> Option<[f64; 2]> {
    let keys = scene.targets.iter().find(|keys| keys.name == slot.name).map(|keys| &keys.value);
    let pair = |name| match *slot.annotations.numbers(name)? {
        [] => None,
        [both] => Some([both; 2]),
        [width, height, ..] => Some([width, height]),
    };
    let scaled = |by: [f64; 2]| [0, 1].map(|axis| by[axis] * f64::from(picture[axis]));
    keys.and_then(|keys| Some(keys.size?.map(f64::from)))
        .or(keys.and_then(|keys| Some(scaled([keys.scale?.into(); 2]))))
        .or(pair("Dimensions"))
        .or(pair("Width").zip(pair("Height")).map(|(width, height)| [width[0], height[0]]))
        .or(pair("ViewportRatio").or(pair("ViewportDimensions")).map(scaled))
}

/// The nearest that WebGPU can draw into and filter, with the channels that the format has.
fn format_named(name: &str) -> Option<(TargetFormat, u8)> {
    use TargetFormat::{Float16, Float32, Unorm8};
    let name = name.trim().to_ascii_lowercase();
    Some(match name.trim_start_matches("d3d").trim_start_matches("fmt_") {
        "" | "rgba8" | "a8r8g8b8" | "a8b8g8r8" | "a4r4g4b4" | "a1r5g5b5" | "a8l8" | "a8" => {
            (Unorm8, 0xF)
        }
        "x8r8g8b8" | "x8b8g8r8" | "r8g8b8" | "r5g6b5" | "x1r5g5b5" | "l8" => (Unorm8, 0x7),
        "rgba16f" | "a16b16g16r16f" | "a2r10g10b10" | "a2b10g10r10" => (Float16, 0xF),
        "g16r16f" => (Float16, 0x3),
        "r16f" => (Float16, 0x1),
        "rgba32f" | "a32b32g32r32f" | "a16b16g16r16" => (Float32, 0xF),
        "l16" => (Float32, 0x7),
        "g32r32f" | "g16r16" => (Float32, 0x3),
        "r32f" => (Float32, 0x1),
        _ => return None,
    })
}
