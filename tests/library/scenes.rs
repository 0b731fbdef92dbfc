//! Scene files, and the textures that they name.

use rephase::{Code, Effect, Frame, NoFiles, Scene, Texture};

use crate::support::{dds_header, files, name};
use crate::{dot, memory, pixel, small_frame};

#[test]
fn each_fault_is_reported_at_its_line_with_a_way_out() {
    for (text, help) in [
        ("szie = [1, 1]", "did you mean `size`?"),
        ("[stagee]", "did you mean `stage`?"),
        ("[stage.16]", "the keys here are `0`"),
        ("stage.0.Filter = 'point'", "did you mean `filter`?"),
        ("stage.0.filter = 'liner'", "did you mean `linear`?"),
        ("stage.0.texture = \"a\\b.png\"", "backslash"),
        ("stage.0.texture = \"a\\x.png\"", "backslash"),
        ("constants.c0 = [0,5, 0,5, 1, 1]", "decimals with a point"),
        ("constants.c0 = [nan, 0, 0, 0]", "commas"),
        ("inputs.t0 = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]]", "corners"),
        ("size = [16385, 1]", "choose a size"),
        ("size = [0, 1]", "choose a size"),
        ("alpha_test.ref = 0.5", "128"),
        ("blend = 'add'", "set the keys in it"),
        ("clear = [0, 0", "docs/scenes.md"),
        ("constants.c224 = [0, 0, 0, 0]", "`c0` to `c223`"),
        ("constants.i0 = [1.5, 0, 1, 0]", "count, start and step"),
        ("vertex_constants.c253 = 'World'", "the last register is `c255`"),
        ("vertex_constants.c0 = 'WorldVeiw'", "did you mean `WorldView`?"),
        ("vertex_inputs.v1 = 'normals'", "did you mean `normal`?"),
        ("mesh.shape = 'spere'", "did you mean `sphere`?"),
        ("mesh = { shape = 'cube', file = 'a.x' }", "keep one of"),
        ("mesh.positions = [[0, 0, 0]]", "did you mean `position`?"),
        ("mesh.position = [[0, nan, 0]]", "such as"),
        ("mesh.normal = [[0, 0, 0, 0, 0]]", "such as"),
        ("mesh.indices = [0, 1, -2]", "three vertices"),
        ("camera.world = [1, 0, 0, 1]", "commas"),
        ("targets.glow.scale = 0", "half the picture"),
        ("targets.glow.fromat = 'rgba8'", "did you mean `format`?"),
        ("passes.blur.target = ['a', 'b', 'a']", "COLOR1"),
        ("previous_pass = 16", "in quotes"),
        ("time = '1'", "no quotes"),
    ] {
        let error = Scene::parse(format!("# scene\n{text}"), "scene.toml").unwrap_err();
        let found = &error.diagnostics()[0];
        assert_eq!((found.code, found.location().unwrap().line), (Code::Scene, 2), "{text}");
        assert!(found.help[0].contains(help), "{text}: {found:?}");
    }
}

#[test]
fn a_scene_as_windows_or_a_web_page_leaves_it_reads_the_same() {
    let text = "\u{feff}size = [1, 1]\r\n[constants]\r\n\u{a0}c0\u{a0}= [1, 0, 0.2, 1]\r\n";
    let scene = Scene::parse(
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        "scene.toml",
    )
    .unwrap();
    let effect = Effect::parse("ps.1.1 mov r0, c0").unwrap();
    assert_eq!(
        pixel(&Frame::new(&effect, &scene, &Default::default(), &NoFiles).unwrap()),
        [255, 0, 51, 255]
    );
}

#[test]
fn the_scene_wins_over_the_effect_key_by_key() {
    let effect = "technique { pass { PixelShaderConstant[0] = { 1, 1, 1, 0.2 }; \
        AlphaTestEnable = true; AlphaFunc = Greater; AlphaRef = 100;
        PixelShader = asm { ps.1.1 mov r0, c0 }; } }";
    for (scene, expected) in [
        ("clear = [0, 0, 1, 1]", [0, 0, 255, 255]),
        ("alpha_test.ref = 50", [255, 255, 255, 51]),
        ("[alpha_test]\nenabled = false\nfunc = 'never'", [255, 255, 255, 51]),
        ("color_write = 'ga'\nconstants.c0 = [1, 0.4, 1, 1]", [0, 102, 0, 255]),
        ("alpha_test.func = 'less'\nfog.color = [1, 0, 0]\ninputs.fog = 0.2", [255, 51, 51, 51]),
        (
            "clear = [1, 1, 1, 1]\nalpha_test.func = 'always'\n\
             blend = { src = 'src-alpha', dest = 'one', op = 'rev-subtract' }",
            [204, 204, 204, 245],
        ),
        ("alpha_test.func = 'always'\ndepth_test = { func = 'less', clear = 0 }", [0; 4]),
    ] {
        assert_eq!(pixel(&small_frame(effect, scene, &NoFiles).unwrap()), expected, "{scene}");
    }
}

#[test]
fn a_later_key_leaves_an_earlier_switch_as_it_is() {
    let effect = Effect::parse("ps.1.1 mov r0, v0").unwrap();
    for (on, expected) in [(true, [0; 4]), (false, [255; 4])] {
        let text = format!("size = [1, 1]\ndepth_test = {{ enabled = {}, func = 'never' }}", !on);
        let mut scene = Scene::parse(text, "scene.toml").unwrap();
        scene.set("depth_test.enabled", on).unwrap();
        scene.set("depth_test.clear", 0.5).unwrap();
        let frame = Frame::new(&effect, &scene, &Default::default(), &NoFiles).unwrap();
        assert_eq!(pixel(&frame), expected);
    }
}

#[test]
fn a_long_value_fills_the_following_registers_in_the_order_of_the_file() {
    let long = "c2 = [[0, 0, 0, 0], [1, 0, 1, 0]]";
    for (keys, expected) in [
        (long.to_owned(), [255, 0, 255, 0]),
        (format!("c3 = [1, 1, 1, 1]\n{long}"), [255, 0, 255, 0]),
        (format!("{long}\nc3 = [1, 1, 1, 1]"), [255; 4]),
    ] {
        let frame = small_frame("ps.1.1 mov r0, c3", &format!("[constants]\n{keys}"), &NoFiles);
        assert_eq!(pixel(&frame.unwrap()), expected, "{keys}");
    }
}

#[test]
fn a_missing_or_damaged_texture_is_an_error_even_if_nothing_samples_it() {
    let files = [("half.png", dot([0; 4])[..40].to_vec()), ("text.png", b"not a picture".to_vec())];
    for file in ["absent.png", "half.png", "text.png"] {
        let error = small_frame(
            "ps.1.1 mov r0, v0",
            &format!("stage.3.texture = '{file}'"),
            &memory(&files),
        )
        .unwrap_err();
        assert!(
            error.to_string().starts_with(&format!(
                "test.toml:2:9: error[texture]: cannot read the texture `{file}`"
            )),
            "{error}"
        );
    }
}

#[test]
fn a_16_bit_tga_keeps_its_alpha_bit() {
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 1, 0, 16, 1];
    let expected = Texture::from_rgba(2, 1, vec![255, 0, 8, 255, 0, 132, 0, 0]).unwrap();
    assert_eq!(
        Texture::decode(&[&header[..], &[0x01, 0xFC, 0x00, 0x02]].concat()).unwrap(),
        expected
    );
}

#[test]
fn a_header_that_claims_too_much_is_refused() {
    let mut tga = vec![0; 64];
    tga[..18].copy_from_slice(&[0, 0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x40, 0, 0x40, 32, 8]);
    for (file, why) in [
        (dds_header([16_385, 1, 1]), "must be 1 to 16384"),
        (dds_header([16_384; 3]), "claims"),
        (dds_header([0, 4, 1]), "must be"),
        (tga, "claims"),
    ] {
        let error = Texture::decode(&file).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[test]
fn half_a_file_is_an_error_and_a_damaged_header_no_panic() {
    for path in [
        files("tests/formulas/textures", &["dds", "bmp", "tga", "jpg"]),
        files("tests/conformance/textures", &["dds"]),
    ]
    .concat()
    {
        let whole = std::fs::read(&path).unwrap();
        assert!(Texture::decode(&whole[..whole.len() / 2]).is_err(), "{}", name(&path));
        for at in 0..128.min(whole.len()) {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x95;
            assert!(
                Texture::decode(&damaged).err().is_none_or(|error| error.code() == Code::Texture)
            );
        }
    }
}
