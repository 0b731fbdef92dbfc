// The panel that both pages show: the picture, its controls and its stages.

import { variableControl } from "./controls.js";
import { download, element } from "./dom.js";
import { withTextures } from "./frame.js";
import { encodePng } from "./png.js";
import { Renderer } from "./renderer.js";
import { stageTile } from "./stages.js";
import { decodePicture } from "./texture.js";

/** @import { Frame, Stage, Texture } from "./frame.js" */

/** A picture narrower than this is enlarged so much that its pixels should stay sharp. */
const SHARP_BELOW = 200;

/** @type {(stage: Stage, passIndex: number) => string} */
const keyOf = (stage, passIndex) => `${passIndex}.${stage.index}`;

/** @param {Frame} frame */
function stagesOf({ passes, textures }) {
  return passes.flatMap((pass, passIndex) =>
    pass.stages.map((stage) => ({
      texture: textures[stage.texture],
      key: keyOf(stage, passIndex),
      label: `Stage ${stage.index}${passes.length > 1 ? ` of ${pass.name}` : ""}`,
    })),
  );
}

export class Preview {
  /** The name of a saved picture, before `.png`. */
  name = "shader";
  #canvas = element("canvas", { className: "chequered", role: "img", ariaLabel: "The picture" });
  #fault = element("p", { className: "fault", role: "alert", hidden: true });
  #refusal = element("p", { className: "fault", role: "alert", hidden: true });
  #size = element("small", {});
  #save = element("button", { disabled: true }, "Save PNG");
  #variables = element("div", { className: "variables" });
  #stages = element("div", { className: "stages" });
  #renderer = new Renderer(this.#canvas, (fault) => this.#showFault(fault));
  /** @type {Frame | undefined} */
  #frame;
  /** @type {Map<string, number[]>} What controls have set, by a variable's name and first value. */
  #values = new Map();
  /** @type {Map<string, Texture>} The user's pictures, by the key of their stage. */
  #pictures = new Map();
  /** @type {Promise<unknown>} */
  #decoding = Promise.resolve();

  /** @param {HTMLElement} panel */
  constructor(panel) {
    this.#canvas.hidden = true;
    this.#save.addEventListener("click", async () => {
      download(`${this.name}.png`, await encodePng(await this.#renderer.read()));
    });
    const picture = element("div", { className: "picture" }, this.#canvas, this.#fault);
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
   * @param {Frame} frame
   */
  show(frame) {
    this.#frame = frame;
    this.#size.textContent = frame.size.join("×");
    this.#canvas.style.setProperty("--aspect", `${frame.size[0] / frame.size[1]}`);
    this.#canvas.classList.toggle("sharp", frame.size[0] < SHARP_BELOW);
    const settable = frame.variables.filter((variable) => !variable.formula);
    const controls = settable.map((variable) => {
      const key = `${variable.name}=${variable.value}`;
      variable.value = this.#values.get(key) ?? variable.value;
      return variableControl(variable, () => {
        this.#values.set(key, variable.value);
        this.#renderer.redraw();
      });
    });
    this.#variables.replaceChildren(...controls);
    this.#showStages();
  }

  /** Forgets what the user has set, from the next frame on. */
  reset() {
    this.#values.clear();
    this.#pictures.clear();
  }

  /**
   * Gives a picture to the first 2D stage.
   * @param {File} file
   */
  dropPicture(file) {
    const first = this.#frame && stagesOf(this.#frame).find(({ texture }) => texture.kind === "2d");
    if (first) this.#replace(first.key, file);
    else this.#refuse("This shader samples no 2D stage, so it has no use for a picture.");
  }

  /** The picture as straight RGBA bytes, top row first. */
  async pixels() {
    await this.#decoding;
    return (await this.#renderer.read()).rgba;
  }

  #showStages() {
    if (!this.#frame) return;
    const frame = withTextures(this.#frame, (stage, pass) =>
      this.#pictures.get(keyOf(stage, pass)),
    );
    const tiles = stagesOf(frame).map(({ texture, key, label }) =>
      stageTile(label, texture, (file) => this.#replace(key, file)),
    );
    // A new tile takes the keyboard's focus over from the one that it replaces.
    const focused = [...this.#stages.children].findIndex((tile) => tile.matches(":focus-within"));
    this.#stages.replaceChildren(...tiles);
    tiles[focused]?.querySelector("input")?.focus();
    this.#refusal.hidden = true;
    this.#renderer.show(frame);
  }

  /**
   * @param {string} key
   * @param {File} file
   */
  #replace(key, file) {
    this.#decoding = this.#decoding
      .then(() => decodePicture(file))
      .then((texture) => {
        this.#pictures.set(key, texture);
        this.#showStages();
      })
      .catch(() => this.#refuse(`This browser cannot read ${file.name} as a picture.`));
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
