// From parameters to the bytes of a uniform buffer. It mirrors src/draw/bind/values.rs.

import { evaluate } from "./formula.js";
import { followed } from "./meanings.js";

/** @import { NumericState, Uniforms, Variable } from "../parts.js" */
/** @import { Surroundings } from "./index.js" */

/** All that can change while the pipelines stay, at one moment. */
export class Values {
  /** @type {number[][]} Of each variable. */
  #numbers = [];
  #surroundings;
  #states;

  /**
   * @param {Variable[]} variables
   * @param {Surroundings} surroundings
   * @param {Map<string, number[]>} states What the host has set by a state's name.
   */
  constructor(variables, surroundings, states = new Map()) {
    this.#surroundings = surroundings;
    this.#states = states;
    for (const variable of variables) this.#numbers.push(this.#valueOf(variable));
  }

  /**
   * @param {Uniforms} uniforms
   * @param {Record<string, NumericState>} states Those of the pass.
   */
  bytesFor({ size, feeds }, states) {
    const bytes = new DataView(new ArrayBuffer(size));
    for (const feed of feeds) {
      const numbers =
        "state" in feed
          ? (this.#states.get(feed.state) ?? this.#valueOf(states[feed.state]))
          : this.#numbers[feed.variable];
      for (const [index, offset] of feed.offsets.entries()) {
        if (offset === null) continue;
        const number = Number.isFinite(Math.fround(numbers[index])) ? numbers[index] : 0;
        if (feed.integer) bytes.setInt32(offset, number, true);
        else bytes.setFloat32(offset, number, true);
      }
    }
    return bytes.buffer;
  }

  /** @param {Variable | NumericState | undefined} source */
  #valueOf(source) {
    if (source?.formula) return evaluate(source.formula, this.#numbers);
    return (source?.follows && followed(source.follows, this.#surroundings)) ?? source?.value ?? [];
  }
}
