/**
 * Translates a ps_1_0 to ps_1_4 shader, as text or bytecode, or an effect file.
 *
 * @throws {TranslateError} If the input has an error, or a warning under `strict`.
 * @throws {TypeError} If an argument is not of the type given here.
 */
export function translate(source: Source, options?: Options): Translation;

export type Source = string | Uint8Array | ArrayBuffer;

export type TextureKind = "2d" | "cube" | "3d";

export interface Options {
  /** What `phase` does to alpha: reset it to 0 (the default), or keep it as Wine and DXVK do. */
  phaseAlpha?: "zero" | "keep";
  /** Makes every warning an error. */
  strict?: boolean;
  /** `ps_main` by default. */
  entryPoint?: string;
  /** The bind group of the uniforms, textures and samplers; 0 by default. */
  group?: number;
  /** Clamps each result to plus or minus this, as period hardware did. */
  maxValue?: number;
  /** The kind of texture on a stage, which bytecode does not say. */
  stages?: { [stage in 0 | 1 | 2 | 3 | 4 | 5]?: TextureKind };
  /** Macros, by name. */
  defines?: Record<string, string | number>;
  /** What `#include` can read, by name. A Fusion effect `NAME.fx` finds its `NAME.xml` here. */
  includes?: Record<string, Source>;
  /** Translates only this technique of an effect. */
  technique?: string;
  /** The input's name in diagnostics, and where its includes are looked for. */
  name?: string;
}

/** The fields of the first shader, which for most inputs is the only one, and the rest. */
export interface Translation extends Shader {
  /** Warnings and notes. */
  diagnostics: Diagnostic[];
  /** Every shader, those that passes use first. */
  shaders: Shader[];
  /** These three are empty unless the input is an effect. */
  parameters: Parameter[];
  textures: { name: string; kind: TextureKind | null; file: string | null }[];
  techniques: { name: string; passes: Pass[] }[];
  /** What the XML file of a Clickteam Fusion effect says. */
  fusion: { dx8: boolean; background: boolean } | null;
}

export interface TranslateError extends Error {
  name: "TranslateError";
  /** At least one error, with the warnings and notes found beside it. */
  diagnostics: Diagnostic[];
}

/** A shader's WGSL, and what it needs from its host. */
export interface Shader {
  name: string;
  wgsl: string;
  /** Such as `ps_1_4`. */
  version: string;
  entry_point: string;
  group: number;
  inputs: { name: string; location: number }[];
  constants: { register: string; index: number; offset: number; name: string | null }[];
  stages: {
    index: number;
    kind: TextureKind;
    texture_binding: number;
    sampler_binding: number;
    name: string | null;
  }[];
  /** The size and the offsets are in bytes. */
  uniforms: { binding: number; size: number; offsets: Record<string, number> } | null;
  discards: boolean;
  writes_depth: boolean;
}

export interface Parameter {
  name: string;
  type: string;
  default: number[];
  label: string | null;
  range: [number, number] | null;
  color: boolean;
}

export interface Pass {
  name: string;
  index: number;
  /** The name of one of the shaders. */
  shader: string;
  constants: { register: string; value: number[]; parameters: string[] }[];
  stages: {
    index: number;
    texture: string | null;
    /** A `GPUSamplerDescriptor`. */
    sampler: object;
    mipmaps: boolean;
    address: string[];
    border_color: number[];
    bump_matrix: number[];
    bump_luminance: number[];
    projected: boolean;
  }[];
  alpha_test: { compare: string; ref: number } | null;
  fog: { color: number[] } | null;
  /** A `GPUColorTargetState` without its format. */
  target: object;
  blend_constant: number[];
  /** A `GPUDepthStencilState` without its format. */
  depth: object;
}

/** A remark on one place. For bytecode, the line is that of its disassembly. */
export interface Label {
  message: string;
  /** Empty if it points nowhere. */
  file: string;
  /** From 1. */
  line: number;
  /** From 1, in characters. */
  column: number;
  /** In bytes of the bytecode, or of the text as UTF-8. */
  offset: number;
  length: number;
}

export interface Diagnostic extends Label {
  severity: "error" | "warning" | "note";
  code: string;
  labels: Label[];
  help: string[];
}
