import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, type Warning } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import type { Location } from "../../samplers/locate.js";
import { centreOf, noiseWarnings, tuneSimulations } from "../../samplers/noise.js";
import { samplePosterior } from "../../samplers/posterior.js";
import { type UsableSummaries, findUsableSummaries } from "../../samplers/usable-summaries.js";
import { type Whitening, whiteningOf } from "../../stats/linear/shrinkage.js";
import { type Rows, columnsOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { mean } from "../../stats/samples/describe.js";
import { type JointTails, jointTailWarnings, measureJointTails } from "../../techniques/gaussian/joint-tails.js";
import { locateSynthetic } from "../../techniques/gaussian/search.js";
import { type Shape, misfitWarnings, nonGaussianWarnings, pilotAt } from "../../techniques/gaussian/shapes.js";
import { reportAdjustments } from "./adjustments.js";
import {
  type BslSettings,
  PILOT_SHARE,
  bslOptions,
  isAdjusted,
  prepareBsl,
  shortage,
  stepRange,
} from "./bsl-options.js";
import { bslDetails } from "./details.js";
import { type Form, standardise, syntheticEstimator } from "./forms.js";
import { choosePenalty } from "./penalty.js";

const CURE =
  "The simulated summaries had a singular covariance or never came near the observed ones, or the simulations failed. Raise method.simulationsPerStep, or leave out summaries that are constant near the data.";
/** Stands in until a penalty has been chosen. */
const FIRST_PENALTY = 0.3;

function formOf(settings: BslSettings, penalty: number, whitening: Whitening | null): Form {
  const { estimator, shrinkage, adjustmentScale = 0 } = settings;
  return {
    density: estimator === "unbiased" || estimator === "semiparametric" ? estimator : "gaussian",
    adjustment: isAdjusted(settings)
      ? { of: estimator === "mean-adjusted" ? "mean" : "variance", scale: adjustmentScale }
      : null,
    shrinkage: shrinkage === "none" ? null : { kind: shrinkage, penalty, whitening },
  };
}

/**
 * The unbiased and kernel estimates are zero away from the data, so the search uses a Gaussian. Warton's shrinkage moves the
 * posterior, and whitening needs a point inside it, so the search shrinks only for a target that does, or to save budget.
 */
function locate(scope: Scope, settings: BslSettings, summaries: UsableSummaries, fewest: number): Promise<Location> {
  const width = summaries.columns.length;
  const ample = Math.max(fewest, 6 * width);
  const even = settings.shrinkage === "warton" && !settings.whitening;
  const unshrunk = settings.shrinkage !== "none" && !even && scope.remaining > 4000 * ample;
  const shrinkage = settings.shrinkage === "none" || unshrunk ? "none" : "warton";
  const count = unshrunk ? ample : fewest;
  const penalty = (even ? settings.penalty : undefined) ?? Math.min(FIRST_PENALTY, width / (2 * count));
  const form: Form = { ...formOf({ ...settings, shrinkage }, penalty, null), density: "gaussian" };
  const estimator = syntheticEstimator(summaries, form, count);
  return locateSynthetic(scope, { summaries, estimator, simulations: 0.2 * scope.remaining, cure: CURE });
}

/** A covariance that is to be inverted needs hundreds of rows for each summary; shapes alone need about a thousand. */
function pilotCount({ whitening }: BslSettings, width: number, budget: number): number {
  if (!whitening) return Math.floor(Math.min(0.02 * budget, 1000));
  return Math.floor(Math.min(PILOT_SHARE * budget, clamp(400 * width, 2000, 5e6 / width)));
}

function fitWhitening(settings: BslSettings, sample: Rows): Whitening {
  const centre = Float64Array.from(columnsOf(sample), mean);
  const whitening =
    sample.count > sample.width + 1 && whiteningOf(standardise(formOf(settings, 0, null), sample, centre));
  if (whitening) return whitening;
  throw new JobError(
    "singular-covariance",
    "Near the posterior the summaries have a singular covariance, so they cannot be whitened. Remove method.whitening, or leave out summaries that are constant or follow from the others there.",
  );
}

function formWarnings(
  { density, shrinkage }: Form,
  count: number,
  shapes: Shape[],
  tails: JointTails | null,
): Warning[] {
  const warnings =
    density === "semiparametric"
      ? []
      : nonGaussianWarnings(shapes, 'Transform them, or use estimator "semiparametric".');
  if (warnings.length === 0) warnings.push(...jointTailWarnings(tails));
  if (shrinkage?.penalty) {
    const message = `A penalty of ${shrinkage.penalty} pulls the summaries' correlations toward ${shrinkage.whitening ? "those at one point" : "zero"}, which changes the posterior${shrinkage.whitening ? ", and differently for each seed" : ""}. Compare it with a run of more simulationsPerStep and less penalty${shrinkage.whitening ? "" : ", or set whitening"}.`;
    warnings.push({ code: "shrunk-covariance", message });
  }
  if (density !== "unbiased" && count < (shrinkage?.penalty ? 0 : shapes.length) + 19) {
    const message = `With only ${counted(count, "simulation")} a step, the posterior's tails are too heavy. Raise the budget or simulationsPerStep.`;
    warnings.push({ code: "few-simulations", message });
  }
  return warnings;
}

async function run(settings: BslSettings, scope: Scope): Promise<Outcome> {
  const budget = scope.remaining;
  const summaries = await findUsableSummaries(scope);
  const { fewest, most } = stepRange(settings, summaries.columns.length, budget);
  const tooFew = shortage(settings, fewest, summaries.columns.length);
  if (tooFew) throw new JobError("too-few-simulations", `method.simulationsPerStep: ${tooFew}`);

  const location = await locate(scope, settings, summaries, fewest);
  const theta = centreOf(scope, location);
  const pilot = { theta, count: pilotCount(settings, summaries.columns.length, budget) };
  const { shapes, whitening = null } = await pilotAt(scope, summaries, pilot, (sample) => ({
    whitening: settings.whitening ? fitWhitening(settings, sample) : null,
  }));
  const isGaussian = settings.estimator !== "semiparametric";
  const tails = isGaussian ? await measureJointTails(scope, summaries, location, 0.03 * budget) : null;
  const simulations = 0.05 * budget;
  const choice =
    settings.shrinkage !== "none" && settings.penalty === undefined
      ? await choosePenalty(scope, {
          summaries,
          form: formOf(settings, FIRST_PENALTY, whitening),
          theta,
          count: fewest,
          simulations,
        })
      : { penalty: settings.penalty ?? 0, path: undefined };
  const form = formOf(settings, choice.penalty, whitening);
  const tuning = await tuneSimulations(scope, {
    estimator: (count) => syntheticEstimator(summaries, form, count),
    theta,
    fewest,
    // A chosen penalty was fitted to this number of simulations, and its target is the noisier one.
    most: choice.path?.some(({ logLikelihoodSd }) => logLikelihoodSd <= 2) ? fewest : most,
    simulations,
  });

  return samplePosterior(scope, {
    ...settings,
    estimator: syntheticEstimator(summaries, form, tuning.simulationsPerStep),
    location,
    noise: tuning.noise,
    cure: CURE,
    span: [0.06, 1],
    finish({ draws, extras, stopReason, warnings, details }) {
      const report = form.adjustment && reportAdjustments(extras, summaries.names, form.adjustment);
      return {
        draws,
        stopReason,
        warnings: [
          ...warnings,
          ...(report?.warnings ?? (location.settled ? misfitWarnings(shapes) : [])),
          ...noiseWarnings(tuning),
          ...formWarnings(form, tuning.simulationsPerStep, shapes, tails),
          ...summaries.warnings,
        ],
        details: {
          ...details,
          simulationsPerStep: tuning.simulationsPerStep,
          logLikelihoodSd: tuning.noise,
          summaries: shapes,
          ...(tails && { tailRatio: tails.ratio }),
          ...(form.shrinkage && { penalty: choice.penalty, penaltyPath: choice.path }),
          ...(report && { adjustments: report.adjustments }),
        },
      };
    },
  });
}

export const bsl: Method = defineMethod({
  name: "bsl",
  description:
    "Bayesian synthetic likelihood: fits a Gaussian, or a Gaussian copula, to the summaries simulated at each point. It needs no tolerance, and suits many summaries that are roughly Gaussian. Its robust forms name the summaries that the model cannot match.",
  reference:
    'Craiu and Levi, "Approximate methods for Bayesian computation"; Price, Drovandi, Lee and Nott, "Bayesian synthetic likelihood"',
  options: bslOptions,
  details: bslDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare: prepareBsl,
  run,
});
