import { formatNumber } from "../../src/platform/phrases.js";
import { mean, quantile, sum } from "../../src/stats/samples/describe.js";
import { CONJUGATE_JOB } from "../conjugate.js";
import { simulate, simulateMany } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near } from "../suite.js";

const REPEATS = 200;

const CASES: { label: string; model: string; theta: number[]; prior: object }[] = [
  { label: "normal of known sd", model: "normal", theta: [0, 1], prior: { sigma: { dist: "constant", value: 1 } } },
  { label: "normal", model: "normal", theta: [0, 1], prior: {} },
  { label: "exponential", model: "exponential", theta: [2], prior: {} },
];

async function coverages(
  laboratory: Laboratory,
  job: object,
  sets: number[][],
  theta: number[],
): Promise<{ name: string; share: number }[]> {
  const fits = [];
  for (const [seed, data] of sets.entries())
    fits.push((await laboratory.fit({ ...job, data, seed })).result.parameters);
  const covers = fits.map((parameters) =>
    parameters.map(({ quantiles }, j) => Number(quantiles["0.05"] < theta[j] && theta[j] < quantiles["0.95"])),
  );
  return fits[0].map(({ name }, j) => ({ name, share: mean(covers.map((row) => row[j])) }));
}

/** How far each correction leaves the posterior from the exact one, over data sets from the conjugate job's prior. */
async function conjugateChecks(laboratory: Laboratory): Promise<Check[]> {
  const means = await simulate({ model: "normal", theta: [0, 0.5], observations: REPEATS, seed: 2 });
  const noise = await simulateMany({ model: "normal", theta: [0, 1], observations: 8, seed: 3 }, REPEATS);
  const exactSd = Math.sqrt(1 / 12);
  const checks: Check[] = [];
  for (const correction of ["model", "student", "none"]) {
    const [errors, widths]: number[][] = [[], []];
    for (const [seed, mu] of means.entries()) {
      const data = noise[seed].map((value) => mu + value);
      const method = { name: "bcel", correction, draws: 1000 };
      const [ours] = (await laboratory.fit({ ...CONJUGATE_JOB, data, method, seed })).result.parameters;
      errors.push(((ours.mean - sum(data) / 12) / exactSd) ** 2);
      widths.push(ours.sd / exactSd);
    }
    const figures = {
      "error of the mean, in exact sds": formatNumber(Math.sqrt(mean(errors)), 2),
      "sd over the exact one": [0.05, 0.95].map((level) => quantile(widths, level).toFixed(2)).join(" to "),
    };
    for (const [name, ours] of Object.entries(figures))
      checks.push({ quantity: `conjugate, 8 rows, ${correction}: ${name}`, expected: "", ours, holds: null });
  }
  return checks;
}

async function run(laboratory: Laboratory): Promise<Check[]> {
  const checks: Check[] = [];
  for (const { label, model, theta, prior } of CASES) {
    for (const observations of [10, 20, 50]) {
      const sets = await simulateMany({ model, theta, observations, seed: 1 }, REPEATS);
      const under = (options: object): ReturnType<typeof coverages> =>
        coverages(laboratory, { model, prior, method: { name: "bcel", ...options, draws: 400 } }, sets, theta);
      const [corrected, plain] = [await under({}), await under({ correction: "none" })];
      corrected.forEach(({ name, share }, j) => {
        const quantity = `${label}, ${observations} rows: ${name}`;
        checks.push(near(quantity, share, 0.9, 3 * Math.sqrt(0.09 / REPEATS)), {
          quantity: `${quantity}, uncorrected`,
          expected: "",
          ours: formatNumber(plain[j].share, 3),
          holds: null,
        });
      });
    }
  }
  return [...checks, ...(await conjugateChecks(laboratory))];
}

export const suite: Suite = {
  title: "BCel with few rows",
  method:
    "The coverage of 90% intervals over 200 simulated data sets, with each model's own equations, its default wide priors and 400 draws of AMIS. It holds within three standard errors. The paper's uncorrected likelihood is only reported. A scale is covered too seldom, since few rows lack the tail and the likelihood is zero beyond them: it allows no sigma above half of the data's range, which is below the true sigma in 8% of normal data sets of 10 rows. Every case here warns `few-rows`, except those of one equation and 50 rows. The last rows compare each `correction` with the exact posterior, over 200 data sets of 8 rows drawn from a normal prior: the root mean square error of the mean, and the central 90% of the ratios of sds.",
  run,
};
