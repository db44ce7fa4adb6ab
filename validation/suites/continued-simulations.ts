import type { Fit } from "../../src/jobs/local.js";
import { formatNumber } from "../../src/platform/phrases.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import type { Check, Laboratory, Suite } from "../suite.js";

const SEEDS: number[] = [1, 2, 3];
const METHOD = "npe";

/** Each has sufficient summaries and a likelihood, so `mcmc` gives the posterior that the networks should reach. */
const PROBLEMS: Record<string, object> = {
  normal: {
    model: "normal",
    data: Array.from({ length: 100 }, (_, i) => 3 + 0.4 * Math.sin(i)),
    summaries: ["mean", "sd"],
  },
  "five normal means": {
    model: "multivariate-normal",
    data: [Array.from({ length: 5 }, (_, j) => Math.sin(j))],
  },
};

/** The root mean square, over the parameters, of the mean's error in exact sds and of the log ratio of the sds. */
function errorOf({ result }: Fit, exact: Fit): number {
  const errors = exact.result.parameters.flatMap(({ mean: centre, sd: spread }, j) => [
    (result.parameters[j].mean - centre) / spread,
    Math.log(result.parameters[j].sd / spread),
  ]);
  return Math.sqrt(mean(errors.map((error) => error ** 2)));
}

async function compare(laboratory: Laboratory, name: string, problem: object): Promise<Check[]> {
  const exact = await laboratory.fit({ ...problem, method: { name: "mcmc", targetEss: 8000 }, seed: 1 });
  const [firsts, continued, whole, calls]: number[][] = [[], [], [], []];
  for (const seed of SEEDS) {
    const job = (simulations: number, more: object = {}): object => ({
      ...problem,
      method: { name: METHOD, ...more },
      budget: { simulations },
      seed,
    });
    const first = await laboratory.fit(job(2000));
    const sources = { artifact: () => Promise.resolve(first.artifact) };
    const second = await laboratory.fit(job(8000, { continue: "first" }), { sources });
    firsts.push(errorOf(first, exact));
    continued.push(errorOf(second, exact));
    whole.push(errorOf(await laboratory.fit(job(10_000)), exact));
    calls.push(second.result.simulations.total);
  }
  const noise = Math.hypot(sd(continued), sd(whole)) / Math.sqrt(SEEDS.length);
  return [
    { quantity: `${name}: error after 2,000`, expected: "", ours: formatNumber(mean(firsts), 2), holds: null },
    {
      quantity: `${name}: error after 8,000 more`,
      expected: `${formatNumber(mean(whole), 2)} ± ${formatNumber(2 * noise, 2)} (10,000 at once)`,
      ours: formatNumber(mean(continued), 2),
      holds: mean(continued) <= mean(whole) + 2 * noise,
    },
    {
      quantity: `${name}: simulations of the second job`,
      expected: "8000",
      ours: [...new Set(calls)].join(", "),
      holds: calls.every((count) => count === 8000),
    },
  ];
}

export const suite: Suite = {
  title: "Continuing from kept simulations",
  method: `\`${METHOD}\` with a budget of 2,000 simulations, continued with 8,000 under the same seed, beside 10,000 at once. The error is the root mean square, over the parameters, of the mean's error in exact sds and of the log ratio of the sds, averaged over ${SEEDS.length} seeds. The exact posterior is from \`mcmc\`. The allowance is two standard errors of the difference.`,
  async run(laboratory) {
    const checks: Check[] = [];
    for (const [name, problem] of Object.entries(PROBLEMS)) checks.push(...(await compare(laboratory, name, problem)));
    return checks;
  },
};
