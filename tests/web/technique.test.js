// `createTechnique` on a device and vertex buffers of the test's own.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { after, describe, it } from "node:test";
import { launch } from "./support/browser.js";
import { inRepository, rephase, scratch } from "./support/files.js";
import { assertMatches, interpreted, pngOf } from "./support/pictures.js";
import { serve } from "./support/server.js";

/** @import { Technique, TechniqueOptions } from "../../web/package/webgpu/index.js" */
/** @import { Options } from "../../web/package/index.js" */

const SIDE = 64;
const FLAG = inRepository("web/example/flag.fx");
const FLAG_SCENE = `size = [${SIDE}, ${SIDE}]
time = 2
parameters = { Tint = [1, 0.8, 0.6, 1], Height = 0.4 }
textures = { Cloth = "cloth.png" }
camera = { eye = [0, 0, -2], fov = 90, near = 1, far = 10 }
[mesh]
indices = [0, 1, 2, 2, 1, 3]
position = [[-1, 1, 0], [1, 1, 0], [-1, -1, 0], [1, -1, 0]]
texcoord0 = [[0, 0], [1, 0], [0, 1], [1, 1]]`;

/** What a host has: a device, a target to read back, and a triangle for each half of that. */
const HOST = `
import { translate } from "./package/browser.js";
import { createTechnique } from "./package/webgpu/index.js";

const device = await (await navigator.gpu.requestAdapter()).requestDevice();
const format = "rgba8unorm";
const halves = new Float32Array([0, -9, 0, 9, -9, 0, 0, -9, 0, 9, 9, 0]);
const vertices = device.createBuffer({ size: 48, usage: GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST });
device.queue.writeBuffer(vertices, 0, halves);

async function drawn(draw) {
  const size = [${SIDE}, ${SIDE}];
  const texture = device.createTexture({ size, format, usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC });
  const buffer = device.createBuffer({ size: 4 * ${SIDE} ** 2, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  device.pushErrorScope("validation");
  await draw(texture);
  const commands = device.createCommandEncoder();
  commands.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * ${SIDE} }, size);
  device.queue.submit([commands.finish()]);
  const error = await device.popErrorScope();
  if (error) throw new Error(error.message);
  await buffer.mapAsync(GPUMapMode.READ);
  return [...new Uint8Array(buffer.getMappedRange())];
}

export const flag = () => drawn(async (target) => {
  const { loadFlag } = await import("./example/flag.js");
  (await loadFlag(device, format))(target, 2);
});

export const halvesOf = (source, options, own, use) => drawn((target) => {
  const buffers = [{ arrayStride: 8, attributes: [{ semantic: "POSITION0", format: "float32x2", offset: 0 }] }];
  const primitive = { cullMode: "none" };
  const both = use(createTechnique(device, translate(source, options), { buffers, format, primitive, ...own }));
  const commands = device.createCommandEncoder();
  const encoder = commands.beginRenderPass({ colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }] });
  for (const [half, { passes }] of both.entries()) {
    for (const pass of passes) {
      pass.bind(encoder);
      encoder.setVertexBuffer(0, vertices);
      encoder.draw(3, 1, 3 * half);
    }
  }
  encoder.end();
  device.queue.submit([commands.finish()]);
});`;

const LIGHTS = `struct Light { float3 color; int count; };
  Light lights[2]; float3x2 turn; bool on; int pick; texture Skin;
  static float doubled = 2 * turn._32;
  sampler skin = sampler_state { Texture = <Skin>; };
  float4 VS(float4 position : POSITION) : POSITION { return position; }
  float4 PS() : COLOR { return float4(lights[1].color.b * lights[1].count, doubled, turn._21, on); }
  float4 Skinned() : COLOR { return tex2D(skin, 0.5); }
  technique Lit { pass { VertexShader = compile vs_2_0 VS(); PixelShader = compile ps_2_0 PS(); AlphaBlendEnable = (pick); } }
  technique Dressed { pass { VertexShader = compile vs_2_0 VS(); PixelShader = compile ps_2_0 Skinned(); } }`;

cpSync(inRepository("web/dist/package"), scratch("package"), { recursive: true });
cpSync(inRepository("web/example"), scratch("example"), { recursive: true });
const translated = scratch("example/translated");
rephase("translate", FLAG, "-o", `${translated}/`, "--reflect", `${translated}/flag.json`);
scratch("host.js", HOST);
scratch("example/empty.html", "");

const [origin, browser] = [await serve(scratch(".")), await launch()];
const page = await browser.newPage();
await page.goto(`${origin}/example/empty.html`);

/**
 * The colours of the left and the right half, each drawn with one of the techniques that `use` gives.
 * @param {string} source
 * @param {(technique: Technique) => Technique[]} use It runs in the page.
 * @param {Options} options
 * @param {Partial<TechniqueOptions>} own
 */
async function halves(source, use, options = {}, own = {}) {
  const given = JSON.stringify([source, options, own]);
  /** @type {number[]} */
  const bytes = await page.evaluate(
    `import("/host.js").then((host) => host.halvesOf(...${given}, ${use}))`,
  );
  return [SIDE / 4, (3 * SIDE) / 4].map((x) => bytes.slice(4 * x, 4 * x + 4));
}

describe("a technique on the host's own device", () => {
  after(() => browser.close());

  it("draws the example as the command does", async () => {
    scratch("cloth.png", pngOf([255, 255, 255, 255, 40, 90, 220, 255]));
    const drawn = Uint8Array.from(
      await page.evaluate('import("/host.js").then((host) => host.flag())'),
    );
    assert.ok(drawn.filter((byte) => byte > 0).length > drawn.length / 8);
    assertMatches(drawn, interpreted(FLAG, "--scene", scratch("flag.toml", FLAG_SCENE)));
  });

  it("sets structs, matrices, integers and booleans by name, and a clone's apart", async () => {
    const colors = await halves(LIGHTS, (left) => {
      left.set("lights", [0, 0, 0, 0, 0, 0, 0.2, 3]);
      left.set("turn", new Float32Array([0, 0, 1, 0, 0, 0.1]));
      left.set("on", true);
      const right = left.clone();
      right.set("turn", [0, 0, 0.4, 0, 0, 0.5]);
      return [left, right];
    });
    assert.deepEqual(colors, [
      [153, 51, 255, 255],
      [153, 255, 102, 255],
    ]);
  });

  it("links a lone pair, sets its registers, and fills an attribute that no buffer has", async () => {
    const vertexShader = "vs.1.1\ndcl_position v0\ndcl_color v1\nmov oPos, v0\nmul oD0, v1, c5";
    const use = (/** @type {Technique} */ pair) => {
      pair.set("VertexShaderConstantF[4]", [9, 9, 9, 9, 1, 0.4, 0, 1]);
      pair.set("PixelShaderConstantF[0]", [0, 0, 0.2, 0]);
      return [pair];
    };
    const [left] = await halves("ps.1.4\nadd r0, v0, c0", use, { vertexShader });
    assert.deepEqual(left, [255, 102, 51, 255]);
  });

  it("moves fixed-function vertices by the host's matrices", async () => {
    const source = "technique { pass { PixelShader = asm { ps.1.1\nmov r0, v0\n}; } }";
    const colors = await halves(source, (plain) => {
      plain.follow({ world: [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
      return [plain];
    });
    assert.deepEqual(colors, [
      [0, 0, 0, 0],
      [255, 255, 255, 255],
    ]);
  });

  it("says what is wrong", async () => {
    /** @type {[RegExp, (technique: Technique) => unknown, Partial<TechniqueOptions>?][]} */
    const faults = [
      [/no parameter or state `light`.*lights, turn/, (made) => made.set("light", 1)],
      [/takes 6 number/, (made) => made.set("turn", Array(16).fill(0))],
      [/takes a number/, (made) => made.set("on", Number.NaN)],
      [/picks a shader or a state/, (made) => made.set("pick", 1)],
      [/no technique `Dark`.*Lit, Dressed/, () => 0, { technique: "Dark" }],
      [/needs a texture for `Skin`/, () => 0, { technique: "Dressed" }],
      [/reads `position`/, () => 0, { buffers: [] }],
    ];
    for (const [message, act, own] of faults) {
      const use = /** @type {any} */ (`(made) => ((${act})(made), [made])`);
      await assert.rejects(halves(LIGHTS, use, {}, own), message);
    }
  });
});
