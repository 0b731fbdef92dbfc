// Opens a WebGPU device, and turns its errors into exceptions.

/** @type {GPUErrorFilter[]} */
const ERROR_FILTERS = ["validation", "out-of-memory", "internal"];

/** @type {GPUFeatureName[]} */
const OPTIONAL_FEATURES = ["float32-filterable"];

export async function openDevice() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) {
    throw new Error(
      "WebGPU is not available here, so there is no picture. It needs a recent browser with " +
        "graphics acceleration on, and a page from https, localhost or a file.",
    );
  }
  // The default limits are below the largest texture that rephase takes.
  const { maxTextureDimension2D, maxBufferSize, maxColorAttachmentBytesPerSample } = adapter.limits;
  return adapter.requestDevice({
    requiredLimits: { maxTextureDimension2D, maxBufferSize, maxColorAttachmentBytesPerSample },
    requiredFeatures: OPTIONAL_FEATURES.filter((feature) => adapter.features.has(feature)),
  });
}

/**
 * Runs `work`, and rejects with the first thing that WebGPU objects to in it.
 * @template T
 * @param {GPUDevice} device
 * @param {() => T} work
 */
export async function guarded(device, work) {
  for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
  let result, scopes;
  try {
    result = work();
  } finally {
    scopes = ERROR_FILTERS.map(() => device.popErrorScope());
  }
  const error = (await Promise.all(scopes)).find(Boolean);
  if (error) throw new Error(`WebGPU refused to draw this: ${error.message}`);
  return result;
}
