// The playground, as built into web/dist.

import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { after, describe, it } from "node:test";
import {
  drop,
  firstPixel,
  launch,
  pixels,
  removeWebGpu,
  saved,
  withPage,
} from "./support/browser.js";
import { inRepository, rephase, scratch } from "./support/files.js";
import { assertMatches, floatDdsOf, interpreted, pngOf, shareApart } from "./support/pictures.js";
import { serve } from "./support/server.js";

/** @import { Page } from "playwright-core" */

const RED = "ps.1.4\ndef c0, 1, 0, 0, 1\nmov r0, c0";
const LOST_ALPHA = inRepository("shaders/lost_alpha.psh");

const origin = await serve(inRepository("web/dist"));
const browser = await launch();

/** @param {Page} page */
const editorOf = (page) => page.getByRole("textbox", { name: "Source" });

/** @param {Page} page */
async function visit(page) {
  await page.goto(`${origin}/index.html`);
  await page.locator("#wgsl").getByText("ps_main").waitFor();
}

/** @param {string} name @param {(page: Page) => Promise<void>} body */
function inPlayground(name, body) {
  const permissions = ["clipboard-read", "clipboard-write"];
  it(name, () => withPage(browser, (page) => visit(page).then(() => body(page)), { permissions }));
}

describe("the playground", () => {
  after(() => browser.close());

  inPlayground("draws each shader of the gallery as the command does", async (page) => {
    const names = readdirSync(inRepository("shaders")).filter((name) => /\.(psh|fx)$/.test(name));
    assert.notEqual(names.length, 0);
    for (const name of names) {
      await page.getByLabel("Gallery").selectOption(name);
      const share = shareApart(await pixels(page), interpreted(inRepository(`shaders/${name}`)));
      assert.ok(share <= 0.01, `${name}: ${100 * share}% of the pixels differ`);
      assert.equal(await page.locator("#diagnostics :is(.error, .note)").count(), 0, name);
    }
  });

  inPlayground("changes the WGSL and the picture as you type", async (page) => {
    await editorOf(page).fill(RED);
    assert.deepEqual(await firstPixel(page), [255, 0, 0, 255]);
    await page.keyboard.type("\nmov r0.g, c0.r");
    await page.locator("#wgsl").getByText("// mov r0.g, c0.r").waitFor();
    assert.deepEqual(await firstPixel(page), [255, 255, 0, 255]);
  });

  inPlayground("marks an error at its line, and keeps the picture", async (page) => {
    await editorOf(page).fill(RED);
    const good = await pixels(page);
    await page.keyboard.type("\nmvo r0, v0\nmov r0, v1");
    assert.deepEqual(await pixels(page), good);
    assert.equal(await page.getByRole("status").innerText(), "1 error");
    assert.equal(await page.locator(".line.error:nth-child(4) u").textContent(), "mvo");
    assert.equal(await page.locator(".line.error").count(), 1);

    await page.getByRole("button", { name: "line 4" }).first().press("Enter");
    await page.keyboard.type("; ");
    assert.deepEqual(await firstPixel(page), [0, 0, 0, 0]);
    assert.equal(await page.locator(".line.error").count(), 0);
  });

  inPlayground("switches the alpha reset, by keyboard", async (page) => {
    const ghost = await pixels(page);
    assert.equal(await page.locator(".line.warning:nth-child(10)").count(), 1);
    await page.getByLabel("Alpha reset").press("Space");
    const solid = await pixels(page);
    assert.ok(shareApart(solid, ghost) > 0.03);
    assertMatches(solid, interpreted(LOST_ALPHA, "--phase-alpha", "keep"));
  });

  inPlayground("opens dropped bytecode, and refuses what is cut short", async (page) => {
    rephase("translate", scratch("red.psh", RED), "--to", "bytecode", "-o", scratch("red.pso"));
    const bytecode = readFileSync(scratch("red.pso"));
    await drop(editorOf(page), { "red.pso": bytecode });
    assert.deepEqual(await firstPixel(page), [255, 0, 0, 255]);
    assert.match(await editorOf(page).inputValue(), /^ps\.1\.4\n.*mov r0, c0/s);
    await drop(editorOf(page), { "cut.pso": bytecode.subarray(0, 14) });
    await page.locator("#diagnostics").getByText("cannot open cut.pso").waitFor();
  });

  inPlayground("opens a shader with its header and a picture", async (page) => {
    await drop(editorOf(page), {
      "Names.h": "#define PICTURE r0\n",
      "wide.psh": Buffer.from(
        '\ufeff#include "lib\\names.h"\nps.1.4\ntexld PICTURE, t0',
        "utf16le",
      ),
      "grey.png": pngOf([9, 8, 7, 6]),
    });
    assert.deepEqual(await firstPixel(page), [9, 8, 7, 6]);
  });

  inPlayground("opens an effect with its header, scene, DDS, TGA and mesh", async (page) => {
    const tga = [0, 0, 2, ...Array(9).fill(0), 2, 0, 1, 0, 24, 32, 0, 0, 255, 255, 255, 0];
    const files = {
      "ship.fx": `#include "common.fxh"
        texture Hull; texture Glow <string ResourceName = "art\\\\Glow.dds";>;
        sampler hull = sampler_state { Texture = <Hull>; };
        sampler glow = sampler_state { Texture = <Glow>; };
        void VS(inout float4 at : POSITION, inout float2 uv : TEXCOORD0) { at = mul(at, Transform); }
        float4 PS(float2 uv : TEXCOORD0) : COLOR { return tex2D(hull, uv) * tex2D(glow, uv); }
        technique { pass { VertexShader = compile vs_1_1 VS(); PixelShader = compile ps_2_0 PS(); } }`,
      "common.fxh": "float4x4 Transform : WorldViewProjection;",
      "ship.toml": 'size = [80, 60]\nmesh.file = "ship.obj"\ntextures.Hull = "hull.tga"',
      "ship.obj": "v 0 0 0\nv 9 0 0\nv 0 9 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3",
      "hull.tga": new Uint8Array(tga),
      "Glow.dds": floatDdsOf([0.5, 1, 0.25, 1]),
    };
    mkdirSync(scratch("art"));
    for (const [name, content] of Object.entries(files))
      scratch(name.replace("Glow", "art/Glow"), content);
    await drop(editorOf(page), files);
    const drawn = await pixels(page);
    assert.ok(shareApart(drawn, new Uint8Array(drawn.length)) > 0.05);
    assertMatches(drawn, interpreted(scratch("ship.fx")));
    assert.equal(await page.locator("#diagnostics li").count(), 0);
    assert.match(await page.locator("#wgsl").innerText(), /fn vs_main.*fn ps_main/s);
    assert.equal(await page.locator("#backdrop .keyword").first().innerText(), "sampler_state");

    await page.getByLabel("Mesh").selectOption("knot");
    assertMatches(await pixels(page), interpreted(scratch("ship.fx"), "--mesh", "knot"));
    await drop(editorOf(page), { "hull.tga": "no picture" });
    await page
      .locator("#diagnostics .error")
      .getByText("cannot read the texture hull.tga")
      .waitFor();
  });

  inPlayground("opens a pair of shaders, and a compiled effect", async (page) => {
    const files = {
      "pair.vsh": "vs.1.1\ndcl_position v0\ndcl_normal v1\nm4x4 oPos, v0, c0\nmov oD0, -v1",
      "pair.psh": "ps.1.4\nmov r0, v0",
    };
    const [vertex, pixel] = Object.entries(files).map((file) => scratch(...file));
    await drop(editorOf(page), files);
    assertMatches(await pixels(page), interpreted(pixel, "--vertex-shader", vertex));

    const compiled = readFileSync(inRepository("tests/conformance/passes/fixed_arguments.fxo"));
    await drop(editorOf(page), { "old.fxo": compiled });
    assertMatches(await pixels(page), interpreted(scratch("old.fxo", compiled)));
    assert.match(await editorOf(page).inputValue(), /technique/);
  });

  inPlayground("picks a technique, a shader by its parameter, and a function", async (page) => {
    const functions =
      "float4 Red() : COLOR { return float4(1, 0, 0, 1); }\nfloat4 Clear() : COLOR { return 0; }";
    const effect = `${functions} int pick; PixelShader both[2] = { compile ps_2_0 Red(), compile ps_2_0 Clear() };
      technique One { pass { PixelShader = (both[pick]); } }
      technique Two { pass { PixelShader = compile ps_2_0 Red(); } }`;
    const red = async () => (await firstPixel(page))[0];
    await drop(editorOf(page), { "two.fx": effect });
    assert.equal(await red(), 255);
    await page.getByLabel("pick").fill("1");
    assert.equal(await red(), 0);
    await page.getByLabel("Technique").selectOption("Two");
    assert.equal(await red(), 255);
    await editorOf(page).fill(functions);
    await page.getByLabel("Function").fill("Clear");
    assert.equal(await red(), 0);
  });

  it("fetches the decoders only once there is a picture or a mesh", () =>
    withPage(browser, async (page) => {
      /** @type {string[]} */
      const wasms = [];
      page.on(
        "request",
        (request) => request.url().endsWith(".wasm") && wasms.push(basename(request.url())),
      );
      await page.goto(`${origin}/index.html#new`);
      await editorOf(page).fill("ps.1.4\ntexld r0, t0");
      await pixels(page);
      assert.deepEqual(wasms, ["rephase_bg.wasm"]);
      await drop(page.locator(".stage"), { "deep.dds": floatDdsOf([1, 0.2, 0, 1]) });
      assert.deepEqual(await firstPixel(page), [255, 51, 0, 255]);
      assert.deepEqual(wasms, ["rephase_bg.wasm", "decoders_bg.wasm"]);
    }));

  inPlayground("keeps a control's value while you type", async (page) => {
    await editorOf(page).fill("ps.1.4\nmov r0, c5");
    await page.getByRole("spinbutton", { name: "c5 y" }).fill("1");
    await editorOf(page).fill("ps.1.4\nmov r0, 1-c5");
    assert.deepEqual(await firstPixel(page), [255, 0, 255, 255]);
  });

  inPlayground("leaves the gallery's scene behind when all is pasted over", async (page) => {
    const source = "ps.1.1\ntex t0\nmov r0, t0";
    await page.evaluate((text) => navigator.clipboard.writeText(text), source);
    await editorOf(page).press("ControlOrMeta+a");
    await page.keyboard.press("ControlOrMeta+v");
    assertMatches(await pixels(page), interpreted(scratch("pasted.psh", source)));
  });

  inPlayground("copies and downloads the WGSL", async (page) => {
    const expected = rephase("translate", LOST_ALPHA);
    await page.getByRole("button", { name: "Copy" }).click();
    await page.getByRole("button", { name: "Copied" }).waitFor();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), expected);
    const { name, path } = await saved(page, "Download");
    assert.equal(name, "lost_alpha.wgsl");
    assert.equal(readFileSync(path, "utf8"), expected);
  });

  inPlayground("fits a phone", async (page) => {
    await page.setViewportSize({ width: 340, height: 700 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  });

  it("translates without WebGPU, and asks no other host for anything", () =>
    withPage(browser, async (page) => {
      const origins = new Set();
      page.on("request", (request) => origins.add(new URL(request.url()).origin));
      await removeWebGpu(page);
      await visit(page);
      await page.getByRole("alert").getByText("WebGPU is not available").waitFor();
      await editorOf(page).fill("ps.1.1\nmov r0, v1");
      await page.locator("#wgsl").getByText("// mov r0, v1").waitFor();
      assert.deepEqual([...origins], [origin]);
    }));
});
