// Draws flag.fx on a device, a vertex buffer and a texture of your own. It needs no wasm, only what
// this wrote: rephase translate flag.fx -o translated/ --reflect translated/flag.json

import { createTechnique } from "../package/webgpu/index.js";

/** Two triangles. A vertex is x, y, z, u, v. */
const CORNERS = [
  [-1, 1, 0, 0, 0],
  [1, 1, 0, 1, 0],
  [-1, -1, 0, 0, 1],
  [1, -1, 0, 1, 1],
];
const VERTICES = new Float32Array([0, 1, 2, 2, 1, 3].flatMap((corner) => CORNERS[corner]));
const CLOTH = new Uint8Array([255, 255, 255, 255, 40, 90, 220, 255]);
/** From two units in front, with 90 degrees in view. */
const VIEW = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2, 1];
const PROJECTION = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 10 / 9, 1, 0, 0, -10 / 9, 0];

const get = (/** @type {string} */ name) => fetch(`translated/${name}`);

/**
 * Gives a function that draws the flag at some time.
 * @param {GPUDevice} device
 * @param {GPUTextureFormat} format
 */
export async function loadFlag(device, format) {
  const vertices = device.createBuffer({
    size: VERTICES.byteLength,
    usage: GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(vertices, 0, VERTICES);
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const cloth = device.createTexture({ size: [2, 1], format: "rgba8unorm", usage });
  device.queue.writeTexture({ texture: cloth }, CLOTH, {}, [2, 1]);

  const reflection = await (await get("flag.json")).json();
  /** @type {Record<string, string>} */
  const wgsl = {};
  for (const { name } of [...reflection.vertex_shaders, ...reflection.shaders]) {
    wgsl[name] = await (await get(`${name}.wgsl`)).text();
  }
  const flag = createTechnique(device, reflection, {
    wgsl,
    format,
    textures: { Cloth: cloth },
    buffers: [
      {
        arrayStride: 20,
        attributes: [
          { semantic: "position", format: "float32x3", offset: 0 },
          { semantic: "texcoord0", format: "float32x2", offset: 12 },
        ],
      },
    ],
  });
  flag.set("Tint", [1, 0.8, 0.6, 1]);
  flag.set("Height", 0.4);

  return (/** @type {GPUTexture} */ target, /** @type {number} */ time) => {
    flag.follow({ view: VIEW, projection: PROJECTION, size: [target.width, target.height], time });
    const commands = device.createCommandEncoder();
    const encoder = commands.beginRenderPass({
      colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }],
    });
    for (const pass of flag.passes) {
      pass.bind(encoder);
      encoder.setVertexBuffer(0, vertices);
      encoder.draw(6);
    }
    encoder.end();
    device.queue.submit([commands.finish()]);
  };
}
