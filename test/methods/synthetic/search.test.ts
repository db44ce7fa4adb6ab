import { Matrix, inverse } from "ml-matrix";
import { expect, it } from "vitest";
import { judge } from "../../../src/engine/verdict.js";
import { sharedWarnings } from "../../../src/engine/warnings.js";
import { emptyTally } from "../../../src/method-runtime/tally.js";
import { normalQuantile } from "../../../src/stats/numerics/special.js";
import { fit } from "../../support/fit.js";
import { expectPosterior } from "../../support/posterior.js";

const TRUTH = [3, 1, 2, 0.5];
const PROBS = [1, 2, 3, 4, 5, 6, 7].map((i) => i / 8);
const SIZE = 4000;

function quantile([a, b, g, k], p) {
  const z = normalQuantile(p);
  return a + b * (1 + 0.8 * Math.tanh((g * z) / 2)) * (1 + z * z) ** k * z;
}

/** From the limiting covariance of sample quantiles, p(1 - q) Q'(p) Q'(q) / n. */
function limitingSds() {
  const slope = (f) => (f(1e-6) - f(-1e-6)) / 2e-6;
  const rise = (p) => slope((h) => quantile(TRUTH, p + h));
  const covariance = PROBS.map((p) => PROBS.map((q) => ((Math.min(p, q) - p * q) * rise(p) * rise(q)) / SIZE));
  const jacobian = new Matrix(PROBS.map((p) => TRUTH.map((x, j) => slope((h) => quantile(TRUTH.with(j, x + h), p)))));
  const information = jacobian.transpose().mmul(inverse(covariance)).mmul(jacobian);
  return inverse(information).diag().map(Math.sqrt);
}

it.each([1, 2, 3])("finds the g-and-k posterior beyond the plateau at large k, from seed %d", async (seed) => {
  const { result } = await fit({
    model: { name: "g-and-k-quantiles", config: { sampleSize: SIZE } },
    data: PROBS.map((p) => quantile(TRUTH, p)),
    method: { name: "bsl", sampler: "amis", targetEss: 200 },
    budget: { simulations: 1e6 },
    seed,
  });
  limitingSds().forEach((sd, j) => expectPosterior(result.parameters[j], { mean: TRUTH[j], sd }, { bias: 0.05 }));
});

it("calls a posterior unreliable when a few draws hold all its weight", () => {
  const levelAt = (ess) => {
    const warnings = sharedWarnings(
      [{ name: "k", mean: 0.3, sd: 0.006, ess }],
      { stopReason: "iteration-limit" },
      emptyTally(),
    );
    return judge(warnings).verdict;
  };
  expect([1, 50, 500].map(levelAt)).toEqual(["unreliable", "caution", "sound"]);
});
