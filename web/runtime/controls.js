// A labelled control for a variable: sliders, a colour picker, checkboxes or plain numbers.

import { element } from "./dom.js";

/** @import { Variable } from "../package/parts.js" */

/** A longer variable, such as a matrix, is folded away until it is asked for. */
const LONGEST_OPEN = 4;

/**
 * The control writes into `variable.value`, and then calls `onChange`.
 * @param {Variable} variable
 * @param {() => void} onChange
 */
export function variableControl(variable, onChange) {
  const { name, label, value } = variable;
  const legend = element("legend", {}, label ?? name);
  if (label && label !== name) legend.append(" ", element("code", {}, name));

  const control = element("fieldset", { className: "variable" }, legend);
  if (value.length <= LONGEST_OPEN) {
    control.append(fieldsOf(variable, onChange));
    return control;
  }
  const fold = element("details", {}, element("summary", {}, `${value.length} numbers`));
  fold.addEventListener("toggle", () => fold.append(fieldsOf(variable, onChange)), { once: true });
  control.append(fold);
  return control;
}

/**
 * @param {Variable} variable
 * @param {() => void} onChange
 */
function fieldsOf(variable, onChange) {
  const { value, boolean, widget } = variable;
  const field = boolean || widget === "checkbox" ? checkboxField : numberField;
  const hasPicker = variable.color && !variable.integer && [3, 4].includes(value.length);
  const fields = hasPicker ? [colorField(variable, onChange)] : [];
  for (let index = hasPicker ? 3 : 0; index < value.length; index++) {
    fields.push(field(variable, index, onChange));
  }
  const grid = element("div", { className: "fields" });
  for (const one of fields) grid.append(one);
  return grid;
}

/**
 * A field for one number of a variable, with that one's letter or index.
 * @param {Variable} variable
 * @param {number} index
 * @param {HTMLInputElement[]} inputs
 */
function componentField({ name, label, value, color }, index, inputs) {
  const letters = value.length > 4 ? [] : color ? "rgba" : "xyzw";
  const component = value.length === 1 ? "" : (letters[index] ?? `${index}`);
  for (const input of inputs) input.ariaLabel = `${label ?? name} ${component}`.trim();
  const caption = component ? [element("code", { ariaHidden: "true" }, component)] : [];
  return element("div", { className: "field" }, ...caption, ...inputs);
}

/**
 * @param {Variable} variable
 * @param {number} index
 * @param {() => void} onChange
 */
function checkboxField(variable, index, onChange) {
  const box = element("input", { type: "checkbox", checked: variable.value[index] !== 0 });
  box.addEventListener("input", () => {
    variable.value[index] = Number(box.checked);
    onChange();
  });
  return componentField(variable, index, [box]);
}

/**
 * @param {Variable} variable
 * @param {() => void} onChange
 */
function colorField({ name, label, value }, onChange) {
  const digits = value.slice(0, 3).map((channel) => {
    const byte = Math.round(255 * Math.min(Math.max(channel, 0), 1));
    return byte.toString(16).padStart(2, "0");
  });
  const hex = `#${digits.join("")}`;
  const picker = element("input", { type: "color", value: hex, ariaLabel: label ?? name });
  const shown = element("code", {}, hex);
  picker.addEventListener("input", () => {
    const packed = Number.parseInt(picker.value.slice(1), 16);
    value.splice(0, 3, ...[16, 8, 0].map((shift) => ((packed >> shift) & 0xff) / 255));
    shown.textContent = picker.value;
    onChange();
  });
  return element("div", { className: "field" }, picker, shown);
}

/**
 * A number, with a slider beside it if there is a range. The range does not limit the number.
 * @param {Variable} variable
 * @param {number} index
 * @param {() => void} onChange
 */
function numberField(variable, index, onChange) {
  const { value, range, color, integer, widget } = variable;
  const step = `${variable.step || (integer ? 1 : "any")}`;
  const number = element("input", { type: "number", step });
  number.value = `${integer ? value[index] : Number((value[index] ?? 0).toPrecision(6))}`;

  const inputs = [number];
  const limits = range ?? ((color || widget === "slider") && !integer ? [0, 1] : null);
  if (limits && widget !== "number") {
    const [min, max] = limits.map(String);
    inputs.unshift(element("input", { type: "range", min, max, step }));
    inputs[0].value = number.value;
  }
  for (const input of inputs) {
    input.addEventListener("input", () => {
      const given = input.valueAsNumber;
      if (!Number.isFinite(given)) return;
      const tidy = input === number ? given : Number(given.toPrecision(4));
      value[index] = integer ? Math.trunc(given) : tidy;
      for (const other of inputs) if (other !== input) other.value = `${value[index]}`;
      onChange();
    });
  }
  return componentField(variable, index, inputs);
}
