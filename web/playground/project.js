// What the playground works on, and what the wasm makes of it.

import { runJob } from "../package/job.js";
import { withTextures } from "../runtime/frame.js";

/** @import { Diagnostic, Options, Source, Translation } from "../package/index.js" */
/** @import { Frame, Texture } from "../runtime/frame.js" */

/**
 * @typedef {object} Project
 * @property {string} name
 * @property {string} text
 * @property {Record<string, Source>} includes
 * @property {Scene} [scene] Without one, stages show test pictures.
 */

/**
 * The wasm has no picture decoders, so it is told only the kind of each texture. It fills the
 * stages with test pictures, and the scene's own take their place afterwards.
 * @typedef {object} Scene
 * @property {Map<string, string>} settings By dotted key, as `--set` takes them.
 * @property {Map<string, Texture>} textures By stage number, or by name in the effect.
 */

/**
 * @param {Project} project
 * @param {Options["phaseAlpha"]} phaseAlpha
 * @returns {{diagnostics: Diagnostic[], shaders?: Translation["shaders"], frame?: Frame}}
 */
export function build({ name, text, includes, scene }, phaseAlpha) {
  const textures = scene?.textures ?? new Map();
  const onStages = [...textures].filter(([key, { kind }]) => /^\d$/.test(key) && kind !== "2d");
  const stages = Object.fromEntries(onStages.map(([stage, { kind }]) => [stage, kind]));
  /** @param {"translate" | "frame"} question */
  const ask = (question) =>
    runJob(text, { name, includes, phaseAlpha, stages }, (job) => {
      for (const [key, value] of scene?.settings ?? []) job.setSceneKey(key, value);
      return job[question]();
    });

  // A frame has only the shaders that are drawn, and an effect may have more.
  const translated = ask("translate");
  const drawn = ask("frame");
  const all = [...translated.diagnostics, ...drawn.diagnostics];
  const diagnostics = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  const shaders = translated.result?.shaders;
  if (!drawn.result) return { diagnostics, shaders };

  /** @type {Frame} */
  const bare = drawn.result;
  const frame = withTextures(
    bare,
    ({ index, name }) => textures.get(`${index}`) ?? textures.get(name),
  );
  const showsTestPicture = frame.textures.some((texture) => bare.textures.includes(texture));
  return {
    diagnostics: diagnostics.flatMap((one) => reword(one, showsTestPicture)),
    shaders,
    frame,
  };
}

/**
 * Some advice is written for the command, which has flags and scene files.
 * @param {Diagnostic} diagnostic
 * @param {boolean} showsTestPicture
 */
function reword(diagnostic, showsTestPicture) {
  if (diagnostic.severity !== "note" || diagnostic.code !== "unbound-stage") {
    const help = diagnostic.help.map((text) =>
      text.replace("pass `--phase-alpha keep`", "switch off the alpha reset"),
    );
    return [{ ...diagnostic, help }];
  }
  const message = "a stage shows a built-in test picture until you drop your own on it";
  return showsTestPicture ? [{ ...diagnostic, message, help: [] }] : [];
}
