// The panel that both pages show: the picture, its controls and its stages.

import { matricesOf } from "./camera.js";
import { Clock } from "./clock.js";
import { variableControl } from "./controls.js";
import { download, element, menuControl, refill } from "./dom.js";
import { withTextures } from "./frame.js";
import { Orbit } from "./orbit.js";
import { encodePng } from "./png.js";
import { Renderer } from "./renderer.js";
import { stageTile } from "./stages.js";
import { decodePicture } from "./texture.js";

/** @import { Variable } from "../package/parts.js" */
/** @import { Menu } from "./dom.js" */
/** @import { Frame, FramePass, Stage, Texture } from "./frame.js" */

/**
 * What a page can do beyond drawing the frames that it has.
 * @typedef {object} Means
 * @property {(file: File) => Promise<Texture>} [decode] In place of the browser's decoders.
 * @property {(variable: Variable) => void} [reshape] Told of a change that needs a new frame.
 */

/** A picture narrower than this is enlarged so much that its pixels should stay sharp. */
const SHARP_BELOW = 200;

/** @type {(stage: Stage, pass: FramePass) => string} A pass that a script repeats has one key. */
const keyOf = (stage, pass) => `${pass.name}.${stage.index}`;

/**
 * Those that sample a picture, and not a render target.
 * @param {Frame} frame
 */
function stagesOf({ passes, textures }) {
  const stages = passes.flatMap((pass) =>
    pass.stages.flatMap((stage) => {
      if (stage.texture === null) return [];
      const label = `Stage ${stage.index}${passes.length > 1 ? ` of ${pass.name}` : ""}`;
      const key = keyOf(stage, pass);
      return [{ texture: textures[stage.texture], name: stage.name, key, label }];
    }),
  );
  return [...new Map(stages.map((stage) => [stage.key, stage])).values()];
}

/**
 * @param {Frame} frame
 * @param {RegExp} meaning
 */
const isFollowed = ({ variables }, meaning) =>
  variables.some(({ follows }) => follows && meaning.test(follows.meaning));

export class Preview {
  /** The name of a saved picture, before `.png`. */
  name = "shader";
  #means;
  #canvas = element("canvas", { className: "chequered", role: "img", ariaLabel: "The picture" });
  #fault = element("p", { className: "fault", role: "alert", hidden: true });
  #refusal = element("p", { className: "fault", role: "alert", hidden: true });
  #size = element("small", {});
  #save = element("button", { disabled: true }, "Save PNG");
  #home = element("button", { hidden: true, onclick: () => this.#orbit.reset() }, "Reset view");
  #menus = element("span", { className: "menus" });
  #variables = element("div", { className: "variables" });
  #stages = element("div", { className: "stages" });
  #clock = new Clock(() => this.#renderer.redraw());
  #orbit = new Orbit(this.#canvas, () => {
    this.#home.hidden = this.#orbit.isAtRest;
    this.#renderer.redraw();
  });
  #renderer = new Renderer(
    this.#canvas,
    (frame) => this.#surroundingsOf(frame),
    (fault) => this.#showFault(fault),
  );
  /** @type {Frame | undefined} */
  #frame;
  /** @type {Map<string, number[]>} What controls have set, by a variable's name and first value. */
  #values = new Map();
  /** @type {Map<string, Texture>} The user's pictures, by the key of their stage. */
  #pictures = new Map();
  /** @type {Promise<unknown>} */
  #decoding = Promise.resolve();

  /**
   * @param {HTMLElement} panel
   * @param {Means} means
   */
  constructor(panel, means = {}) {
    this.#means = means;
    this.#canvas.hidden = true;
    this.#save.addEventListener("click", async () => {
      download(`${this.name}.png`, await encodePng(await this.#renderer.read()));
    });
    const toolbar = element("div", { className: "toolbar" });
    toolbar.append(this.#menus, this.#clock.controls, this.#home);
    const picture = element("div", { className: "picture" }, this.#canvas, this.#fault, toolbar);
    const settings = element("div", { className: "settings" });
    const hint = element("small", { className: "hint" }, "Drop or choose a picture for a stage");
    settings.append(hint, this.#stages, this.#refusal, this.#variables);
    panel.append(
      element("header", {}, element("h2", {}, "Picture"), this.#size, this.#save),
      element("div", { className: "preview" }, picture, settings),
    );
  }

  /**
   * Draws a frame. What the user has set for an earlier one carries over where it fits.
   * @param {Frame} given
   */
  show(given) {
    const frame = { ...given, variables: structuredClone(given.variables) };
    const orbits = isFollowed(frame, /View(?!port)|Camera/);
    this.#frame = frame;
    this.#size.textContent = frame.size.join("×") + (orbits ? ", drag to orbit" : "");
    this.#canvas.style.setProperty("--aspect", `${frame.size[0] / frame.size[1]}`);
    this.#canvas.classList.toggle("sharp", frame.size[0] < SHARP_BELOW);
    this.#orbit.attach(orbits ? frame.camera : undefined);
    this.#clock.attach(frame.time, isFollowed(frame, /Time/));
    const counters = frame.passes.flatMap((pass) => pass.counters.map(([index]) => index));
    const settable = frame.variables.filter(
      ({ formula, follows, widget }, index) =>
        !formula && !follows && widget !== "hidden" && !counters.includes(index),
    );
    refill(
      this.#variables,
      settable.map((variable) => this.#control(variable)),
    );
    this.#showStages();
  }

  /** @param {string} why There is no frame to show. */
  showNothing(why) {
    this.#renderer.refuse(new Error(why));
  }

  /** @param {Menu[]} menus */
  offer(menus) {
    refill(this.#menus, menus.map(menuControl));
  }

  /** Forgets what the user has set, from the next frame on. */
  reset() {
    this.#values.clear();
    this.#pictures.clear();
    this.#clock.reset();
    this.#orbit.reset();
  }

  /**
   * Gives each picture to the first stage of its kind that none of the others has taken.
   * @param {File[]} files
   */
  dropPictures(files) {
    const taken = new Set();
    const takes = (/** @type {string} */ key) => {
      const isFree = !taken.has(key);
      taken.add(key);
      return isFree;
    };
    for (const file of files) this.#replace(file, takes);
  }

  /** The picture as straight RGBA bytes, top row first. A clock that runs does not count. */
  async pixels() {
    await this.#decoding;
    const instead = this.#clock.isRunning ? { time: this.#frame?.time } : {};
    return (await this.#renderer.read(instead)).rgba;
  }

  /** @param {Frame} frame */
  #surroundingsOf({ camera, size }) {
    return {
      ...matricesOf(camera, this.#orbit.swing, size[0] / size[1]),
      size,
      time: this.#clock.time,
    };
  }

  /** @param {Variable} variable */
  #control(variable) {
    const { reshape } = this.#means;
    if (variable.shapes) {
      const title = reshape ? "" : "This picks a shader or a state; export again to change it.";
      const control = variableControl(variable, () => reshape?.(variable));
      return Object.assign(control, { title, disabled: !reshape });
    }
    const key = `${variable.name}=${variable.value}`;
    variable.value = this.#values.get(key) ?? variable.value;
    return variableControl(variable, () => {
      this.#values.set(key, variable.value);
      this.#renderer.redraw();
    });
  }

  #showStages() {
    if (!this.#frame) return;
    const frame = withTextures(this.#frame, (stage, pass) =>
      this.#pictures.get(keyOf(stage, pass)),
    );
    const tiles = stagesOf(frame).map((stage) =>
      stageTile(stage, (file) => this.#replace(file, (key) => key === stage.key)),
    );
    refill(this.#stages, tiles);
    this.#refusal.hidden = true;
    this.#renderer.show(frame);
  }

  /**
   * @param {File} file
   * @param {(key: string) => boolean} takes Asked of each stage of the picture's kind, until one does.
   */
  #replace(file, takes) {
    const { decode = decodePicture } = this.#means;
    this.#decoding = this.#decoding
      .then(() => decode(file))
      .then((picture) => {
        const stages = this.#frame ? stagesOf(this.#frame) : [];
        const stage = stages.find(
          ({ texture, key }) => texture.kind === picture.kind && takes(key),
        );
        if (!stage) {
          this.#refuse(`${file.name} is a ${picture.kind} picture, and no stage here takes it.`);
          return;
        }
        this.#pictures.set(stage.key, picture);
        this.#showStages();
      })
      .catch(() => this.#refuse(`This page cannot read ${file.name} as a picture.`));
  }

  /** @param {string} message */
  #refuse(message) {
    Object.assign(this.#refusal, { textContent: message, hidden: false });
  }

  /** @param {Error | undefined} fault */
  #showFault(fault) {
    Object.assign(this.#fault, { textContent: fault?.message ?? "", hidden: !fault });
    this.#save.disabled = fault !== undefined;
    if (!fault) this.#canvas.hidden = false;
  }
}
