//! Translates a string to WGSL. It needs no feature:
//!
//!     cargo run --example translate --no-default-features

use rephase::{Options, Shader};

const SOURCE: &str = "
    ps.1.4
    texld r0, t0
    texcrd r1.rgb, t1
    mad r1.rg, r0_bx2, c0, r1   ; nudge the coordinates
    phase
    texld r2, r1
    mul r0, r2, r0.a            ; a mistake: this alpha did not survive
";

fn main() -> Result<(), rephase::Error> {
    let translation = Shader::parse(SOURCE)?.translate(&Options::default())?;
    for warning in translation.warnings() {
        eprintln!("{warning}");
    }
    for stage in translation.interface().stages {
        eprintln!("stage {} wants a texture at binding {}", stage.index, stage.texture_binding);
    }
    print!("{}", translation.to_wgsl()?);
    Ok(())
}
