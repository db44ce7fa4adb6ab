import { describe, expect, it } from "vitest";
import { asRows, columnOf, rowsFrom } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { RidgeDesign, predictions } from "../../src/stats/regression/ridge.js";
import { equalWeights, normalise } from "../../src/stats/samples/weighted.js";
import { keyFromSeed } from "../support/seed.js";

describe("RidgeDesign", () => {
  it("gives weighted least squares, beside a constant and a repeated column on another scale", () => {
    const design = rowsFrom([0, 1, 2].map((x) => [x, 7, 1e12 * x]));
    const fit = new RidgeDesign(design, normalise(Float64Array.of(1, 1, 2))).fit(Float64Array.of(0, 2, 1), false);
    // The weighted line is 6/11 + 4x/11.
    predictions(fit, design).forEach((value, x) => expect(value).toBeCloseTo((6 + 4 * x) / 11, 12));
    expect(fit.degrees).toBeCloseTo(2, 9);
  });

  it("predicts better by shrinking when most columns are noise", () => {
    const random = new Random(keyFromSeed("ridge"));
    const [seen, unseen] = [50, 500].map((count) => asRows(random.sample("normal", 35 * count, 0, 1), 35));
    const design = new RidgeDesign(seen, equalWeights(50));
    const response = columnOf(seen, 0).map((x) => random.normal(x, 1));
    const error = (shrinks) =>
      predictions(design.fit(response, shrinks), unseen).reduce(
        (total, value, i) => total + (value - unseen.values[35 * i]) ** 2,
        0,
      );
    expect(error(true)).toBeLessThan(0.7 * error(false));
  });
});
