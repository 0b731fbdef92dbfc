// Turns drags, pinches, the wheel and the arrow keys on the picture into a swing of the camera.

import { tiltLimits } from "./camera.js";

/** @import { Camera } from "./frame.js" */

const AT_REST = { turn: 0, tilt: 0, zoom: 1 };
const ZOOM_LIMITS = [0.1, 10];
const ZOOM_PER_WHEEL_PIXEL = 0.0015;
/** @type {Record<string, [turn: number, tilt: number, zoom: number]>} */
const KEY_MOVES = {
  ArrowLeft: [-0.1, 0, 1],
  ArrowRight: [0.1, 0, 1],
  ArrowUp: [0, -0.1, 1],
  ArrowDown: [0, 0.1, 1],
  "+": [0, 0, 1.1],
  "-": [0, 0, 1 / 1.1],
};

/** @type {(number: number, limits: number[]) => number} */
const within = (number, [low, high]) => Math.min(Math.max(number, low), high);

export class Orbit {
  swing = AT_REST;
  #canvas;
  #onMove;
  /** @type {Camera | undefined} */
  #camera;
  /** @type {Map<number, PointerEvent>} The latest event of each pointer that is down. */
  #pointers = new Map();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} onMove
   */
  constructor(canvas, onMove) {
    this.#canvas = canvas;
    this.#onMove = onMove;
    canvas.addEventListener("pointerdown", (event) => {
      if (!this.#camera || event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, event);
    });
    canvas.addEventListener("pointermove", (event) => this.#drag(event));
    canvas.addEventListener("lostpointercapture", (event) =>
      this.#pointers.delete(event.pointerId),
    );
    canvas.addEventListener("wheel", (event) => {
      // Until the picture is clicked, the wheel scrolls the page.
      if (!this.#camera || document.activeElement !== canvas) return;
      event.preventDefault();
      this.#move(0, 0, Math.exp(-event.deltaY * ZOOM_PER_WHEEL_PIXEL));
    });
    canvas.addEventListener("keydown", (event) => {
      if (!this.#camera || !(event.key in KEY_MOVES) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.#move(...KEY_MOVES[event.key]);
    });
  }

  get isAtRest() {
    return this.swing === AT_REST;
  }

  /** @param {Camera | undefined} camera None if nothing follows it. */
  attach(camera) {
    this.#camera = camera;
    this.#canvas.classList.toggle("orbits", camera !== undefined);
    this.#canvas.tabIndex = camera ? 0 : -1;
    if (!this.isAtRest) this.#move(0, 0, 1);
  }

  reset() {
    this.swing = AT_REST;
    this.#onMove();
  }

  /** @param {PointerEvent} now */
  #drag(now) {
    const before = this.#pointers.get(now.pointerId);
    if (!before) return;
    this.#pointers.set(now.pointerId, now);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== now);
    if (other) {
      const [was, is] = [before, now].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
      this.#move(0, 0, is / was);
    } else {
      const angle = Math.PI / this.#canvas.clientHeight;
      this.#move((now.x - before.x) * angle, (now.y - before.y) * angle, 1);
    }
  }

  /**
   * @param {number} turn
   * @param {number} tilt
   * @param {number} zoom
   */
  #move(turn, tilt, zoom) {
    if (!this.#camera) return;
    this.swing = {
      turn: this.swing.turn + turn,
      tilt: within(this.swing.tilt + tilt, tiltLimits(this.#camera)),
      zoom: within(this.swing.zoom * zoom, ZOOM_LIMITS),
    };
    this.#onMove();
  }
}
