// Decodes textures, and puts them on the GPU.

/** @import { Texels, Texture } from "./frame.js" */

/**
 * Decodes a picture to the bytes in its file: no colour profile, and straight alpha.
 * @param {Blob} file
 * @returns {Promise<Texture>}
 */
export async function decodePicture(file) {
  /** @type {ImageBitmapOptions} */
  const asStored = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
  return { kind: "2d", bitmap: await createImageBitmap(file, asStored) };
}

/** @param {string | Uint8Array<ArrayBuffer>} data */
export function bytesOf(data) {
  if (typeof data !== "string") return data;
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/**
 * @param {GPUDevice} device
 * @param {Texture} texture
 */
export function uploadTexture(device, texture) {
  return "bitmap" in texture ? uploadBitmap(device, texture.bitmap) : uploadTexels(device, texture);
}

/**
 * @param {GPUDevice} device
 * @param {Texels} texels
 */
function uploadTexels(device, { kind, format, levels }) {
  const texture = device.createTexture({
    size: levels[0].size,
    dimension: kind === "3d" ? "3d" : "2d",
    mipLevelCount: levels.length,
    format,
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  for (const [mipLevel, { size, data }] of levels.entries()) {
    const layout = { bytesPerRow: 4 * size[0], rowsPerImage: size[1] };
    device.queue.writeTexture({ texture, mipLevel }, bytesOf(data), layout, size);
  }
  return texture;
}

/**
 * @param {GPUDevice} device
 * @param {ImageBitmap} source
 */
function uploadBitmap(device, source) {
  const size = [source.width, source.height];
  const { TEXTURE_BINDING, COPY_DST, RENDER_ATTACHMENT } = GPUTextureUsage;
  const usage = TEXTURE_BINDING | COPY_DST | RENDER_ATTACHMENT;
  const texture = device.createTexture({ size, format: "rgba8unorm", usage });
  device.queue.copyExternalImageToTexture({ source }, { texture, premultipliedAlpha: false }, size);
  return texture;
}
