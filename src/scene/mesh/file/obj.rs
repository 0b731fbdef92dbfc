//! Wavefront OBJ, through `tobj`.
//!
//! The crate gets a tidied copy of the text. It knows no comments after data and no continued
//! lines, names no line in its errors, overflows on some indices, and guesses where only some faces
//! have normals or coordinates.

use super::assembly::Assembly;
use super::{UNKNOWN, number, polygon};
use crate::ir::semantic::Semantic;
use crate::scene::mesh::{Attribute, COORDINATES, Mesh};
use crate::scene::vector::IDENTITY;
use crate::text::diagnostic::words::quoted;

/// The statements that a face refers to, in the order of its indices.
const LISTS: [&str; 3] = ["v", "vt", "vn"];

pub fn decode(text: &str) -> Result<Mesh, String> {
    let tidy = Tidy::new(text)?;
    let options = tobj::LoadOptions::default();
    let no_materials = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    let (models, _) = tobj::load_obj_buf(&mut tidy.text.as_bytes(), &options, no_materials)
        .map_err(|error| format!("the file is damaged ({error})"))?;
    let mut assembly = Assembly::for_file_of(text.len());
    for (tobj::Model { mesh, .. }, [_, has_coordinates, has_normals]) in
        models.into_iter().zip(tidy.groups)
    {
        let corners = triangles(&mesh);
        let at_corners =
            |indices: &[u32]| corners.iter().map(|&at| indices[at]).collect::<Vec<_>>();
        let triples = |values| Attribute { width: 3, values };
        let mut attributes = vec![(Semantic::POSITION, triples(mesh.positions))];
        attributes.extend(tidy.has_colors.then(|| (Semantic::DIFFUSE, triples(mesh.vertex_color))));
        let mut part = Mesh::part(at_corners(&mesh.indices), attributes.into_iter().collect())?;
        if has_normals {
            part.attach(
                Semantic::NORMAL,
                triples(mesh.normals),
                &at_corners(&mesh.normal_indices),
            )?;
        }
        // Before vertices are split, so that a seam of the texture is no crease.
        part.make_normals();
        if has_coordinates {
            // In OBJ v grows upwards.
            let flipped = mesh.texcoords.as_chunks().0.iter().flat_map(|&[u, v]| [u, 1.0 - v]);
            let coordinates = Attribute { width: 2, values: flipped.collect() };
            part.attach(COORDINATES, coordinates, &at_corners(&mesh.texcoord_indices))?;
        }
        assembly.add_right_handed(part, &IDENTITY)?;
    }
    assembly.finish()
}

/// The corners of the faces' triangles, as places in each list of indices. The crate's own fans
/// would reach outside a concave face.
fn triangles(mesh: &tobj::Mesh) -> Vec<usize> {
    if mesh.face_arities.is_empty() {
        return (0..mesh.indices.len()).collect();
    }
    let point = |&index: &u32| mesh.positions.as_chunks().0[index as usize].map(f64::from);
    let (mut corners, mut first) = (Vec::new(), 0);
    for &count in &mesh.face_arities {
        let points: Vec<_> = mesh.indices[first..][..count as usize].iter().map(point).collect();
        corners.extend(polygon::triangles(&points).into_iter().map(|at| first + at));
        first += points.len();
    }
    corners
}

/// The `#` of `1.#QNAN` starts none.
fn without_comment(line: &str) -> &str {
    let is_in_number =
        |at: usize| line[..at].ends_with("1.") && line[at + 1..].starts_with(['I', 'J', 'Q', 'S']);
    let start = line.match_indices('#').map(|(at, _)| at).find(|&at| !is_in_number(at));
    line[..start.unwrap_or(line.len())].trim_end()
}

/// Vertices and faces alone, with a new group wherever the faces change their form.
#[derive(Default)]
struct Tidy {
    text: String,
    /// How long each of [`LISTS`] is so far.
    counts: [usize; 3],
    /// Which of them each group's faces refer to.
    groups: Vec<[bool; 3]>,
    has_colors: bool,
}

impl Tidy {
    fn new(text: &str) -> Result<Self, String> {
        let lines = || {
            let lines = text.split('\n').flat_map(|line| line.trim_end().split('\r'));
            lines.map(without_comment)
        };
        let is_colored = |line: &str| {
            let mut words = line.split_whitespace();
            words.next() == Some("v") && words.count() >= 6
        };
        let mut tidy = Self { has_colors: lines().any(is_colored), ..Self::default() };
        let mut words = Vec::new();
        for (number, line) in (1..).zip(lines().chain([""])) {
            words.extend(line.trim_end_matches('\\').split_whitespace());
            if !line.ends_with('\\') {
                tidy.statement(&words).map_err(|why| format!("in line {number}, {why}"))?;
                words.clear();
            }
        }
        if tidy.counts[0] == 0 { Err(UNKNOWN.to_owned()) } else { Ok(tidy) }
    }

    fn statement(&mut self, words: &[&str]) -> Result<(), String> {
        match *words {
            ["v", x, y, z, red, green, blue, ..] if self.has_colors => {
                self.vertex(0, &[x, y, z, red, green, blue])
            }
            ["v", x, y, z, ..] if self.has_colors => self.vertex(0, &[x, y, z, "1", "1", "1"]),
            ["v", x, y, z, ..] => self.vertex(0, &[x, y, z]),
            ["vt", u] => self.vertex(1, &[u, "0"]),
            ["vt", u, v, ..] => self.vertex(1, &[u, v]),
            ["vn", x, y, z, ..] => self.vertex(2, &[x, y, z]),
            // Blender once wrote a loose edge so.
            ["f", _, _] => Ok(()),
            ["v" | "vt" | "vn" | "f", ..] if words.len() < 4 => {
                Err(format!("`{}` has too few numbers", words[0]))
            }
            ["f", ..] => self.face(&words[1..]),
            _ => Ok(()),
        }
    }

    fn vertex(&mut self, list: usize, numbers: &[&str]) -> Result<(), String> {
        self.text.push_str(LISTS[list]);
        for word in numbers {
            let hint = if word.contains(',') { "; write decimals with a point" } else { "" };
            let value: f32 =
                number(word).ok_or_else(|| format!("{} is no number{hint}", quoted(word)))?;
            self.text.extend([" ", if value.is_nan() { "NaN" } else { word }]);
        }
        self.text.push('\n');
        self.counts[list] += 1;
        Ok(())
    }

    fn face(&mut self, corners: &[&str]) -> Result<(), String> {
        let mut form = [true; 3];
        for corner in corners {
            let mut indices = corner.splitn(3, '/');
            for ((list, count), is_given) in LISTS.into_iter().zip(self.counts).zip(&mut form) {
                let index = indices.next().unwrap_or_default();
                match index.parse::<isize>() {
                    Ok(index) if (1..=count).contains(&index.unsigned_abs()) => {}
                    // Some exporters write an index, or 0, for a list that they leave out.
                    Ok(0..=0x0FFF_FFFF) if list != "v" && count == 0 => *is_given = false,
                    Err(_) if list != "v" && index.is_empty() => *is_given = false,
                    Ok(_) => {
                        return Err(format!(
                            "the index {index} is out of range for {count} of `{list}`"
                        ));
                    }
                    Err(_) => return Err(format!("{} is no corner of a face", quoted(corner))),
                }
            }
        }
        if self.groups.last() != Some(&form) {
            self.groups.push(form);
            self.text.push_str("g\n");
        }
        self.text.push('f');
        corners.iter().for_each(|corner| self.text.extend([" ", corner]));
        self.text.push('\n');
        Ok(())
    }
}
