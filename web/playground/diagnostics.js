// The list of diagnostics under the editor, and their summary above it.

import { element } from "../runtime/dom.js";

/** @import { Diagnostic, Label } from "../package/index.js" */

/**
 * Sets what is between backticks as code.
 * @param {string} message
 */
function prose(message) {
  return message.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/**
 * @param {Diagnostic} diagnostic
 * @param {string} editedFile
 * @param {(place: Label) => void} goTo
 */
export function diagnosticItem(diagnostic, editedFile, goTo) {
  /** @param {Label} place */
  const link = (place) => {
    if (place.file !== editedFile) return place.file && `${place.file}:${place.line}`;
    return element("button", { onclick: () => goTo(place) }, `line ${place.line}`);
  };
  const { severity, message, labels, help } = diagnostic;
  const item = element("li", { className: severity }, element("strong", {}, severity), " ");
  item.append(link(diagnostic), diagnostic.file && ": ", ...prose(message));
  const remarks = labels
    .filter((label) => label.message)
    .flatMap((label) => [" · ", link(label), ": ", ...prose(label.message)]);
  if (remarks.length > 0) item.append(element("p", {}, ...remarks.slice(1)));
  item.append(...help.map((text) => element("p", {}, "Help: ", ...prose(text))));
  return item;
}

/**
 * @param {HTMLElement} status
 * @param {Diagnostic[]} diagnostics
 */
export function showSummary(status, diagnostics) {
  const counts = ["error", "warning"]
    .map((kind) => ({ kind, count: diagnostics.filter((one) => one.severity === kind).length }))
    .filter(({ count }) => count > 0);
  const phrases = counts.map(({ kind, count }) => `${count} ${kind}${count > 1 ? "s" : ""}`);
  status.textContent = phrases.join(", ") || "No problems";
  status.className = counts[0]?.kind ?? "";
}
