//! Triangles and their vertices: spelled out, built in, or read from a file.

#[cfg(feature = "meshes")]
mod file;
mod shapes;

use std::array::from_fn;
use std::collections::BTreeMap;
use std::fmt;

pub use shapes::Shape;

use super::vector::{Matrix, Vector, add, length, scale, sub, transform};
use crate::ir::semantic::{Semantic, Usage};
use crate::text::Resolver;
use crate::text::diagnostic::words::{did_you_mean, list, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Error, Location};

/// Vertices in one mesh, and likewise triangles.
const MOST_ITEMS: usize = 1 << 24;
/// Bytes of a mesh file: after inflating, and likewise of all its buffers.
const MOST_BYTES: usize = 1 << 30;

const TANGENT: Semantic = Usage::Tangent.at(0);
const BINORMAL: Semantic = Usage::Binormal.at(0);
const COORDINATES: Semantic = Usage::TexCoord.at(0);

/// A list of triangles, left-handed. Seen from the front, their corners run clockwise.
///
/// ```
/// use rephase::{File, Mesh, Scene};
///
/// let files = |name: &str, _from: &str| Ok(File::new(name, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"));
/// let mesh = Mesh::read("triangle.obj", &files)?;
/// assert_eq!(mesh.values("normal").unwrap()[0][2], -1.0);
/// Scene::default().set("mesh.file", mesh)?;
/// # Ok::<(), rephase::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Mesh {
    /// Three for each triangle, all below `vertex_count`.
    pub(crate) indices: Vec<u32>,
    pub(crate) vertex_count: usize,
    /// Each has a finite value for every vertex, and one is the position.
    pub(crate) attributes: BTreeMap<Semantic, Attribute>,
}

/// One value for each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    /// How many numbers make a value: 1 to 4.
    pub width: usize,
    pub values: Vec<f32>,
}

impl Attribute {
    /// What a value is filled up from.
    pub const FILL: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

    pub fn get(&self, vertex: usize) -> [f32; 4] {
        let value = &self.values[vertex * self.width..][..self.width];
        from_fn(|index| value.get(index).copied().unwrap_or(Self::FILL[index]))
    }

    fn count(&self) -> usize {
        self.values.len() / self.width
    }

    fn vector(&self, vertex: usize) -> Vector {
        let [x, y, z, _] = self.get(vertex);
        [x, y, z].map(f64::from)
    }

    fn of<const N: usize>(values: impl IntoIterator<Item = [f64; N]>) -> Self {
        let values = values.into_iter().flatten().map(|number| number as f32).collect();
        Self { width: N, values }
    }
}

impl Mesh {
    /// Reads a .x, OBJ, glTF or GLB file, and makes the normals, tangents and binormals that it lacks.
    ///
    /// # Errors
    /// If the file or a buffer that it names is missing, damaged, or beyond the limits.
    pub fn read(name: &str, resolver: &dyn Resolver) -> Result<Self, Error> {
        Ok(Self::read_named_at(name, None, resolver)?)
    }

    /// Three vertices for each triangle.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// Each vertex's value of an attribute, such as `normal` or `texcoord1`, filled up from
    /// (0, 0, 0, 1). `None` if the mesh lacks it.
    pub fn values(&self, attribute: &str) -> Option<Vec<[f32; 4]>> {
        let attribute = self.attribute(Semantic::named(attribute)?)?;
        Some((0..self.vertex_count).map(|vertex| attribute.get(vertex)).collect())
    }

    /// `name` is relative to the file of `at`.
    pub(crate) fn read_named_at(
        name: &str,
        at: Option<&Location>,
        resolver: &dyn Resolver,
    ) -> Result<Self, Diagnostic> {
        let unreadable = |why: String, help: &str| {
            let message = format!("cannot read the mesh {}: {why}", quoted(name));
            Diagnostic::error(Code::Mesh, message).with_help(help).at(at.cloned())
        };
        let from = at.map_or("", |at| &at.file);
        let file = resolver.read_up_to(name, from, MOST_BYTES + 1).map_err(|why| {
            let shapes = Shape::ALL.map(|(_, name)| name);
            let help = match did_you_mean(name, shapes) {
                Some(shape) if !name.contains('.') => shape,
                _ if at.is_some() => {
                    "check the name; it is relative to the file that gives it".to_owned()
                }
                _ => format!("check the name; the built-in shapes are {}", list(shapes)),
            };
            unreadable(why.to_string(), &help)
        })?;
        check_bytes(file.bytes.len()).and_then(|()| Self::decode(&file, resolver)).map_err(|why| {
            unreadable(why, "export it again as .x, OBJ or glTF; docs/scenes.md gives the limits")
        })
    }

    #[cfg(not(feature = "meshes"))]
    pub(crate) fn decode(_file: &crate::File, _resolver: &dyn Resolver) -> Result<Self, String> {
        #[cfg(feature = "web")]
        if let Some(decoded) = Self::unpack(&_file.bytes) {
            return decoded;
        }
        Err("rephase was built without the feature `meshes`".to_owned())
    }

    /// Without `indices`, each three vertices make a triangle. An error says what does not fit.
    pub(crate) fn new(
        indices: Option<Vec<u32>>,
        attributes: BTreeMap<Semantic, Attribute>,
    ) -> Result<Self, String> {
        let vertex_count =
            attributes.get(&Semantic::POSITION).ok_or("it has no `position`")?.count();
        for (semantic, attribute) in &attributes {
            if attribute.count() != vertex_count {
                let count = attribute.count();
                return Err(format!(
                    "it has {vertex_count} of `position` and {count} of `{semantic}`"
                ));
            }
            if let Some(at) = attribute.values.iter().position(|number| !number.is_finite()) {
                let vertex = at / attribute.width;
                return Err(format!("the `{semantic}` of vertex {vertex} is NaN or infinite"));
            }
        }
        let corners = indices.as_ref().map_or(vertex_count, Vec::len);
        check_counts(vertex_count, corners / 3)?;
        if corners == 0 {
            return Err("it has no triangles".to_owned());
        }
        if !corners.is_multiple_of(3) {
            let what = if indices.is_some() { "indices" } else { "vertices and no indices" };
            return Err(format!("it has {corners} {what}, and a triangle takes 3"));
        }
        let indices = indices.unwrap_or_else(|| (0..corners as u32).collect());
        check_indices(&indices, vertex_count, "vertices")?;
        Ok(Self { indices, vertex_count, attributes })
    }

    pub(crate) fn attribute(&self, semantic: Semantic) -> Option<&Attribute> {
        self.attributes.get(&semantic)
    }

    /// The box around its triangles.
    pub(crate) fn bounds(&self) -> Bounds {
        let positions = &self.attributes[&Semantic::POSITION];
        Bounds::around(self.indices.iter().map(|&vertex| positions.vector(vertex as usize)))
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh")
            .field("triangles", &(self.indices.len() / 3))
            .field("vertex_count", &self.vertex_count)
            .field("attributes", &self.attributes.keys())
            .finish()
    }
}

fn check_bytes(bytes: usize) -> Result<(), String> {
    if bytes > MOST_BYTES { Err("it is larger than the limit of 1 GiB".to_owned()) } else { Ok(()) }
}

fn check_counts(vertices: usize, triangles: usize) -> Result<(), String> {
    if vertices.max(triangles) <= MOST_ITEMS {
        return Ok(());
    }
    let what = if vertices > MOST_ITEMS { "vertices" } else { "triangles" };
    Err(format!("it has more than {MOST_ITEMS} {what}, which is the limit"))
}

fn check_indices(indices: &[u32], count: usize, what: &str) -> Result<(), String> {
    match indices.iter().find(|&&index| index as usize >= count) {
        Some(index) => Err(format!("the index {index} is out of range for {count} {what}")),
        None => Ok(()),
    }
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    min: Vector,
    max: Vector,
}

impl Bounds {
    fn around(points: impl Iterator<Item = Vector>) -> Self {
        let empty = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };
        points.fold(empty, |Self { min, max }, point| Self {
            min: from_fn(|axis| min[axis].min(point[axis])),
            max: from_fn(|axis| max[axis].max(point[axis])),
        })
    }

    pub fn centre(self) -> Vector {
        scale(add(self.min, self.max), 0.5)
    }

    /// From the centre to a corner.
    pub fn radius(self) -> f64 {
        length(sub(self.max, self.min)) / 2.0
    }

    pub fn is_floor(self) -> bool {
        self.is_flat(1)
    }

    pub fn is_side_wall(self) -> bool {
        self.is_flat(0)
    }

    /// Whether it is far thinner along `axis` than along both others.
    fn is_flat(self, axis: usize) -> bool {
        let sides = sub(self.max, self.min);
        sides[axis] < 0.25 * sides[(axis + 1) % 3].min(sides[(axis + 2) % 3])
    }

    pub fn transformed(self, by: &Matrix) -> Self {
        let corner = |bits: usize| from_fn(|axis| [self.min, self.max][bits >> axis & 1][axis]);
        Self::around((0..8).map(|bits| transform(corner(bits), 1.0, by)))
    }
}
