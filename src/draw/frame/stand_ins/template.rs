//! Prints a frame's stand-ins as a scene file.

use std::fmt::Write;

use crate::draw::frame::Frame;
use crate::scene::camera::Camera;

impl Frame {
    /// A scene file to start from. It spells out the stand-ins, and the value of every parameter that
    /// is drawn with, so that it gives this frame's picture unless flags or files had a part in that.
    pub fn scene_template(&self) -> String {
        let mut out = format!("size = {:?}\ntime = {:?}\n", self.size, self.values.time);
        // Writing to a string cannot fail.
        let _ = self.write_template(&mut out);
        out
    }

    fn write_template(&self, out: &mut String) -> std::fmt::Result {
        let (found, values) = (&self.stand_ins, &self.values);
        if let Some(technique) = &self.technique {
            writeln!(out, "technique = {}", string(technique))?;
        }
        if let Some(name) = &found.previous_pass {
            writeln!(out, "previous_pass = {}", string(name))?;
        }
        if let Some(shape) = found.shape.filter(|_| self.has_mesh()) {
            writeln!(out, "\n[mesh]\nshape = \"{}\" # or: file = \"ship.x\"", shape.name())?;
            let Camera { eye, at, fov, near, far, .. } = &values.camera;
            writeln!(out, "\n[camera]\neye = {}\nat = {}", numbers(eye), numbers(at))?;
            writeln!(out, "fov = {fov:?}\nnear = {near:?}\nfar = {far:?}")?;
        }
        if let Some((first, matrix)) = found.position_matrix {
            writeln!(out, "\n[vertex_constants]\nc{first} = \"{}\"", matrix.name())?;
        }
        let mut used = self.used_parameters();
        used.retain(|&index| values.parameters[index].is_settable());
        if !used.is_empty() {
            writeln!(out, "\n[parameters]")?;
        }
        for index in used {
            let value = match &values.follows[index] {
                Some(following) => string(&following.meaning.name()),
                None => numbers(&values.numbers[index]),
            };
            let remark = if found.parameters.contains(&index) { " # a stand-in" } else { "" };
            writeln!(out, "{} = {value}{remark}", key(&values.parameters[index].name))?;
        }
        let mut table = "";
        for (path, built_in) in &found.textures {
            let (own_table, name) = match path.strip_prefix("textures.") {
                Some(name) => ("textures", name),
                None => (path.trim_end_matches(".texture"), "texture"),
            };
            if std::mem::replace(&mut table, own_table) != own_table {
                writeln!(out, "\n[{table}]")?;
            }
            writeln!(out, "{} = \"{built_in}\" # or a file", key(name))?;
        }
        Ok(())
    }
}

fn numbers(numbers: &[f64]) -> String {
    let all: Vec<_> =
        numbers.iter().map(|&number| crate::effect::states::float(number).to_string()).collect();
    if let [only] = &all[..] { only.clone() } else { format!("[{}]", all.join(", ")) }
}

/// As a TOML string, whatever it holds.
fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' | '\0'..='\x1f' | '\x7f'..='\u{9f}' => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.bytes().all(crate::text::cursor::is_word_byte);
    if is_bare { name.to_owned() } else { string(name) }
}
