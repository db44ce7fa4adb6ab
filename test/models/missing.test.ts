import fc from "fast-check";
import { expect, it } from "vitest";
import { makeRows } from "../../src/stats/numerics/rows.js";
import { Mask } from "../../src/stats/samples/masked-summaries.js";
import { fit, refusal, warningCodes } from "../support/fit.js";
import { modelsFolder } from "../support/folder.js";
import { expectPosterior } from "../support/posterior.js";
import { forAll } from "../support/property.js";

const folder = modelsFolder();
const FLAT = { dist: "uniform", low: -4, high: 4 };
const NORMAL = {
  model: "normal",
  data: [0.5, null, 1.5, 0.2, null, 1.8],
  prior: { mu: FLAT, sigma: { dist: "constant", value: 1 } },
  seed: 1,
};
const REJECTION = { name: "abc-rejection", simulations: 30_000, keep: 500, adjust: "linear" };

it.each([
  ["mcmc", undefined],
  [REJECTION, ["mean"]],
  [REJECTION, ["identity"]],
])("masked cells say nothing under %j", async (method, summaries) => {
  const { result } = await fit({ ...NORMAL, method, summaries });
  expectPosterior(result.parameters[0], { mean: 1, sd: 0.5 });
  expect(result).toMatchObject({ data: { rows: 6, masked: 2 }, simulations: { failed: 0 } });
  expect(warningCodes(result)).toContain("missing-masked");
});

it("a distance between samples sees only the rows that are there", async () => {
  const method = { name: "abc-rejection", simulations: 30_000, keep: 300, distance: "wasserstein" };
  const { result } = await fit({ ...NORMAL, method });
  // The tolerance widens it a little.
  expectPosterior(result.parameters[0], { mean: 1, sd: 0.5 }, { sdBias: 0.1 });
});

it("a model's own summarize sees NaN in every simulation, and may itself leave those cells blank", async () => {
  const source = `export const simulate = ({ mu }, random, job) => job.observed.map(([a]) => [a * 0 + random.normal(mu, 1), random.normal(mu, 1)]);
export function summarize(data) {
  const seen = data.flat().filter((value) => !Number.isNaN(value));
  if (seen.length !== 4) throw new Error("It should see two cells as NaN");
  return [seen.reduce((a, b) => a + b)];
}`;
  folder.add("own", { module: "m.mjs" }, { "m.mjs": source });
  const job = {
    model: "own",
    data: { a: [null, 1, 2], b: [0, null, 1] },
    prior: { mu: FLAT },
    method: REJECTION,
    seed: 1,
  };
  const { result } = await fit(job, await folder.options("own"));
  expect(result.simulations.failed).toBe(0);
  expectPosterior(result.parameters[0], { mean: 1, sd: 0.5 });
});

it("methods that need whole rows refuse, with the reason", async () => {
  for (const method of ["bcel", "abc-robust", "consensus"])
    expect(await refusal({ ...NORMAL, method })).toMatchObject({
      field: "missing",
      message: expect.stringMatching(/whole rows/),
    });
  const partial = { model: "biased-mean", data: { a: [1, null], b: [1, 2], suspect: [0, 1] } };
  expect((await refusal({ ...partial, method: "mcmc" })).message).toMatch(/readsMissing/);
  expect((await refusal({ model: "normal", data: [null, null] })).message).toMatch(/missing|empty/);
});

it("the library's summaries skip masked cells, and pair only those that are a lag apart", () => {
  const cell = fc.option(fc.integer({ min: -9, max: 9 }), { nil: NaN, freq: 4 });
  forAll(fc.array(fc.tuple(cell, cell), { maxLength: 8 }), (more) => {
    const rows = [[1, 2], [3, 5], ...more];
    const values = Float64Array.from(rows.flat());
    const mask = new Mask(
      [...values.keys()].filter((at) => Number.isNaN(values[at])),
      rows.length,
      ["a", "b"],
    );
    const summarise = (spec) => {
      const out = makeRows(1, mask.names(spec).length);
      mask.apply({ values, stride: values.length, lengths: Int32Array.of(values.length) }, [{ spec, offset: 0 }], out);
      return [...out.values];
    };
    const columns = [0, 1].map((j) => rows.map((row) => row[j]));
    const seen = (list) => list.filter((value) => !Number.isNaN(value));
    const average = (list) => expect.closeTo(seen(list).reduce((a, b) => a + b) / seen(list).length, 9);
    expect(summarise("identity")).toEqual(seen(rows.flat()));
    expect(summarise("sorted")).toEqual(columns.flatMap((column) => seen(column).sort((a, b) => a - b)));
    expect(summarise("mean")).toEqual(columns.map(average));
    expect(summarise({ name: "autocovariance", lags: [1], centered: false })).toEqual(
      columns.map((column) => average(column.map((value, t) => value * column[t + 1]))),
    );
  });
});
