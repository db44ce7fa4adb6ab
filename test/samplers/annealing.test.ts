import { describe, expect, it } from "vitest";
import { definePart } from "../../src/method-runtime/task.js";
import { anneal, posteriorPowers, renew, startPopulation } from "../../src/samplers/annealing/anneal.js";
import { columnOf, mapRows } from "../../src/stats/numerics/rows.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import { scopeOn } from "../support/scope.js";

const LOG_LIKELIHOODS = {
  gaussian: (theta) => -50 * theta.reduce((total, x) => total + (x - 1) ** 2, 0),
  // Two modes, of which the second is three times as wide along each of two axes.
  modes: ([a, b]) =>
    Math.log(Math.exp(-50 * ((a - 3) ** 2 + b * b)) + Math.exp((-50 * ((a + 3) ** 2 + b * b)) / 9) / 3),
  // The second parameter is the square of the first, to a twentieth.
  bent: ([a, b]) => -0.5 * a * a - 200 * (b - a * a) ** 2,
};

const likelihood = definePart("annealing-test", (name) => async ({ thetas }) => [
  new Float64Array(thetas.count),
  mapRows(thetas, 1, (theta) => [LOG_LIKELIHOODS[name](theta)]).values,
]);

async function sample(name, size) {
  const blocks = [{ name: "x", size, prior: { dist: "uniform", low: -20, high: 20 } }];
  const scope = scopeOn({ model: null, prior: { blocks, constraints: [] } });
  const target = { start: { mixture: null, logMass: 0 }, weigh: likelihood(name) };
  const pace = { goal: 1, moves: 10 + size, simulationsEach: 0 };
  const start = await scope.step("start", (inner) => startPopulation(inner, target, 1500, pace));
  const few = await anneal(scope, "anneal", target, start, posteriorPowers(1), pace);
  const wanted = { powers: few.powers, count: 4000 };
  return (await scope.step("draws", (inner) => renew(inner, target, few, wanted, { ...pace, goal: 1.6 }))).latents;
}

describe("annealing", () => {
  it("keeps the spread of a Gaussian in twelve dimensions", async () => {
    const latents = await sample("gaussian", 12);
    const columns = Array.from({ length: 12 }, (_, j) => columnOf(latents, j));
    expect(Math.abs(mean(columns.map((column) => sd(column))) / 0.1 - 1)).toBeLessThan(0.02);
    for (const column of columns) expect(Math.abs(mean(column) - 1) / 0.1).toBeLessThan(0.1);
  });

  it("gives modes of different widths their masses", async () => {
    const first = columnOf(await sample("modes", 2), 0);
    expect(Math.abs(mean(first.map((a) => Number(a < 0))) - 0.75)).toBeLessThan(0.04);
    expect(Math.abs(sd(first.filter((a) => a < 0)) / 0.3 - 1)).toBeLessThan(0.06);
  });

  it("follows a thin curved ridge into its tails", async () => {
    const latents = await sample("bent", 2);
    expect(Math.abs(sd(columnOf(latents, 0)) - 1)).toBeLessThan(0.08);
    expect(Math.abs(mean(columnOf(latents, 1)) - 1)).toBeLessThan(0.15);
  });
});
