//! The alpha reset.
//!
//! `phase` hands the colour of each temporary on to the second phase, and not its alpha. Every
//! temporary that crosses gets a new value, `vec4f(r0a.rgb, 0)`, whether or not that alpha is read.

use super::Lowering;
use crate::asm::program::{Bank, Instruction, Mask, Register, TEMPORARIES};
use crate::ir::options::PhaseAlpha;

/// Which temporaries cross the marker. `needed` has the channels that phase 2 reads, and is left
/// with those that phase 1 must supply.
pub fn cross(first_phase: &[Instruction], needed: &mut [Mask]) -> [bool; TEMPORARIES] {
    let mut crossing = [false; TEMPORARIES];
    for write in first_phase.iter().filter(|write| write.op.writes()) {
        let needed = &mut needed[write.destination.register.index()];
        if !needed.is_empty() {
            *needed = Mask::RGB;
            crossing[write.stage()] = true;
        }
    }
    crossing
}

/// What the WGSL says at the marker.
pub fn caption(alpha: PhaseAlpha) -> &'static str {
    match alpha {
        PhaseAlpha::Zero => "phase: alpha does not survive",
        PhaseAlpha::Keep => "phase: alpha is kept, though Direct3D may lose it",
    }
}

impl Lowering<'_> {
    pub(super) fn reset_alphas(&mut self) {
        for number in (0..TEMPORARIES).filter(|&number| self.usage.crossing[number]) {
            let register = Register::new(Bank::Temporary, number);
            let color = self.channels(register, Mask::RGB);
            let parts = [self.build.widen(color, 3), self.build.literal(0.0)];
            let crossed = self.build.join(&parts);
            let name = self.next_name(register);
            let crossed = self.build.name(crossed, name);
            self.write(register, Some((Mask::ALL, crossed)));
        }
    }
}
