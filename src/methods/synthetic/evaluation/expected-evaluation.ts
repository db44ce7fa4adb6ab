import { weightsOf } from "../../../data/draws.js";
import { type Method, defineMethod } from "../../../method-runtime/method.js";
import type { Outcome } from "../../../method-runtime/outcome.js";
import { modelOf } from "../../../method-runtime/problem.js";
import type { Scope } from "../../../method-runtime/scope.js";
import { JobError, type Warning } from "../../../platform/errors.js";
import { formatNumber } from "../../../platform/phrases.js";
import { locationWarnings } from "../../../samplers/locate.js";
import { centreOf, measureNoise } from "../../../samplers/noise.js";
import { samplePosterior } from "../../../samplers/posterior.js";
import { type UsableSummaries, findUsableSummaries } from "../../../samplers/usable-summaries.js";
import { diagonalOf, invertLower } from "../../../stats/linear/linalg.js";
import { cholesky } from "../../../stats/numerics/numeric.js";
import { type Rows, columnOf } from "../../../stats/numerics/rows.js";
import { clamp } from "../../../stats/numerics/special.js";
import { sum, variance } from "../../../stats/samples/describe.js";
import { locateByGaussian } from "../../../techniques/gaussian/gaussian-estimator.js";
import { describeShapes, misfitWarnings, nonGaussianWarnings } from "../../../techniques/gaussian/shapes.js";
import { evaluationDetails } from "../details.js";
import { summaryEvaluator, twoSampleEvaluator } from "./evaluator.js";
import {
  type EvaluationSettings,
  FEWEST_SIMULATIONS,
  evaluationOptions,
  prepareEvaluation,
  summariesOf,
  twoSampleName,
} from "./options.js";
import { signedEstimator, whitened } from "./signed-estimator.js";
import { applySigns } from "./signs.js";
import { isSpreadSteady, spreadWarnings } from "./spread.js";
import { bootstrapCovariance, evaluationsAt, nestedVariance, simulatedCovariance, splitVariance } from "./variance.js";

function estimateCovariance(
  scope: Scope,
  settings: EvaluationSettings,
  summaries: UsableSummaries,
  theta: Float64Array,
): Promise<Float64Array> {
  const test = twoSampleName(settings);
  if (settings.variance !== "data")
    return test ? nestedVariance(scope, test, theta) : simulatedCovariance(scope, summaries, theta);
  if (test) return splitVariance(scope, test);
  const { rows } = modelOf(scope.problem);
  const block = Math.min(Math.cbrt(rows) + 2 * Math.max(0, ...(settings.lags ?? [])), rows / 4);
  return bootstrapCovariance(scope, summaries, settings.evaluation === "mean" ? 1 : Math.ceil(block));
}

/** Enough that a mean of evaluations errs by well under the likelihood's width, where the series keeps its sign. */
function simulationsNeeded(evaluations: Rows, tried: number, factor: Float64Array, budget: number): number {
  const whitener = invertLower(factor);
  const variances = Array.from({ length: whitener.width }, (_, j) => variance(whitened(evaluations, whitener, j)) || 0);
  const wanted = clamp(Math.max(sum(variances), 8 * Math.max(...variances)), 20, 1000);
  // A tight budget gives up steps before it gives up much of this, since heavy-tailed estimates waste them all.
  const affordable = budget / (whitener.width + 1);
  const least = Math.max(FEWEST_SIMULATIONS, Math.min(wanted - 8, affordable / 400));
  const successes = clamp(affordable / 3000, least, wanted);
  // The series has no more terms than successes, and one that is cut short widens the likelihood.
  const share = Math.max(evaluations.count / tried, 0.05);
  return Math.floor(Math.max(successes, Math.min(successes / share, affordable / 400)));
}

/** A p-value cannot fall below 0, nor an accuracy rise above 1, so the likelihood never falls below φ(1 / 2σ). */
function floorWarnings(sd: number): Warning[] {
  const floor = Math.exp(-1 / (8 * sd * sd));
  const message = `This evaluation is bounded, so however far θ is from the data its likelihood stays at ${formatNumber(floor, 2)} of the peak, and a wide prior keeps much of its weight. Use narrow priors, variance "refined", or another evaluation.`;
  return floor > 1e-6 ? [{ code: "likelihood-floor", message }] : [];
}

async function run(settings: EvaluationSettings, scope: Scope): Promise<Outcome> {
  const budget = scope.remaining;
  const test = twoSampleName(settings);
  const summaries = await findUsableSummaries(scope);
  const location = await locateByGaussian(scope, summaries, 0.2 * budget);
  const theta = centreOf(scope, location);
  const covariance = await scope.step("variance", (inner) => estimateCovariance(inner, settings, summaries, theta), {
    stage: "estimating the variance",
    simulations: Math.floor(0.08 * budget),
  });
  const factor = cholesky(covariance);
  if (!factor) {
    throw new JobError(
      "singular-covariance",
      `The evaluations have a singular covariance, or their simulations failed. Leave out summaries that are constant near the data, or ${settings.variance === "data" ? "remove method.variance" : "narrow the priors"}.`,
    );
  }

  const evaluator = test
    ? twoSampleEvaluator(test)
    : summaryEvaluator({ observed: summaries.values, columns: summaries.columns });
  const { count, shapes } = await scope.step("pilot", async (inner) => {
    const tried = Math.floor(Math.min(0.02 * budget, 500));
    const evaluations = await evaluationsAt(inner, evaluator, theta, tried);
    const simulated = evaluations.values.map((gap, at) => summaries.values[at % evaluations.width] - gap);
    return {
      count: settings.simulationsPerEvaluation ?? simulationsNeeded(evaluations, tried, factor, budget),
      shapes: test ? [] : describeShapes(summaries, { ...evaluations, values: simulated }),
    };
  });
  const { sureTerms, stopChance } = settings;
  const series = { evaluator, width: test ? 1 : summaries.columns.length, factor, sureTerms, stopChance };
  const isSteady = (): Promise<boolean> =>
    scope.step("spread", (inner) => isSpreadSteady(inner, signedEstimator({ ...series, count: 20 }), location), {
      simulations: Math.floor(0.03 * budget),
    });
  const source = settings.variance === "auto" ? (test || (await isSteady()) ? "refined" : "local") : settings.variance;
  const estimator = signedEstimator({ ...series, count, factor: source === "local" ? null : factor });
  const replicates = Math.floor(clamp((0.02 * budget) / estimator.simulationsEach, 4, 30));
  const noise = await measureNoise(scope, estimator, theta, replicates);
  const sds = diagonalOf(covariance).map(Math.sqrt);
  const doubts = [
    ...(test ? floorWarnings(sds[0]) : summaries.warnings),
    ...(location.settled ? misfitWarnings(shapes) : []),
    ...(["importance", "grid"].includes(settings.sampler) ? [] : locationWarnings(location)),
    ...nonGaussianWarnings(shapes, 'Transform them, or use bsl with estimator "semiparametric".'),
  ];

  return samplePosterior(scope, {
    ...settings,
    estimator,
    location,
    noise,
    cure: "The simulations failed, or were too far from the data for the series. Raise method.simulationsPerEvaluation, or narrow the priors.",
    span: [0.06, 1],
    finish({ draws, extras, stopReason, warnings, details }) {
      const signed = applySigns(draws, columnOf(extras, 0));
      return {
        draws: signed.draws,
        stopReason,
        warnings: [
          ...signed.warnings,
          ...(test || source === "local" ? [] : spreadWarnings(extras, weightsOf(draws), summaries.names)),
          ...warnings,
          ...doubts,
        ],
        details: {
          ...details,
          // The grid's density is that of the absolute estimates.
          ...(signed.meanSign < 0.99 && { grid: undefined }),
          variance: source,
          meanSign: signed.meanSign,
          simulationsPerEvaluation: count,
          simulationsPerStep: estimator.simulationsEach,
          logLikelihoodSd: noise,
          evaluations: (test ? [test] : summaries.names).map((name, j) => ({ name, sd: sds[j] })),
        },
      };
    },
  });
}

export const expectedEvaluation: Method = defineMethod({
  name: "expected-evaluation",
  description:
    "Gives a Gaussian likelihood to the expected value of a comparison between the data and a simulation, and estimates it without bias. An estimate can be negative, so draws can carry negative weights.",
  reference: 'Hammer, Riegler and Tjelmeland, "Approximate Bayesian inference based on expected evaluation"',
  options: evaluationOptions,
  details: evaluationDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare: prepareEvaluation,
  run: (settings, scope) =>
    scope.step("evaluation", (inner) => run(settings, inner), {
      problem: { ...scope.problem, summaries: summariesOf(settings, scope.problem) },
      span: [0, 1],
    }),
});
