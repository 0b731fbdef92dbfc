//! `run` and `trace`.

use crate::support::png;
use crate::{Desk, VALID, WARNS};

#[test]
fn flags_win_over_the_scene() {
    let desk =
        Desk::with(&[("a.psh", VALID), ("a.toml", "size = [9, 9]\nconstants.c0 = [1, 1, 1, 1]")]);
    image::RgbaImage::from_pixel(3, 3, [200, 100, 50, 255].into())
        .save(desk.path("photo.tga"))
        .unwrap();
    desk.expect(
        0,
        "run a.psh --backend cpu --size 2x1 --texture 0=photo.tga --set c0=0.5,1,0,1 \
        --set color_write=rga --set clear=0,0,1,0",
    );
    assert_eq!(png(&desk.path("a.out.png")), [100, 100, 255, 255].repeat(2));
}

#[test]
fn a_flag_that_a_def_overrules_gets_a_note() {
    let desk = Desk::with(&[("a.psh", "ps.1.1 def c0, 1, 1, 1, 1 mov r0, c0")]);
    assert!(
        desk.expect(0, "run a.psh --backend cpu --set c0=0,0,0,0")
            .errors
            .contains("this `def` wins")
    );
}

#[test]
fn a_flag_that_changes_nothing_gets_a_note() {
    let vertex = "vs.1.1 dcl_position v0 mov oPos, v0";
    let effect = format!("technique {{ pass {{ VertexShader = asm {{ {vertex} }}; }} }}");
    let desk = Desk::with(&[("a.psh", VALID), ("a.vsh", vertex), ("a.fx", &effect)]);
    for (command, note) in [
        ("run a.psh --backend cpu --texture 4=builtin:mask", "nothing samples `builtin:mask`"),
        ("run a.fx --backend cpu --vertex-shader a.vsh", "`a.vsh` is not used"),
        ("translate a.psh -o a.spv", "--to spirv"),
    ] {
        let ran = desk.expect(0, command);
        assert!(ran.errors.contains(note), "{}", ran.errors);
    }
    let ran =
        desk.expect(0, "run a.psh --backend cpu --texture 0=builtin:mask --vertex-shader a.vsh");
    assert!(!ran.errors.contains("nothing samples") && !ran.errors.contains("is not used"));
}

#[test]
fn what_cannot_be_drawn_names_its_cause_and_leaves_no_file() {
    let effect = "texture base; float4 tint; \
        technique { pass { PixelShader = asm { ps.1.1 mov r0, v0 }; } }";
    let desk =
        Desk::with(&[("a.psh", VALID), ("a.fx", effect), ("typo.toml", "clera = [0, 0, 0, 0]")]);
    let absent = if cfg!(windows) { "metal" } else { "dx12" };
    for (arguments, cause) in [
        (&format!("a.psh --backend {absent}")[..], "belongs to another operating system"),
        ("a.psh --size 100000x10", "from 1 to 16384"),
        ("a.psh --texture 0=absent.png", "absent.png"),
        ("a.psh --texture 0=a.fx", "no PNG, JPEG, BMP, TGA or DDS"),
        ("a.psh --scene typo.toml", "did you mean `clear`?"),
        ("a.psh --scene absent.toml", "absent.toml"),
        ("a.fx --set msh=torus", "did you mean `mesh`?"),
        ("a.fx --set base=absent.png", "cannot read the texture"),
        ("a.psh --texture 0=builtin:colour", "did you mean `color`?"),
        ("typo.toml", "--scene FILE"),
        ("typo.toml", "error[version]"),
        ("a.fx --set tnit=1", "the parameters are `tint`"),
        ("a.fx --texture bsae=a.png", "the textures are `base`"),
    ] {
        let ran = desk.expect(1, &format!("run {arguments} -o out.png"));
        assert!(ran.errors.contains(cause) && ran.errors.contains("help:"), "{}", ran.errors);
    }
    assert!(
        desk.expect(1, "run a.psh --backend cpu -o absent/out.png").errors.contains("cannot write")
    );
    assert_eq!(desk.list("").len(), 3);
}

#[test]
fn a_trace_in_json_shows_the_wiped_alpha_and_its_read() {
    let desk = Desk::with(&[("a.psh", WARNS)]);
    let trace: serde_json::Value =
        serde_json::from_str(&desk.expect(0, "trace a.psh --pixel 3,4 --json").out).unwrap();
    let steps = &trace["passes"][0]["steps"];
    assert_eq!(
        [0, 1].map(|step| steps[step]["registers"]["r0"][3].as_f64()),
        [Some(1.0), Some(0.0)]
    );
    assert_eq!(steps[0]["sampled"]["at"][0].as_f64().map(|u| u as f32), Some(3.5 / 256.0));
    assert_eq!(steps[2]["lost_alphas"][0], "r0");
    desk.expect(1, "trace a.psh --pixel 256,0");
}
