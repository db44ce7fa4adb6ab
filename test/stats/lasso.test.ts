import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { featuresOf } from "../../src/methods/ratio/features.js";
import { dot } from "../../src/stats/linear/linalg.js";
import { columnsOf, makeRows, mapRows, rowOf } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { logisticLassoPath } from "../../src/stats/regression/lasso.js";
import { mean, minimum } from "../../src/stats/samples/describe.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

const SETTINGS = { folds: 10, penalties: 100, smallestRatio: 1e-4 };

/**
 * From glmnet 4.1-6 with thresh = 1e-14 on `fixedInput`. The cross-validation is cv.glmnet's on features standardised
 * once, with ten runs of rows as folds. `length` is that of its default path.
 */
const GLMNET = JSON.parse(readFileSync(new URL("lasso-glmnet.json", import.meta.url), "utf8"));

/** Logistic variates from Park and Miller's generator, and their pairwise products. */
function fixedInput(rows, summaries) {
  let state = 12345;
  const logistic = () => Math.log((state = (state * 16807) % 2147483647) / (2147483647 - state));
  const labels = Float64Array.from({ length: rows }, (_, i) => i % 2);
  const base = mapRows(makeRows(rows, summaries), summaries, (row, i) => {
    const z = row.map(logistic);
    return z.map((value, j) => (labels[i] ? 0.6 * value + 1 / (j + 1) : value + 0.5 * z[0]));
  });
  const basis = { columns: [...Array(summaries).keys()], observed: new Float64Array(summaries), products: true };
  return { features: featuresOf(basis, base), labels };
}

function spreadOf(column) {
  const centre = mean(column);
  return Math.sqrt(mean(column.map((value) => (value - centre) ** 2)));
}

describe.each(GLMNET)("the lasso path on $rows rows of $summaries summaries", (expected) => {
  const { features, labels } = fixedInput(expected.rows, expected.summaries);

  it("agrees with glmnet's", () => {
    const path = logisticLassoPath(features, labels, SETTINGS);
    const spreads = [1, ...columnsOf(features).map(spreadOf)];
    expect(Math.abs(path.penalties.length - expected.length)).toBeLessThanOrEqual(3);
    expected.steps.forEach((step, k) => {
      expect(path.penalties[step] / expected.penalties[k]).toBeCloseTo(1, 4);
      expect(Math.abs(path.deviances[step] - expected.deviances[k])).toBeLessThan(5e-4);
      expect(Math.abs(path.errors[step] - expected.errors[k])).toBeLessThan(1.5 / expected.rows);
      rowOf(path.coefficients, step).forEach((value, j) => {
        expect(spreads[j] * Math.abs(value - expected.coefficients[k][j])).toBeLessThan(2e-3);
        expect(value === 0).toBe(expected.coefficients[k][j] === 0);
      });
    });
  });

  it("finds the same best penalty when it may stop early", () => {
    const [whole, short] = [100, 10].map((patience) => logisticLassoPath(features, labels, { ...SETTINGS, patience }));
    expect(minimum(short.deviances)).toBe(minimum(whole.deviances));
    if (expected.summaries === 7) expect(short.penalties.length).toBeLessThan(0.7 * whole.penalties.length);
  });
});

it("meets the optimality conditions, with constant, repeated, separating and badly scaled features", () => {
  forAll(fc.integer({ min: 21, max: 90 }), fc.integer({ min: 1, max: 34 }), fc.nat(), (rows, width, seed) => {
    const random = new Random(keyFromSeed(seed));
    const labels = Float64Array.from({ length: rows }, (_, i) => Number(i % 3 === 0));
    const shift = 3 * random.uniform() ** 2;
    const features = mapRows(makeRows(rows, width), width, (row, i) => {
      const first = random.normal(shift * labels[i]);
      return row.map((_, j) => [first, 7, 1e-13 * first, 1e9 * random.studentT(2)][j] ?? first * random.normal());
    });
    const path = logisticLassoPath(features, labels, { folds: seed % 4 ? 3 : 0, penalties: 12, smallestRatio: 0.01 });
    expect(path.deviances.every(Number.isFinite)).toBe(true);
    const last = path.penalties.length - 1;
    const [intercept, ...slopes] = rowOf(path.coefficients, last);
    const residuals = labels.map(
      (label, i) => 1 / (1 + Math.exp(-intercept - dot(slopes, rowOf(features, i)))) - label,
    );
    const breaches = columnsOf(features).map((column, j) => {
      const centre = mean(column);
      const slope =
        dot(
          column.map((value) => value - centre),
          residuals,
        ) /
          (rows * spreadOf(column)) || 0;
      const penalty = path.penalties[last];
      return slopes[j] === 0 ? Math.abs(slope) - penalty : Math.abs(slope + penalty * Math.sign(slopes[j]));
    });
    expect(Math.max(Math.abs(mean(residuals)), ...breaches)).toBeLessThan(3e-4);
  });
});
