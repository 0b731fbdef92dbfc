import type { NumericState, PassStates, Port, Uniforms, Variable, Widget } from "./parts.js";

/**
 * Translates a Direct3D 8 or 9 shader (assembly, bytecode or HLSL) or an effect, as text or compiled.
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
  stages?: { [stage: number]: TextureKind };
  /** Macros, by name. */
  defines?: Record<string, string | number>;
  /** What `#include` can read, by name. A Fusion effect `NAME.fx` finds its `NAME.xml` here. */
  includes?: Record<string, Source>;
  /** Translates only this technique of an effect. */
  technique?: string;
  /** The input's name in diagnostics, and where its includes are looked for. */
  name?: string;
  /** What a lone HLSL file is compiled for, such as `ps_2_0`. */
  profile?: string;
  /** The entry function of a lone HLSL file, where more than one could be meant. */
  function?: string;
  /** A vertex shader to link with a lone pixel shader. */
  vertexShader?: Source;
  /** Values in place of the effect's own, above all for those that pick a shader or a state. */
  parameters?: Record<string, number | boolean | (number | boolean)[]>;
}

/** The JSON of `rephase translate --reflect`. That of a lone shader has the shader's own keys too. */
export interface Reflection {
  parameters: Parameter[];
  variables: Variable[];
  shaders?: Omit<Shader, "wgsl">[];
  vertex_shaders?: Omit<Shader, "wgsl">[];
  textures?: Translation["textures"];
  techniques?: Translation["techniques"];
  fusion?: Translation["fusion"];
  /** For a lone pixel shader with a vertex shader: that one, and the pass that the two make. */
  vertex_shader?: Omit<Shader, "wgsl"> | null;
  pass?: Pass | null;
}

/** The fields of the first shader, which for most inputs is the only one, and the rest. */
export interface Translation extends Shader, Reflection {
  /** Warnings and notes. */
  diagnostics: Diagnostic[];
  /** Every pixel stage: ps_1_x assembly first, and within that those that passes use. */
  shaders: Shader[];
  vertex_shaders: Shader[];
  /** These two are empty unless the input is an effect. */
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
  /** Such as `ps_1_4`, or `fixed function`. */
  version: string;
  stage: "vertex" | "pixel";
  entry_point: string;
  group: number;
  inputs: Port[];
  outputs: Port[];
  /** Of ps_1_x assembly only. */
  constants: { register: string; index: number; offset: number; name: string | null }[];
  stages: {
    index: number;
    kind: TextureKind;
    texture_binding: number;
    sampler_binding: number;
    name: string | null;
  }[];
  uniforms: Uniforms | null;
  discards: boolean;
  writes_depth: boolean;
}

export interface Parameter {
  name: string;
  type: string;
  default: number[];
  semantic: string | null;
  label: string | null;
  range: [number, number] | null;
  color: boolean;
  widget: Widget | null;
  step: number | null;
}

export interface Pass extends PassStates {
  name: string;
  index: number;
  /** The name of one of the shaders. */
  shader: string;
  /** The name of one of the vertex shaders. */
  vertex_shader: string | null;
  constants: ({ register: string } & NumericState)[];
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
