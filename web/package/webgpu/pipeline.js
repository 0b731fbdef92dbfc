// The GPU objects of one pass.

/** @import { Shader } from "../index.js" */
/** @import { PassStates, Port } from "../parts.js" */
/** @import { TechniqueOptions, VertexBuffer } from "./index.js" */
/** @import { Values } from "./values.js" */

/**
 * A pass with its two stages.
 * @typedef {PassStates & {name: string, vertex: Code, pixel: Code, stages: Sampling[]}} LinkedPass
 * @typedef {Pick<Shader, "wgsl" | "entry_point" | "group" | "stages" | "uniforms">
 *   & Record<"inputs" | "outputs", Pick<Port, "semantic" | "location">[]>} Code
 * @typedef {{index: number, sampler: GPUSamplerDescriptor}} Sampling
 */

/** What an attribute is where no buffer has it: (0, 0, 0, 1), and white for the first colour. */
const MISSING_ATTRIBUTES = new Float32Array([0, 0, 0, 1, 1, 1, 1, 1]);

/** `POSITION0` and `position` are one semantic. */
const plainSemantic = (/** @type {string} */ name) => name.toLowerCase().replace(/(?<=\D)0$/, "");

/**
 * @param {GPUDevice} device
 * @param {ArrayBufferView<ArrayBuffer>} data
 * @param {GPUBufferUsageFlags} usage
 */
export function filledBuffer(device, data, usage) {
  const size = data.byteLength;
  const buffer = device.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

/**
 * Gives each input of the vertex stage its attribute. Those that no buffer has share one more.
 * @param {LinkedPass} pass
 * @param {VertexBuffer[]} buffers
 * @returns {GPUVertexBufferLayout[]}
 */
function vertexLayouts({ name, vertex }, buffers) {
  const waiting = new Map(vertex.inputs.map((port) => [plainSemantic(port.semantic), port]));
  const layouts = buffers.map((buffer) => ({
    ...buffer,
    attributes: buffer.attributes.flatMap(({ semantic, format, offset }) => {
      const port = waiting.get(plainSemantic(semantic));
      waiting.delete(plainSemantic(semantic));
      return port ? [{ shaderLocation: port.location, format, offset }] : [];
    }),
  }));
  if (waiting.has("position")) {
    throw new Error(`rephase: pass \`${name}\` reads \`position\`, which no vertex buffer has`);
  }
  /** @type {GPUVertexAttribute[]} */
  const attributes = [...waiting].map(([semantic, { location }]) => ({
    shaderLocation: location,
    format: "float32x4",
    offset: semantic === "color" ? 16 : 0,
  }));
  return attributes.length > 0 ? [...layouts, { arrayStride: 0, attributes }] : layouts;
}

/**
 * @param {LinkedPass} pass
 * @param {TechniqueOptions["format"]} formats
 */
function colorTargets({ pixel, target, write_masks }, formats) {
  return [formats].flat().map((format, index) => {
    const isWritten = pixel.outputs.some(({ location }) => location === index);
    return (
      format &&
      (isWritten ? { format, ...target, writeMask: write_masks[index] } : { format, writeMask: 0 })
    );
  });
}

/**
 * @param {LinkedPass} pass
 * @param {GPUTextureFormat} format
 * @returns {GPUDepthStencilState}
 */
function depthStencil({ depth }, format) {
  const faces = format.includes("stencil") ? {} : { stencilFront: {}, stencilBack: {} };
  return { format, ...depth, ...faces };
}

/** What stays the same whatever the parameters and the textures are. */
export class Pipeline {
  /**
   * @param {GPUDevice} device
   * @param {LinkedPass} pass
   * @param {TechniqueOptions} options
   */
  constructor(device, pass, { buffers, format, depthFormat, sampleCount, primitive }) {
    /** @param {Code} code */
    const stage = ({ wgsl, entry_point }) => ({
      module: device.createShaderModule({ label: pass.name, code: wgsl }),
      entryPoint: entry_point,
    });
    const layouts = vertexLayouts(pass, buffers);
    this.device = device;
    this.pass = pass;
    this.pipeline = device.createRenderPipeline({
      label: pass.name,
      // A translation declares only what it uses, so the layout follows from it.
      layout: "auto",
      vertex: { ...stage(pass.vertex), buffers: layouts },
      primitive: { ...pass.primitive, ...primitive },
      depthStencil: depthFormat && depthStencil(pass, depthFormat),
      multisample: { count: sampleCount },
      fragment: { ...stage(pass.pixel), targets: colorTargets(pass, format) },
    });
    this.samplers = new Map(
      pass.stages.map(({ index, sampler }) => [index, device.createSampler(sampler)]),
    );
    this.missing = layouts.length > buffers.length && {
      slot: buffers.length,
      buffer: filledBuffer(device, MISSING_ATTRIBUTES, GPUBufferUsage.VERTEX),
    };
  }
}

/** A pipeline with uniform buffers and textures of its own. */
export class Bindings {
  #owner;
  #buffers;
  /** @type {GPUBindGroup | undefined} */
  #group;
  /** @type {Values | undefined} */
  #written;

  /** @param {Pipeline} pipeline */
  constructor(pipeline) {
    const { device, pass } = pipeline;
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.#owner = pipeline;
    this.#buffers = [pass.vertex, pass.pixel].flatMap(({ uniforms }) =>
      uniforms ? [{ uniforms, buffer: device.createBuffer({ size: uniforms.size, usage }) }] : [],
    );
  }

  /** @param {(stage: Shader["stages"][number]) => GPUTextureView} viewOf */
  setTextures(viewOf) {
    const { device, pass, pipeline, samplers } = this.#owner;
    /** @type {GPUBindGroupEntry[]} */
    const entries = [...pass.vertex.stages, ...pass.pixel.stages].flatMap((stage) => [
      { binding: stage.texture_binding, resource: viewOf(stage) },
      {
        binding: stage.sampler_binding,
        resource: /** @type {GPUSampler} */ (samplers.get(stage.index)),
      },
    ]);
    for (const { uniforms, buffer } of this.#buffers) {
      entries.push({ binding: uniforms.binding, resource: { buffer } });
    }
    if (entries.length === 0) return;
    const layout = pipeline.getBindGroupLayout(pass.pixel.group);
    this.#group = device.createBindGroup({ layout, entries });
  }

  /**
   * Sets all that a draw needs but the vertex and index buffers.
   * @param {GPURenderPassEncoder} encoder
   * @param {Values} values
   */
  bind(encoder, values) {
    const { device, pass, pipeline, missing } = this.#owner;
    if (values !== this.#written) {
      for (const { uniforms, buffer } of this.#buffers) {
        device.queue.writeBuffer(buffer, 0, values.bytesFor(uniforms, pass.states));
      }
      this.#written = values;
    }
    encoder.setPipeline(pipeline);
    if (this.#group) encoder.setBindGroup(pass.pixel.group, this.#group);
    if (missing) encoder.setVertexBuffer(missing.slot, missing.buffer);
    encoder.setBlendConstant(pass.blend_constant);
    encoder.setStencilReference(pass.stencil_reference ?? 0);
  }
}
