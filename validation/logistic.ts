import type { Table } from "../src/data/table.js";
import { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";

/** A response, a column of ones and uniform covariates, as in section 5.2 of Craiu and Levi. */
export function logisticTable(
  rows: number,
  beta: readonly number[],
  seed: string | number,
): Table & { names: string[] } {
  const random = new Random(keyFromSeed(`logistic ${seed}`));
  const design = beta.map((_, j) => (j === 0 ? new Float64Array(rows).fill(1) : random.sample("uniform", rows, 0, 1)));
  const y = design[0].map((_, i) => {
    const logOdds = beta.reduce((total, value, j) => total + value * design[j][i], 0);
    return Number(random.uniform() < 1 / (1 + Math.exp(-logOdds)));
  });
  return { names: ["y", ...beta.map((_, j) => `x${j + 1}`)], columns: [y, ...design] };
}

/** Ten coefficients of mixed signs and sizes, which leave both responses common. */
export const TEN_COEFFICIENTS: readonly number[] = [-1, 2, -2, 1, -1, 0.5, -0.5, 1.5, 0, 0.25];
