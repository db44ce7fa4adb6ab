// The classifier and surrogate methods on the faults that are common in similar tools.
import { beforeAll, describe, expect, it } from "vitest";
import { gridMoments } from "../../../validation/grid.js";
import { fit, warningCodes } from "../../support/fit.js";
import { compileModel } from "../../support/models.js";
import { CONJUGATE_JOB, expectPosterior } from "../../support/posterior.js";

const MANIFEST = {
  name: "awkward",
  parameters: [
    { name: "tiny", prior: { dist: "uniform", low: -6e-13, high: 6e-13 } },
    { name: "huge", prior: { dist: "uniform", low: 0, high: 1e10 } },
  ],
  output: { rows: 4 },
};

/** It fails more often as `tiny` grows, and always when `huge` is large. One output is constant, and one repeats another. */
const SOURCE = `
import { Vector, random } from "posterity";
export function simulate(theta: Vector, out: Vector): void {
  const fails = theta[1] > 6e9 || random.uniform() > 1 / (1 + Math.exp(1e13 * theta[0]));
  out[0] = fails ? NaN : random.normal(theta[0], 1e-13);
  out[1] = random.normal(theta[1], 1e9);
  out[2] = 7;
  out[3] = out[1];
}`;

const METHODS = [
  { name: "lfire", simulationsPerDraw: 300, penalties: 20, folds: 3, targetEss: 250 },
  { name: "classification-pmc", particles: 120, targetEss: 250 },
  { name: "bolfi", targetEss: 500 },
];

let awkward;
beforeAll(async () => {
  awkward = await compileModel(MANIFEST, SOURCE);
});

const failing = (method, extra = {}) =>
  fit({ model: "awkward", data: [0, 5.5e9, 7, 5.5e9], method, seed: 1, ...extra }, { models: [awkward] });
const EXACT = gridMoments(
  [
    { low: -6, high: 6, points: 120 },
    { low: 0, high: 6, points: 120 },
  ],
  ([a, b]) => -0.5 * a * a - Math.log1p(Math.exp(a)) - 0.5 * (b - 5.5) ** 2,
).map(({ mean, sd }, j) => ({ mean: mean * [1e-13, 1e9][j], sd: sd * [1e-13, 1e9][j] }));

describe.each(METHODS)("$name", (method) => {
  it("scales the likelihood by the chance of success, whatever the units", async () => {
    const { result } = await failing(method);
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, EXACT[j], { bias: 0.08 }));
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["failed-simulations", "summaries-dropped"]));
  });

  it("keeps a whole number whole", async () => {
    const prior = { mu: { dist: "discrete-uniform", low: -20, high: 20 }, sigma: { dist: "constant", value: 3 } };
    const { result, draws } = await fit({ ...CONJUGATE_JOB, prior, method, seed: 1 });
    const [exact] = gridMoments([{ low: -20.5, high: 20.5, points: 41 }], ([mu]) => (-4 * (mu - 1.375) ** 2) / 9);
    expectPosterior(result.parameters[0], exact, { bias: 0.05 });
    expect(draws.rows.values.every(Number.isInteger)).toBe(true);
  });

  it("says so when every simulation fails", () =>
    expect(failing(method, { prior: { huge: { dist: "uniform", low: 7e9, high: 9e9 } } })).rejects.toThrow(/failed/));
});

it("bolfi keeps a discrepancy's posterior out of where the model fails", async () => {
  const { result } = await failing({ name: "bolfi", target: "log-discrepancy", targetEss: 500 });
  // With one simulation at each point, the means' root mean square error over 20 seeds is up to 0.6 sd.
  result.parameters.forEach(({ mean }, j) =>
    expect(Math.abs(mean - EXACT[j].mean)).toBeLessThan(3 * 0.6 * EXACT[j].sd),
  );
  // The chance of success is smoothed across the edge at 6e9. Were failures ignored, this would be 7.1e9.
  expect(result.parameters[1].quantiles[0.95]).toBeLessThan(6.7e9);
});
