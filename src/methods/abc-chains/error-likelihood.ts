// ABCμ's target (Sisson and Fan, equations 1.3.6 and 1.3.7): the least of the summaries' error densities, under a
// Laplace prior on each error. Errors are in units of that prior's scale, so no summary's own unit decides the least.
import type { Observed } from "../../method-runtime/observe.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { withoutFailures } from "../../samplers/predictive.js";
import { columnsOf, rowOf } from "../../stats/numerics/rows.js";
import type { Random } from "../../stats/random/random.js";
import { orderOf, quantileOfSorted } from "../../stats/samples/describe.js";
import { cumulative, drawIndex } from "../../stats/samples/weighted.js";

/** Points tried for each summary's error. */
const POINTS = 24;

/** The bandwidth where every simulation gives the same value. */
const LEAST_BANDWIDTH = 0.1;

/** The standard Laplace distribution between two bounds: its log mass there, and its quantile function. */
function laplaceBetween(low: number, high: number): { logMass: number; at: (share: number) => number } {
  if (low < 0 && high > 0) {
    const [left, right] = [-Math.expm1(low), -Math.expm1(-high)];
    const at = (share: number): number => {
      const signed = share * (left + right) - left;
      return -Math.sign(signed) * Math.log1p(-Math.abs(signed));
    };
    return { logMass: Math.log((left + right) / 2), at };
  }
  const [nearest, sign] = low >= 0 ? [low, 1] : [-high, -1];
  const inside = -Math.expm1(low - high);
  return { logMass: Math.log(inside / 2) - nearest, at: (share) => sign * (nearest - Math.log1p(-share * inside)) };
}

/** Stratified draws from the prior over the support of the errors' biweight density, and that density at each. */
function tryErrors(errors: Float64Array, random: Random, points: Float64Array, heights: Float64Array): number {
  const ascending = errors.slice().sort();
  const [least, most] = [ascending[0], ascending[ascending.length - 1]];
  const bandwidth =
    2 * (quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25)) || most - least || LEAST_BANDWIDTH;
  const { logMass, at } = laplaceBetween(least - bandwidth, most + bandwidth);
  const offset = random.uniform();
  const inverse = 1 / bandwidth;
  for (let g = 0; g < POINTS; g++) {
    const point = at((g + offset) / POINTS);
    let total = 0;
    for (let s = 0; s < ascending.length; s++) {
      const u = (point - ascending[s]) * inverse;
      if (u * u < 1) total += (1 - u * u) * (1 - u * u);
    }
    points[g] = point;
    heights[g] = (15 / 16) * (total / ascending.length) * inverse;
  }
  return logMass;
}

/**
 * An unbiased estimate of ∫ minᵣ ξᵣ(τᵣ) π(τ) dτ, with a draw of τ from the integrand. The least of several heights is
 * the length of the levels t that all of them exceed, and at each level the errors are independent. So the sum over
 * every combination of the points takes one sort.
 */
export function integrateErrors(
  errors: readonly Float64Array[],
  random: Random,
): { logIntegral: number; errors: number[] } {
  const [points, heights] = [new Float64Array(errors.length * POINTS), new Float64Array(errors.length * POINTS)];
  const logMass = errors.reduce(
    (total, column, r) => total + tryErrors(column, random, points.subarray(r * POINTS), heights.subarray(r * POINTS)),
    0,
  );
  const order = orderOf(heights);
  const above = errors.map(() => POINTS);
  const layers = new Float64Array(order.length);
  for (let k = 0, level = 0, share = 1; k < order.length && share > 0; k++) {
    layers[k] = (heights[order[k]] - level) * share;
    level = heights[order[k]];
    const r = Math.floor(order[k] / POINTS);
    share *= (above[r] - 1) / above[r]--;
  }
  const totals = cumulative(layers);
  const integral = totals[totals.length - 1];
  if (!(integral > 0)) return { logIntegral: -Infinity, errors: errors.map(() => 0) };
  const level = heights[order[drawIndex(totals, random.uniform())]];
  return {
    logIntegral: logMass + Math.log(integral),
    errors: errors.map((_, r) => {
      const open: number[] = [];
      for (let at = r * POINTS; at < (r + 1) * POINTS; at++) if (heights[at] >= level) open.push(points[at]);
      return open[random.integer(open.length)];
    }),
  };
}

interface Settings {
  observed: Float64Array;
  scales: Float64Array;
  replicates: number;
}

const errorLikelihood: (settings: Settings) => Part<Likelihood> = definePart(
  "abc-errors",
  ({ observed, scales, replicates }, context) => ({
    async estimate(theta, evaluation) {
      const simulated = withoutFailures(await context.simulateSummaries(evaluation.simulations(theta, replicates)));
      if (simulated.count === 0) return { logLikelihood: -Infinity };
      const { logIntegral, errors } = integrateErrors(
        columnsOf(simulated).map((column, r) => column.map((value) => (value - observed[r]) / scales[r])),
        evaluation.random,
      );
      return {
        logLikelihood: logIntegral + Math.log(simulated.count / replicates),
        extras: [...errors.map((error, r) => error * scales[r]), ...rowOf(simulated, 0)],
      };
    },
  }),
);

/** Each draw records every summary's error τ, and then the summaries of one of its simulations. */
export function errorEstimator({ names, values }: Observed, scales: Float64Array, replicates: number): Estimator {
  return {
    part: errorLikelihood({ observed: values, scales, replicates }),
    simulationsEach: replicates,
    extras: [...names.map((name) => `error(${name})`), ...names],
  };
}
