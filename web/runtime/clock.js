// The time of an animated effect, with a button to pause it and a field to set it.

import { element } from "./dom.js";

/** A page that was hidden or busy for longer goes on from where it was. */
const LONGEST_TICK_SECONDS = 0.5;

export class Clock {
  /** In seconds. */
  time = 0;
  #button = element("button", { type: "button" });
  #field = element("input", { type: "number", step: "any", ariaLabel: "Time in seconds" });
  controls = element("span", { className: "clock", hidden: true }, this.#button, this.#field, "s");
  #isPaused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  #onTick;
  #request = 0;
  /** @type {number | undefined} The time of the scene. */
  #start;

  /** @param {() => void} onTick */
  constructor(onTick) {
    this.#onTick = onTick;
    this.#button.addEventListener("click", () => this.#pause(!this.#isPaused));
    this.#field.addEventListener("focus", () => this.#pause(true));
    this.#field.addEventListener("input", () => {
      if (!Number.isFinite(this.#field.valueAsNumber)) return;
      this.time = this.#field.valueAsNumber;
      onTick();
    });
  }

  get isRunning() {
    return !this.#isPaused && !this.controls.hidden;
  }

  /**
   * The clock goes on as it was, unless the scene's time is another.
   * @param {number} start
   * @param {boolean} isFollowed
   */
  attach(start, isFollowed) {
    if (start !== this.#start) this.time = start;
    this.#start = start;
    this.controls.hidden = !isFollowed;
    this.#pause(this.#isPaused);
  }

  reset() {
    this.#start = undefined;
  }

  /** @param {boolean} isPaused */
  #pause(isPaused) {
    this.#isPaused = isPaused;
    this.#button.textContent = isPaused ? "Play" : "Pause";
    // What the field says is then exactly what is drawn.
    this.time = Number(this.time.toPrecision(12));
    this.#field.value = `${this.time}`;
    cancelAnimationFrame(this.#request);
    if (this.isRunning) this.#await(performance.now());
  }

  /** @param {number} before In milliseconds. */
  #await(before) {
    this.#request = requestAnimationFrame(() => {
      const now = Math.round(performance.now());
      this.time += Math.min((now - Math.round(before)) / 1000, LONGEST_TICK_SECONDS);
      this.#field.value = this.time.toFixed(2);
      this.#onTick();
      this.#await(now);
    });
  }
}
