import type { Result } from "../../src/engine/result-schema.js";
import type { CurvePoint } from "../../src/methods/coarsened/alpha.js";
import { formatNumber } from "../../src/platform/phrases.js";
import { mean } from "../../src/stats/samples/describe.js";
import { bernoulliTest, conjugatePowerPosterior, nullProbability, wassersteinPosterior } from "../coarsened-answers.js";
import { CONJUGATE_JOB } from "../conjugate.js";
import { FOUR_CLUSTERS, TWO_CLUSTERS, perturbedMixture, perturbedRegression, perturbedSeries } from "../perturbed.js";
import { type Check, type Laboratory, type Suite, near, posteriorChecks } from "../suite.js";

async function powerChecks(laboratory: Laboratory): Promise<Check[]> {
  const checks: Check[] = [];
  for (const alpha of [2, 20]) {
    const method = { name: "coarsened", alpha, targetEss: 10_000 };
    const { result } = await laboratory.fit({ ...CONJUGATE_JOB, method, seed: 1 });
    checks.push(...posteriorChecks(`Conjugate, α = ${alpha}`, result.parameters[0], conjugatePowerPosterior(alpha)));
  }
  for (const ones of [2550, 2650, 2700]) {
    const method = { name: "coarsened", alpha: 1250 };
    const { result } = await laboratory.fit({ ...bernoulliTest(ones, 5000), method, seed: 1 });
    const { mean: alternative, mcse } = result.parameters[1];
    const label = `Bernoulli, ${ones} of 5,000, α = 1,250: P(H₀), standard ${formatNumber(nullProbability(ones, 5000, Infinity), 2)}`;
    checks.push(near(label, 1 - alternative, nullProbability(ones, 5000, 1250), 4 * (mcse ?? 0)));
  }
  return checks;
}

async function wassersteinChecks(laboratory: Laboratory): Promise<Check[]> {
  const bulk = perturbedMixture({ shares: [1], means: [3.2], sds: [1] }, 180, 1);
  const data = [...bulk, ...perturbedMixture({ shares: [1], means: [20], sds: [1] }, 20, 2)];
  const { result } = await laboratory.fit({
    model: "normal",
    data,
    prior: { sigma: { dist: "constant", value: 1 } },
    method: { name: "coarsened", distance: "wasserstein", targetEss: 4000 },
    seed: 1,
  });
  const exact = wassersteinPosterior(data, (distance) => -7 * Math.log(distance), 10_000);
  return posteriorChecks("Wasserstein, 10% outliers", result.parameters[0], exact, 0.01);
}

interface Example {
  label: string;
  data(seed: number): unknown;
  method: { name: string } & Record<string, unknown>;
  alpha: number;
  /** Where `details` has the likeliest complexity, and its true value. */
  field: string;
  truth: number;
  seeds: number[];
}

const MIXTURE = {
  method: { name: "coarsened-mixture", chains: 1, componentPrior: {} },
  field: "clusters",
  seeds: [1, 2, 3],
};

const EXAMPLES: Example[] = [
  {
    ...MIXTURE,
    label: "Two clusters",
    data: (seed) => perturbedMixture(TWO_CLUSTERS, 20_000, seed),
    alpha: 800,
    truth: 2,
  },
  {
    ...MIXTURE,
    label: "Four clusters",
    data: (seed) => perturbedMixture(FOUR_CLUSTERS, 20_000, seed),
    alpha: 2000,
    truth: 4,
  },
  {
    label: "Autoregression",
    data: (seed) => perturbedSeries(10_000, seed),
    method: { name: "coarsened-ar" },
    alpha: 250,
    field: "order",
    truth: 4,
    seeds: [1, 2, 3, 4, 5],
  },
  {
    label: "Regression",
    data: (seed) => perturbedRegression(50_000, seed),
    method: { name: "coarsened-regression" },
    alpha: 1000,
    field: "nonzero",
    truth: 2,
    seeds: [1, 2, 3, 4, 5],
  },
];

async function exampleChecks(laboratory: Laboratory, example: Example): Promise<Check[]> {
  const { label, method, alpha, field, truth, seeds } = example;
  const fitAll = async (options: object, among: number[]): Promise<Result["details"][]> => {
    const all: Result["details"][] = [];
    for (const seed of among)
      all.push(
        (await laboratory.fit({ data: example.data(seed), method: { ...method, ...options }, seed })).result.details,
      );
    return all;
  };
  const counts = (all: Result["details"][]): number[] => all.map((details) => details[field] as number);
  const exactly = (quantity: string, found: number[]): Check => ({
    quantity,
    expected: String(truth),
    ours: found.join(", "),
    holds: found.every((count) => count === truth),
  });
  const coarsened = counts(await fitAll({ alpha, curve: false }, seeds));
  const standard = counts(await fitAll({ alpha: "infinity", curve: false }, seeds));
  const suggested = await fitAll({}, method.name === MIXTURE.method.name ? seeds.slice(0, 1) : seeds);
  const alphas = suggested.map((details) => details.alpha as CurvePoint["alpha"]);
  return [
    exactly(`${label}: ${field} at α = ${alpha}`, coarsened),
    {
      quantity: `${label}: ${field} under the standard posterior`,
      expected: `over ${truth} on average`,
      ours: standard.join(", "),
      holds: mean(standard) > truth,
    },
    exactly(`${label}: ${field} at the suggested α (${alphas.join(", ")})`, counts(suggested)),
  ];
}

export const suite: Suite = {
  title: "Coarsened posteriors",
  method:
    "The examples of Miller and Dunson, \"Robust Bayesian inference via coarsening\". The power posterior is compared with its conjugate form and with their equation 3.2, and the Wasserstein form with an average of its kernel over 10,000 samples on a grid, each within four Monte Carlo standard errors. The mixtures have 20,000 rows and one chain, the series 10,000 values and the regression 50,000 rows. Each figure in a list is the posterior mode on one simulated data set, at the paper's α, with the paper's priors for the mixtures and the default ones otherwise.",
  async run(laboratory) {
    const checks = [...(await powerChecks(laboratory)), ...(await wassersteinChecks(laboratory))];
    for (const example of EXAMPLES) checks.push(...(await exampleChecks(laboratory, example)));
    return checks;
  },
};
