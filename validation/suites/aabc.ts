import type { ParameterSummary } from "../../src/engine/result-schema.js";
import { formatNumber } from "../../src/platform/phrases.js";
import { mean, variance } from "../../src/stats/samples/describe.js";
import { GAMMA_SAMPLE, gammaPosterior } from "../abc-chains.js";
import { type Check, type Laboratory, type Suite, near, posteriorChecks } from "../suite.js";

const JOB = { model: "gamma", data: GAMMA_SAMPLE };
const SEEDS = 24;
const BUDGET = 40_000;

async function repeat(laboratory: Laboratory, name: string): Promise<ParameterSummary[]> {
  const shapes: ParameterSummary[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const method = { name, distance: "euclidean", epsilon: 0.15 };
    const { result } = await laboratory.fit({ ...JOB, method, budget: { simulations: BUDGET }, seed });
    shapes.push(result.parameters[0]);
  }
  return shapes;
}

/** The independent draws whose mean would vary as much as the runs' means do. */
function measuredEss(runs: ParameterSummary[]): number {
  return mean(runs.map(({ sd }) => sd ** 2)) / variance(runs.map((run) => run.mean));
}

function reportedEss(runs: ParameterSummary[]): number {
  return mean(runs.map(({ ess }) => ess));
}

export const suite: Suite = {
  title: "AABC against plain ABC-MCMC",
  method:
    "The gamma model on ten observations, whose exact posterior is on a grid. AABC by its name alone must be within four Monte Carlo standard errors, plus 3% of the sd. The posterior of the scale has a kurtosis of about 24, while the allowance on its sd assumes a normal's 3. Its sd rests on a few rare draws, so one run can miss that allowance on either side. Then each method runs on 24 seeds with one tolerance and 40,000 simulations, pilot included. Effective draws of the shape are both as reported and as measured from the spread of the 24 means, which is uncertain by about 30%.",
  async run(laboratory) {
    const exact = gammaPosterior(GAMMA_SAMPLE);
    const { result } = await laboratory.fit({ ...JOB, method: { name: "aabc" }, seed: 1 });
    const [recycled, plain] = [await repeat(laboratory, "aabc"), await repeat(laboratory, "abc-mcmc")];
    const compare = (how: string, ess: (runs: ParameterSummary[]) => number): Check => ({
      quantity: `Effective draws for 1,000 simulations, ${how}`,
      expected: `above ABC-MCMC's ${formatNumber((1000 * ess(plain)) / BUDGET)}`,
      ours: formatNumber((1000 * ess(recycled)) / BUDGET),
      holds: ess(recycled) > ess(plain),
    });
    const meanSd = mean(recycled.map(({ sd }) => sd));
    return [
      ...result.parameters.flatMap((parameter, j) => posteriorChecks("By name alone", parameter, exact[j], 0.03)),
      compare("as reported", reportedEss),
      compare("as measured", measuredEss),
      near("Log of measured over reported draws", Math.log(measuredEss(recycled) / reportedEss(recycled)), 0, 0.75),
      near("Sd of the shape, over the 24 runs", meanSd, exact[0].sd, 0.08 * exact[0].sd),
    ];
  },
};
