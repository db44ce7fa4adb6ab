// What the summaries look like where the posterior lies, and whether a Gaussian can stand for them.
import type { Observed } from "../../method-runtime/observe.js";
import type { Scope } from "../../method-runtime/scope.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber, listed } from "../../platform/phrases.js";
import { type UsableSummaries, simulateUsable } from "../../samplers/usable-summaries.js";
import { type Rows, columnOf } from "../../stats/numerics/rows.js";
import { mean, sd } from "../../stats/samples/describe.js";

export interface Shape {
  name: string;
  observed: number;
  mean?: number;
  sd?: number;
  skewness?: number;
  /** Less 3, so that a Gaussian's is zero. */
  kurtosis?: number;
  gaussian?: boolean;
}

/** With fewer, a skewness has a standard error of over a quarter. */
const FEWEST = 100;
/** Limits before the allowance for sampling error. A uniform has kurtosis -1.2, and two separate modes have less. */
const MOST_SKEWNESS = 1;
const MOST_KURTOSIS = 3;
const LEAST_KURTOSIS = -1.35;
/** In sds of the simulated summary. */
const FURTHEST_MATCH = 6;

/** With too few simulations, only the names and observed values. */
export function describeShapes({ names, values }: Observed, sample: Rows): Shape[] {
  return names.map((name, j) => {
    const observed = values[j];
    if (sample.count < FEWEST) return { name, observed };
    const column = columnOf(sample, j);
    const [centre, spread] = [mean(column), sd(column)];
    if (!(spread > 0)) return { name, observed, mean: centre, sd: 0, gaussian: false };
    const moment = (order: number): number => mean(column.map((value) => ((value - centre) / spread) ** order));
    const [skewness, kurtosis, error] = [moment(3), moment(4) - 3, Math.sqrt(6 / sample.count)];
    const gaussian =
      Math.abs(skewness) < MOST_SKEWNESS + 3 * error &&
      kurtosis < MOST_KURTOSIS + 6 * error &&
      kurtosis > LEAST_KURTOSIS;
    return { name, observed, mean: centre, sd: spread, skewness, kurtosis, gaussian };
  });
}

/** The pilot of a method that fits a density at each point: many simulations at one θ. `learn` may make more of them. */
export function pilotAt<More extends object>(
  outer: Scope,
  summaries: UsableSummaries,
  { theta, count }: { theta: Float64Array; count: number },
  learn?: (sample: Rows) => More,
): Promise<{ shapes: Shape[]; succeeded: number } & Partial<More>> {
  return outer.step("pilot", async (scope) => {
    const sample = await simulateUsable(scope, "simulations", summaries, theta, count);
    return { shapes: describeShapes(summaries, sample), succeeded: sample.count, ...(learn?.(sample) as More) };
  });
}

export function nonGaussianWarnings(shapes: readonly Shape[], cure: string): Warning[] {
  const odd = shapes
    .filter(({ gaussian }) => gaussian === false)
    .map(({ name, skewness, kurtosis }) =>
      skewness === undefined || kurtosis === undefined
        ? `${name} (constant)`
        : `${name} (skewness ${formatNumber(skewness, 2)}, excess kurtosis ${formatNumber(kurtosis, 2)})`,
    );
  const message = `Near the posterior, these summaries are far from Gaussian, which may bias it: ${listed(odd, "and", 6)}. ${cure}`;
  return odd.length > 0 ? [{ code: "non-gaussian-summaries", message }] : [];
}

export function misfitWarnings(shapes: readonly Shape[]): Warning[] {
  const far = shapes
    .filter((shape) => Math.abs(shape.observed - (shape.mean ?? NaN)) > FURTHEST_MATCH * (shape.sd ?? NaN))
    .map(({ name }) => name);
  const message = `At the best parameters found, the observed ${listed(far, "and", 8)} stayed over ${FURTHEST_MATCH} sds from the simulations. The model may not fit the data, and then this posterior is misleading. Method bsl with estimator "variance-adjusted" allows for that.`;
  return far.length > 0 ? [{ code: "summaries-unmatched", message }] : [];
}
