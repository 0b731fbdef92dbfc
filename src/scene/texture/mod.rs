//! Textures in memory: four channels a texel, whatever the file held.

mod built_in;
#[cfg(feature = "files")]
mod dds;
#[cfg(feature = "files")]
mod decode;
mod kind;
pub mod stand_ins;
mod test_pictures;

use std::fmt;

pub(crate) use built_in::BuiltIn;
pub(crate) use kind::HEADER_BYTES;
pub(crate) use stand_ins::Use;

use crate::ir::state::TextureKind;
use crate::text::diagnostic::{Code, Diagnostic, Error};
use crate::text::limits;

/// A 2D, cube or volume texture with its mip levels.
#[derive(Clone, Eq, PartialEq)]
pub struct Texture {
    pub(crate) kind: TextureKind,
    pub(crate) format: Format,
    pub(crate) levels: Vec<Level>,
    /// Warnings about its file: what was missing, and what had to be guessed.
    pub(crate) remarks: Vec<String>,
}

/// How each of a texel's four channels is held.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Format {
    /// A byte, from 0 to 1.
    Unorm8,
    /// A byte, from -1 to 1.
    Snorm8,
    /// A little-endian `f32`, for whatever a byte cannot hold.
    Float32,
}

impl Format {
    pub fn texel_bytes(self) -> usize {
        if self == Self::Float32 { 16 } else { 4 }
    }

    /// Writes one texel to the start of `out`.
    fn store(self, texel: [f32; 4], out: &mut [u8]) {
        match self {
            Self::Unorm8 => {
                out[..4].copy_from_slice(&texel.map(|value| (value * 255.0).round() as u8))
            }
            Self::Snorm8 => {
                out[..4].copy_from_slice(&texel.map(|value| (value * 127.0).round() as i8 as u8))
            }
            Self::Float32 => out[..16].copy_from_slice(texel.map(f32::to_le_bytes).as_flattened()),
        }
    }
}

#[derive(Clone, Eq, PartialEq)]
pub(crate) struct Level {
    /// Width, height, and the slices of a volume or the faces of a cube.
    pub size: [u32; 3],
    /// Red, green, blue and alpha, row by row and slice by slice.
    pub bytes: Vec<u8>,
}

impl Texture {
    /// A 2D texture from straight RGBA bytes, top row first.
    ///
    /// # Errors
    /// If a side is 0 or above 16,384, or `rgba` has another length than the size needs.
    pub fn from_rgba(width: u32, height: u32, rgba: Vec<u8>) -> Result<Self, Error> {
        check_size([width, height, 1]).map_err(texture_error)?;
        if rgba.len() != 4 * width as usize * height as usize {
            return Err(texture_error(format!(
                "{} bytes are not {width} x {height} RGBA texels",
                rgba.len()
            )));
        }
        Ok(Self {
            kind: TextureKind::D2,
            format: Format::Unorm8,
            remarks: Vec::new(),
            levels: vec![Level { size: [width, height, 1], bytes: rgba }],
        })
    }

    /// Whether it is 2D, a cube or a volume.
    pub fn kind(&self) -> TextureKind {
        self.kind
    }

    /// The width and the height of its largest level.
    pub fn size(&self) -> [u32; 2] {
        let [width, height, _] = self.levels[0].size;
        [width, height]
    }

    /// The texels of its largest level: row by row, and slice by slice or face by face.
    pub fn texels(&self) -> Vec<[f32; 4]> {
        let bytes = self.levels[0].bytes.as_chunks::<4>().0;
        let signed = |byte: u8| (f32::from(byte as i8) / 127.0).max(-1.0);
        match self.format {
            Format::Unorm8 => {
                bytes.iter().map(|texel| texel.map(|byte| f32::from(byte) / 255.0)).collect()
            }
            Format::Snorm8 => bytes.iter().map(|texel| texel.map(signed)).collect(),
            Format::Float32 => {
                bytes.as_chunks().0.iter().map(|texel| texel.map(f32::from_le_bytes)).collect()
            }
        }
    }

    /// What its file left out, and what had to be guessed. Drawing reports these as warnings.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    #[cfg(not(feature = "files"))]
    pub(crate) fn from_file(_bytes: &[u8]) -> Result<Self, String> {
        #[cfg(feature = "web")]
        if let Some(decoded) = Self::unpack(_bytes) {
            return decoded;
        }
        Err("rephase was built without the feature `files`".to_owned())
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Texture")
            .field("kind", &self.kind)
            .field("size", &self.levels[0].size)
            .finish_non_exhaustive()
    }
}

fn texture_error(message: String) -> Error {
    Diagnostic::error(Code::Texture, message).into()
}

fn check_size(size: [u32; 3]) -> Result<(), String> {
    if size.iter().all(|side| (1..=limits::SIDE).contains(side)) {
        return Ok(());
    }
    let depth = if size[2] == 1 { String::new() } else { format!(" x {}", size[2]) };
    Err(format!(
        "its size is {} x {}{depth}, and a side must be 1 to {}",
        size[0],
        size[1],
        limits::SIDE
    ))
}

/// Floats take four times the room, so they have a limit of their own.
#[cfg(feature = "files")]
fn check_float_size(size: [u32; 3]) -> Result<(), String> {
    const MOST_TEXELS: u64 = 8192 * 8192;
    if size.into_iter().map(u64::from).product::<u64>() > MOST_TEXELS {
        return Err("it has over 8 bits a channel, and more than the limit of 8192 x 8192 texels"
            .to_owned());
    }
    Ok(())
}
