// A prior that names a parameter which the job adds, under methods that know nothing of it.
import { expect, it } from "vitest";
import { readTable } from "../../../src/data/read.js";
import { fit } from "../../support/fit.js";
import { modelsFolder } from "../../support/folder.js";
import { expectPosterior } from "../../support/posterior.js";

const normal = (mean, sd) => ({ dist: "normal", mean, sd });
const folder = modelsFolder();

it.each([
  { name: "mcmc", targetEss: 500 },
  { name: "mcmc", sampler: "metropolis", targetEss: 500 },
  { name: "abc-rejection", simulations: 20_000, keep: 500, adjust: "linear" },
])("is conjugate under %j", async (method) => {
  const prior = { mu: normal("centre", 1), centre: normal(0, 1), sigma: { dist: "constant", value: 2 } };
  const summaries = method.name === "mcmc" ? undefined : ["mean"];
  const { result } = await fit({ model: "normal", data: [1, 2, 4, 5], prior, summaries, method, seed: 1 });
  expectPosterior(result.parameters[0], { mean: 2, sd: Math.sqrt(2 / 3) });
  expectPosterior(result.parameters[1], { mean: 1, sd: Math.sqrt(2 / 3) });
});

it("keeps NUTS on declared noise within a budget", async () => {
  const parameters = [{ name: "x", size: 9, prior: normal("centre", 1) }];
  folder.add("groups", { parameters, module: "m.mjs" }, { "m.mjs": "export const simulate = ({ x }) => x;" });
  const job = { model: "groups", data: new Array(9).fill(2), prior: { centre: normal(0, 1) }, seed: 1 };
  const more = { noise: { y: { dist: "normal", sd: 1 } }, method: { name: "auto", targetEss: 20_000 } };
  const { result } = await fit({ ...job, ...more, budget: { simulations: 110_000 } }, await folder.options("groups"));
  expect(result).toMatchObject({ stopReason: "simulation-budget", details: { sampler: "nuts" } });
  expect(result.simulations.total).toBeLessThanOrEqual(110_000);
  expectPosterior(result.parameters[9], { mean: 9 / 5.5, sd: Math.sqrt(1 / 5.5) }, { minEss: 1000 });
});

it("a table of simulations keeps only the rows that meet its condition", async () => {
  const rows = Array.from({ length: 200 }, (_, i) => `${i % 2 ? "new" : "old"},${i % 2 ? 5 + i / 1000 : -5},${i % 7}`);
  const datasets = { d: readTable(Buffer.from(`version,a,s\n${rows.join("\n")}`)).sheet };
  const table = { dataset: "d", where: "version == new", parameters: ["a"], summaries: ["s"] };
  const method = { name: "abc-rejection", table, keep: 20 };
  const { draws } = await fit({ observedSummaries: [3], method, seed: 1 }, { datasets });
  expect(Math.min(...draws.rows.values)).toBeGreaterThan(5);
});
