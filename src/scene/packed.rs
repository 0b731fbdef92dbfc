//! Decoded textures and meshes as plain bytes. The playground keeps its decoders in a wasm of their
//! own, and hands what they make to one that has none, in place of the file. The form is not stable.

use std::collections::BTreeMap;

use super::mesh::{Attribute, Mesh};
use super::texture::{Format, HEADER_BYTES, Level, Texture};
use crate::ir::semantic::Semantic;
use crate::ir::state::TextureKind;

const KINDS: [TextureKind; 3] = [TextureKind::D2, TextureKind::Cube, TextureKind::D3];
const FORMATS: [Format; 3] = [Format::Unorm8, Format::Snorm8, Format::Float32];
/// What the pieces are of. They come after the start of the file, which still tells a texture's kind.
const TEXTURE: &[u8] = b"rephase texture";
const MESH: &[u8] = b"rephase mesh";
const FAULT: &[u8] = b"rephase fault";

impl Texture {
    #[doc(hidden)]
    pub fn pack(file: &crate::File) -> Vec<u8> {
        let pieces = Self::from_file(&file.bytes).map(|texture| {
            let kind = KINDS.iter().take_while(|&&kind| kind != texture.kind).count();
            let format = FORMATS.iter().take_while(|&&format| format != texture.format).count();
            let head = [vec![kind as u8, format as u8], texture.remarks.join("\n").into()];
            let levels = texture.levels.into_iter();
            let levels = levels.flat_map(|level| [bytes_of(&level.size), level.bytes]);
            head.into_iter().chain(levels).collect()
        });
        joined(&file.bytes, TEXTURE, pieces)
    }

    pub(crate) fn unpack(bytes: &[u8]) -> Option<Result<Self, String>> {
        split(bytes, TEXTURE, |pieces| {
            let [&[kind, format], remarks, ref levels @ ..] = *pieces else { return None };
            let levels = levels.as_chunks().0.iter().map(|&[size, bytes]| {
                Some(Level { size: numbers(size).try_into().ok()?, bytes: bytes.to_vec() })
            });
            Some(Self {
                kind: *KINDS.get(usize::from(kind))?,
                format: *FORMATS.get(usize::from(format))?,
                levels: levels.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())?,
                remarks: str::from_utf8(remarks).ok()?.lines().map(str::to_owned).collect(),
            })
        })
    }
}

impl Mesh {
    #[doc(hidden)]
    pub fn pack(file: &crate::File, resolver: &dyn crate::Resolver) -> Vec<u8> {
        let pieces = Self::decode(file, resolver).map(|mesh| {
            let attributes = mesh.attributes.iter().flat_map(|(semantic, attribute)| {
                let name = semantic.to_string().into();
                [name, vec![attribute.width as u8], bytes_of(&attribute.values)]
            });
            [bytes_of(&mesh.indices)].into_iter().chain(attributes).collect()
        });
        joined(&file.bytes, MESH, pieces)
    }

    pub(crate) fn unpack(bytes: &[u8]) -> Option<Result<Self, String>> {
        split(bytes, MESH, |pieces| {
            let (indices, attributes) = pieces.split_first()?;
            let attributes = attributes.as_chunks().0.iter().map(|&[name, width, values]| {
                let width = width.first().filter(|width| (1..=4).contains(*width))?;
                let attribute = Attribute { width: usize::from(*width), values: numbers(values) };
                Some((Semantic::named(str::from_utf8(name).ok()?)?, attribute))
            });
            Self::new(Some(numbers(indices)), attributes.collect::<Option<BTreeMap<_, _>>>()?).ok()
        })
    }
}

fn bytes_of<T: bytemuck::Pod>(numbers: &[T]) -> Vec<u8> {
    bytemuck::cast_slice(numbers).to_vec()
}

fn numbers<T: bytemuck::Pod>(bytes: &[u8]) -> Vec<T> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}

/// Each piece comes after its length.
fn joined(file: &[u8], tag: &[u8], pieces: Result<Vec<Vec<u8>>, String>) -> Vec<u8> {
    let (tag, pieces) = pieces.map_or_else(|why| (FAULT, vec![why.into()]), |all| (tag, all));
    let mut bytes = file[..file.len().min(HEADER_BYTES)].to_vec();
    bytes.resize(HEADER_BYTES, 0);
    for piece in [tag.to_vec()].iter().chain(&pieces) {
        bytes.extend((piece.len() as u32).to_le_bytes());
        bytes.extend(piece);
    }
    bytes
}

/// `None` if the bytes are not what `joined` makes.
fn split<T>(
    bytes: &[u8],
    tag: &[u8],
    read: fn(&[&[u8]]) -> Option<T>,
) -> Option<Result<T, String>> {
    let (mut rest, mut pieces) = (bytes.get(HEADER_BYTES..)?, Vec::new());
    while let Some((length, after)) = rest.split_first_chunk() {
        let piece;
        (piece, rest) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        pieces.push(piece);
        pieces.first().filter(|first| [tag, FAULT].contains(first))?;
    }
    match pieces[..] {
        [FAULT, why] => Some(Err(String::from_utf8_lossy(why).into_owned())),
        _ => read(pieces.get(1..)?).map(Ok),
    }
}
