// Chromium with WebGPU on SwiftShader, and what the tests do to both pages.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { rephase, scratch } from "./files.js";

/** @import { Browser, BrowserContextOptions, Locator, Page } from "playwright-core" */

const WEBGPU_FLAGS = [
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

export function launch() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, "install chromium, or give its path in CHROMIUM");
  return chromium.launch({ executablePath, args: WEBGPU_FLAGS });
}

/**
 * A page for one test, which fails if a script on it throws.
 * @param {Browser} browser
 * @param {(page: Page) => Promise<void>} body
 * @param {BrowserContextOptions} [options]
 */
export async function withPage(browser, body, options) {
  const page = await browser.newPage(options);
  // The limit is only there so that a failure ends.
  page.setDefaultTimeout(120_000);
  /** @type {Error[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  try {
    await body(page);
    assert.deepEqual(errors, []);
  } finally {
    await page.close();
  }
}

/**
 * Runs `rephase export`, and gives the page's address.
 * @param {...string} args
 */
export function exported(...args) {
  rephase("export", ...args, "-o", scratch("page.html"));
  return pathToFileURL(scratch("page.html")).href;
}

/** @param {Page} page */
export async function pixels(page) {
  // Text crosses from the page far faster than an array does.
  const text = await page.evaluate(async () => {
    const bytes = await window.rephase.pixels();
    return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  });
  return Buffer.from(text, "base64");
}

/** @param {Page} page */
export const firstPixel = async (page) => [...(await pixels(page)).subarray(0, 4)];

/** @param {Page} page */
export const removeWebGpu = (page) =>
  page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "gpu"));

/**
 * @param {Locator} target
 * @param {Record<string, string | Uint8Array>} files
 */
export function drop(target, files) {
  const sent = Object.entries(files).map(([name, data]) => ({
    name,
    bytes: [...Buffer.from(data)],
  }));
  return target.evaluate((zone, received) => {
    const dataTransfer = new DataTransfer();
    for (const { name, bytes } of received) {
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    }
    zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, sent);
}

/**
 * Presses a button, and gives the file that it saves.
 * @param {Page} page
 * @param {string} name
 */
export async function saved(page, name) {
  const button = page.getByRole("button", { name });
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}
