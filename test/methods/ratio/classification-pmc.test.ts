import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { multinomialLoss } from "../../../src/methods/ratio/multinomial.js";
import { dot } from "../../../src/stats/linear/linalg.js";
import { asRows, columnsOf, rowOf } from "../../../src/stats/numerics/rows.js";
import { logSumExp } from "../../../src/stats/numerics/special.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean } from "../../../src/stats/samples/describe.js";
import { weightDivergences } from "../../../validation/class-weights.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { forAll } from "../../support/property.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (options) => ({ ...CONJUGATE_JOB, method: { name: "classification-pmc", ...options }, seed: 1 });

describe("classification-pmc", () => {
  it.each([{}, { classifier: "neural", particles: 100, targetEss: 250 }])(
    "matches the conjugate posterior with %o",
    async (options) => {
      const { result } = await fit(job(options));
      expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.03 });
      expect(result.warnings).toEqual([]);
      expect(result.details.pooledGenerations).toBeLessThan(result.details.generationEss.length);
    },
  );

  it("has weights nearer the exact ones than lfire's on the five-dimensional Gaussian", async () => {
    const random = new Random(keyFromSeed(1));
    const trials = [];
    for (let i = 0; i < 3; i++) trials.push(await weightDivergences(12, "posterior", random));
    // Even Gaussians fitted to a hundred simulations each would be at about 0.15.
    expect(mean(trials.map(({ classes }) => classes))).toBeLessThan(0.35);
    expect(mean(trials.map(({ classes, ratios }) => classes - ratios))).toBeLessThan(0);
  });

  it.each([{}, { hidden: [4] }])("is reproducible with %o", (options) =>
    expectReproducible(job({ particles: 12, simulationsPerParticle: 12, draws: 24, ...options })),
  );

  it("stays within a small budget, and says when its generations are too small", async () => {
    const { result } = await fit({ ...job({ particles: 10 }), budget: { simulations: 3000 } });
    expect(result.simulations.total).toBeLessThanOrEqual(3000);
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["small-generations", "budget-reached"]));
  });

  it.each([
    [{ classifier: "logistic", hidden: [8] }, {}, "method.hidden"],
    [{ classifier: "neural", products: true }, {}, "method.products"],
    [{ particles: 100 }, { budget: { simulations: 1000 } }, "budget.simulations"],
  ])("refuses %o", async (options, rest, field) =>
    expect((await refusal({ ...job(options), ...rest })).field).toBe(field),
  );
});

it("the multinomial kernel agrees with plain arithmetic", () => {
  forAll(
    fc.integer({ min: 1, max: 11 }),
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 4 }),
    (count, width, pairs) => {
      const random = new Random(keyFromSeed(`${count} ${width} ${pairs}`));
      const features = asRows(random.sample("normal", count * width, 0), width);
      const coefficients = asRows(random.sample("normal", 2 * pairs * width, 0, 3), 2 * pairs);
      const labels = Float64Array.from({ length: count }, () => random.integer(2 * pairs));
      const { loss, gradient } = multinomialLoss(features, labels, coefficients);
      let rest = loss;
      labels.forEach((label, i) => {
        const logits = columnsOf(coefficients).map((column) => dot(column, rowOf(features, i)));
        rest -= logSumExp(logits) - logits[label];
        logits.forEach((logit, k) => {
          for (let j = 0; j < width; j++)
            rowOf(gradient, j)[k] -=
              (Math.exp(logit - logSumExp(logits)) - Number(k === label)) * rowOf(features, i)[j];
        });
      });
      expect(Math.hypot(rest, ...gradient.values)).toBeLessThan(1e-10);
    },
  );
});
