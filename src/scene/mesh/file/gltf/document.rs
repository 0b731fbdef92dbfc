//! The JSON of a glTF file, as the `gltf` crate's types.

use gltf::json::deserialize::{from_slice, from_value};
use gltf::json::{Root, Value};

use crate::text::diagnostic::words::{printable, quoted};

/// The keys of the root that geometry needs. The crate refuses valid files over the others, such as
/// one whose animation moves no node.
const NEEDED: [&str; 10] = [
    "accessors",
    "asset",
    "bufferViews",
    "buffers",
    "extensionsRequired",
    "meshes",
    "nodes",
    "scene",
    "scenes",
    "skins",
];

/// Extensions without which the geometry cannot be read.
const COMPRESSIONS: [&str; 3] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

pub const FIRST_VERSION: &str = "it is glTF 1.0, and only 2.0 is read";

pub fn read(json: &[u8]) -> Result<Root, String> {
    let invalid = |error: gltf::json::Error| {
        format!("it is no valid glTF 2.0 ({})", printable(&error.to_string()))
    };
    let mut root: Value = from_slice(json).map_err(invalid)?;
    let version = &root["asset"]["version"];
    if version.as_str().is_some_and(|version| version.starts_with('1')) || version == 1 {
        return Err(FIRST_VERSION.to_owned());
    }
    if let Value::Object(keys) = &mut root {
        keys.retain(|key, _| NEEDED.contains(&key.as_str()));
    }
    drop_extras(&mut root);
    // An empty scene has no `nodes`, which the crate insists on.
    let scenes = root.get_mut("scenes").and_then(Value::as_array_mut);
    for scene in scenes.into_iter().flatten().filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let root: Root = from_value(root).map_err(invalid)?;
    match root.extensions_required.iter().find(|needed| COMPRESSIONS.contains(&needed.as_str())) {
        Some(needed) => Err(format!("it is compressed with {}; export it without", quoted(needed))),
        None => Ok(root),
    }
}

/// They may hold anything, and the crate takes only objects. The parser has limited the depth.
fn drop_extras(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_extras),
        Value::Object(keys) => {
            keys.remove("extras");
            keys.values_mut().for_each(drop_extras);
        }
        _ => {}
    }
}
