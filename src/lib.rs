//! Translates Direct3D's ps_1_4 pixel shaders, and the Direct3D 8 and 9 effects around them, into
//! naga IR and readable WGSL, and draws them. The alpha that ps_1_4 loses at its `phase` marker is
//! modelled, and warned about.
//!
//! ```
//! let source = "ps.1.4\ntexld r0, t0\nphase\nmul r0.rgb, r0, v0\n+mov r0.a, v0";
//! let shader = rephase::Shader::parse(source)?;
//! let translation = shader.translate(&rephase::Options::default())?;
//! assert!(translation.warnings().is_empty());
//! assert!(translation.to_wgsl()?.contains("// phase: alpha does not survive"));
//! let module: rephase::naga::Module = translation.into_module();
//! # Ok::<(), rephase::Error>(())
//! ```
//!
//! For one shader in assembly or bytecode, go from [`Shader`] to [`Translation`]. For any file, HLSL
//! and compiled effects among them, parse an [`Effect`]; with a [`Scene`] it gives a
//! [`StageTranslation`] for both stages of each pass, or a [`Frame`] to draw.
//!
//! The library never prints, never exits, and reads files only through a [`Resolver`].
//!
//! # Features
//!
//! Without any, the crate translates assembly, bytecode and fixed function to WGSL with naga and
//! little else, and builds for wasm32.
//!
//! | feature | adds |
//! | --- | --- |
//! | `hlsl` | shaders in HLSL |
//! | `xnb` | XNA's compressed `.xnb` files |
//! | `meshes` | `.x`, OBJ and glTF files |
//! | `gpu` | the module `gpu`, which draws through wgpu |
//! | `cpu` | the module `cpu`, which draws and traces with no driver |
//! | `files` | scene files, and PNG, JPEG, BMP, TGA and DDS textures |
//! | `writers` | SPIR-V, GLSL, HLSL and MSL |
//! | `fusion` | the XML files of Clickteam Fusion effects |
//! | `json` | `to_json` on diagnostics, translations, frames and traces |
//! | `report` | `Diagnostic::render`, with source lines and carets |
//! | `code-pages` | comments in any Windows code page; without it they are read as Latin-1 |
//! | `cli` (default) | all of these, and the `rephase` command |
//! | `web` | what the playground needs: `json`, and scene files with no picture decoders |

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]
#![warn(
    clippy::print_stdout,
    clippy::print_stderr,
    clippy::exit,
    clippy::panic,
    clippy::unwrap_used
)]
// A frame holds what the three ways of drawing it need, whichever of them are built.
#![cfg_attr(not(all(feature = "cpu", feature = "gpu", feature = "json")), allow(dead_code))]

mod asm;
mod draw;
mod effect;
mod emit;
mod fixed;
mod hlsl;
mod ir;
mod scene;
mod text;

pub use asm::shader::Shader;
pub use draw::bind::translate::{
    EffectTranslation, TranslatedPass, TranslatedShader, TranslatedStage,
};
#[cfg(feature = "cpu")]
pub use draw::cpu;
pub use draw::frame::{Frame, Picture};
#[cfg(feature = "gpu")]
pub use draw::gpu;
pub use effect::{Effect, NamedShader, Parameter, Pass, PassShader, Technique, TextureSlot};
pub use emit::stage::StageTranslation;
pub use emit::translation::Translation;
pub use ir::interface::{Constant, Input, Interface, Stage, Uniforms};
pub use ir::options::{Options, PhaseAlpha, StageOptions};
pub use ir::semantic::ShaderKind;
pub use ir::state::{Address, Compare, Filter, TextureKind};
pub use naga;
pub use scene::mesh::Mesh;
pub use scene::texture::Texture;
pub use scene::{Scene, Value};
pub use text::diagnostic::{Code, Diagnostic, Error, Label, Location, Severity};
pub use text::{Content, File, FileResolver, NoFiles, ParseOptions, Resolver};
#[cfg(feature = "gpu")]
pub use wgpu;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
