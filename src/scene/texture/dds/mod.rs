//! DDS files, from Direct3D 8's to those of today's converters.
//!
//! The header is read here because the `ddsfile` crate drops the channel masks of luminance and bump
//! formats, and those are needed to tell what old writers meant.

mod formats;
mod layout;
mod masks;

use self::layout::Layout;
use super::kind::{CAPS_2, DEPTH, HEADER_BYTES, has_dx10_header, word};
use super::{Format, Level, Texture, check_float_size, check_size};
use crate::ir::state::TextureKind;

const OLD_HEADER_BYTES: usize = 128;
const ALL_FACES: u32 = 0xFC00;

// Where the header's fields are.
const HEIGHT: usize = 12;
const WIDTH: usize = 16;
const PITCH: usize = 20;
const LEVELS: usize = 28;
const DX10_FORMAT: usize = 128;
const DX10_ARRAY: usize = 140;

pub fn decode(bytes: &[u8]) -> Result<Texture, String> {
    let is_dx10 = has_dx10_header(bytes);
    let (header, mut data) = bytes
        .split_at_checked(if is_dx10 { HEADER_BYTES } else { OLD_HEADER_BYTES })
        .ok_or("the DDS header is cut short")?;
    let kind = Texture::kind_of_file(header);
    let faces = if kind == TextureKind::Cube { 6 } else { 1 };
    let depth = if kind == TextureKind::D3 { word(header, DEPTH).max(1) } else { 1 };
    let size = [word(header, WIDTH), word(header, HEIGHT), depth];
    check_size(size)?;
    let has_all_faces = is_dx10 || word(header, CAPS_2) & ALL_FACES == ALL_FACES;
    if kind == TextureKind::Cube && (size[0] != size[1] || !has_all_faces) {
        return Err("a cube map needs six square faces".to_owned());
    }

    let mut remarks = Vec::new();
    let layout = if is_dx10 {
        formats::of_dxgi(word(header, DX10_FORMAT))?
    } else {
        masks::layout(header, &mut data, &mut remarks)?
    };
    if let count @ 2.. = word(header, DX10_ARRAY) {
        remarks.push(format!(
            "it is an array of {count}, which Direct3D 9 lacks, so the first is used"
        ));
    }
    let most_levels = size.iter().max().map_or(1, |side| side.ilog2() + 1);
    let sizes = (0..word(header, LEVELS).clamp(1, most_levels))
        .map(|level| size.map(|side| (side >> level).max(1)));
    let mut storage = Storage { layout, sizes: sizes.collect(), faces, row_alignment: 1 };
    if !is_dx10 {
        storage.find_row_padding(word(header, PITCH), data.len() as u64, &mut remarks);
    }
    let face_bytes = storage.fit(data.len() as u64, &mut remarks)?;
    let format = storage.layout.format();
    if format == Format::Float32 {
        check_float_size([size[0], size[1], depth * faces])?;
    }
    Ok(Texture { kind, format, levels: storage.unpack(data, face_bytes as usize), remarks })
}

/// How the texels lie in the file: each face with all its levels.
struct Storage {
    layout: Layout,
    /// Of each level of one face.
    sizes: Vec<[u32; 3]>,
    faces: u32,
    row_alignment: usize,
}

impl Storage {
    fn pitch(&self, width: u32) -> usize {
        self.layout.row_bytes(width).next_multiple_of(self.row_alignment)
    }

    fn slice_bytes(&self, [width, height, _]: [u32; 3]) -> u64 {
        self.pitch(width) as u64 * u64::from(height.div_ceil(self.layout.block()[1]))
    }

    /// Where each level ends within a face.
    fn ends(&self) -> Vec<u64> {
        let end = |before: &mut u64, &size: &[u32; 3]| {
            *before += self.slice_bytes(size) * u64::from(size[2]);
            Some(*before)
        };
        self.sizes.iter().scan(0, end).collect()
    }

    fn face_bytes(&self) -> u64 {
        self.ends().last().copied().unwrap_or(0)
    }

    /// Some writers fill each row up to whole words, as DirectDraw did.
    fn find_row_padding(&mut self, pitch: u32, length: u64, remarks: &mut Vec<String>) {
        let (tight, tight_pitch) = (self.face_bytes(), self.pitch(self.sizes[0][0]));
        self.row_alignment = 4;
        let is_stated =
            pitch as usize == self.pitch(self.sizes[0][0]) && pitch as usize != tight_pitch;
        if self.face_bytes() * u64::from(self.faces) != length || self.face_bytes() == tight {
            self.row_alignment = 1;
        } else if !is_stated {
            let remark = "its length suits rows that are padded to 4 bytes, so it is read so, \
                          though its header does not say that";
            remarks.push(remark.to_owned());
        }
    }

    /// Drops the levels that `length` bytes do not hold in whole. Gives the bytes of one face.
    fn fit(&mut self, length: u64, remarks: &mut Vec<String>) -> Result<u64, String> {
        let (faces, whole, ends) = (u64::from(self.faces), self.face_bytes(), self.ends());
        if faces * whole <= length {
            return Ok(whole);
        }
        // Exporters left out small levels, or gave them less than a block. Or else the end is lost.
        let [across, down] = self.layout.block().map(u64::from);
        let share = |size: &[u32; 3]| {
            u64::from(size[0] * size[1]) * self.layout.row_bytes(1) as u64 / (across * down)
        };
        let mut short_faces = ends.iter().copied().chain([self.sizes.iter().map(share).sum()]);
        let short_face = short_faces.find(|short| faces * short == length);
        let face_bytes = short_face.unwrap_or(whole);
        let last_face = length.saturating_sub((faces - 1) * face_bytes);
        let kept = ends.iter().take_while(|&&end| end <= last_face).count();
        let may_be_either = faces > 1 && short_face.is_none() && length.is_multiple_of(faces);
        if kept == 0 || (may_be_either && !ends.contains(&last_face)) {
            let needed = faces * whole;
            return Err(format!(
                "its header claims {needed} bytes of texels, and the file holds {length}"
            ));
        }
        remarks.push(format!(
            "it holds only {kept} of its {} mip levels in whole, and those are used",
            ends.len()
        ));
        self.sizes.truncate(kept);
        Ok(face_bytes)
    }

    /// Each level with all its faces.
    fn unpack(&self, data: &[u8], face_bytes: usize) -> Vec<Level> {
        let starts = [0].into_iter().chain(self.ends());
        let level = |(&size, start): (&[u32; 3], u64)| {
            let [width, height, depth] = size;
            let mut bytes = Vec::new();
            for face in 0..self.faces as usize {
                let slices = data[face * face_bytes + start as usize..]
                    .chunks_exact(self.slice_bytes(size) as usize);
                for slice in slices.take(depth as usize) {
                    self.layout.unpack(
                        slice.chunks_exact(self.pitch(width)),
                        [width, height],
                        &mut bytes,
                    );
                }
            }
            Level { size: [width, height, depth * self.faces], bytes }
        };
        self.sizes.iter().zip(starts).map(level).collect()
    }
}
