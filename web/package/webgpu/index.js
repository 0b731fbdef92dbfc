// A translated technique on the host's own device. It needs no wasm; index.d.ts describes it.

import { Bindings, Pipeline } from "./pipeline.js";
import { Values } from "./values.js";

/** @import { Pass, Reflection, Shader } from "../index.js" */
/** @import { Variable } from "../parts.js" */
/** @import * as api from "./index.js" */

const REGISTER = /^(\w+ConstantF)\[(\d+)\]$/;

/**
 * @param {string} what
 * @param {unknown} name
 * @param {unknown[]} names
 */
function unknownName(what, name, names) {
  const known = [...new Set(names)].join(", ") || "none";
  return new Error(`rephase: there is no ${what} \`${name}\`; there are: ${known}`);
}

/**
 * @param {Reflection} reflection
 * @param {string | undefined} name
 * @returns {Pass[]}
 */
function passesOf({ pass, techniques = [] }, name) {
  if (pass) return [pass];
  const found = techniques.find((technique) => technique.name === (name ?? technique.name));
  if (found) return found.passes;
  const names = techniques.map((technique) => technique.name);
  if (names.length > 0) throw unknownName("technique", name, names);
  throw new Error("rephase: this has no technique; translate an effect, or a pair of shaders");
}

/**
 * @param {Reflection} reflection
 * @param {string | null} name
 * @param {Record<string, string>} texts
 */
function codeOf(reflection, name, texts) {
  const { shaders = [], vertex_shaders = [], vertex_shader } = reflection;
  const all = /** @type {(Shader & {error?: string})[]} */ ([
    ...shaders,
    ...vertex_shaders,
    reflection,
    vertex_shader,
  ]);
  const shader = all.find((one) => one?.name === name);
  if (!shader) {
    throw new Error("rephase: a shader of this technique was left out by the translation");
  }
  if (shader.error) throw new Error(`rephase: \`${name}\` did not translate: ${shader.error}`);
  const wgsl = Object.hasOwn(texts, shader.name) ? texts[shader.name] : shader.wgsl;
  if (!wgsl) throw new Error(`rephase: the option \`wgsl\` lacks the text of \`${name}\``);
  return { ...shader, wgsl };
}

/** @type {typeof api.createTechnique} */
export function createTechnique(device, reflection, options) {
  const { technique, wgsl = {}, textures = {}, buffers, format } = options;
  if (!Array.isArray(buffers) || !format) {
    throw new TypeError("rephase: the options `buffers` and `format` must be given");
  }
  const passes = passesOf(reflection, technique).map((pass) => {
    const [vertex, pixel] = [pass.vertex_shader, pass.shader].map((name) =>
      codeOf(reflection, name, wgsl),
    );
    return { pass, pipeline: new Pipeline(device, { ...pass, vertex, pixel }, options) };
  });
  const made = new Technique(reflection, passes);
  for (const [name, texture] of Object.entries(textures)) made.setTexture(name, texture);
  return made;
}

/** @implements {api.Technique} */
class Technique {
  #reflection;
  #built;
  /** @type {Variable[]} */
  #variables;
  /** @type {Map<string, number[]>} */
  #states = new Map();
  /** @type {Map<string, GPUTexture | GPUTextureView>} */
  #textures = new Map();
  /** @type {api.Surroundings} */
  #surroundings = {};
  /** @type {Values | undefined} Until something changes. */
  #values;
  /** @type {Set<Bindings>} Those that have the latest textures. */
  #textured = new Set();

  /**
   * @param {Reflection} reflection
   * @param {{pass: Pass, pipeline: Pipeline}[]} built
   */
  constructor(reflection, built) {
    this.#reflection = reflection;
    this.#built = built;
    this.#variables = reflection.variables;
    this.passes = built.map(({ pass, pipeline }) => {
      const bindings = new Bindings(pipeline);
      /** @param {GPURenderPassEncoder} encoder */
      const bind = (encoder) => {
        if (!this.#textured.has(bindings)) bindings.setTextures((stage) => this.#view(pass, stage));
        this.#textured.add(bindings);
        this.#values ??= new Values(this.#variables, this.#surroundings, this.#states);
        bindings.bind(encoder, this.#values);
      };
      return { name: pass.name, pipeline: pipeline.pipeline, bind };
    });
  }

  /** @type {api.Technique["set"]} */
  set(name, value) {
    const numbers = Array.from(typeof value === "object" ? value : [value], Number);
    if (numbers.length === 0 || !numbers.every(Number.isFinite)) {
      throw new TypeError(`rephase: \`${name}\` takes a number, a boolean or a list of them`);
    }
    const isParameter = this.#reflection.parameters.some((one) => one.name === name);
    if (isParameter) this.#setParameter(name, numbers);
    else this.#setState(name, numbers);
    this.#values = undefined;
  }

  /** @type {api.Technique["follow"]} */
  follow(surroundings) {
    this.#surroundings = { ...this.#surroundings, ...structuredClone(surroundings) };
    this.#values = undefined;
  }

  /** @type {api.Technique["setTexture"]} */
  setTexture(name, texture) {
    const sampled = this.#built.flatMap(({ pass, pipeline }) => {
      const { vertex, pixel } = pipeline.pass;
      return [...vertex.stages, ...pixel.stages].flatMap((stage) => namesOf(pass, stage));
    });
    const names = [...(this.#reflection.textures ?? []).map((one) => one.name), ...sampled];
    if (!names.includes(`${name}`)) throw unknownName("texture", name, names);
    this.#textures.set(`${name}`, texture);
    this.#textured.clear();
  }

  clone() {
    const copy = new Technique(this.#reflection, this.#built);
    copy.#variables = this.#variables;
    copy.#surroundings = this.#surroundings;
    copy.#states = new Map(this.#states);
    copy.#textures = new Map(this.#textures);
    return copy;
  }

  /**
   * @param {string} name
   * @param {number[]} numbers
   */
  #setParameter(name, numbers) {
    this.#variables = this.#variables.map((variable) => {
      if (variable.name !== name || variable.formula) return variable;
      const { length } = variable.value;
      if (variable.shapes) {
        throw new Error(
          `rephase: \`${name}\` picks a shader or a state; give it when you translate`,
        );
      }
      if (numbers.length > Math.max(length, 4)) {
        throw new RangeError(
          `rephase: \`${name}\` takes ${length} number(s), not ${numbers.length}`,
        );
      }
      const convert = variable.boolean ? Boolean : variable.integer ? Math.trunc : Number;
      const value = Array.from({ length }, (_, index) => Number(convert(numbers[index] ?? 0)));
      return { ...variable, value, follows: null };
    });
  }

  /**
   * @param {string} name
   * @param {number[]} numbers
   */
  #setState(name, numbers) {
    const [, bank, first] = name.match(REGISTER) ?? [];
    if (bank) {
      for (let n = 0; 4 * n < numbers.length; n++) {
        this.#states.set(`${bank}[${Number(first) + n}]`, numbers.slice(4 * n, 4 * n + 4));
      }
      return;
    }
    const states = this.#built
      .flatMap(({ pipeline: { pass } }) => [pass.vertex, pass.pixel])
      .flatMap(({ uniforms }) => uniforms?.feeds ?? [])
      .flatMap((feed) => ("state" in feed ? [feed.state] : []));
    if (!states.includes(name)) {
      const parameters = this.#reflection.parameters.map((one) => one.name);
      throw unknownName("parameter or state", name, [...parameters, ...states]);
    }
    this.#states.set(name, numbers);
  }

  /**
   * @param {Pass} pass
   * @param {Shader["stages"][number]} stage
   */
  #view(pass, stage) {
    const names = namesOf(pass, stage);
    const texture = names.map((name) => this.#textures.get(name)).find(Boolean);
    if (!texture) {
      throw new Error(
        `rephase: pass \`${pass.name}\` needs a texture for \`${names.at(-1)}\`; give it with setTexture`,
      );
    }
    if (!("createView" in texture)) return texture;
    const hasMipmaps = pass.stages.some(({ index, mipmaps }) => index === stage.index && mipmaps);
    return texture.createView({ dimension: stage.kind, mipLevelCount: hasMipmaps ? undefined : 1 });
  }
}

/**
 * What a host may call the texture of a stage: its number, its sampler, or the effect's texture.
 * @param {Pass} pass
 * @param {Shader["stages"][number]} stage
 */
function namesOf(pass, { index, name }) {
  const texture = pass.stages.find((stage) => stage.index === index)?.texture;
  return [`${index}`, name, texture].filter((one) => typeof one === "string");
}
