// The scene's camera, turned about what it looks at. Its matrices mirror src/scene/camera/.

/** @import { Camera } from "./frame.js" */
/** @typedef {{turn: number, tilt: number, zoom: number}} Swing Two angles in radians, and a factor. */

/** How near the eye may come to straight above or below, in radians. */
const POLE_MARGIN = 0.02;

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: number[], b: number[]) => number[]} */
const cross = ([x, y, z], [u, v, w]) => [y * w - z * v, z * u - x * w, x * v - y * u];
/** @type {(a: number[], b: number[]) => number[]} */
const minus = (a, b) => a.map((component, axis) => component - b[axis]);
/** @type {(a: number[]) => number[]} */
const unit = (a) => a.map((component) => component / Math.hypot(...a));

/**
 * How far the eye can tilt down and up from where the scene puts it.
 * @param {Camera} camera
 */
export function tiltLimits({ eye, at, up }) {
  const height = Math.asin(dot(unit(minus(eye, at)), unit(up)));
  const most = Math.PI / 2 - POLE_MARGIN;
  return [Math.min(-most - height, 0), Math.max(most - height, 0)];
}

/**
 * @param {Camera} camera
 * @param {Swing} swing
 */
function swungEye({ eye, at, up }, { turn, tilt, zoom }) {
  const [away, above] = [minus(eye, at), unit(up)];
  const side = unit(cross(above, away));
  const level = cross(side, above);
  const height = Math.asin(dot(unit(away), above)) + tilt;
  const distance = Math.hypot(...away) / zoom;
  return at.map((centre, axis) => {
    const around = level[axis] * Math.cos(turn) + side[axis] * Math.sin(turn);
    return centre + distance * (around * Math.cos(height) + above[axis] * Math.sin(height));
  });
}

/**
 * @param {Camera} camera
 * @param {Swing} swing
 * @param {number} aspect Width over height.
 */
export function matricesOf(camera, swing, aspect) {
  const { at, up, fov, near, far, world } = camera;
  const eye = swungEye(camera, swing);
  const forward = unit(minus(at, eye));
  const right = unit(cross(up, forward));
  const axes = [right, cross(forward, right), forward];
  const rows = [0, 1, 2].flatMap((row) => [...axes.map((axis) => axis[row]), 0]);
  const view = [...rows, ...axes.map((axis) => -dot(axis, eye)), 1];
  const scale = 1 / Math.tan((fov * Math.PI) / 360);
  const depth = far / (far - near);
  const projection = [
    [scale / aspect, 0, 0, 0],
    [0, scale, 0, 0],
    [0, 0, depth, 1],
    [0, 0, -near * depth, 0],
  ];
  return { world, view, projection: projection.flat() };
}
