import fc from "fast-check";
import { expect, it } from "vitest";
import { mean } from "../../src/stats/samples/describe.js";
import {
  effectiveSize,
  normalise,
  weightedMeanAndSd,
  weightedQuantiles,
  weightsFromLogs,
} from "../../src/stats/samples/weighted.js";
import { forAll } from "../support/property.js";

it("treats a whole-number weight as that many repeats", () => {
  forAll(
    fc.array(fc.tuple(fc.integer({ min: -50, max: 50 }), fc.integer({ min: 1, max: 5 })), { minLength: 1 }),
    (pairs) => {
      const values = Float64Array.from(pairs, ([value]) => value);
      const weights = normalise(Float64Array.from(pairs, ([, count]) => count));
      const repeated = pairs.flatMap(([value, count]) => new Array(count).fill(value)).sort((a, b) => a - b);
      expect(weightedMeanAndSd(values, weights).mean).toBeCloseTo(mean(repeated), 9);
      const probabilities = [0.025, 0.5, 0.75];
      expect(weightedQuantiles(values, weights, probabilities)).toEqual(
        probabilities.map((p) => repeated[Math.ceil(p * repeated.length) - 1]),
      );
    },
  );
});

it("keeps weights finite when their logs are far from zero", () => {
  const weights = weightsFromLogs(Float64Array.of(-1e6, -1e6 + Math.log(3), -Infinity));
  expect([...weights].map((weight) => Number(weight.toFixed(9)))).toEqual([0.25, 0.75, 0]);
  expect(effectiveSize(weights)).toBeCloseTo(1.6, 8);
});
