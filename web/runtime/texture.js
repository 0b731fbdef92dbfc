// Decodes textures, and puts them on the GPU.

/** @import { Texels, Texture } from "./frame.js" */

const JPEG = { start: 0xffd8, exif: 0xffe1, scan: 0xffda };
/** The first letter of "Exif". Other data, such as XMP, has the same kind of segment. */
const EXIF_INITIAL = 0x45;
const PNG = { start: 0x8950, firstChunk: 8, exif: 0x65584966 };
const LARGEST_HALF = 65504;

/**
 * A browser turns a picture as its EXIF data says, whatever it is asked. Direct3D does not.
 * @param {Blob} file
 */
async function withoutExif(file) {
  const bytes = new DataView(await file.arrayBuffer());
  const isJpeg = bytes.getUint16(0) === JPEG.start;
  if (!isJpeg && bytes.getUint16(0) !== PNG.start) return file;
  for (let at = isJpeg ? 2 : PNG.firstChunk, end; at + 8 <= file.size; at = end) {
    const kind = isJpeg ? bytes.getUint16(at) : bytes.getUint32(at + 4);
    end = at + (isJpeg ? 2 + bytes.getUint16(at + 2) : 12 + bytes.getUint32(at));
    if (kind === JPEG.scan) break;
    const isExif = isJpeg
      ? kind === JPEG.exif && bytes.getUint8(at + 4) === EXIF_INITIAL
      : kind === PNG.exif;
    if (isExif) return new Blob([file.slice(0, at), file.slice(end)]);
  }
  return file;
}

/**
 * Decodes a picture to the bytes in its file: no colour profile, no turn, and straight alpha.
 * @param {Blob} file
 * @returns {Promise<Texture>}
 */
export async function decodePicture(file) {
  /** @type {ImageBitmapOptions} */
  const asStored = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
  return { kind: "2d", bitmap: await createImageBitmap(await withoutExif(file), asStored) };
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

/** @param {Uint8Array<ArrayBuffer>} bytes */
export const floatsIn = ({ buffer, byteOffset, length }) =>
  new Float32Array(buffer, byteOffset, length / 4);

/**
 * The bits of the nearest finite half float.
 * @param {number} number
 */
function halfOf(number) {
  const size = Math.min(Math.abs(number), LARGEST_HALF);
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  // The leading 1 of the significand carries into the exponent.
  return (
    (number < 0 ? 0x8000 : 0) | (((exponent + 14) << 10) + Math.round(size * 2 ** (10 - exponent)))
  );
}

/**
 * Filtering 32-bit floats is optional in WebGPU. Without it they become 16-bit ones.
 * @param {GPUDevice} device
 * @param {GPUTextureFormat} format
 */
export const filterable = (device, format) =>
  format === "rgba32float" && !device.features.has("float32-filterable") ? "rgba16float" : format;

/**
 * @param {GPUDevice} device
 * @param {Texels} texels
 */
function uploadTexels(device, { kind, format: given, levels }) {
  const format = filterable(device, given);
  const texture = device.createTexture({
    size: levels[0].size,
    dimension: kind === "3d" ? "3d" : "2d",
    mipLevelCount: levels.length,
    format,
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  for (const [mipLevel, { size, data }] of levels.entries()) {
    const texels =
      format === given ? bytesOf(data) : Uint16Array.from(floatsIn(bytesOf(data)), halfOf);
    const layout = { bytesPerRow: texels.byteLength / (size[1] * size[2]), rowsPerImage: size[1] };
    device.queue.writeTexture({ texture, mipLevel }, texels, layout, size);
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
