import { type Basis, featuresOf, withReaches } from "../../src/methods/ratio/features.js";
import { type FitSettings, fitLogRatio } from "../../src/methods/ratio/ratio-estimator.js";
import { formatNumber, formatShare } from "../../src/platform/phrases.js";
import { fittedGaussianLogDensity } from "../../src/stats/densities/gaussian.js";
import { dot } from "../../src/stats/linear/linalg.js";
import {
  type Rows,
  asRows,
  columnOf,
  makeRows,
  mapRows,
  pickRows,
  rowOf,
  rowsFrom,
} from "../../src/stats/numerics/rows.js";
import { logSumExp } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { mean, orderOf, sd, sum, variance } from "../../src/stats/samples/describe.js";
import { weightedMeanAndSd, weightsFromLogs } from "../../src/stats/samples/weighted.js";
import { archLogLikelihood } from "../arch.js";
import { simulateMany } from "../simulate.js";
import type { Check, Suite } from "../suite.js";
import { summariserFor } from "../summaries.js";

const SIMULATIONS = 1000;
const REJECTION_SIMULATIONS = 200_000;
const REJECTION_DRAWS = 100;
const LAGS: number[] = [1, 2, 3, 4, 5];
const GRID: number[][] = Array.from({ length: 300 }, (_, i) => [
  (Math.floor(i / 15) + 0.5) / 10 - 1,
  ((i % 15) + 0.5) / 15,
]);

interface Variant {
  label: string;
  /** From five autocorrelations, then the variance. */
  summarise: (row: Float64Array) => number[];
  noise: number;
  risk: FitSettings["risk"];
  drawsTailsIn: boolean;
  /** Whether it is a reading of the paper's experiment in which LFIRE must win. */
  isChecked: boolean;
}

const USUAL: Omit<Variant, "label"> = {
  summarise: (row) => [...row],
  noise: 0,
  risk: "deviance",
  drawsTailsIn: true,
  isChecked: true,
};
/** What the paper's summaries may have been. */
const READINGS: Variant[] = [
  { ...USUAL, label: "With the variance" },
  { ...USUAL, label: "Autocorrelations alone", summarise: (row) => [...row.subarray(0, 5)], isChecked: false },
  { ...USUAL, label: "Autocovariances alone", summarise: (row) => LAGS.map((_, j) => row[j] * row[5]) },
];
const VARIANTS: Variant[] = [
  ...READINGS,
  { ...USUAL, label: "With the variance and 15 noise summaries", noise: 15 },
  { ...USUAL, label: "With the variance, by misclassification", risk: "misclassification" },
  { ...USUAL, label: "With the variance, tails left as they are", drawsTailsIn: false, isChecked: false },
  {
    ...USUAL,
    label: "With the log variance",
    summarise: (row) => [...row.subarray(0, 5), Math.log(row[5])],
    isChecked: false,
  },
];

/** Equation 25, for densities given by their logs on the grid. */
function symmetrisedKl(p: number[], q: number[]): number {
  const [a, b] = [logSumExp(p), logSumExp(q)];
  return 0.5 * sum(p.map((value, i) => (Math.exp(value - a) - Math.exp(q[i] - b)) * (value - a - q[i] + b)));
}

/** The posterior sd of θ₂, averaged over the series. */
function meanSpread(posteriors: number[][]): number {
  const values = Float64Array.from(GRID, (theta) => theta[1]);
  return mean(posteriors.map((logs) => weightedMeanAndSd(values, weightsFromLogs(Float64Array.from(logs))).sd));
}

function summariesOf(series: number[]): number[] {
  const centre = mean(series);
  const gaps = series.map((value) => value - centre);
  return [...LAGS.map((lag) => dot(gaps.slice(lag), gaps) / dot(gaps, gaps)), variance(series)];
}

/** The summaries, their products, and columns of white noise. */
function featuresWithNoise(basis: Basis, summaries: Rows, noise: number, random: Random): Rows {
  const terms = featuresOf(basis, summaries);
  const out = asRows(random.sample("normal", terms.count * (terms.width + noise), 0), terms.width + noise);
  for (let i = 0; i < terms.count; i++) rowOf(out, i).set(rowOf(terms, i));
  return out;
}

function reported(quantity: string, expected: string, ours: number): Check {
  return { quantity, expected, ours: formatNumber(ours), holds: null };
}

/** What a reading's summaries say of θ₂, with neither estimator involved. */
function byRejection({ label, summarise }: Variant, observed: Rows, thetas: Rows, simulated: Rows): Check[] {
  const width = summarise(rowOf(observed, 0)).length;
  const { values } = mapRows(simulated, width, summarise);
  const posteriors = Array.from({ length: observed.count }, (_, k) => {
    const target = summarise(rowOf(observed, k));
    const distances = new Float64Array(simulated.count);
    for (let at = 0; at < values.length; at++)
      distances[Math.floor(at / width)] += (values[at] - target[at % width]) ** 2;
    return columnOf(pickRows(thetas, orderOf(distances).slice(0, REJECTION_DRAWS)), 1);
  });
  return [
    reported(`${label}: mean of θ₂ by rejection`, "0.635", mean(posteriors.map((draws) => mean(draws)))),
    reported(`${label}: sd of θ₂ by rejection`, "0.178", mean(posteriors.map((draws) => sd(draws)))),
  ];
}

export const suite: Suite = {
  title: "LFIRE against synthetic likelihood on ARCH(1)",
  method: [
    "Section 5.2 of Thomas, Dutta, Corander, Kaski and Gutmann, \"Likelihood-free inference by ratio estimation\": 100 series of 100 steps at (0.3, 0.7), the summaries with their products, and 1,000 simulations at each point and from the prior. The grid is 20 by 15 where the paper's is 100 by 100. It calls the estimators of `lfire` and `bsl` directly, on the same summaries, so that one fit at a point serves every series; the shared sample is therefore the paper's, from the prior. The risk is the deviance unless stated. Divergences are symmetrised KL from the exact posterior. LFIRE must be nearer for most series.",
    "The paper names five autocorrelations as the summaries of both methods, but its figures cannot come from those alone, which have no scale and say almost nothing of θ₂. The first rows test three readings against the rejection ABC of its Supplement B, by the nearest 100 of 200,000 simulations, so neither estimator plays a part. Adding the series' variance, as the `arch` model and ELFI's ARCH example do, comes nearest. This is our reading, and the rows for the others are kept. With autocorrelations alone neither method has a sure lead: other random numbers give LFIRE as few as 42% of the series, so that row is only reported. Against it, the paper calls 15 noise summaries almost half of all, and they are 35% with the variance and 42% without.",
    "Unlike the paper, `lfire` draws in the far tails of each summary. The variance has such tails under the prior, so with them left as they are the result depends on the largest value in the shared sample. Synthetic likelihood is the plain Gaussian one, and gets no noise summaries, as in the paper. The variance is far from Gaussian and its log is not, so the rows for the log show how much of LFIRE's lead comes from that.",
  ].join("\n\n"),
  async run(): Promise<Check[]> {
    const random = new Random(keyFromSeed("arch"));
    const series = await simulateMany({ model: "arch", theta: [0.3, 0.7], observations: 100, seed: 1 }, 100);
    const summaries = [{ name: "autocorrelation", lags: LAGS }, "variance"];
    const model = await summariserFor({ model: "arch", data: series[0], summaries, method: { name: "bsl" } });
    const fromPrior = (count: number): Rows =>
      mapRows(makeRows(count, 0), 2, () => [random.uniform(-1, 1), random.uniform()]);
    const simulated = [rowsFrom(series.map(summariesOf)), await model.simulate(fromPrior(SIMULATIONS), SIMULATIONS)];
    for (const theta of GRID) simulated.push(await model.simulate(rowsFrom([theta]), SIMULATIONS));
    const thetas = fromPrior(REJECTION_SIMULATIONS);
    const table = await model.simulate(thetas, thetas.count);
    model.close();
    const readings = READINGS.flatMap((reading) => byRejection(reading, simulated[0], thetas, table));

    const exact = series.map((values) => GRID.map((theta) => archLogLikelihood(theta, values)));
    const checks = VARIANTS.flatMap(({ label, summarise, noise, risk, drawsTailsIn, isChecked }): Check[] => {
      const width = summarise(rowOf(simulated[0], 0)).length;
      const [observed, marginal, ...samples] = simulated.map((rows) => mapRows(rows, width, summarise));
      const plain = { columns: [...Array(width).keys()], observed: new Float64Array(width), products: true };
      const basis = drawsTailsIn ? withReaches(plain, marginal) : plain;
      const [controls, data] = [marginal, observed].map((rows) => featuresWithNoise(basis, rows, noise, random));
      const settings = { folds: 10, penalties: 100, smallestRatio: 1e-4, risk };
      const fits = samples.map((sample) =>
        fitLogRatio(featuresWithNoise(basis, sample, noise, random), controls, settings),
      );
      const ratios = series.map((_, k) => fits.map((fit) => fit[0] + dot(fit.subarray(1), rowOf(data, k))));
      const gaussians = series.map((_, k) =>
        samples.map((sample) => fittedGaussianLogDensity(sample, rowOf(observed, k))),
      );
      const [ours, synthetic] = [ratios, gaussians].map((all) => all.map((logs, k) => symmetrisedKl(exact[k], logs)));
      const share = mean(ours.map((divergence, k) => Number(divergence < synthetic[k])));
      return [
        {
          quantity: `${label}: series where LFIRE is nearer`,
          expected: isChecked ? `over 50%; the paper has ${noise ? "83%" : "82%"}` : "",
          ours: formatShare(share),
          holds: isChecked ? share > 0.5 : null,
        },
        reported(`${label}: mean divergence of LFIRE`, noise ? "1.51" : "1.48", mean(ours)),
        reported(`${label}: mean divergence of synthetic likelihood`, "2.25", mean(synthetic)),
        reported(`${label}: LFIRE's mean sd of θ₂`, "0.193", meanSpread(ratios)),
      ];
    });
    return [...readings, ...checks, reported("The exact posterior's mean sd of θ₂", "0.151", meanSpread(exact))];
  },
};
