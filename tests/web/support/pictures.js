// Reads, makes and compares pictures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { rephase, scratch } from "./files.js";

/** @param {string} path */
export const readPng = (path) => PNG.sync.read(readFileSync(path)).data;

/**
 * A PNG file of one row of pixels.
 * @param {number[]} rgba
 */
export function pngOf(rgba) {
  const png = new PNG({ width: rgba.length / 4, height: 1 });
  png.data.set(rgba);
  return PNG.sync.write(png);
}

/**
 * A DDS file of one texel, as D3DFMT_A32B32G32R32F.
 * @param {number[]} rgba
 */
export function floatDdsOf(rgba) {
  // By their place in words: the magic, the header's size, its flags, the sides, and the format.
  const fields = {
    0: 0x20534444,
    1: 124,
    2: 0x1007,
    3: 1,
    4: 1,
    19: 32,
    20: 4,
    21: 116,
    27: 0x1000,
  };
  const header = Object.assign(new Uint32Array(32), fields);
  return Buffer.concat([header, new Float32Array(rgba)].map(({ buffer }) => Buffer.from(buffer)));
}

/**
 * What the interpreter draws.
 * @param {...string} args
 */
export function interpreted(...args) {
  rephase("run", ...args, "--backend", "cpu", "-o", scratch("interpreted.png"));
  return readPng(scratch("interpreted.png"));
}

/**
 * The share of pixels with a channel more than 3/255 apart.
 * @param {Uint8Array} a
 * @param {Uint8Array} b
 */
export function shareApart(a, b) {
  assert.equal(a.length, b.length, "the pictures differ in size");
  let apart = 0;
  for (let at = 0; at < a.length; at += 4) {
    if ([0, 1, 2, 3].some((channel) => Math.abs(a[at + channel] - b[at + channel]) > 3)) apart++;
  }
  return apart / (a.length / 4);
}

/**
 * @param {Uint8Array} actual
 * @param {Uint8Array} expected
 */
export function assertMatches(actual, expected) {
  const share = shareApart(actual, expected);
  assert.ok(share <= 0.01, `${(100 * share).toFixed(1)}% of the pixels differ`);
}
