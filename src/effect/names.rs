//! The names of an effect's shaders, which become those of files.

use std::collections::HashSet;

const LONGEST: usize = 96;

/// As much of a name as suits a file.
pub fn shortened(name: &str) -> String {
    name.chars().take(LONGEST).collect()
}

/// Those that are taken. In lower case, since case may not count in a file's name.
#[derive(Default)]
pub struct ShaderNames(HashSet<String>);

impl ShaderNames {
    /// Takes `name`, or else that with a number. A damaged file may have any token for a name.
    pub fn claim(&mut self, name: &str, number: usize) -> String {
        let mut name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        while !self.0.insert(name.to_ascii_lowercase()) {
            name = format!("{name}_{number}");
        }
        name
    }
}
