import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, defineTask, openPart } from "../../method-runtime/task.js";
import { JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted, formatNumber } from "../../platform/phrases.js";
import { thinningFor, tunedFrom } from "../../samplers/exact-posterior.js";
import type { ExactStart } from "../../samplers/exact-start.js";
import { chainDraws, chainOptions, sampleMetropolis } from "../../samplers/metropolis.js";
import { squaredDistance } from "../../stats/linear/frame.js";
import { type Rows, columnOf, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { mean, quantile, sd, variance } from "../../stats/samples/describe.js";
import { audited } from "./audit.js";
import { type ControlVariate, parameterExpansion } from "./control-variates.js";
import { MOST_SMOOTH, clusterRows, dataExpansion, smoothColumns, withStencils } from "./data-expansion.js";
import { subsamplingDetails } from "./details.js";
import { drawRows, drawsAbout, findPeak, rivalWarnings } from "./peak.js";
import { checkLargeData } from "./requirements.js";
import { jumpAbout, subsampleEstimator } from "./subsample-estimator.js";

const options = z.strictObject({
  controlVariates: z
    .enum(["parameter", "data"])
    .default("parameter")
    .describe(
      "A Taylor series in the parameters about the mode, or in the data about the centres of clusters. The second suits few columns and a posterior that is far from Gaussian.",
    ),
  indices: z
    .enum(["correlated", "independent"])
    .default("correlated")
    .describe("Whether each proposal renews a twentieth of the subsample, or all of it."),
  subsampleSize: z
    .int()
    .min(10)
    .max(10_000_000)
    .optional()
    .describe("Rows for each step. By default, the fewest that keep the log-likelihood's variance small."),
  clusters: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe("For data-expanded control variates. By default, from the size of the data."),
  biasCorrection: z.boolean().default(true).describe("Subtracts half the estimated variance from each log-likelihood."),
  ...chainOptions,
});

type Settings = z.output<typeof options>;

/** The variance of the log-likelihood to aim for, and the share of the subsample that a proposal renews. */
const INDICES = { correlated: { variance: 1, renewed: 0.05 }, independent: { variance: 0.25, renewed: 1 } } as const;
/** The bias correction takes a subsample's mean to be Gaussian, and its variance to be known. */
const FEWEST_ROWS = 100;
/** Points enough for the upper tenth of the variance over the posterior, and rows enough to measure each. */
const PILOT = { points: 48, rows: 2000 } as const;
const CURE = "Raise subsampleSize, try the other control variates, or use mcmc.";

interface Probe {
  /** Of one row's remainder. */
  variance: number;
  logDensity: number;
}

const probeTask: Task<{ controlVariate: Part<ControlVariate>; rows: number; latents: Rows }, Probe[]> = defineTask(
  "probe-subsample",
  async ({ controlVariate, rows, latents }, { from, to }, context) => {
    const expand = await openPart(controlVariate, context);
    const space = new Space(context.prior, "unbounded");
    const probes: Probe[] = [];
    for (let i = from; i < to; i++) {
      const logPrior = space.logDensity(rowOf(latents, i));
      const chosen = drawRows(rows, PILOT.rows, new Random(context.key, i));
      const expansion = logPrior > -Infinity ? await expand(space.toParameters(rowOf(latents, i)), chosen) : null;
      const { total, remainders } = expansion ?? { total: NaN, remainders: [NaN, NaN] };
      probes.push({ variance: variance(remainders), logDensity: logPrior + total + rows * mean(remainders) });
    }
    return probes;
  },
);

interface Tuning {
  size: number;
  /** The sd of the log-likelihood's estimate. */
  noise: number;
  /** Whether the posterior is so nearly the peak's Gaussian that independent proposals from it will be accepted. */
  isGaussian: boolean;
}

async function tune(
  scope: Scope,
  settings: Settings,
  controlVariate: Part<ControlVariate>,
  rows: number,
  peak: ExactStart,
): Promise<Tuning> {
  const latents = drawsAbout(peak, PILOT.points, scope.random("probes"));
  const all = (
    await gather(
      scope,
      "probe",
      probeTask,
      { controlVariate, rows, latents },
      { count: latents.count, simulationsEach: 0 },
    )
  ).flat();
  const probes = all.flatMap((probe, i) => {
    const square = squaredDistance({ centre: peak.top.point.latent, factor: peak.metric }, rowOf(latents, i));
    return Number.isFinite(probe.logDensity) ? [{ ...probe, logWeight: probe.logDensity + 0.5 * square }] : [];
  });
  if (probes.length < 4) throw new JobError("no-start", `The control variates are not finite near the mode. ${CURE}`);
  const spread =
    rows *
    rows *
    quantile(
      probes.map((probe) => probe.variance),
      0.9,
    );
  const size =
    settings.subsampleSize ??
    Math.ceil(clamp(spread / INDICES[settings.indices].variance, Math.min(FEWEST_ROWS, rows), rows));
  return {
    size,
    noise: Math.sqrt(spread / size),
    isGaussian: peak.isPeak && sd(probes.map(({ logWeight }) => logWeight)) < 1,
  };
}

function sizeWarnings(size: number, rows: number, noise: number, { indices }: Settings): Warning[] {
  const warnings: Warning[] = [];
  if (noise > 5 * INDICES[indices].variance) {
    const message = `The log-likelihood's estimate has a variance of ${formatNumber(noise, 2)}, so the bias correction is unreliable and the chains may stick. ${CURE}`;
    warnings.push({ code: "noisy-likelihood", message });
  }
  if (4 * size > rows) {
    const message = `Each step reads ${counted(size, "row")} several times, which costs more than one pass over the data. Use mcmc, which is exact.`;
    warnings.push({ code: "no-saving", message });
  }
  return warnings;
}

async function run(settings: Settings, outer: Scope): Promise<Outcome> {
  const binding = modelOf(outer.problem);
  const { rows } = binding;
  const peak = await findPeak(outer, settings.chains);
  const { latent: mode } = peak.top.point;
  if (settings.controlVariates === "parameter" && !peak.isPeak) {
    throw new JobError(
      "no-peak",
      'The posterior has no smooth peak to expand about: its mode may lie on a constraint or a kink. Use controlVariates "data", or mcmc.',
    );
  }
  const clustering =
    settings.controlVariates === "data"
      ? await outer.step("clusters", () => clusterRows(binding, settings.clusters))
      : null;
  const anchor = new Space(outer.prior, "unbounded").toParameters(mode);
  const controlVariate = clustering
    ? dataExpansion({ clustering, anchor })
    : parameterExpansion({ top: peak.top, metric: peak.metric });

  const sample = async (scope: Scope): Promise<Outcome> => {
    const { size, noise, isGaussian } = await tune(scope, settings, controlVariate, rows, peak);
    const { renewed } = INDICES[settings.indices];
    return sampleMetropolis(scope, {
      ...settings,
      estimator: subsampleEstimator({ controlVariate, rows, size, renewed, biasCorrection: settings.biasCorrection }),
      start: tunedFrom(peak),
      // Only the renewed rows add noise to the ratio of two estimates.
      noise: noise * Math.sqrt(renewed),
      ...(isGaussian
        ? { move: jumpAbout({ mode, spread: peak.metric }), warmup: settings.warmup ?? 100 }
        : { thin: thinningFor(scope.prior) }),
      cure: CURE,
      finish({ draws, extras, stopReason, warnings, details }) {
        const logLikelihoodVariance = mean(columnOf(extras, 0));
        return {
          draws,
          stopReason,
          warnings: [
            ...warnings,
            ...peak.warnings,
            ...rivalWarnings([peak]),
            ...sizeWarnings(size, rows, logLikelihoodVariance, settings),
          ],
          details: {
            ...details,
            subsampleSize: size,
            logLikelihoodVariance,
            proposal: isGaussian ? "independent" : "random-walk",
            clusters: clustering?.centres.count,
          },
        };
      },
    });
  };
  const problem = clustering ? { ...outer.problem, model: withStencils(binding, clustering) } : outer.problem;
  return audited(outer, await outer.step("chains", sample, { problem, span: [0.1, 0.97] }), CURE);
}

export const subsampling: Method = defineMethod({
  name: "subsampling",
  description:
    "Metropolis on a log-likelihood that is estimated from a small random subsample at each step, with control variates. After a few passes over the data, a step costs the same however many rows there are.",
  reference: 'Craiu and Levi, "Approximate methods for Bayesian computation", section 2.2.2',
  options,
  details: subsamplingDetails,
  needs: ["logLikelihood"],
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { problem, field } = submission;
    checkLargeData(submission, "subsampling");
    if (given.controlVariates === "parameter" && given.clusters !== undefined)
      throw invalid(
        `${field}.clusters`,
        'Only data-expanded control variates take it. Remove it, or set controlVariates to "data".',
      );
    const smooth = given.controlVariates === "data" ? smoothColumns(modelOf(problem)).length : 0;
    if (smooth > MOST_SMOOTH)
      throw invalid(
        `${field}.controlVariates`,
        `A series in the data takes at most ${MOST_SMOOTH} continuous columns, and these have ${smooth}. Use "parameter".`,
      );
    submission.reserve("iterations", { draws: chainDraws(given) });
    submission.reserve("subsampleSize", { values: 5 * (given.subsampleSize ?? 0) });
    return given;
  },
  run,
});
