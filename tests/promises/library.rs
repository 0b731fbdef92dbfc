//! A program that names every public item, with the types spelled out so that none can drift.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fs, io};

use rephase::{
    Address, Code, Compare, Constant, Content, Diagnostic, Effect, EffectTranslation, Error, File,
    FileResolver, Filter, Frame, Input, Interface, Label, Location, NamedShader, NoFiles, Options,
    Parameter, ParseOptions, Pass, PassShader, PhaseAlpha, Picture, Resolver, Scene, Severity,
    Shader, Stage, StageOptions, Technique, Texture, TextureKind, TextureSlot, TranslatedShader,
    Translation, Uniforms, Value, cpu, gpu, naga, wgpu,
};

use crate::{assert_keeps, here};

const TINT: &str = "ps.1.4\ntexld r0, t0\nmul r0, r0, c0\n";
const LOST: &str = "ps.1.4\ntexld r0, t0\nphase\nmul r0, r0, c1\n";

/// Compiles only while each type has those traits.
macro_rules! has {
    ($(($($bounds:tt)*): $($ty:ty),+;)*) => {$({
        fn check<T: $($bounds)*>() {}
        $(check::<$ty>();)+
    })*};
}

#[test]
fn types_keep_their_traits() {
    has! {
        (Debug + Send + Sync): Effect, EffectTranslation, Frame, NamedShader, Pass, Technique,
            TranslatedShader, gpu::Canvas;
        (Clone + Debug + Send + Sync): Shader, Translation, Parameter, Value, File, gpu::Renderer;
        (Clone + Debug + Default + Send + Sync): Scene, TextureSlot;
        (Clone + Debug + PartialEq + Send + Sync): Interface, Input, Constant, Stage;
        (Clone + Debug + Default + PartialEq + Send + Sync): Options;
        (Clone + Debug + Eq + Send + Sync): Picture, Texture;
        (Clone + Debug + Eq + Hash + Send + Sync): Label;
        (Clone + Debug + Display + Eq + Hash + Send + Sync): Diagnostic, Location;
        (Clone + Debug + Display + Send + Sync): cpu::Trace;
        (Clone + PartialEq + std::error::Error + From<Diagnostic> + Send + Sync): Error;
        (Copy + Debug + Eq): PassShader;
        (Copy + Debug + Eq + Hash): Content;
        (Copy + Debug + Eq + Default): StageOptions;
        (Copy + Debug + Eq + Hash + Default): Address, Compare, Filter, PhaseAlpha, TextureKind;
        (Copy + Debug + Display + Eq + Hash): Code;
        (Copy + Debug + Display + Ord + Hash): Severity;
        (Debug + Default + PartialEq + bytemuck::Pod): Uniforms;
        (Clone + Debug + Default): ParseOptions;
        (Clone + Debug + Default + Resolver + Send): FileResolver;
        (Copy + Debug + Resolver): NoFiles;
        (From<f32> + From<[f32; 3]> + From<&'static [f32]> + From<&'static str>): Value;
        (From<bool> + From<Texture> + From<Arc<Texture>>): Value;
    }
}

#[test]
fn a_shader_is_checked_assembled_and_translated() -> Result<(), Error> {
    let shader = Shader::parse(TINT)?;
    let (version, tokens): ((u8, u8), Vec<u8>) = (shader.version(), shader.to_bytecode());
    let listing: String = Shader::parse(&tokens)?.to_asm();
    assert_eq!((version, &*listing), ((1, 4), TINT));
    assert_eq!(shader.check(&Options::default())?, Vec::<Diagnostic>::new());

    let translation: Translation = shader.translate(&Options::default())?;
    assert_eq!((translation.shader().version(), translation.warnings()), ((1, 4), &[][..]));
    let texts: [String; 4] = [
        translation.to_wgsl()?,
        translation.to_glsl()?,
        translation.to_hlsl()?,
        translation.to_msl()?,
    ];
    assert!(texts.iter().all(|text| text.contains("main(")));
    assert_eq!(translation.to_spirv()?[0], 0x0723_0203_u32);
    assert_eq!(translation.to_json()["version"], "ps_1_4");

    let Interface {
        entry_point,
        group,
        inputs,
        constants,
        stages,
        uniform_size,
        discards,
        writes_depth,
        ..
    } = translation.interface();
    assert_eq!((entry_point, group, uniform_size), ("ps_main".to_owned(), 0_u32, 128_u32));
    assert!(!discards && !writes_depth);
    let input: (&'static str, u32) = (inputs[0].name, inputs[0].location);
    assert_eq!(input, ("t0", 2));
    assert_eq!((constants[0].index, &constants[0].name), (0_usize, &None::<String>));
    let Stage { index, kind, texture_binding, sampler_binding, name, .. } = stages[0].clone();
    assert_eq!((index, kind, name), (0_usize, TextureKind::D2, None::<String>));
    assert_eq!([texture_binding, sampler_binding], [1_u32, 2]);

    let borrowed: &naga::Module = translation.module();
    assert_eq!(borrowed.entry_points[0].name, "ps_main");
    let module: naga::Module = translation.into_module();
    assert_eq!(module.entry_points[0].stage, naga::ShaderStage::Fragment);
    Ok(())
}

#[test]
fn options_shape_the_translation() -> Result<(), Error> {
    use {Address::*, Compare::*};
    let mut options = Options::default();
    assert_eq!(options.phase_alpha, PhaseAlpha::Zero);
    (options.phase_alpha, options.strict) = (PhaseAlpha::Keep, true);
    (options.entry_point, options.group) = (String::from("shade"), 2_u32);
    (options.max_value, options.host_clamps, options.fog) = (Some(8_f32), true, true);
    options.stages = [StageOptions::default(); 6];
    for (kind, filter) in [(TextureKind::Cube, Filter::Point), (TextureKind::D3, Filter::Linear)] {
        for address in [Wrap, Mirror, Clamp, Border, MirrorOnce] {
            let stage = &mut options.stages[0];
            (stage.kind, stage.projected) = (Some(kind), false);
            (stage.address, stage.filter) = ([address; 3], filter);
            let interface = Shader::parse(TINT)?.translate(&options)?.interface();
            assert_eq!((interface.stages[0].kind, interface.group), (kind, 2));
        }
    }
    for test in [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always] {
        options.alpha_test = Some(test);
        assert_eq!(Shader::parse(TINT)?.translate(&options)?.interface().discards, test != Always);
    }
    options.entry_point = "fn".into();
    assert_eq!(options.validate().unwrap_err().code(), Code::Options);
    Ok(())
}

#[test]
fn the_uniforms_are_448_bytes() {
    let mut uniforms = Uniforms::default();
    (uniforms.c, uniforms.bump_matrix) = ([[1.0; 4]; 8], [[2.0; 4]; 6]);
    (uniforms.bump_luminance, uniforms.alpha_ref) = ([[3.0; 4]; 6], 4.0);
    (uniforms.fog_color, uniforms.border_color) = ([5.0; 4], [[6.0; 4]; 6]);
    let floats: &[f32] = bytemuck::cast_slice(uniforms.as_bytes());
    assert_eq!((floats.len() * 4, Uniforms::BINDING), (448, 0_u32));
    let firsts = [0, 128, 224, 320, 336, 352].map(|offset| floats[offset / 4]);
    assert_eq!(firsts, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn a_diagnostic_has_its_place() -> Result<(), Error> {
    let shader = Shader::parse_with(LOST, &ParseOptions::new("lost.psh"))?;
    let found: Diagnostic = shader.check(&Options::default())?.remove(0);
    assert_eq!((found.severity, found.code), (Severity::Warning, Code::LostAlpha));
    let Location { file, line, column, span, bytecode, .. } = found.location().unwrap().clone();
    let place: (String, usize, usize, Range<usize>, bool) = (file, line, column, span, bytecode);
    assert_eq!(place, ("lost.psh".into(), 4, 9, 34..36, false));
    let Label { location, message, .. } = &found.labels[0];
    assert!(found.render(false).contains(message) && found.to_string().contains(&found.message));
    assert_eq!(location.to_string(), "lost.psh:4:9");
    assert_keeps("diagnostic", &found.to_json());

    let own = Diagnostic::new(Severity::Error, Code::File, "no").with_help("yes").in_file("a");
    let error = Error::from(own);
    assert_eq!((error.code(), &error.diagnostics()[0].help), (Code::File, &vec!["yes".into()]));
    assert!(Severity::Note < Severity::Warning && Severity::Warning < Severity::Error);
    Ok(())
}

#[test]
fn every_code_keeps_its_name() {
    macro_rules! codes {
        ($($variant:ident)*) => { [$((Code::$variant, stringify!($variant))),*] };
    }
    let codes = codes! {
        Version Syntax Bytecode OpcodeFamily OpcodeVersion RegisterRange RegisterCount
        DestinationKind SourceKind DefOrder TextureOrder StageOrder SlotCount ReadPorts PhaseCount
        WrongPhase DependentRead LostAlpha UninitializedRead OutputUnwritten ConsumedRegister
        MatrixSequence WriteMask Selector SourceModifier ConstantModifier InstructionModifier
        CndCondition CmpDestination PairPosition PairShape Preprocessor Include Limit Technique
        State Fusion UnboundStage Scene Texture Options File Adapter Device Internal
    };
    for (code, variant) in codes {
        let dashed = |letter: char| match letter.is_uppercase() {
            true => format!("-{}", letter.to_lowercase()),
            false => letter.to_string(),
        };
        assert_eq!(code.name(), &variant.chars().map(dashed).collect::<String>()[1..]);
        assert!(Code::ALL.contains(&code));
    }
}

#[test]
fn content_tells_the_kinds_apart() -> Result<(), Error> {
    assert_eq!(Content::of(Shader::parse(TINT)?.to_bytecode()), Content::Bytecode);
    for (text, content) in [
        (TINT, Content::Assembly),
        ("technique T { pass P { } }", Content::Effect),
        ("ps_2_0\nmov oC0, c0", Content::OtherPixelShader),
        ("vs.1.1\nmov oPos, v0", Content::VertexShader),
        ("float4 main() : COLOR { return 1; }", Content::Hlsl),
        ("Dear reader", Content::Text),
        ("\0\0\0\u{1}\0", Content::Binary),
    ] {
        assert_eq!(Content::of(text), content);
    }
    Ok(())
}

#[test]
fn files_come_through_a_resolver() -> Result<(), Error> {
    struct Own;
    impl Resolver for Own {
        fn read(&self, name: &str, _from: &str) -> io::Result<File> {
            Ok(File::new(name, "#define LAST r5"))
        }
    }
    let closure = |name: &str, from: &str| Own.read_up_to(name, from, 100);
    let on_disk = FileResolver::new([here("inputs/include")]);
    let source = fs::read(here("inputs/last_stage.psh")).unwrap();
    let options = ParseOptions::default().define("CONSTANT", "c3");
    for resolver in [&Own as &dyn Resolver, &closure, &on_disk] {
        let shader = Shader::parse_with(&source, &options.clone().resolver(resolver))?;
        assert!(shader.to_asm().contains("mov r0.a, c3"));
    }
    let dependencies: Vec<PathBuf> = on_disk.dependencies();
    assert!(dependencies.contains(&here("inputs/include/stage.h")));
    let File { name, bytes, .. } = Own.read("a.h", "").unwrap();
    assert_eq!((name, bytes), (String::from("a.h"), b"#define LAST r5".to_vec()));
    let refused = Shader::parse_with(&source, &options.resolver(&NoFiles));
    assert_eq!(refused.unwrap_err().code(), Code::Include);
    Ok(())
}

#[test]
fn an_effect_lists_its_parts() -> Result<(), Error> {
    let effect = Effect::parse(fs::read(here("inputs/two.fx")).unwrap())?;
    assert!(!effect.is_single_shader() && Effect::from(Shader::parse(TINT)?).is_single_shader());
    let shaders: &[NamedShader] = effect.shaders();
    let plain: &Result<Shader, Error> = &shaders[0].shader;
    assert_eq!((shaders.len(), &*shaders[0].name, plain.clone()?.version()), (3, "plain", (1, 1)));

    let parameters: Vec<&Parameter> = effect.parameters().collect();
    let Parameter { name, type_name, default, label, is_color, .. } = parameters[0].clone();
    assert_eq!((name, type_name, label), ("tint".into(), "float4".into(), Some("Tint".into())));
    assert_eq!((default, is_color), (vec![1_f64, 0.5, 0.25, 1.0], true));
    assert_eq!(parameters[1].range, Some([0_f64, 2.0]));
    let TextureSlot { name, kind, file, .. } = effect.textures()[0].clone();
    assert_eq!((name, kind, file), ("base".into(), None::<TextureKind>, None::<String>));
    let Technique { name, passes, .. } = &effect.techniques()[0];
    assert_eq!((&**name, &*passes[1].name), ("Both", "Second"));
    assert_eq!(passes[1].shader, PassShader::Assembly(1));

    let translated: EffectTranslation<'_> =
        effect.translate(&Scene::default(), &Options::default(), &NoFiles)?;
    let [TranslatedShader { name, translation, .. }, _, _] = translated.shaders() else {
        panic!("not three shaders");
    };
    let translation: &Result<Translation, Error> = translation;
    assert_eq!((&**name, translation.clone()?.shader().version()), ("plain", (1, 1)));
    assert!(translated.warnings().iter().all(|found| found.severity < Severity::Error));
    assert_keeps("effect", &translated.to_json());
    Ok(())
}

#[test]
fn a_pass_says_what_shades_its_pixels() -> Result<(), Error> {
    let source = "float4 f() : COLOR { return 1; }
        technique A { pass { PixelShader = asm { ps.1.1 mov r0, v0 }; } }
        technique B { pass { PixelShader = NULL; } }
        technique C { pass { PixelShader = compile ps_2_0 f(); } }
        technique D { pass { PixelShader = asm { ps_2_0 mov oC0, c0 }; } }";
    let effect = Effect::parse_with(source, &ParseOptions::new("kinds.fx"))?;
    let kinds: Vec<_> = effect.techniques().iter().map(|it| it.passes[0].shader).collect();
    let others = [PassShader::FixedFunction, PassShader::Hlsl, PassShader::Other];
    assert_eq!((kinds[0], &kinds[1..]), (PassShader::Assembly(0), &others[..]));
    Ok(())
}

#[test]
fn a_frame_is_drawn_traced_and_exported() -> Result<(), Error> {
    let texture = Texture::from_rgba(1, 1, vec![200, 100, 50, 255])?;
    assert_eq!((texture.kind(), texture.size()), (TextureKind::D2, [1_u32, 1]));
    let mut scene = Scene::parse("size = [2, 1]", "scene.toml")?;
    scene.set("stage.0.texture", texture)?;
    scene.set("constants.c0", [0.5, 1.0, 0.0, 1.0])?;
    scene.set("stage.0.filter", "linear")?;
    scene.set("stage.0.projected", false)?;
    scene.set("inputs.fog", 1.0)?;
    scene.set("clear", Value::parse("0,0,1,1"))?;
    let frame = Frame::new(&Effect::parse(TINT)?, &scene, &Options::default(), &NoFiles)?;
    assert_eq!((frame.size(), frame.warnings()), ([2_u32, 1], &[][..]));
    let translations: Vec<&Translation> = frame.translations().collect();
    assert_keeps("frame", &frame.to_json()?);

    let picture: Picture = cpu::render(&frame);
    assert_eq!((picture.width, picture.height), (2_u32, 1_u32));
    assert_eq!(picture.rgba, [100, 100, 0, 255].repeat(2));
    assert_eq!(Texture::decode(&picture.to_png()?)?.size(), [2, 1]);
    let trace: cpu::Trace = cpu::trace(&frame, 1, 0)?;
    assert_eq!(trace.color(), [100, 100, 0, 255]);
    assert_eq!(trace.to_json()["pixel"][0], 1);

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapters: Vec<wgpu::Adapter> = gpu::adapters(&instance);
    assert_eq!(gpu::Renderer::on(&adapters[0])?.render(&frame)?, picture);
    let opened = gpu::Renderer::open(wgpu::Backends::all())?;
    let renderer = gpu::Renderer::new(opened.device().clone(), opened.queue().clone());
    let edited = wgpu::ShaderSource::Wgsl(translations[0].to_wgsl()?.into());
    for canvas in [renderer.prepare(&frame)?, renderer.prepare_with(&frame, [edited])?] {
        canvas.draw()?;
        let target: &wgpu::Texture = canvas.texture();
        assert_eq!((target.width(), &canvas.read()?), (2, &picture));
    }
    Ok(())
}
