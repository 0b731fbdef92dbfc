// What the playground works on, and what the wasm makes of it.

import { runJob, stagesIn } from "../package/job.js";
import { fillBytes } from "../runtime/frame.js";
import { Job } from "./generated/rephase.js";

/** @import { Diagnostic, Options, Reflection } from "../package/index.js" */
/** @import { Frame } from "../runtime/frame.js" */

/**
 * @typedef {object} Project
 * @property {string} name
 * @property {string} text
 * @property {Uint8Array} [compiled] What the text is a listing of, until it is edited.
 * @property {Record<string, Uint8Array>} files All that the source and the scene can name.
 * @property {string} [scene] The name of one of them. Without it, stand-ins show.
 * @property {Map<string, string | number[]>} keys What the user has picked, by scene key.
 * @property {boolean} [isFromGallery]
 */

/**
 * Where there is an error, some of it is missing.
 * @typedef {object} Built
 * @property {Diagnostic[]} diagnostics
 * @property {string[]} read The names of the files that the wasm has read.
 * @property {string[]} [techniques]
 * @property {Reflection} [reflection]
 * @property {Record<string, string>} [wgsl]
 * @property {Frame | null} [frame]
 */

/** Advice for the command, which has flags, each with what to do here. */
const ADVICE = /** @type {[RegExp, string][]} */ ([
  [/pass `--phase-alpha keep`/, "switch off the alpha reset"],
  [/^give your own with `--texture.*/, "drop your own pictures, mesh or scene on the page"],
  [/`--mesh \w+`/, "pick one under the picture"],
  [/`--technique \w+`/, "the menu under the picture"],
  [/`--function(?: \w+)?`/, "the field Function"],
]);

/**
 * @param {Project} project
 * @param {Options} options
 * @returns {Built}
 */
export function build({ name, text, compiled, files, scene, keys }, options) {
  return runJob(Job, compiled ?? text, { ...options, name, includes: files }, (job) => {
    for (const [key, value] of keys) {
      if (typeof value === "string") job.setWord(key, value);
      else job.setNumbers(key, new Float32Array(value));
    }
    /** @type {Built} */
    const built = JSON.parse(job.build(scene));
    if (built.frame) {
      fillBytes(
        built.frame,
        (index) => /** @type {Uint8Array<ArrayBuffer>} */ (job.takeBlob(index)),
      );
    }
    return { ...built, diagnostics: built.diagnostics.map(reworded) };
  });
}

/** @param {Diagnostic} diagnostic */
function reworded(diagnostic) {
  const help = diagnostic.help.map((text) =>
    ADVICE.reduce((own, pair) => own.replace(...pair), text),
  );
  return { ...diagnostic, help };
}

/**
 * The WGSL of every stage, and of those that are drawn. Undefined if one of those has none.
 * @param {Built} built
 */
export function modulesOf({ reflection, wgsl, frame }) {
  if (!reflection || !wgsl) return undefined;
  const { shaders, vertex_shaders } = stagesIn(reflection, wgsl);
  const all = [...vertex_shaders, ...shaders];
  const technique = reflection.techniques?.find(({ name }) => name === frame?.technique);
  // What only carries the quad's corners to a pixel shader is not worth a look.
  const hasVertices = frame?.passes.some(
    ({ vertex }) => vertex && (vertex.version !== "fixed function" || frame.scene_mesh !== null),
  );
  const names = technique?.passes.flatMap((pass) => [
    hasVertices && pass.vertex_shader,
    pass.shader,
  ]);
  const drawn = names
    ? [...new Set(names)].flatMap((name) => all.filter((one) => one.name === name))
    : all;
  if (drawn.length === 0 || drawn.some((stage) => !stage.wgsl)) return undefined;
  return { drawn, all: all.filter((stage) => stage.wgsl) };
}
