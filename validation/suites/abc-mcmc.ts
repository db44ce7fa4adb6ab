import { sampleMoments } from "../../src/stats/numerics/numeric.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import { EXPONENTIAL_JOB, KERNEL_VARIANCES, SINGLE_NORMAL_JOB, singleNormalPosterior } from "../abc-chains.js";
import { simulateMany } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near, posteriorChecks } from "../suite.js";

/** For each tolerance, the acceptance rate by direct simulation and the one that the paper prints. */
const ACCEPTANCE: readonly (readonly [number, number, number])[] = [
  [4.5, 15.0, 12.2],
  [4, 7.7, 6.1],
  [3.5, 3.6, 2.9],
  [3, 1.4, 1.1],
];

async function closedForms(laboratory: Laboratory): Promise<Check[]> {
  const checks: Check[] = [];
  for (const kernel of Object.keys(KERNEL_VARIANCES)) {
    for (const epsilon of kernel === "gaussian" ? [0.5, 1, 3] : [3]) {
      const method = { name: "abc-mcmc", kernel, epsilon, distance: "euclidean", iterations: 40_000 };
      const { result } = await laboratory.fit({ ...SINGLE_NORMAL_JOB, method, seed: 1 });
      const exact = singleNormalPosterior(kernel, epsilon);
      checks.push(...posteriorChecks(`y = 0, ${kernel} kernel, ε = ${epsilon}`, result.parameters[0], exact));
    }
  }
  for (const augmented of [false, true]) {
    const { result } = await laboratory.fit({
      ...EXPONENTIAL_JOB,
      summaries: ["mean"],
      observedSummaries: [4],
      method: { name: "abc-mcmc", augmented, targetEss: 2000 },
      seed: 1,
    });
    const label = `Gamma(21, 80), ${augmented ? "augmented" : "self-tuned"} tolerance`;
    checks.push(...posteriorChecks(label, result.parameters[0], { mean: 21 / 80, sd: Math.sqrt(21) / 80 }, 0.01));
  }
  return checks;
}

async function acceptanceRates(laboratory: Laboratory): Promise<Check[]> {
  const sets = await simulateMany({ model: "exponential", theta: [0.25], observations: 20, seed: 1 }, 100_000);
  const [a, b, c, d] = sampleMoments(rowsFrom(sets.map((set) => [mean(set), sd(set)]))).covariance;
  const checks: Check[] = [];
  for (const [epsilon, direct, printed] of ACCEPTANCE) {
    const method = {
      name: "abc-mcmc",
      epsilon,
      distance: {
        name: "mahalanobis",
        covariance: [
          [a, b],
          [c, d],
        ],
      },
      proposal: { name: "random-walk", sd: { rate: 1 } },
      start: { rate: 10 },
      iterations: 10_000,
      thin: 10,
      warmup: 0,
    };
    const { result } = await laboratory.fit({ ...EXPONENTIAL_JOB, method, seed: 1 });
    const quantity = `Acceptance in percent at ε = ${epsilon} (the paper prints ${printed})`;
    checks.push(near(quantity, 100 * Number(result.details.acceptanceRate), direct, 0.05 + 0.06 * direct));
  }
  return checks;
}

export const suite: Suite = {
  title: "ABC-MCMC: closed forms and acceptance rates",
  method:
    'The examples of Sisson and Fan, "Likelihood-free Markov chain Monte Carlo", sections 1.2.3 and 1.4. Means and sds must be within four Monte Carlo standard errors, plus 1% of the sd where the tolerance is self-tuned. Acceptance rates are from four chains of 100,000 moves, started at a rate of 10 with the self-scaling burn-in. The expected rates come from a direct simulation with the covariance of 100,000 summaries; the paper used 1,000. They must agree to 6% of the rate, plus rounding.',
  run: async (laboratory) => [...(await closedForms(laboratory)), ...(await acceptanceRates(laboratory))],
};
