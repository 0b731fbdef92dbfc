// A text area over a coloured copy of its text, on which diagnostics are marked.

import { element } from "../runtime/dom.js";
import { showListing } from "../runtime/listing.js";

/** @import { Diagnostic, Label } from "../package/index.js" */

export class Editor {
  #area;
  #backdrop;

  /**
   * @param {HTMLTextAreaElement} area
   * @param {HTMLElement} backdrop
   * @param {(isAllNew: boolean) => void} onEdit `isAllNew` if a paste left nothing of the old text.
   */
  constructor(area, backdrop, onEdit) {
    this.#area = area;
    this.#backdrop = backdrop;
    let isAllNew = false;
    area.addEventListener("beforeinput", ({ inputType }) => {
      const kept = area.value.slice(0, area.selectionStart) + area.value.slice(area.selectionEnd);
      isAllNew = inputType === "insertFromPaste" && kept.trim() === "";
    });
    area.addEventListener("input", () => {
      this.#paint();
      onEdit(isAllNew);
    });
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.#paint();
    this.#area.closest(".scroller")?.scrollTo(0, 0);
  }

  /** @param {Diagnostic[]} diagnostics Those that point into this text. */
  mark(diagnostics) {
    this.#paint();
    const lines = this.text.split("\n");
    for (const { severity, line, column, length } of diagnostics) {
      const shown = this.#backdrop.children[line - 1];
      if (!shown) continue;
      const characters = [...lines[line - 1]];
      const before = characters.slice(0, column - 1).join("");
      const culprit = characters.slice(column - 1, column - 1 + length).join("");
      const underline = element("u", { className: severity }, culprit);
      shown.append(element("span", { className: "underlay" }, before, underline));
      if (!shown.matches(".error")) shown.className = `line marked ${severity}`;
    }
  }

  /** @param {Label} place */
  goTo({ line, column }) {
    const above = this.text.split("\n").slice(0, line - 1);
    const offset = above.reduce((sum, text) => sum + text.length + 1, column - 1);
    this.#area.focus({ preventScroll: true });
    this.#area.setSelectionRange(offset, offset);
    this.#backdrop.children[line - 1]?.scrollIntoView({ block: "nearest", inline: "start" });
  }

  #paint() {
    showListing(this.#backdrop, this.text, "source");
    // It may have scrolled to its caret before the backdrop made room.
    this.#area.scrollTo(0, 0);
  }
}
