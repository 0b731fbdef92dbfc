//! Decodes picture files, told apart by their content.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::kind::word;
use super::{Format, Level, Texture, check_float_size, check_size, dds, texture_error};
use crate::ir::state::TextureKind;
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
        match image::guess_format(bytes) {
            Ok(ImageFormat::Png) => picture(bytes, ImageFormat::Png),
            Ok(ImageFormat::Jpeg) => {
                picture(whole_jpeg(bytes).ok_or("the file is cut short")?, ImageFormat::Jpeg)
            }
            Ok(ImageFormat::Bmp) => bmp(bytes),
            // TGA has no signature, so look at its colour map and picture types.
            _ if matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) => tga(bytes),
            _ => Err(UNKNOWN.to_owned()),
        }
    }

    fn bytes_of_texels(&mut self) -> &mut [[u8; 4]] {
        self.levels[0].bytes.as_chunks_mut().0
    }
}

/// As D3DX does, this heeds neither a colour profile nor an EXIF orientation.
fn picture(bytes: &[u8], format: ImageFormat) -> Result<Texture, String> {
    let damaged = |error: image::ImageError| format!("the file is damaged ({error})");
    let decoder =
        ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let size = [width, height, 1];
    check_size(size)?;
    if u64::from(width) * u64::from(height) > most_texels(format, bytes) {
        return Err(format!(
            "its header claims {width} x {height} texels, more than {} bytes can hold",
            bytes.len()
        ));
    }
    let is_deep = decoder.color_type().bytes_per_pixel() > decoder.color_type().channel_count();
    if is_deep {
        check_float_size(size)?;
    }
    let picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    let (format, bytes) = if is_deep {
        let float = |&channel: &u16| (f32::from(channel) / 65_535.0).to_le_bytes();
        (Format::Float32, picture.into_rgba16().iter().flat_map(float).collect())
    } else {
        (Format::Unorm8, picture.into_rgba8().into_raw())
    };
    Ok(Texture {
        kind: TextureKind::D2,
        format,
        levels: vec![Level { size, bytes }],
        remarks: Vec::new(),
    })
}

/// The fourth byte of a plain 32-bit BMP is padding by the book. D3DX takes it for alpha, unless it
/// is 0 everywhere.
fn bmp(bytes: &[u8]) -> Result<Texture, String> {
    const START: usize = 10;
    const HEADER_LENGTH: usize = 14;
    const HEIGHT: usize = 22;
    const PLANES_AND_BITS: usize = 26;
    const COMPRESSION: usize = 30;
    let mut texture = picture(bytes, ImageFormat::Bmp)?;
    let field = |at| word(bytes, at);
    if field(HEADER_LENGTH) < 40 || field(PLANES_AND_BITS) >> 16 != 32 || field(COMPRESSION) != 0 {
        return Ok(texture);
    }
    let [width, height] = texture.size().map(|side| side as usize);
    let stored = bytes.get(field(START) as usize..).unwrap_or_default().as_chunks::<4>().0;
    let mut rows: Vec<_> = stored.chunks_exact(width).take(height).collect();
    if field(HEIGHT).cast_signed() > 0 {
        rows.reverse();
    }
    let alphas = rows.into_iter().flatten().map(|texel| texel[3]);
    if alphas.clone().any(|alpha| alpha != 0) {
        texture
            .bytes_of_texels()
            .iter_mut()
            .zip(alphas)
            .for_each(|(texel, alpha)| texel[3] = alpha);
    }
    Ok(texture)
}

/// Writers get the count of alpha bits wrong, and the decoder insists on it. So it is set from the depth.
fn tga(bytes: &[u8]) -> Result<Texture, String> {
    const KIND: usize = 2;
    const PALETTE_BITS: usize = 7;
    const BITS: usize = 16;
    const DESCRIPTOR: usize = 17;
    const MAPPED: u8 = 1;
    const COLOR: u8 = 2;
    const GREY: u8 = 3;
    let descriptor = *bytes.get(DESCRIPTOR).ok_or("the file is cut short")?;
    let (kind, claims_alpha) = (bytes[KIND] & 3, descriptor & 0xF != 0);
    let bits = bytes[if kind == MAPPED { PALETTE_BITS } else { BITS }];
    // The decoder drops the alpha bit of A1R5G5B5. Labelled as grey with alpha, the same two bytes
    // come through it untouched.
    let has_alpha_bit = kind == COLOR && bits == 16 && claims_alpha;
    let has_alpha_byte = bits == 32 || (kind == GREY && bits == 16) || has_alpha_bit;
    let mut relabelled = bytes.to_vec();
    relabelled[KIND] += u8::from(has_alpha_bit);
    relabelled[DESCRIPTOR] = descriptor & 0xF0 | if has_alpha_byte { 8 } else { 0 };

    let mut texture = picture(&relabelled, ImageFormat::Tga)?;
    let texels = texture.bytes_of_texels();
    if has_alpha_bit {
        for texel in texels {
            let bits = u16::from_le_bytes([texel[0], texel[3]]);
            let [red, green, blue] =
                [10, 5, 0].map(|shift| (((bits >> shift & 31) * 255 + 15) / 31) as u8);
            *texel = [red, green, blue, 255 * (bits >> 15) as u8];
        }
    } else if !claims_alpha && texels.iter().all(|texel| texel[3] == 0) {
        texels.iter_mut().for_each(|texel| texel[3] = 255);
        let remark =
            "its header names no alpha, and its alpha bytes are all 0, so it is read as opaque";
        texture.remarks.push(remark.to_owned());
    }
    Ok(texture)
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

/// The picture without what follows it, such as a phone's video. `None` if it has no end, which the
/// decoder would fill with grey and say nothing.
fn whole_jpeg(bytes: &[u8]) -> Option<&[u8]> {
    let mut at = 0;
    loop {
        at += match *bytes.get(at..)? {
            [0xFF, 0xD9, ..] => return Some(&bytes[..at + 2]),
            // A segment may hold anything, even a thumbnail with an end of its own.
            [0xFF, 0xC0..=0xCF | 0xDA..=0xFE, high, low, ..] => {
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
    }
}
