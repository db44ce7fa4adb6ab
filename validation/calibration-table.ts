// Table 1 of Bon, Warne, Nott and Drovandi, "Bayesian score calibration for approximate models".
import type { ParameterSummary } from "../src/engine/result-schema.js";
import { formatNumber } from "../src/platform/phrases.js";
import { mean, sd } from "../src/stats/samples/describe.js";
import { simulateMany } from "./simulate.js";
import { type Check, type Laboratory, near } from "./suite.js";

const TRUTH: number[] = [1, 10];
const PAPER_SETS = 100;
export const SURROGATE = "ornstein-uhlenbeck-limit";

export interface Row {
  label: string;
  job: object;
  sets: number;
  /** For μ and then D: the MSE, bias, sd and percentage coverage of Table 1. */
  paper: number[][];
}

export function calibrated(options: object): object {
  return { method: { name: "score-calibration", surrogate: SURROGATE, transform: "element-wise", ...options } };
}

export const TRUE_POSTERIOR: number[][] = [
  [0.12, -0.01, 0.26, 94],
  [5, 0.37, 1.48, 85],
];

function compare({ label, sets, paper }: Row, fits: ParameterSummary[], j: number): Check[] {
  const errors = fits.map((fit) => fit.mean - TRUTH[j]);
  const columns: [string, number[]][] = [
    ["MSE", fits.map((fit, i) => errors[i] ** 2 + fit.sd ** 2)],
    ["bias", errors],
    ["sd", fits.map((fit) => fit.sd)],
    [
      "coverage, %",
      fits.map(({ quantiles }) => 100 * Number(quantiles[0.05] < TRUTH[j] && TRUTH[j] < quantiles[0.95])),
    ],
  ];
  return columns.map(([name, values], k) => {
    const spread = k === 3 ? Math.sqrt(paper[j][k] * (100 - paper[j][k])) : sd(values);
    const allowance = 3 * spread * Math.sqrt(1 / sets + 1 / PAPER_SETS) + 0.005;
    return near(
      `${label} (${formatNumber(sets)} sets): ${name} of ${fits[0].name}`,
      mean(values),
      paper[j][k],
      allowance,
    );
  });
}

async function rowChecks(laboratory: Laboratory, row: Row, datasets: number[][]): Promise<Check[]> {
  const fits: ParameterSummary[][] = [];
  for (const [seed, data] of datasets.slice(0, row.sets).entries())
    fits.push((await laboratory.fit({ model: "ornstein-uhlenbeck", data, seed, ...row.job })).result.parameters);
  return TRUTH.flatMap((_, j) =>
    compare(
      row,
      fits.map((parameters) => parameters[j]),
      j,
    ),
  );
}

export async function tableChecks(laboratory: Laboratory, rows: Row[]): Promise<Check[]> {
  const datasets = await simulateMany(
    { model: "ornstein-uhlenbeck", theta: [...TRUTH, 2], observations: 100, seed: 1 },
    100,
  );
  const checks: Check[] = [];
  for (const row of rows) checks.push(...(await rowChecks(laboratory, row, datasets)));
  return checks;
}
