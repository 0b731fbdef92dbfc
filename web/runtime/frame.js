// The shape of a frame, as `Frame::to_json` writes it: all that it takes to draw a picture.

/**
 * @typedef {object} Frame
 * @property {[number, number]} size
 * @property {number[]} clear
 * @property {number | null} clear_depth Null if no pass needs a depth buffer.
 * @property {string} source
 * @property {string} vertex_wgsl
 * @property {Variable[]} variables Each comes after those that it follows from.
 * @property {Pass[]} passes
 * @property {Texture[]} textures
 */

/**
 * @typedef {object} Pass
 * @property {string} name
 * @property {string} wgsl
 * @property {string} entry_point
 * @property {number} group
 * @property {number[]} vertices Four corners, each with a vec4f for every input.
 * @property {number[]} uniforms
 * @property {{offset: number, formula: Formula}[]} feeds What variables write into the uniforms.
 * @property {Stage[]} stages
 * @property {Omit<GPUColorTargetState, "format">} target
 * @property {number[]} blend_constant
 * @property {Omit<GPUDepthStencilState, "format">} depth
 */

/**
 * @typedef {object} Stage
 * @property {number} index
 * @property {string | null} name
 * @property {number} texture An index of the frame's textures.
 * @property {number} texture_binding
 * @property {number} sampler_binding
 * @property {GPUSamplerDescriptor} sampler
 */

/**
 * A page may put a picture that the browser decoded in the place of a frame's own texture.
 * @typedef {Texels | {kind: "2d", bitmap: ImageBitmap}} Texture
 */

/**
 * @typedef {object} Texels
 * @property {"2d" | "cube" | "3d"} kind
 * @property {"rgba8unorm" | "rgba8snorm"} format
 * @property {{size: [number, number, number], data: string | Uint8Array<ArrayBuffer>}[]} levels
 *   A string is base64.
 */

/**
 * @typedef {object} Variable
 * @property {string} name
 * @property {string | null} label
 * @property {number[]} value
 * @property {[number, number] | null} range
 * @property {boolean} color
 * @property {boolean} integer
 * @property {Formula | null} [formula] If there is one, the value follows from other variables.
 */

/**
 * @typedef {{numbers: number[]}
 *   | {variable: number}
 *   | {join: Formula[]}
 *   | {pick: number[], of: Formula}
 *   | {sums: number, of: Formula}
 *   | {apply: string, to: Formula[]}} Formula
 */

/**
 * The frame with other textures on some of its stages. It shares the frame's variables.
 * @param {Frame} frame
 * @param {(stage: Stage, passIndex: number) => Texture | undefined} replacementOf
 * @returns {Frame}
 */
export function withTextures(frame, replacementOf) {
  /** @type {Texture[]} */
  const textures = [];
  const passes = frame.passes.map((pass, passIndex) => {
    const stages = pass.stages.map((stage) => {
      const own = frame.textures[stage.texture];
      const replacement = replacementOf(stage, passIndex);
      // The WGSL is written for one kind of texture.
      const texture = replacement?.kind === own.kind ? replacement : own;
      if (!textures.includes(texture)) textures.push(texture);
      return { ...stage, texture: textures.indexOf(texture) };
    });
    return { ...pass, stages };
  });
  return { ...frame, passes, textures };
}
