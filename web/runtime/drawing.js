// A frame that is ready on the GPU. Its passes are built as the npm package builds a technique's.

import { Bindings, filledBuffer, Pipeline } from "../package/webgpu/pipeline.js";
import { Values } from "../package/webgpu/values.js";
import { quadMesh, quadStage } from "./frame.js";
import { bytesOf, filterable, uploadTexture } from "./texture.js";

/** @import { Surroundings } from "../package/webgpu/index.js" */
/** @import { Command, Frame, FramePass, Mesh } from "./frame.js" */

const ROW_ALIGNMENT = 256;

export class Drawing {
  #device;
  /** @type {(GPUTexture | GPUBuffer)[]} */
  #owned = [];
  #targets;
  #depths;
  #passes;

  /**
   * @param {GPUDevice} device
   * @param {Frame} frame
   */
  constructor(device, frame) {
    const { TEXTURE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    this.#device = device;
    this.frame = frame;
    this.#targets = frame.targets.map((one) =>
      this.#attachment(one, TEXTURE_BINDING | COPY_SRC | COPY_DST),
    );
    this.#depths = frame.depths.map((one) => this.#attachment(one, 0));
    /** The picture, with straight alpha. */
    this.target = this.#targets[0];
    const views = frame.textures.map((texture) =>
      this.#own(uploadTexture(device, texture)).createView({ dimension: texture.kind }),
    );
    const meshes = frame.meshes.map((mesh) => this.#upload(mesh));
    this.#passes = frame.passes.map((pass) => this.#build(pass, views, meshes));
  }

  /**
   * Runs every command, with the values that the variables have now.
   * @param {Surroundings} surroundings
   */
  draw(surroundings) {
    const encoder = this.#device.createCommandEncoder();
    const values = new Values(this.frame.variables, surroundings);
    for (const command of this.frame.commands) {
      if (!("draw" in command)) {
        this.#prepare(encoder, command);
        continue;
      }
      const { pass, bindings, mesh, attachments } = this.#passes[command.draw];
      const drawing = encoder.beginRenderPass(attachments);
      bindings.bind(drawing, pass.counters.length > 0 ? this.#inLoop(pass, surroundings) : values);
      drawing.setVertexBuffer(0, mesh.vertices);
      drawing.setIndexBuffer(mesh.indices, "uint32");
      drawing.drawIndexed(mesh.indices.size / Uint32Array.BYTES_PER_ELEMENT);
      drawing.end();
    }
    this.#device.queue.submit([encoder.finish()]);
  }

  /** The target as straight RGBA bytes, top row first. */
  async read() {
    const { width, height } = this.target;
    const rowBytes = 4 * width;
    const bytesPerRow = Math.ceil(rowBytes / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
    const buffer = this.#device.createBuffer({ size: bytesPerRow * height, usage });
    const commands = this.#device.createCommandEncoder();
    const size = [width, height];
    commands.copyTextureToBuffer({ texture: this.target }, { buffer, bytesPerRow }, size);
    this.#device.queue.submit([commands.finish()]);

    await buffer.mapAsync(GPUMapMode.READ);
    const padded = buffer.getMappedRange();
    const rgba = new Uint8Array(rowBytes * height);
    for (let y = 0; y < height; y++) {
      rgba.set(new Uint8Array(padded, y * bytesPerRow, rowBytes), y * rowBytes);
    }
    buffer.destroy();
    return { width, height, rgba };
  }

  destroy() {
    for (const resource of this.#owned) resource.destroy();
  }

  /**
   * @param {FramePass} pass
   * @param {GPUTextureView[]} views
   * @param {{layout: Mesh["layout"], vertices: GPUBuffer, indices: GPUBuffer}[]} meshes
   */
  #build(pass, views, meshes) {
    const mesh = pass.mesh === null ? this.#upload(quadMesh(pass)) : meshes[pass.mesh];
    const colors = pass.colors.map((index) => (index === null ? null : this.#targets[index]));
    const depth = pass.depth_buffer === null ? undefined : this.#depths[pass.depth_buffer];
    const linked = {
      ...pass,
      vertex: pass.vertex ?? quadStage(this.frame),
      pixel: { ...pass.pixel, wgsl: pass.wgsl },
    };
    const pipeline = new Pipeline(this.#device, linked, {
      buffers: [mesh.layout],
      format: colors.map((color) => color?.format ?? null),
      depthFormat: depth?.format,
    });
    const bindings = new Bindings(pipeline);
    bindings.setTextures(({ index }) => {
      const { texture, target } = pass.stages.filter((stage) => stage.index === index)[0];
      return texture === null ? this.#targets[target ?? 0].createView() : views[texture];
    });
    const attachments = {
      colorAttachments: colors.map((color) => color && colorAttachment(color)),
      depthStencilAttachment: depth && depthAttachment(depth),
    };
    return { pass, bindings, mesh, attachments };
  }

  /**
   * The values during one turn of a script's loops.
   * @param {FramePass} pass
   * @param {Surroundings} surroundings
   */
  #inLoop({ counters }, surroundings) {
    const variables = [...this.frame.variables];
    for (const [index, turn] of counters) {
      variables[index] = { ...variables[index], value: variables[index].value.map(() => turn) };
    }
    return new Values(variables, surroundings);
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {Exclude<Command, {draw: number}>} command
   */
  #prepare(encoder, command) {
    if ("copy" in command) {
      const [texture, to] = [this.#targets[command.copy], this.#targets[command.to]];
      encoder.copyTextureToTexture({ texture }, { texture: to }, [texture.width, texture.height]);
    } else if ("clear" in command) {
      const color = colorAttachment(this.#targets[command.clear], command.color);
      encoder.beginRenderPass({ colorAttachments: [color] }).end();
    } else {
      const depth = depthAttachment(this.#depths[command.clear_depth], command.value);
      encoder.beginRenderPass({ colorAttachments: [], depthStencilAttachment: depth }).end();
    }
  }

  /** @param {Mesh} mesh */
  #upload({ layout, vertices, indices }) {
    const { VERTEX, INDEX } = GPUBufferUsage;
    return {
      layout,
      vertices: this.#own(filledBuffer(this.#device, bytesOf(vertices.data), VERTEX)),
      indices: this.#own(filledBuffer(this.#device, bytesOf(indices.data), INDEX)),
    };
  }

  /**
   * @param {Frame["targets"][number]} target
   * @param {GPUTextureUsageFlags} otherUsage
   */
  #attachment({ size, format }, otherUsage) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | otherUsage;
    return this.#own(
      this.#device.createTexture({ size, format: filterable(this.#device, format), usage }),
    );
  }

  /**
   * @template {GPUTexture | GPUBuffer} Resource
   * @param {Resource} resource
   */
  #own(resource) {
    this.#owned.push(resource);
    return resource;
  }
}

/**
 * @param {GPUTexture} texture
 * @param {number[]} [clearValue] Without one, it keeps what it holds.
 * @returns {GPURenderPassColorAttachment}
 */
function colorAttachment(texture, clearValue) {
  return {
    view: texture.createView(),
    clearValue,
    loadOp: clearValue ? "clear" : "load",
    storeOp: "store",
  };
}

/**
 * @param {GPUTexture} texture
 * @param {number} [depthClearValue] Without one, it keeps what it holds.
 * @returns {GPURenderPassDepthStencilAttachment}
 */
function depthAttachment(texture, depthClearValue) {
  const load = depthClearValue === undefined ? "load" : "clear";
  return {
    view: texture.createView(),
    depthClearValue,
    depthLoadOp: load,
    depthStoreOp: "store",
    ...(texture.format.includes("stencil") && { stencilLoadOp: load, stencilStoreOp: "store" }),
  };
}
