import { formatCount, formatNumber } from "../../src/platform/phrases.js";
import { maximum, minimum } from "../../src/stats/samples/describe.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR } from "../conjugate.js";
import { simulate } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near } from "../suite.js";

async function againstBsl(laboratory: Laboratory, seed: number): Promise<Check[]> {
  const job = { model: "ricker", data: await simulate({ model: "ricker", theta: [3.8, 0.3, 10], seed }), seed };
  const { result: chain } = await laboratory.fit({
    ...job,
    method: { name: "bsl", targetEss: 800 },
  });
  const { result } = await laboratory.fit({
    ...job,
    method: { name: "bolfi", acquisitions: 150, simulationsPerPoint: 500 },
  });
  const checks = result.parameters.flatMap(({ name, mean, sd }, j) => {
    const exact = chain.parameters[j];
    const pair = [
      near(`Series ${seed}: mean of ${name}`, mean, exact.mean, 0.3 * exact.sd),
      near(`Series ${seed}: sd of ${name}`, sd, exact.sd, 0.2 * exact.sd),
    ];
    return name === "sigma" ? pair.map((check) => ({ ...check, holds: null })) : pair;
  });
  const { result: free } = await laboratory.fit({ ...job, method: "abc-smc" });
  const isWarned = result.warnings.some(({ code }) => code === "non-gaussian-summaries");
  const independent = result.parameters.flatMap(({ name, mean }, j) => {
    const check = near(
      `Series ${seed}: mean of ${name} against abc-smc`,
      mean,
      free.parameters[j].mean,
      0.5 * free.parameters[j].sd,
    );
    // A Gaussian is known to misplace sigma, and the result must then say so.
    return name === "sigma" && isWarned && !check.holds
      ? { ...check, ours: `${check.ours}, with the warning`, holds: true }
      : check;
  });
  const [expected, ours] = [chain, result].map(({ simulations }) => formatCount(simulations.total));
  return [...checks, ...independent, { quantity: `Series ${seed}: simulations`, expected, ours, holds: null }];
}

async function discrepancyBias(laboratory: Laboratory, target: string): Promise<Check[]> {
  const [shifts, ratios]: number[][] = [[], []];
  for (let seed = 1; seed <= 10; seed++) {
    const [{ mean, sd }] = (await laboratory.fit({ ...CONJUGATE_JOB, method: { name: "bolfi", target }, seed })).result
      .parameters;
    shifts.push((mean - CONJUGATE_POSTERIOR.mean) / CONJUGATE_POSTERIOR.sd);
    ratios.push(sd / CONJUGATE_POSTERIOR.sd);
  }
  const range = (values: number[]): string =>
    `${formatNumber(minimum(values), 2)} to ${formatNumber(maximum(values), 2)}`;
  return [
    {
      quantity: `Conjugate normal, ${target}: error of the mean in sds`,
      expected: "0",
      ours: range(shifts),
      holds: null,
    },
    { quantity: `Conjugate normal, ${target}: sd over the exact one`, expected: "1", ours: range(ratios), holds: null },
  ];
}

export const suite: Suite = {
  title: "BOLFI on the Ricker model",
  method:
    'Section 7.1 of Gutmann and Corander, "Bayesian optimization for likelihood-free inference of simulator-based statistical models", on two series simulated at (3.8, 0.3, 10): 20 initial points and 150 acquisitions of the synthetic likelihood, each from 500 simulations. The expected figures are those of `bsl`, worth 800 draws. Means must agree within 0.3 sd, and sds within 20%. The paper finds sigma unstable, so it is only reported there. Since both assume a Gaussian, the means must also be within half an sd of those of `abc-smc`, which does not; sigma may instead carry the warning `non-gaussian-summaries`. The last rows show the range, over ten seeds, of the error of the two discrepancy targets.',
  async run(laboratory): Promise<Check[]> {
    const checks: Check[] = [];
    for (const seed of [1, 2]) checks.push(...(await againstBsl(laboratory, seed)));
    for (const target of ["log-discrepancy", "discrepancy"])
      checks.push(...(await discrepancyBias(laboratory, target)));
    return checks;
  },
};
