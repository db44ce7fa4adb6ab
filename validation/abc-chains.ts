// Problems for the ABC chains whose answers are known without them.
import { weightsOf } from "../src/data/draws.js";
import type { Fit } from "../src/jobs/local.js";
import { columnOf } from "../src/stats/numerics/rows.js";
import { logGamma } from "../src/stats/numerics/special.js";
import { weightedMeanAndSd, weightsFromLogs } from "../src/stats/samples/weighted.js";
import { CONJUGATE_JOB } from "./conjugate.js";
import { gridMoments } from "./grid.js";
import { type Check, near } from "./suite.js";

interface Moments {
  mean: number;
  sd: number;
}

/** Sisson and Fan, section 1.2.3: y = 0 from N(θ, 1), under a flat prior. */
export const SINGLE_NORMAL_JOB = {
  model: "normal",
  data: [0],
  prior: { mu: { dist: "uniform", low: -50, high: 50 }, sigma: { dist: "constant", value: 1 } },
  summaries: ["mean"],
};

/** The conjugate problem's data under a wide prior, where a small budget goes further. */
export const WIDE_PRIOR_JOB = {
  ...CONJUGATE_JOB,
  prior: { ...CONJUGATE_JOB.prior, mu: { dist: "normal", mean: 0, sd: 2 } },
};
export const WIDE_PRIOR_POSTERIOR: Moments = { mean: 11 / 8.25, sd: Math.sqrt(1 / 8.25) };

/** The variance of each kernel of unit width. */
export const KERNEL_VARIANCES: Record<string, number> = {
  uniform: 1 / 3,
  gaussian: 1,
  epanechnikov: 1 / 5,
  triangular: 1 / 6,
};

export function singleNormalPosterior(kernel: string, epsilon: number): Moments {
  return { mean: 0, sd: Math.sqrt(1 + KERNEL_VARIANCES[kernel] * epsilon ** 2) };
}

const FLAT = { dist: "uniform", low: 0, high: 20 };

/** Sisson and Fan, section 1.4: twenty observations with mean 4 and sd 1. */
const MEAN_AND_SD = { observedSummaries: [4, 1], observations: 20, summaries: ["mean", "sd"] };
export const EXPONENTIAL_JOB = { ...MEAN_AND_SD, model: "exponential", prior: { rate: FLAT } };
export const GAMMA_JOB = { ...MEAN_AND_SD, model: "gamma", prior: { shape: FLAT, scale: FLAT } };

/** Cabras, Castellanos and Ruli, section 5.2: ten draws, and standard normal priors on the logs of the parameters. */
export const GAMMA_SAMPLE: number[] = [0.62, 1.71, 0.08, 0.93, 2.46, 0.35, 0.51, 1.24, 0.19, 0.78];

interface TailedMoments extends Moments {
  kurtosis: number;
}

/** Of the shape and the scale, or of their logs. The grid is on the logs, to reach the end of the scale's long tail. */
export function gammaPosterior(data: readonly number[], of: (log: number) => number = Math.exp): TailedMoments[] {
  const axis = Array.from({ length: 120 }, (_, i) => -5 + i / 10);
  const points = axis.flatMap((u) => axis.map((v) => [u, v]));
  const weights = weightsFromLogs(
    Float64Array.from(points, ([u, v]) =>
      data.reduce(
        (total, y) => total + Math.exp(u) * (Math.log(y) - v) - y * Math.exp(-v) - logGamma(Math.exp(u)),
        -0.5 * (u * u + v * v),
      ),
    ),
  );
  return [0, 1].map((j) => {
    const moment = (power: number, centre: number): number =>
      points.reduce((total, point, i) => total + weights[i] * (of(point[j]) - centre) ** power, 0);
    const mean = moment(1, 0);
    return { mean, sd: Math.sqrt(moment(2, mean)), kurtosis: moment(4, mean) / moment(2, mean) ** 2 };
  });
}

/**
 * Within four standard errors, plus `bias` as a share of the sd. The variance of n draws has variance σ⁴ (κ - 1) / n,
 * so their sd has the relative error √((κ - 1) / 4n). That is wide for the scale, and the logs give the sharp check.
 */
export function gammaChecks(label: string, { result, draws }: Fit, bias: number): Check[] {
  const [natural, logs] = [gammaPosterior(GAMMA_SAMPLE), gammaPosterior(GAMMA_SAMPLE, (log) => log)];
  return result.parameters.flatMap(({ name, ess, ...ours }, j) => {
    const compare = (what: string, found: Moments, { mean, sd, kurtosis }: TailedMoments): Check[] => [
      near(`${label}: mean of ${what}`, found.mean, mean, sd * (4 / Math.sqrt(ess) + bias)),
      near(`${label}: sd of ${what}`, found.sd, sd, sd * (2 * Math.sqrt((kurtosis - 1) / ess) + bias)),
    ];
    const ourLogs = weightedMeanAndSd(columnOf(draws.rows, j).map(Math.log), weightsOf(draws));
    return [...compare(name, ours, natural[j]), ...compare(`log ${name}`, ourLogs, logs[j])];
  });
}

/** Under the prior Exp(1). The sites that arise while there are j + 1 lineages are geometric, with chance j / (θ + j). */
export function coalescentPosterior(sites: number, sequences: number): Moments {
  const [moments] = gridMoments([{ low: 0, high: 25, points: 1000 }], ([theta]) => {
    const chances = Float64Array.from({ length: sites + 1 }, (_, count) => Number(count === 0));
    for (let j = 1; j < sequences; j++) {
      const stop = j / (theta + j);
      for (let count = 0; count <= sites; count++)
        chances[count] = stop * chances[count] + (count > 0 ? (1 - stop) * chances[count - 1] : 0);
    }
    return Math.log(chances[sites]) - theta;
  });
  return moments;
}

/** Ruli, Sartori and Ventura, section 3: a sample with its median moved. */
export function withMedianMoved(sample: readonly number[], shift: number): number[] {
  const ascending = sample.toSorted((a, b) => a - b);
  const middle = sample.length >> 1;
  return ascending.with(middle, ascending[middle] + shift);
}
