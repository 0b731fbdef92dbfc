//! Makes one part of a file whole: one index for each corner, and normals, tangents and binormals.

use std::collections::{BTreeMap, HashMap};

use crate::ir::semantic::Semantic;
use crate::scene::mesh::{
    Attribute, BINORMAL, COORDINATES, Mesh, TANGENT, check_counts, check_indices,
};
use crate::scene::vector::{Vector, add, cross, dot, scale, sub, unit};

impl Mesh {
    /// As [`new`](Self::new), but only a position must be finite: exporters write NaN for the
    /// tangents and normals of flat triangles.
    pub(super) fn part(
        indices: Vec<u32>,
        mut attributes: BTreeMap<Semantic, Attribute>,
    ) -> Result<Self, String> {
        let others = attributes.iter_mut().filter(|(semantic, _)| **semantic != Semantic::POSITION);
        others.for_each(|(_, attribute)| attribute.make_finite());
        Self::new(Some(indices), attributes)
    }

    /// Adds an attribute that has an index of its own at each corner. A vertex that gets several
    /// values is split.
    pub(super) fn attach(
        &mut self,
        semantic: Semantic,
        mut attribute: Attribute,
        corners: &[u32],
    ) -> Result<(), String> {
        if corners.len() != self.indices.len() {
            return Err(format!("the faces of its `{semantic}` are not those of its `position`"));
        }
        check_indices(corners, attribute.count(), &format!("of `{semantic}`"))?;
        let mut chosen = vec![None; self.vertex_count];
        let mut copies = HashMap::new();
        let mut originals = Vec::new();
        for (vertex, &value) in self.indices.iter_mut().zip(corners) {
            if *chosen[*vertex as usize].get_or_insert(value) != value {
                *vertex = *copies.entry((*vertex, value)).or_insert_with(|| {
                    originals.push(*vertex as usize);
                    chosen.push(Some(value));
                    chosen.len() as u32 - 1
                });
            }
        }
        self.vertex_count = chosen.len();
        check_counts(self.vertex_count, 0)?;
        for Attribute { width, values } in self.attributes.values_mut() {
            originals
                .iter()
                .for_each(|at| values.extend_from_within(at * *width..(at + 1) * *width));
        }
        attribute.make_finite();
        let Attribute { width, values } = &attribute;
        let value = |index: Option<u32>| &values[index.unwrap_or(0) as usize * width..][..*width];
        let values = chosen.into_iter().flat_map(value).copied().collect();
        self.attributes.insert(semantic, Attribute { width: *width, values });
        Ok(())
    }

    /// Each triangle adds to its corners in proportion to its area.
    pub(super) fn make_normals(&mut self) {
        if self.attribute(Semantic::NORMAL).is_none() {
            let normals = self.sums(|_, [a, b]| cross(a, b)).into_iter();
            let normals = normals.map(|sum| unit(sum).unwrap_or([0.0, 0.0, -1.0]));
            self.attributes.insert(Semantic::NORMAL, Attribute::of(normals));
        }
    }

    /// The tangent points to where u grows, and the binormal to where v grows. Both are made
    /// square to the normal and to each other.
    pub(super) fn make_tangents(&mut self) {
        self.make_normals();
        let normal = |mesh: &Self, vertex| {
            unit(mesh.attributes[&Semantic::NORMAL].vector(vertex)).unwrap_or_default()
        };
        if self.attribute(TANGENT).is_none() {
            let tangents = self.slopes(0).into_iter().enumerate().map(|(vertex, slope)| {
                let normal = normal(self, vertex);
                let square = |guess| unit(cross(cross(normal, guess), normal));
                let guesses = [slope, [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
                guesses.into_iter().find_map(square).unwrap_or([1.0, 0.0, 0.0])
            });
            self.attributes.insert(TANGENT, Attribute::of(tangents));
        }
        if self.attribute(BINORMAL).is_none() {
            let binormals = self.slopes(1).into_iter().enumerate().map(|(vertex, slope)| {
                let across = cross(normal(self, vertex), self.attributes[&TANGENT].vector(vertex));
                let across = unit(across).unwrap_or([0.0, -1.0, 0.0]);
                if dot(across, slope) < 0.0 { scale(across, -1.0) } else { across }
            });
            self.attributes.insert(BINORMAL, Attribute::of(binormals));
        }
    }

    /// At each vertex, the direction in which one of the two coordinates grows.
    fn slopes(&self, axis: usize) -> Vec<Vector> {
        let Some(coordinates) = self.attribute(COORDINATES) else {
            return vec![[0.0; 3]; self.vertex_count];
        };
        self.sums(|corners, [a, b]| {
            let [p, q] = edges(coordinates, corners);
            let other = 1 - axis;
            let area = p[axis] * q[other] - q[axis] * p[other];
            scale(sub(scale(a, q[other]), scale(b, p[other])), area.signum())
        })
    }

    /// At each vertex, the sum of what its triangles give for their corners and two edges.
    fn sums(&self, give: impl Fn([u32; 3], [Vector; 2]) -> Vector) -> Vec<Vector> {
        let positions = &self.attributes[&Semantic::POSITION];
        let mut sums = vec![[0.0; 3]; self.vertex_count];
        for &corners in self.indices.as_chunks().0 {
            let given = give(corners, edges(positions, corners));
            for corner in corners {
                sums[corner as usize] = add(sums[corner as usize], given);
            }
        }
        sums
    }
}

impl Attribute {
    fn make_finite(&mut self) {
        self.values
            .iter_mut()
            .filter(|number| !number.is_finite())
            .for_each(|number| *number = 0.0);
    }
}

/// From the first corner to each of the others.
fn edges(attribute: &Attribute, corners: [u32; 3]) -> [Vector; 2] {
    let [a, b, c] = corners.map(|corner| attribute.vector(corner as usize));
    [sub(b, a), sub(c, a)]
}
