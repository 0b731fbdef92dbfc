//! glTF 2.0, as JSON or as GLB. The `gltf` crate parses it. Its validator and its readers panic on
//! damaged files, so indices are followed here.

mod accessor;
mod document;

use std::collections::{BTreeMap, HashSet};

use gltf::json::mesh::{Mode, Primitive, Semantic as Name};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Index, Node, Root, Skin};

use self::accessor::Buffers;
use super::assembly::Assembly;
use super::polygon::fan;
use crate::ir::semantic::{Semantic, Usage};
use crate::scene::mesh::{Attribute, BINORMAL, Mesh, TANGENT, check_counts, check_indices};
use crate::scene::vector::{IDENTITY, Matrix, cross, matrix_of, product, scale};
use crate::text::Resolver;

pub fn decode_binary(bytes: &[u8], name: &str, resolver: &dyn Resolver) -> Result<Mesh, String> {
    match bytes.get(4..12) {
        Some([1, 0, 0, 0, ..]) => return Err(document::FIRST_VERSION.to_owned()),
        // The crate subtracts the header's length from this one.
        Some([.., 0..12, 0, 0, 0]) => {
            return Err("its header gives a length that is too short".to_owned());
        }
        _ => {}
    }
    let glb =
        gltf::Glb::from_slice(bytes).map_err(|error| format!("the file is damaged ({error})"))?;
    decode(&glb.json, glb.bin.as_deref().unwrap_or_default(), name, resolver)
}

/// `own` is the buffer within a GLB file.
pub fn decode(
    json: &[u8],
    own: &[u8],
    name: &str,
    resolver: &dyn Resolver,
) -> Result<Mesh, String> {
    let root = document::read(json)?;
    let buffers = Buffers::read(&root, own, name, resolver)?;
    let mut assembly = Assembly::for_file_of(json.len() + buffers.bytes());
    let add = |assembly: &mut Assembly, mesh: &gltf::json::Mesh, matrix: &Matrix| {
        mesh.primitives.iter().try_for_each(|primitive| {
            let part = read_primitive(&buffers, primitive, assembly)?;
            part.map_or(Ok(()), |part| assembly.add_right_handed(part, matrix))
        })
    };
    if root.nodes.is_empty() {
        root.meshes.iter().try_for_each(|mesh| add(&mut assembly, mesh, &IDENTITY))?;
    }
    // Bones may come after the mesh that they move, so every node is placed first.
    let (mut places, mut with_meshes) = (vec![None; root.nodes.len()], Vec::new());
    assembly.walk(roots(&root)?, root.nodes.len(), |_, index, parent| {
        let node = get(&root.nodes, Index::new(index as u32), "nodes")?;
        let matrix = product(&own_matrix(node), parent);
        places[index] = Some(matrix);
        with_meshes.extend(node.mesh.map(|mesh| (mesh, node.skin, matrix)));
        Ok((matrix, node.children.iter().flatten().map(Index::value).collect()))
    })?;
    for (mesh, skin, mut matrix) in with_meshes {
        if let Some(skin) = skin {
            matrix = skin_matrix(get(&root.skins, skin, "skins")?, &places, &buffers)?;
        }
        add(&mut assembly, get(&root.meshes, mesh, "meshes")?, &matrix)?;
    }
    assembly.finish()
}

/// A skinned mesh is placed by its bones, and not by its node. In the pose that it was bound in they
/// all agree, so the first is asked.
fn skin_matrix(
    skin: &Skin,
    places: &[Option<Matrix>],
    buffers: &Buffers,
) -> Result<Matrix, String> {
    let bone = skin.joints.first().and_then(|joint| *places.get(joint.value())?);
    Ok(match (bone, skin.inverse_bind_matrices) {
        (Some(bone), Some(to_bones)) => product(&buffers.first_matrix(to_bones)?, &bone),
        (bone, _) => bone.unwrap_or(IDENTITY),
    })
}

fn get<'a, T>(items: &'a [T], index: Index<T>, what: &str) -> Result<&'a T, String> {
    check_indices(&[index.value() as u32], items.len(), what).map(|()| &items[index.value()])
}

/// Those of the default scene, or else the nodes that have no parent.
fn roots(root: &Root) -> Result<Vec<usize>, String> {
    if root.scenes.is_empty() {
        let children = root.nodes.iter().flat_map(|node| node.children.iter().flatten());
        let children: HashSet<_> = children.map(Index::value).collect();
        return Ok((0..root.nodes.len()).filter(|node| !children.contains(node)).collect());
    }
    let scene = get(&root.scenes, root.scene.unwrap_or(Index::new(0)), "scenes")?;
    Ok(scene.nodes.iter().map(Index::value).collect())
}

/// glTF has columns for positions and stores columns, which comes to the same as our rows.
fn own_matrix(node: &Node) -> Matrix {
    if let Some(numbers) = node.matrix {
        return matrix_of(numbers.map(f64::from));
    }
    let [x, y, z, w] = node.rotation.unwrap_or_default().0.map(f64::from);
    let [wide, high, deep] = node.scale.unwrap_or([1.0; 3]).map(f64::from);
    let [right, up, back] = node.translation.unwrap_or_default().map(f64::from);
    [
        [0.5 - y * y - z * z, x * y + z * w, x * z - y * w, 0.0].map(|part| 2.0 * part * wide),
        [x * y - z * w, 0.5 - x * x - z * z, y * z + x * w, 0.0].map(|part| 2.0 * part * high),
        [x * z + y * w, y * z - x * w, 0.5 - x * x - y * y, 0.0].map(|part| 2.0 * part * deep),
        [right, up, back, 1.0],
    ]
}

fn semantic(name: &Name) -> Option<Semantic> {
    Some(match *name {
        Name::Positions => Semantic::POSITION,
        Name::Normals => Semantic::NORMAL,
        Name::Tangents => TANGENT,
        Name::Colors(set @ 0..2) => Usage::Color.at(set as u8),
        Name::TexCoords(set @ 0..8) => Usage::TexCoord.at(set as u8),
        Name::Joints(0) => Usage::BlendIndices.at(0),
        Name::Weights(0) => Usage::BlendWeight.at(0),
        _ => return None,
    })
}

/// `None` for points and lines.
fn read_primitive(
    buffers: &Buffers,
    primitive: &Primitive,
    assembly: &mut Assembly,
) -> Result<Option<Mesh>, String> {
    assembly.spend(16 * (1 + primitive.attributes.len()))?;
    let mut accessors = BTreeMap::new();
    for (name, &index) in &primitive.attributes {
        if let Valid(name) = name
            && let Some(semantic) = semantic(name)
        {
            accessors.insert(semantic, buffers.accessor(index)?);
        }
    }
    let Some(positions) = accessors.get(&Semantic::POSITION) else { return Ok(None) };
    let list = primitive.indices.map(|index| buffers.accessor(index)).transpose()?;
    let count = list.as_ref().unwrap_or(positions).count;
    check_counts(positions.count, count / 3)?;
    assembly.spend(count.saturating_mul(3 + accessors.len()))?;
    let listed =
        (0..count).map(|at| list.as_ref().map_or(at as u32, |list| list.get::<1>(at)[0] as u32));
    let corners = triangles(primitive, listed.collect())?;
    let (Some(&first), Some(&last)) = (corners.iter().min(), corners.iter().max()) else {
        return Ok(None);
    };
    // Without normals glTF wants flat faces. And many primitives may each use a little of one list.
    let are_apart =
        !accessors.contains_key(&Semantic::NORMAL) || (last - first) as usize > corners.len();
    let (indices, vertices): (Vec<_>, Vec<_>) = if are_apart {
        ((0..corners.len() as u32).collect(), corners)
    } else {
        (corners.iter().map(|corner| corner - first).collect(), (first..=last).collect())
    };
    let mut attributes = BTreeMap::new();
    for (semantic, accessor) in accessors {
        check_indices(&[last], accessor.count, &format!("of `{semantic}`"))?;
        attributes.insert(semantic, accessor.attribute(&vertices));
    }
    let mut part = Mesh::part(indices, attributes)?;
    split_tangents(&mut part);
    Ok(Some(part))
}

fn triangles(primitive: &Primitive, listed: Vec<u32>) -> Result<Vec<u32>, String> {
    Ok(match primitive.mode {
        Valid(Mode::Triangles) => listed,
        Valid(Mode::TriangleFan) => fan(&listed).collect(),
        Valid(Mode::TriangleStrip) => {
            let triangle = |at: usize| [at, at + 1 + at % 2, at + 2 - at % 2].map(|at| listed[at]);
            (0..listed.len().saturating_sub(2)).flat_map(triangle).collect()
        }
        Valid(_) => Vec::new(),
        _ => return Err("a primitive has an unknown `mode`".to_owned()),
    })
}

/// A tangent's w says on which side the bitangent is. That points up the texture, and a binormal down.
fn split_tangents(part: &mut Mesh) {
    let Some(tangents) = part.attributes.remove(&TANGENT) else { return };
    let Some(normals) = part.attribute(Semantic::NORMAL) else { return };
    let vertices = 0..part.vertex_count;
    let binormal = |at| {
        scale(cross(tangents.vector(at), normals.vector(at)), tangents.get(at)[3].signum().into())
    };
    part.attributes.insert(BINORMAL, Attribute::of(vertices.clone().map(binormal)));
    part.attributes.insert(TANGENT, Attribute::of(vertices.map(|at| tangents.vector(at))));
}
