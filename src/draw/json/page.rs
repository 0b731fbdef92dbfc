//! The exported page: one file, with a frame for each technique, and `web/runtime` to draw them.

use std::collections::{HashMap, HashSet};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::frame::{Store, camera, mesh};
use crate::draw::frame::Frame;
use crate::effect::Effect;
use crate::ir::options::Options;
use crate::ir::semantic::ShaderKind;
use crate::scene::Scene;
use crate::scene::mesh::Shape;
use crate::text::Resolver;
use crate::text::diagnostic::{Diagnostic, Error};

/// Each costs up to two frames, and with them the reading of the scene's files.
const MOST_TECHNIQUES: usize = 64;

/// Files of `web/`, each with its path.
macro_rules! web_files {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!(concat!("../../../web/", $path)))),*]
    };
}

const TEMPLATE: &str = include_str!("../../../web/export/page.html");
const STYLES: &[(&str, &str)] = web_files!["runtime/style.css", "export/page.css"];
/// Each comes after those that it imports. They end up in one scope, so their names must differ.
const MODULES: &[(&str, &str)] = web_files![
    "package/webgpu/formula.js",
    "package/webgpu/meanings.js",
    "package/webgpu/values.js",
    "package/webgpu/pipeline.js",
    "runtime/frame.js",
    "runtime/texture.js",
    "runtime/drawing.js",
    "runtime/device.js",
    "runtime/presenter.js",
    "runtime/renderer.js",
    "runtime/png.js",
    "runtime/dom.js",
    "runtime/camera.js",
    "runtime/orbit.js",
    "runtime/clock.js",
    "runtime/controls.js",
    "runtime/stages.js",
    "runtime/preview.js",
    "runtime/listing.js",
    "runtime/modules.js",
    "export/page.js",
];

impl Effect {
    /// A web page that draws this under `scene`, and needs no other file. Its visitor can pick
    /// another technique, and another mesh if there is a mesh or a vertex shader. The warnings are
    /// those of the frame that it starts with.
    ///
    /// # Errors
    /// As [`Frame::new`]. What is wrong with another technique is said on the page.
    pub fn to_html(
        &self,
        title: &str,
        scene: &Scene,
        options: &Options,
        resolver: &dyn Resolver,
    ) -> Result<(String, Vec<Diagnostic>), Error> {
        let (mut blobs, mut known) = (Vec::new(), HashMap::<Vec<u8>, usize>::new());
        let store = &mut |bytes: &[u8]| {
            let index = known.entry(bytes.to_vec()).or_insert_with(|| {
                blobs.push(BASE64_STANDARD.encode(bytes));
                blobs.len() - 1
            });
            Value::from(*index)
        };
        let first = Frame::new(self, scene, options, resolver)?;
        let has_shapes = scene.has_mesh()
            || scene.vertex_shader.is_some()
            || self.programs.iter().any(|program| program.kind == ShaderKind::Vertex);
        let shapes = Shape::ALL.iter().filter(|_| has_shapes);
        let shapes = shapes.filter_map(|&(found, _)| shape(found, scene, first.size, store));
        let shapes: Value = shapes.collect();

        let mut techniques = Vec::new();
        for name in self.offered(first.technique()) {
            let frame = |shape| Frame::new(self, &picked(scene, name, shape)?, options, resolver);
            let own = match name == first.technique() {
                true => first.to_json_with(store)?,
                false => other(frame(None), store),
            };
            let on_shape = has_shapes.then(|| other(frame(Some(Shape::Sphere)), store));
            techniques.push(json!({ "name": name, "frame": own, "on_shape": on_shape }));
        }
        let mut content = json!({ "technique": first.technique() });
        [content["techniques"], content["shapes"], content["blobs"]] =
            [techniques.into(), shapes, blobs.into()];
        Ok((page(title, &content.to_string()), first.warnings().to_vec()))
    }

    /// The techniques on the page. `None` stands for a shader that is drawn alone.
    fn offered<'a>(&'a self, drawn: Option<&'a str>) -> Vec<Option<&'a str>> {
        let names = self.techniques.iter().map(|technique| Some(technique.name.as_str()));
        let mut seen = HashSet::new();
        names.take(MOST_TECHNIQUES).chain([drawn]).filter(|&name| seen.insert(name)).collect()
    }
}

fn picked(scene: &Scene, technique: Option<&str>, shape: Option<Shape>) -> Result<Scene, Error> {
    let mut scene = scene.clone();
    technique.map_or(Ok(()), |name| scene.set("technique", name))?;
    shape.map_or(Ok(()), |shape| scene.set("mesh.shape", shape.name()))?;
    Ok(scene)
}

/// Every shape has the same attributes, so it can take the sphere's place in a frame.
fn shape(shape: Shape, scene: &Scene, size: [u32; 2], store: Store) -> Option<Value> {
    let triangles = shape.mesh();
    let view = picked(scene, None, Some(shape)).ok()?.camera(Some(&triangles), size).ok()?;
    Some(json!({ "name": shape.name(), "mesh": mesh(&triangles, store), "camera": camera(&view) }))
}

/// A frame besides the first, which alone has the source; or why there is none.
fn other(frame: Result<Frame, Error>, store: Store) -> Value {
    match frame.and_then(|frame| frame.to_json_with(store)) {
        Ok(frame) => super::merge(frame, json!({ "source": "" })),
        Err(error) => json!({ "error": error.to_string() }),
    }
}

/// Only the template is searched for placeholders, so what the input says is never taken for one.
fn page(title: &str, content: &str) -> String {
    let fill = |placeholder| match placeholder {
        "title" => title.replace('&', "&amp;").replace('<', "&lt;"),
        "style" => inline(STYLES),
        "script" => inline(MODULES),
        // Without a `<`, nothing can end the script element or open a comment in it.
        "content" => content.replace('<', "\\u003c"),
        _ => unreachable!("the template has no placeholder `{placeholder}`"),
    };
    let pieces = TEMPLATE.split("{{").map(|piece| match piece.split_once("}}") {
        Some((placeholder, rest)) => fill(placeholder) + rest,
        None => piece.to_owned(),
    });
    pieces.collect()
}

/// Joins files, without their imports: a page on disk may not load modules. An import is one line.
fn inline(files: &[(&str, &str)]) -> String {
    let sections = files.iter().map(|(path, text)| {
        let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("import ")).collect();
        format!("/* ==== {path} ==== */\n\n{}\n", lines.join("\n").replace("\n\n\n", "\n\n"))
    });
    sections.collect::<Vec<_>>().join("\n")
}
