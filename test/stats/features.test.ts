import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rowsAreIndependent } from "../../src/stats/cells/dependence.js";
import { layoutOf } from "../../src/stats/cells/layout.js";
import { fitCellScales } from "../../src/stats/cells/scales.js";
import { fitMixture } from "../../src/stats/densities/mixture-fit.js";
import { compressed, fitCompression } from "../../src/stats/features/compression.js";
import { addDistribution } from "../../src/stats/features/statistics.js";
import { dot } from "../../src/stats/linear/linalg.js";
import { crossProducts } from "../../src/stats/numerics/numeric.js";
import { asRows, columnOf, columnsOf, makeRows, mapRows, sliceRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import { equalWeights } from "../../src/stats/samples/weighted.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

const key = keyFromSeed("features");
const normals = (random, count, width) => asRows(random.sample("normal", count * width, 0), width);
const covariate = (name, values) => ({ name, values: Float64Array.from(values) });
const upTo = (max) => fc.integer({ min: 1, max });
const correlation = (x, y) => (dot(x, y) / x.length - mean(x) * mean(y)) / sd(x) / sd(y);

it("has the cross products of its plain twin", () => {
  forAll(fc.nat(), upTo(30), upTo(7), upTo(7), (seed, count, left, right) => {
    const random = new Random(key, seed);
    const [a, b] = [left, right].map((width) => normals(random, count, width));
    const plain = columnsOf(a).flatMap((x) => columnsOf(b).map((y) => dot(x, y)));
    crossProducts(a, b).forEach((value, at) => expect(value).toBeCloseTo(plain[at], 10));
  });
});

it("gives the mean of each ramp between knots", () => {
  forAll(fc.nat(), upTo(60), (seed, count) => {
    const x = new Random(key, seed).sample("normal", count, 0).map((value) => Math.round(4 * value) / 4);
    const [knots, out] = [Float64Array.of(-1, -0.25, 0.6, 1), []];
    addDistribution(out, x, knots);
    const ramps = [1, 2, 3].map((k) =>
      mean(x.map((y) => Math.min(1, Math.max(0, (y - knots[k - 1]) / (knots[k] - knots[k - 1]))))),
    );
    const expected = [mean(x.map((y) => y <= -1)), ...ramps, mean(x.map((y) => y >= 1))];
    out.slice(-5).forEach((value, k) => expect(value).toBeCloseTo(expected[k], 12));
  });
});

describe("the layout", () => {
  const table = asRows(Float64Array.of(1, 2, NaN, 4, 5, 6), 1);

  it("finds groups and their time, and leaves out missing cells", () => {
    const layout = layoutOf(table, [covariate("hour", [1, 3, 1, 2, 0, 5]), covariate("who", [7, 7, 9, 9, 8, 8])]);
    expect(layout).toMatchObject({ group: "who", time: "hour" });
    expect([...layout.sources]).toEqual([0, 1, 3, 4, 5]);
  });

  it("orders the rows by a stated group and time", () => {
    const covariates = [covariate("hour", [3, 2, 1, 1, 2, 3]), covariate("who", [0, 1, 0, 1, 0, 1])];
    expect([...layoutOf(table, covariates, { group: "who", time: "hour" }).sources]).toEqual([4, 0, 3, 1, 5]);
  });
});

it("finds the latent mean and sd of censored cells, and the lattice of counts", () => {
  const random = new Random(key);
  const data = mapRows(makeRows(1500, 0), 2, () => [Math.max(-4.5, random.normal(-5, 2)), random.poisson(0.7) / 4]);
  const scales = fitCellScales(layoutOf(sliceRows(data, 0, 1), []), data, data.values.subarray(0, 2));
  expect([[...scales.steps], [...scales.floors]]).toEqual([
    [0, 0.25],
    [-4.5, 0],
  ]);
  expect(Math.abs(scales.centres[0] + 5)).toBeLessThan(0.35);
  expect(Math.abs(scales.spreads[0] / 2 - 1)).toBeLessThan(0.15);
});

it.each([
  ["independent rows", true, () => 0, 0],
  ["a correlation of either sign", false, (random) => random.uniform(-0.3, 0.3), 0],
  ["an effect that all rows share", false, () => 0, 0.2],
])("takes %s as independent: %s", (_name, expected, phiOf, offsetSd) => {
  const random = new Random(key);
  const data = mapRows(makeRows(500, 0), 80, () => {
    const [phi, offset] = [phiOf(random), offsetSd * random.normal()];
    let last = 0;
    return Array.from({ length: 80 }, () => offset + (last = phi * last + random.normal()));
  });
  expect(rowsAreIndependent(layoutOf(makeRows(80, 1), []), data, true)).toBe(expected);
});

it("compresses features to the two that matter, one of them only through a square", () => {
  const random = new Random(key);
  const thetas = normals(random, 4000, 2);
  const features = mapRows(thetas, 60, ([a, b]) =>
    random
      .sample("normal", 60, 0)
      .with(17, a + 0.5 * random.normal())
      .with(41, b * b + 0.3 * random.normal()),
  );
  const shapes = mapRows(thetas, 2, (theta) => theta.map((x) => x * x));
  const compression = fitCompression(features, thetas, shapes, makeRows(1, 60));
  const summaries = columnsOf(compressed(compression, features));
  for (const useful of [17, 41])
    expect(
      Math.max(...summaries.map((summary) => Math.abs(correlation(summary, columnOf(features, useful))))),
    ).toBeGreaterThan(0.93);
  expect(compression.blur.length).toBeLessThanOrEqual(3);
});

it("fits one component to a Gaussian, and two to separate clusters", () => {
  const random = new Random(key);
  const plain = normals(random, 1000, 3);
  expect(fitMixture(plain, equalWeights(1000), random)).toHaveLength(1);
  const split = mapRows(plain, 3, (row, i) => row.with(0, row[0] + (i < 250 ? 12 : 0)));
  const far = fitMixture(split, equalWeights(1000), random).filter(({ mean: centre }) => centre[0] > 6);
  expect(far.reduce((total, { logWeight }) => total + Math.exp(logWeight), 0)).toBeCloseTo(0.25, 2);
});
