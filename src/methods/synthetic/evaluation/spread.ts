// Whether the evaluations' spread is steady enough over the posterior for one covariance to serve all of it.
import type { Scope } from "../../../method-runtime/scope.js";
import type { Warning } from "../../../platform/errors.js";
import { listed } from "../../../platform/phrases.js";
import { sampleImportance } from "../../../samplers/importance.js";
import type { Estimator } from "../../../samplers/likelihood.js";
import { type Location, proposalAround } from "../../../samplers/locate.js";
import { dot } from "../../../stats/linear/linalg.js";
import { type Rows, columnOf } from "../../../stats/numerics/rows.js";
import { sum } from "../../../stats/samples/describe.js";

/** If a summary's log sd varies by s over the posterior, holding it fixed shifts the posterior by about 2s sds. */
const MOST_SPREAD_CHANGE = 0.125;
/** The range in which the test can see such a change, and is still cheap. */
const FEWEST_POINTS = 20;
const MOST_POINTS = 100;

/** The covariance of two independent estimates of a log sd is its variance over the points, free of their noise. */
function varies(extras: Rows, weights: Float64Array, coordinate: number): boolean {
  const [first, second] = [1, 2].map((offset) => {
    const values = columnOf(extras, 2 * coordinate + offset).map((value, i) => (weights[i] > 0 ? value : 0));
    const centre = dot(weights, values);
    return values.map((value, i) => Math.sqrt(weights[i]) * (value - centre));
  });
  return dot(first, second) > MOST_SPREAD_CHANGE ** 2;
}

/** Tries a signed estimator of fixed covariance over the location. False if the allowance is too small to tell. */
export async function isSpreadSteady(scope: Scope, estimator: Estimator, location: Location): Promise<boolean> {
  const count = Math.min(MOST_POINTS, Math.floor(scope.remaining / estimator.simulationsEach));
  if (count < FEWEST_POINTS) return false;
  const proposal = proposalAround(scope, location, 0.05);
  const { logWeights, extras } = await sampleImportance(scope, "points", { proposal, estimator, count });
  const usable = logWeights.map((value) => Number(value > -Infinity));
  const total = sum(usable);
  if (total < count / 2) return false;
  const weights = usable.map((value) => value / total);
  return Array.from({ length: (extras.width - 1) / 2 }).every((_, j) => !varies(extras, weights, j));
}

export function spreadWarnings(extras: Rows, weights: Float64Array, names: readonly string[]): Warning[] {
  const varying = names.filter((_, j) => varies(extras, weights, j));
  const message = `The spread of ${listed(varying, "and", 6)} changes over the posterior, but was held fixed. That shifts the posterior, and can give it a long false tail. Set variance to "local".`;
  return varying.length > 0 ? [{ code: "spread-varies", message }] : [];
}
