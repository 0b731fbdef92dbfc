// The GPU objects for one pass.

import { uniformsOf } from "./formula.js";

/** @import { Pass } from "./frame.js" */

export const COLOR_FORMAT = "rgba8unorm";
export const DEPTH_FORMAT = "depth32float";
const CORNERS = 4;
const INPUTS = 9;
const VECTOR_BYTES = 16;
const UNIFORM_BINDING = 0;

/** @type {GPUVertexBufferLayout} */
const VERTEX_LAYOUT = {
  arrayStride: VECTOR_BYTES * INPUTS,
  attributes: Array.from({ length: INPUTS }, (_, shaderLocation) => ({
    shaderLocation,
    offset: VECTOR_BYTES * shaderLocation,
    format: "float32x4",
  })),
};

/**
 * What the passes of a frame have in common.
 * @typedef {object} Shared
 * @property {GPUDevice} device
 * @property {GPUShaderModule} vertex
 * @property {boolean} hasDepth
 * @property {GPUTextureView[]} views Of each texture.
 */

export class Pipeline {
  #device;
  #pass;
  #pipeline;
  #vertices;
  #uniforms;
  #bindings;

  /**
   * @param {Shared} shared
   * @param {Pass} pass
   */
  constructor({ device, vertex, hasDepth, views }, pass) {
    this.#device = device;
    this.#pass = pass;
    this.#pipeline = device.createRenderPipeline({
      label: pass.name,
      // A translation declares only what it uses, so the layout follows from it.
      layout: "auto",
      vertex: { module: vertex, buffers: [VERTEX_LAYOUT] },
      primitive: { topology: "triangle-strip" },
      depthStencil: hasDepth ? { format: DEPTH_FORMAT, ...pass.depth } : undefined,
      fragment: {
        module: device.createShaderModule({ label: pass.name, code: pass.wgsl }),
        entryPoint: pass.entry_point,
        targets: [{ format: COLOR_FORMAT, ...pass.target }],
      },
    });
    this.#vertices = this.#buffer(pass.vertices, GPUBufferUsage.VERTEX);
    if (pass.uniforms.length > 0) {
      this.#uniforms = this.#buffer(pass.uniforms, GPUBufferUsage.UNIFORM);
    }

    /** @type {GPUBindGroupEntry[]} */
    const entries = pass.stages.flatMap((stage) => [
      { binding: stage.texture_binding, resource: views[stage.texture] },
      { binding: stage.sampler_binding, resource: device.createSampler(stage.sampler) },
    ]);
    if (this.#uniforms) {
      entries.push({ binding: UNIFORM_BINDING, resource: { buffer: this.#uniforms } });
    }
    if (entries.length > 0) {
      const layout = this.#pipeline.getBindGroupLayout(pass.group);
      this.#bindings = device.createBindGroup({ layout, entries });
    }
  }

  /**
   * @param {GPURenderPassEncoder} encoder
   * @param {number[][]} values Of each variable.
   */
  draw(encoder, values) {
    if (this.#uniforms) {
      this.#device.queue.writeBuffer(this.#uniforms, 0, uniformsOf(this.#pass, values));
    }
    encoder.setPipeline(this.#pipeline);
    if (this.#bindings) encoder.setBindGroup(this.#pass.group, this.#bindings);
    encoder.setVertexBuffer(0, this.#vertices);
    encoder.setBlendConstant(this.#pass.blend_constant);
    encoder.draw(CORNERS);
  }

  /**
   * @param {number[]} numbers
   * @param {GPUBufferUsageFlags} usage
   */
  #buffer(numbers, usage) {
    const data = new Float32Array(numbers);
    const size = data.byteLength;
    const buffer = this.#device.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_DST });
    this.#device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }
}
