//! One `Mesh` of a .x file, with what lies within it.

use std::collections::BTreeMap;

use super::declaration;
use super::objects::{Numbers, Object, Objects, Template};
use crate::ir::semantic::{Semantic, Usage};
use crate::scene::mesh::file::polygon::fan;
use crate::scene::mesh::{Attribute, COORDINATES, Mesh, check_indices};

/// `None` if it has no triangles.
pub fn read(objects: &Objects, mesh: &Object) -> Result<Option<Mesh>, String> {
    let (positions, corners) = vectors_and_faces(mesh.numbers())?;
    if corners.is_empty() {
        return Ok(None);
    }
    let count = positions.count();
    let first = |template| objects.within(mesh, template).next().map(Object::numbers);
    let mut attributes = BTreeMap::from([(Semantic::POSITION, positions)]);
    if let Some(mut numbers) = first(Template::Coordinates) {
        let coordinates = attribute::<2>(numbers.list(2)?);
        attributes.extend((coordinates.count() > 0).then_some((COORDINATES, coordinates)));
    }
    if let Some(numbers) = first(Template::Colors) {
        attributes.insert(Semantic::DIFFUSE, colors(numbers, count)?);
    }
    if first(Template::SkinWeights).is_some() {
        attributes.extend(skin(objects.within(mesh, Template::SkinWeights), count)?);
    }
    if let Some(numbers) = first(Template::FvfData) {
        let first_set = u8::from(attributes.contains_key(&COORDINATES));
        attributes.extend(declaration::read_fvf(numbers, count, first_set)?);
    }
    if let Some(numbers) = first(Template::DeclData) {
        attributes.extend(declaration::read(numbers, count)?);
    }
    let mut part = Mesh::part(corners, attributes)?;
    if let Some(numbers) = first(Template::Normals) {
        let (normals, corners) = vectors_and_faces(numbers)?;
        if normals.count() > 0 {
            let corners = if corners.is_empty() { part.indices.clone() } else { corners };
            part.attach(Semantic::NORMAL, normals, &corners)?;
        }
    }
    Ok(Some(part))
}

fn attribute<const WIDTH: usize>(numbers: &[f64]) -> Attribute {
    Attribute::of::<WIDTH>(numbers.as_chunks().0.iter().copied())
}

/// Positions and normals are laid out alike. The faces come back as triangles.
fn vectors_and_faces(mut numbers: Numbers) -> Result<(Attribute, Vec<u32>), String> {
    let vectors = attribute::<3>(numbers.list(3)?);
    let mut corners = Vec::new();
    for _ in 0..numbers.whole()? {
        for corner in fan(numbers.list(1)?) {
            corners.push(numbers.as_whole(corner)?);
        }
    }
    if !numbers.rest.is_empty() {
        let name = numbers.name;
        return Err(format!("a `{name}` holds more numbers than it claims, or has decimal commas"));
    }
    Ok((vectors, corners))
}

fn vertex(numbers: &Numbers, number: f64, count: usize) -> Result<usize, String> {
    let index = numbers.as_whole(number)?;
    check_indices(&[index], count, "vertices").map(|()| index as usize)
}

/// Each has the index of its vertex. The others are white.
fn colors(mut numbers: Numbers, count: usize) -> Result<Attribute, String> {
    let mut colors = vec![[1.0; 4]; count];
    for &[index, red, green, blue, alpha] in numbers.list(5)?.as_chunks().0 {
        colors[vertex(&numbers, index, count)?] = [red, green, blue, alpha];
    }
    Ok(Attribute::of(colors))
}

/// The four heaviest bones of each vertex, heaviest first. Bones count in the file's order.
fn skin<'a>(
    bones: impl Iterator<Item = &'a Object>,
    count: usize,
) -> Result<[(Semantic, Attribute); 2], String> {
    let (mut weights, mut indices) = (vec![[0.0; 4]; count], vec![[0.0; 4]; count]);
    for (bone, object) in bones.enumerate() {
        let mut numbers = object.numbers();
        let vertices = numbers.list(1)?;
        for (&index, &weight) in vertices.iter().zip(numbers.take(vertices.len())?) {
            let at = vertex(&numbers, index, count)?;
            if let Some(rank) = weights[at].iter().position(|&other| weight > other) {
                for (list, value) in [(&mut weights[at], weight), (&mut indices[at], bone as f64)] {
                    list[rank..].rotate_right(1);
                    list[rank] = value;
                }
            }
        }
    }
    Ok([
        (Usage::BlendWeight.at(0), Attribute::of(weights)),
        (Usage::BlendIndices.at(0), Attribute::of(indices)),
    ])
}
