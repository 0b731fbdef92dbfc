//! Textures that one of the effect's functions fills, as `D3DXFillTextureTX` does.

use std::sync::{Arc, OnceLock};

use super::states::float;
use super::{Effect, TextureSlot};
use crate::hlsl::evaluate::{self, Tape};
use crate::hlsl::tree::{FunctionId, Unit};
use crate::ir::state::TextureKind;
use crate::scene::texture::{Format, Level, Texture};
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
    pub made: OnceLock<Result<Arc<Texture>, Draft>>,
}

impl TextureSlot {
    /// The picture that its function computes from the parameters' defaults, if it has a function.
    pub(crate) fn made(&self, effect: &Effect) -> Option<Result<Arc<Texture>, Draft>> {
        let maker = self.maker.as_ref()?;
        Some(maker.made.get_or_init(|| self.fill(maker, effect).map(Arc::new)).clone())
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
        let halved = |&[width, height, depth]: &[u32; 3]| {
            let depth_after = if kind == TextureKind::Cube { depth } else { depth / 2 };
            Some([width / 2, height / 2, depth_after].map(|side| side.max(1)))
                .filter(|&next| next != [width, height, depth])
        };
        let format = self.made_format();
        let levels = std::iter::successors(Some(size), halved)
            .map(|size| level(&mut tape, kind, size, format));
        Ok(Texture { kind, format, levels: levels.collect(), remarks: Vec::new() })
    }

    /// A byte holds nothing that is signed or deep.
    fn made_format(&self) -> Format {
        let name = self.annotations.text("Format").unwrap_or_default().trim().to_ascii_lowercase();
        let is_deep = name.ends_with('f') || name.contains("16") || name.ends_with("v8u8");
        if is_deep { Format::Float32 } else { Format::Unorm8 }
    }

    fn made_size(&self) -> (TextureKind, [u32; 3]) {
        let stated = |axis: usize| {
            let listed = self.annotations.numbers("Dimensions").and_then(|sides| sides.get(axis));
            let named = self.annotations.numbers(["Width", "Height", "Depth"][axis]);
            let side = listed.or(named.and_then(<[f64]>::first));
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
}

fn level(tape: &mut Tape, kind: TextureKind, size: [u32; 3], format: Format) -> Level {
    let ([width, height, depth], step) = (size, size.map(|side| 1.0 / f64::from(side)));
    let mut bytes = Vec::new();
    for index in 0..width * height * depth {
        let texel = [index % width, index / width % height, index / width / height];
        let [u, v, w] = [0, 1, 2].map(|axis| (f64::from(texel[axis]) + 0.5) * step[axis]);
        let (s, t) = (2.0 * u - 1.0, 1.0 - 2.0 * v);
        let faces =
            [[1.0, t, -s], [-1.0, t, s], [s, 1.0, -t], [s, -1.0, t], [s, t, 1.0], [-s, t, -1.0]];
        let ([x, y, z], [dx, dy, dz]) = match kind {
            TextureKind::D2 => ([u, v, 0.0], [step[0], step[1], 0.0]),
            TextureKind::D3 => ([u, v, w], step),
            TextureKind::Cube => (faces[texel[2] as usize], [2.0 * step[0]; 3]),
        };
        let mut color = [0.0, 0.0, 0.0, 1.0];
        for (channel, value) in color.iter_mut().zip(tape.run(&[x, y, z, 1.0, dx, dy, dz, 0.0])) {
            *channel = float(value);
        }
        match format {
            Format::Float32 => bytes.extend(color.into_iter().flat_map(f32::to_le_bytes)),
            _ => bytes.extend(color.map(|channel| (channel * 255.0).round() as u8)),
        }
    }
    Level { size, bytes }
}
