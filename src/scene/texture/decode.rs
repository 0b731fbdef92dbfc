//! Decodes picture files, told apart by their content.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::{Texture, check_size, dds, texture_error};
use crate::text::diagnostic::Error;

const UNKNOWN: &str = "it is no PNG, JPEG, BMP, TGA or DDS picture";

impl Texture {
    /// Decodes a PNG, JPEG, BMP, TGA or DDS file. Values are taken as they are, never as sRGB.
    ///
    /// # Errors
    /// If the file is damaged, of another format, or above 16,384 texels a side.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_file(bytes)
            .map_err(|why| texture_error(format!("cannot decode the texture: {why}")))
    }

    pub(crate) fn from_file(bytes: &[u8]) -> Result<Self, String> {
        if bytes.starts_with(b"DDS ") {
            return dds::decode(bytes);
        }
        if let [_, 0, kind @ (2 | 10), _, _, _, _, _, _, _, _, _, _, _, _, _, 16, descriptor, ..] =
            *bytes
            && descriptor & 0xF == 1
        {
            return Self::from_tga_with_alpha_bit(bytes, kind, descriptor);
        }
        let format = match image::guess_format(bytes) {
            Ok(ImageFormat::Jpeg) if !is_whole_jpeg(bytes) => {
                return Err("the file is cut short".to_owned());
            }
            Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Bmp)) => format,
            // TGA has no signature, so look at its colour map and picture types.
            _ if matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) => ImageFormat::Tga,
            _ => return Err(UNKNOWN.to_owned()),
        };
        let damaged = |error: image::ImageError| format!("the file is damaged ({error})");
        let decoder =
            ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        check_size([width, height, 1])?;
        if u64::from(width) * u64::from(height) > most_texels(format, bytes) {
            return Err(format!(
                "its header claims {width} x {height} texels, more than {} bytes can hold",
                bytes.len()
            ));
        }
        let rgba = DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8().into_raw();
        Self::from_rgba(width, height, rgba).map_err(|error| error.to_string())
    }

    /// The decoder drops the alpha bit of A1R5G5B5. Labelled as grey with alpha, the same two bytes
    /// come through it untouched.
    fn from_tga_with_alpha_bit(bytes: &[u8], kind: u8, descriptor: u8) -> Result<Self, String> {
        let mut relabelled = bytes.to_vec();
        (relabelled[2], relabelled[17]) = (kind + 1, descriptor & 0xF0 | 8);
        let mut texture = Self::from_file(&relabelled)?;
        for texel in texture.levels[0].bytes.as_chunks_mut().0 {
            let bits = u16::from_le_bytes([texel[0], texel[3]]);
            let [red, green, blue] =
                [10, 5, 0].map(|shift| (((bits >> shift & 31) * 255 + 15) / 31) as u8);
            *texel = [red, green, blue, 255 * (bits >> 15) as u8];
        }
        Ok(texture)
    }
}

/// How many texels a file of this length can hold, at its format's best compression.
fn most_texels(format: ImageFormat, bytes: &[u8]) -> u64 {
    let byte = |at: usize| bytes.get(at).copied().map_or(0, u64::from);
    let (bits_in_a_texel, compression) = match format {
        // The bit depth times the channels of the colour type, under deflate.
        ImageFormat::Png => (byte(24) * [1, 1, 3, 1, 2, 1, 4, 1][byte(25) as usize % 8], 1032),
        // The oldest header has its depth elsewhere, and no compression.
        ImageFormat::Bmp if byte(14) == 12 => (byte(24), 1),
        ImageFormat::Bmp => (byte(28), if matches!(byte(30), 1 | 2) { 128 } else { 1 }),
        ImageFormat::Tga => (byte(16), if byte(2) > 8 { 128 } else { 1 }),
        // JPEG spends at least a bit on each block of up to 16 x 16.
        _ => (1, 256),
    };
    8 * bytes.len() as u64 * compression / bits_in_a_texel.max(1)
}

/// The decoder fills a missing end with grey, and says nothing.
fn is_whole_jpeg(bytes: &[u8]) -> bool {
    let marker = |code| bytes.windows(2).rposition(|pair| pair == [0xff, code]);
    marker(0xd9) > marker(0xda)
}
