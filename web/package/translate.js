// The package's one function. Its entries, node.js and browser.js, load the wasm first.

import { Job } from "./generated/rephase.js";
import { runJob, stagesIn } from "./job.js";

/** @import { Diagnostic, Reflection } from "./index.js" */

/** @param {Diagnostic} diagnostic */
function oneLine({ file, line, column, message }) {
  return file ? `${file}:${line}:${column}: ${message}` : message;
}

/** @type {typeof import("./index.js").translate} */
export function translate(source, options = {}) {
  /** @type {{reflection: Reflection, wgsl: Record<string, string>, diagnostics: Diagnostic[]}} */
  const { reflection, wgsl, diagnostics } = JSON.parse(
    runJob(Job, source, options, (job) => job.translate()),
  );
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) {
    const error = new Error(errors.map(oneLine).join("\n"));
    throw Object.assign(error, { name: "TranslateError", diagnostics });
  }
  const stages = stagesIn(reflection, wgsl);
  const first = stages.shaders[0] ?? stages.vertex_shaders[0];
  return {
    textures: [],
    techniques: [],
    fusion: null,
    ...first,
    ...reflection,
    ...stages,
    diagnostics,
  };
}
