//! What a scene says of its mesh and its camera, and the two that follow from that.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::camera::Camera;
use super::entry::Entry;
use super::mesh::{Attribute, Mesh, Shape};
use super::vector::{Matrix, Vector, matrix_of};
use super::{Fault, Kind, Scene};
use crate::ir::semantic::{Semantic, Usage};
use crate::text::Resolver;
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Error, Location};

/// The keys of `[mesh]` but for its attributes.
const MESH_KEYS: [&str; 3] = ["shape", "file", "indices"];

#[derive(Clone, Debug, Default)]
pub struct Geometry {
    mesh: Option<Source>,
    mesh_at: Option<Location>,
    camera: CameraKeys,
    camera_at: Option<Location>,
}

/// Those of `[camera]` that were given.
#[derive(Clone, Debug, Default, PartialEq)]
struct CameraKeys {
    eye: Option<Vector>,
    at: Option<Vector>,
    up: Option<Vector>,
    fov: Option<f64>,
    near: Option<f64>,
    far: Option<f64>,
    world: Option<Matrix>,
}

impl CameraKeys {
    fn over(&self, camera: Camera) -> Camera {
        Camera {
            eye: self.eye.unwrap_or(camera.eye),
            at: self.at.unwrap_or(camera.at),
            up: self.up.unwrap_or(camera.up),
            fov: self.fov.unwrap_or(camera.fov),
            near: self.near.unwrap_or(camera.near),
            far: self.far.unwrap_or(camera.far),
            world: self.world.unwrap_or(camera.world),
        }
    }
}

#[derive(Clone, Debug)]
enum Source {
    Shape(Shape),
    /// Not read until a frame needs it.
    File(String),
    Loaded(Arc<Mesh>),
    Spelled(Spelled),
}

#[derive(Clone, Debug, Default)]
struct Spelled {
    indices: Option<Vec<u32>>,
    attributes: BTreeMap<Semantic, List>,
}

/// The numbers of one attribute.
#[derive(Clone, Debug)]
struct List {
    /// A flat list has none until the count of vertices is known.
    width: Option<usize>,
    values: Vec<f32>,
}

impl Geometry {
    /// A key of `[mesh]`, or `mesh` itself: the name of a shape or else of a file.
    pub(super) fn set_mesh(&mut self, entry: &Entry) -> Result<(), Fault> {
        let key = entry.path.get(1).copied();
        let was_spelled = matches!(self.mesh, Some(Source::Spelled(_)));
        let spells = !matches!(key, None | Some("shape" | "file"));
        let source = match (key, &entry.value.0) {
            (None | Some("file"), Kind::Mesh(mesh)) => Source::Loaded(mesh.clone()),
            (None, _) => {
                let name = entry.file_name()?;
                Shape::named(&name).map_or(Source::File(name), Source::Shape)
            }
            (Some("file"), _) => Source::File(entry.file_name()?),
            (Some("shape"), _) => Source::Shape(entry.shape()?),
            (Some(key), _) => Source::Spelled(entry.spelled(key)?),
        };
        if entry.at.is_some() && self.mesh_at.is_some() && !(spells && was_spelled) {
            let message = "the mesh is given in two ways".to_owned();
            let help = "keep one of `shape`, `file`, and the vertices spelled out".to_owned();
            return Err(Fault { message, help, in_key: true });
        }
        match (&mut self.mesh, source) {
            (Some(Source::Spelled(all)), Source::Spelled(mut more)) => {
                all.indices = more.indices.or(all.indices.take());
                all.attributes.append(&mut more.attributes);
            }
            (_, source) => (self.mesh, self.mesh_at) = (Some(source), entry.at.clone()),
        }
        Ok(())
    }

    pub(super) fn set_camera(&mut self, key: &str, entry: &Entry) -> Result<(), Fault> {
        let camera = &mut self.camera;
        match key {
            "eye" => camera.eye = Some(entry.numbers()?),
            "at" => camera.at = Some(entry.numbers()?),
            "up" => camera.up = Some(entry.numbers()?),
            "fov" => camera.fov = Some(entry.number()?),
            "near" => camera.near = Some(entry.number()?),
            "far" => camera.far = Some(entry.number()?),
            _ => camera.world = Some(matrix_of(entry.numbers()?)),
        }
        self.camera_at = entry.at.clone();
        Ok(())
    }
}

impl Scene {
    pub(crate) fn has_mesh(&self) -> bool {
        self.geometry.mesh.is_some()
    }

    pub(crate) fn has_inputs(&self) -> bool {
        self.inputs.iter().any(Option::is_some) || self.fog_factors.is_some()
    }

    /// Builds or reads it, each time anew.
    pub(crate) fn mesh(&self, resolver: &dyn Resolver) -> Result<Option<Arc<Mesh>>, Error> {
        let at = self.geometry.mesh_at.as_ref();
        let not_whole = |why| {
            let help = "give each attribute a list for every vertex, and `indices` from 0, \
                        three to a triangle";
            Diagnostic::error(Code::Mesh, format!("the scene's mesh is not whole: {why}"))
                .with_help(help)
                .at(at.cloned())
        };
        Ok(Some(match &self.geometry.mesh {
            None => return Ok(None),
            Some(Source::Loaded(mesh)) => mesh.clone(),
            Some(Source::Shape(shape)) => Arc::new(shape.mesh()),
            Some(Source::File(name)) => Arc::new(Mesh::read_named_at(name, at, resolver)?),
            Some(Source::Spelled(spelled)) => Arc::new(spelled.mesh().map_err(not_whole)?),
        }))
    }

    /// The camera for `mesh`, which may be a stand-in, in a picture of `size`.
    ///
    /// With neither `eye` nor `at`, it frames a mesh that the default camera would not suit, and with
    /// no key at all, any mesh from a file.
    pub(crate) fn camera(&self, mesh: Option<&Mesh>, size: [u32; 2]) -> Result<Camera, Error> {
        let keys = &self.geometry.camera;
        let mut camera = keys.over(Camera::default());
        let is_placed = keys.eye.is_some() || keys.at.is_some();
        if let Some(bounds) = mesh.filter(|_| !is_placed).map(Mesh::bounds) {
            let is_framed = match self.geometry.mesh {
                _ if !camera.suits(bounds) => true,
                _ if *keys != CameraKeys::default() => false,
                Some(Source::File(_) | Source::Loaded(_)) => true,
                Some(Source::Spelled(_)) => false,
                Some(Source::Shape(_)) | None => bounds.is_floor(),
            };
            if is_framed {
                camera = camera.framed(bounds, f64::from(size[0]) / f64::from(size[1]));
            }
        }
        self.camera_over(camera)
    }

    /// `camera`, with the keys of `[camera]` that this scene has.
    pub(crate) fn camera_over(&self, camera: Camera) -> Result<Camera, Error> {
        let camera = self.geometry.camera.over(camera);
        camera.check().map_err(|why| why.at(self.geometry.camera_at.clone()))?;
        Ok(camera)
    }
}

impl Spelled {
    fn mesh(&self) -> Result<Mesh, String> {
        let positions = self.attributes.get(&Semantic::POSITION).ok_or("it has no `position`")?;
        let count = positions.values.len().div_ceil(positions.width.unwrap_or(3));
        let mut attributes = BTreeMap::new();
        for (&semantic, List { width, values }) in &self.attributes {
            let even = (1..=4).find(|width| width * count == values.len());
            let uneven =
                || format!("`{semantic}` has {} numbers for {count} vertices", values.len());
            let width = width.or(even).ok_or_else(uneven)?;
            attributes.insert(semantic, Attribute { width, values: values.clone() });
        }
        Mesh::new(self.indices.clone(), attributes)
    }
}

impl Entry<'_> {
    fn shape(&self) -> Result<Shape, Fault> {
        let word = self.text()?;
        Shape::named(word).ok_or_else(|| {
            let help = choices(word, "shapes", Shape::ALL.map(|(_, name)| name));
            self.wants(&format!("a shape, and not {}", quoted(word)), &help)
        })
    }

    fn spelled(&self, key: &str) -> Result<Spelled, Fault> {
        if key == "indices" {
            let index = |number: f64| (f64::from(number as u32) == number).then_some(number as u32);
            let indices = self.value.numbers().and_then(|all| all.into_iter().map(index).collect());
            let unfit = || self.wants("whole numbers from 0", "three vertices make a triangle");
            return Ok(Spelled { indices: Some(indices.ok_or_else(unfit)?), ..Spelled::default() });
        }
        let semantic =
            Semantic::named(key).filter(|semantic| semantic.index < 16).ok_or_else(|| {
                let keys = MESH_KEYS.into_iter().chain(Usage::ALL.map(|(_, name)| name));
                Fault::unknown_key(self.path, choices(key, "keys here", keys))
            })?;
        let values = self.vertices().ok_or_else(|| {
            self.wants(
                "1 to 4 finite numbers for each vertex",
                "such as `[[0, 0, 0], [0, 1, 0], [1, 0, 0]]`",
            )
        })?;
        Ok(Spelled { indices: None, attributes: [(semantic, values)].into() })
    }

    /// Short rows are filled up to the longest.
    fn vertices(&self) -> Option<List> {
        let Kind::Rows(rows) = &self.value.0 else {
            let values = self.all_floats();
            return (!values.is_empty()).then_some(List { width: None, values });
        };
        let width = rows.iter().map(Vec::len).max().filter(|&width| width <= 4)?;
        let mut values = Vec::with_capacity(width * rows.len());
        for row in rows {
            values.extend(row.iter().map(|&number| number as f32));
            values.extend(&Attribute::FILL[row.len()..width]);
        }
        let is_whole = rows.iter().all(|row| !row.is_empty());
        (is_whole && values.iter().all(|number| number.is_finite()))
            .then_some(List { width: Some(width), values })
    }
}
