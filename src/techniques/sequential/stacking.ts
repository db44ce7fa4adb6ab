// The weights under which the rivals together best pick the true parameters of held-out simulations. The log of the chance
// given to the truth is a proper score, so the weights also undo a rival's overconfidence.
import { dot, regularFactor, solveFactored } from "../../stats/linear/linalg.js";
import { indicesWhere } from "../../stats/numerics/rows.js";
import { sum } from "../../stats/samples/describe.js";
import { type Lineup, chancesOf } from "./lineups.js";

/** The precisions of Gaussian priors: on each weight about an equal share, and on their total about one. */
const EACH_PRECISION = 6;
const TOTAL_PRECISION = 150;
/** A rival with less is not worth evaluating. */
const LEAST_WEIGHT = 0.06;
const STEPS = 12;

/** Minus the log of the chance of the truth, summed. */
export function lossOf(lineups: readonly Lineup[], weights: readonly number[]): number {
  return lineups.reduce((total, lineup) => total - Math.log(chancesOf(lineup, weights)[0] + 1e-300), 0);
}

function objective(lineups: readonly Lineup[], weights: number[]): number {
  const squares = sum(weights.map((weight) => (weight - 1 / weights.length) ** 2));
  return lossOf(lineups, weights) + (EACH_PRECISION * squares + TOTAL_PRECISION * (sum(weights) - 1) ** 2) / 2;
}

/** Newton's step for the weights in `free`. */
function newtonStep(lineups: readonly Lineup[], weights: number[], free: number[]): Float64Array {
  const size = free.length;
  const slopes = free.map(
    (r) => EACH_PRECISION * (weights[r] - 1 / weights.length) + TOTAL_PRECISION * (sum(weights) - 1),
  );
  const curvature = new Float64Array(size * size).map(
    (_, at) => TOTAL_PRECISION + (at % (size + 1) === 0 ? EACH_PRECISION : 0),
  );
  for (const lineup of lineups) {
    const chances = chancesOf(lineup, weights);
    const centred = free.map((r) => {
      const expected = dot(chances, lineup.logs[r]);
      return lineup.logs[r].map((log) => log - expected);
    });
    centred.forEach((own, a) => {
      slopes[a] -= own[0];
      for (let b = 0; b < size; b++)
        for (let m = 0; m < own.length; m++) curvature[a * size + b] += chances[m] * own[m] * centred[b][m];
    });
  }
  return solveFactored(regularFactor(curvature, new Float64Array(size).fill(1)), slopes);
}

function minimise(lineups: readonly Lineup[], count: number, free: number[]): number[] {
  let weights = Array.from({ length: count }, (_, r) => (free.includes(r) ? 1 / free.length : 0));
  let value = objective(lineups, weights);
  for (let step = 0; step < STEPS; step++) {
    const [from, before, change] = [weights, value, newtonStep(lineups, weights, free)];
    for (let length = 1; length > 0.01 && weights === from; length /= 3) {
      const tried = from.map((weight, r) => weight - length * (change[free.indexOf(r)] ?? 0));
      const reached = objective(lineups, tried);
      if (reached < value) [weights, value] = [tried, reached];
    }
    if (before - value < 0.02) break;
  }
  return weights;
}

/** None is negative, and together they are at most `most`. */
export function stack(lineups: readonly Lineup[], count: number, most: number): number[] {
  for (let free = indicesWhere(count, () => true); ;) {
    const weights = minimise(lineups, count, free);
    const least = free.reduce((a, b) => (weights[b] < weights[a] ? b : a));
    if (weights[least] >= LEAST_WEIGHT || free.length === 1) {
      const scale = Math.min(1, most / sum(weights));
      return weights.map((weight, r) => (free.includes(r) ? Math.max(scale * weight, LEAST_WEIGHT / 2) : 0));
    }
    free = free.filter((r) => r !== least);
  }
}
