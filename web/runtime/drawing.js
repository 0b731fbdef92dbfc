// A frame that is ready on the GPU. With what it imports, this is all that a port needs.

import { valuesOf } from "./formula.js";
import { COLOR_FORMAT, DEPTH_FORMAT, Pipeline } from "./pipeline.js";
import { uploadTexture } from "./texture.js";

/** @import { Frame } from "./frame.js" */

const ROW_ALIGNMENT = 256;

export class Drawing {
  #device;
  #frame;
  #depth;
  #pipelines;
  /** @type {GPUTexture[]} */
  #owned = [];

  /**
   * @param {GPUDevice} device
   * @param {Frame} frame
   */
  constructor(device, frame) {
    this.#device = device;
    this.#frame = frame;
    const { TEXTURE_BINDING, COPY_SRC } = GPUTextureUsage;
    /** The picture, with straight alpha. */
    this.target = this.#attachment(COLOR_FORMAT, TEXTURE_BINDING | COPY_SRC);
    this.#depth = frame.clear_depth === null ? undefined : this.#attachment(DEPTH_FORMAT, 0);

    const views = frame.textures.map((texture) =>
      this.#own(uploadTexture(device, texture)).createView({ dimension: texture.kind }),
    );
    const shared = {
      device,
      vertex: device.createShaderModule({ label: "quad", code: frame.vertex_wgsl }),
      hasDepth: this.#depth !== undefined,
      views,
    };
    this.#pipelines = frame.passes.map((pass) => new Pipeline(shared, pass));
  }

  /** Clears the target and draws every pass, with the values that the variables have now. */
  draw() {
    const { clear, clear_depth, variables } = this.#frame;
    const commands = this.#device.createCommandEncoder();
    const encoder = commands.beginRenderPass({
      colorAttachments: [
        { view: this.target.createView(), clearValue: clear, loadOp: "clear", storeOp: "store" },
      ],
      depthStencilAttachment: this.#depth && {
        view: this.#depth.createView(),
        depthClearValue: clear_depth ?? 1,
        depthLoadOp: "clear",
        depthStoreOp: "discard",
      },
    });
    const values = valuesOf(variables);
    for (const pipeline of this.#pipelines) pipeline.draw(encoder, values);
    encoder.end();
    this.#device.queue.submit([commands.finish()]);
  }

  /** The target as straight RGBA bytes, top row first. */
  async read() {
    const { width, height } = this.target;
    const rowBytes = 4 * width;
    const bytesPerRow = Math.ceil(rowBytes / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
    const buffer = this.#device.createBuffer({ size: bytesPerRow * height, usage });
    const commands = this.#device.createCommandEncoder();
    commands.copyTextureToBuffer({ texture: this.target }, { buffer, bytesPerRow }, [
      width,
      height,
    ]);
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
    for (const texture of this.#owned) texture.destroy();
  }

  /**
   * @param {GPUTextureFormat} format
   * @param {GPUTextureUsageFlags} otherUsage
   */
  #attachment(format, otherUsage) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | otherUsage;
    return this.#own(this.#device.createTexture({ size: this.#frame.size, format, usage }));
  }

  /** @param {GPUTexture} texture */
  #own(texture) {
    this.#owned.push(texture);
    return texture;
  }
}
