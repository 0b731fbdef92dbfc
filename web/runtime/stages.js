// A tile for a texture stage. That of a 2D stage takes a dropped or chosen picture.

import { acceptDrops, element } from "./dom.js";
import { bytesOf } from "./texture.js";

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
  const bytes = bytesOf(data).subarray(0, image.data.length);
  image.data.set(texture.format === "rgba8snorm" ? bytes.map((byte) => byte ^ 0x80) : bytes);
  return image;
}

/**
 * @param {string} label
 * @param {Texture} texture
 * @param {(file: File) => void} onPicture
 */
export function stageTile(label, texture, onPicture) {
  const image = imageOf(texture);
  const side = THUMBNAIL_SIDE;
  const thumbnail = element("canvas", { className: "chequered", width: side, height: side });
  createImageBitmap(image).then((bitmap) => {
    thumbnail.getContext("2d")?.drawImage(bitmap, 0, 0, side, side);
    bitmap.close();
  });
  const isFlat = texture.kind === "2d";
  const detail = isFlat ? `${image.width}×${image.height}` : texture.kind;
  const parts = [thumbnail, element("span", {}, label), element("small", {}, detail)];
  if (!isFlat) return element("div", { className: "stage" }, ...parts);

  const chooser = element("input", { type: "file", accept: "image/*", ariaLabel: label });
  const tile = element("label", { className: "stage" }, chooser, ...parts);
  /** @param {File[]} files */
  const takeFirst = ([file]) => file && onPicture(file);
  chooser.addEventListener("change", () => takeFirst([...(chooser.files ?? [])]));
  acceptDrops(tile, takeFirst);
  return tile;
}
