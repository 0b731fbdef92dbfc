// Hands an input and its options to the wasm. The playground uses this too; it is not exported.

import { Job } from "./generated/rephase.js";
import { checkOptions, isSource } from "./options.js";

/** @import { Diagnostic, Options, Source } from "./index.js" */
/** @typedef {{result: any, diagnostics: Diagnostic[]}} Answer On an error the result is null. */

/** @param {Source} source */
function toBytes(source) {
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (!ArrayBuffer.isView(source)) return new Uint8Array(source);
  return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
}

/**
 * @param {Source} source
 * @param {Options} options
 * @param {(job: Job) => string} ask
 * @returns {Answer}
 */
export function runJob(source, options, ask) {
  if (!isSource(source)) {
    throw new TypeError("rephase: the source must be a string, a Uint8Array or an ArrayBuffer");
  }
  checkOptions(options);
  const { name = "<input>", strict = false, entryPoint = "ps_main", group = 0 } = options;
  const { phaseAlpha, maxValue, technique, stages = {}, defines = {}, includes = {} } = options;
  const job = new Job(name, toBytes(source));
  try {
    job.configure(phaseAlpha === "keep", strict, entryPoint, group, maxValue);
    if (technique !== undefined) job.setTechnique(technique);
    for (const [stage, kind] of Object.entries(stages)) job.setStage(Number(stage), kind);
    for (const [macro, value] of Object.entries(defines)) job.define(macro, `${value}`);
    for (const [file, content] of Object.entries(includes)) job.addFile(file, toBytes(content));
    return JSON.parse(ask(job));
  } finally {
    job.free();
  }
}
