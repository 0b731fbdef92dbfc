//! The textures of the generated cases.

use std::f32::consts::TAU;

use rephase::{Scene, Texture};

use crate::generate::ps1::FIRST_SMOOTH_STAGE;
use crate::support::dds_header;

const SIDE: u32 = 16;

/// `byte` gets a texel's place and a channel.
fn texels(side: u32, slices: u32, byte: impl Fn([u32; 3], u32) -> u8) -> Vec<u8> {
    let at = |texel| [texel % side, texel / side % side, texel / side / side];
    (0..4 * side * side * slices).map(|index| byte(at(index / 4), index % 4)).collect()
}

/// Never 0 or 255, the only bytes that a modifier can bring on to a threshold.
fn noise(stage: u32) -> Vec<u8> {
    texels(SIDE, 1, |[x, y, _], channel| {
        let mixed = x * 7919 + y * 104_729 + channel * 1_299_709 + stage * 31;
        (8 + (mixed.wrapping_mul(2_654_435_761) >> 8) % 240) as u8
    })
}

fn waves(stage: u32, slices: u32) -> Vec<u8> {
    texels(SIDE, slices, |at, channel| {
        let along = |axis: u32| {
            let phase = (stage + 2 * channel + axis * channel) as f32;
            (TAU * at[axis as usize] as f32 / SIDE as f32 + phase).sin()
        };
        (127.5 + 38.0 * (along(0) + along(1) + along(2))) as u8
    })
}

fn set(scene: &mut Scene, stage: u32, texture: Result<Texture, rephase::Error>) {
    scene.set(&format!("stage.{stage}.texture"), texture.unwrap()).unwrap();
}

/// Stage 3 is a volume, so that third coordinates count.
pub fn for_ps1(scene: &mut Scene) {
    for stage in 0..6 {
        let texture = match stage {
            _ if stage < FIRST_SMOOTH_STAGE as u32 => Texture::from_rgba(SIDE, SIDE, noise(stage)),
            3 => Texture::decode(&[dds_header([SIDE; 3]), waves(stage, SIDE)].concat()),
            _ => Texture::from_rgba(SIDE, SIDE, waves(stage, 1)),
        };
        set(scene, stage, texture);
    }
}

pub fn smooth(scene: &mut Scene) {
    for stage in 0..4 {
        set(scene, stage, Texture::from_rgba(SIDE, SIDE, waves(stage, 1)));
        scene.set(&format!("stage.{stage}.filter"), "linear").unwrap();
    }
}

/// A flat texture, a volume and a cube, on the stages that `sampling` takes. Each level is brighter
/// by enough to tell it, but not so much that a driver's rough logarithm shows.
pub fn with_levels(scene: &mut Scene) {
    const LEVELS: u32 = SIDE.ilog2() + 1;
    const LEVELS_FLAG: u32 = 0x2_0000;
    const ALL_FACES: u32 = 0xFE00;
    for (stage, depth, faces) in [(0, 1, 1), (3, SIDE, 1), (5, 1, 6)] {
        let mut file = dds_header([SIDE, SIDE, depth]);
        let caps = if faces == 6 { ALL_FACES } else { 0 };
        for (word, bits) in [(2, LEVELS_FLAG), (7, LEVELS), (28, caps)] {
            file[4 * word..]
                .iter_mut()
                .zip(bits.to_le_bytes())
                .for_each(|(byte, more)| *byte |= more);
        }
        for (face, level) in (0..faces).flat_map(|face| (0..LEVELS).map(move |level| (face, level)))
        {
            let side = SIDE >> level;
            file.extend(texels(side, (depth >> level).max(1), |at, channel| {
                let across = (at[channel as usize % 3] as f32 + 0.5) / side as f32;
                (60.0 + 50.0 * (TAU * across).sin()) as u8 + (20 * level + 5 * face) as u8
            }));
        }
        set(scene, stage, Texture::decode(&file));
    }
}
