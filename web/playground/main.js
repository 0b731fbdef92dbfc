// The playground: ties the editor, the wasm and the preview together.

import { acceptDrops, byId } from "../runtime/dom.js";
import { Modules } from "../runtime/modules.js";
import { Preview } from "../runtime/preview.js";
import { diagnosticItem, showSummary } from "./diagnostics.js";
import { Editor } from "./editor.js";
import { decodeTexture, kindOf, stemOf } from "./files.js";
import { galleryFiles, loadFromGallery } from "./gallery.js";
import init from "./generated/rephase.js";
import { openFiles } from "./open.js";
import { build, modulesOf } from "./project.js";

/** @import { Diagnostic } from "../package/index.js" */
/** @import { Built, Project } from "./project.js" */

const FIRST_SHADER = "lost_alpha.psh";
const TYPING_PAUSE_MS = 80;
const NOWHERE = { file: "", line: 1, column: 1, offset: 0, length: 0, labels: [], help: [] };
const OWN_MESH = "default";
const SHAPES = ["quad", "plane", "cube", "sphere", "torus", "knot"];
/** @type {Project} */
const BLANK = { name: "shader", text: "", files: {}, keys: new Map() };

const menu = byId("gallery", HTMLSelectElement);
const chooser = byId("chooser", HTMLInputElement);
const alphaReset = byId("alpha-reset", HTMLInputElement);
const entry = byId("function", HTMLInputElement);
const modules = new Modules(byId("wgsl-panel", HTMLElement));
const preview = new Preview(byId("preview", HTMLElement), {
  decode: decodeTexture,
  reshape: ({ name, value }) => pick(`parameters.${name}`, value),
});
const editor = new Editor(
  byId("source", HTMLTextAreaElement),
  byId("backdrop", HTMLElement),
  edited,
);

let project = BLANK;
let typingTimer = 0;
/** @type {string[]} */
let gallery = [];
/** @type {Promise<unknown>} Work finishes in the order that it was asked for. */
let queue = Promise.resolve();

/** @param {Diagnostic[]} diagnostics */
function report(diagnostics) {
  const items = diagnostics.map((one) =>
    diagnosticItem(one, project.name, (at) => editor.goTo(at)),
  );
  byId("diagnostics", HTMLElement).replaceChildren(...items);
  showSummary(byId("status", HTMLElement), diagnostics);
  editor.mark(diagnostics.filter(({ file }) => file === project.name));
}

/** An edit may take away the technique or the parameter that a key was picked for. */
function buildOrForget() {
  const phaseAlpha = alphaReset.checked ? "zero" : "keep";
  const attempt = () => build(project, { phaseAlpha, function: entry.value.trim() || undefined });
  const built = attempt();
  const errors = built.diagnostics.filter(({ severity }) => severity === "error");
  if (!errors.some(({ code, file }) => code === "scene" && !file)) return built;
  const keys = [...project.keys].filter(([key]) => !/^(technique|parameters)\b/.test(key));
  project = { ...project, keys: new Map(keys) };
  return attempt();
}

/** On an error, the last good WGSL and picture stay. */
function update() {
  clearTimeout(typingTimer);
  typingTimer = 0;
  const built = buildOrForget();
  report(built.diagnostics);
  const wantsEntry = built.diagnostics.some(({ help }) => help.join().includes("field Function"));
  byId("entry", HTMLElement).hidden = !wantsEntry && !entry.value;
  if (built.techniques) offerChoices(built);
  if (built.frame) preview.show(built.frame);
  const shown = modulesOf(built);
  if (shown) modules.show(shown.drawn, shown.all);
  else modules.markStale(true);
  return built;
}

/** @param {Built} built */
function offerChoices({ techniques = [], frame }) {
  const meshes = Object.keys(project.files).filter((name) => kindOf(name) === "mesh");
  preview.offer([
    {
      label: "Technique",
      names: techniques,
      current: `${project.keys.get("technique") ?? frame?.technique}`,
      onPick: (name) => pick("technique", name),
    },
    {
      label: "Mesh",
      names: [OWN_MESH, ...SHAPES, ...meshes],
      current: `${project.keys.get("mesh") ?? OWN_MESH}`,
      onPick: (name) => pick("mesh", name === OWN_MESH ? undefined : name),
    },
  ]);
}

/**
 * @param {string} key
 * @param {string | number[] | undefined} value
 */
function pick(key, value) {
  const keys = new Map(project.keys);
  if (value === undefined) keys.delete(key);
  else keys.set(key, value);
  project = { ...project, keys };
  updateSoon();
}

function updateSoon() {
  clearTimeout(typingTimer);
  typingTimer = window.setTimeout(() => enqueue(update), TYPING_PAUSE_MS);
}

/** @param {Project} next */
function switchTo(next) {
  project = next;
  preview.name = stemOf(next.name);
  modules.name = preview.name;
  menu.value = next.isFromGallery ? next.name : "";
  byId("name", HTMLElement).textContent = [next.name, next.scene].filter(Boolean).join(" with ");
}

/** @param {boolean} isAllNew */
function edited(isAllNew) {
  // A gallery scene would not suit another shader.
  if (isAllNew && project.isFromGallery) switchTo(BLANK);
  project = { ...project, text: editor.text, compiled: undefined };
  updateSoon();
}

/** @param {() => unknown} work */
function enqueue(work) {
  queue = queue.then(work).catch(({ message }) => {
    report([{ ...NOWHERE, severity: "error", code: "file", message }]);
  });
}

/** @param {Project} next */
function start(next) {
  switchTo(next);
  editor.text = next.text;
  entry.value = "";
  preview.reset();
  const built = update();
  modules.scrollToBody();
  return built;
}

/**
 * A mesh or a picture that neither the source nor the scene names is put to use all the same.
 * @param {File[]} files
 */
async function open(files) {
  const next = await openFiles(files, project);
  const isNew = files.some(({ name }) => name === next.name);
  if (!isNew) switchTo(next);
  const { read, frame, reflection } = isNew ? start(next) : update();
  const idle = files.filter(({ name }) => !read.includes(name));
  const mesh = idle.find(({ name }) => kindOf(name) === "mesh");
  const pictures = idle.filter(({ name }) => /picture/i.test(kindOf(name)));
  if (mesh) pick("mesh", mesh.name);
  // As with `--texture 0=FILE`, the picture then gives its size too.
  const hasOneStage = frame?.passes.every(({ stages }) => stages.every(({ index }) => index === 0));
  const isImage = !project.scene && (hasOneStage || reflection?.fusion);
  const image = pictures.find(({ name }) => isImage && kindOf(name) === "picture");
  if (image) pick("stage.0.texture", image.name);
  if (typingTimer) update();
  preview.dropPictures(pictures.filter((picture) => picture !== image));
}

window.rephase = {
  async pixels() {
    await queue;
    if (typingTimer) update();
    return preview.pixels();
  },
};

menu.addEventListener("change", () => {
  const name = menu.value;
  enqueue(async () => start(await loadFromGallery(name, gallery)));
});
alphaReset.addEventListener("change", () => enqueue(update));
entry.addEventListener("input", updateSoon);
byId("open", HTMLButtonElement).addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => {
  const files = [...(chooser.files ?? [])];
  enqueue(() => open(files));
  chooser.value = "";
});
acceptDrops(document.documentElement, (files) => enqueue(() => open(files)));

enqueue(async () => {
  [gallery] = await Promise.all([galleryFiles(), init()]);
  const shaders = gallery.filter((name) => /\.(psh|fx)$/.test(name));
  menu.append(...shaders.map((name) => new Option(stemOf(name), name)));
  // The address can name a shader of the gallery, or ask for an empty page.
  const wanted = location.hash.slice(1);
  if (wanted === "new") return report([]);
  const first = shaders.find((name) => stemOf(name) === wanted) ?? FIRST_SHADER;
  start(await loadFromGallery(first, gallery));
});
