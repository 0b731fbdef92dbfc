//! Compiled effects, their wrappers and their preshaders. `tests/conformance.rs` draws them.

use std::fs;
use std::path::{Path, PathBuf};

use rephase::{Code, Content, Effect, Frame, NoFiles, Options, ParseOptions, Scene, Shader, Value};

use crate::support::{self, assert_match, files, root};

const EFFECT_READER: &str = "Microsoft.Xna.Framework.Content.EffectReader, Microsoft.Xna.Framework";

fn builds(folder: &str) -> Vec<PathBuf> {
    let builds = files(&format!("tests/conformance/{folder}"), &["fxo"]);
    assert!(builds.len() > 20);
    builds
}

fn sample() -> Vec<u8> {
    fs::read(root("tests/conformance/hlsl/preshaders.fxo")).unwrap()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// What a host sees of an effect.
fn outline(effect: &Effect) -> Vec<String> {
    let parameters = effect.parameters().map(|parameter| {
        let default: Vec<_> = parameter.default.iter().map(|n| format!("{:.4}", n + 0.0)).collect();
        format!("{} {default:?} {:?}", parameter.name, parameter.range)
    });
    let techniques = effect.techniques().iter().map(|technique| {
        let passes: Vec<_> = technique.passes.iter().map(|pass| &pass.name).collect();
        format!("{} {passes:?}", technique.name)
    });
    let textures = effect.textures().iter().map(|slot| format!("{} {:?}", slot.name, slot.file));
    parameters.chain(techniques).chain(textures).collect()
}

fn draw(effect: &Effect, scene: &Scene) -> Vec<u8> {
    let frame = Frame::new(effect, scene, &Options::default(), &rephase::FileResolver::default());
    let interpreter = support::backends().iter().find(|backend| backend.renderer.is_none());
    interpreter.unwrap().draw(&frame.unwrap())
}

fn scene_of(case: &Path) -> Scene {
    let path = case.with_file_name("default.toml");
    Scene::parse(fs::read_to_string(&path).unwrap(), path.to_str().unwrap()).unwrap()
}

fn refusal(bytes: &[u8]) -> (Code, String) {
    let error = Effect::parse(bytes).unwrap_err();
    (error.code(), error.to_string())
}

#[test]
fn a_build_has_the_parameters_techniques_and_textures_of_its_text() {
    for build in [builds("passes"), builds("models")].concat() {
        let [compiled, text] =
            [build.clone(), build.with_extension("fx")].map(|path| support::effect(&path).unwrap());
        assert_eq!(outline(&compiled), outline(&text), "{}", build.display());
        assert!(text.to_asm().is_none());
    }
}

#[test]
fn a_listing_reads_back_with_the_same_outline() {
    for build in builds("hlsl") {
        let compiled = support::effect(&build).unwrap();
        let listed = Effect::parse(compiled.to_asm().unwrap());
        assert_eq!(outline(&listed.unwrap()), outline(&compiled), "{}", build.display());
    }
}

#[test]
fn the_listing_of_assembly_and_states_draws_the_same_picture() {
    for name in ["vs_expressions", "vs_skinning", "fixed_texgen_position", "fixed_light_spot"] {
        let build = root(&format!("tests/conformance/passes/{name}.fxo"));
        let listing = support::effect(&build).unwrap().to_asm().unwrap();
        let listed =
            Effect::parse_with(listing, &ParseOptions::new(build.to_str().unwrap())).unwrap();
        assert_match(
            &draw(&listed, &scene_of(&build)),
            &support::png(&build.with_extension("png")),
        );
    }
}

#[test]
fn a_preshader_follows_its_parameters() {
    let text = root("tests/conformance/hlsl/preshaders.fx");
    let (compiled, mut scene) = (Effect::parse(sample()).unwrap(), scene_of(&text));
    let before = draw(&compiled, &scene);
    scene.set("parameters.time", 0.2).unwrap();
    let after = draw(&compiled, &scene);
    assert!(support::differing_pixels(&before, &after) > 100);
    assert_match(&after, &draw(&support::effect(&text).unwrap(), &scene));
}

fn comment(letters: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&words(&[0xFFFE | (1 + body.len() as u32 / 4) << 16]), &letters[..], body].concat()
}

/// A table of one `float4`, with a name of four letters and a default.
fn table(name: &[u8; 4], register: u32, default: [f32; 4]) -> Vec<u8> {
    let header = words(&[28, 80, 0, 1, 28, 0, 80]);
    let record = words(&[80, 2 | register << 16, 1, 48, 64]);
    let ty = words(&[1 | 3 << 16, 1 | 4 << 16, 1, 0]);
    let default = words(&default.map(f32::to_bits));
    comment(b"CTAB", &[&header, &record, &ty, &default, &name[..], &[0; 4]].concat())
}

/// `add r0, c0, c1`, where the table has `base` in `c0` and a preshader puts `glow / 2` in `c1`.
fn shader_with_preshader(version: u32, code: &[u32]) -> Vec<u8> {
    let literals = comment(b"CLIT", &[&words(&[1])[..], &0.5_f64.to_le_bytes()].concat());
    let halve = comment(b"FXLC", &words(&[1, 0xA050_0004, 2, 0, 1, 0, 0, 2, 0, 0, 4, 4]));
    let inputs = table(b"glow", 0, [0.4, 0.0, 0.8, 0.0]);
    let preshader = [words(&[0x4658_0201]), inputs, literals, halve].concat();
    let comments = [table(b"base", 0, [0.0, 0.2, 0.2, 1.0]), comment(b"PRES", &preshader)];
    [words(&[version]), comments.concat(), words(code), words(&[0xFFFF])].concat()
}

#[test]
fn a_lone_shader_of_any_model_has_its_preshaders_inputs_as_parameters() {
    let add = [0x800F_0000, 0xA0E4_0000, 0xA0E4_0001];
    let ps1 = shader_with_preshader(0xFFFF_0101, &[&[2][..], &add].concat());
    let later = [&[0x0300_0002][..], &add, &[0x0200_0001, 0x800F_0800, 0x80E4_0000]].concat();
    for bytes in [ps1, shader_with_preshader(0xFFFF_0200, &later)] {
        let effect = Effect::parse(&bytes).unwrap();
        let names: Vec<_> = effect.parameters().map(|parameter| &parameter.name).collect();
        assert_eq!(names, ["base", "glow"]);
        let mut scene = Scene::parse("", "empty.toml").unwrap();
        assert_eq!(draw(&effect, &scene)[..4], [51, 51, 153, 255]);
        scene.set("parameters.glow", Value::parse("0.8, 0.4, 0, 0")).unwrap();
        assert_eq!(draw(&effect, &scene)[..4], [102, 102, 51, 255]);
    }
}

fn xnb_body(reader: &str, content: &[u8]) -> Vec<u8> {
    let length = words(&[content.len() as u32]);
    [&[1, reader.len() as u8], reader.as_bytes(), &[0, 0, 0, 0, 0, 1], &length, content].concat()
}

fn xnb(flags: u8, rest: &[u8]) -> Vec<u8> {
    [&b"XNBw\x05"[..], &[flags], &words(&[10 + rest.len() as u32]), rest].concat()
}

/// LZX's bits, which go highest first into words of 16.
fn lzx_bits(bits: &str) -> Vec<u8> {
    let word = |start| u16::from_str_radix(&format!("{:0<16.16}", &bits[start..]), 2).unwrap();
    (0..bits.len()).step_by(16).flat_map(|start| word(start).to_le_bytes()).collect()
}

/// The start of a file's first block, which stores `size` bytes and sets the repeated offsets.
fn stored_block(size: usize, offset: u32) -> Vec<u8> {
    [lzx_bits(&format!("0011{size:024b}")), words(&[offset; 3])].concat()
}

fn lzx_frame(size: usize, bytes: &[u8]) -> Vec<u8> {
    let sizes = [size, bytes.len()].map(|size| (size as u16).to_be_bytes());
    [&[0xFF][..], &sizes.concat(), bytes].concat()
}

/// One stored LZX block, in as many frames as it takes.
fn packed(body: &[u8]) -> Vec<u8> {
    let mut opening = stored_block(body.len(), 1);
    let frames = body.chunks(0x8000).flat_map(|part| {
        lzx_frame(part.len(), &[&std::mem::take(&mut opening)[..], part].concat())
    });
    xnb(0x80, &[words(&[body.len() as u32]), frames.collect()].concat())
}

#[test]
fn xna_wrappers_give_the_same_effect() {
    let with_header = [words(&[0xBCF0_0BCF, 16, 0, 0]), sample()].concat();
    let bodies = [&sample(), &with_header].map(|effect| xnb_body(EFFECT_READER, effect));
    for bytes in [with_header, xnb(0, &bodies[0]), xnb(1, &bodies[1]), packed(&bodies[1])] {
        assert_eq!(Content::of(&bytes), Content::CompiledEffect);
        assert_eq!(
            Effect::parse(&bytes).unwrap().to_asm(),
            Effect::parse(sample()).unwrap().to_asm()
        );
    }
}

#[test]
fn other_binaries_are_called_what_they_are() {
    let picture = xnb_body("Microsoft.Xna.Framework.Content.Texture2DReader", &[0; 16]);
    let cases: [(&[u8], &str); 8] = [
        (b"\xfe\xff\x09\x01\0\0\0\0", "Xbox 360"),
        (b"\x10\x2a\x11\x01\0\0\0\0", "Xbox 360"),
        (b"XNBx\x05\0\0\0\0\0", "Xbox 360"),
        (b"DXBC\0\0\0\0", "Direct3D 10"),
        (b"\x01\x20\xff\xfe\0\0\0\0", "Direct3D 10"),
        (&xnb(0x40, &[0; 16]), "LZ4"),
        (&xnb(0, &xnb_body(EFFECT_READER, b"MGFX\x0a\0")), "MonoGame"),
        (&packed(&picture), "`Texture2D`"),
    ];
    for (bytes, what) in cases {
        let (code, message) = refusal(bytes);
        assert!(code == Code::Version && message.contains(what), "{message}");
    }
    assert!(Shader::parse(sample()).unwrap_err().to_string().contains("compiled effect"));
}

#[test]
fn a_cut_file_is_an_error() {
    for whole in [sample(), packed(&xnb_body(EFFECT_READER, &sample()))] {
        for length in (5..whole.len() - 4).step_by(13) {
            assert_eq!(refusal(&whole[..length]).0, Code::Bytecode, "{length}");
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_translated() {
    let (whole, scene) = (sample(), Scene::parse("", "empty.toml").unwrap());
    let (mut read, mut refused) = (0, 0);
    for (at, word) in (4..whole.len()).step_by(12).zip([0, 1, 5, 300, u32::MAX].iter().cycle()) {
        let mut bytes = whole.clone();
        bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
        let Ok(effect) = Effect::parse(&bytes) else {
            refused += 1;
            continue;
        };
        read += 1;
        assert!(effect.to_asm().is_some());
        let translated = effect.translate(&scene, &Options::default(), &NoFiles).unwrap();
        for stage in translated.stages() {
            let wgsl = stage.translation.as_ref().map(|translation| translation.to_wgsl());
            assert!(!matches!(wgsl, Ok(Err(_))), "{at}: {wgsl:?}");
        }
    }
    assert!(read > 20 && refused > 20);
}

#[test]
fn a_small_file_cannot_stand_for_a_huge_one() {
    // Every parameter is the same array of 1000 floats.
    let data = [words(&[0, 3, 0, 0, 0, 1000, 1, 1]), vec![0; 4000]].concat();
    let tables = [words(&[500, 0, 0, 0]), words(&[4, 32, 0, 0]).repeat(500), words(&[0, 0])];
    let shared = [words(&[0xFEFF_0901, data.len() as u32]), data, tables.concat()].concat();
    assert!(refusal(&shared).1.contains("the same bytes over and over"));

    let mut body = xnb_body(EFFECT_READER, &[]);
    body.splice(body.len() - 4.., words(&[15 << 20]));
    assert!(refusal(&packed(&body)).1.contains("would unpack to more than"));
}

#[test]
fn only_so_many_packed_bytes_are_unpacked() {
    let padded = |reader, size| packed(&xnb_body(reader, &[sample(), vec![0; size]].concat()));
    assert!(Effect::parse(padded(EFFECT_READER, 200 << 10)).is_ok());
    assert_eq!(refusal(&padded(EFFECT_READER, 300 << 10)).0, Code::Limit);
    assert!(refusal(&padded("Texture2DReader", 300 << 10)).1.contains("`Texture2D`"));
}

#[test]
fn a_packed_copy_from_beyond_the_window_is_an_error() {
    // In this code for the lengths of a tree, 0 leaves a symbol out and 1 gives it one bit.
    let code = format!("0001{}0001{}", "0000".repeat(15), "0000".repeat(3));
    let tree = |given: &str, symbols: usize| format!("{code}{given:0<symbols$}");
    // A block whose one symbol copies two bytes from the repeated offset.
    let copy = format!("001{:024b}{}{}{}0", 2, tree("", 256), tree("11", 256), tree("", 249));
    let blocks = [stored_block(2, u32::MAX), vec![1, 1], lzx_bits(&copy)].concat();
    let (code, message) = refusal(&xnb(0x80, &[words(&[4]), lzx_frame(4, &blocks)].concat()));
    assert_eq!(code, Code::Bytecode, "{message}");
}
