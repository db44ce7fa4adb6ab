// The rank of a true value among posterior draws is uniform if the posterior is right. These are tests of that.
import { sorted } from "../../stats/numerics/numeric.js";
import { chiSquaredTail, clamp, normalCdf, normalQuantile } from "../../stats/numerics/special.js";
import { mean } from "../../stats/samples/describe.js";

/** The chance that a right posterior fails, shared among all the tests of all the parameters. */
export const FALSE_ALARM = 0.005;
/** Of bias, spread and shape. */
const TESTS = 3;
export const LEVELS: readonly number[] = [0.5, 0.8, 0.9, 0.95];

export interface RankReport {
  name: string;
  /** Counts of the ranks in equal bins. */
  histogram: number[];
  /** The share of central intervals that held the truth, at each of `LEVELS`. */
  coverage: number[];
  /** In posterior sds: how far the posterior lies above the truth on average, and the root mean square of the rest. */
  bias: number;
  spread: number;
  pValues: { bias: number; spread: number; shape: number };
  /** Null if the parameter passes. */
  fault: string | null;
}

/**
 * A rank in (0, 1) among draws that are worth `size` independent ones. `uniform` breaks ties and fills the gaps between
 * whole ranks, which makes it exactly uniform for independent draws.
 */
export function rankOf(
  truth: number,
  values: Float64Array,
  weights: Float64Array,
  size: number,
  uniform: number,
): number {
  let [below, equal] = [0, 0];
  values.forEach((value, i) => {
    if (value < truth) below += weights[i];
    else if (value === truth) equal += weights[i];
  });
  below = clamp(below, 0, 1);
  return (size * below + uniform * (size * clamp(equal, 0, 1 - below) + 1)) / (size + 1);
}

/** The bound of Dvoretzky, Kiefer and Wolfowitz on the chance of so large a Kolmogorov distance. */
function shapeChance(ranks: Float64Array): number {
  const n = ranks.length;
  const distance = sorted(ranks).reduce((most, rank, i) => Math.max(most, rank - i / n, (i + 1) / n - rank), 0);
  return Math.min(1, 2 * Math.exp(-2 * n * distance ** 2));
}

/** The ranks' normal scores have mean 0 and variance 1, and tests of those two have far more power than a histogram. */
export function reportRanks(name: string, ranks: Float64Array, parameters: number): RankReport {
  const n = ranks.length;
  const scores = ranks.map((rank) => normalQuantile(clamp(rank, 1e-12, 1 - 1e-12)));
  const centre = mean(scores);
  const squares = n * mean(scores.map((score) => (score - centre) ** 2));
  const upper = chiSquaredTail(squares, n - 1);
  const pValues = {
    bias: 2 * normalCdf(-Math.abs(centre) * Math.sqrt(n)),
    spread: 2 * Math.min(upper, 1 - upper),
    shape: shapeChance(ranks),
  };
  const limit = FALSE_ALARM / (TESTS * parameters);
  const faults = [
    ...(pValues.bias < limit ? [centre < 0 ? "too high" : "too low"] : []),
    ...(pValues.spread < limit ? [upper < 0.5 ? "too narrow" : "too wide"] : []),
  ];
  const histogram = new Array<number>(clamp(Math.floor(n / 20), 4, 20)).fill(0);
  for (const rank of ranks) histogram[Math.min(Math.floor(rank * histogram.length), histogram.length - 1)]++;
  return {
    name,
    histogram,
    coverage: LEVELS.map((level) => ranks.filter((rank) => Math.abs(2 * rank - 1) < level).length / n),
    bias: -centre,
    spread: Math.sqrt(squares / (n - 1)),
    pValues,
    fault: faults.join(" and ") || (pValues.shape < limit ? "of the wrong shape" : null),
  };
}
