import { describe, expect, it } from "vitest";
import { asRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { panelSetsOf } from "../../src/web/panels/index.js";
import { smoothed } from "../../src/web/smoothing.js";

const random = new Random(keyFromSeed("panels"));
const each = (count, value) => Float64Array.from({ length: count }, (_, i) => value(i));

/** The data are one more draw of `simulate`, which gives one column. */
function panelsFor(simulate, covariates = {}, count = 200) {
  const values = simulate();
  const layout = {
    rows: each(values.length, (i) => i + 1),
    covariates: Object.entries(covariates).map(([name, own]) => ({ name, values: own })),
  };
  const cells = Float64Array.from(Array.from({ length: count }, () => [...simulate()]).flat());
  const observed = { ...layout, values: asRows(values, 1), total: values.length };
  return panelSetsOf({ columns: ["y"], observed, simulated: { ...layout, values: asRows(cells, values.length) } })[0]
    .panels;
}

function recursion(next) {
  return () => {
    let last = 0;
    return each(100, () => (last = next(last)));
  };
}

describe("the form of the plot", () => {
  it.each([
    ["normal rows", "densities", () => each(50, () => random.normal())],
    ["eight rows", "densities", () => each(8, () => random.normal())],
    ["Cauchy rows", "densities", () => each(300, () => random.studentT(1))],
    ["counts", "intervals", () => each(40, () => random.poisson(2))],
    ["a short curve", "bands", () => each(10, (i) => random.normal(Math.sin(i / 3), 0.3))],
    ["an autoregression", "bands", recursion((last) => 0.3 * last + random.normal())],
    ["clustered volatility", "bands", recursion((last) => random.normal(0, Math.sqrt(0.2 + 0.7 * last ** 2)))],
  ])("for %s is %s", (_name, kind, simulate) => expect(panelsFor(simulate).map((panel) => panel.kind)).toEqual([kind]));

  it("has a panel for each group, along the covariate that varies within it", () => {
    const covariates = { visit: each(18, (i) => i % 6), id: each(18, (i) => 7 + Math.floor(i / 6)) };
    const panels = panelsFor(() => each(18, (i) => random.normal(i)), {
      ...covariates,
      dose: covariates.id.map(Math.sqrt),
    });
    expect(panels.map(({ title, x, observed }) => [title, x.label, observed.length])).toEqual(
      ["id 7", "id 8", "id 9"].map((title) => [title, "visit", 6]),
    );
  });

  it("sets the data against their predictions where several covariates vary", () => {
    const [u, v] = [0, 1].map(() => each(30, () => random.normal()));
    expect(panelsFor(() => u.map((x, i) => random.normal(x + v[i])), { u, v })[0].x.label).toBe("Predicted y");
  });
});

it.each([
  [20, 0.9],
  [200, 0.95],
])("has bands of %d simulations that hold %d of new data, and keep a real step", (count, level) => {
  const x = each(700, (i) => i);
  const [{ band, observed }] = panelsFor(() => x.map((i) => random.normal(i < 350 ? 0 : 30)), { x }, count);
  const held = observed.filter(([, y], i) => y >= band[i][1] && y <= band[i][5]).length / 700;
  expect(Math.abs(held - level)).toBeLessThan(4 * Math.sqrt((level * (1 - level)) / 700) + 0.02);
  expect(band[350][3] - band[349][3]).toBeGreaterThan(27);
});

it("smooths a histogram without blurring narrow modes or sagging at a bound", () => {
  const histogram = (draw) => {
    const masses = new Float64Array(128);
    for (let i = 0; i < 4000; i++) masses[Math.floor(draw())] += 1 / 4000;
    return smoothed(masses, 4000);
  };
  const peak = 0.5 / (3 * Math.sqrt(2 * Math.PI));
  expect(histogram(() => random.normal(random.uniform() < 0.5 ? 24.5 : 100.5, 3))[24] / peak).toBeGreaterThan(0.85);
  expect(128 * histogram(() => random.uniform(0, 128))[0]).toBeCloseTo(1, 0.6);
});
