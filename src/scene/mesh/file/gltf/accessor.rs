//! The buffers of a glTF file, and the lists of numbers in them.

use std::array::from_fn;
use std::borrow::Cow;
use std::cmp::Ordering;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use gltf::json::accessor::{ComponentType, Type};
use gltf::json::buffer::View;
use gltf::json::validation::Checked::Valid;
use gltf::json::validation::USize64;
use gltf::json::{self, Index, Root};

use super::get;
use crate::scene::mesh::file::component::Component;
use crate::scene::mesh::{Attribute, MOST_BYTES, check_bytes, check_indices};
use crate::scene::vector::{Matrix, matrix_of};
use crate::text::Resolver;
use crate::text::diagnostic::words::quoted;

pub struct Buffers<'a> {
    root: &'a Root,
    contents: Vec<Cow<'a, [u8]>>,
}

impl<'a> Buffers<'a> {
    pub fn read(
        root: &'a Root,
        own: &'a [u8],
        from: &str,
        resolver: &dyn Resolver,
    ) -> Result<Self, String> {
        let (mut contents, mut total) = (Vec::new(), 0);
        for buffer in &root.buffers {
            let length = size(buffer.byte_length).min(MOST_BYTES + 1);
            let content = match buffer.uri.as_deref() {
                None if contents.is_empty() => Cow::Borrowed(own),
                None => Cow::Borrowed(&[][..]),
                Some(uri) => Cow::Owned(read_uri(uri, length, from, resolver)?),
            };
            total += content.len();
            check_bytes(total)?;
            contents.push(content);
        }
        Ok(Self { root, contents })
    }

    pub fn bytes(&self) -> usize {
        self.contents.iter().map(|content| content.len()).sum()
    }

    /// One of indices, or of an attribute.
    pub fn accessor(&self, index: Index<json::Accessor>) -> Result<Accessor<'_>, String> {
        self.accessor_of(index, &[Type::Scalar, Type::Vec2, Type::Vec3, Type::Vec4], "vertex")
    }

    pub fn first_matrix(&self, index: Index<json::Accessor>) -> Result<Matrix, String> {
        let matrices = self.accessor_of(index, &[Type::Mat4], "bone")?;
        check_indices(&[0], matrices.count, "matrices")?;
        Ok(matrix_of(matrices.get(0)))
    }

    fn accessor_of(
        &self,
        index: Index<json::Accessor>,
        shapes: &[Type],
        owner: &str,
    ) -> Result<Accessor<'_>, String> {
        let accessor = get(&self.root.accessors, index, "accessors")?;
        let unfit = || format!("accessor {index} has a type that no {owner} can have");
        let (component, shape) = match (accessor.component_type, accessor.type_) {
            (Valid(component), Valid(shape)) if shapes.contains(&shape) => (component, shape),
            _ => return Err(unfit()),
        };
        let (component, width) = (component_of(component.0), shape.multiplicity());
        let (count, length) = (size(accessor.count), width * component.bytes());
        let offset = accessor.byte_offset.unwrap_or_default();
        let dense = accessor.buffer_view.map(|view| self.items(view, offset, count, length));
        let sparse = match &accessor.sparse {
            Some(json::accessor::sparse::Sparse { count, indices, values, .. }) => {
                let Valid(component) = indices.component_type else { return Err(unfit()) };
                let (component, count) = (component_of(component.0), size(*count));
                Some(Sparse {
                    count,
                    component,
                    places: self.items(
                        indices.buffer_view,
                        indices.byte_offset,
                        count,
                        component.bytes(),
                    )?,
                    values: self.items(values.buffer_view, values.byte_offset, count, length)?,
                })
            }
            None => None,
        };
        let normalised = accessor.normalized;
        Ok(Accessor { count, width, component, normalised, dense: dense.transpose()?, sparse })
    }

    /// Checks that the view holds `count` items of `length` bytes.
    fn items(
        &self,
        index: Index<View>,
        offset: USize64,
        count: usize,
        length: usize,
    ) -> Result<Items<'_>, String> {
        let view = get(&self.root.buffer_views, index, "buffer views")?;
        let buffer = get(&self.contents, Index::new(view.buffer.value() as u32), "buffers")?;
        let stride = view.byte_stride.map_or(length, |stride| stride.0.max(length));
        let needed = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(length));
        let bytes = buffer
            .get(size(view.byte_offset.unwrap_or_default())..)
            .and_then(|rest| rest.get(..size(view.byte_length)))
            .ok_or_else(|| format!("buffer view {index} reaches beyond its buffer"))?
            .get(size(offset)..)
            .filter(|bytes| bytes.len() >= needed)
            .ok_or_else(|| format!("buffer view {index} is too short for {count} values"))?;
        Ok(Items { bytes, stride })
    }
}

fn size(number: USize64) -> usize {
    number.0.try_into().unwrap_or(usize::MAX)
}

fn component_of(component: ComponentType) -> Component {
    match component {
        ComponentType::I8 => Component::I8,
        ComponentType::U8 => Component::U8,
        ComponentType::I16 => Component::I16,
        ComponentType::U16 => Component::U16,
        ComponentType::U32 => Component::U32,
        ComponentType::F32 => Component::F32,
    }
}

fn read_uri(
    uri: &str,
    length: usize,
    from: &str,
    resolver: &dyn Resolver,
) -> Result<Vec<u8>, String> {
    if uri.starts_with("data:") {
        let digits = uri.split_once(";base64,").map(|(_, digits)| digits.trim_end_matches('='));
        let bytes = digits.and_then(|digits| STANDARD_NO_PAD.decode(digits).ok());
        return bytes.ok_or_else(|| "a buffer's `data:` URI is no valid base64".to_owned());
    }
    let name = unescaped(uri);
    let file = resolver.read_up_to(&name, from, length);
    file.map(|file| file.bytes)
        .map_err(|why| format!("its buffer {} cannot be read: {why}", quoted(&name)))
}

/// Undoes `%20` and its like.
fn unescaped(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let escape = piece.split_at_checked(2);
        let escape =
            escape.and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

struct Items<'a> {
    bytes: &'a [u8],
    stride: usize,
}

impl Items<'_> {
    fn at(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.stride..]
    }
}

/// Values that replace those at some places, which are in rising order.
struct Sparse<'a> {
    count: usize,
    component: Component,
    places: Items<'a>,
    values: Items<'a>,
}

impl Sparse<'_> {
    fn at(&self, index: usize) -> Option<&[u8]> {
        let mut range = 0..self.count;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match (self.component.read(self.places.at(middle), 0, false) as usize).cmp(&index) {
                Ordering::Less => range.start = middle + 1,
                Ordering::Equal => return Some(self.values.at(middle)),
                Ordering::Greater => range.end = middle,
            }
        }
        None
    }
}

pub struct Accessor<'a> {
    pub count: usize,
    width: usize,
    component: Component,
    normalised: bool,
    /// `None` stands for zeros.
    dense: Option<Items<'a>>,
    sparse: Option<Sparse<'a>>,
}

impl Accessor<'_> {
    /// The first `N` numbers of an item, filled up with zeros.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let replaced = self.sparse.as_ref().and_then(|sparse| sparse.at(index));
        let bytes = replaced.or_else(|| Some(self.dense.as_ref()?.at(index)));
        from_fn(|at| match bytes {
            Some(bytes) if at < self.width => self.component.read(bytes, at, self.normalised),
            _ => 0.0,
        })
    }

    pub fn attribute(&self, vertices: &[u32]) -> Attribute {
        let mut values = Vec::with_capacity(self.width * vertices.len());
        for &vertex in vertices {
            values
                .extend(&self.get::<4>(vertex as usize).map(|number| number as f32)[..self.width]);
        }
        Attribute { width: self.width, values }
    }
}
