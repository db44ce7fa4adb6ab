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
import { fallBeyond, remotenessOf } from "./remoteness.js";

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
  const fit = settings.penalty
    ? atPenalty(features, labels, settings.penalty)
    : crossValidated(features, labels, settings);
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

export interface RatioSettings {
  basis: Basis;
  /** The summaries of the shared sample. */
  marginal: Rows;
  count: number;
  fit: FitSettings;
  /** With it, the ratio falls off where the data lie beyond the simulations. */
  usualRemoteness?: number;
}

/** A point whose log ratio falls by this much has no weight, and is not worth a fit. */
const HOPELESS = 20;

/** Failed simulations are left out of both classes, and the ratio is scaled by the share that succeeded at θ. */
const ratioLikelihood: (settings: RatioSettings) => Part<Likelihood> = definePart(
  "lasso-ratio",
  ({ basis, marginal, count, fit, usualRemoteness }, context) => {
    const controls = featuresOf(basis, marginal);
    return {
      async estimate(theta, evaluation) {
        const summaries = withoutFailures(await context.simulateSummaries(evaluation.simulations(theta, count)));
        if (summaries.count < 3) return { logLikelihood: -Infinity };
        const fall = usualRemoteness === undefined ? 0 : fallBeyond(remotenessOf(basis, summaries), usualRemoteness);
        const logFactor = Math.log(summaries.count / count) - fall;
        if (fall > HOPELESS) return { logLikelihood: logFactor };
        const coefficients = fitLogRatio(featuresOf(basis, summaries), controls, fit);
        return { logLikelihood: coefficients[0] + logFactor, extras: coefficients.subarray(1) };
      },
    };
  },
);

interface Trial {
  penalty: number;
  remoteness: number;
}

const trialTask: Task<RatioSettings & { thetas: Rows }, Trial[]> = defineTask(
  "lasso-trial",
  async ({ basis, marginal, count, fit, thetas }, { from, to }, context) => {
    const controls = featuresOf(basis, marginal);
    const trials: Trial[] = [];
    for (let i = from; i < to; i++) {
      const request = simulationsAt(rowOf(thetas, i), count, context.key, i * count);
      const summaries = withoutFailures(await context.simulateSummaries(request));
      if (summaries.count < 3) continue;
      const { penalty } = fitClasses(featuresOf(basis, summaries), controls, fit);
      if (penalty > 0) trials.push({ penalty, remoteness: remotenessOf(basis, summaries).observed });
    }
    return trials;
  },
);

/** The settings with what all fits can share: the medians of cross-validated fits at these points, if any succeeds. */
export async function withSharing(scope: Scope, settings: RatioSettings, thetas: Rows): Promise<RatioSettings> {
  const units = { count: thetas.count, simulationsEach: settings.count, stage: "choosing the penalty" };
  const trials = (await gather(scope, "penalty", trialTask, { ...settings, thetas }, units)).flat();
  if (trials.length === 0) return settings;
  return {
    ...settings,
    fit: { ...settings.fit, penalty: median(trials.map(({ penalty }) => penalty)) },
    usualRemoteness: median(trials.map(({ remoteness }) => remoteness)),
  };
}

/** Its extras are the features' coefficients. */
export function ratioEstimator(settings: RatioSettings, features: string[]): Estimator {
  return { part: ratioLikelihood(settings), simulationsEach: settings.count, extras: features };
}
