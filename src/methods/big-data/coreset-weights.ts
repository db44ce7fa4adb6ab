// The rows of a coreset and their weights.
import { type Task, defineTask } from "../../method-runtime/task.js";
import { dot, solveFactored } from "../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, makeRows, mapRows, rowOf } from "../../stats/numerics/rows.js";
import type { Random } from "../../stats/random/random.js";
import { mean, sd, sum } from "../../stats/samples/describe.js";
import { resample } from "../../stats/samples/weighted.js";
import { openTerms } from "./control-variates.js";

export interface Coreset {
  rows: Int32Array;
  weights: Float64Array;
}

/** Only a guard: the rounds end as soon as one gains less than 5%. */
const MOST_ROUNDS = 12;
/** No round takes a weight below this share of itself, so all stay positive. */
const FLOOR = 0.1;
/** An error in the log-likelihood that no longer matters. */
const CLOSE_ENOUGH = 0.01;

/** Craiu and Levi, equation 8. The draws are systematic, which has the same expected counts as a multinomial, and less noise. */
export function drawCoreset(sensitivities: Float64Array, size: number, random: Random): Coreset {
  const total = sum(sensitivities);
  const weights = new Map<number, number>();
  const order = random.permutation(sensitivities.length);
  for (const place of resample(
    Float64Array.from(order, (row) => sensitivities[row]),
    size,
    random,
  )) {
    const row = order[place];
    weights.set(row, (weights.get(row) ?? 0) + total / (sensitivities[row] * size));
  }
  const rows = Int32Array.from(weights.keys()).sort();
  return { rows, weights: Float64Array.from(rows, (row) => weights.get(row) ?? 0) };
}

function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

function shortfall(features: Rows, weights: Float64Array, totals: Float64Array): Float64Array {
  const out = totals.slice();
  for (let i = 0; i < features.count; i++)
    for (let t = 0; t < out.length; t++) out[t] -= weights[i] * features.values[i * features.width + t];
  return out;
}

/** The least change Σ Δw² / w that makes the weighted features sum to the totals, with a small ridge. */
function calibrate(features: Rows, weights: Float64Array, missing: Float64Array): Float64Array {
  const { count, width } = features;
  const moments = sampleMoments(
    mapRows(features, width, (row, i) => row.map((value) => value * Math.sqrt(weights[i]))),
  );
  const gram = moments.covariance.map(
    (value, at) => (count - 1) * value + count * moments.mean[Math.floor(at / width)] * moments.mean[at % width],
  );
  // A row's share of the curvature is about 1 / N, so its features have a squared norm near width / N in all.
  const ridge = Math.max((0.01 * width) / sum(weights), 1e-11 * gram[0] * width);
  const factor = cholesky(gram.map((value, at) => value + (at % (width + 1) === 0 ? ridge : 0)));
  if (!factor) return weights;
  const multipliers = solveFactored(factor, missing);
  return weights.map((weight, i) => weight * Math.max(FLOOR, 1 + dot(rowOf(features, i), multipliers)));
}

interface Matching extends Coreset {
  thetas: Rows;
  /** The whole log-likelihood at each of them. */
  totals: Float64Array;
  /** How many of the first are fitted. The rest measure the error. */
  fitted: number;
}

/**
 * Sampled weights are unbiased, but leave the posterior's mean off by about √(N / size) of its sd. This moves them as
 * little as it can to match the whole log-likelihood at points near the posterior. `error` is the sd of what is left.
 */
export const matchTask: Task<Matching, { weights: Float64Array; error: number }> = defineTask(
  "match-coreset",
  async ({ rows, weights: sampled, thetas, totals, fitted }, _range, context) => {
    const termsAt = await openTerms(context);
    const terms = makeRows(rows.length, thetas.count);
    for (let t = 0; t < thetas.count; t++)
      (await termsAt(rowOf(thetas, t), rows)).forEach((term, i) => (terms.values[i * terms.width + t] = term));

    let weights = sampled;
    if (fitted > 0) {
      const features = mapRows(terms, fitted, (row) => centred(row.subarray(0, fitted)));
      const wanted = centred(totals.subarray(0, fitted));
      let missing = shortfall(features, weights, wanted);
      for (let round = 0; round < MOST_ROUNDS && sd(missing) > CLOSE_ENOUGH; round++) {
        const next = calibrate(features, weights, missing);
        const left = shortfall(features, next, wanted);
        if (!(sd(left) < 0.95 * sd(missing))) break;
        [weights, missing] = [next, left];
      }
    }
    return { weights, error: sd(shortfall(terms, weights, totals).subarray(fitted)) };
  },
);
