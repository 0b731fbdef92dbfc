// The npm package as a user gets it: packed, installed in an empty folder, and imported by name.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { launch, withPage } from "./support/browser.js";
import { inRepository, rephase, scratch } from "./support/files.js";
import { serve } from "./support/server.js";

const BUDGET_BYTES = 650_000;
const SAMPLER = "ps.1.4\ntexld r0, t0\nmul r0, r0, c1";
const EVERY_LANGUAGE = ["hlsl", "models"].flatMap((suite) =>
  [".fx", ".fxo"].map((ending) => {
    const folder = `tests/conformance/${suite}`;
    return `${folder}/${readdirSync(inRepository(folder)).find((name) => name.endsWith(ending))}`;
  }),
);
const LOST_ALPHA = inRepository("shaders/lost_alpha.psh");

/** @param {string} command @param {...string} args */
const run = (command, ...args) =>
  execFileSync(command, args, { cwd: scratch("."), encoding: "utf8" });

scratch("package.json", '{ "private": true, "type": "module" }');
const tarball = scratch(run("npm", "pack", "--silent", inRepository("web/dist/package")).trim());
run("npm", "install", "--offline", "--no-audit", "--no-fund", tarball);

/** @type {import("../../web/package/index.js")} */
const { translate } = await import(
  pathToFileURL(scratch("user.js", 'export * from "rephase";')).href
);

describe("the npm package", () => {
  it("is within its budget", (test) => {
    const wasm = gzipSync(readFileSync(scratch("node_modules/rephase/generated/rephase_bg.wasm")));
    for (const [name, { length }] of Object.entries({ wasm, package: readFileSync(tarball) })) {
      test.diagnostic(`${name}: ${length} bytes gzipped`);
      assert.ok(length < BUDGET_BYTES, `the ${name} is ${length} bytes gzipped`);
    }
  });

  it("has the command's version", () => {
    const { version } = JSON.parse(
      readFileSync(scratch("node_modules/rephase/package.json"), "utf8"),
    );
    assert.equal(rephase("--version").trim(), `rephase ${version}`);
  });

  it("gives the command's WGSL and reflection", () => {
    const wgsl = rephase("translate", LOST_ALPHA, "--reflect", scratch("reflection.json"));
    const reflection = JSON.parse(readFileSync(scratch("reflection.json"), "utf8"));
    const result = translate(readFileSync(LOST_ALPHA, "utf8"));
    assert.deepEqual(result, { ...result, ...reflection, wgsl });
    assert.deepEqual(
      result.diagnostics.map(({ severity, line }) => [severity, line]),
      [["warning", 10]],
    );
  });

  it("takes bytecode as a view or as a buffer", () => {
    const path = scratch("sampler.pso");
    rephase("translate", scratch("sampler.psh", SAMPLER), "--to", "bytecode", "-o", path);
    const view = new Uint8Array([7, ...readFileSync(path), 7]).subarray(1, -1);
    assert.equal(translate(view).wgsl, rephase("translate", path));
    assert.equal(translate(view.slice().buffer).wgsl, translate(view).wgsl);
  });

  it("gives every shader of an effect, or those of one technique", () => {
    const source = `technique A { pass P { PixelShader = asm { ps.1.1\nmov r0, v0\n}; } }
      technique B { pass P { PixelShader = asm { ps.1.1\nmov r0, v1\n}; } }`;
    const { shaders, wgsl } = translate(source);
    assert.deepEqual(
      shaders.map(({ name }) => name),
      ["A_P", "B_P"],
    );
    assert.equal(wgsl, shaders[0].wgsl);
    assert.deepEqual(translate(source, { technique: "B" }).shaders, [shaders[1]]);
    assert.throws(() => translate(source.replace("v1", "v9")), { name: "TranslateError" });
  });

  it("takes every language, and gives both stages", () => {
    for (const input of ["web/example/flag.fx", ...EVERY_LANGUAGE].map(inRepository)) {
      const folder = scratch(basename(input));
      rephase("translate", input, "-o", `${folder}/`);
      const written = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
      const { shaders, vertex_shaders } = translate(readFileSync(input));
      assert.ok(shaders.length > 0 && vertex_shaders.length > 0, input);
      assert.deepEqual(
        [...shaders, ...vertex_shaders].map(({ wgsl }) => wgsl).sort(),
        written.sort(),
      );
    }
    const lone = translate("vs.1.1\ndcl_position v0\nmov oPos, v0");
    assert.deepEqual([lone.stage, lone.entry_point, lone.shaders], ["vertex", "vs_main", []]);
  });

  it("takes the function and the profile of lone HLSL", () => {
    const source = "float4 A() : COLOR { return 0.25; } float4 B() : COLOR { return 0.75; }";
    assert.throws(() => translate(source), { name: "TranslateError" });
    const { wgsl, version } = translate(source, { function: "B", profile: "ps_3_0" });
    assert.match(wgsl, /0\.75/);
    assert.equal(version, "ps_3_0");
  });

  it("takes a parameter that picks a state", () => {
    const source = `bool cut; technique { pass { AlphaTestEnable = (cut); AlphaFunc = Less;
      PixelShader = asm { ${SAMPLER} }; } }`;
    assert.equal(translate(source).discards, false);
    assert.equal(translate(source, { parameters: { cut: true } }).discards, true);
  });

  it("passes each option on", () => {
    const flags = "--phase-alpha keep --entry-point shade --group 2 --max-value 8 --stage 1=cube";
    const { wgsl } = translate(readFileSync(LOST_ALPHA), {
      phaseAlpha: "keep",
      entryPoint: "shade",
      group: 2,
      maxValue: 8,
      stages: { 1: "cube" },
    });
    assert.equal(wgsl, rephase("translate", LOST_ALPHA, ...flags.split(" ")));
    assert.throws(() => translate(readFileSync(LOST_ALPHA), { strict: true }), /was lost/);

    const { constants } = translate(
      '#include "../tint.h"\nps.1.1\n#if N == 2\nmov r0, TINT\n#endif',
      {
        name: "game/water/a.psh",
        defines: { N: 2 },
        includes: { "tint.h": "#define TINT c0", "game/tint.h": "#define TINT c3" },
      },
    );
    assert.deepEqual(
      constants.map(({ index }) => index),
      [3],
    );
  });

  it("throws an error that carries the diagnostics, and works on afterwards", () => {
    assert.throws(
      () => translate("ps.1.4\nmvo r0, v0", { name: "typo.psh" }),
      (/** @type {import("../../web/package/index.js").TranslateError} */ error) => {
        assert.ok(error instanceof Error);
        assert.match(error.message, /^typo\.psh:2:1: .*mvo/);
        assert.deepEqual(
          error.diagnostics.map(({ severity, line }) => [severity, line]),
          [["error", 2]],
        );
        return true;
      },
    );
    assert.match(translate(SAMPLER).wgsl, /textureSample/);
  });

  it("names a wrong argument", () => {
    /** @type {any[]} */
    const wrong = [
      { phase_alpha: "keep" },
      { phaseAlpha: "kept" },
      { strict: "no" },
      { group: -1 },
      { group: 0.5 },
      { maxValue: 0 },
      { stages: { 16: "2d" } },
      { stages: { 0: "flat" } },
      { defines: { "1x": 1 } },
      { includes: new Map() },
      { name: 1 },
    ];
    for (const options of wrong) {
      const message = new RegExp(`option \`${Object.keys(options)[0]}\``);
      assert.throws(() => translate(SAMPLER, options), { name: "TypeError", message });
    }
    assert.throws(() => translate(/** @type {any} */ (42)), /the source must be/);
    assert.throws(() => translate(SAMPLER, { entryPoint: "1 x" }), /entry point/);
  });

  it("has types that TypeScript finds", () => {
    scratch(
      "user.ts",
      `import { translate } from "rephase";
      export const wgsl: string = translate(new Uint8Array(), { stages: { 0: "cube" } }).wgsl;
      // @ts-expect-error
      translate("", { phaseAlpha: "kept" });`,
    );
    const tsc = inRepository("tests/web/node_modules/.bin/tsc");
    assert.equal(run(tsc, "--noEmit", "--strict", "--module", "nodenext", "user.ts"), "");
    scratch(
      "host.ts",
      `import { translate } from "rephase";
      import { createTechnique } from "rephase/webgpu";
      export const build = (device: GPUDevice) =>
        createTechnique(device, translate(""), { format: "rgba8unorm", buffers: [] }).set("a", 1);`,
    );
    const webgpu = inRepository("tests/web/node_modules/@webgpu/types/dist/index.d.ts");
    assert.equal(run(tsc, "--noEmit", "--strict", "--module", "nodenext", webgpu, "host.ts"), "");
  });

  it("works in a browser", async (test) => {
    const browser = await launch();
    test.after(() => browser.close());
    const { exports } = JSON.parse(
      readFileSync(scratch("node_modules/rephase/package.json"), "utf8"),
    );
    scratch(
      "index.html",
      `<script type="module">
      import { translate } from "./node_modules/rephase/${exports["."].default}";
      document.body.innerHTML = "<pre></pre>";
      document.querySelector("pre").append(translate(${JSON.stringify(SAMPLER)}).wgsl);</script>`,
    );
    await withPage(browser, async (page) => {
      await page.goto(`${await serve(scratch("."))}/index.html`);
      assert.equal(await page.locator("pre").textContent(), translate(SAMPLER).wgsl);
    });
  });
});
