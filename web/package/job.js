// Hands an input and its options to the wasm. The playground uses this too; it is not exported.

import { Job } from "./generated/rephase.js";
import { checkOptions, isSource } from "./options.js";

/** @import { Options, Reflection, Shader, Source } from "./index.js" */

/** Names that no `#include` is likely to ask for. */
const SCENE = "<scene>";
const VERTEX_SHADER = "<vertex shader>";

/** @param {Source} source */
function toBytes(source) {
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (!ArrayBuffer.isView(source)) return new Uint8Array(source);
  return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
}

/**
 * @template Answer
 * @param {Source} source
 * @param {Options} options
 * @param {(job: Job) => Answer} ask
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
    job.setEntry(options.profile, options.function);
    if (technique !== undefined) job.setWord("technique", technique);
    if (options.scene !== undefined) {
      job.addFile(SCENE, toBytes(options.scene));
      job.setScene(SCENE);
    }
    if (options.vertexShader !== undefined) {
      job.addFile(VERTEX_SHADER, toBytes(options.vertexShader));
      job.setWord("vertex_shader", VERTEX_SHADER);
    }
    for (const [stage, kind] of Object.entries(stages)) job.setStage(Number(stage), kind);
    for (const [macro, value] of Object.entries(defines)) job.define(macro, `${value}`);
    for (const [file, content] of Object.entries(includes)) job.addFile(file, toBytes(content));
    return ask(job);
  } finally {
    job.free();
  }
}

/**
 * The pixel and the vertex stages of a reflection, each with its WGSL if it has some.
 * @param {Reflection} reflection
 * @param {Record<string, string>} texts
 * @returns {{shaders: Shader[], vertex_shaders: Shader[]}}
 */
export function stagesIn(reflection, texts) {
  const { parameters: _p, variables: _v, pass: _s, vertex_shader, ...lone } = reflection;
  const { shaders = [lone, vertex_shader], vertex_shaders = [] } = reflection;
  const all = /** @type {Shader[]} */ ([...shaders, ...vertex_shaders].filter(Boolean));
  const whole = all.map((shader) => ({ ...shader, wgsl: texts[shader.name] }));
  return {
    shaders: whole.filter(({ stage }) => stage !== "vertex"),
    vertex_shaders: whole.filter(({ stage }) => stage === "vertex"),
  };
}
