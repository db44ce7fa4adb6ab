import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/data/read.js";
import { Interrupted, Run } from "../../../src/engine/run.js";
import { columnsOf, rowsFrom } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { keyFromSeed } from "../../../src/stats/random/streams.js";
import { simulationsCsv } from "../../../src/techniques/tables/simulations-csv.js";
import { fit, plan, refusal, taskRunner, warningCodes } from "../../support/fit.js";
import { modelsFolder } from "../../support/folder.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { hasPython } from "../../support/programs.js";
import { expectReproducible } from "../../support/reproducible.js";

const folder = modelsFolder();
const job = (method, rest = {}) => ({ ...CONJUGATE_JOB, method, seed: 5, ...rest });
const csvOf = ({ artifact }) => [...simulationsCsv(artifact.simulations)].join("");
const tableOf = (fitted) => readTable(Buffer.from(csvOf(fitted)), {}, 1e7).sheet;
const REJECTION = { name: "abc-rejection", adjust: "linear", keep: 400 };
const METHODS = [{ name: "npe", networks: 1 }, { name: "nre", networks: 1 }, REJECTION];
// A wide prior makes the rounds cut it.
const WIDE = { prior: { ...CONJUGATE_JOB.prior, mu: { dist: "normal", mean: 0, sd: 10 } } };
const WIDE_POSTERIOR = { mean: 11 / 8.01, sd: Math.sqrt(1 / 8.01) };

const plain = await fit(job({ ...REJECTION, simulations: 5000 }));
const rounds = await fit(job({ name: "npe", simulations: 1000, networks: 1 }, WIDE));
const options = {
  artifacts: { plain: plain.artifact, rounds: rounds.artifact, none: null },
  datasets: { plain: tableOf(plain), rounds: tableOf(rounds) },
};

describe("a job that continues another", () => {
  it.each(METHODS)("by $name pays only for new simulations, none of them a repeat", async (method) => {
    const more = job({ ...method, continue: "rounds" }, { ...WIDE, budget: { simulations: 3000 } });
    const continued = await fit(more, options);
    const { simulations, details, parameters } = continued.result;
    expect([simulations.total, details.keptSimulations]).toEqual([3000, 3970]);
    expect(new Set(tableOf(continued).columns.at(-1)).size).toBe(3970);
    expectPosterior(parameters[0], WIDE_POSTERIOR, { bias: 0.12 });
  });

  it.each([METHODS[0], REJECTION])("by $name gives the same draws through crashes", (method) =>
    expectReproducible(job({ ...method, continue: "rounds", simulations: 600 }, WIDE), options),
  );

  it("can learn from the kept ones alone, and then serves other data", async () => {
    const data = CONJUGATE_JOB.data.map((y) => y - 1.5);
    const { result } = await fit(job({ ...METHODS[0], continue: "plain", simulations: 0 }, { data }), options);
    expect(result.simulations.total).toBeLessThanOrEqual(200);
    expectPosterior(result.parameters[0], { ...CONJUGATE_POSTERIOR, mean: -1 / 12 }, { bias: 0.1 });
  });

  it("leaves out those that were made near the posterior of other data", async () => {
    const other = job(
      { ...REJECTION, keep: 20, continue: "rounds", simulations: 100 },
      { ...WIDE, data: new Array(8).fill(-5) },
    );
    const { result } = await fit(other, options);
    expect(warningCodes(result)).toContain("simulations-unused");
    expect(result.details.keptSimulations).toBe(100 + rounds.artifact.simulations.batches[0].thetas.count);
  });

  it.each([
    [/differs from this one in its prior/, job({ name: "npe", continue: "rounds" })],
    [/in its summaries/, job({ name: "nre", continue: "plain" }, { summaries: ["sd"] })],
    [/kept no simulations/, job({ name: "npe", continue: "none" })],
    [/one or the other/, job({ ...REJECTION, continue: "plain", table: { dataset: "plain" } })],
  ])("is refused: %s", async (message, refused) => {
    expect(await refusal(refused, options)).toEqual({
      field: "method.continue",
      message: expect.stringMatching(message),
    });
  });
});

it("keeps the simulations of a job that is stopped in mid-round", async () => {
  const runner = taskRunner();
  const dispatch = (order) => (run.tally.simulations > 100 && run.interrupt("cancelled"), runner.dispatch(order));
  const run = new Run(await plan(job({ name: "npe", simulations: 200_000, rounds: 1 })), { slots: 1, dispatch });
  await expect(run.finish()).rejects.toBeInstanceOf(Interrupted);
  expect(run.partial().details.keptSimulations).toBe(run.tally.simulations);
});

describe("a downloaded table", () => {
  const from = (dataset, method, rest = {}) =>
    fit({ observedSummaries: [11 / 8], method: { ...method, table: { dataset } }, seed: 2, ...rest }, options);

  it.each([...METHODS.map((method) => [method, {}]), [METHODS[1], { prior: CONJUGATE_JOB.prior }]])(
    "trains %j, given %j",
    async (method, rest) => {
      const { result } = await from("plain", method, rest);
      expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.15 });
      expect(result.simulations.total).toBe(0);
    },
  );

  it("says when it was made in rounds", async () => {
    const { result } = await from("rounds", METHODS[0]);
    expect(warningCodes(result)).toContain("table-not-from-prior");
    expectPosterior(result.parameters[0], WIDE_POSTERIOR, { bias: 0.15 });
  });

  it.skipIf(!hasPython)(
    "has blank rows for failures, and takes the raw data as they were given to the model",
    async () => {
      const parameters = [{ name: "mu", prior: { dist: "uniform", low: -3, high: 3 } }];
      folder.addPython("fails", 'data = [gauss(theta["mu"], 1) if theta["mu"] > -2 else None for _ in "ab"]', {
        parameters,
      });
      const simulated = { model: "fails", data: [1, 0], method: { ...REJECTION, simulations: 4000 }, seed: 1 };
      const made = await fit(simulated, await folder.options("fails"));
      expect(csvOf(made)).toMatch(/^mu,y\[1\],y\[2\]\n/);
      expect(csvOf(made).match(/,,\n/g)).toHaveLength(made.result.simulations.failed);
      const method = { ...REJECTION, table: { dataset: "made" } };
      const { result } = await fit({ data: [1, 0], method, seed: 1 }, { datasets: { made: tableOf(made) } });
      expectPosterior(result.parameters[0], { mean: 0.5, sd: Math.SQRT1_2 }, { bias: 0.05 });
    },
  );
});

describe("a table of noisy curves", () => {
  const random = new Random(keyFromSeed("curves"));
  const curveAt = (level, noise) => Array.from({ length: 12 }, (_, t) => random.normal(level * (1 + t / 4), noise));
  const codesFor = async (noiseOf) => {
    const rows = Array.from({ length: 10_000 }, () => [random.normal(0, 10), random.uniform(0.5, 1.5)]).map((theta) => [
      ...theta,
      ...curveAt(theta[0], noiseOf(theta)),
    ]);
    const names = ["level", "noise", ...Array.from({ length: 12 }, (_, t) => `y[${t + 1}]`)];
    const datasets = { curves: { names, columns: columnsOf(rowsFrom(rows)) } };
    const method = { ...REJECTION, keep: 3000, heteroscedastic: false, table: { dataset: "curves" } };
    return warningCodes((await fit({ data: curveAt(1, 1), method, seed: 1 }, { datasets })).result);
  };

  it("warns that a regression cannot learn the size of the noise, and only where that is a parameter", async () => {
    expect(await codesFor(([, noise]) => noise)).toContain("scatter-unused");
    expect(await codesFor(() => 1)).not.toContain("scatter-unused");
  });
});
