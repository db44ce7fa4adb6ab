// Fits a Gaussian mixture to weighted points by expectation and maximisation, with as many components as they support.
import { dot, invertLower, regularFactor } from "../linear/linalg.js";
import { crossProducts } from "../numerics/numeric.js";
import { type Rows, asRows, indicesWhere, pick, pickRows, rowOf } from "../numerics/rows.js";
import type { Random } from "../random/random.js";
import { sum } from "../samples/describe.js";
import { cumulative, drawIndex, effectiveSize, normalise } from "../samples/weighted.js";
import { type Component, type FullMixture, mixtureLogDensities, normalised } from "./full-mixture.js";

const SIZES: readonly number[] = [2, 3, 5, 8, 12, 18];
const STEPS = 10;
/** Nats that each free parameter must gain. Akaike's 1 overfits points that are partly copies of each other. */
const PENALTY = 1.6;

/** The weights are in effective points. Few points are drawn towards `guard`, a covariance that is known to be regular. */
function componentOf(
  points: Rows,
  weights: Float64Array,
  guard: Float64Array | null,
): Component & { covariance: Float64Array } {
  const { values, count, width } = points;
  const total = sum(weights);
  const mean = crossProducts(asRows(weights, 1), points).map((value) => value / total);
  const gaps = asRows(new Float64Array(values.length), width);
  for (let i = 0; i < count; i++) {
    const root = Math.sqrt(weights[i]);
    for (let j = 0; j < width; j++) gaps.values[i * width + j] = root * (values[i * width + j] - mean[j]);
  }
  const covariance = crossProducts(gaps, gaps).map((value, at) =>
    guard ? (value + (guard[at] * (width + 2)) / (1 + total) ** 2) / total : value / total,
  );
  const factor = regularFactor(
    covariance,
    mean.map((value) => 1e-9 * Math.abs(value) + 1e-30),
  );
  return { logWeight: Math.log(total), mean, root: invertLower(factor).values, covariance };
}

/** Each component's share of each point, and the points' log densities. */
export function responsibilities(mixture: FullMixture, points: Rows): { shares: Float64Array[]; logs: Float64Array } {
  const shares = mixture.map((component) => mixtureLogDensities([component], points));
  const logs = new Float64Array(points.count);
  for (let i = 0; i < points.count; i++) {
    let peak = -Infinity;
    let total = 0;
    for (const share of shares) peak = Math.max(peak, share[i]);
    for (const share of shares) total += share[i] = share[i] - peak > -20 ? Math.exp(share[i] - peak) : 0;
    for (const share of shares) share[i] /= total;
    logs[i] = peak + Math.log(total);
  }
  return { shares, logs };
}

/** The seeding of Arthur and Vassilvitskii, in the metric of one Gaussian. Each point goes to its nearest seed. */
function seeded(points: Rows, weights: Float64Array, whole: Component, size: number, random: Random): Float64Array[] {
  const nearest = new Float64Array(points.count).fill(Infinity);
  const owners = new Int32Array(points.count);
  for (let k = 0; k < size; k++) {
    const chances = k === 0 ? weights : weights.map((weight, i) => weight * Math.min(nearest[i], 30 * points.width));
    const mean = rowOf(points, drawIndex(cumulative(normalise(chances)), random.uniform()));
    const logs = mixtureLogDensities([{ ...whole, mean }], points);
    const top = mixtureLogDensities([{ ...whole, mean }], asRows(mean, points.width))[0];
    logs.forEach((log, i) => {
      if (top - log < nearest[i]) [nearest[i], owners[i]] = [Math.max(top - log, 1e-12), k];
    });
  }
  return Array.from({ length: size }, (_, k) => Float64Array.from(owners, (owner) => Number(owner === k)));
}

/** The weights sum to one. */
export function fitMixture(all: Rows, given: Float64Array, random: Random): FullMixture {
  const used = indicesWhere(all.count, (i) => given[i] > 1e-3 / all.count);
  const effective = effectiveSize(given);
  const [points, weights] = [pickRows(all, used), pick(given, used).map((weight) => weight * effective)];
  const { width } = points;
  const whole = componentOf(points, weights, null);
  const each = 1 + (width * (width + 3)) / 2;
  const meritOf = (mixture: FullMixture, logs: Float64Array): number =>
    dot(logs, weights) - PENALTY * each * mixture.length;
  const bare = ({ logWeight, mean, root }: Component): Component => ({ logWeight, mean, root });
  let best = normalised([bare(whole)]);
  let merit = meritOf(best, mixtureLogDensities(best, points));
  for (let at = 0, misses = 0; at < SIZES.length && misses < 2 && 2 * each * SIZES[at] < effective; at++) {
    let fit: ReturnType<typeof responsibilities> = {
      shares: seeded(points, weights, whole, SIZES[at], random),
      logs: weights,
    };
    let mixture = best;
    for (let step = 0; step < STEPS; step++) {
      const parts = fit.shares
        .map((share) => share.map((value, i) => value * weights[i]))
        .filter((own) => sum(own) > 1)
        .map((own) => {
          const rows = indicesWhere(own.length, (i) => own[i] > 1e-5);
          return bare(componentOf(pickRows(points, rows), pick(own, rows), whole.covariance));
        });
      mixture = normalised(parts);
      fit = responsibilities(mixture, points);
    }
    const reached = meritOf(mixture, fit.logs);
    if (reached > merit) [best, merit, misses] = [mixture, reached, 0];
    else misses++;
  }
  return best;
}
