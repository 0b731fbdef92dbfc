//! Textures that one of the effect's functions fills, as `D3DXFillTextureTX` does.

use std::sync::Arc;

use super::{Effect, TextureSlot};
use crate::hlsl::evaluate;
use crate::hlsl::tree::{FunctionId, Unit};
use crate::ir::state::TextureKind;
use crate::scene::texture::{Format, Texture};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;

/// Texels of one such texture, and steps of arithmetic for all of them.
const MOST_TEXELS: u64 = 1 << 22;
const MOST_STEPS: u64 = 1 << 29;

/// What `<string function = "F";>` names.
#[derive(Clone, Debug)]
pub struct Maker {
    pub unit: Arc<Unit>,
    pub function: Result<FunctionId, Draft>,
    /// Of the annotation's value.
    pub span: Span,
}

impl TextureSlot {
    /// The picture that its function computes from the parameters' defaults, if it has a function.
    pub(crate) fn made(&self, effect: &Effect) -> Option<Result<Texture, Draft>> {
        self.maker.as_ref().map(|maker| self.fill(maker, effect))
    }

    fn fill(&self, maker: &Maker, effect: &Effect) -> Result<Texture, Draft> {
        let (kind, size) = self.made_size();
        let defaults = |index: usize| &effect.parameters[index].default[..];
        let mut tape =
            evaluate::texel_tape(&maker.unit, maker.function.clone()?, &defaults, maker.span)?;
        let texels: u64 = size.into_iter().map(u64::from).product();
        if texels > MOST_TEXELS || texels * tape.cost() as u64 > MOST_STEPS {
            let message =
                format!("{} is beyond the limit of what rephase computes", quoted(&self.name));
            return Err(Draft::error(Code::Limit, maker.span, message)
                .help("make it smaller, or give a picture with `--texture`"));
        }
        let [width, height, depth] = size.map(|side| 1.0 / f64::from(side));
        let texel_size =
            if kind == TextureKind::Cube { [2.0 * width; 3] } else { [width, height, depth] };
        Ok(Texture::computed(kind, size, self.made_format(), |[x, y, z]| {
            let z = if kind == TextureKind::D2 { 0.0 } else { z };
            let inputs = [x, y, z, 1.0, texel_size[0], texel_size[1], texel_size[2], 0.0];
            let mut texel = [0.0, 0.0, 0.0, 1.0];
            texel
                .iter_mut()
                .zip(tape.run(&inputs))
                .for_each(|(channel, value)| *channel = super::states::float(value));
            texel
        }))
    }

    fn made_size(&self) -> (TextureKind, [u32; 3]) {
        let stated = |axis: usize| {
            let listed = self.annotations.numbers("Dimensions").and_then(|sides| sides.get(axis));
            let side = listed.or(self
                .annotations
                .numbers(["Width", "Height", "Depth"][axis])
                .map(|side| &side[0]));
            side.map(|&side| (side as u32).clamp(1, limits::SIDE))
        };
        let is_deep = stated(2).is_some_and(|depth| depth > 1);
        let kind = self.kind.unwrap_or(if is_deep { TextureKind::D3 } else { TextureKind::D2 });
        let width = stated(0).unwrap_or(if kind == TextureKind::D2 { 256 } else { 64 });
        let size = match kind {
            TextureKind::D2 => [width, stated(1).unwrap_or(width), 1],
            TextureKind::D3 => [width, stated(1).unwrap_or(width), stated(2).unwrap_or(width)],
            TextureKind::Cube => [width, width, 6],
        };
        (kind, size)
    }

    fn made_format(&self) -> Format {
        match self.annotations.text("Format").unwrap_or_default().trim().to_ascii_lowercase() {
            name if name.ends_with('f') || name.contains("16") => Format::Float32,
            name if name.ends_with("v8u8") => Format::Snorm8,
            _ => Format::Unorm8,
        }
    }
}
