import { describe, expect, it } from "vitest";
import { openPart } from "../../../src/method-runtime/task.js";
import { fitBinding } from "../../../src/methods/abc-chains/binding-function.js";
import { quasiLikelihoodMove } from "../../../src/methods/abc-chains/quasi-likelihood.js";
import { solveSquare } from "../../../src/stats/linear/square-system.js";
import { asRows, mapRows } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { evaluateSpline, fitAdditiveSpline } from "../../../src/stats/regression/additive-spline.js";
import { diagnoseChains } from "../../../src/stats/samples/convergence.js";
import { mean, sd } from "../../../src/stats/samples/describe.js";
import { GAMMA_SAMPLE } from "../../../validation/abc-chains.js";
import { fit, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";
import { expectGammaPosterior } from "./gamma-posterior.js";

const method = (proposal, options) => ({
  name: "abc-mcmc",
  proposal: { name: "quasi-likelihood", ...proposal },
  ...options,
});

describe("the quasi-likelihood proposal", () => {
  it("recovers the exact gamma posterior at the tolerance that it suggests", async () => {
    const options = { acceptanceRate: 0.12, targetEss: 200 };
    const { result, draws } = await fit({ model: "gamma", data: GAMMA_SAMPLE, method: method({}, options), seed: 1 });
    expectGammaPosterior({ result, draws }, 0.1);
    expect(result.details.epsilon).toBe(result.details.quasiLikelihood.suggestedEpsilon);
  });

  it("weighs in the prior when it proposes independently", async () => {
    const options = { acceptanceRate: 0.25, targetEss: 200 };
    const { result } = await fit({
      ...CONJUGATE_JOB,
      method: method({ variance: "constant", independent: true }, options),
      seed: 1,
    });
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.05 });
    expect(result.details.quasiLikelihood.estimate[0].value).toBeCloseTo(1.375, 1);
  });

  it("leaves its target as it is where the mean function folds and the variance varies", async () => {
    const random = new Random(keyFromSeed(1));
    const points = asRows(random.sample("normal", 2000, 0, 2), 1);
    const summaries = mapRows(points, 1, ([u]) => [(u + 0.5) ** 2 + Math.exp(0.3 * u) * random.normal()]);
    const binding = fitBinding(points, summaries, Float64Array.of(1), true);
    const move = await openPart(quasiLikelihoodMove({ binding, root: null, spread: Float64Array.of(1) }), {});
    const [current, next] = [new Float64Array(1), new Float64Array(1)];
    const draws = new Float64Array(25_000).map(() => {
      const logRatio = move.propose(current, random, next);
      if (logRatio + (current[0] ** 2 - next[0] ** 2) / 2 > -random.exponential()) current.set(next);
      return current[0];
    });
    const ess = diagnoseChains(draws, 1).bulkEss;
    expectPosterior({ name: "u", mean: mean(draws), sd: sd(draws), ess }, { mean: 0, sd: 1 }, { minEss: 600 });
  });

  it("falls back on a random walk when a summary says nothing", async () => {
    const { result } = await fit({
      ...CONJUGATE_JOB,
      summaries: ["count"],
      method: method({}, { iterations: 2000 }),
      budget: { simulations: 20_000 },
      seed: 1,
    });
    expect(warningCodes(result)).toContain("quasi-likelihood-failed");
    expectPosterior(result.parameters[0], { mean: 0, sd: 0.5 });
  });

  it("is reproducible", () =>
    expectReproducible({
      model: "gamma",
      data: GAMMA_SAMPLE,
      method: method({}, { iterations: 100 }),
      budget: { simulations: 4000 },
      seed: 1,
    }));
});

describe("its arithmetic", () => {
  it("fits an additive function, and differentiates the fit inside and beyond the knots", () => {
    const random = new Random(keyFromSeed(2));
    const inputs = asRows(random.sample("uniform", 2000, -2, 2), 2);
    const truth = ([a, b]) => [Math.sin(a) + b * b, 1e9 * (a - b)];
    const spline = fitAdditiveSpline(inputs, mapRows(inputs, 2, truth), 6);
    const { values } = evaluateSpline(spline, [0.7, -1]);
    expect(values[0]).toBeCloseTo(truth([0.7, -1])[0], 1);
    expect(values[1] / 1.7e9).toBeCloseTo(1, 2);
    for (let trial = 0; trial < 50; trial++) {
      const point = [random.uniform(-4, 4), random.uniform(-4, 4)];
      const at = evaluateSpline(spline, point);
      point.forEach((value, j) => {
        const moved = evaluateSpline(spline, point.with(j, value + 1e-6));
        expect((moved.values[0] - at.values[0]) / 1e-6).toBeCloseTo(at.jacobian[j], 3);
      });
    }
  });

  it("solves a system that needs pivoting, and knows a singular one", () => {
    const vector = [7, 4, 10];
    expect(solveSquare([0, 2, 1, 1, 0, 1, 3, 2, 1], vector)).toBeCloseTo(Math.log(6), 12);
    [1, 2, 3].forEach((value, i) => expect(vector[i]).toBeCloseTo(value, 12));
    expect(solveSquare([1, 2, 2, 4], [1, 1])).toBe(-Infinity);
  });
});
