// Makes a project of files that were dropped or chosen together.

import { runJob } from "../package/job.js";

/** @import { Project } from "./project.js" */

/** The most that the library takes. */
const MAX_BYTES = 16 << 20;
const INCLUDE = /\.(h|inc|fxh)$/i;
const XML = /\.xml$/i;
const UNREAD = /\.(toml|dds|tga)$/i;

/** @param {Uint8Array} bytes */
function utf16Of([first, second]) {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

/**
 * Text as it is, and bytecode as its disassembly, which can be edited.
 * @param {Uint8Array} bytes
 * @param {string} name
 * @returns {string}
 */
function textOf(bytes, name) {
  const utf16 = utf16Of(bytes);
  // Bytecode's version token ends in these two bytes, for a pixel or a vertex shader.
  const isBytecode = bytes[2] >= 0xfe && bytes[3] === 0xff;
  if (isBytecode) {
    const { result, diagnostics } = runJob(bytes, { name }, (job) => job.disassemble());
    if (result !== null) return result;
    const error = diagnostics.find(({ severity }) => severity === "error");
    throw new Error(`cannot open \`${name}\`: ${error?.message}`);
  }
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** @param {File} file */
async function readBytes(file) {
  if (file.size > MAX_BYTES) throw new Error(`\`${file.name}\` is too large for a shader`);
  return new Uint8Array(await file.arrayBuffer());
}

/**
 * The shader is the first file that is no header and no XML; the others are there to be included.
 * Headers alone are added to the current project.
 * @param {File[]} files
 * @param {Project} current
 * @returns {Promise<Project>}
 */
export async function openFiles(files, current) {
  const readable = files.filter(({ name }) => !UNREAD.test(name));
  if (readable.length === 0) {
    throw new Error("the playground reads no scene, DDS or TGA files; `rephase export` does");
  }
  const sources = readable.filter(({ name }) => !INCLUDE.test(name));
  const main =
    sources.find(({ name }) => !XML.test(name)) ??
    sources.find(({ name }) => !isBeside(name, current));
  const others = readable.filter((file) => file !== main);
  const entries = await Promise.all(others.map(async (file) => [file.name, await readBytes(file)]));
  const includes = Object.fromEntries(entries);
  if (!main) return { ...current, includes: { ...current.includes, ...includes } };
  return { name: main.name, text: textOf(await readBytes(main), main.name), includes };
}

/**
 * Whether this is the XML file of the project's effect. Any other may hold an effect of its own.
 * @param {string} name
 * @param {Project} project
 */
function isBeside(name, project) {
  return name !== project.name && name === project.name.replace(/\.\w+$/, ".xml");
}
