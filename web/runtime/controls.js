// A labelled control for a variable: sliders, a colour picker or plain numbers.

import { element } from "./dom.js";

/** @import { Variable } from "./frame.js" */

/**
 * The control writes into `variable.value`, and then calls `onChange`.
 * @param {Variable} variable
 * @param {() => void} onChange
 */
export function variableControl(variable, onChange) {
  const { name, label, value } = variable;
  const legend = element("legend", {}, label ?? name);
  if (label && label !== name) legend.append(" ", element("code", {}, name));

  const hasPicker = variable.color && !variable.integer && [3, 4].includes(value.length);
  const fields = hasPicker ? [colorField(variable, onChange)] : [];
  for (let index = hasPicker ? 3 : 0; index < value.length; index++) {
    fields.push(numberField(variable, index, onChange));
  }
  const grid = element("div", { className: "fields" }, ...fields);
  return element("fieldset", { className: "variable" }, legend, grid);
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
function numberField({ name, label, value, range, color, integer }, index, onChange) {
  const letters = value.length > 4 ? [] : color ? "rgba" : "xyzw";
  const component = value.length === 1 ? "" : (letters[index] ?? `${index}`);
  const ariaLabel = `${label ?? name} ${component}`.trim();
  const step = integer ? "1" : "any";
  const number = element("input", { type: "number", step, ariaLabel });
  number.value = `${integer ? value[index] : Number(value[index].toPrecision(6))}`;

  const inputs = [number];
  const limits = range ?? (color && !integer ? [0, 1] : null);
  if (limits) {
    const [min, max] = limits.map(String);
    inputs.unshift(element("input", { type: "range", min, max, step, ariaLabel }));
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
  const caption = component ? [element("code", { ariaHidden: "true" }, component)] : [];
  return element("div", { className: "field" }, ...caption, ...inputs);
}
