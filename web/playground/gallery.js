// Loads the shaders of the gallery with their scenes. It reads only as much of TOML and DDS as the
// gallery uses; the tests compare each picture with the command's.

import { decodePicture } from "../runtime/texture.js";

/** @import { Project, Scene } from "./project.js" */
/** @import { Texture } from "../runtime/frame.js" */

const DDS = { height: 12, width: 16, redMask: 92, texels: 128 };
const CUBE_FACES = 6;

/** @param {string} path */
async function get(path) {
  const response = await fetch(new URL(`../gallery/${path}`, import.meta.url));
  if (!response.ok) throw new Error(`cannot load \`gallery/${path}\`: HTTP ${response.status}`);
  return response;
}

/** @param {string} path */
const getText = async (path) => (await get(path)).text();

/** The name of every file of the gallery. */
export const galleryFiles = async () => (await getText("index.txt")).trim().split("\n");

/**
 * @param {string} name
 * @param {string[]} files
 * @returns {Promise<Project>}
 */
export async function loadFromGallery(name, files) {
  const [xml, toml] = [".xml", ".toml"].map((extension) => name.replace(/\.\w+$/, extension));
  const includes = files.includes(xml) ? { [xml]: await getText(xml) } : {};
  const [text, scene] = await Promise.all([getText(name), getText(toml).then(loadScene)]);
  return { name, text, includes, scene };
}

/**
 * @param {string} toml
 * @returns {Promise<Scene>}
 */
async function loadScene(toml) {
  const settings = new Map();
  const textures = new Map();
  const loading = [];
  let table = "";
  for (const line of toml.split("\n")) {
    table = line.match(/^\[(.+)\]/)?.[1].concat(".") ?? table;
    const [, name, written] = line.match(/^(\w+) *= *([^#]+)/) ?? [];
    if (!name) continue;
    // An array, however nested, turns into its numbers with commas between.
    const [key, value] = [table + name, `${JSON.parse(written)}`];
    const slot = key.match(/^stage\.(\d)\.texture$|^textures\.(\w+)$/);
    if (slot) loading.push(loadTexture(value).then((it) => textures.set(slot[1] ?? slot[2], it)));
    else settings.set(key, value);
  }
  await Promise.all(loading);
  return { settings, textures };
}

/** @param {string} path */
async function loadTexture(path) {
  const file = await (await get(path)).blob();
  return path.endsWith(".dds") ? cubeFromDds(await file.arrayBuffer()) : decodePicture(file);
}

/**
 * An uncompressed cube with 32 bits a texel, and one level.
 * @param {ArrayBuffer} file
 * @returns {Texture}
 */
function cubeFromDds(file) {
  const field = (/** @type {number} */ offset) => new DataView(file).getUint32(offset, true);
  const data = new Uint8Array(file, DDS.texels);
  if (field(DDS.redMask) !== 0xff) {
    for (let i = 0; i < data.length; i += 4) [data[i], data[i + 2]] = [data[i + 2], data[i]];
  }
  /** @type {[number, number, number]} */
  const size = [field(DDS.width), field(DDS.height), CUBE_FACES];
  return { kind: "cube", format: "rgba8unorm", levels: [{ size, data }] };
}
