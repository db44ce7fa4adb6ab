// The repeated-sampling study of the normal mixture in Frazier's minimum-distance paper.
import type { ParameterSummary } from "../src/engine/result-schema.js";
import { formatCount, formatNumber } from "../src/platform/phrases.js";
import { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";
import { mean, median } from "../src/stats/samples/describe.js";
import { simulate } from "./simulate.js";
import { type Check, type Laboratory, near } from "./suite.js";

const TRUTH: number[] = [-2, 0.5, 1, 1];
const NAMES: string[] = ["μ", "ω", "σ1", "σ2"];
const PAPER_REPLICATIONS = 50;
/** Simulated samples for each fit, as in the paper. */
const SAMPLES = 200_000;

export interface Design {
  isContaminated: boolean;
  replications: number;
}

export function describeDesign({ replications }: Design): string {
  return `Each of ${replications} data sets (the paper has ${PAPER_REPLICATIONS}) holds 100 draws from \`normal-mixture\` at (-2, 0.5, 1, 1). Each fit is \`abc-smc\` with the default sampler in place of the paper's Del Moral, and the paper's 1,024 particles and ${formatCount(SAMPLES)} simulated samples, which for Hellinger are of twice the data's size. The prior of μ is cut to negative values, since the paper reports one of the two mirrored modes. A figure holds unless it is worse than the paper's: a mean farther from the truth, a larger sd or error, or a lower coverage. The allowance is three standard errors for both studies and 0.005 for rounding, and comes from the paper's figures alone. The paper gives no scatter for an sd, which is allowed a quarter more. Coverage is pooled over the four parameters, and need not exceed 95%. The paper does not give its move kernel or its Hellinger bandwidth, and both affect the spread that a budget reaches.`;
}

/** For each parameter. */
export type Published = Record<"mean" | "sd" | "coverage" | "rmse", number[]>;

/** 5% of the points, on average, are replaced by draws from N(-9, 0.01). */
async function dataSet(seed: number, isContaminated: boolean): Promise<number[]> {
  const clean = await simulate({ model: "normal-mixture", theta: TRUTH, observations: 100, seed });
  const random = new Random(keyFromSeed(`contamination ${seed}`));
  return clean.map((value) => (isContaminated && random.uniform() < 0.05 ? random.normal(-9, 0.1) : value));
}

const ROUNDING = 0.005;
/** An sd may exceed the paper's by this share. */
const WIDER = 0.25;

function atMost(quantity: string, ours: number, paper: number, allowance: number): Check {
  const expected = `≤ ${formatNumber(paper)} + ${formatNumber(allowance + ROUNDING, 2)}`;
  return { quantity, expected, ours: formatNumber(ours), holds: ours <= paper + allowance + ROUNDING };
}

/** The checks of one row of a table, and the root mean squared error of each parameter. */
export async function study(
  laboratory: Laboratory,
  distance: string,
  { isContaminated, replications }: Design,
  published: Published,
): Promise<{ checks: Check[]; errors: number[] }> {
  const fits: ParameterSummary[][] = [];
  for (let seed = 1; seed <= replications; seed++) {
    const { result } = await laboratory.fit({
      model: "normal-mixture",
      data: await dataSet(seed, isContaminated),
      prior: { mu: { dist: "truncated-normal", mean: 0, sd: 1, high: 0 } },
      method: distance === "exact" ? { name: "mcmc" } : { name: "abc-smc", particles: 1024, distance },
      budget: distance === "exact" ? {} : { simulations: distance === "hellinger" ? 2 * SAMPLES : SAMPLES },
      seed,
    });
    fits.push(result.parameters);
  }
  const columns = NAMES.map((_, j) => fits.map((parameters) => parameters[j]));
  const squares = columns.map((column, j) => column.map((fit) => (fit.mean - TRUTH[j]) ** 2));
  const errors = squares.map((column) => Math.sqrt(mean(column)));
  const noise = Math.sqrt(1 / replications + 1 / PAPER_REPLICATIONS);
  const checks = columns.flatMap((column, j) => {
    const label = `${distance}, ${NAMES[j]}`;
    const [bias, rmse] = [Math.abs(published.mean[j] - TRUTH[j]), published.rmse[j]];
    const scatter = Math.sqrt(rmse ** 2 - bias ** 2);
    const [centre, spread] = [mean(column.map((fit) => fit.mean)), mean(column.map((fit) => fit.sd))];
    // The exact posterior has one right value, so it may err on neither side.
    if (distance === "exact")
      return [near(`${label}: mean`, centre, published.mean[j], 3 * scatter * noise + ROUNDING)];
    return [
      atMost(`${label}: bias`, Math.abs(centre - TRUTH[j]), bias, 3 * scatter * noise),
      atMost(`${label}: sd`, spread, published.sd[j], WIDER * published.sd[j]),
      atMost(`${label}: rmse`, errors[j], rmse, (3 * rmse * noise) / Math.SQRT2),
    ];
  });
  const misses = columns.flatMap((column, j) =>
    column.map(({ quantiles }) => Number(TRUTH[j] < quantiles["0.025"] || TRUTH[j] > quantiles["0.975"])),
  );
  const missed = Math.max(0.05, 1 - mean(published.coverage));
  const missError = (Math.sqrt(missed * (1 - missed)) * noise) / Math.sqrt(NAMES.length);
  checks.push(atMost(`${distance}: intervals that miss the truth`, mean(misses), missed, 3 * missError));
  const sizes = columns[0].map(({ ess }) => ess);
  const size = { quantity: `${distance}, μ: median ESS`, expected: "", ours: formatCount(median(sizes)), holds: null };
  return { checks: [...checks, size], errors };
}

/** That a robust distance stays nearer the truth than Wasserstein, parameter by parameter. */
function nearerChecks(distance: string, errors: readonly number[], wasserstein: readonly number[]): Check[] {
  return NAMES.map((name, j) => ({
    quantity: `${distance}, ${name}: rmse against Wasserstein's`,
    expected: `< ${formatNumber(wasserstein[j])}`,
    ours: formatNumber(errors[j]),
    holds: errors[j] < wasserstein[j],
  }));
}

const TABLE_2: Record<string, Published> = {
  exact: {
    mean: [-1.48, 0.42, 3.19, 1.76],
    sd: [0.45, 0.16, 0.98, 1.11],
    coverage: [0.76, 0.78, 0.02, 0.84],
    rmse: [0.85, 0.14, 2.34, 1.32],
  },
  "cramer-von-mises": {
    mean: [-1.88, 0.43, 1.61, 1.29],
    sd: [0.3, 0.08, 0.42, 0.54],
    coverage: [0.88, 0.86, 0.58, 0.96],
    rmse: [0.37, 0.1, 0.77, 0.58],
  },
  hellinger: {
    mean: [-1.73, 0.5, 1.58, 1.37],
    sd: [0.28, 0.1, 0.69, 0.62],
    coverage: [0.84, 0.94, 0.88, 0.92],
    rmse: [0.52, 0.07, 1.18, 0.79],
  },
  wasserstein: {
    mean: [-1.49, 0.39, 2.31, 1.61],
    sd: [0.56, 0.13, 0.64, 0.93],
    coverage: [1, 0.82, 0.34, 1],
    rmse: [0.63, 0.14, 1.42, 0.79],
  },
};

export async function contaminatedChecks(laboratory: Laboratory, design: Design): Promise<Check[]> {
  const exact = await study(laboratory, "exact", design, TABLE_2.exact);
  const wasserstein = await study(laboratory, "wasserstein", design, TABLE_2.wasserstein);
  const claims: Check[] = [];
  const figures: Check[] = [];
  for (const distance of ["cramer-von-mises", "hellinger"]) {
    const { checks, errors } = await study(laboratory, distance, design, TABLE_2[distance]);
    claims.push(...nearerChecks(distance, errors, wasserstein.errors));
    figures.push(...checks);
  }
  return [...claims, ...figures, ...wasserstein.checks, ...exact.checks];
}
