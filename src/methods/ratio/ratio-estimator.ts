// Step 3 of Algorithm 1 in Thomas, Dutta, Corander, Kaski and Gutmann: the ratio p(x | θ) / p(x) at the observed data.
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { withoutFailures } from "../../samplers/predictive.js";
import { sampleFrame } from "../../stats/linear/frame.js";
import { dot, solveLower } from "../../stats/linear/linalg.js";
import { type Rows, makeRows, pickRows, rowOf } from "../../stats/numerics/rows.js";
import type { Random } from "../../stats/random/random.js";
import { type LassoSettings, logisticLassoPath } from "../../stats/regression/lasso.js";
import { minimum, orderOf } from "../../stats/samples/describe.js";
import { type Basis, featuresOf } from "./features.js";

export interface FitSettings extends LassoSettings {
  risk: "deviance" | "misclassification";
}

/** The two classes, spread evenly through each other so that every fold has its share of both. */
function interleave(cases: Rows, controls: Rows): { features: Rows; labels: Float64Array } {
  const { width } = cases;
  const features = makeRows(cases.count + controls.count, width);
  const labels = new Float64Array(features.count);
  for (let row = 0, taken = 0; row < features.count; row++) {
    const isCase = (taken + 0.5) * features.count <= (row + 1) * cases.count;
    const source = isCase ? cases.values : controls.values;
    const start = (isCase ? taken++ : row - taken) * width;
    for (let j = 0; j < width; j++) features.values[row * width + j] = source[start + j];
    labels[row] = Number(isCase);
  }
  return { features, labels };
}

/** The intercept and slopes of the log ratio of two samples' densities, at the penalty of least cross-validated risk. */
export function fitLogRatio(cases: Rows, controls: Rows, settings: FitSettings): Float64Array {
  const { features, labels } = interleave(cases, controls);
  const patience = settings.risk === "deviance" ? Math.max(3, Math.ceil(settings.penalties / 10)) : settings.penalties;
  const path = logisticLassoPath(features, labels, { ...settings, patience });
  const risks = settings.risk === "deviance" ? path.deviances : path.errors;
  const coefficients = rowOf(path.coefficients, Math.max(0, risks.indexOf(minimum(risks)))).slice();
  // The factor ν of equation 6, for classes of unequal size.
  coefficients[0] += Math.log(controls.count / cases.count);
  return coefficients;
}

/**
 * Keeps `count` rows, each with a chance that falls as a Gaussian of its distance from the observed summaries. Any density
 * may be the ratio's denominator, and a logistic fit is most accurate where that density lies.
 */
export function thinToward(basis: Basis, summaries: Rows, count: number, random: Random): Rows {
  if (count >= summaries.count) return summaries;
  const gaps = featuresOf({ ...basis, products: false }, summaries);
  const { factor } = sampleFrame(gaps);
  const scores = Float64Array.from({ length: gaps.count }, (_, i) => {
    const white = solveLower(factor, rowOf(gaps, i));
    return dot(white, white) / random.exponential();
  });
  return pickRows(summaries, orderOf(scores).slice(0, count).sort());
}

interface Settings {
  basis: Basis;
  /** The summaries of the shared sample. */
  marginal: Rows;
  count: number;
  fit: FitSettings;
}

/** Failed simulations are left out of both classes, and the ratio is scaled by the share that succeeded at θ. */
const ratioLikelihood: (settings: Settings) => Part<Likelihood> = definePart(
  "lasso-ratio",
  ({ basis, marginal, count, fit }, context) => {
    const controls = featuresOf(basis, marginal);
    return {
      async estimate(theta, evaluation) {
        const summaries = withoutFailures(await context.simulateSummaries(evaluation.simulations(theta, count)));
        if (summaries.count < 3) return { logLikelihood: -Infinity };
        const coefficients = fitLogRatio(featuresOf(basis, summaries), controls, fit);
        return { logLikelihood: coefficients[0] + Math.log(summaries.count / count), extras: coefficients.subarray(1) };
      },
    };
  },
);

/** Its extras are the features' coefficients. */
export function ratioEstimator(settings: Settings, features: string[]): Estimator {
  return { part: ratioLikelihood(settings), simulationsEach: settings.count, extras: features };
}
