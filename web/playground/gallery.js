// Loads the shaders of the gallery, each with the files that it needs.

import { stemOf } from "./files.js";
import { projectOf } from "./open.js";

/** @param {string} path */
async function get(path) {
  const response = await fetch(new URL(`../gallery/${path}`, import.meta.url));
  if (!response.ok) throw new Error(`cannot load \`gallery/${path}\`: HTTP ${response.status}`);
  return response;
}

/** @param {string[]} paths */
async function getAll(paths) {
  const entry = async (/** @type {string} */ path) => [
    path,
    new Uint8Array(await (await get(path)).arrayBuffer()),
  ];
  return /** @type {Record<string, Uint8Array>} */ (
    Object.fromEntries(await Promise.all(paths.map(entry)))
  );
}

/** The name of every file of the gallery. */
export const galleryFiles = async () => (await (await get("index.txt")).text()).trim().split("\n");

/**
 * @param {string} name
 * @param {string[]} paths
 */
export async function loadFromGallery(name, paths) {
  const own = await getAll(paths.filter((path) => stemOf(path) === stemOf(name)));
  const text = Object.values(own)
    .map((bytes) => new TextDecoder().decode(bytes))
    .join("\n");
  const named = await getAll(paths.filter((path) => !(path in own) && text.includes(`${path}"`)));
  return { ...(await projectOf(name, { ...own, ...named })), isFromGallery: true };
}
