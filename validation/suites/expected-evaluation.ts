import { type Draws, weightsOf } from "../../src/data/draws.js";
import { estimateNormalDensity } from "../../src/methods/synthetic/evaluation/hermite.js";
import { formatNumber } from "../../src/platform/phrases.js";
import { rowOf } from "../../src/stats/numerics/rows.js";
import { LOG_2PI } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { maximum, mean, sd, sum } from "../../src/stats/samples/describe.js";
import { normalLogLikelihood, normalPosterior } from "../normal-posterior.js";
import { simulateMany } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near, posteriorChecks } from "../suite.js";

const ESTIMATES = 200_000;
const DATA_SETS = 40;
/** Cells along each side of [1, 3]², and points along each side of a cell. */
const CELLS = 10;
const POINTS = 20;

function unbiasedness(centre: number, sureTerms: number): Check {
  const random = new Random(keyFromSeed(`${centre} ${sureTerms}`));
  const estimates = Float64Array.from({ length: ESTIMATES }, () => {
    const origin = mean(random.sample("normal", 12, centre, 1.5));
    const values = random.sample("normal", 12, centre, 1.5);
    const { logSize, sign } = estimateNormalDensity(origin, values, { sureTerms, stopChance: 0.5 }, random);
    return sign * Math.exp(logSize + 0.5 * (LOG_2PI + centre ** 2));
  });
  const label = `Mean estimate over the density at ${centre} sd, with ${sureTerms} sure terms`;
  return near(label, mean(estimates), 1, (4 * sd(estimates)) / Math.sqrt(ESTIMATES));
}

/** The sum over cells of the absolute error in probability. */
function toyError(data: number[], draws: Draws): number {
  const side = CELLS * POINTS;
  const at = (place: number): number => 1 + (2 * (place + 0.5)) / side;
  const logLikelihood = normalLogLikelihood(data);
  const logs = Float64Array.from({ length: side * side }, (_, i) => {
    const mu = at(Math.floor(i / side));
    return logLikelihood(mu, at(i % side)) - mu ** 2 / 50;
  });
  const peak = maximum(logs);
  const masses = logs.map((value) => Math.exp(value - peak));
  const total = sum(masses);
  const errors = new Float64Array(CELLS * CELLS);
  const add = (point: ArrayLike<number>, mass: number): void => {
    const [a, b] = Array.from(point, (value) => Math.floor(((value - 1) * CELLS) / 2));
    if (Math.min(a, b) >= 0 && Math.max(a, b) < CELLS) errors[a * CELLS + b] += mass;
  };
  masses.forEach((mass, i) => add([at(Math.floor(i / side)), at(i % side)], -mass / total));
  weightsOf(draws).forEach((weight, i) => add(rowOf(draws.rows, i), weight));
  return sum(errors.map(Math.abs));
}

async function run(laboratory: Laboratory): Promise<Check[]> {
  const checks = [0, 5].flatMap((sureTerms) => [0, 1.5, 3].map((centre) => unbiasedness(centre, sureTerms)));
  const sets = await simulateMany({ model: "normal", theta: [2, 2], observations: 250, seed: 1 }, DATA_SETS);
  const toy = {
    model: "normal",
    prior: { mu: { dist: "normal", mean: 0, sd: 5 }, sigma: { dist: "uniform", low: 0, high: 10 } },
    summaries: ["mean", { name: "autocovariance", lags: [0] }],
    budget: { simulations: 100_000 },
  };
  for (const sampler of ["metropolis", "amis"]) {
    const errors: number[] = [];
    for (const [seed, data] of sets.entries())
      errors.push(
        toyError(
          data,
          (await laboratory.fit({ ...toy, data, seed, method: { name: "expected-evaluation", sampler } })).draws,
        ),
      );
    const ours = `${formatNumber(mean(errors), 2)} ± ${formatNumber(sd(errors) / Math.sqrt(DATA_SETS), 1)}`;
    checks.push({
      quantity: `Toy error with sampler ${sampler}`,
      expected: "at most 0.25",
      ours,
      holds: mean(errors) <= 0.25,
    });
  }

  const data = sets[0].slice(0, 60);
  const method = { name: "expected-evaluation", evaluation: "classification", sampler: "amis", targetEss: 500 };
  const { result } = await laboratory.fit({ model: "normal", data, method, seed: 1 });
  const classified = normalPosterior(data).flatMap((exact, j) =>
    posteriorChecks("Classification", result.parameters[j], exact),
  );
  return [...checks, ...classified.map((check) => ({ ...check, holds: null }))];
}

export const suite: Suite = {
  title: "Expected evaluation",
  method:
    'Unbiasedness is the mean of 200,000 estimates, each from 24 evaluations whose sd is 1.5 times the likelihood\'s, within four standard errors. The toy problem is that of Hammer, Riegler and Tjelmeland, "Approximate Bayesian inference based on expected evaluation", section 5.1: 250 observations with mean and sd 2, and the summed absolute error of the posterior probabilities of 100 cells, here averaged over 40 data sets. The 100,000 simulations include all search and tuning, which the paper does beforehand. Classification, on 60 observations, is only reported beside the exact posterior.',
  run,
};
