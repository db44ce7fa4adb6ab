import { expect, it } from "vitest";
import { fit, refusal } from "../../support/fit.js";
import { expectPosterior } from "../../support/posterior.js";

const data = Array.from({ length: 20 }, (_, i) => -Math.log((i + 0.5) / 20) / 2);
const total = 0.1 + data.reduce((a, b) => a + b);
const job = {
  model: "exponential",
  data,
  prior: { rate: { dist: "gamma", shape: 1, rate: 0.1 } },
  summaries: ["learned"],
  seed: 1,
};

it("gives ABC summaries that hold what the rows say", async () => {
  const { result } = await fit({ ...job, method: "abc-smc", budget: { simulations: 25_000 } });
  expectPosterior(result.parameters[0], { mean: 21 / total, sd: Math.sqrt(21) / total }, { bias: 0.15, minEss: 100 });
  expect(result.provenance.job.summaries).toEqual(["learned"]);
});

it.each([
  [{ summaries: ["learned", "mean"] }, "summaries"],
  [{ data: undefined, observedSummaries: [1], observations: 5 }, "observedSummaries"],
  [{ budget: { simulations: 300 } }, "budget.simulations"],
])("refuses %j", async (changes, field) => {
  expect(await refusal({ ...job, method: "abc-smc", ...changes })).toMatchObject({ field });
});
