// The playground: ties the editor, the wasm and the preview together.

import init from "../package/generated/rephase.js";
import { acceptDrops, byId, copyOnClick, download } from "../runtime/dom.js";
import { joinWgsl, showListing } from "../runtime/listing.js";
import { Preview } from "../runtime/preview.js";
import { diagnosticItem, showSummary } from "./diagnostics.js";
import { Editor } from "./editor.js";
import { galleryFiles, loadFromGallery } from "./gallery.js";
import { openFiles } from "./open.js";
import { build } from "./project.js";

/** @import { Diagnostic } from "../package/index.js" */
/** @import { Project } from "./project.js" */

const FIRST_SHADER = "lost_alpha.psh";
const TYPING_PAUSE_MS = 80;
const NOWHERE = { file: "", line: 1, column: 1, offset: 0, length: 0, labels: [], help: [] };
/** @type {Project} */
const BLANK = { name: "shader", text: "", includes: {} };

const menu = byId("gallery", HTMLSelectElement);
const chooser = byId("chooser", HTMLInputElement);
const alphaReset = byId("alpha-reset", HTMLInputElement);
const preview = new Preview(byId("preview", HTMLElement));
const editor = new Editor(
  byId("source", HTMLTextAreaElement),
  byId("backdrop", HTMLElement),
  edited,
);

let project = BLANK;
let wgsl = "";
let typingTimer = 0;
/** @type {string[]} */
let gallery = [];
/** @type {Promise<unknown>} Work finishes in the order that it was asked for. */
let queue = Promise.resolve();

/** @param {string} name */
function stemOf(name) {
  return name.replace(/\.\w+$/, "");
}

/** @param {Diagnostic[]} diagnostics */
function report(diagnostics) {
  const items = diagnostics.map((one) =>
    diagnosticItem(one, project.name, (at) => editor.goTo(at)),
  );
  byId("diagnostics", HTMLElement).replaceChildren(...items);
  showSummary(byId("status", HTMLElement), diagnostics);
  editor.mark(diagnostics.filter(({ file }) => file === project.name));
}

/** On an error, the last good WGSL and picture stay. */
function update() {
  clearTimeout(typingTimer);
  typingTimer = 0;
  const { diagnostics, shaders, frame } = build(project, alphaReset.checked ? "zero" : "keep");
  report(diagnostics);
  if (frame) preview.show(frame);
  if (shaders) {
    wgsl = joinWgsl(shaders);
    showListing(byId("wgsl", HTMLElement), wgsl.trimEnd(), "wgsl");
  }
  byId("wgsl-panel", HTMLElement).classList.toggle("stale", !shaders);
  byId("wgsl-state", HTMLElement).textContent = shaders ? "" : "from before the error";
}

/** @param {Project} next */
function switchTo(next) {
  project = next;
  preview.name = stemOf(next.name);
  menu.value = next.scene ? next.name : "";
  byId("name", HTMLElement).textContent = next.name;
}

/** @param {boolean} isAllNew */
function edited(isAllNew) {
  // A gallery scene would not suit another shader.
  if (isAllNew && project.scene) switchTo(BLANK);
  project = { ...project, text: editor.text };
  clearTimeout(typingTimer);
  typingTimer = window.setTimeout(() => enqueue(update), TYPING_PAUSE_MS);
}

/** @param {() => unknown} work */
function enqueue(work) {
  queue = queue.then(work).catch(({ message }) => {
    report([{ ...NOWHERE, severity: "error", code: "file", message }]);
  });
}

/** The declarations are much the same for every shader, so the body is what to see first. */
function scrollToBody() {
  const listing = byId("wgsl", HTMLElement);
  const start = [...listing.children].find((line) => line.textContent?.startsWith("fn ps_main"));
  const top = (start?.getBoundingClientRect().top ?? 0) - listing.getBoundingClientRect().top;
  listing.parentElement?.scrollTo(0, top);
}

/** @param {() => Promise<Project>} get */
function load(get) {
  enqueue(async () => {
    switchTo(await get());
    editor.text = project.text;
    preview.reset();
    update();
    scrollToBody();
  });
}

/** @param {File[]} files */
function open(files) {
  const isPicture = (/** @type {File} */ { name }) =>
    /\.(png|jpe?g|bmp|gif|webp|avif)$/i.test(name);
  const picture = files.find(isPicture);
  const others = files.filter((file) => !isPicture(file));
  if (others.length > 0) load(() => openFiles(others, project));
  if (picture) enqueue(() => preview.dropPicture(picture));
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
  load(() => loadFromGallery(name, gallery));
});
alphaReset.addEventListener("change", () => enqueue(update));
byId("open", HTMLButtonElement).addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => {
  open([...(chooser.files ?? [])]);
  chooser.value = "";
});
acceptDrops(document.documentElement, open);
copyOnClick(byId("copy", HTMLButtonElement), () => wgsl);
byId("download", HTMLButtonElement).addEventListener("click", () => {
  download(`${stemOf(project.name)}.wgsl`, new Blob([wgsl], { type: "text/wgsl" }));
});

load(async () => {
  [gallery] = await Promise.all([galleryFiles(), init()]);
  const shaders = gallery.filter((name) => /\.(psh|fx)$/.test(name));
  menu.append(...shaders.map((name) => new Option(stemOf(name), name)));
  return loadFromGallery(FIRST_SHADER, gallery);
});
