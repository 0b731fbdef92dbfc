//! Compiles SPIR-V to Radeon machine code with Mesa's driver, which needs no card for that.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::{root, succeed};

pub struct Compiler {
    program: PathBuf,
    vertex: PathBuf,
}

impl Compiler {
    pub fn build(folder: &Path) -> Self {
        let (program, vertex) = (folder.join("radeon_cost"), folder.join("quad.spv"));
        succeed(
            Command::new("cc")
                .arg(root("tests/radeon/radeon_cost.c"))
                .args(["-lvulkan", "-o"])
                .arg(&program),
        );
        succeed(
            Command::new("glslangValidator")
                .arg("-V")
                .arg(root("tests/radeon/quad.vert"))
                .arg("-o")
                .arg(&vertex),
        );
        Self { program, vertex }
    }

    /// The number of instructions in each shader, for a chip such as `navi21`.
    pub fn instructions(&self, chip: &str, shaders: &[PathBuf]) -> Vec<u32> {
        let rows = succeed(
            Command::new(&self.program)
                .arg(&self.vertex)
                .args(shaders)
                .env("RADV_FORCE_FAMILY", chip),
        );
        let count = |row: &str| {
            row.split('\t')
                .find_map(|cell| cell.strip_prefix("Instructions=")?.parse().ok())
                .unwrap()
        };
        rows.lines().map(count).collect()
    }
}

pub fn write_spirv(path: &Path, words: &[u32]) {
    std::fs::write(path, words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
        .unwrap();
}
