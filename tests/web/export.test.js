// The exported page, as someone who opens it from disk uses it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, describe, it } from "node:test";
import { PNG } from "pngjs";
import {
  drop,
  exported,
  firstPixel,
  launch,
  pixels,
  removeWebGpu,
  saved,
  withPage,
} from "./support/browser.js";
import { inRepository, scratch } from "./support/files.js";
import {
  assertMatches,
  floatDdsOf,
  interpreted,
  pngOf,
  readPng,
  shareApart,
} from "./support/pictures.js";

const CONSTANT = scratch("constant.psh", "ps.1.4\nmov r0, c0\n");
const SECOND_STAGE = scratch("stage.psh", "ps.1.4\ntexld r1, t0\nmov r0, r1\n");
const DUOTONE = inRepository("shaders/duotone.fx");

/** Each formula fills c0, from the parameters `a` and `v`. */
const FORMULAS = [
  "v * a + 0.1",
  "(1 - v) / (a + 1)",
  "float4(min(a, 0.5), max(a, 0.1), pow(a, 2), sqrt(a))",
  "float4(sin(a), cos(a), frac(-a), abs(a - 1))",
  "normalize(v + a)",
  "saturate(v * 4 - a * 2) / 2",
  "float4(atan2(a, v.y) / 2, tan(a) / 2, smoothstep(0, 1, a), length(v * a))",
  "float4(v.zy, (int)(a * 4) / 4.0, derived)",
];

const browser = await launch();
/** @param {string} name @param {Parameters<typeof withPage>[1]} body */
const onPage = (name, body) => it(name, () => withPage(browser, body));

describe("the exported page", () => {
  after(() => browser.close());

  onPage("asks for nothing but itself", async (page) => {
    const address = exported(inRepository("shaders/chrome.psh"));
    /** @type {string[]} */
    const seen = [];
    page.on("request", (request) => seen.push(request.url()));
    // What the page's own policy blocks shows only here.
    page.on("console", (message) => message.type() === "error" && seen.push(message.text()));
    await page.goto(address);
    assert.equal((await pixels(page)).length, 384 * 256 * 4);
    assert.deepEqual(seen, [address]);
  });

  onPage("keeps hostile text as text", async (page) => {
    const hostile =
      "</script><!--<script><img src=x onerror=window.ran=1> {{script}} {{frame}} $& &lt;";
    const title = "<img src=x>{{style}}&amp;";
    const source = `// ${hostile}\nfloat p = 1;\ntechnique { pass { PixelShaderConstant[0] = <p>;
      PixelShader = asm { ps.1.4\nmov r0, c0 // ${hostile}\n}; } }`;
    const label = hostile.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    scratch(
      `${title}.xml`,
      `<effect><parameter><name>${label}</name><variable>p</variable>
      <type>float</type><value>1</value></parameter></effect>`,
    );
    await page.goto(exported(scratch(`${title}.fx`, source)));
    assert.deepEqual(await firstPixel(page), [255, 0, 0, 0]);
    assert.equal(await page.locator("#source").textContent(), `${source}\n`);
    assert.equal(await page.locator("legend").textContent(), `${hostile} p`);
    assert.equal(await page.locator("h1").textContent(), title);
    assert.equal(await page.title(), title);
    assert.equal(await page.locator("img").count(), 0);
  });

  onPage("has a slider and a number for each part of a constant", async (page) => {
    await page.goto(exported(CONSTANT, "--set", "c0=0,0,0,1"));
    assert.deepEqual(await firstPixel(page), [0, 0, 0, 255]);
    await page.getByRole("slider", { name: "c0 x" }).press("End");
    await page.getByRole("spinbutton", { name: "c0 z" }).fill("0.2");
    assert.deepEqual(await firstPixel(page), [255, 0, 51, 255]);
    assert.equal(await page.getByRole("spinbutton", { name: "c0 x" }).inputValue(), "1");
  });

  onPage("takes ranges, labels and colour pickers from the XML", async (page) => {
    await page.goto(exported(DUOTONE));
    const before = await pixels(page);
    const slider = page.getByRole("slider", { name: "Strength" });
    assert.deepEqual(
      [await slider.getAttribute("min"), await slider.getAttribute("max")],
      ["0", "1"],
    );
    const picker = page.getByLabel("Shadow ink", { exact: true });
    assert.equal(await picker.inputValue(), "#001054");
    await slider.fill("0.5");
    await picker.fill("#ff3300");
    const changed = await pixels(page);
    assert.ok(shareApart(changed, before) > 0.05);
    assertMatches(
      changed,
      interpreted(DUOTONE, "--set", "strength=0.5", "--set", "shadow=1,0.2,0,0"),
    );
  });

  for (const formula of FORMULAS) {
    onPage(`follows a control through ${formula}`, async (page) => {
      const effect = scratch(
        "formula.fx",
        `float a = 0.2; float4 v = { 0.1, 0.3, 0.5, 0.7 };
        static float derived = a / 2;
        technique { pass { PixelShaderConstant[0] = (${formula});
          PixelShader = asm { ps.1.4\nmov r0, c0\n}; } }`,
      );
      await page.goto(exported(effect, "--size", "2x2"));
      const before = await pixels(page);
      await page.getByLabel("a", { exact: true }).fill("0.8");
      const changed = await pixels(page);
      assert.equal(shareApart(changed, before), 1);
      assertMatches(changed, interpreted(effect, "--size", "2x2", "--set", "a=0.8"));
      assert.equal(await page.getByLabel("derived").count(), 0);
    });
  }

  onPage("follows a control into a bump matrix", async (page) => {
    const effect = scratch(
      "bump.fx",
      `float depth = 0;
      technique { pass { BumpEnvMat01[1] = (depth / 2); BumpEnvMat10[1] = 0.25;
        PixelShader = asm { ps.1.4\ntexcrd r0.rgb, t0\nbem r1.rg, r0, r0\nphase\nmov r0, r1.g\n}; } }`,
    );
    await page.goto(exported(effect));
    const before = await pixels(page);
    await page.getByLabel("depth").fill("0.8");
    const changed = await pixels(page);
    assert.ok(shareApart(changed, before) > 0.5);
    assertMatches(changed, interpreted(effect, "--set", "depth=0.8"));
  });

  onPage("takes a dropped or chosen picture, with straight alpha", async (page) => {
    await page.goto(exported(SECOND_STAGE));
    await drop(page.locator(".stage"), { "faint.png": pngOf([200, 100, 51, 3]) });
    assert.deepEqual(await firstPixel(page), [200, 100, 51, 3]);
    await page.getByLabel("Stage 1").setInputFiles(scratch("chosen.png", pngOf([1, 2, 3, 0])));
    assert.deepEqual(await firstPixel(page), [1, 2, 3, 0]);
    await drop(page.locator("h1"), { "broken.png": "no picture" });
    await page.getByRole("alert").getByText("cannot read broken.png").waitFor();
    assert.deepEqual(await firstPixel(page), [1, 2, 3, 0]);
  });

  onPage("does not turn a picture by its EXIF data", async (page) => {
    const turned = inRepository("tests/web/turned.jpg");
    await page.goto(exported(SECOND_STAGE, "--size", "16x8"));
    await page.getByLabel("Stage 1").setInputFiles(turned);
    assertMatches(
      await pixels(page),
      interpreted(SECOND_STAGE, "--size", "16x8", "--texture", `1=${turned}`),
    );
  });

  for (const isFilterable of [true, false]) {
    onPage(`draws float textures ${isFilterable ? "in full" : "as halves"}`, async (page) => {
      await page.addInitScript((keeps) => {
        /** @type {Set<string>} */
        const features = Reflect.get(window, "GPUSupportedFeatures").prototype;
        const { has } = features;
        features.has = function (name) {
          return (keeps || name !== "float32-filterable") && has.call(this, name);
        };
      }, isFilterable);
      const effect = scratch(
        "deep.fx",
        `sampler deep : register(s0);
        float4 PS() : COLOR { return (tex2D(deep, 0.5) - float4(4096, -3, 0, 0)) * float4(1, 1, 20000, 1); }
        technique { pass { PixelShader = compile ps_2_0 PS(); } }`,
      );
      const texture = scratch("deep.dds", floatDdsOf([4096.75, -2.25, 0.00003, 1]));
      await page.goto(exported(effect, "--texture", `0=${texture}`));
      assert.deepEqual(await firstPixel(page), [isFilterable ? 191 : 0, 191, 153, 255]);
    });
  }

  onPage("saves exactly the pixels that it drew", async (page) => {
    const gradient = "t0=0,0,1,1,1,0,0,1,0,1,0,1,1,1,1,1";
    const shader = scratch("faint.psh", "ps.1.4\ntexcrd r0.rgb, t0\nmov r0.a, c0\n");
    await page.goto(
      exported(shader, "--size", "67x5", "--set", gradient, "--set", "c0=0,0,0,0.012"),
    );
    const { name, path } = await saved(page, "Save PNG");
    assert.equal(name, "faint.png");
    assert.equal(readPng(path)[3], 3);
    assert.deepEqual(readPng(path), await pixels(page));
  });

  onPage("shows the picture over a chequerboard", async (page) => {
    await page.goto(exported(CONSTANT, "--set", "c0=1,0,0,0.5"));
    await pixels(page);
    const { data, width } = PNG.sync.read(await page.getByRole("img").screenshot());
    const [left, right] = [20, 28].map((x) => data.subarray(4 * (20 * width + x)));
    for (const [red, green] of [left, right]) assert.ok(Math.abs(red - green - 128) <= 2);
    assert.notEqual(left[1], right[1]);
  });

  onPage("says so without WebGPU, and still shows the WGSL", async (page) => {
    await removeWebGpu(page);
    await page.goto(exported(CONSTANT));
    await page.getByRole("alert").getByText("WebGPU is not available").waitFor();
    await assert.rejects(pixels(page), /WebGPU is not available/);
    assert.match(await page.locator("#wgsl").innerText(), /fn ps_main/);
  });

  onPage("reports WGSL that the browser refuses", async (page) => {
    const address = exported(CONSTANT);
    scratch(
      "page.html",
      readFileSync(new URL(address), "utf8").replace("fn ps_main", "fun ps_main"),
    );
    await page.goto(address);
    await assert.rejects(pixels(page), /WebGPU refused.*WGSL/s);
    await page.getByRole("alert").getByText("fun ps_main").waitFor();
  });

  onPage("reports a lost device", async (page) => {
    await page.goto(exported(CONSTANT));
    await pixels(page);
    await page.evaluate(() => {
      document.querySelector("canvas")?.getContext("webgpu")?.getConfiguration()?.device.destroy();
    });
    await page.getByRole("alert").getByText("device was lost").waitFor();
    await assert.rejects(pixels(page), /device was lost/);
  });
});
