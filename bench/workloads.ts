// The jobs on which the peers' figures were taken.
import { sorted } from "../src/stats/numerics/numeric.js";
import { quantileOfSorted } from "../src/stats/samples/describe.js";
import { simulate } from "../validation/simulate.js";

export type Job = Record<string, unknown>;

const OCTILES: number[] = [1, 2, 3, 4, 5, 6, 7].map((i) => i / 8);
export const MA2_SUMMARIES: unknown[] = [{ name: "autocovariance", lags: [1, 2], centered: false }];

export function rejection(simulations: number): Job {
  return {
    method: { name: "abc-rejection", simulations, keep: Math.min(1000, simulations / 10), distance: "euclidean" },
    seed: 1,
  };
}

export async function ma2(observations: number = 100): Promise<Job> {
  return {
    model: "ma2",
    data: await simulate({ model: "ma2", theta: [0.6, 0.2], observations, seed: 1 }),
    summaries: MA2_SUMMARIES,
  };
}

export async function gAndK(): Promise<Job> {
  const data = await simulate({ model: "g-and-k", theta: [3, 1, 2, 0.5], observations: 1000, seed: 1 });
  return { model: "g-and-k", data, summaries: [{ name: "quantiles", probs: OCTILES }] };
}

/** The same problem, with the octiles drawn from their order statistics. */
export async function gAndKQuantiles(): Promise<Job> {
  const ascending = sorted((await gAndK()).data as number[]);
  const data = OCTILES.map((prob) => quantileOfSorted(ascending, prob));
  return { model: { name: "g-and-k-quantiles", config: { sampleSize: ascending.length, probs: OCTILES } }, data };
}

export async function ricker(): Promise<Job> {
  return {
    model: "ricker",
    data: await simulate({ model: "ricker", theta: [3.8, 0.3, 10], observations: 50, seed: 1 }),
    summaries: ["mean", "variance", "zeros"],
    prior: {
      logR: { dist: "exponential", rate: 0.5, shift: Math.E },
      sigma: { dist: "truncated-normal", mean: 0, sd: 1, low: 0, high: 5 },
      phi: { dist: "uniform", low: 0, high: 100 },
    },
  };
}

/** The series as its own summaries, on one chain. */
export async function bsl(iterations: number, estimator: string = "gaussian"): Promise<Job> {
  const method = { name: "bsl", estimator, simulationsPerStep: 500, chains: 1, iterations, warmup: 0 };
  return { ...(await ma2(50)), summaries: ["identity"], method, seed: 1 };
}

export async function lotkaVolterra(): Promise<Job> {
  const rates = { birth: 1, predation: 0.005, death: 0.6 };
  const flat = await simulate({ model: "lotka-volterra", theta: Object.values(rates), observations: 50, seed: 1 });
  const around = (rate: number): object => ({
    dist: "log-uniform",
    low: rate * Math.exp(-0.5),
    high: rate * Math.exp(0.5),
  });
  return {
    model: "lotka-volterra",
    data: Array.from({ length: 50 }, (_, row) => flat.slice(2 * row, 2 * row + 2)),
    prior: Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, around(rate)])),
  };
}
