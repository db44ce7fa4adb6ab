import { afterAll, describe, expect, it } from "vitest";
import { exportDraws } from "../../src/data/export.js";
import { readTable } from "../../src/data/read.js";
import { LocalEngine } from "../../src/jobs/local.js";
import { cellsOf } from "../../src/jobs/prediction/covariate-cells.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { panelSetsOf } from "../../src/web/panels/index.js";
import { warningCodes } from "../support/fit.js";
import { modelsFolder } from "../support/folder.js";
import { SMALL_JOB } from "../support/jobs.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../support/posterior.js";

const folder = modelsFolder();
const NORMAL = { dist: "normal", mean: 0, sd: 2 };
const LINE = {
  parameters: [
    { name: "a", prior: NORMAL },
    { name: "b", prior: NORMAL },
  ],
  covariates: ["x"],
  output: { columns: ["y"] },
  config: { shift: { type: "number", default: 0 } },
  capabilities: ["simulate", "logLikelihood"],
};
folder.add("line", LINE, {
  "model.ts": `import { Vector, random } from "posterity";
import { config, covariates, observed } from "posterity/inputs";
export function simulate(theta: Vector, out: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = random.normal(config.shift + theta[0] + theta[1] * covariates.x[i], 1);
  if (config.shift == 99 && theta[0] > 1) out[0] = NaN;
}
export function logLikelihood(theta: Vector, row: i32, module: i32): f64 {
  return -0.5 * (observed[row] - theta[0] - theta[1] * covariates.x[row]) ** 2;
}`,
});
folder.add(
  "growth",
  {
    parameters: [{ name: "rate", size: { levels: "site" }, prior: { dist: "normal", mean: "centre", sd: "spread" } }],
    covariates: ["date", "site"],
    output: { columns: ["y"] },
    module: "model.mjs",
  },
  {
    "model.mjs": `export function simulate(theta, random, { covariates: { date, site } }) {
      return Array.from(date, (day, i) => day * theta.rate[site[i]]);
    }`,
  },
);
const engine = new LocalEngine({ threads: 1, modelsFolder: folder.path });
afterAll(() => engine.close());

const once = (make) => {
  let made;
  return () => (made ??= make());
};
const csvOf = ({ draws }) => [...exportDraws(draws, "csv")].join("");
const issueOf = (work) => work.then(() => "accepted").catch((error) => error.issues?.[0] ?? error);
const rowOf = ({ mean, sd }, row, ess) => ({ name: `row ${row + 1}`, mean: mean[row], sd: sd[row], ess });

const conjugate = once(() =>
  engine.fit({ ...CONJUGATE_JOB, method: "mcmc", derived: { twice: "2 * mu * sigma" }, seed: 3 }),
);
const data = { x: [-2, -1, 0, 1, 2], y: [0.1, 0.2, 1.4, 1.1, 2.7] };
const line = once(() => engine.fit({ model: "line", data, method: { name: "mcmc", targetEss: 4000 }, seed: 4 }));

describe("a derived value", () => {
  it("is summarised and exported as a parameter is, and may use a constant", async () => {
    const fit = await conjugate();
    expectPosterior(fit.result.derived[0], { mean: 2 * CONJUGATE_POSTERIOR.mean, sd: 2 * CONJUGATE_POSTERIOR.sd });
    expect(Object.keys(fit.result.derived[0])).toEqual(Object.keys(fit.result.parameters[0]));
    const [header, first] = csvOf(fit).split("\n", 2);
    expect(header).toBe("mu,twice,weight,chain");
    expect(Number(first.split(",")[1])).toBe(2 * Number(first.split(",")[0]));
  });

  it("can be asked of a finished job with no simulation, and an inequality gives a probability", async () => {
    const derived = { above: "mu > 1", again: "max(twice, -9) / 2" };
    const { result } = await engine.predict(await conjugate(), { derived, simulate: false });
    expect(result.simulations.total).toBe(0);
    expect(Math.abs(result.derived[1].mean - 0.386)).toBeLessThan(4 * result.derived[1].mcse);
    expect(result.derived[2].mean).toBe(result.parameters[0].mean);
  });

  it("costs only a warning where it is not a number", async () => {
    const fit = await engine.fit({ ...SMALL_JOB, derived: { some: "log(mu - 0.9)", none: "sqrt(-9 - mu)" } });
    expect(fit.result.derived).toMatchObject([{ name: "some", mean: expect.closeTo(-1.7, 0) }]);
    expect(warningCodes(fit.result).filter((code) => code === "derived-undefined")).toHaveLength(2);
    expect(csvOf(fit)).toMatch(/^[\d.]+,,0\.01$/m);
    expect(JSON.parse([...exportDraws(fit.draws, "json")].join("")).parameters.some).toContain(null);
  });

  it.each([{ mu: "1" }, { weight: "mu" }, { a: "nu" }, { a: "mu +" }, { a: "b", b: "mu" }, { a: "process.exit()" }])(
    "is refused at submission: %j",
    async (derived) => {
      const { field } = await issueOf(engine.fit({ ...SMALL_JOB, derived }));
      expect(field).toBe(`derived.${Object.keys(derived)[0]}`);
    },
  );
});

describe("a prediction", () => {
  const exact = { mean: CONJUGATE_POSTERIOR.mean, sd: Math.hypot(1, CONJUGATE_POSTERIOR.sd) };

  it("matches a conjugate model's, row by row and in the mean of many rows", async () => {
    const { result } = await engine.predict(await conjugate(), { rows: 50, derived: { average: "mean(y)" } });
    for (const row of [0, 7, 49]) expectPosterior(rowOf(result.predictions.y, row, 3000), exact);
    expect(result.predictions.y.quantiles["0.975"][20]).toBeCloseTo(exact.mean + 1.96 * exact.sd, 0.4);
    expectPosterior(result.derived[1], { mean: exact.mean, sd: Math.sqrt(1 / 12 + 1 / 50) });
    expect([result.verdict, warningCodes(result)]).toEqual(["sound", ["starts-afresh"]]);
  });

  it("respects weights", async () => {
    // The prior's draws, weighted by the likelihood.
    const values = new Random(keyFromSeed("weights")).sample("normal", 20_000, 0).map((z) => 0.5 * z + 0.5);
    const raw = values.map((mu) => Math.exp(-6 * (mu - 11 / 12) ** 2 + 2 * (mu - 0.5) ** 2));
    const total = raw.reduce((a, b) => a + b);
    const draws = {
      names: ["mu"],
      rows: { values, count: 20_000, width: 1 },
      weights: raw.map((w) => w / total),
      chains: 0,
    };
    const { result } = await engine.predict({ ...(await conjugate()), draws }, { set: { sigma: 1e-9 } });
    expectPosterior(rowOf(result.predictions.y, 0, 3000), CONJUGATE_POSTERIOR);
  });

  it("matches a regression's at new covariates, and carries even ones on", async () => {
    // The precisions are 5.25 for a and 10.25 for b, which are independent. Σy = 5.5 and Σxy = 6.1.
    const at = (x) => ({ mean: 5.5 / 5.25 + (x * 6.1) / 10.25, sd: Math.sqrt(1 + 1 / 5.25 + x ** 2 / 10.25) });
    const placed = await engine.predict(await line(), { covariates: { x: [0.5, 10] } });
    [0.5, 10].forEach((x, row) => expectPosterior(rowOf(placed.result.predictions.y, row, 2000), at(x)));
    const longer = await engine.predict(await line(), { rows: 9 });
    expectPosterior(rowOf(longer.result.predictions.y, 8, 2000), at(6));
    const groups = JSON.parse([...exportDraws(placed.draws, "arviz")].join(""));
    expect(groups).toMatchObject({ observed_data: { y: data.y }, predictions_constant_data: { x: [0.5, 10] } });
    expect([groups.predictions.y[0].length, groups.predictions.y[0][0].length]).toEqual([4000, 2]);
  });

  it("shares random numbers between scenarios, and gives their difference", async () => {
    const [plain, moved] = [
      await engine.predict(await line()),
      await engine.predict(await line(), { config: { shift: 3 }, set: { b: "b + 1" }, baseline: true }),
    ];
    expect(moved.result.baseline).toEqual(plain.result.predictions);
    const { mean, sd } = moved.result.differences.y;
    data.x.forEach((x, row) => expect([mean[row], sd[row]]).toEqual([expect.closeTo(3 + x, 9), expect.closeTo(0, 9)]));
  });

  it("has the same draws on any number of threads, and begins the same whatever their count", async () => {
    const other = new LocalEngine({ threads: 2 });
    const request = { rows: 30, draws: 2000 };
    const spread = await other.predict(await conjugate(), request).finally(() => other.close());
    expect(csvOf(spread)).toBe(csvOf(await engine.predict(await conjugate(), request)));
    const fewer = await engine.predict(await conjugate(), { ...request, draws: 10 });
    expect(fewer.draws.overlay.simulated.values.values).toEqual(
      spread.draws.overlay.simulated.values.values.slice(0, 300),
    );
  });

  it("runs on a prior with no data", async () => {
    const { result } = await engine.predict({ model: "line", seed: 2 }, { covariates: { x: [0, 3] } });
    expectPosterior(rowOf(result.predictions.y, 1, 4000), { mean: 0, sd: Math.sqrt(1 + 4 + 36) });
    const again = await engine.predict(await conjugate(), { from: "prior" });
    expectPosterior(rowOf(again.result.predictions.y, 0, 4000), { mean: 0, sd: Math.sqrt(1.25) });
  });

  it("leaves failed simulations blank, so that scenarios stay paired", async () => {
    const { result, draws } = await engine.predict(await line(), {
      config: { shift: 99 },
      derived: { high: "y[1] > 0" },
    });
    expect(warningCodes(result)).toEqual(["failed-simulations", "derived-undefined"]);
    expect([draws.rows.count, result.derived[0].mean]).toEqual([4000, 1]);
    expect(csvOf({ draws }).match(/,{6}/g)).toHaveLength(result.simulations.failed);
  });

  it("passes on its fit's warnings, and says when the model has changed", async () => {
    const rough = await engine.fit({ ...SMALL_JOB, method: { name: "abc-rejection", simulations: 100, keep: 5 } });
    rough.result.provenance.model.hash = "0".repeat(32);
    const { result } = await engine.predict(rough, { draws: 10 });
    expect([result.verdict, warningCodes(result)]).toEqual(["unreliable", ["fit-doubtful", "model-differs"]]);
  });

  it.each([
    ["covariates.z", { covariates: { z: [1] } }],
    ["covariates.x[1]", { covariates: { x: [1, null] } }],
    ["covariates.x", { covariates: { x: [1, 2] }, rows: 3 }],
    ["config.shfit", { config: { shfit: 1 } }],
    ["set.c", { set: { c: 1 } }],
    ["set.a", { set: { a: "log(-1 - a * a)" } }],
    ["derived.late", { derived: { late: "y[6]" } }],
    ["baseline", { baseline: true }],
    ["rows", { rows: 7, simulate: false }],
    ["draws", { rows: 100_000, draws: 100_000 }],
    ["row", { row: 3 }],
  ])("is refused at %s", async (field, request) => {
    expect(await issueOf(engine.predict(await line(), request))).toMatchObject({ field });
  });

  it("refuses a value outside the model's range", async () => {
    expect(await issueOf(engine.predict(await conjugate(), { set: { sigma: -1 } }))).toMatchObject({
      field: "set.sigma",
    });
  });
});

describe("with dates, labels, a missing cell and declared noise", () => {
  const job = {
    model: "growth",
    data: {
      date: ["2024-03-01", "2024-03-02", "2024-03-03", "2024-03-01", "2024-03-02", "2024-03-03"],
      site: ["north", "north", "north", "south", "south", "south"],
      y: [0, 1, 2, 0, null, 6],
      error: [1, 1, 1, 1, 1, 1],
    },
    prior: { centre: { dist: "constant", value: 0 }, spread: { dist: "constant", value: 2 } },
    noise: { y: { dist: "normal", sd: "error" } },
    seed: 6,
  };
  const fitted = once(() => engine.fit(job));
  // The south has one informative row, at day 2, and a prior of precision 0.25.
  const south = { mean: 12 / 4.25, sd: Math.sqrt(1 / 4.25) };

  it("gives the curve with and without noise, from one simulation each", async () => {
    const covariates = { date: ["2024-03-11"], site: "south", error: 3 };
    const { result } = await engine.predict(await fitted(), { covariates });
    expectPosterior(rowOf(result.curves.y, 0, 600), { mean: 10 * south.mean, sd: 10 * south.sd });
    expectPosterior(rowOf(result.predictions.y, 0, 600), { mean: 10 * south.mean, sd: Math.hypot(10 * south.sd, 3) });
    expect(result.simulations.total).toBe(1000);
  });

  it("predicts the missing cell, and plots each group by its label along its dates", async () => {
    const { result } = await engine.predict(await fitted(), { derived: { gap: "rate[south] - rate[north]" } });
    expectPosterior(rowOf(result.curves.y, 4, 600), south);
    expect(result.derived[0].mean).toBeCloseTo(south.mean - 5 / 5.25, 0.7);
    const [{ panels }] = panelSetsOf((await fitted()).draws.overlay);
    expect(panels.map(({ title, x, observed, curve }) => [title, x.origin, observed.length, curve.length])).toEqual([
      ["north", Date.UTC(2024, 2, 1), 3, 3],
      ["south", Date.UTC(2024, 2, 1), 2, 3],
    ]);
  });

  it("reads new rows from a file that has only dates and labels", () => {
    const { sheet } = readTable(
      Buffer.from("date,site\n03/04/2024,m\n04/04/2024,south\n"),
      { header: 1, dateOrder: "day-first" },
      100,
    );
    expect(cellsOf(sheet, "file")).toEqual({ date: ["2024-04-03", "2024-04-04"], site: ["m", "south"] });
  });

  it.each([
    ["covariates.site[0]", { covariates: { site: "east" } }],
    ["covariates.date", { covariates: { date: "03/04/2024" } }],
    ["set.spread", { set: { spread: 1 } }],
  ])("is refused at %s", async (field, request) => {
    expect(await issueOf(engine.predict(await fitted(), request))).toMatchObject({ field });
  });
});

it("gives ArviZ a fit's data and simulations from its posterior", async () => {
  const groups = JSON.parse([...exportDraws((await line()).draws, "arviz")].join(""));
  expect(groups).toMatchObject({ observed_data: { y: data.y }, constant_data: { x: data.x } });
  const [simulations] = groups.posterior_predictive.y;
  expect(simulations.reduce((total, rows) => total + rows[4], 0) / simulations.length).toBeCloseTo(2.24, 0);
});
