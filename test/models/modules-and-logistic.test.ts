import { describe, expect, it } from "vitest";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import { fit, plan } from "../support/fit.js";
import { keyFromSeed } from "../support/seed.js";

const logNormal = (x, centre, spread) =>
  -0.5 * ((x - centre) / spread) ** 2 - Math.log(spread * Math.sqrt(2 * Math.PI));

/** The density of a pair with variance 1 + phi² and covariance 1, as the first and then the second given it. */
const logPair = (a, b, phi) => {
  const total = 1 + phi ** 2;
  return logNormal(a, 0, Math.sqrt(total)) + logNormal(b, a / total, Math.sqrt(total - 1 / total));
};

const CASES = [
  {
    model: "binomial-poisson",
    data: [[1, 4, 2, 10]],
    theta: [0.25, -2, 1],
    expected: Math.log(4 * 0.25 * 0.75 ** 3) + Math.log((10 * Math.exp(-1.75)) ** 2 / 2) - 10 * Math.exp(-1.75),
    bad: [[5, 4, 2, 10]],
  },
  {
    model: "biased-mean",
    data: [
      [1, 2, 0],
      [0, 3, 1],
    ],
    theta: [0.5, 1, 2],
    expected: logNormal(1, 0.5, 1) + logNormal(2, 1, 1) + logNormal(0, 0.5, 2) + logNormal(3, 1, 2),
    bad: [[1, 2]],
  },
  {
    model: "random-effects",
    data: [
      [1, 2],
      [0, -3],
    ],
    theta: [0.5, 2, 1],
    expected: logPair(1, 2, 0.5) + logPair(0, -3, 2),
    bad: [[1], [2]],
  },
  {
    model: "logistic-regression",
    data: [
      [1, 1, 2],
      [0, 1, -1],
      [1, 1, 0],
    ],
    theta: [0.5, -1],
    expected: -Math.log(1 + Math.exp(1.5)) - Math.log(1 + Math.exp(1.5)) - Math.log(1 + Math.exp(-0.5)),
    bad: [[2, 1]],
  },
];

describe.each(CASES)("$model", async ({ model, data, theta: given, expected, bad }) => {
  const { model: binding } = (await plan({ model, data, method: { name: "mcmc" } })).problem;
  const open = (observed = binding.observed) =>
    openModel({ ...binding, observed }, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
  const theta = Float64Array.from(given);

  it("has the log-likelihood of its definition, and that one's gradient", async () => {
    const [opened, gradient] = [await open(), new Float64Array(theta.length)];
    expect(await opened.logLikelihood(theta, { gradient })).toBeCloseTo(expected, 10);
    for (let j = 0; j < theta.length; j++) {
      const at = (step) => opened.logLikelihood(theta.map((value, i) => value + (i === j ? step : 0)));
      expect(gradient[j]).toBeCloseTo(((await at(1e-6)) - (await at(-1e-6))) / 2e-6, 6);
    }
  });

  it("simulates data whose score has mean zero", async () => {
    const simulator = await open();
    const scores = [];
    for (let i = 0; i < 150; i++) {
      const { values } = await simulator.simulate(rowsFrom([theta]), keyFromSeed(model), i);
      scores.push(new Float64Array(theta.length));
      await (await open({ ...binding.observed, values: values.slice() })).logLikelihood(theta, { gradient: scores[i] });
    }
    theta.forEach((_, j) => {
      const column = scores.map((score) => score[j]);
      expect(Math.abs(mean(column))).toBeLessThan((4 * sd(column)) / Math.sqrt(column.length));
    });
  });

  it("says what is wrong with impossible data", () =>
    expect(fit({ model, data: bad, method: { name: "mcmc" } })).rejects.toThrow(/data.* must/));
});

describe("a regression's response", () => {
  const planned = (data) => plan({ model: "logistic-regression", data, method: { name: "mcmc" } });

  it("is the first column, with a warning that names it, when none is called y", async () => {
    const { problem, warnings } = await planned({ repaid: [1, 0], one: [1, 1], age: [30, 40] });
    expect([...problem.model.observed.values, ...problem.model.design.values]).toEqual([1, 0, 1, 30, 1, 40]);
    expect(warnings).toEqual([{ code: "response-assumed", message: expect.stringContaining('"repaid"') }]);
  });

  it("is y wherever that stands", async () => {
    const { problem, warnings } = await planned({ owner: [0, 1], y: [1, 0] });
    expect([[...problem.model.observed.values], warnings]).toEqual([[1, 0], []]);
  });
});
