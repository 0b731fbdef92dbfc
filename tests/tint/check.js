// Puts WGSL through Tint, the compiler in Chromium, and prints what it says. Exits 1 on an error.
//   node tests/tint/check.js FILE_OR_FOLDER...

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { launch } from "../web/support/browser.js";

const FILES_AT_ONCE = 100;

/**
 * @param {string} path
 * @returns {string[]}
 */
function shadersIn(path) {
  if (!statSync(path).isDirectory()) return path.endsWith(".wgsl") ? [path] : [];
  return readdirSync(path)
    .sort()
    .flatMap((name) => shadersIn(join(path, name)));
}

/**
 * Runs in the page. Gives the messages for each text.
 * @param {string[]} texts
 */
async function compile(texts) {
  const device = await (await navigator.gpu.requestAdapter())?.requestDevice();
  if (!device) throw new Error("this Chromium has no WebGPU");
  device.pushErrorScope("validation");
  const modules = texts.map((code) => device.createShaderModule({ code }));
  const reports = await Promise.all(modules.map((module) => module.getCompilationInfo()));
  device.destroy();
  return reports.map(({ messages }) =>
    messages.map(({ type, lineNum, linePos, message }) => ({ type, lineNum, linePos, message })),
  );
}

const files = process.argv.slice(2).flatMap(shadersIn);
const browser = await launch();
const page = await browser.newPage();
// WebGPU needs a secure context, and any local file is one.
await page.goto(import.meta.url);
let refused = 0;
for (let first = 0; first < files.length; first += FILES_AT_ONCE) {
  const batch = files.slice(first, first + FILES_AT_ONCE);
  const texts = batch.map((file) => readFileSync(file, "utf8"));
  for (const [index, messages] of (await page.evaluate(compile, texts)).entries()) {
    for (const { type, lineNum, linePos, message } of messages) {
      const line = texts[index]?.split("\n")[lineNum - 1]?.trim() ?? "";
      console.log(`${batch[index]}:${lineNum}:${linePos}: ${type}: ${message}\n    ${line}`);
    }
    if (messages.some(({ type }) => type === "error")) refused++;
  }
}
await browser.close();
console.log(`Tint took ${files.length - refused} of ${files.length} files`);
process.exitCode = refused > 0 || files.length === 0 ? 1 : 0;
