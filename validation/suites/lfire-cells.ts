import { featuresOf, withReaches } from "../../src/methods/ratio/features.js";
import { type FitSettings, fitLogRatio } from "../../src/methods/ratio/ratio-estimator.js";
import { formatNumber } from "../../src/platform/phrases.js";
import { dot } from "../../src/stats/linear/linalg.js";
import { type Rows, columnsOf, makeRows, mapRows, rowOf, sliceRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { mean } from "../../src/stats/samples/describe.js";
import { weightsFromLogs } from "../../src/stats/samples/weighted.js";
import { simulate } from "../simulate.js";
import type { Check, Suite } from "../suite.js";
import { type Summariser, summariserFor } from "../summaries.js";

const TRUTH: number[] = [0.35, 0.001];
const PAPER: [number, number][] = [
  [50, 17.3],
  [100, 23.9],
  [150, 30.5],
];

function fewDozen(quantity: string, count: number, paper: number): Check {
  return {
    quantity,
    expected: `10 to 60; the paper has ${paper}`,
    ours: formatNumber(count),
    holds: count >= 10 && count <= 60,
  };
}

/** What sparser settings cost. Each point's own data set is fitted by weighting all the points. */
async function priceOfSparsity(model: Summariser, data: number[], fromPrior: Rows, random: Random): Promise<Check[]> {
  const size = fromPrior.count;
  const nearby = (count: number): Rows =>
    mapRows(makeRows(count, 0), 2, () => [random.normal(TRUTH[0], 0.04), random.uniform(0.0001, 0.0025)]);
  const thetas = nearby(120);
  const samples: Rows[] = [];
  for (let i = 0; i < thetas.count; i++) samples.push(await model.simulate(sliceRows(thetas, i, i + 1), size));
  const sets = await model.simulate(thetas, thetas.count);
  const [focused, wide] = [await model.simulate(nearby(size), size), await model.simulate(fromPrior, size)];
  const choices: [string, Rows, FitSettings["risk"]][] = [
    ["Focused sample, deviance (the defaults)", focused, "deviance"],
    ["Focused sample, misclassification", focused, "misclassification"],
    ["Prior sample, deviance", wide, "deviance"],
    ["Prior sample, misclassification (the paper)", wide, "misclassification"],
  ];
  return choices.map(([label, marginal, risk]) => {
    const basis = withReaches(
      { columns: [...data.keys()], observed: Float64Array.from(data), products: "squares" },
      marginal,
    );
    const [controls, observed] = [marginal, sets].map((rows) => featuresOf(basis, rows));
    const settings = { folds: 10, penalties: 50, smallestRatio: 1e-4, risk };
    const fits = samples.map((sample) => fitLogRatio(featuresOf(basis, sample), controls, settings));
    const weights = fits.map((_, k) =>
      weightsFromLogs(Float64Array.from(fits, (fit) => fit[0] + dot(fit.subarray(1), rowOf(observed, k)))),
    );
    const errors = columnsOf(thetas).map((truths) =>
      Math.sqrt(mean(truths.map((truth, k) => (dot(weights[k], truths) - truth) ** 2))),
    );
    const selected = mean(fits.map((fit) => fit.filter(Boolean).length));
    return {
      quantity: `${label}: selected, and the two errors`,
      expected: "",
      ours: [selected, ...errors].map((value) => formatNumber(value, 2)).join(", "),
      holds: null,
    };
  });
}

export const suite: Suite = {
  title: "LFIRE on cell spreading",
  method: [
    "Section 7 of Thomas, Dutta, Corander, Kaski and Gutmann, \"Likelihood-free inference by ratio estimation\", on data simulated at (0.35, 0.001): 145 summaries, their squares and a constant. The first rows follow the paper (a shared sample from the prior, and misclassification as the risk) and average over 15 draws from the prior. The next run the method with its own defaults, but 150 simulations at each of 300 draws and a budget of 600,000 that shortens the search, and average over the posterior. The first image is the model's default, since the paper's is not available.",
    "The defaults select more than the paper does. Every Hamming distance says a little about motility, so the true ratio is not sparse. A few summaries tell a point from the whole prior, but telling it from its neighbours takes many. The last rows measure what sparser settings cost: the root mean squared errors of the posterior means of motility and proliferation, over 120 data sets simulated near the truth, with 150 simulations in each class.",
  ].join("\n\n"),
  async run(laboratory): Promise<Check[]> {
    const data = await simulate({ model: "cell-spreading", theta: TRUTH, seed: 1 });
    const job = {
      model: "cell-spreading",
      data,
      method: { name: "lfire", simulationsPerDraw: 150, marginalSimulations: 150, draws: 300 },
      budget: { simulations: 600_000 },
      seed: 1,
    };
    const model = await summariserFor(job);
    const random = new Random(keyFromSeed("cells"));
    const fromPrior = (count: number): Rows =>
      mapRows(makeRows(count, 0), 2, () => [random.uniform(), random.uniform(0, 0.01)]);
    const basis = { columns: [...data.keys()], observed: new Float64Array(data.length), products: "squares" as const };
    const checks: Check[] = [];
    for (const [size, paper] of PAPER) {
      const controls = featuresOf(basis, await model.simulate(fromPrior(size), size));
      const counts: number[] = [];
      for (let i = 0; i < 15; i++) {
        const cases = featuresOf(basis, await model.simulate(fromPrior(1), size));
        counts.push(
          fitLogRatio(cases, controls, {
            folds: 10,
            penalties: 100,
            smallestRatio: 1e-4,
            risk: "misclassification",
          }).filter(Boolean).length,
        );
      }
      checks.push(fewDozen(`Selected of 291, with ${size} simulations`, mean(counts), paper));
    }
    const prices = await priceOfSparsity(model, data, fromPrior(150), random);
    model.close();
    const { result } = await laboratory.fit(job);
    return [
      ...checks,
      fewDozen("Selected by the method, with 150 simulations", 1 + (result.details.meanSelected as number), 30.5),
      ...result.parameters.map(({ name, quantiles }, j) => ({
        quantity: `95% interval of ${name}`,
        expected: `holds ${TRUTH[j]}`,
        ours: `${formatNumber(quantiles["0.025"])} to ${formatNumber(quantiles["0.975"])}`,
        holds: quantiles["0.025"] < TRUTH[j] && TRUTH[j] < quantiles["0.975"],
      })),
      {
        quantity: "Warnings",
        expected: "",
        ours: result.warnings.map(({ code }) => code).join(", ") || "none",
        holds: null,
      },
      ...prices,
    ];
  },
};
