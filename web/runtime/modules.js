// The panel with the WGSL: every stage that is drawn, or one module alone.

import { copyOnClick, download, element, menuControl, refill } from "./dom.js";
import { showListing } from "./listing.js";

/** @typedef {{name: string, wgsl: string}} Module */

const ALL_STAGES = "all drawn";

export class Modules {
  /** The name of a saved file, before `.wgsl`. */
  name = "shader";
  #panel;
  #state = element("small", {});
  #menu = element("span", { className: "menus" });
  #listing = element("pre", { className: "listing", id: "wgsl" });
  #picked = ALL_STAGES;
  #text = "";

  /** @param {HTMLElement} panel */
  constructor(panel) {
    const copy = element("button", {}, "Copy");
    copyOnClick(copy, () => this.#text);
    const save = element("button", { onclick: () => this.#save() }, "Download");
    const region = { className: "scroller", tabIndex: 0, role: "region", ariaLabel: "WGSL" };
    this.#panel = panel;
    panel.append(
      element("header", {}, element("h2", {}, "WGSL"), this.#state, this.#menu, copy, save),
      element("div", region, this.#listing),
    );
  }

  /**
   * @param {Module[]} drawn
   * @param {Module[]} all
   */
  show(drawn, all = drawn) {
    const picked = all.find(({ name }) => name === this.#picked);
    const shown = picked ? [picked] : drawn;
    const titled = shown.map(({ name, wgsl }) => `// ==== ${name} ====\n\n${wgsl}`);
    this.#text = shown.length === 1 ? shown[0].wgsl : titled.join("\n");
    showListing(this.#listing, this.#text.trimEnd(), "wgsl");
    const names = all.length > 1 ? [ALL_STAGES, ...all.map(({ name }) => name)] : [];
    const onPick = (/** @type {string} */ name) => {
      this.#picked = name;
      this.show(drawn, all);
      this.scrollToBody();
    };
    refill(this.#menu, [menuControl({ label: "Module", names, current: this.#picked, onPick })]);
    this.markStale(false);
  }

  /** @param {boolean} isStale */
  markStale(isStale) {
    this.#panel.classList.toggle("stale", isStale);
    this.#state.textContent = isStale ? "from before the error" : "";
  }

  /** The declarations are much the same for every shader, so a body is what to see first. */
  scrollToBody() {
    const start = [...this.#listing.children].find((line) =>
      /^(fn |@vertex|@fragment)/.test(line.textContent ?? ""),
    );
    const [top, origin] = [start ?? this.#listing, this.#listing].map(
      (one) => one.getBoundingClientRect().top,
    );
    this.#listing.parentElement?.scrollTo(0, top - origin);
  }

  #save() {
    download(`${this.name}.wgsl`, new Blob([this.#text], { type: "text/wgsl" }));
  }
}
