// Hands an input and its options to the wasm. The playground uses this too; it is not exported.

import { checkOptions, isSource } from "./options.js";

/** @import { Job } from "./generated/rephase.js" */
/** @import { Options, Reflection, Shader, Source } from "./index.js" */

/** A name that no `#include` is likely to ask for. */
const VERTEX_SHADER = "<vertex shader>";

/** @param {Source} source */
function toBytes(source) {
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (!ArrayBuffer.isView(source)) return new Uint8Array(source);
  return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
}

/**
 * @template {Job} OwnJob
 * @template Answer
 * @param {new (name: string, source: Uint8Array) => OwnJob} Job That of either wasm.
 * @param {Source} source
 * @param {Options} options
 * @param {(job: OwnJob) => Answer} ask
 */
export function runJob(Job, source, options, ask) {
  if (!isSource(source)) {
    throw new TypeError("rephase: the source must be a string, a Uint8Array or an ArrayBuffer");
  }
  checkOptions(options);
  const { name = "<input>", strict = false, entryPoint = "ps_main", group = 0 } = options;
  const { phaseAlpha, maxValue, technique, vertexShader } = options;
  const { stages = {}, defines = {}, includes = {} } = options;
  const job = new Job(name, toBytes(source));
  try {
    job.configure(phaseAlpha === "keep", strict, entryPoint, group, maxValue);
    job.setEntry(options.profile, options.function);
    for (const [parameter, value] of Object.entries(options.parameters ?? {})) {
      job.setParameter(parameter, Float32Array.from([value].flat(), Number));
    }
    job.choose(technique, vertexShader === undefined ? undefined : VERTEX_SHADER);
    if (vertexShader !== undefined) job.addFile(VERTEX_SHADER, toBytes(vertexShader));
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
