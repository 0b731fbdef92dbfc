// A tile for a texture stage. It takes a dropped or chosen picture.

import { acceptDrops, element } from "./dom.js";
import { bytesOf, floatsIn } from "./texture.js";

/** @import { Texture } from "./frame.js" */

const THUMBNAIL_SIDE = 128;

/**
 * The first face or slice of a texture.
 * @param {Texture} texture
 */
function imageOf(texture) {
  if ("bitmap" in texture) return texture.bitmap;
  const [{ size, data }] = texture.levels;
  const image = new ImageData(size[0], size[1]);
  const { length } = image.data;
  if (texture.format === "rgba32float") {
    const channels = floatsIn(bytesOf(data)).subarray(0, length);
    image.data.set(channels.map((channel) => 255 * channel));
  } else {
    const bytes = bytesOf(data).subarray(0, length);
    image.data.set(texture.format === "rgba8snorm" ? bytes.map((byte) => byte ^ 0x80) : bytes);
  }
  return image;
}

/**
 * @param {{label: string, name: string | null, texture: Texture}} stage
 * @param {(file: File) => void} onPicture
 */
export function stageTile({ label, name, texture }, onPicture) {
  const image = imageOf(texture);
  const side = THUMBNAIL_SIDE;
  const thumbnail = element("canvas", { className: "chequered", width: side, height: side });
  createImageBitmap(image).then((bitmap) => {
    thumbnail.getContext("2d")?.drawImage(bitmap, 0, 0, side, side);
    bitmap.close();
  });
  const shape = texture.kind === "2d" ? `${image.width}×${image.height}` : texture.kind;
  const detail = name ? `${name}, ${shape}` : shape;
  const parts = [thumbnail, element("span", {}, label), element("small", {}, detail)];
  const chooser = element("input", { type: "file", ariaLabel: label });
  const tile = element("label", { className: "stage" }, chooser, ...parts);
  /** @param {File[]} files */
  const takeFirst = ([file]) => file && onPicture(file);
  chooser.addEventListener("change", () => takeFirst([...(chooser.files ?? [])]));
  acceptDrops(tile, takeFirst);
  return tile;
}
