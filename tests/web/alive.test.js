// The clock, the camera and the menus of the exported page. The playground has the same preview.

import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import { exported, firstPixel, launch, pixels, withPage } from "./support/browser.js";
import { inRepository, scratch } from "./support/files.js";
import { assertMatches, interpreted, pngOf, shareApart } from "./support/pictures.js";

/** @import { Page } from "playwright-core" */

const FLAG = inRepository("web/example/flag.fx");
const CLOTH = scratch("cloth.png", pngOf([255, 200, 0, 255, 40, 90, 220, 255]));
const SMALL = [FLAG, "--size", "96x96", "--texture", `Cloth=${CLOTH}`];
const TORUS = [...SMALL, "--mesh", "torus"];
const SHAPES = ["quad", "plane", "cube", "sphere", "torus", "knot"];
const CHOICES = scratch(
  "choices.fx",
  `bool lit = true;
  int pick = 0;
  float level <string UIWidget = "slider"; float UIMin = 0; float UIMax = 2; float UIStep = 0.25;> = 1;
  float3 ink <string UIWidget = "color"; string UIName = "Ink";> = { 1, 0, 0 };
  float secret <string UIWidget = "none";> = 1;
  float4 Ink() : COLOR { return float4(lit ? ink * level : 0, secret); }
  float4 Blue() : COLOR { return float4(0, 0, 1, 1); }
  PixelShader both[2] = { compile ps_2_0 Ink(), compile ps_2_0 Blue() };
  technique First { pass { PixelShader = (both[pick]); } }
  technique Second { pass { PixelShader = compile ps_2_0 Blue(); } }
  technique Broken { pass { PixelShader = compile ps_2_0 Missing(); } }`,
);

const browser = await launch();
/** @param {string} name @param {Parameters<typeof withPage>[1]} body */
const onPage = (name, body) => it(name, () => withPage(browser, body, { hasTouch: true }));

/** @param {Page} page */
async function pictureBox(page) {
  await pixels(page);
  const box = await page.getByRole("img").boundingBox();
  assert.ok(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2, height: box.height };
}

/**
 * Counts the calls of every method that makes or fills something on the GPU, in `window.calls`.
 * @param {Page} page
 */
const countCalls = (page) =>
  page.addInitScript(() => {
    /** @type {Record<string, number>} */
    const calls = {};
    Object.assign(window, { calls });
    for (const { prototype } of [GPUDevice, GPUQueue]) {
      for (const name of Object.keys(prototype).filter((key) => /^(create|write|copy)/.test(key))) {
        const original = Reflect.get(prototype, name);
        Reflect.set(
          prototype,
          name,
          /** @this {unknown} @param {unknown[]} args */ function (...args) {
            const isUniform =
              name === "writeBuffer" &&
              /** @type {GPUBuffer} */ (args[0]).usage & GPUBufferUsage.UNIFORM;
            const key = isUniform ? "writeUniforms" : name;
            calls[key] = (calls[key] ?? 0) + 1;
            return original.apply(this, args);
          },
        );
      }
    }
  });

describe("the living page", () => {
  after(() => browser.close());

  onPage("runs the time, pauses it and takes a typed one", async (page) => {
    await page.goto(exported(...TORUS, "--time", "1"));
    const field = page.getByLabel("Time in seconds");
    await page.waitForFunction(
      (input) => /** @type {HTMLInputElement} */ (input).valueAsNumber > 1.6,
      await field.elementHandle(),
    );
    const start = await pixels(page);
    assertMatches(start, interpreted(...TORUS, "--time", "1"));
    await page.getByRole("button", { name: "Pause" }).click();
    const [paused, time] = [await pixels(page), await field.inputValue()];
    assertMatches(paused, interpreted(...TORUS, "--time", time));
    assert.equal(await field.inputValue(), time);
    await field.fill("4");
    assertMatches(await pixels(page), interpreted(...TORUS, "--time", "4"));
    assert.ok(shareApart(await pixels(page), start) > 0.05);
  });

  onPage("orbits with the mouse, and goes back", async (page) => {
    await page.goto(exported(...TORUS));
    const [home, { x, y, height }] = [await pixels(page), await pictureBox(page)];
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + height / 4, y, { steps: 2 });
    await page.mouse.up();
    const side = 3 * Math.SQRT1_2;
    assertMatches(
      await pixels(page),
      interpreted(...TORUS, "--set", `camera.eye=${-side},0,${-side}`),
    );
    await page.getByRole("button", { name: "Reset view" }).click();
    assert.deepEqual(await pixels(page), home);
  });

  onPage("orbits and zooms by touch", async (page) => {
    await page.goto(exported(...TORUS));
    const { x, y, height } = await pictureBox(page);
    const session = await page.context().newCDPSession(page);
    /** @param {{x: number, y: number}[]} from @param {{x: number, y: number}[]} to */
    const swipe = async (from, to) => {
      await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: from });
      await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: to });
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await swipe([{ x, y }], [{ x, y: y + height / 4 }]);
    await swipe(
      [
        { x, y },
        { x: x + 159, y },
      ],
      [
        { x, y },
        { x: x + 79, y },
      ],
    );
    const side = 6 * Math.SQRT1_2;
    assertMatches(
      await pixels(page),
      interpreted(...TORUS, "--set", `camera.eye=0,${side},${-side}`),
    );
  });

  onPage("only writes uniforms for a parameter, the camera or the time", async (page) => {
    await countCalls(page);
    await page.goto(exported(...TORUS));
    const before = await pixels(page);
    /** @returns {Promise<Record<string, number>>} */
    const calls = () => page.evaluate(() => Reflect.get(window, "calls"));
    const then = await calls();
    assert.ok(then.createRenderPipeline > 0 && then.writeTexture > 0);
    await page.getByLabel("Height").fill("0.5");
    await page.getByRole("img").press("ArrowLeft");
    await page.getByLabel("Time in seconds").fill("2");
    // Reading waits for all that was asked for, and takes one buffer.
    assert.ok(shareApart(await pixels(page), before) > 0.05);
    const now = await calls();
    const grown = Object.keys(now).filter((name) => now[name] !== then[name]);
    assert.deepEqual(grown.sort(), ["createBuffer", "createCommandEncoder", "writeUniforms"]);
    assert.equal(now.createBuffer, then.createBuffer + 1);
  });

  onPage("draws each shape as the command does", async (page) => {
    await page.goto(exported(...SMALL));
    for (const shape of SHAPES) {
      await page.getByLabel("Mesh").selectOption(shape);
      assertMatches(await pixels(page), interpreted(...SMALL, "--mesh", shape));
    }
    assert.match(await page.locator("#wgsl").innerText(), /fn vs_main.*fn ps_main/s);
    await page.getByLabel("Module").selectOption("Only, vertex");
    assert.doesNotMatch(await page.locator("#wgsl").innerText(), /fn ps_main/);
  });

  onPage("picks a technique, and says why one cannot be drawn", async (page) => {
    await page.goto(exported(CHOICES));
    assert.deepEqual(await firstPixel(page), [255, 0, 0, 255]);
    await page.getByLabel("Technique").selectOption("Broken");
    await assert.rejects(pixels(page), /Missing/);
    await page.getByRole("alert").getByText("Missing").waitFor();
    await page.getByLabel("Technique").selectOption("Second");
    assert.deepEqual(await firstPixel(page), [0, 0, 255, 255]);
  });

  onPage("has the controls that annotations ask for", async (page) => {
    await page.goto(exported(CHOICES));
    const slider = page.getByRole("slider", { name: "level" });
    await slider.press("ArrowLeft");
    await page.getByLabel("Ink", { exact: true }).fill("#00ff00");
    assert.deepEqual(await firstPixel(page), [0, 191, 0, 255]);
    await page.getByRole("checkbox", { name: "lit" }).uncheck();
    assert.deepEqual(await firstPixel(page), [0, 0, 0, 255]);
    assert.equal(await page.getByLabel("secret").count(), 0);
    assert.ok(await page.getByLabel("pick").isDisabled());
  });

  onPage("fits a phone", async (page) => {
    await page.setViewportSize({ width: 340, height: 700 });
    await page.goto(exported(...TORUS));
    await pixels(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  });
});
