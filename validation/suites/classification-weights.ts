import { formatNumber } from "../../src/platform/phrases.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { mean } from "../../src/stats/samples/describe.js";
import { weightDivergences } from "../class-weights.js";
import { type Check, type Suite, posteriorChecks } from "../suite.js";

const DATA_SETS = 15;
const DESIGNS: [number, "prior" | "posterior"][] = [
  [10, "prior"],
  [50, "prior"],
  [50, "posterior"],
];

export const suite: Suite = {
  title: "Classification-PMC on the five-dimensional Gaussian",
  method:
    'Section 4.2 of Rogers-Smith, Pesonen and Kaski, "Approximate Bayesian computation via population Monte Carlo and classification", on 15 data sets where the paper has 100. Each particle has 100 simulations, as has LFIRE\'s shared sample, and both classifiers get the summaries and their products. The figure is the mean KL divergence from the exact weights. The last rows run the method by its name alone, with an allowance of four Monte Carlo errors and 5% of the sd.',
  async run(laboratory): Promise<Check[]> {
    const random = new Random(keyFromSeed("weights"));
    const checks: Check[] = [];
    for (const [particles, from] of DESIGNS) {
      const trials: { classes: number; ratios: number }[] = [];
      for (let i = 0; i < DATA_SETS; i++) trials.push(await weightDivergences(particles, from, random));
      const [classes, ratios] = [mean(trials.map((trial) => trial.classes)), mean(trials.map((trial) => trial.ratios))];
      checks.push({
        quantity: `Divergence, ${particles} particles ${from === "prior" ? "from the prior" : "around the posterior"}`,
        expected: `below LFIRE's ${formatNumber(ratios)}`,
        ours: `${formatNumber(classes)}, and nearer on ${trials.filter((trial) => trial.classes < trial.ratios).length} of ${DATA_SETS}`,
        holds: classes < ratios,
      });
    }
    const { result } = await laboratory.fit({
      model: "multivariate-normal",
      data: [[1, 2, 3, 4, 5]],
      method: { name: "classification-pmc" },
      seed: 1,
    });
    return [
      ...checks,
      ...result.parameters.flatMap((parameter, j) =>
        posteriorChecks("Posterior", parameter, { mean: j + 1, sd: 1 }, 0.05),
      ),
    ];
  },
};
