import { describe, expect, it } from "vitest";
import { modelOdds } from "../../../src/methods/abc/model-odds.js";
import { asRows } from "../../../src/stats/numerics/rows.js";
import { normalCdf } from "../../../src/stats/numerics/special.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean, sd } from "../../../src/stats/samples/describe.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const random = new Random(keyFromSeed("model choice"));
const density = (x, centre, variance) => Math.exp((-0.5 * (x - centre) ** 2) / variance) / Math.sqrt(variance);
const rival = (centre, spread) => ({
  name: "normal",
  prior: { ...CONJUGATE_JOB.prior, mu: { dist: "normal", mean: centre, sd: spread } },
});
const job = (options, rest = {}) => ({
  ...CONJUGATE_JOB,
  method: { name: "model-choice", models: [rival(1, 0.5), rival(0, 2)], simulations: 90_000, ...options },
  seed: 1,
  ...rest,
});
// The mean of the eight observations is 11/8, and is sufficient across these models.
const EVIDENCE = [
  [0, 0.25],
  [1, 0.25],
  [0, 4],
].map(([centre, variance]) => density(11 / 8, centre, variance + 1 / 8));

function expectProbabilities({ details: { models } }, masses, bias = 0) {
  const total = masses.reduce((a, b) => a + b);
  models.forEach(({ probability, standardError }, model) => {
    expect(standardError).toBeLessThan(0.03);
    expect(Math.abs(probability - masses[model] / total)).toBeLessThan(4 * standardError + bias);
  });
}

describe("model-choice", () => {
  it.each(["none", "logistic"])("gives the exact probabilities and Bayes factors with adjust %s", async (adjust) => {
    const { result } = await fit(job({ adjust, probabilities: [6, 1, 2] }));
    expectProbabilities(
      result,
      EVIDENCE.map((value, model) => value * [6, 1, 2][model]),
    );
    const { bayesFactors, models, best } = result.details;
    expect(Math.abs(Math.log(bayesFactors[1][2] / (EVIDENCE[1] / EVIDENCE[2])))).toBeLessThan(0.25);
    expect(best).toBe("normal (2)");
    expect(result.parameters[0].mean).toBeCloseTo(
      models.reduce((total, { probability }, k) => total + probability * (k + 1), 0),
      9,
    );
    expect(warningCodes(result)).toEqual(["insufficient-summaries"]);
  });

  it.each(["learned", "wasserstein"])("works, and is reproducible, with the distance %s", async (distance) => {
    const { result } = await expectReproducible(job({ distance, keep: 400 }, { budget: { simulations: 45_000 } }));
    expectProbabilities(result, EVIDENCE, 0.03);
    expect(result.stopReason).toBe("simulation-budget");
    expect(warningCodes(result).includes("insufficient-summaries")).toBe(distance === "learned");
  });

  it("favours neither of two models that always tie, and says that it cannot tell them apart", async () => {
    const { result } = await fit(job({ models: [rival(1, 1)], simulations: 4000 }, { summaries: ["count"] }));
    expect(result.details.models.map(({ probability }) => probability)).toEqual([0.5, 0.5]);
    expect(warningCodes(result)).toContain("models-confused");
  });

  it("gives no Bayes factor against a model that never came near", async () => {
    const { result } = await fit(job({ models: [rival(50, 1)], simulations: 4000 }));
    expect(result.details.bayesFactors).toEqual([
      [1, null],
      [null, null],
    ]);
    expect(result.details.confusion.matrix).toEqual([
      [1, 0],
      [0, 1],
    ]);
    expect(warningCodes(result)).toContain("few-accepted");
  });

  it("reports standard errors that match the scatter of its regression", () => {
    const runs = Array.from({ length: 60 }, () => {
      const offsets = random.sample("uniform", 150, -1, 2);
      const models = Array.from(offsets, (x) => Number(random.uniform() < 1 / (1 + Math.exp(1 - x))));
      return modelOdds(
        models,
        asRows(offsets, 1),
        offsets.map((x) => 1 - (x * x) / 5),
        [1, 1],
      );
    });
    const estimates = runs.map(({ probabilities }) => probabilities[1]);
    expect(Math.abs(mean(estimates) - 1 / (1 + Math.E))).toBeLessThan(0.025);
    expect(Math.abs(mean(runs.map(({ errors }) => errors[1])) / sd(estimates) - 1)).toBeLessThan(0.35);
  });

  it.each([
    ["method.models", job({ models: undefined })],
    ["method.models", job({ models: ["normal"] })],
    ["method.models[0]", job({ models: ["exponentail"] })],
    [
      "method.models[0].prior.nu",
      job({ models: [{ name: "exponential", prior: { nu: { dist: "constant", value: 1 } } }] }),
    ],
    ["method.probabilities", job({ probabilities: [1, 1] })],
    ["method.adjust", job({ distance: "energy", adjust: "logistic" })],
    ["budget.simulations", job({}, { budget: { simulations: 100 } })],
    ["model", { data: [1, 2], method: { name: "model-choice", models: ["normal", "exponential"] } }],
    [
      "summaries",
      {
        model: "stochastic-volatility",
        data: CONJUGATE_JOB.data,
        method: { name: "model-choice", models: ["normal"] },
      },
    ],
  ])("is refused at %s", async (field, refused) => {
    expect(await refusal(refused)).toMatchObject({ field });
  });
});

describe("model-choice on a table", () => {
  // Three times as many rows of N(0, 1) as of N(2, 1).
  const model = Float64Array.from({ length: 16_000 }, (_, i) => (i < 12_000 ? 1 : 2));
  const columns = [model, model.map((code) => random.normal(2 * (code - 1), 1))];
  const options = { datasets: { sims: { names: ["model", "s"], columns, levels: { model: ["low", "high"] } } } };
  const onTable = (table = {}) => ({
    observedSummaries: [1.3],
    method: { name: "model-choice", keep: 1500, table: { dataset: "sims", ...table } },
    seed: 1,
  });

  it("allows for unequal numbers of rows, and finds the best classifier's error rates", async () => {
    const { result } = await fit(onTable(), options);
    expectProbabilities(result, [density(1.3, 0, 1), density(1.3, 2, 1)]);
    expect(result.details.best).toBe("high");
    result.details.confusion.matrix.forEach((row, k) => {
      expect(Math.abs(row[k] - normalCdf(1))).toBeLessThan(4 * Math.sqrt((0.84 * 0.16) / 200));
    });
  });

  it("refuses a column that does not name models", async () => {
    expect(await refusal(onTable({ model: "s" }), options)).toMatchObject({ field: "method.table.model" });
  });
});
