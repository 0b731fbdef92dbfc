// Makes a project of files that were dropped or chosen together.

import { runJob } from "../package/job.js";
import { decoded, kindOf, stemOf } from "./files.js";
import { Job } from "./generated/rephase.js";

/** @import { Project } from "./project.js" */

/** The most that the library takes as source, and what a page can bear of any other file. */
const MOST_SOURCE_BYTES = 16 << 20;
const MOST_BYTES = 256 << 20;
/** Whatever was compiled has a zero byte this near its start. */
const BINARY_WITHIN = 16;
const EFFECT = /\.(fx|fxo|fxc|fxb|xnb)$/i;
const VERTEX_SHADER = /\.(vsh?|vso|vsa|nvv)$/i;
/** As a rule it is a buffer of a glTF file. */
const DATA = /\.bin$/i;

/** @param {Uint8Array} bytes */
function utf16Of([first, second, third, fourth]) {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first && !second && third && !fourth) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

/**
 * Text as it is, and what was compiled as its listing.
 * @param {Uint8Array} bytes
 * @param {string} name
 * @returns {Pick<Project, "text" | "compiled">}
 */
function sourceOf(bytes, name) {
  const utf16 = utf16Of(bytes);
  if (!utf16 && bytes.subarray(0, BINARY_WITHIN).includes(0)) {
    return { text: listingOf(bytes, name), compiled: bytes };
  }
  try {
    return { text: new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes) };
  } catch {
    return { text: new TextDecoder("windows-1252").decode(bytes) };
  }
}

/**
 * @param {Uint8Array} bytes
 * @param {string} name
 */
function listingOf(bytes, name) {
  /** @type {{listing?: string | null, diagnostics: import("../package/index.js").Diagnostic[]}} */
  const { listing, diagnostics } = JSON.parse(
    runJob(Job, bytes, { name }, (job) => job.disassemble()),
  );
  if (listing) return listing;
  const error = diagnostics.find(({ severity }) => severity === "error");
  throw new Error(`cannot open \`${name}\`: ${error?.message}`);
}

/** @param {File} file */
async function entryOf(file) {
  const isSource = kindOf(file.name) === "source" && !DATA.test(file.name);
  if (file.size > (isSource ? MOST_SOURCE_BYTES : MOST_BYTES)) {
    throw new Error(`\`${file.name}\` is too large to open here`);
  }
  return [file.name, new Uint8Array(await file.arrayBuffer())];
}

/**
 * The scene of the same name as the source, or else any.
 * @param {string} name
 * @param {string[]} names
 */
function sceneFor(name, names) {
  const scenes = names.filter((one) => kindOf(one) === "scene");
  return scenes.find((one) => stemOf(one) === stemOf(name)) ?? scenes[0];
}

/**
 * @param {string} name That of the source.
 * @param {Record<string, Uint8Array>} files
 * @returns {Promise<Project>}
 */
export async function projectOf(name, { [name]: source, ...files }) {
  const names = Object.keys(files);
  const vertexShader = EFFECT.test(name) ? undefined : names.find((one) => VERTEX_SHADER.test(one));
  const scene = sceneFor(name, names);
  const keys = new Map(vertexShader && !scene ? [["vertex_shader", vertexShader]] : []);
  return { name, ...sourceOf(source, name), files: await decoded(files), scene, keys };
}

/**
 * An effect is the source sooner than a pixel shader, and that sooner than a vertex shader. An XML
 * file may hold an effect of its own, unless it is that of the current one.
 * @param {string[]} names
 * @param {Project} current
 */
function sourceAmong(names, current) {
  const hasMesh = names.some((name) => kindOf(name) === "mesh");
  const sources = names.filter(
    (name) => kindOf(name) === "source" && !(hasMesh && DATA.test(name)),
  );
  const isBeside = (/** @type {string} */ name) =>
    name !== current.name && stemOf(name) === stemOf(current.name);
  return (
    sources.find((name) => EFFECT.test(name)) ??
    sources.find((name) => !VERTEX_SHADER.test(name)) ??
    sources[0] ??
    names.find((name) => kindOf(name) === "xml" && !isBeside(name))
  );
}

/**
 * Files with no source among them are added to the current project.
 * @param {File[]} given
 * @param {Project} current
 * @returns {Promise<Project>}
 */
export async function openFiles(given, current) {
  /** @type {Record<string, Uint8Array>} */
  const files = Object.fromEntries(await Promise.all(given.map(entryOf)));
  const names = Object.keys(files);
  const name = sourceAmong(names, current);
  if (name) return projectOf(name, files);
  const scene = sceneFor(current.name, names);
  const all = { ...current.files, ...(await decoded(files)) };
  return { ...current, files: all, ...(scene && { scene, keys: new Map() }) };
}
