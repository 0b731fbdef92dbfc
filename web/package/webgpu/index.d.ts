// These types need WebGPU's own, which the package `@webgpu/types` has.

import type { Reflection } from "../index.js";

/**
 * Builds the pipelines, uniform buffers and bind groups of a technique on your own device.
 *
 * @param reflection What `translate` returns, or the JSON of `rephase translate --reflect`.
 * @throws {Error} If a name is unknown, or the WGSL or the `position` of a pass is not given.
 */
export function createTechnique(
  device: GPUDevice,
  reflection: Reflection,
  options: TechniqueOptions,
): Technique;

export interface TechniqueOptions {
  /** The format of the colour attachment, or of each. */
  format: GPUTextureFormat | (GPUTextureFormat | null)[];
  /** Without it, depth and stencil states are left out. */
  depthFormat?: GPUTextureFormat;
  sampleCount?: number;
  /** Your vertex buffers, by slot. An attribute that none has reads as in Direct3D. */
  buffers: VertexBuffer[];
  /** The first by default. */
  technique?: string;
  /** The text of each shader, by its name. The result of `translate` needs none. */
  wgsl?: Record<string, string>;
  /** As `setTexture` takes them. */
  textures?: Record<string, GPUTexture | GPUTextureView>;
  /** Goes over what the pass says, which is a list of triangles with its culling. */
  primitive?: GPUPrimitiveState;
}

/** A `GPUVertexBufferLayout` with semantics, such as `texcoord0`, in place of locations. */
export interface VertexBuffer {
  arrayStride: number;
  stepMode?: GPUVertexStepMode;
  attributes: { semantic: string; format: GPUVertexFormat; offset: number }[];
}

/** What parameters follow by their semantics. A matrix is 16 numbers, with the translation last. */
export interface Surroundings {
  world?: ArrayLike<number>;
  view?: ArrayLike<number>;
  projection?: ArrayLike<number>;
  /** In seconds. */
  time?: number;
  /** Of the target, in pixels. It also moves the picture to Direct3D 9's pixel centres. */
  size?: [number, number];
}

export interface Technique {
  /** In the order that they draw. */
  readonly passes: TechniquePass[];
  /**
   * Sets a parameter, flat, in the order of an HLSL initialiser. The name may also be that of a
   * numeric state, such as `VertexShaderConstantF[4]`; more than four numbers fill the next ones.
   */
  set(name: string, value: number | boolean | ArrayLike<number>): void;
  /** Sets each parameter that follows one of these. What is left out stays as it was. */
  follow(surroundings: Surroundings): void;
  /** By the name of the effect's texture or sampler, or by the number of a stage. */
  setTexture(name: string | number, texture: GPUTexture | GPUTextureView): void;
  /**
   * The same pipelines, with parameters and textures of its own. All draws of one `submit` see the
   * last values that were bound, so each object with other values needs a clone.
   */
  clone(): Technique;
}

export interface TechniquePass {
  readonly name: string;
  readonly pipeline: GPURenderPipeline;
  /** Sets the pipeline, the bind group and the states. Then set your vertex buffers, and draw. */
  bind(encoder: GPURenderPassEncoder): void;
}
