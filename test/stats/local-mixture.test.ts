import { describe, expect, it } from "vitest";
import { GaussianMixture } from "../../src/stats/densities/gaussian.js";
import { LocalMixture, neighbourFactors } from "../../src/stats/densities/local-mixture.js";
import { cholesky, sampleMoments } from "../../src/stats/numerics/numeric.js";
import { asRows, makeRows, rowOf, rowsFrom, sliceRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { normalise } from "../../src/stats/samples/weighted.js";
import { keyFromSeed } from "../support/seed.js";

const random = new Random(keyFromSeed("local mixture"));
const cloud = (count, width) => asRows(random.sample("normal", count * width, 0, 1), width);
const identity = (size) => new Float64Array(size * size).map((_, at) => Number(at % (size + 1) === 0));

describe.each([
  [1, 9],
  [2, 20],
  [5, 31],
])("a local mixture in %i dimensions of %i points", (size, count) => {
  const centres = cloud(count, size);
  const factors = neighbourFactors(centres, identity(size), 7, 1.5);

  it("takes each shape from the nearest neighbours", () => {
    for (let i = 0; i < count; i++) {
      const gaps = Array.from({ length: count }, (_, k) =>
        rowOf(centres, k).map((value, j) => value - rowOf(centres, i)[j]),
      );
      const nearest = gaps.sort((a, b) => Math.hypot(...a) - Math.hypot(...b)).slice(1, 8);
      const moments = identity(size).map((_, at) =>
        nearest.reduce((total, gap) => total + (1.5 / 7) * gap[Math.floor(at / size)] * gap[at % size], 0),
      );
      cholesky(moments).forEach((value, at) => expect(rowOf(factors, i)[at]).toBeCloseTo(value, 9));
    }
  });

  it("has the density of its components", () => {
    const weights = normalise(random.sample("uniform", count, 0, 1));
    const points = cloud(10, size);
    const parts = Array.from(weights, (weight, i) =>
      new GaussianMixture({
        centres: sliceRows(centres, i, i + 1),
        weights: Float64Array.of(weight),
        factor: rowOf(factors, i),
      }).logDensities(points),
    );
    new LocalMixture({ centres, weights, factors }).logDensities(points).forEach((value, k) => {
      expect(value).toBeCloseTo(Math.log(parts.reduce((total, part) => total + Math.exp(part[k]), 0)), 9);
    });
  });
});

it("draws from the component that it chose", () => {
  const factors = rowsFrom([
    [9, 0, 9, 9],
    [1, 0, 2, 1],
  ]);
  const mixture = new LocalMixture({
    centres: rowsFrom([
      [9, 9],
      [1, -1],
    ]),
    weights: Float64Array.of(0, 1),
    factors,
  });
  const draws = makeRows(20_000, 2);
  for (let i = 0; i < draws.count; i++) mixture.sample(random, rowOf(draws, i));
  const { mean, covariance } = sampleMoments(draws);
  [...mean, ...covariance].forEach((value, at) => expect(Math.abs(value - [1, -1, 1, 2, 2, 5][at])).toBeLessThan(0.2));
});
