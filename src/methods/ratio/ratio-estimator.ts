// Step 3 of Algorithm 1 in Thomas, Dutta, Corander, Kaski and Gutmann: the ratio p(x | θ) / p(x) at the observed data.
import { type Scope, gather } from "../../method-runtime/scope.js";
import { simulationsAt } from "../../method-runtime/simulator.js";
import { type Part, type Task, definePart, defineTask } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { withoutFailures } from "../../samplers/predictive.js";
import { sampleFrame } from "../../stats/linear/frame.js";
import { dot, solveLower } from "../../stats/linear/linalg.js";
import { type Rows, makeRows, pickRows, rowOf } from "../../stats/numerics/rows.js";
import type { Random } from "../../stats/random/random.js";
import { type LassoSettings, largestPenalty, logisticLassoPath } from "../../stats/regression/lasso.js";
import { median, minimum, orderOf } from "../../stats/samples/describe.js";
import { type Basis, featuresOf } from "./features.js";

export interface FitSettings extends LassoSettings {
  risk: "deviance" | "misclassification";
  /** Without it, each fit takes the one of least cross-validated risk. */
  penalty?: number | undefined;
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

interface Fit {
  coefficients: Float64Array;
  penalty: number;
}

function crossValidated(features: Rows, labels: Float64Array, settings: FitSettings): Fit {
  const patience = settings.risk === "deviance" ? Math.max(3, Math.ceil(settings.penalties / 10)) : settings.penalties;
  const path = logisticLassoPath(features, labels, { ...settings, patience });
  const risks = settings.risk === "deviance" ? path.deviances : path.errors;
  const best = Math.max(0, risks.indexOf(minimum(risks)));
  return { coefficients: rowOf(path.coefficients, best).slice(), penalty: path.penalties[best] };
}

/** Each fit on the way to a given penalty starts the next, whose penalty is smaller by about this factor. */
const PATH_STEP = 2.5;

function atPenalty(features: Rows, labels: Float64Array, penalty: number): Fit {
  const smallestRatio = Math.min(1, penalty / largestPenalty(features, labels));
  const penalties = 1 + Math.ceil(-Math.log(smallestRatio) / Math.log(PATH_STEP));
  const { coefficients } = logisticLassoPath(features, labels, { folds: 0, penalties, smallestRatio });
  return { coefficients: rowOf(coefficients, coefficients.count - 1).slice(), penalty };
}

function fitClasses(cases: Rows, controls: Rows, settings: FitSettings): Fit {
  const { features, labels } = interleave(cases, controls);
  const fit = settings.penalty ? atPenalty(features, labels, settings.penalty) : crossValidated(features, labels, settings);
  // The factor ν of equation 6, for classes of unequal size.
  fit.coefficients[0] += Math.log(controls.count / cases.count);
  return fit;
}

/** The intercept and slopes of the log ratio of two samples' densities. */
export function fitLogRatio(cases: Rows, controls: Rows, settings: FitSettings): Float64Array {
  return fitClasses(cases, controls, settings).coefficients;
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

const penaltyTask: Task<Settings & { thetas: Rows }, number[]> = defineTask(
  "lasso-penalty",
  async ({ basis, marginal, count, fit, thetas }, { from, to }, context) => {
    const controls = featuresOf(basis, marginal);
    const penalties: number[] = [];
    for (let i = from; i < to; i++) {
      const request = simulationsAt(rowOf(thetas, i), count, context.key, i * count);
      const summaries = withoutFailures(await context.simulateSummaries(request));
      if (summaries.count >= 3) penalties.push(fitClasses(featuresOf(basis, summaries), controls, fit).penalty);
    }
    return penalties;
  },
);

/** The median of the penalties that cross-validation picks at these points. Undefined if none could be fitted. */
export async function sharedPenalty(scope: Scope, settings: Settings, thetas: Rows): Promise<number | undefined> {
  const units = { count: thetas.count, simulationsEach: settings.count, stage: "choosing the penalty" };
  const penalties = (await gather(scope, "penalty", penaltyTask, { ...settings, thetas }, units)).flat();
  const usable = penalties.filter((penalty) => penalty > 0);
  return usable.length > 0 ? median(usable) : undefined;
}

/** Its extras are the features' coefficients. */
export function ratioEstimator(settings: Settings, features: string[]): Estimator {
  return { part: ratioLikelihood(settings), simulationsEach: settings.count, extras: features };
}
