import fc from "fast-check";
import { Matrix, inverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { asRows, columnsOf, indicesWhere, pick, pickRows, rowOf, sliceRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { sobolPoints } from "../../src/stats/random/sobol.js";
import { emptyProcess, leaveOneOut, predictAt, withPoints } from "../../src/stats/regression/gaussian-process.js";
import { sum } from "../../src/stats/samples/describe.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

function problem(count, size, seed) {
  const random = new Random(keyFromSeed(seed));
  const inputs = asRows(random.sample("normal", count * size, 0), size);
  const covariance = {
    lengths: random.sample("uniform", size, 0.5, 2),
    signal: random.uniform(0.2, 2),
    noise: random.uniform(0.01, 0.3),
  };
  return { random, inputs, values: random.sample("normal", count, 0), covariance };
}

describe("a Gaussian process", () => {
  it("predicts as equation 43 does, however its points were added", () => {
    forAll(fc.integer({ min: 2, max: 12 }), fc.integer({ min: 1, max: 3 }), fc.nat(), (count, size, seed) => {
      const { random, inputs, values, covariance } = problem(count, size, seed);
      const { lengths, signal, noise } = covariance;
      const trend = random.sample("normal", 2 * size + 1, 0);
      const cut = random.integer(count);
      const first = withPoints(emptyProcess({ ...covariance, trend }), sliceRows(inputs, 0, cut), values.slice(0, cut));
      const query = random.sample("normal", size, 0);
      const { means, variances } = predictAt(
        withPoints(first, sliceRows(inputs, cut), values.slice(cut)),
        asRows(query, size),
      );

      const points = Array.from(values, (_, i) => rowOf(inputs, i));
      const k = (a, b) => signal * Math.exp(-sum(a.map((x, j) => ((x - b[j]) / lengths[j]) ** 2)));
      const m = (a) => trend[0] + sum(a.map((x, j) => trend[1 + j] * x + trend[1 + size + j] * x * x));
      const towards = Matrix.rowVector(points.map((a) => k(a, query)));
      const gains = towards.mmul(inverse(points.map((a) => points.map((b) => k(a, b) + (a === b ? noise : 0)))));
      expect(means[0]).toBeCloseTo(m(query) + sum(points.map((a, i) => gains.get(0, i) * (values[i] - m(a)))), 9);
      expect(variances[0]).toBeCloseTo(signal - gains.dot(towards), 9);
    });
  });

  it.each([1, 2, 3])(
    "scores each point as a fit without it would, with a convex trend and the right gradient (seed %i)",
    (seed) => {
      const { inputs, values, covariance } = problem(15, 2, seed);
      const { logProbability, gradient, trend, errors } = leaveOneOut(inputs, values, covariance);
      expect(Math.min(trend[3], trend[4])).toBeGreaterThanOrEqual(0);
      const terms = values.map((value, i) => {
        const rest = indicesWhere(15, (k) => k !== i);
        const process = withPoints(emptyProcess({ ...covariance, trend }), pickRows(inputs, rest), pick(values, rest));
        const { means, variances } = predictAt(process, sliceRows(inputs, i, i + 1));
        expect(errors[i]).toBeCloseTo(value - means[0], 9);
        const variance = variances[0] + covariance.noise;
        return -0.5 * (errors[i] ** 2 / variance + Math.log(2 * Math.PI * variance));
      });
      expect(logProbability).toBeCloseTo(sum(terms) - 0.5 * sum(trend.map((value) => value * value)), 8);
      gradient.forEach((slope, j) => {
        const at = (step) => {
          const [a, b, signal, noise] = [...covariance.lengths, covariance.signal, covariance.noise].map(
            (value, k) => value * Math.exp(k === j ? step : 0),
          );
          return leaveOneOut(inputs, values, { lengths: Float64Array.of(a, b), signal, noise }).logProbability;
        };
        expect(slope).toBeCloseTo((at(1e-5) - at(-1e-5)) / 2e-5, 4);
      });
    },
  );
});

it("Sobol points fill every interval of each axis, and every box of the first two", () => {
  const columns = columnsOf(sobolPoints(256, 20, new Random(keyFromSeed(1))));
  for (const column of columns) expect(new Set(column.map((x) => Math.floor(256 * x))).size).toBe(256);
  const boxes = (a, b, across, down) =>
    new Set(a.map((x, i) => Math.floor(across * x) + across * Math.floor(down * b[i]))).size;
  for (const across of [2, 16, 64]) expect(boxes(columns[0], columns[1], across, 256 / across)).toBe(256);
  for (const column of columns.slice(2, 7)) expect(boxes(columns[1], column, 4, 4)).toBe(16);
});
