import { formatNumber } from "../../src/platform/phrases.js";
import { mean, sd, sum } from "../../src/stats/samples/describe.js";
import { contaminatedRows } from "../biased-mean.js";
import type { Check, Laboratory, Suite } from "../suite.js";

const REPLICATES = 20;
const CHAIN = { name: "mcmc", chains: 1, warmup: 30, iterations: 150 } as const;
const METHOD = { name: "semi-modular", first: CHAIN, full: CHAIN } as const;

type Posteriors = Record<"cut" | "full" | "semiModular", { mean: number }[]>;

async function riskChecks(laboratory: Laboratory, columns: number, contamination: number): Promise<Check[]> {
  const losses = { cut: [] as number[], full: [] as number[], semiModular: [] as number[] };
  for (let seed = 0; seed < REPLICATES; seed++) {
    const data = contaminatedRows(columns, contamination, `${columns} ${contamination} ${seed}`);
    const prior = { sigma: { dist: "constant", value: Math.SQRT1_2 } };
    const { result } = await laboratory.fit({ model: "biased-mean", data, prior, method: METHOD, seed });
    for (const name of ["cut", "full", "semiModular"] as const)
      losses[name].push(sum((result.details.posteriors as Posteriors)[name].map((parameter) => parameter.mean ** 2)));
  }
  const [cut, full, ours] = [losses.cut, losses.full, losses.semiModular].map(mean);
  const error = sd(losses.semiModular.map((loss, i) => loss - losses.cut[i])) / Math.sqrt(REPLICATES);
  const label = `d = ${columns}, contamination ${contamination}`;
  return [
    {
      quantity: `${label}: risk beside the cut's`,
      expected: `≤ ${formatNumber(cut)} + ${formatNumber(2 * error, 2)}`,
      ours: formatNumber(ours),
      holds: ours <= cut + 2 * error,
    },
    {
      quantity: `${label}: risk beside the full posterior's`,
      expected: contamination > 0.8 ? `< half of ${formatNumber(full)}` : formatNumber(full),
      ours: formatNumber(ours),
      holds: contamination > 0.8 ? ours < full / 2 : null,
    },
  ];
}

export const suite: Suite = {
  title: "Semi-modular risk on the biased mean",
  method: `Figure 3 of Frazier and Nott: the mean squared error of the posterior mean, with 100 reliable rows and 1,000 of which a share is contaminated. Reduced from 1,000 data sets at each of 19 levels to ${REPLICATES} at each of 3, with one chain of 150 draws, and sigma held at its uncontaminated value. The weight follows the default rule, not the figure's own. The allowance is two standard errors of the paired difference.`,
  async run(laboratory) {
    const checks: Check[] = [];
    for (const columns of [1, 5])
      for (const contamination of [0, 0.3, 0.9]) checks.push(...(await riskChecks(laboratory, columns, contamination)));
    return checks;
  },
};
