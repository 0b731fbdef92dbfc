// The arithmetic between an effect's parameters and its uniforms. It mirrors src/hlsl/formula.rs.

/** @import { Formula, Pass, Variable } from "./frame.js" */

/** @param {number} number */
const toInteger = (number) => BigInt(Number.isFinite(number) ? Math.trunc(number) : 0);

/** @type {Record<string, (a: number, b: number, c: number, whole: number[]) => number | boolean>} */
const FUNCTIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  // JavaScript's own `|` and `&` would turn a packed colour negative.
  "|": (a, b) => Number(toInteger(a) | toInteger(b)),
  "&": (a, b) => Number(toInteger(a) & toInteger(b)),
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "&&": (a, b) => a !== 0 && b !== 0,
  "||": (a, b) => a !== 0 || b !== 0,
  "?": (a, b, c) => (a !== 0 ? b : c),
  // Unlike Math.min and Math.max, these pass over a NaN.
  min: (a, b) => (a < b || Number.isNaN(b) ? a : b),
  max: (a, b) => (a > b || Number.isNaN(b) ? a : b),
  clamp: (a, b, c) => Math.min(Math.max(a, b), c),
  abs: Math.abs,
  trunc: Math.trunc,
  floor: Math.floor,
  ceil: Math.ceil,
  frac: (a) => a - Math.floor(a),
  saturate: (a) => Math.min(Math.max(a, 0), 1),
  lerp: (a, b, c) => a + (b - a) * c,
  step: (a, b) => b >= a,
  pow: (a, b) => a ** b,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  radians: (a) => (a * Math.PI) / 180,
  normalize: (a, _b, _c, whole) => a / Math.hypot(...whole),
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
  if ("sums" in formula) {
    const whole = evaluate(formula.of, values);
    return Array.from({ length: whole.length / formula.sums }, (_, group) =>
      whole.slice(group * formula.sums, (group + 1) * formula.sums).reduce((a, b) => a + b),
    );
  }
  const [a, b = a, c = a] = formula.to.map((operand) => evaluate(operand, values));
  // A single number goes with every component; otherwise the longer vector is cut short.
  const lengths = [a.length, b.length, c.length].filter((length) => length !== 1);
  const apply = FUNCTIONS[formula.apply];
  return Array.from({ length: lengths.length > 0 ? Math.min(...lengths) : 1 }, (_, i) =>
    Number(apply(a[i % a.length], b[i % b.length], c[i % c.length], a)),
  );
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
