//! Direct3D's .x files: text or binary, either perhaps compressed. No well-kept crate reads them.

mod declaration;
mod objects;
mod part;
mod tokens;

use std::borrow::Cow;

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

use self::objects::{Objects, Template};
use self::tokens::{CUT_SHORT, Tokens};
use super::assembly::Assembly;
use crate::scene::mesh::{Mesh, check_bytes};
use crate::scene::vector::product;

pub const SIGNATURE: &[u8] = b"xof ";
/// The signature, a version, the form, and the bits of a float: four letters each.
const HEADER_BYTES: usize = 16;
/// What any compressed file may grow to, and by how many times one may grow beyond that.
const FREE_BYTES: usize = 16 << 20;
const GROWTH: usize = 100;

pub fn decode(bytes: &[u8]) -> Result<Mesh, String> {
    let (header, body) = bytes.split_at_checked(HEADER_BYTES).ok_or(CUT_SHORT)?;
    let float_bytes = Some(if &header[12..] == b"0064" { 8 } else { 4 });
    let (body, float_bytes) = match &header[8..12] {
        b"txt " => (Cow::Borrowed(body), None),
        b"bin " => (Cow::Borrowed(body), float_bytes),
        b"tzip" => (Cow::Owned(inflate(body)?), None),
        b"bzip" => (Cow::Owned(inflate(body)?), float_bytes),
        other => {
            return Err(format!("its header names the unknown form `{}`", other.escape_ascii()));
        }
    };
    let objects = Objects::read(Tokens::new(&body, float_bytes))?;
    let mut assembly = Assembly::for_file_of(body.len());
    assembly.walk(objects.roots.clone(), objects.all.len(), |assembly, index, parent| {
        let (object, mut matrix) = (&objects.all[index], *parent);
        if object.template == Template::Frame {
            for own in objects.within(object, Template::Matrix) {
                let rows = own.numbers().take(16)?.as_chunks().0;
                matrix = product(&[rows[0], rows[1], rows[2], rows[3]], &matrix);
            }
            return Ok((matrix, object.children.clone()));
        }
        if object.template == Template::Mesh {
            let children = object.children.iter().map(|&child| &objects.all[child]);
            children
                .chain([object])
                .try_for_each(|read| assembly.spend(1 + read.numbers().rest.len()))?;
            if let Some(part) = part::read(&objects, object)? {
                assembly.add(part, &matrix)?;
            }
        }
        Ok((matrix, Vec::new()))
    })?;
    assembly.finish()
}

/// MSZIP: the whole length, then blocks. Each has its length before and after deflating, `CK`, and
/// a deflate stream that may refer to the blocks before it.
fn inflate(body: &[u8]) -> Result<Vec<u8>, String> {
    let (&claimed, mut rest) = body.split_first_chunk().ok_or(CUT_SHORT)?;
    let claimed = (u32::from_le_bytes(claimed) as usize).saturating_sub(HEADER_BYTES);
    check_bytes(claimed)?;
    if claimed > FREE_BYTES.max(GROWTH.saturating_mul(body.len())) {
        return Err(format!("it claims to hold {claimed} bytes, over {GROWTH} times its size"));
    }
    let mut out = Vec::new();
    while out.len() < claimed {
        let (&[a, b, c, d], after) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
        let [length, packed] = [[a, b], [c, d]].map(|bytes| usize::from(u16::from_le_bytes(bytes)));
        let block;
        (block, rest) = after.split_at_checked(packed).ok_or(CUT_SHORT)?;
        let start = out.len();
        out.resize(start + length, 0);
        let flags = TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        let outcome = block.strip_prefix(b"CK").map(|stream| {
            decompress(&mut DecompressorOxide::new(), stream, &mut out, start, flags)
        });
        if !matches!(outcome, Some((TINFLStatus::Done, _, written)) if written == length) {
            return Err("its compressed data is damaged".to_owned());
        }
    }
    Ok(out)
}
