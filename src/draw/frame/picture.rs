//! The result of drawing a frame.

use std::fmt;

/// Straight RGBA bytes, top row first.
#[derive(Clone, Eq, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Four bytes a pixel.
    pub rgba: Vec<u8>,
}

#[cfg(feature = "files")]
impl Picture {
    /// The picture as a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, crate::Error> {
        use image::ImageEncoder;
        let failed = |why: String| {
            crate::Diagnostic::error(crate::Code::File, format!("cannot encode the picture: {why}"))
        };
        if self.rgba.len() as u64 != 4 * u64::from(self.width) * u64::from(self.height) {
            return Err(failed("its bytes do not fit its size".into()).into());
        }
        let mut png = Vec::new();
        let encoder = image::codecs::png::PngEncoder::new(&mut png);
        let encoded = encoder.write_image(
            &self.rgba,
            self.width,
            self.height,
            image::ExtendedColorType::Rgba8,
        );
        encoded.map_err(|error| failed(error.to_string()))?;
        Ok(png)
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picture({} x {})", self.width, self.height)
    }
}
