// What users of other tools trip on, with a program as the model and each answer known from a grid.
import { afterAll, describe, expect, it } from "vitest";
import { LocalEngine } from "../../src/jobs/local.js";
import { gridMoments } from "../../validation/grid.js";
import { fit, warningCodes } from "../support/fit.js";
import { modelsFolder } from "../support/folder.js";
import { expectPosterior } from "../support/posterior.js";
import { hasPython } from "../support/programs.js";

const constant = (value) => ({ dist: "constant", value });
const uniform = (low, high) => ({ dist: "uniform", low, high });
const normal = (mean, sd) => ({ dist: "normal", mean, sd });

const folder = modelsFolder();
folder.addPython(
  "trial",
  `a, b, kind = theta["a"], theta["b"], config["kind"]
if kind == "support":
    assert 0 < b < a < 1 and theta["sd"] == 0.4
    data = [gauss(a, theta["sd"]), gauss(b, theta["sd"])]
elif kind == "integer":
    assert a in range(6)
    data = [gauss(a, 1)]
elif kind == "scale":
    first = gauss(a, 1e-13)
    data = [first, gauss(b, 1e9), 7, first]
elif kind == "failing":
    data = [gauss(a, 1) if a < 0.5 or random.random() < 0.3 else float("nan")]
elif kind == "ties":
    data = [sum(random.random() < a for _ in range(5))]
else:
    if kind == "slow" and a > 1:
        time.sleep(0.0002)
    data = [gauss(a, 1)]`,
  {
    parameters: [
      { name: "a", prior: normal(0, 1) },
      { name: "b", prior: constant(0) },
      { name: "sd", prior: constant(0.4) },
    ],
    config: { kind: { type: "string" } },
  },
);
folder.addPython("pair", "data = [[gauss(0, 1), gauss(0, 1)]]", { output: { columns: ["x", "y"] } });

const METHODS = [
  { name: "abc-rejection", simulations: 8000, keep: 160 },
  { name: "abc-smc", particles: 400, maxGenerations: 5 },
  { name: "bsl", simulationsPerStep: 25, chains: 2, iterations: 800 },
  { name: "lfire", draws: 300, simulationsPerDraw: 60, marginalSimulations: 300, penalties: 15 },
];

const run = async (kind, job) =>
  (await fit({ model: { name: "trial", config: { kind } }, seed: 1, ...job }, await folder.options("trial"))).result;
const near = (y, mean, sd) => -0.5 * ((y - mean) / sd) ** 2;
const expectAll = ({ parameters }, exact) =>
  exact.forEach((moments, j) => expectPosterior(parameters[j], moments, { bias: 0.05, minEss: 60 }));

describe.skipIf(!hasPython).each(METHODS)("$name", (method) => {
  it("keeps a constant, a > b and a bound that the posterior is piled against", async () => {
    const prior = { a: uniform(0, 1), b: uniform(0, 1) };
    const result = await run("support", { data: [0.1, -0.1], prior, constraints: ["a > b"], method });
    const axis = { low: 0, high: 1, points: 200 };
    const [a, b] = gridMoments([axis, axis], ([a, b]) => (a > b ? near(0.1, a, 0.4) + near(-0.1, b, 0.4) : -Infinity));
    // On the same grid b has a kurtosis of 4.2, so its sample sd is noisier than a Gaussian's.
    expectAll(result, [a, { ...b, kurtosis: 4.2 }]);
    expect(result.simulations.failed).toBe(0);
  });

  it("infers an integer", async () => {
    const prior = { a: { dist: "discrete-uniform", low: 0, high: 5 } };
    const result = await run("integer", { data: [0.8], prior, method });
    expectAll(
      result,
      gridMoments([{ low: -0.5, high: 5.5, points: 6 }], ([a]) => near(0.8, a, 1)),
    );
    expect(result.simulations.failed).toBe(0);
  });

  it("copes with 1e-13 beside 1e9, a constant summary and two that are the same", async () => {
    const prior = { a: normal(0, 1e-13), b: normal(0, 1e9) };
    const result = await run("scale", { data: [1.5e-13, -1e9, 7, 1.5e-13], prior, method });
    expectAll(result, [
      { mean: 0.75e-13, sd: Math.SQRT1_2 * 1e-13 },
      { mean: -0.5e9, sd: Math.SQRT1_2 * 1e9 },
    ]);
  });

  it("scales the likelihood by the chance of success", async () => {
    const result = await run("failing", { data: [1], method });
    const density = ([a]) => near(a, 0, 1) + near(1, a, 1) + (a < 0.5 ? 0 : Math.log(0.3));
    expectAll(result, gridMoments([{ low: -5, high: 5, points: 1000 }], density));
    expect(result.simulations.failures[0].parameters.a).toBeGreaterThanOrEqual(0.5);
    expect(warningCodes(result)).toContain("failed-simulations");
  });

  it("refuses data that do not fit the model, with both shapes", async () => {
    const job = { model: "pair", data: [1, 2, 3], method };
    await expect(fit(job, await folder.options("pair"))).rejects.toThrow(/needs 2 columns .*3 rows of 1 column/);
  });

  it("gives both shapes when the output has the wrong length", async () => {
    await expect(run("plain", { data: [1, 2, 3], method })).rejects.toThrow(
      /returned 1 value, but the data call for 3/,
    );
  });
});

describe.skipIf(!hasPython)("a program that fails in part of the space", () => {
  const body = `a = theta["mu"]
data = [gauss(a, 1)]
if a > config["above"] and random.random() < config["chance"]:
    if config["how"] == "exit": os._exit(3)
    if config["how"] == "hang": time.sleep(1000)
    if config["how"] == "throw":
        print('{"error": "no root"}', flush=True)
        continue
    data = [None]`;
  const config = { how: { type: "string" }, above: { type: "number" }, chance: { type: "number" } };
  folder.addPython("fragile", body, { config });
  folder.addPython("hanging", body, { config, timeoutSeconds: 2 });
  const fitted = async (settings, method) => {
    const name = settings.how === "hang" ? "hanging" : "fragile";
    return fit({ model: { name, config: settings }, data: [1], method, seed: 1 }, await folder.options(name));
  };
  const fragile = async (settings, method) => (await fitted(settings, method)).result;
  const exact = ({ above, chance }) =>
    gridMoments(
      [{ low: -5, high: 5, points: 1000 }],
      ([a]) => near(a, 0, 1) + near(1, a, 1) + (a > above ? Math.log(1 - chance) : 0),
    );

  it("has its likelihood scaled by the chance of success when it throws", async () => {
    const settings = { how: "throw", above: 0.5, chance: 0.7 };
    expectAll(await fragile(settings, METHODS[0]), exact(settings));
  });

  // Each exit or hang costs a new process, so they are kept rare, and must give the very draws that NaN gives.
  it.each([
    ["exit", 2],
    ["hang", 1],
  ])("has each %s counted as a failure, and the same posterior", async (how, count) => {
    const method = { name: "abc-rejection", simulations: 2000, keep: 150 };
    const { draws } = await fitted({ how: "nan", above: 9, chance: 1 }, { ...method, keep: 2000 });
    const settings = {
      above: draws.rows.values
        .slice()
        .sort()
        .at(-count - 1),
      chance: 1,
    };
    const [result, twin] = [
      await fragile({ ...settings, how }, method),
      await fragile({ ...settings, how: "nan" }, method),
    ];
    expect(result.simulations.failed).toBeGreaterThanOrEqual(count);
    expect(result.simulations.failed).toBe(twin.simulations.failed);
    expect(result.simulations.failures[0].parameters.mu).toBeGreaterThan(settings.above);
    expect(result.parameters).toEqual(twin.parameters);
    expectAll(result, exact(settings));
  });
});

describe.skipIf(!hasPython)("stopping", () => {
  it("ends inside a generation when the tolerance cannot be reached", async () => {
    const method = { name: "abc-smc", particles: 300, tolerance: 0 };
    const result = await run("plain", { data: [1], method, budget: { simulations: 12_000 } });
    expect(result.stopReason).toBe("simulation-budget");
    expect(result.simulations.total).toBeLessThanOrEqual(12_000);
    expectAll(result, [{ mean: 0.5, sd: Math.SQRT1_2 }]);
  });

  it("stops at the exact posterior when a discrete distance ties", async () => {
    const result = await run("ties", {
      data: [4],
      prior: { a: uniform(0, 1) },
      method: { name: "abc-smc", particles: 500 },
    });
    expect(result.stopReason).toBe("converged");
    expectAll(result, [{ mean: 5 / 7, sd: Math.sqrt(10 / 392) }]);
  });
});

describe.skipIf(!hasPython)("a run time that depends on the parameters", () => {
  const engine = new LocalEngine({ threads: 3, modelsFolder: folder.path });
  afterAll(() => engine.close());

  it.each([
    { name: "abc-rejection", simulations: 2000, keep: 300 },
    { name: "abc-smc", particles: 200, maxGenerations: 3 },
    { name: "bsl", simulationsPerStep: 15, chains: 1, iterations: 100 },
    { name: "lfire", draws: 40, simulationsPerDraw: 40, marginalSimulations: 100, penalties: 10 },
  ])("does not shift the posterior of $name on three threads", async (method) => {
    const slow = await engine.fit({ model: { name: "trial", config: { kind: "slow" } }, data: [1], method, seed: 1 });
    expect(slow.result.parameters).toEqual((await run("plain", { data: [1], method })).parameters);
  });
});
