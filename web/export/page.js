// The exported page: shows the frames that are written into it.

import { acceptDrops, byId } from "../runtime/dom.js";
import { fillBytes } from "../runtime/frame.js";
import { showListing } from "../runtime/listing.js";
import { Modules } from "../runtime/modules.js";
import { Preview } from "../runtime/preview.js";

/** @import { Camera, Frame, Mesh } from "../runtime/frame.js" */

/**
 * What `Effect::to_html` writes.
 * @typedef {object} Content
 * @property {string | null} technique The one to start with.
 * @property {{name: string | null, frame: Outcome, on_shape: Outcome | null}[]} techniques
 * @property {{name: string, mesh: Mesh, camera: Camera}[]} shapes
 * @property {string[]} blobs
 * @typedef {Frame | {error: string}} Outcome
 */

const OWN_MESH = "default";

/** @type {Content} */
const content = JSON.parse(byId("content", HTMLScriptElement).text);
const preview = new Preview(byId("preview", HTMLElement));
const modules = new Modules(byId("wgsl-panel", HTMLElement));

/**
 * @param {string | null} technique
 * @param {string} mesh
 * @returns {Outcome}
 */
function frameFor(technique, mesh) {
  const [{ frame, on_shape }] = content.techniques.filter(({ name }) => name === technique);
  const shape = content.shapes.find(({ name }) => name === mesh);
  if (!shape || !on_shape) return frame;
  if ("error" in on_shape) return on_shape;
  const meshes = on_shape.meshes.map((own, index) =>
    index === on_shape.scene_mesh ? shape.mesh : own,
  );
  return { ...on_shape, meshes, camera: shape.camera };
}

/** @param {Frame} frame */
function modulesOf({ passes }) {
  const stages = passes.flatMap(({ name, vertex, wgsl }) => [
    ...(vertex ? [{ name: `${name}, vertex`, wgsl: vertex.wgsl }] : []),
    { name: `${name}, pixel`, wgsl },
  ]);
  return [...new Map(stages.map((stage) => [stage.name, stage])).values()];
}

/**
 * @param {string | null} technique
 * @param {string} mesh
 */
function pick(technique, mesh) {
  const techniques = content.techniques.flatMap(({ name }) => name ?? []);
  const meshes = [OWN_MESH, ...content.shapes.map(({ name }) => name)];
  preview.offer([
    {
      label: "Technique",
      names: techniques,
      current: technique,
      onPick: (name) => pick(name, mesh),
    },
    { label: "Mesh", names: meshes, current: mesh, onPick: (name) => pick(technique, name) },
  ]);
  const frame = frameFor(technique, mesh);
  if ("error" in frame) {
    preview.showNothing(frame.error);
    modules.markStale(true);
    return;
  }
  fillBytes(frame, (index) => content.blobs[index]);
  preview.show(frame);
  modules.show(modulesOf(frame));
  if (frame.source) showListing(byId("source", HTMLElement), frame.source.trimEnd(), "source");
}

window.rephase = { pixels: () => preview.pixels() };
preview.name = document.title;
modules.name = document.title;
pick(content.technique, OWN_MESH);
acceptDrops(document.documentElement, (files) => preview.dropPictures(files));
