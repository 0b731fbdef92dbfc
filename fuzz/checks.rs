//! What must hold for any input: no panic, and whatever parses also lowers and validates.
//! Each public function is a fuzz target.

use std::io::ErrorKind;

use rephase::{
    Code, Diagnostic, Effect, Error, File, Frame, NoFiles, Options, ParseOptions, Resolver, Scene,
    Shader, Translation,
};

const FUSION_EFFECT: &str = "texture sprite, behind, mask; float amount, fPixelWidth; float4 tint;
    technique { pass {
        Texture[0] = <sprite>; Texture[2] = <behind>;
        PixelShaderConstant[0] = (amount * fPixelWidth); PixelShaderConstant[1] = <tint>;
        PixelShader = asm { ps.1.4 texld r0, t0 texld r1, t0 texld r2, t0
            lrp r0, c0, r0, r1 mad r0, r0, c1, r2 };
    } }";

pub fn assembly(data: &[u8]) {
    match Shader::parse(data) {
        Ok(shader) => check_translation(shader.translate(&Options::default()).as_ref().unwrap()),
        Err(error) => check_error(&error),
    }
}

/// The first byte picks a version, so that every input is a token stream.
pub fn bytecode(data: &[u8]) {
    if let [minor, _, _, _, rest @ ..] = data {
        assembly(&[&[minor % 5, 1, 0xFF, 0xFF], rest].concat());
    }
}

/// What follows a form feed is the content of every include.
pub fn preprocessor(data: &[u8]) {
    let (main, header) =
        data.split_at(data.iter().position(|&byte| byte == 0x0C).unwrap_or(data.len()));
    let resolver = |name: &str, _: &str| match name.ends_with(".xml") {
        true => Err(ErrorKind::NotFound.into()),
        false => Ok(File::new(name, header)),
    };
    check_effect(main, &resolver);
}

pub fn effect(data: &[u8]) {
    check_effect(data, &NoFiles);
}

pub fn fusion_xml(data: &[u8]) {
    check_effect(FUSION_EFFECT.as_bytes(), &|name: &str, _: &str| Ok(File::new(name, data)));
    check_effect(data, &NoFiles);
}

fn check_effect(source: &[u8], resolver: &dyn Resolver) {
    let effect = match Effect::parse_with(source, &ParseOptions::new("input.fx").resolver(resolver))
    {
        Ok(effect) => effect,
        Err(error) => return check_error(&error),
    };
    let (scene, options) = (Scene::parse("", "empty.toml").unwrap(), Options::default());
    let translated = effect.translate(&scene, &options, &NoFiles).unwrap();
    check_diagnostics(translated.warnings());
    assert!(translated.to_json().is_object());
    for shader in translated.shaders() {
        assert!(shader.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'));
        shader.translation.as_ref().map_or_else(check_error, check_translation);
    }
    match Frame::new(&effect, &scene, &options, &NoFiles) {
        Ok(frame) => assert!(frame.to_json().unwrap().is_object()),
        Err(error) => check_error(&error),
    }
}

fn check_translation(translation: &Translation) {
    check_diagnostics(translation.warnings());
    let wgsl = translation.to_wgsl().unwrap();
    let module = naga::front::wgsl::parse_str(&wgsl)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&wgsl)));
    assert_eq!(
        (module.entry_points.len(), module.functions.len()),
        (1, 0),
        "text broke out of a comment"
    );

    let tokens = translation.shader().to_bytecode();
    let listing = Shader::parse(&tokens).unwrap().to_asm();
    assert_eq!(Shader::parse(listing).unwrap().to_bytecode(), tokens);
}

fn check_error(error: &Error) {
    assert_ne!(error.code(), Code::Internal, "{error:?}");
    check_diagnostics(error.diagnostics());
}

fn check_diagnostics(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.iter().take(8) {
        assert!(!diagnostic.render(false).contains('\x1b'), "text reached the terminal raw");
    }
}
