// The arithmetic between an effect's parameters and its uniforms. It mirrors src/effect/formula.rs.

/** @import { Formula, Pass, Variable } from "./frame.js" */

/** @param {number} number */
const toInteger = (number) => BigInt(Number.isFinite(number) ? Math.trunc(number) : 0);

/** @type {Record<string, (a: number, b: number, whole: number[]) => number>} */
const FUNCTIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  // JavaScript's own `|` would turn a packed colour negative.
  "|": (a, b) => Number(toInteger(a) | toInteger(b)),
  // Unlike Math.min and Math.max, these pass over a NaN.
  min: (a, b) => (a < b || Number.isNaN(b) ? a : b),
  max: (a, b) => (a > b || Number.isNaN(b) ? a : b),
  pow: (a, b) => a ** b,
  trunc: Math.trunc,
  abs: Math.abs,
  saturate: (a) => Math.min(Math.max(a, 0), 1),
  sin: Math.sin,
  cos: Math.cos,
  sqrt: Math.sqrt,
  frac: (a) => a - Math.floor(a),
  normalize: (a, _, whole) => a / Math.hypot(...whole),
};

/**
 * @param {Formula} formula
 * @param {number[][]} values Of each variable.
 * @returns {number[]}
 */
function evaluate(formula, values) {
  if ("numbers" in formula) return formula.numbers;
  if ("variable" in formula) return values[formula.variable];
  if ("join" in formula) return formula.join.flatMap((part) => evaluate(part, values));
  if ("pick" in formula) {
    const whole = evaluate(formula.of, values);
    return formula.pick.map((index) => whole[index] ?? 0);
  }
  const [a, b = a] = formula.to.map((operand) => evaluate(operand, values));
  // A single number goes with every component; otherwise the longer vector is cut short.
  const hasSingle = a.length === 1 || b.length === 1;
  const length = hasSingle ? a.length * b.length : Math.min(a.length, b.length);
  const apply = FUNCTIONS[formula.apply];
  return Array.from({ length }, (_, i) => apply(a[i % a.length], b[i % b.length], a));
}

/**
 * The value of each variable, with the derived ones worked out afresh.
 * @param {Variable[]} variables
 */
export function valuesOf(variables) {
  /** @type {number[][]} */
  const values = [];
  for (const { formula, value } of variables) {
    values.push(formula ? evaluate(formula, values) : value);
  }
  return values;
}

/**
 * @param {Pass} pass
 * @param {number[][]} values Of each variable.
 */
export function uniformsOf(pass, values) {
  const uniforms = new Float32Array(pass.uniforms);
  for (const { offset, formula } of pass.feeds) {
    uniforms.set(evaluate(formula, values).slice(0, 4), offset / uniforms.BYTES_PER_ELEMENT);
  }
  return uniforms;
}
