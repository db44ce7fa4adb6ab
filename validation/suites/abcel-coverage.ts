import { formatNumber } from "../../src/platform/phrases.js";
import { logEmpiricalRatio } from "../../src/stats/densities/empirical-likelihood.js";
import { gaussianEntropy } from "../../src/stats/densities/entropy.js";
import { solveFactored } from "../../src/stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../src/stats/numerics/numeric.js";
import { type Rows, rowsFrom, sliceRows } from "../../src/stats/numerics/rows.js";
import { normalCdf } from "../../src/stats/numerics/special.js";
import { mean, quantile, sum } from "../../src/stats/samples/describe.js";
import { simulateMany } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near } from "../suite.js";

const REPEATS = 100;
const GRID_REPEATS = 2000;
const LEVELS: number[] = [0.25, 0.5, 0.75];

interface Row {
  label: string;
  summaries: unknown[];
  count: number;
  coverage: number;
  length: number;
}

/** Null for a data set that is never inside the hull. It does not cover. */
type Interval = number[] | null;

const QUARTILES: Row = {
  label: "quartiles",
  summaries: [{ name: "quantiles", probs: LEVELS }],
  count: 75,
  coverage: 0.93,
  length: 0.329,
};

const TABLE: Row[] = [
  { label: "mean", summaries: ["mean"], count: 25, coverage: 0.95, length: 0.36 },
  { label: "median", summaries: ["median"], count: 25, coverage: 0.95, length: 0.446 },
  { label: "two moments", summaries: ["mean", "variance"], count: 40, coverage: 0.94, length: 0.331 },
  { label: "mean and median", summaries: ["mean", "median"], count: 40, coverage: 0.94, length: 0.33 },
  { label: "three moments", summaries: ["mean", "variance", "skewness"], count: 70, coverage: 0.91, length: 0.307 },
  QUARTILES,
];

function standardSets(seed: number, count: number): Promise<number[][]> {
  return simulateMany({ model: "normal", theta: [0, 1], observations: 100, seed }, count);
}

function quartilesOf(data: number[]): number[] {
  return LEVELS.map((level) => quantile(data, level));
}

function coverageOf(intervals: Interval[]): number {
  return mean(intervals.map((interval) => Number(interval !== null && interval[0] < 0 && interval[1] > 0)));
}

function reported(quantity: string, value: number): Check {
  return { quantity, expected: "", ours: formatNumber(value, 3), holds: null };
}

function againstPaper(label: string, { coverage, length }: Row, intervals: Interval[]): Check[] {
  const lengths = intervals.flatMap((interval) => (interval ? [interval[1] - interval[0]] : []));
  const error = Math.sqrt(coverage * (1 - coverage) * (1 / REPEATS + 1 / intervals.length));
  return [
    near(`${label}: coverage`, coverageOf(intervals), coverage, 2 * error),
    near(`${label}: mean length`, mean(lengths), length, 0.06 * length),
    reported(`${label}: data sets with no posterior`, intervals.length - lengths.length),
  ];
}

async function fitInterval(laboratory: Laboratory, row: Row, data: number[], seed: number): Promise<Interval> {
  const prior = { mu: { dist: "normal", mean: 0, sd: 1 }, sigma: { dist: "constant", value: 1 } };
  const method = { name: "abcel", simulationsPerStep: row.count, entropyTerm: "added", sampler: "amis", draws: 600 };
  try {
    const { result } = await laboratory.fit({ model: "normal", data, prior, summaries: row.summaries, method, seed });
    return ["0.025", "0.975"].map((level) => result.parameters[0].quantiles[level]);
  } catch (error) {
    if (String(error).includes("never inside the convex hull")) return null;
    throw error;
  }
}

const [CELLS, CELL_WIDTH, ESTIMATES] = [37, 0.02, 20];

/** ABCel's interval with no search or sampler. The mean only shifts the quartiles, so simulations at zero serve every cell. */
function gridInterval(observed: number[], steps: { sample: Rows; entropy: number }[], first: number): Interval {
  const low = mean(observed) - (CELLS * CELL_WIDTH) / 2;
  const gaps = new Float64Array(steps[0].sample.values.length);
  const masses = Array.from({ length: CELLS }, (_, cell) => {
    const mu = low + (cell + 0.5) * CELL_WIDTH;
    let mass = 0;
    for (let i = 0; i < ESTIMATES; i++) {
      const { sample, entropy } = steps[(first + cell * ESTIMATES + i) % steps.length];
      for (let at = 0; at < gaps.length; at++) gaps[at] = sample.values[at] + mu - observed[at % sample.width];
      mass += Math.exp(logEmpiricalRatio({ ...sample, values: gaps }) / sample.count + entropy - mu ** 2 / 2);
    }
    return mass;
  });
  if (sum(masses) === 0) return null;
  return [0.025, 0.975].map((level) => {
    let [cell, left] = [0, level * sum(masses)];
    while (left > masses[cell]) left -= masses[cell++];
    return low + (cell + left / masses[cell]) * CELL_WIDTH;
  });
}

/** Tells the method's own coverage from the sampler's error and from the luck of 100 data sets. */
async function quartileChecks(sets: number[][], sampled: Interval[]): Promise<Check[]> {
  const { count, length } = QUARTILES;
  const pool = rowsFrom((await standardSets(2, 500 * count)).map(quartilesOf));
  const steps = Array.from({ length: pool.count / count }, (_, i) => {
    const sample = sliceRows(pool, i * count, (i + 1) * count);
    return { sample, entropy: gaussianEntropy(sample) };
  });
  const intervals = sets.map((data, i) => gridInterval(quartilesOf(data), steps, i));
  const factor = cholesky(sampleMoments(pool).covariance);
  const bestSd = factor ? 1 / Math.sqrt(sum(solveFactored(factor, [1, 1, 1]))) : NaN;
  return [
    near(
      "quartiles: coverage of AMIS, against a grid",
      coverageOf(sampled),
      coverageOf(intervals.slice(0, REPEATS)),
      0.05,
    ),
    ...againstPaper(`quartiles, grid, ${GRID_REPEATS} data sets`, QUARTILES, intervals),
    reported("quartiles: sd of the best linear estimate", bestSd),
    reported("quartiles: its coverage at the printed length", 2 * normalCdf(length / 2 / bestSd) - 1),
  ];
}

async function run(laboratory: Laboratory): Promise<Check[]> {
  const sets = await standardSets(1, GRID_REPEATS);
  const checks: Check[] = [];
  for (const row of TABLE) {
    const intervals: Interval[] = [];
    for (let seed = 0; seed < REPEATS; seed++) intervals.push(await fitInterval(laboratory, row, sets[seed], seed));
    checks.push(...againstPaper(`${row.label}, m = ${row.count}`, row, intervals));
    if (row === QUARTILES) checks.push(...(await quartileChecks(sets, intervals)));
  }
  return checks;
}

export const suite: Suite = {
  title: "ABCel's coverage and interval lengths",
  method: [
    'Table 1 of Chaudhuri, Ghosh and Pham, "On an empirical likelihood based solution to the approximate Bayesian computation problem": 95% intervals for the mean of 100 standard normal observations, over 100 data sets. The entropy is added, as there; it does not depend on the mean. Each fit has 600 draws of AMIS in place of 50,000 of a chain, and skewness stands for the third central moment. Coverage holds within two standard errors of the difference between the two studies, and length within 6%.',
    "**The printed coverage of the quartiles, 0.93, is out of reach at the printed length.** Intervals of that length around the best linear estimate from the quartiles cover about 0.87. ABCel covers no more over 2,000 data sets, with its posterior on a grid and the Gaussian entropy. On the first 100 the grid and AMIS must agree within five data sets; 600 draws are few for a data set at the edge of the hull, whose fit warns `low-ess`. The paper's figure has a standard error of about 0.03, and it reports the m at which its coverage came near 0.95.",
    "A data set has no posterior when the spacing of its quartiles, which no mean changes, is so unusual that 75 simulations hardly ever surround it. The job then fails and names `simulationsPerStep`, and the data set counts as not covered.",
  ].join("\n\n"),
  run,
};
