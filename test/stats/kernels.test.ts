import fc from "fast-check";
import { CholeskyDecomposition, Matrix, covariance, determinant, inverse } from "ml-matrix";
import { expect, it } from "vitest";
import { GaussianMixture, fittedGaussianLogDensity } from "../../src/stats/densities/gaussian.js";
import { cholesky, expOf, logOf, orderStatistic, sampleMoments, sorted } from "../../src/stats/numerics/numeric.js";
import { asRows, makeRows, rowOf } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { applyLibrary } from "../../src/stats/samples/summaries.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

const randomOf = (seed) => new Random(keyFromSeed("kernels"), seed);
const normalRows = (seed, count, width, mean = 0) =>
  asRows(randomOf(seed).sample("normal", count * width, mean), width);
const matrixOf = ({ values, count, width }) => Matrix.from1DArray(count, width, [...values]);

function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, i) => {
    if (!Object.is(actual[i], value) && !(Math.abs(actual[i] - value) <= tolerance(value)))
      expect(actual[i], `at ${i}`).toBe(value);
  });
}

it("takes exponentials and logarithms to within rounding, special values included", () => {
  const ulps = (value) => 1e-15 * Math.abs(value) + 1e-323;
  forAll(
    fc.array(
      fc.oneof(
        fc.double(),
        fc.integer({ min: -760e6, max: 720e6 }).map((n) => n / 1e6),
      ),
    ),
    (values) => {
      expectClose(expOf(values), values.map(Math.exp), ulps);
      expectClose(logOf(values), values.map(Math.log), ulps);
    },
  );
});

it("sorts and selects smooth, tied, clustered and extreme values", () => {
  const shapes = [
    (z) => z,
    Math.round,
    (z) => 1 + 1e-15 * z,
    (z) => Math.exp(200 * z),
    (z) => (z > 2 ? 1e300 : 1e-9 * z),
    (z) => (Math.abs(z) > 2 ? z * Infinity : z),
  ];
  forAll(fc.nat(), fc.integer({ min: 1, max: 3000 }), fc.constantFrom(...shapes), (seed, count, shape) => {
    const values = normalRows(seed, count, 1).values.map((z) => shape(z) + 0);
    const expected = values.slice().sort();
    expectClose(sorted(values), expected, () => 0);
    expect(orderStatistic(values, seed % count)).toBe(expected[seed % count]);
  });
});

it("agrees with ml-matrix on covariance, Cholesky and the fitted Gaussian, far from the origin", () => {
  forAll(fc.nat(), fc.integer({ min: 1, max: 13 }), fc.integer({ min: 3, max: 40 }), (seed, width, spare) => {
    const sample = normalRows(seed, width + spare, width, 1e5);
    const expected = covariance(matrixOf(sample));
    const moments = sampleMoments(sample);
    expectClose(moments.covariance, expected.to1DArray(), () => 1e-9);
    expectClose(
      cholesky(expected.to1DArray()),
      new CholeskyDecomposition(expected).lowerTriangularMatrix.to1DArray(),
      () => 1e-9,
    );
    const point = normalRows(seed + 1, 1, width, 1e5);
    const gap = matrixOf(point).subRowVector(matrixOf(sample).mean("column"));
    const square = gap.mmul(inverse(expected)).mmul(gap.transpose()).get(0, 0);
    const exact = -0.5 * (square + Math.log(determinant(expected)) + width * Math.log(2 * Math.PI));
    expectClose([fittedGaussianLogDensity(sample, point.values)], [exact], (value) => 1e-6 * (1 + Math.abs(value)));
  });
});

it("reports a matrix that is not positive definite", () => {
  expect([cholesky([1, 2, 2, 1]), cholesky([1, 1, 1, 1]), cholesky([NaN])]).toEqual([null, null, null]);
});

it("evaluates a Gaussian mixture as the plain sum does, far into its tails", () => {
  forAll(fc.nat(), fc.integer({ min: 1, max: 40 }), fc.constantFrom(0, 5, 300), (seed, count, shift) => {
    const [centres, points] = [normalRows(seed, count, 2), normalRows(seed + 1, 5, 2, shift)];
    const weights = Float64Array.from({ length: count }, (_, i) => (2 * (i + 1)) / (count * (count + 1)));
    const expected = [0, 1, 2, 3, 4].map((i) => {
      const terms = [...weights].map((weight, k) => {
        const [x, y] = rowOf(points, i).map((value, j) => value - rowOf(centres, k)[j]);
        return Math.log(weight / (2 * Math.PI * 2 * 0.7)) - 0.5 * ((x / 2) ** 2 + ((y - 0.5 * (x / 2)) / 0.7) ** 2);
      });
      const peak = Math.max(...terms);
      return peak + Math.log(terms.reduce((total, term) => total + Math.exp(term - peak), 0));
    });
    const mixture = new GaussianMixture({ centres, weights, factor: Float64Array.of(2, 0, 0.5, 0.7) });
    expectClose(mixture.logDensities(points), expected, (value) => 1e-9 * (1 + Math.abs(value)));
  });
});

const average = (x) => x.reduce((a, b) => a + b) / x.length;
const central = (x, order) => average(x.map((value) => (value - average(x)) ** order));
const lagged = (x, lag, centre) =>
  x.slice(lag).reduce((total, value, t) => total + (value - centre) * (x[t] - centre), 0);
function quantileOf(x, probability) {
  const [ascending, at] = [[...x].sort((a, b) => a - b), probability * (x.length - 1)];
  return ascending[Math.floor(at)] + (at % 1) * (ascending[Math.ceil(at)] - ascending[Math.floor(at)]);
}

it.each([
  ["mean", (x) => [average(x)]],
  ["variance", (x) => [(central(x, 2) * x.length) / (x.length - 1)]],
  ["sd", (x) => [Math.sqrt((central(x, 2) * x.length) / (x.length - 1))]],
  ["median", (x) => [quantileOf(x, 0.5)]],
  [
    "mad",
    (x) => [
      1.482602218505602 *
        quantileOf(
          x.map((value) => Math.abs(value - quantileOf(x, 0.5))),
          0.5,
        ),
    ],
  ],
  ["min", (x) => [Math.min(...x)]],
  ["max", (x) => [Math.max(...x)]],
  ["skewness", (x) => [central(x, 3) / central(x, 2) ** 1.5]],
  ["kurtosis", (x) => [central(x, 4) / central(x, 2) ** 2]],
  ["zeros", (x) => [x.filter((value) => value === 0).length]],
  ["count", (x) => [x.length]],
  ["sorted", (x) => [...x].sort((a, b) => a - b)],
  [{ name: "quantiles", probs: [0.9, 0, 0.125, 1] }, (x) => [0.9, 0, 0.125, 1].map((p) => quantileOf(x, p))],
  [{ name: "moments", orders: [1, 5] }, (x) => [1, 5].map((order) => average(x.map((value) => value ** order)))],
  [{ name: "autocovariance", lags: [0, 3] }, (x) => [0, 3].map((lag) => lagged(x, lag, average(x)) / x.length)],
  [
    { name: "autocovariance", lags: [1, 2], centered: false },
    (x) => [1, 2].map((lag) => lagged(x, lag, 0) / (x.length - lag)),
  ],
  [{ name: "autocorrelation", lags: [2] }, (x) => [lagged(x, 2, average(x)) / lagged(x, 0, average(x))]],
])("computes %j of each column as its plain twin does", (spec, twin) => {
  forAll(fc.nat(), fc.integer({ min: 5, max: 70 }), fc.integer({ min: 1, max: 2 }), (seed, rows, columns) => {
    const values = normalRows(seed, rows, columns).values.map((z, i) => (i % 7 === 3 ? 0 : z));
    const expected = [0, 1].slice(0, columns).flatMap((j) => twin([...values].filter((_, at) => at % columns === j)));
    const out = makeRows(1, expected.length);
    applyLibrary(
      { values, stride: values.length, lengths: Int32Array.of(values.length) },
      columns,
      [{ spec, offset: 0, width: out.width }],
      out,
    );
    expectClose(out.values, expected, (value) => 1e-6 * Math.abs(value) + 1e-12);
  });
});
