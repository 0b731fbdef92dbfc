// The arithmetic between an effect's parameters and its uniforms. It mirrors src/hlsl/formula.rs.

/** @import { Formula } from "../parts.js" */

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
  atan2: Math.atan2,
  radians: (a) => (a * Math.PI) / 180,
  normalize: (a, _b, _c, whole) => a / Math.hypot(...whole),
};

/**
 * @param {Formula} formula
 * @param {number[][]} values Of each variable.
 * @param {number[][]} steps The results so far, within the innermost `steps`.
 * @returns {number[]}
 */
export function evaluate(formula, values, steps = []) {
  const inner = (/** @type {Formula} */ part) => evaluate(part, values, steps);
  if ("numbers" in formula) return formula.numbers;
  if ("variable" in formula) return values[formula.variable];
  if ("step" in formula) return steps[formula.step];
  if ("steps" in formula) {
    /** @type {number[][]} */
    const results = [];
    for (const step of formula.steps) results.push(evaluate(step, values, results));
    return results.at(-1) ?? [];
  }
  if ("join" in formula) return formula.join.flatMap(inner);
  if ("pick" in formula) {
    const whole = inner(formula.of);
    return formula.pick.map((index) => whole[index] ?? 0);
  }
  if ("sums" in formula) {
    const whole = inner(formula.of);
    return Array.from({ length: whole.length / formula.sums }, (_, group) =>
      whole.slice(group * formula.sums, (group + 1) * formula.sums).reduce((a, b) => a + b),
    );
  }
  const [a, b = a, c = a] = formula.to.map(inner);
  // A single number goes with every component; otherwise the longer vector is cut short.
  const lengths = [a.length, b.length, c.length].filter((length) => length !== 1);
  const apply = FUNCTIONS[formula.apply];
  return Array.from({ length: lengths.length > 0 ? Math.min(...lengths) : 1 }, (_, i) =>
    Number(apply(a[i % a.length], b[i % b.length], c[i % c.length], a)),
  );
}
