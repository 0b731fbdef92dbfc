import { runJob } from "./job.js";

/** @import { Diagnostic } from "./index.js" */

/** @param {Diagnostic} diagnostic */
function oneLine({ file, line, column, message }) {
  return file ? `${file}:${line}:${column}: ${message}` : message;
}

/** @type {typeof import("./index.js").translate} */
export function translate(source, options = {}) {
  const { result, diagnostics } = runJob(source, options, (job) => job.translate());
  if (!result) {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    const error = new Error(errors.map(oneLine).join("\n"));
    throw Object.assign(error, { name: "TranslateError", diagnostics });
  }
  return { ...result.shaders[0], ...result, diagnostics };
}
