// Copies a picture to a canvas. A canvas wants premultiplied alpha, which loses colour, so nothing
// is ever read back from it.

const PRESENT_WGSL = `
@group(0) @binding(0) var picture: texture_2d<f32>;

@vertex
fn vs_main(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner % 2) * 4 - 1, f32(corner / 2) * 4 - 1, 0, 1);
}

@fragment
fn fs_main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = textureLoad(picture, vec2u(position.xy), 0);
    return vec4f(color.rgb * color.a, color.a);
}`;

export class Presenter {
  #device;
  #context;
  #pipeline;
  /** @type {{picture: GPUTexture, bindings: GPUBindGroup} | undefined} */
  #shown;

  /**
   * @param {GPUDevice} device
   * @param {HTMLCanvasElement} canvas
   */
  constructor(device, canvas) {
    const format = navigator.gpu.getPreferredCanvasFormat();
    const module = device.createShaderModule({ label: "present", code: PRESENT_WGSL });
    this.#device = device;
    this.#context = /** @type {GPUCanvasContext} */ (canvas.getContext("webgpu"));
    this.#context.configure({ device, format, alphaMode: "premultiplied" });
    this.#pipeline = device.createRenderPipeline({
      layout: "auto",
      vertex: { module },
      fragment: { module, targets: [{ format }] },
    });
  }

  /** @param {GPUTexture} picture */
  present(picture) {
    if (picture !== this.#shown?.picture) {
      Object.assign(this.#context.canvas, { width: picture.width, height: picture.height });
      const bindings = this.#device.createBindGroup({
        layout: this.#pipeline.getBindGroupLayout(0),
        entries: [{ binding: 0, resource: picture.createView() }],
      });
      this.#shown = { picture, bindings };
    }
    const view = this.#context.getCurrentTexture().createView();
    const commands = this.#device.createCommandEncoder();
    const encoder = commands.beginRenderPass({
      colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }],
    });
    encoder.setPipeline(this.#pipeline);
    encoder.setBindGroup(0, this.#shown.bindings);
    encoder.draw(3);
    encoder.end();
    this.#device.queue.submit([commands.finish()]);
  }
}
