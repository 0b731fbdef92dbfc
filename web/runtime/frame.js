// The shape of a frame, as `Frame::to_json` writes it: all that it takes to draw a picture.

/** @import { Shader } from "../package/index.js" */
/** @import { PassStates, Variable } from "../package/parts.js" */
/** @import { VertexBuffer } from "../package/webgpu/index.js" */
/** @import { Code } from "../package/webgpu/pipeline.js" */

/**
 * @typedef {object} Frame
 * @property {[number, number]} size
 * @property {string} source
 * @property {string | null} technique
 * @property {number} time
 * @property {Camera} camera
 * @property {string} vertex_wgsl The vertex stage of a pass that has none of its own.
 * @property {Variable[]} variables
 * @property {FramePass[]} passes
 * @property {Texture[]} textures
 * @property {Mesh[]} meshes
 * @property {number | null} scene_mesh The one of them that is no quad over the whole target.
 * @property {{size: number[], format: GPUTextureFormat}[]} targets The first is the picture.
 * @property {{size: number[], format: GPUTextureFormat}[]} depths
 * @property {Command[]} commands
 */

/**
 * Each number but a colour's or a depth's is an index of the targets, the depths or the passes.
 * @typedef {{clear: number, color: number[]}
 *   | {clear_depth: number, value: number}
 *   | {copy: number, to: number}
 *   | {draw: number}} Command
 */

/**
 * @typedef {Record<"eye" | "at" | "up" | "world", number[]>
 *   & Record<"fov" | "near" | "far", number>} Camera
 */

/**
 * @typedef {PassStates & PassParts} FramePass
 * @typedef {object} PassParts
 * @property {string} name
 * @property {string} wgsl Of the pixel stage.
 * @property {Omit<Shader, "name" | "wgsl">} pixel
 * @property {Omit<Shader, "name"> | null} vertex Null for ps_1_x on the quad.
 * @property {number | null} mesh An index of the frame's meshes, unless that is null.
 * @property {number[]} [vertices] If it is: four corners, each with a vec4f for every input.
 * @property {Stage[]} stages
 * @property {(number | null)[]} colors The target of each colour output.
 * @property {number | null} depth_buffer
 * @property {[variable: number, turn: number][]} counters Those of the script's loops around it.
 */

/**
 * @typedef {object} Stage
 * @property {number} index
 * @property {string | null} name
 * @property {number | null} texture An index of the frame's textures.
 * @property {number | null} target Or else of its targets.
 * @property {GPUSamplerDescriptor} sampler
 */

/** @typedef {{data: string | Uint8Array<ArrayBuffer>}} Bytes A string is base64. */

/** @typedef {{layout: VertexBuffer, vertices: Bytes, indices: Bytes}} Mesh */

/**
 * A page may put a picture that the browser decoded in the place of a frame's own texture.
 * @typedef {Texels | {kind: "2d", bitmap: ImageBitmap}} Texture
 */

/**
 * @typedef {object} Texels
 * @property {"2d" | "cube" | "3d"} kind
 * @property {"rgba8unorm" | "rgba8snorm" | "rgba32float"} format
 * @property {({size: [number, number, number]} & Bytes)[]} levels
 */

const QUAD_INPUTS = Array.from({ length: 9 }, (_, location) => ({
  semantic: `${location}`,
  location,
}));
const QUAD_INDICES = [0, 1, 2, 2, 1, 3];
const VECTOR_BYTES = 16;

/**
 * @param {Frame} frame
 * @returns {Code}
 */
export function quadStage({ vertex_wgsl: wgsl }) {
  return {
    wgsl,
    entry_point: "vs_main",
    group: 0,
    inputs: QUAD_INPUTS,
    outputs: [],
    stages: [],
    uniforms: null,
  };
}

/**
 * @param {FramePass} pass
 * @returns {Mesh}
 */
export function quadMesh({ vertices = [] }) {
  const attributes = QUAD_INPUTS.map(({ semantic, location }) => ({
    semantic,
    format: /** @type {const} */ ("float32x4"),
    offset: VECTOR_BYTES * location,
  }));
  return {
    layout: { arrayStride: VECTOR_BYTES * attributes.length, attributes },
    vertices: { data: new Uint8Array(new Float32Array(vertices).buffer) },
    indices: { data: new Uint8Array(new Uint32Array(QUAD_INDICES).buffer) },
  };
}

/**
 * Puts in the bytes that `Frame::to_json_with` has left a number for.
 * @param {Pick<Frame, "textures" | "meshes">} frame
 * @param {(index: number) => Bytes["data"]} bytesAt
 */
export function fillBytes({ textures, meshes }, bytesAt) {
  const levels = textures.flatMap((texture) => ("levels" in texture ? texture.levels : []));
  for (const bytes of [...levels, ...meshes.flatMap((mesh) => [mesh.vertices, mesh.indices])]) {
    if (typeof bytes.data === "number") bytes.data = bytesAt(bytes.data);
  }
}

/**
 * The frame with other textures on some of its stages. It shares the frame's variables.
 * @param {Frame} frame
 * @param {(stage: Stage, pass: FramePass) => Texture | undefined} replacementOf
 * @returns {Frame}
 */
export function withTextures(frame, replacementOf) {
  /** @type {Texture[]} */
  const textures = [];
  const passes = frame.passes.map((pass) => {
    const stages = pass.stages.map((stage) => {
      if (stage.texture === null) return stage;
      const own = frame.textures[stage.texture];
      const replacement = replacementOf(stage, pass);
      // The WGSL is written for one kind of texture.
      const texture = replacement?.kind === own.kind ? replacement : own;
      if (!textures.includes(texture)) textures.push(texture);
      return { ...stage, texture: textures.indexOf(texture) };
    });
    return { ...pass, stages };
  });
  return { ...frame, passes, textures };
}
