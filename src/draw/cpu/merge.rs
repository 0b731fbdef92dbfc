//! After any shader: the stencil and depth tests, and blending.

use std::ops::DerefMut;
use std::slice::from_ref;

use super::run::{Channel, Mask, RUN, Vector, ZERO, fill, masked, saturate, update};
use super::target::{Role, Tiles, in_range, read_color, write_color};
use crate::draw::frame::TargetFormat;
use crate::ir::state::{Blend, BlendOp, Compare, Factor, State, Stencil, StencilFace, StencilOp};

/// A run of shaded pixels on its way to a tile.
#[repr(align(64))]
pub struct Merger {
    /// Each within the range of its target.
    pub colors: [Vector; 4],
    pub depth: Channel,
    /// The pixels that have not been discarded.
    pub alive: Mask,
    /// The pixels of clockwise triangles.
    pub front: Mask,
    pub blended: Vector,
    /// What the blend found in the target.
    pub stored: Vector,
    factors: [Channel; 2],
}

/// What an observer is told has happened. A test has not changed the tile yet.
#[derive(Clone, Copy)]
pub enum Event {
    StencilTest(Stencil),
    DepthTest(Compare),
    StencilWritten,
    Blend([Blend; 2]),
    Written(usize, TargetFormat),
}

/// Watches a run being merged. Drawing passes `()`, which sees nothing and costs nothing.
pub trait Observer {
    /// It is shown the tile of the buffer concerned.
    fn merged(&mut self, _event: Event, _merger: &Merger, _state: &State, _tile: &[Channel]) {}
}

impl Observer for () {}

/// Discards the pixels whose value does not compare this way with their reference.
pub fn test(
    alive: &mut Mask,
    func: Compare,
    value: impl Fn(usize) -> f32,
    reference: impl Fn(usize) -> f32,
) {
    // Direct3D numbers them so that the bits are less, equal and greater.
    let [less, equal, greater] =
        [1, 2, 4].map(|bit| if func as u8 & bit == 0 { 0 } else { u32::MAX });
    update(alive, move |i, alive| match (value(i), reference(i)) {
        (value, reference) if value < reference => alive & less,
        (value, reference) if value > reference => alive & greater,
        _ => alive & equal,
    });
}

impl Default for Merger {
    fn default() -> Self {
        Self {
            colors: [[ZERO; 4]; 4],
            depth: ZERO,
            alive: [0; RUN],
            front: [u32::MAX; RUN],
            blended: [ZERO; 4],
            stored: [ZERO; 4],
            factors: [ZERO; 2],
        }
    }
}

impl Merger {
    /// Leaves the colours and the depth as they are.
    pub fn merge(
        &mut self,
        state: &State,
        tiles: &mut Tiles<impl DerefMut<Target = [Channel]>>,
        tile: usize,
        observer: &mut impl Observer,
    ) {
        let mut stencil_masks = None;
        if let Some(stencil) = state.effective_stencil()
            && let Some(stored) = tiles.plane(Role::Stencil, tile)
        {
            let tested = self.alive;
            self.test_stencil(&stencil, stored);
            observer.merged(Event::StencilTest(stencil), self, state, from_ref(stored));
            stencil_masks = Some([tested, self.alive]);
        }
        if let Some(stored) = tiles.plane(Role::Depth, tile).filter(|_| state.depth_test) {
            self.test_depth(state, stored, observer);
        }
        if let (Some(masks), Some(stencil)) = (&stencil_masks, state.effective_stencil())
            && let Some(stored) = tiles.plane(Role::Stencil, tile)
        {
            self.write_stencil(&stencil, masks.each_ref(), stored);
            observer.merged(Event::StencilWritten, self, state, from_ref(stored));
        }
        for (role, planes) in &mut tiles.buffers {
            let Role::Color(output, format) = *role else { continue };
            let tile = &mut planes[tile * role.planes()..][..role.planes()];
            let mut color = &self.colors[output];
            if let Some(blends) = state.effective_blend() {
                read_color(format, tile, &mut self.stored);
                self.blend(output, format, blends, &state.blend_constant);
                observer.merged(Event::Blend(blends), self, state, tile);
                color = &self.blended;
            }
            write_color(format, tile, color, &self.alive, state.color_write[output]);
            observer.merged(Event::Written(output, format), self, state, tile);
        }
    }

    pub fn stencil_face<'s>(&self, stencil: &'s Stencil, lane: usize) -> &'s StencilFace {
        &stencil.faces[usize::from(self.front[lane] == 0)]
    }

    fn test_stencil(&mut self, stencil: &Stencil, stored: &Channel) {
        let read = |value: u8| f32::from(value & stencil.read_mask);
        let [front, back] = &stencil.faces.map(|face| {
            let mut passing = self.alive;
            test(&mut passing, face.func, |_| read(stencil.reference), |i| read(stored[i] as u8));
            passing
        });
        let is_front = &self.front;
        fill(&mut self.alive, move |i| front[i] & is_front[i] | back[i] & !is_front[i]);
    }

    /// Takes the pixels that came to the stencil test, and those that passed it.
    fn write_stencil(&self, stencil: &Stencil, [tested, passed]: [&Mask; 2], plane: &mut Channel) {
        for (lane, number) in plane.iter_mut().enumerate() {
            let stored = *number as u8;
            let face = self.stencil_face(stencil, lane);
            let op = match [tested[lane], passed[lane], self.alive[lane]] {
                [0, ..] => continue,
                [_, 0, _] => face.fail,
                [.., 0] => face.depth_fail,
                _ => face.pass,
            };
            let new = match op {
                StencilOp::Keep => stored,
                StencilOp::Zero => 0,
                StencilOp::Replace => stencil.reference,
                StencilOp::IncrSat => stored.saturating_add(1),
                StencilOp::DecrSat => stored.saturating_sub(1),
                StencilOp::Invert => !stored,
                StencilOp::Incr => stored.wrapping_add(1),
                StencilOp::Decr => stored.wrapping_sub(1),
            };
            *number = f32::from(new & stencil.write_mask | stored & !stencil.write_mask);
        }
    }

    fn test_depth(&mut self, state: &State, plane: &mut Channel, observer: &mut impl Observer) {
        let (depth, stored) = (&self.depth, &*plane);
        test(&mut self.alive, state.depth_func, move |i| depth[i], move |i| stored[i]);
        observer.merged(Event::DepthTest(state.depth_func), self, state, from_ref(stored));
        if state.depth_write {
            let alive = &self.alive;
            update(plane, move |i, &stored| masked(alive[i], depth[i], stored));
        }
    }

    fn blend(
        &mut self,
        output: usize,
        format: TargetFormat,
        blends: [Blend; 2],
        constant: &[f32; 4],
    ) {
        let (src, dest, [src_factor, dest_factor]) =
            (&self.colors[output], &self.stored, &mut self.factors);
        for (channel, out) in self.blended.iter_mut().enumerate() {
            let blend = blends[usize::from(channel == 3)];
            factor(src_factor, blend.src, channel, src, dest, constant);
            factor(dest_factor, blend.dest, channel, src, dest, constant);
            let (s, d, sf, df) = (&src[channel], &dest[channel], &*src_factor, &*dest_factor);
            match blend.op {
                BlendOp::Add => fill(out, move |i| in_range(format, s[i] * sf[i] + d[i] * df[i])),
                BlendOp::Subtract => {
                    fill(out, move |i| in_range(format, s[i] * sf[i] - d[i] * df[i]))
                }
                BlendOp::RevSubtract => {
                    fill(out, move |i| in_range(format, d[i] * df[i] - s[i] * sf[i]))
                }
                BlendOp::Min => fill(out, move |i| s[i].min(d[i])),
                BlendOp::Max => fill(out, move |i| s[i].max(d[i])),
            }
        }
    }
}

fn factor(
    out: &mut Channel,
    factor: Factor,
    channel: usize,
    src: &Vector,
    dest: &Vector,
    constant: &[f32; 4],
) {
    let inverse = |out, of: &Channel| fill(out, move |i| 1.0 - of[i]);
    match factor {
        Factor::Zero => out.fill(0.0),
        Factor::One => out.fill(1.0),
        Factor::SrcColor => *out = src[channel],
        Factor::InvSrcColor => inverse(out, &src[channel]),
        Factor::SrcAlpha | Factor::BothSrcAlpha => *out = src[3],
        Factor::InvSrcAlpha | Factor::BothInvSrcAlpha => inverse(out, &src[3]),
        Factor::DestColor => *out = dest[channel],
        Factor::InvDestColor => inverse(out, &dest[channel]),
        Factor::DestAlpha => *out = dest[3],
        Factor::InvDestAlpha => inverse(out, &dest[3]),
        Factor::SrcAlphaSat if channel == 3 => out.fill(1.0),
        Factor::SrcAlphaSat => fill(out, move |i| src[3][i].min(1.0 - dest[3][i])),
        Factor::Constant => out.fill(saturate(constant[channel])),
        Factor::InvConstant => out.fill(1.0 - saturate(constant[channel])),
    }
}
