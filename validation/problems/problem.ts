// A problem for the default method: a simulator, which is all that the method sees, and its exact likelihood.
import type { PriorKind } from "../../src/stats/priors/schema.js";
import type { Random } from "../../src/stats/random/random.js";
import type { Law } from "./laws.js";

export type Covariates = Record<string, number[]>;
/** Row after row. */
export type Values = number[];

export interface Problem {
  name: string;
  priors: Record<string, PriorKind>;
  /** The parameters that make the data, in the order of the priors. */
  truth: number[];
  /** Where the reference must also look, if the posterior has other modes. */
  modes?: number[][];
  constraints?: string[];
  rows: number;
  /** By default one. */
  columns?: number;
  covariates?(random: Random, rows: number): Covariates;
  simulate(theta: number[], random: Random, x: Covariates, size: number): Values;
  logLikelihood(theta: number[], y: Values, x: Covariates): number;
}

type Likelihood = Pick<Problem, "simulate" | "logLikelihood">;

/** A model given as the law of each value in turn. The function that `start` makes may read the values before. */
export function valueByValue(start: (theta: number[], x: Covariates) => (i: number, y: Values) => Law): Likelihood {
  return {
    simulate(theta, random, x, size) {
      const lawOf = start(theta, x);
      const y: Values = [];
      for (let i = 0; i < size; i++) y.push(lawOf(i, y).draw(random));
      return y;
    },
    logLikelihood(theta, y, x) {
      const lawOf = start(theta, x);
      return y.reduce((total, value, i) => total + lawOf(i, y).logDensity(value), 0);
    },
  };
}

export function independent(law: (theta: number[]) => Law): Likelihood {
  return valueByValue((theta) => {
    const each = law(theta);
    return () => each;
  });
}

export function listOf(count: number, value: (i: number) => number): number[] {
  return Array.from({ length: count }, (_, i) => value(i));
}

/** Times whose gaps are exponential. */
export function unevenTimes(random: Random, rows: number): Covariates {
  let time = 0;
  return { t: listOf(rows, () => (time += 0.05 + random.exponential())) };
}

/** The states after each of `count` intervals, by the classical Runge-Kutta method. */
export function trajectory(
  slope: (state: number[]) => number[],
  start: number[],
  count: number,
  interval: number,
  steps: number,
): number[][] {
  const h = interval / steps;
  const moved = (state: number[], by: number[], length: number): number[] => state.map((x, j) => x + length * by[j]);
  let state = start;
  return Array.from({ length: count }, () => {
    for (let step = 0; step < steps; step++) {
      const a = slope(state);
      const b = slope(moved(state, a, h / 2));
      const c = slope(moved(state, b, h / 2));
      const d = slope(moved(state, c, h));
      state = state.map((x, j) => x + (h * (a[j] + 2 * b[j] + 2 * c[j] + d[j])) / 6);
    }
    return state;
  });
}

export const priors = {
  uniform: (low: number, high: number): PriorKind => ({ dist: "uniform", low, high }),
  logUniform: (low: number, high: number): PriorKind => ({ dist: "log-uniform", low, high }),
  whole: (low: number, high: number): PriorKind => ({ dist: "discrete-uniform", low, high }),
  normal: (mean: number, sd: number): PriorKind => ({ dist: "normal", mean, sd }),
  halfNormal: (sd: number): PriorKind => ({ dist: "half-normal", sd }),
  logNormal: (meanLog: number, sdLog: number): PriorKind => ({ dist: "log-normal", meanLog, sdLog }),
  gamma: (shape: number, rate: number): PriorKind => ({ dist: "gamma", shape, rate }),
};
