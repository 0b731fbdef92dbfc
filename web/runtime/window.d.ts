interface Window {
  rephase: {
    /**
     * The picture as straight RGBA bytes, top row first, at the scene's size. While the clock runs,
     * it is that of the scene's own time.
     */
    pixels(): Promise<Uint8Array>;
  };
}
