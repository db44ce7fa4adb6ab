// Finds a mode of a density and its curvature there. All steps are measured in the density's own width along each
// coordinate, so the parameters' units do not matter.
import { dot, invertFactored } from "../stats/linear/linalg.js";
import { cholesky } from "../stats/numerics/numeric.js";
import { clamp } from "../stats/numerics/special.js";
import type { Density, Point } from "./exact-target.js";

/** The top of the usual range for L-BFGS, since a density costs far more than the recursion. */
const MEMORY = 20;
/** These only bound the work on a density with no peak. A climb ends when it stops gaining. */
const MOST_ITERATIONS = 150;
const MOST_ROUNDS = 6;
/** Finite differences step by this share of a width. */
const NUDGE = 1e-3;

function moved(latent: Float64Array, index: number, by: number): Float64Array {
  const out = latent.slice();
  out[index] += by;
  return out;
}

/** For each coordinate, about the sd given the others: the distance over which the log density bends by a half. */
export async function widthsAt(density: Density, point: Point, guesses: Float64Array): Promise<Float64Array> {
  const widths = guesses.slice();
  for (let j = 0; j < widths.length; j++) {
    for (let tries = 0; tries < 30; tries++) {
      const above = await density(moved(point.latent, j, widths[j]), false);
      const below = await density(moved(point.latent, j, -widths[j]), false);
      const [high, low] = [Math.max(above.logDensity, below.logDensity), Math.min(above.logDensity, below.logDensity)];
      // Beside a wall only one side can be measured.
      const bend = Math.abs(low === -Infinity ? 2 * (point.logDensity - high) : 2 * point.logDensity - high - low);
      widths[j] *= clamp(bend ** -0.5, 0.1, 10);
      if (bend > 0.1 && bend < 10) break;
    }
    // Far from the mode, rounding in a huge log density would otherwise shrink a width to nothing.
    widths[j] = clamp(widths[j], Math.max(1e-11 * Math.abs(point.latent[j]), 1e-140), 1e140);
  }
  return widths;
}

/** The same density with its gradient by central differences. */
export function differenced(density: Density, widths: Float64Array, nudge: number = NUDGE): Density {
  return async (latent, withGradient) => {
    const point = await density(latent, false);
    if (!withGradient || point.logDensity === -Infinity) return point;
    const gradient = new Float64Array(latent.length);
    for (let j = 0; j < latent.length; j++) {
      const step = nudge * widths[j];
      const [above, below] = [
        await density(moved(latent, j, step), false),
        await density(moved(latent, j, -step), false),
      ];
      gradient[j] = (above.logDensity - below.logDensity) / (2 * step);
    }
    return { ...point, gradient };
  };
}

interface Pair {
  step: Float64Array;
  fall: Float64Array;
}

/** The two-loop recursion of limited-memory BFGS (Nocedal, "Updating quasi-Newton matrices with limited storage"). */
function ascent(gradient: Float64Array, pairs: readonly Pair[]): Float64Array {
  const out = gradient.slice();
  const add = (vector: Float64Array, times: number): void => {
    for (let j = 0; j < out.length; j++) out[j] += times * vector[j];
  };
  const shares = new Float64Array(pairs.length);
  for (let k = pairs.length - 1; k >= 0; k--) {
    shares[k] = dot(pairs[k].step, out) / dot(pairs[k].step, pairs[k].fall);
    add(pairs[k].fall, -shares[k]);
  }
  const last = pairs.at(-1);
  if (last) add(out, dot(last.step, last.fall) / dot(last.fall, last.fall) - 1);
  pairs.forEach(({ step, fall }, k) => add(step, shares[k] - dot(fall, out) / dot(step, fall)));
  return out;
}

/** Backtracks until the density rises enough, or goes further while it rises as steeply as at first. */
async function searchLine(density: Density, from: Point, direction: Float64Array): Promise<Point | null> {
  const slope = dot(direction, from.gradient);
  const at = (length: number): Promise<Point> =>
    density(
      from.latent.map((u, j) => u + length * direction[j]),
      true,
    );
  const isUsable = (point: Point, least: number): boolean =>
    point.logDensity > least && point.gradient.every(Number.isFinite);
  for (let length = 1; slope > 0 && length > 1e-12; length *= 0.25) {
    let best = await at(length);
    if (!isUsable(best, from.logDensity + 1e-4 * length * slope)) continue;
    for (let further = 3; length === 1 && further < 1e6 && dot(direction, best.gradient) > 0.3 * slope; further *= 3) {
      const next = await at(further);
      if (!isUsable(next, best.logDensity)) break;
      best = next;
    }
    return best;
  }
  return null;
}

/** Climbs until three steps in a row gain less than `tolerance` each. */
export async function ascend(
  density: Density,
  start: Float64Array,
  widths: Float64Array,
  tolerance: number,
): Promise<Point> {
  const scaled = (vector: Float64Array): Float64Array => vector.map((value, j) => value * widths[j]);
  const pairs: Pair[] = [];
  let point = await density(start, true);
  for (let iteration = 0, idle = 0; iteration < MOST_ITERATIONS && idle < 3; iteration++) {
    const { latent, gradient, logDensity } = point;
    const next = await searchLine(density, point, scaled(ascent(scaled(gradient), pairs)));
    if (!next) break;
    const step = next.latent.map((u, j) => (u - latent[j]) / widths[j]);
    const fall = scaled(next.gradient.map((slope, j) => gradient[j] - slope));
    if (dot(step, fall) > 0 && pairs.push({ step, fall }) > MEMORY) pairs.shift();
    idle = next.logDensity - logDensity < tolerance ? idle + 1 : 0;
    point = next;
  }
  return point;
}

export interface Summit {
  point: Point;
  widths: Float64Array;
}

/** Measures the widths again after each ascent, since those far from the mode say little about those at it. */
export async function climb(
  density: Density,
  start: Summit,
  { hasGradient, tolerance }: { hasGradient: boolean; tolerance: number },
): Promise<Summit> {
  let { point } = start;
  let widths = await widthsAt(density, point, start.widths);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = point.logDensity;
    point = await ascend(hasGradient ? density : differenced(density, widths), point.latent, widths, tolerance);
    widths = await widthsAt(density, point, widths);
    if (point.logDensity - before < 100 * tolerance) break;
  }
  return { point, widths };
}

/** The Cholesky factor of the inverse of the negative Hessian, or null where the density is not concave. */
export async function curvatureSpread(
  exact: Density,
  { point, widths }: Summit,
  hasGradient: boolean,
): Promise<Float64Array | null> {
  const nudge = 30 * NUDGE;
  const density = hasGradient ? exact : differenced(exact, widths, nudge);
  const size = widths.length;
  const precision = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    const above = await density(moved(point.latent, j, nudge * widths[j]), true);
    const below = await density(moved(point.latent, j, -nudge * widths[j]), true);
    for (let i = 0; i < size; i++) {
      const half = (widths[i] * (below.gradient[i] - above.gradient[i])) / (4 * nudge);
      precision[i * size + j] += half;
      precision[j * size + i] += half;
    }
  }
  const factor = precision.every(Number.isFinite) ? cholesky(precision) : null;
  const spread = factor && cholesky(invertFactored(factor));
  return spread && spread.map((value, at) => value * widths[Math.floor(at / size)]);
}
