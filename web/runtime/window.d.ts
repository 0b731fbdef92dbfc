interface Window {
  rephase: {
    /** The picture as straight RGBA bytes, top row first, at the scene's size. */
    pixels(): Promise<Uint8Array>;
  };
}
