// Keeps a canvas showing the latest frame that could be drawn. Work runs in the order asked for.

import { guarded, openDevice } from "./device.js";
import { Drawing } from "./drawing.js";
import { Presenter } from "./presenter.js";

/** @import { Surroundings } from "../package/webgpu/index.js" */
/** @import { Frame } from "./frame.js" */
/** @typedef {{device: GPUDevice, presenter: Presenter}} Gpu */

export class Renderer {
  #gpu;
  #surroundingsOf;
  #onFault;
  #isRedrawQueued = false;
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** @type {Drawing | undefined} */
  #drawing;
  /** @type {Error | undefined} Why the latest frame is not on the canvas. */
  #fault;
  /** @type {Error | undefined} */
  #loss;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(frame: Frame) => Surroundings} surroundingsOf Gives the camera and the time.
   * @param {(fault: Error | undefined) => void} onFault Told of each fault, and when it is over.
   */
  constructor(canvas, surroundingsOf, onFault) {
    this.#surroundingsOf = surroundingsOf;
    this.#onFault = onFault;
    this.#gpu = this.#open(canvas);
    this.#gpu.catch((error) => this.#report(error));
  }

  /** @param {Frame} frame */
  show(frame) {
    this.#enqueue(async (gpu) => {
      const drawing = await guarded(gpu.device, () => new Drawing(gpu.device, frame));
      this.#drawing?.destroy();
      this.#drawing = drawing;
      await this.#draw(gpu);
      this.#report(undefined);
    });
  }

  /** For when a variable, the camera or the time has changed. */
  redraw() {
    // A slider or the clock can move faster than the GPU draws.
    if (this.#isRedrawQueued) return;
    this.#isRedrawQueued = true;
    this.#enqueue((gpu) => {
      this.#isRedrawQueued = false;
      return this.#draw(gpu);
    });
  }

  /** @param {Error} fault Why there is no frame to show. */
  refuse(fault) {
    this.#enqueue(() => Promise.reject(fault));
  }

  /**
   * The picture once all that was asked for is drawn. It rejects if that could not be done.
   * @param {Surroundings} instead What is to differ from the canvas.
   */
  read(instead = {}) {
    return this.#enqueue(() => {
      if (this.#fault) throw this.#fault;
      if (!this.#drawing) throw new Error("Nothing has been drawn yet.");
      this.#drawing.draw({ ...this.#surroundingsOf(this.#drawing.frame), ...instead });
      return this.#drawing.read();
    });
  }

  /** @param {HTMLCanvasElement} canvas */
  async #open(canvas) {
    const device = await openDevice();
    device.addEventListener("uncapturederror", ({ error }) => {
      this.#report(new Error(`WebGPU reported an error: ${error.message}`));
    });
    device.lost.then(({ message }) => {
      this.#loss = new Error(`The WebGPU device was lost; reload the page. ${message}`);
      this.#report(this.#loss);
    });
    return { device, presenter: await guarded(device, () => new Presenter(device, canvas)) };
  }

  /** @param {Gpu} gpu */
  async #draw({ device, presenter }) {
    await guarded(device, () => {
      if (!this.#drawing) return;
      this.#drawing.draw(this.#surroundingsOf(this.#drawing.frame));
      presenter.present(this.#drawing.target);
    });
    await device.queue.onSubmittedWorkDone();
  }

  /**
   * @template T
   * @param {(gpu: Gpu) => Promise<T>} work
   */
  #enqueue(work) {
    const done = this.#queue.then(() => this.#gpu).then(work);
    this.#queue = done.catch((error) => this.#report(error));
    return done;
  }

  /** @param {Error | undefined} fault */
  #report(fault) {
    this.#fault = this.#loss ?? fault;
    this.#onFault(this.#fault);
  }
}
