// Checks options, since wasm would quietly turn a wrong value into some other one.

/** @import { Options } from "./index.js" */
/** @typedef {[wanted: string, fits: (value: any) => boolean]} Rule */

const STAGE = /^(\d|1[0-5])$/;
const MACRO = /^[A-Za-z_]\w*(\(.*\))?$/;

/** Not `instanceof`, which fails for a value from another frame or context. */
const typeOf = (/** @type {unknown} */ value) => Object.prototype.toString.call(value).slice(8, -1);

/** @param {unknown} value */
export const isSource = (value) =>
  typeof value === "string" || ArrayBuffer.isView(value) || typeOf(value) === "ArrayBuffer";

/** @param {(key: string, value: any) => boolean} fits */
const recordOf = (fits) => (/** @type {object} */ record) =>
  typeOf(record) === "Object" && Object.entries(record).every(([key, value]) => fits(key, value));

/** @type {Rule} */
const TEXT = ["a string", (value) => typeof value === "string"];

/** @type {Record<keyof Options, Rule>} */
const RULES = {
  phaseAlpha: ['"zero" or "keep"', (value) => value === "zero" || value === "keep"],
  strict: ["true or false", (value) => typeof value === "boolean"],
  entryPoint: TEXT,
  group: ["a whole number from 0 to 7", (value) => [0, 1, 2, 3, 4, 5, 6, 7].includes(value)],
  maxValue: ["a number above 0", (value) => Number.isFinite(value) && value > 0],
  stages: [
    'an object from stages 0 to 15 to "2d", "cube" or "3d"',
    recordOf((stage, kind) => STAGE.test(stage) && ["2d", "cube", "3d"].includes(kind)),
  ],
  defines: [
    "an object from macro names to strings or numbers",
    recordOf(
      (name, value) => MACRO.test(name) && (typeof value === "string" || Number.isFinite(value)),
    ),
  ],
  includes: [
    "an object from file names to strings or bytes",
    recordOf((_, file) => isSource(file)),
  ],
  technique: TEXT,
  name: TEXT,
  profile: TEXT,
  function: TEXT,
  vertexShader: ["a string or bytes", isSource],
  parameters: [
    "an object from names to numbers, booleans or arrays of them",
    recordOf((_, value) =>
      [value].flat().every((one) => typeof one === "boolean" || Number.isFinite(one)),
    ),
  ],
};

/** @param {Options} options */
export function checkOptions(options) {
  if (typeOf(options) !== "Object") throw new TypeError("rephase: the options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      const known = Object.keys(RULES).join(", ");
      throw new TypeError(`rephase: there is no option \`${name}\`; the options are ${known}`);
    }
    const [wanted, fits] = RULES[/** @type {keyof Options} */ (name)];
    if (value !== undefined && !fits(value)) {
      throw new TypeError(`rephase: the option \`${name}\` must be ${wanted}`);
    }
  }
}
