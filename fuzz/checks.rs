//! What must hold for any input: no panic; whatever is accepted lowers, validates and draws; its WGSL
//! parses back; and assembly survives the disassembler. Each public function is a fuzz target.

use std::io::{self, ErrorKind};

use naga::valid::{Capabilities, ValidationFlags, Validator};
use rephase::{
    Code, Diagnostic, Effect, Error, File, Frame, NoFiles, Options, ParseOptions, Resolver, Scene,
    Shader, StageTranslation, cpu,
};

const FUSION_EFFECT: &str = "texture sprite, behind, mask; float amount, fPixelWidth; float4 tint;
    technique { pass {
        Texture[0] = <sprite>; Texture[2] = <behind>;
        PixelShaderConstant[0] = (amount * fPixelWidth); PixelShaderConstant[1] = <tint>;
        PixelShader = asm { ps.1.4 texld r0, t0 texld r1, t0 texld r2, t0
            lrp r0, c0, r0, r1 mad r0, r0, c1, r2 };
    } }";

/// Shows whatever a scene, a mesh or a texture brings.
const LIT_EFFECT: &str = "texture base; float4 tint; float4x4 wvp : WorldViewProjection;
    technique { pass { Texture[0] = <base>; Lighting = true; LightEnable[0] = true;
        MinFilter[0] = Linear; MagFilter[0] = Linear; MipFilter[0] = Linear;
        PixelShaderConstant[0] = <tint>;
        PixelShader = asm { ps.1.4 texld r0, t0 mad r0, r0, v0, c0 };
    } }";

/// Major and minor; each is a pixel and a vertex shader's, or is refused.
const VERSIONS: [[u8; 2]; 8] = [[1, 0], [1, 1], [1, 2], [1, 3], [1, 4], [2, 0], [2, 1], [3, 0]];

pub fn assembly(data: &[u8]) {
    match Shader::parse(data) {
        Ok(shader) => check_effect(&shader.into(), &small_scene(), &NoFiles),
        Err(error) => check_error(&error),
    }
}

/// The first word is made a version, so that every input is a token stream.
pub fn bytecode(data: &[u8]) {
    if let &[minor, major, kind, _, ref rest @ ..] = data {
        let known = VERSIONS.into_iter().find(|&version| version == [major, minor]);
        let [major, minor] = known.unwrap_or(VERSIONS[usize::from(minor) % VERSIONS.len()]);
        assembly(&[&[minor, major, kind | 0xFE, 0xFF], rest].concat());
    }
}

/// What follows a form feed is the content of every include.
pub fn preprocessor(data: &[u8]) {
    let (main, header) =
        data.split_at(data.iter().position(|&byte| byte == 0x0C).unwrap_or(data.len()));
    check_source(main, &every_file_is(header));
}

pub fn effect(data: &[u8]) {
    check_source(data, &NoFiles);
}

/// The same way in as [`effect`], from seeds of its own.
pub fn hlsl(data: &[u8]) {
    effect(data);
}

/// Compiled effects, bare or in an .xnb file.
pub fn compiled(data: &[u8]) {
    if let Some(listing) = check_source(data, &NoFiles).and_then(|effect| effect.to_asm()) {
        assert!(!listing.contains('\x1b'), "text reached the terminal raw");
    }
}

pub fn fusion_xml(data: &[u8]) {
    check_source(FUSION_EFFECT.as_bytes(), &|name: &str, _: &str| Ok(File::new(name, data)));
    check_source(data, &NoFiles);
}

pub fn mesh(data: &[u8]) {
    check_file_for("mesh", data);
}

pub fn texture(data: &[u8]) {
    check_file_for("textures.base", data);
}

pub fn scene(data: &[u8]) {
    match Scene::parse(data, "input.toml") {
        Ok(mut scene) => {
            scene.set("size", [5.0, 4.0]).unwrap();
            check_effect(&Effect::parse(LIT_EFFECT).unwrap(), &scene, &NoFiles);
        }
        Err(error) => check_error(&error),
    }
}

fn small_scene() -> Scene {
    let mut scene = Scene::default();
    scene.set("size", [5.0, 4.0]).unwrap();
    scene
}

fn every_file_is(data: &[u8]) -> impl Fn(&str, &str) -> io::Result<File> {
    move |name, _| match name.ends_with(".xml") {
        true => Err(ErrorKind::NotFound.into()),
        false => Ok(File::new(name, data)),
    }
}

fn check_file_for(key: &str, data: &[u8]) {
    let mut scene = small_scene();
    scene.set(key, "input").unwrap();
    check_frame(&Effect::parse(LIT_EFFECT).unwrap(), &scene, &every_file_is(data));
}

fn check_source(source: &[u8], resolver: &dyn Resolver) -> Option<Effect> {
    let options = ParseOptions::new("input.fx").resolver(resolver);
    let effect = Effect::parse_with(source, &options).inspect_err(check_error).ok()?;
    // Stand-ins cost a hundred times the rest, in triangles and texels, so few inputs get them.
    let scene = match source.len() % 64 {
        0 => small_scene(),
        n if n % 2 == 0 => Scene::parse("size = [5, 4]", "input.toml").unwrap(),
        _ => Scene::parse("size = [5, 4]\nmesh = 'quad'", "input.toml").unwrap(),
    };
    check_effect(&effect, &scene, &NoFiles);
    Some(effect)
}

fn check_effect(effect: &Effect, scene: &Scene, resolver: &dyn Resolver) {
    match effect.translate(scene, &Options::default(), resolver) {
        Ok(translated) => {
            check_diagnostics(&translated.diagnostics());
            assert!(translated.to_json().is_object());
            for stage in translated.stages() {
                assert!(
                    stage.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                );
                stage.translation.iter().for_each(check_stage);
            }
        }
        Err(error) => check_error(&error),
    }
    check_frame(effect, scene, resolver);
}

fn check_frame(effect: &Effect, scene: &Scene, resolver: &dyn Resolver) {
    let drawn = Frame::new(effect, scene, &Options::default(), resolver).and_then(|frame| {
        check_diagnostics(frame.warnings());
        assert!(frame.to_json()?.is_object());
        check_diagnostics(&frame.diagnose(&cpu::try_render(&frame)?));
        Ok(())
    });
    drawn.as_ref().err().into_iter().for_each(check_error);
}

fn check_stage(stage: &StageTranslation) {
    let validate =
        |module| Validator::new(ValidationFlags::all(), Capabilities::default()).validate(module);
    validate(stage.module()).unwrap();
    let wgsl = stage.to_wgsl().unwrap();
    let module = naga::front::wgsl::parse_str(&wgsl)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&wgsl)));
    validate(&module).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&wgsl)));
    let is_whole =
        module.entry_points.len() == 1 && module.functions.len() <= stage.module().functions.len();
    assert!(is_whole, "text broke out of a comment:\n{wgsl}");

    if let Some(tokens) = stage.assembly().map(Shader::to_bytecode) {
        let listing = Shader::parse(&tokens).unwrap().to_asm();
        assert_eq!(Shader::parse(&listing).unwrap().to_bytecode(), tokens, "{listing}");
    }
}

fn check_error(error: &Error) {
    check_diagnostics(error.diagnostics());
}

fn check_diagnostics(diagnostics: &[Diagnostic]) {
    assert!(diagnostics.iter().all(|found| found.code != Code::Internal), "{diagnostics:?}");
    for diagnostic in diagnostics.iter().take(8) {
        assert!(!diagnostic.render(false).contains('\x1b'), "text reached the terminal raw");
    }
}
