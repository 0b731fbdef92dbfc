// Writes a PNG file. A canvas could, but would premultiply alpha and so change the colours.

const PNG_SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** 8 bits a channel, RGBA, deflate, filters by row, not interlaced. */
const PNG_FORMAT = [8, 6, 0, 0, 0];

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** @param {number} number */
const bigEndian = (number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 0xff);

/**
 * @param {string} type
 * @param {ArrayLike<number>} data
 */
function pngChunk(type, data) {
  const chunk = new Uint8Array(12 + data.length);
  chunk.set(bigEndian(data.length));
  chunk.set(new TextEncoder().encode(type), 4);
  chunk.set(data, 8);
  let crc = ~0;
  for (const byte of chunk.subarray(4, -4)) crc = CRC_TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8);
  chunk.set(bigEndian(~crc), 8 + data.length);
  return chunk;
}

/** @param {{width: number, height: number, rgba: Uint8Array}} picture */
export async function encodePng({ width, height, rgba }) {
  // Each row starts with its filter, which is 0 for none.
  const rowBytes = 4 * width;
  const rows = new Uint8Array((1 + rowBytes) * height);
  for (let y = 0; y < height; y++) {
    rows.set(rgba.subarray(y * rowBytes, (y + 1) * rowBytes), y * (1 + rowBytes) + 1);
  }
  const deflated = new Blob([rows]).stream().pipeThrough(new CompressionStream("deflate"));
  const parts = [
    new Uint8Array(PNG_SIGNATURE),
    pngChunk("IHDR", [...bigEndian(width), ...bigEndian(height), ...PNG_FORMAT]),
    pngChunk("IDAT", new Uint8Array(await new Response(deflated).arrayBuffer())),
    pngChunk("IEND", []),
  ];
  return new Blob(parts, { type: "image/png" });
}
