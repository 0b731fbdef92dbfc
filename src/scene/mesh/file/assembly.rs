//! Puts the parts of a file in their places, and joins them into one mesh.

use std::collections::BTreeMap;

use crate::ir::semantic::{Semantic, Usage};
use crate::scene::mesh::{Attribute, Mesh, check_counts};
use crate::scene::vector::{
    IDENTITY, Matrix, cross, dot, inverse, length, product, scale, transform, transposed, unit,
};

/// Numbers that any file may make us read and write, and those that each of its bytes adds. A few
/// references can repeat a part without end.
const FREE_NUMBERS: usize = 1 << 24;
const NUMBERS_FOR_A_BYTE: usize = 32;
/// What a visit to a node counts as.
const NUMBERS_FOR_A_NODE: usize = 64;

const MIRROR_Z: Matrix = [IDENTITY[0], IDENTITY[1], [0.0, 0.0, -1.0, 0.0], IDENTITY[3]];

pub struct Assembly {
    indices: Vec<u32>,
    vertex_count: usize,
    attributes: BTreeMap<Semantic, Attribute>,
    allowance: usize,
}

impl Assembly {
    pub fn for_file_of(bytes: usize) -> Self {
        let allowance = FREE_NUMBERS.saturating_add(bytes.saturating_mul(NUMBERS_FOR_A_BYTE));
        Self { indices: Vec::new(), vertex_count: 0, attributes: BTreeMap::new(), allowance }
    }

    pub fn spend(&mut self, numbers: usize) -> Result<(), String> {
        let why = "it claims or repeats far more than a file of its size can hold";
        self.allowance = self.allowance.checked_sub(numbers).ok_or(why)?;
        Ok(())
    }

    /// Goes through a tree of `count` nodes in the file's order. `visit` gets each with its parent's
    /// matrix, and gives its own and its children.
    pub fn walk(
        &mut self,
        roots: Vec<usize>,
        count: usize,
        mut visit: impl FnMut(&mut Self, usize, &Matrix) -> Result<(Matrix, Vec<usize>), String>,
    ) -> Result<(), String> {
        let mut open = vec![(IDENTITY, roots.into_iter())];
        while let Some((parent, children)) = open.last_mut() {
            let Some(node) = children.next() else {
                open.pop();
                continue;
            };
            let (matrix, children) = visit(self, node, parent)?;
            self.spend(NUMBERS_FOR_A_NODE + 2 * children.len())?;
            if open.len() > count {
                return Err("one of its nodes lies within itself".to_owned());
            }
            open.push((matrix, children.into_iter()));
        }
        Ok(())
    }

    /// For a format whose z points at the viewer, and whose front faces run counter-clockwise.
    pub fn add_right_handed(&mut self, mut part: Mesh, matrix: &Matrix) -> Result<(), String> {
        part.make_normals();
        let matrix = product(matrix, &MIRROR_Z);
        let [x, y, z] = [0, 1, 2].map(|row| [0, 1, 2].map(|column| matrix[row][column]));
        if dot(x, cross(y, z)) <= 0.0 {
            part.indices.as_chunks_mut::<3>().0.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        self.add(part, &matrix)
    }

    pub fn add(&mut self, mut part: Mesh, matrix: &Matrix) -> Result<(), String> {
        let (before, after) = (self.vertex_count, self.vertex_count + part.vertex_count);
        check_counts(after, (self.indices.len() + part.indices.len()) / 3)?;
        part.make_tangents();
        if *matrix != IDENTITY {
            place(&mut part, matrix);
        }
        self.spend(part.indices.len())?;
        self.indices.extend(part.indices.iter().map(|index| index + before as u32));
        for (semantic, new) in part.attributes {
            let empty = Attribute { width: new.width, values: Vec::new() };
            let old = self.attributes.remove(&semantic).unwrap_or(empty);
            let width = old.width.max(new.width);
            let mut all = self.padded(semantic, old, width, before)?;
            self.spend(width * part.vertex_count)?;
            if before == 0 {
                all = new;
            } else {
                (0..part.vertex_count).for_each(|at| all.values.extend(&new.get(at)[..width]));
            }
            self.attributes.insert(semantic, all);
        }
        self.vertex_count = after;
        Ok(())
    }

    /// Where a part lacks an attribute, it is white, bound to the first bone alone, or else zero.
    fn padded(
        &mut self,
        semantic: Semantic,
        mut attribute: Attribute,
        width: usize,
        count: usize,
    ) -> Result<Attribute, String> {
        self.spend(width * count - attribute.values.len())?;
        if attribute.width < width {
            let wider =
                (0..attribute.count()).flat_map(|at| attribute.get(at).into_iter().take(width));
            attribute = Attribute { width, values: wider.collect() };
        }
        let missing = match semantic.usage {
            Usage::Color if semantic.index == 0 => [1.0; 4],
            Usage::BlendWeight => [1.0, 0.0, 0.0, 0.0],
            Usage::BlendIndices => [0.0; 4],
            _ => Attribute::FILL,
        };
        (attribute.count()..count).for_each(|_| attribute.values.extend(&missing[..width]));
        Ok(attribute)
    }

    pub fn finish(mut self) -> Result<Mesh, String> {
        if self.indices.is_empty() {
            return Err("it has no triangles".to_owned());
        }
        let mut attributes = BTreeMap::new();
        while let Some((semantic, attribute)) = self.attributes.pop_first() {
            let (width, count) = (attribute.width, self.vertex_count);
            attributes.insert(semantic, self.padded(semantic, attribute, width, count)?);
        }
        Mesh::new(Some(self.indices), attributes)
    }
}

/// Directions keep their length, and normals stay square to the surface.
fn place(part: &mut Mesh, matrix: &Matrix) {
    let for_normals = transposed(&inverse(matrix));
    for (semantic, Attribute { width, values }) in &mut part.attributes {
        let (by, is_point) = match semantic.usage {
            _ if *width < 3 => continue,
            Usage::Position => (matrix, true),
            Usage::Normal => (&for_normals, false),
            Usage::Tangent | Usage::Binormal => (matrix, false),
            _ => continue,
        };
        for value in values.chunks_exact_mut(*width) {
            let old = [value[0], value[1], value[2]].map(f64::from);
            let new = if is_point {
                transform(old, 1.0, by)
            } else {
                unit(transform(old, 0.0, by)).map_or(old, |new| scale(new, length(old)))
            };
            value[..3].copy_from_slice(&new.map(|number| number as f32));
        }
    }
}
