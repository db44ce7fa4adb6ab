import { formatNumber } from "../../src/platform/phrases.js";
import { maximum } from "../../src/stats/samples/describe.js";
import { withMedianMoved } from "../abc-chains.js";
import { simulate } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near } from "../suite.js";

const SHIFTS = [-15, -5, 5, 15];

/** The REML fit of effort ~ Type + (1 | Subject) by lme4 1.1.31. */
const LME4 = [8.5556, 3.8889, 2.2222, 0.6667, 1.3325, 1.1003];

async function sensitivity(laboratory: Laboratory): Promise<Check[]> {
  const sample = await simulate({ model: "normal", theta: [0, 1], observations: 31, seed: 1 });
  const prior = { sigma: { dist: "half-cauchy", scale: 5 } };
  const fitAt = async (name: string, shift: number): Promise<{ median: number; sd: number }[]> => {
    const job = { model: "normal", data: withMedianMoved(sample, shift), prior, method: { name }, seed: 1 };
    const { result } = await laboratory.fit(job);
    return result.parameters.map((parameter) => ({ median: parameter.quantiles["0.5"], sd: parameter.sd }));
  };
  const checks: Check[] = [];
  for (const name of ["abc-robust", "mcmc"]) {
    const clean = await fitAt(name, 0);
    const moved: (typeof clean)[] = [];
    for (const shift of SHIFTS) moved.push(await fitAt(name, shift));
    ["mu", "sigma"].forEach((parameter, j) => {
      const largest = maximum(moved.map((fit) => Math.abs(fit[j].median - clean[j].median) / clean[j].sd));
      checks.push({
        quantity: `${name}: largest move of the median of ${parameter}, in posterior sds`,
        expected: name === "mcmc" ? "large" : "below 1",
        ours: formatNumber(largest, 2),
        holds: name === "mcmc" ? null : largest < 1,
      });
    });
  }
  return checks;
}

async function ergostool(laboratory: Laboratory): Promise<Check[]> {
  const [effort, type, subject] = laboratory.readTable("real/ergostool.csv").columns.map((column) => [...column]);
  const dummies = [2, 3, 4].map((level) => [`type${level}`, type.map((value) => Number(value === level))] as const);
  const job = { model: "linear-mixed", data: { y: effort, group: subject, ...Object.fromEntries(dummies) }, seed: 1 };
  const { result } = await laboratory.fit({ ...job, method: { name: "abc-robust" } });
  const classical = (await laboratory.fit({ ...job, method: { name: "mcmc" } })).result.parameters;
  return result.parameters.flatMap(({ name, quantiles, sd: spread }, j) => [
    near(`ergostool: median of ${name}`, quantiles["0.5"], LME4[j], 0.5 * classical[j].sd),
    near(`ergostool: sd of ${name}, beside mcmc's`, spread, classical[j].sd, 0.25 * classical[j].sd),
  ]);
}

export const suite: Suite = {
  title: "ABC-R: outliers and a mixed model",
  method:
    'After Ruli, Sartori and Ventura, "Robust approximate Bayesian inference". The median of 31 normal draws is moved by -15, -5, 5 and 15, where the paper takes every whole number between. The ergostool data are from Pinheiro and Bates (2000). Their posterior medians must be within half a posterior sd of the REML fit by lme4 1.1.31, and their sds within 25% of the classical posterior\'s under the same prior. Every method runs by its name alone.',
  needsData: true,
  run: async (laboratory) => [...(await sensitivity(laboratory)), ...(await ergostool(laboratory))],
};
