import fc from "fast-check";
import { Matrix, inverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { fittedGaussianLogDensity } from "../../src/stats/densities/gaussian.js";
import { dot } from "../../src/stats/linear/linalg.js";
import { shrink, whiteningOf } from "../../src/stats/linear/shrinkage.js";
import {
  plugInLogDensity,
  standardiseByMoments,
  standardiseByRanks,
  unbiasedLogDensity,
} from "../../src/stats/linear/standardised.js";
import { asRows, columnsOf, mapRows } from "../../src/stats/numerics/rows.js";
import { LOG_2PI, normalCdf, normalQuantile } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { mean, quantile, sd, sum } from "../../src/stats/samples/describe.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

const random = new Random(keyFromSeed("standardised"));

function correlated(count, width, seed) {
  const noise = asRows(random.seek(seed).sample("normal", count * width, 0), width);
  return mapRows(noise, width, (row) => row.map((z, j) => z + 0.8 * (row[j - 1] ?? 0)));
}

function plainCopula(sample, point) {
  const n = sample.count;
  const columns = columnsOf(sample).map((values, j) => {
    const h =
      0.9 * Math.min(sd(values), (quantile(values, 0.75) - quantile(values, 0.25)) / 1.34 || Infinity) * n ** -0.2;
    const gaps = values.map((value) => (point[j] - value) / h);
    const [below, above] = [1, -1].map((sign) => mean(gaps.map((z) => normalCdf(sign * z))));
    const score = below < above ? normalQuantile(below) : -normalQuantile(above);
    const rank = (x) => (values.filter((v) => v < x).length + values.filter((v) => v <= x).length + 1) / 2;
    const normals = values.map((value) => normalQuantile(rank(value) / (n + 1)));
    const centre = mean(normals);
    const logJacobian = Math.log(mean(gaps.map((z) => Math.exp(-0.5 * z * z))) / h) + 0.5 * score ** 2;
    return { score, logJacobian, centred: normals.map((value) => value - centre) };
  });
  return {
    scores: columns.map(({ score }) => score),
    logJacobian: sum(columns.map(({ logJacobian }) => logJacobian)),
    correlation: columns.flatMap(({ centred: a }) =>
      columns.map(({ centred: b }) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))),
    ),
  };
}

const expectClose = (ours, expected, digits) =>
  expected.forEach((value, i) => expect(ours[i]).toBeCloseTo(value, digits));

describe("densities of a standardised point", () => {
  it("match the plain copula estimate, with ties, outliers and any units", () =>
    forAll(fc.integer({ min: 12, max: 90 }), fc.nat(1000), fc.integer({ min: -3, max: 3 }), (count, seed, at) => {
      const shape = ([a, b, c], i = 1) => [1e-13 * a, Math.round(2 * b), i === 0 ? 1e12 : 1e9 + c];
      const sample = mapRows(correlated(count, 3, seed), 3, shape);
      const point = Float64Array.from(shape([at, at / 2, -at / 2]));
      const [ours, expected] = [standardiseByRanks(sample, point), plainCopula(sample, point)];
      expectClose(ours.correlation, expected.correlation, 10);
      expectClose([...ours.scores, ours.logJacobian], [...expected.scores, expected.logJacobian], 3);
    }));

  it("are zero, and not NaN, for a constant column or a distant point", () => {
    const constant = mapRows(correlated(20, 2, 1), 2, ([a]) => [a, 7]);
    for (const standardise of [standardiseByRanks, standardiseByMoments])
      expect(plugInLogDensity(standardise(constant, Float64Array.of(0, 7)))).toBe(-Infinity);
    expect(plugInLogDensity(standardiseByRanks(correlated(20, 2, 1), Float64Array.of(0, 1e6)))).toBe(-Infinity);
  });

  it("match the fitted Gaussian", () => {
    const [sample, point] = [correlated(30, 4, 2), Float64Array.of(1, -1, 2, 0)];
    expect(plugInLogDensity(standardiseByMoments(sample, point))).toBeCloseTo(
      fittedGaussianLogDensity(sample, point),
      10,
    );
  });

  it("are unbiased in Ghurye and Olkin's form, where the plug-in is not", () => {
    const point = Float64Array.of(0.8, -0.6);
    const fits = Array.from({ length: 40_000 }, () =>
      standardiseByMoments(asRows(random.sample("normal", 16, 0), 2), point),
    );
    const error = (estimate) => {
      const values = fits.map((fit) => Math.exp(estimate(fit)));
      return Math.abs(mean(values) - Math.exp(-0.5 - LOG_2PI)) / (sd(values) / 200);
    };
    expect(error((fit) => unbiasedLogDensity(fit, 8))).toBeLessThan(4);
    expect(error(plugInLogDensity)).toBeGreaterThan(6);
  });
});

describe("shrinkage", () => {
  const scatter = (count, width, seed) => standardiseByMoments(correlated(count, width, seed), new Float64Array(width));

  it("meets the graphical lasso's conditions, even with fewer points than dimensions", () =>
    forAll(fc.integer({ min: 5, max: 40 }), fc.nat(1000), fc.integer({ min: 5, max: 60 }), (count, seed, percent) => {
      const [given, penalty] = [scatter(count, 7, seed), percent / 100];
      const fitted = shrink(given, { kind: "glasso", penalty, whitening: null });
      const precision = inverse(Matrix.from1DArray(7, 7, [...fitted])).to1DArray();
      const faults = fitted.filter((value, at) => {
        const moved = value - given.correlation[at];
        if (at % 8 === 0) return Math.abs(moved) > 1e-12;
        const isEdge = Math.abs(precision[at]) > 0.15;
        return (isEdge ? Math.abs(moved - penalty * Math.sign(precision[at])) : Math.abs(moved) - penalty) > 0.003;
      });
      expect(faults).toHaveLength(0);
    }));

  it("scales correlations evenly in Warton's form", () => {
    const given = scatter(30, 2, 1);
    const expected = given.correlation.map((value, at) => (at % 3 === 0 ? 1 : 0.75 * value));
    expectClose(shrink(given, { kind: "warton", penalty: 0.25, whitening: null }), expected, 12);
  });

  it("loses nothing of the covariance that was whitened, and pulls a noisy one toward it", () => {
    const [pilot, noisy] = [scatter(5000, 6, 1), scatter(12, 6, 2)];
    const shrinkage = { kind: "warton", penalty: 1, whitening: whiteningOf(pilot) };
    expectClose(shrink(pilot, shrinkage), pilot.correlation, 9);
    const error = (matrix) =>
      sum(
        matrix.map((value, at) => {
          const [i, j] = [Math.floor(at / 6), at % 6];
          return (value * noisy.sds[i] * noisy.sds[j] - pilot.correlation[at] * pilot.sds[i] * pilot.sds[j]) ** 2;
        }),
      );
    expect(error(shrink(noisy, shrinkage))).toBeLessThan(0.7 * error(noisy.correlation));
    expect(whiteningOf(scatter(4, 6, 1))).toBeNull();
  });
});
