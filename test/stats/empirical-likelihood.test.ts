import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { logEmpiricalRatio } from "../../src/stats/densities/empirical-likelihood.js";
import { gaussianEntropy, neighbourEntropy, neighbourWeights } from "../../src/stats/densities/entropy.js";
import { asRows, mapRows, rowsFrom } from "../../src/stats/numerics/rows.js";
import { LOG_2PI, digamma, logGamma } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { sum } from "../../src/stats/samples/describe.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

const column = (values) => asRows(Float64Array.from(values), 1);
const gaussian = (count, width, seed) =>
  asRows(new Random(keyFromSeed(seed)).sample("normal", count * width, 0), width);

/** For one equation, by bisection on the multiplier. */
function plainRatio(values) {
  let [low, high] = [-1 / Math.max(...values), -1 / Math.min(...values)];
  if (!(Math.min(...values) < 0 && Math.max(...values) > 0)) return -Infinity;
  for (let i = 0; i < 200; i++) {
    const middle = (low + high) / 2;
    if (sum(values.map((h) => h / (1 + middle * h))) > 0) low = middle;
    else high = middle;
  }
  return -sum(values.map((h) => Math.log1p(low * h)));
}

describe("the empirical-likelihood solver", () => {
  it("agrees with bisection for one equation", () =>
    forAll(fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 2, maxLength: 41 }), (values) => {
      fc.pre(values.some((value) => value !== 0));
      const expected = plainRatio(values);
      if (expected === -Infinity) expect(logEmpiricalRatio(column(values))).toBe(-Infinity);
      else expect(logEmpiricalRatio(column(values))).toBeCloseTo(expected, 6);
    }));

  it("gives the multinomial likelihood ratio for indicators, with or without a redundant one", () =>
    forAll(
      fc.array(fc.tuple(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 1000 })), {
        minLength: 2,
        maxLength: 6,
      }),
      (cells) => {
        const n = sum(cells.map(([count]) => count));
        const chances = cells.map(([, size]) => size / sum(cells.map((cell) => cell[1])));
        const rows = cells.flatMap(([count], c) => Array(count).fill(chances.map((p, j) => Number(j === c) - p)));
        const expected = sum(cells.map(([count], c) => count * Math.log((n * chances[c]) / count)));
        expect(logEmpiricalRatio(rowsFrom(rows))).toBeCloseTo(expected, 6);
        expect(logEmpiricalRatio(rowsFrom(rows.map((row) => row.slice(1))))).toBeCloseTo(expected, 6);
      },
    ));

  it("is above zero exactly inside a triangle", () =>
    forAll(fc.integer({ min: -2, max: 12 }), fc.integer({ min: -2, max: 12 }), (x, y) => {
      const corners = [
        [0, 0],
        [10, 0],
        [0, 10],
      ].map(([a, b]) => [a - x, b - y]);
      const ratio = logEmpiricalRatio(rowsFrom(corners));
      if (x > 0 && y > 0 && x + y < 10) expect(ratio).toBeCloseTo(Math.log((27 * x * y * (10 - x - y)) / 1000), 6);
      else expect(Math.exp(ratio)).toBeLessThan(1e-12);
    }));

  it("ignores the equations' units, and gives zero for one that is not finite", () => {
    const rows = gaussian(50, 2, 1);
    const mixed = mapRows(rows, 2, ([a, b]) => [1e-13 * (a + b), 1e9 * b]);
    expect(logEmpiricalRatio(mixed)).toBeCloseTo(logEmpiricalRatio(rows), 8);
    for (const bad of [NaN, Infinity]) expect(logEmpiricalRatio(column([-1, 1, bad]))).toBe(-Infinity);
  });
});

describe("entropy", () => {
  it.each([1, 2, 5])("is that of a Gaussian in %i dimensions, whatever its scales", (d) => {
    const scales = [1e-13, 1e9, 3, 1, 0.5].slice(0, d);
    const sample = mapRows(gaussian(1500, d, d), d, (row) => row.map((z, j) => (z + (j > 0 ? row[0] : 0)) * scales[j]));
    const exact = 0.5 * d * (1 + LOG_2PI) + sum(scales.map(Math.log));
    expect(Math.abs(neighbourEntropy(10, d, 1500)(sample) - exact)).toBeLessThan(0.15);
    expect(Math.abs(gaussianEntropy(sample) - exact)).toBeLessThan(0.15);
  });

  it("is that of an exponential, where the Gaussian's is not", () => {
    const sample = column(new Random(keyFromSeed(1)).sample("exponential", 2000, 1));
    expect(Math.abs(neighbourEntropy(4, 1, 2000)(sample) - 1)).toBeLessThan(0.1);
    expect(gaussianEntropy(sample)).toBeGreaterThan(1.3);
  });

  it("agrees with a plain search, ties included", () =>
    forAll(fc.array(fc.integer({ min: 0, max: 25 }), { minLength: 5, maxLength: 30 }), (values) => {
      fc.pre(new Set(values).size > 1);
      const terms = values.map((value) => {
        const gaps = values.map((other) => Math.abs(other - value)).sort((a, b) => a - b);
        const rank = Math.max(
          3,
          gaps.findIndex((gap) => gap > 0),
        );
        return Math.log(2 * gaps[rank] * (values.length - 1)) - digamma(rank);
      });
      expect(neighbourEntropy(3, 1, 30)(column(values))).toBeCloseTo(sum(terms) / values.length, 8);
    }));

  it("weights the neighbours so that the leading bias cancels", () => {
    const weights = neighbourWeights(10, 5);
    expect(sum(weights)).toBeCloseTo(1, 10);
    expect(sum(weights.map((weight, i) => weight * Math.exp(logGamma(i + 1.4) - logGamma(i + 1))))).toBeCloseTo(0, 10);
  });
});
