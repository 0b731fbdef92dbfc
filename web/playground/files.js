// Tells files apart, and decodes pictures and meshes. The decoders are fetched when first needed.

import { runJob } from "../package/job.js";
import { fillBytes } from "../runtime/frame.js";
import { decodePicture } from "../runtime/texture.js";
import { Job } from "./generated/rephase.js";

/** @import { Frame, Texture } from "../runtime/frame.js" */

/** What is none of these is taken for a shader or an effect. */
const ENDINGS = {
  picture: /\.(png|jpe?g|bmp|dib|tga|dds)$/i,
  browserPicture: /\.(gif|webp|avif)$/i,
  mesh: /\.(x|obj|gltf|glb)$/i,
  scene: /\.toml$/i,
  xml: /\.xml$/i,
  companion: /\.(h|inc|fxh|hlsli|mtl)$/i,
};

/** @type {Promise<typeof import("./generated/decoders.js")> | undefined} */
let loading;

/** @param {string} name */
export function kindOf(name) {
  const kinds = /** @type {(keyof ENDINGS)[]} */ (Object.keys(ENDINGS));
  return kinds.find((kind) => ENDINGS[kind].test(name)) ?? "source";
}

/** @param {string} name */
export const stemOf = (name) => name.replace(/\.\w+$/, "");

async function loadDecoders() {
  const decoders = await import("./generated/decoders.js");
  await decoders.default();
  return decoders;
}

/**
 * The files, with each picture and mesh in the plain form that the main wasm takes.
 * @param {Record<string, Uint8Array>} files
 */
export async function decoded(files) {
  const entries = Object.entries(files);
  const isCoded = (/** @type {string} */ name) => ["picture", "mesh"].includes(kindOf(name));
  if (!entries.some(([name]) => isCoded(name))) return files;
  loading ??= loadDecoders();
  const { Decoder } = await loading.catch(() => {
    loading = undefined;
    throw new Error("cannot load the readers of pictures and meshes; try again");
  });
  const decoder = new Decoder();
  try {
    for (const [name, bytes] of entries) if (!isCoded(name)) decoder.addFile(name, bytes);
    const plain = entries.map(([name, bytes]) => {
      if (!isCoded(name)) return [name, bytes];
      return [
        name,
        kindOf(name) === "mesh" ? decoder.mesh(name, bytes) : decoder.picture(name, bytes),
      ];
    });
    return /** @type {typeof files} */ (Object.fromEntries(plain));
  } finally {
    decoder.free();
  }
}

/**
 * A picture for one stage, as the command would read it.
 * @param {File} file
 * @returns {Promise<Texture>}
 */
export async function decodeTexture(file) {
  if (kindOf(file.name) !== "picture") return decodePicture(file);
  const includes = await decoded({ [file.name]: new Uint8Array(await file.arrayBuffer()) });
  // The wasm hands textures out only as parts of a frame.
  return runJob(Job, "ps.1.4\ntexld r0, t0", { includes }, (job) => {
    job.setWord("stage.0.texture", file.name);
    /** @type {{frame: Frame | null}} */
    const { frame } = JSON.parse(job.build());
    if (!frame) throw new Error(`cannot read \`${file.name}\``);
    fillBytes(frame, (index) => /** @type {Uint8Array<ArrayBuffer>} */ (job.takeBlob(index)));
    return frame.textures[0];
  });
}
