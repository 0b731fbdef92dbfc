// Every case that has a picture, through `rephase export`: the proof that Tint takes our WGSL.

import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { after, describe, it } from "node:test";
import { exported, launch, pixels } from "./support/browser.js";
import { inRepository } from "./support/files.js";
import { assertMatches, readPng } from "./support/pictures.js";

const SUITES = [
  ["tests/conformance/instructions", ".psh"],
  ["tests/conformance/effects", ".fx"],
  ["tests/conformance/passes", ".fx"],
  ["tests/conformance/hlsl", ".fx"],
  ["tests/conformance/models", ".fx"],
  ["tests/conformance/passes", ".fxo"],
  ["tests/conformance/hlsl", ".fxo"],
  ["tests/conformance/models", ".fxo"],
  ["tests/formulas/effects", ".fx"],
  ["tests/formulas/targets", ".fx"],
];

const browser = await launch();
const page = await browser.newPage();

describe("conformance in Chromium", () => {
  after(() => browser.close());

  for (const [suite, extension] of SUITES) {
    const folder = inRepository(suite);
    const inputs = readdirSync(folder).filter((name) => name.endsWith(extension));
    it(`${suite} has ${extension} cases`, () => assert.notEqual(inputs.length, 0));

    for (const input of inputs) {
      it(`${suite}/${input}`, async () => {
        const stem = `${folder}/${input.slice(0, -extension.length)}`;
        const scene = existsSync(`${stem}.toml`) ? `${stem}.toml` : `${folder}/default.toml`;
        await page.goto(exported(`${folder}/${input}`, "--scene", scene));
        assertMatches(await pixels(page), readPng(`${stem}.png`));
      });
    }
  }
});
