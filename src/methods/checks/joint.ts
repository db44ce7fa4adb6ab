// Ranks of margins miss a wrong dependence. Under a right posterior the rank of any function of the parameters is uniform
// too, and these functions see it.
import { type Rows, columnsOf, rowOf } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import type { Random } from "../../stats/random/random.js";
import { weightedMeanAndSd } from "../../stats/samples/weighted.js";
import { rankOf } from "./ranks.js";

/** Pairs are taken among this many parameters, since every test takes a share of the false alarms. */
const MOST_PAIRED = 8;

function pairsOf(dimension: number): [number, number][] {
  const paired = Array.from({ length: Math.min(dimension, MOST_PAIRED) }, (_, j) => j);
  return paired.flatMap((b) => paired.slice(0, b).map((a): [number, number] => [a, b]));
}

export function jointNames(names: readonly string[]): string[] {
  if (names.length < 2) return [];
  return ["all the parameters", ...pairsOf(names.length).map(([a, b]) => `${names[a]} with ${names[b]}`)];
}

/**
 * The rank of the truth's distance from a random point (Lemos, Coogan, Hezaveh and Perreault-Levasseur, "Sampling-based
 * accuracy testing of posterior estimators for general inference", known as TARP), and then of each pair's product.
 */
export function jointRanks(
  prior: Prior,
  truth: Float64Array,
  draws: { rows: Rows; weights: Float64Array; size: number },
  random: Random,
): number[] {
  if (prior.dimension < 2) return [];
  const { rows, weights, size } = draws;
  const margins = columnsOf(rows).map((column) => weightedMeanAndSd(column, weights));
  const score = (theta: Float64Array, j: number): number => (theta[j] - margins[j].mean) / (margins[j].sd || 1);
  const reference = prior.sample(random);
  const functions = [
    (theta: Float64Array) => theta.reduce((total, _, j) => total + (score(theta, j) - score(reference, j)) ** 2, 0),
    ...pairsOf(prior.dimension).map(
      ([a, b]) =>
        (theta: Float64Array) =>
          score(theta, a) * score(theta, b),
    ),
  ];
  return functions.map((f) =>
    rankOf(
      f(truth),
      weights.map((_, i) => f(rowOf(rows, i))),
      weights,
      size,
      random.uniform(),
    ),
  );
}
