// What a parameter follows by its semantic. It mirrors src/scene/camera/. A matrix is 16 numbers,
// row by row, and a position is a row that stands to its left.

/** @import { Following } from "../parts.js" */
/** @import { Surroundings } from "./index.js" */

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const SIDES = [0, 1, 2, 3];
const MATRIX_NAME = /^(World)?(View)?(Projection)?(Inverse)?(Transpose)?$/;

/** @param {(row: number, column: number) => number} at */
const matrixOf = (at) => SIDES.flatMap((row) => SIDES.map((column) => at(row, column)));

/** @type {(a: ArrayLike<number>, b: ArrayLike<number>) => number[]} */
const product = (a, b) =>
  matrixOf((row, column) => SIDES.reduce((sum, k) => sum + a[4 * row + k] * b[4 * k + column], 0));

/**
 * All zeros for a matrix that has no inverse.
 * @param {ArrayLike<number>} matrix
 */
function inverse(matrix) {
  const others = (/** @type {number} */ index) => SIDES.filter((side) => side !== index);
  const cofactors = matrixOf((row, column) => {
    const [[a, b, c], [d, e, f], [g, h, i]] = others(row).map((y) =>
      others(column).map((x) => matrix[4 * y + x]),
    );
    const minor = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
    return (row + column) % 2 ? -minor : minor;
  });
  const determinant = SIDES.reduce((sum, column) => sum + matrix[column] * cofactors[column], 0);
  return matrixOf((row, column) => (determinant ? cofactors[4 * column + row] / determinant : 0));
}

/** @type {Record<string, (surroundings: Surroundings) => number[] | undefined>} */
const MEANINGS = {
  Time: ({ time }) => (time === undefined ? undefined : [time]),
  ViewportPixelSize: ({ size }) => size,
  HalfPixel: ({ size }) => size && [1 / size[0], -1 / size[1]],
  CameraPosition: ({ view }) => view && inverse(view).slice(12),
};

/**
 * @param {string} name
 * @param {Surroundings} surroundings
 */
function matrixNamed(name, surroundings) {
  const [isMatrix, world, view, projection, inverted, transposed] = name.match(MATRIX_NAME) ?? [];
  const factors = [
    world ? (surroundings.world ?? IDENTITY) : IDENTITY,
    view ? surroundings.view : IDENTITY,
    projection ? surroundings.projection : IDENTITY,
  ];
  if (!isMatrix || !factors.every((factor) => factor !== undefined)) return undefined;
  const whole = factors.reduce(product);
  const matrix = inverted ? inverse(whole) : whole;
  return transposed ? matrixOf((row, column) => matrix[4 * column + row]) : matrix;
}

/**
 * Undefined while the surroundings lack something that it takes.
 * @param {Following} following
 * @param {Surroundings} surroundings
 */
export function followed({ meaning, picks }, surroundings) {
  const whole = MEANINGS[meaning]?.(surroundings) ?? matrixNamed(meaning, surroundings);
  return whole && picks.map((index) => whole[index] ?? 0);
}
