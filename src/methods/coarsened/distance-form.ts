// The coarsened posterior under a distance between samples (Miller and Dunson, Algorithm 8.1). Its likelihood is
// E exp(-α d), or E (v + d)^-u once a Gamma(u, v) prior on α is integrated out. The paper moves the simulator's noise by
// a random walk, which a general model does not expose; fresh simulations at each step keep the same posterior.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { counted, formatNumber } from "../../platform/phrases.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { locatePosterior } from "../../samplers/locate.js";
import { type ChainSample, type ChainSettings, sampleMetropolis, startFrom } from "../../samplers/metropolis.js";
import { type Tuning, centreOf, tuneSimulations } from "../../samplers/noise.js";
import { columnOf } from "../../stats/numerics/rows.js";
import { clamp, logSumExp } from "../../stats/numerics/special.js";
import { mean, median, quantile } from "../../stats/samples/describe.js";
import { cumulative, drawIndex, weightsFromLogs } from "../../stats/samples/weighted.js";
import type { Distance, DistanceKind } from "../../techniques/distances/distance.js";
import { fitDistance } from "../../techniques/distances/fit-distance.js";

/** A fixed α, or its gamma prior. */
export type Trust = number | { shape: number; rate: number };

export interface DistanceForm extends ChainSettings {
  distance: DistanceKind;
  trust: Trust;
  simulationsPerStep?: number | undefined;
}

/** Discrete data can match exactly, and that must not make the likelihood infinite. */
const LEAST_DISTANCE = 1e-100;
const CURE = "The simulations failed. Mend the model, or narrow the priors to where it works.";

const coarsenedLikelihood: (settings: { distance: Part<Distance>; trust: Trust; count: number }) => Part<Likelihood> =
  definePart("coarsened-likelihood", async ({ distance: part, trust, count }, context) => {
    const distance = await openPart(part, context);
    const logKernel = (gap: number): number =>
      typeof trust === "number" ? -trust * gap : -trust.shape * Math.log(trust.rate + Math.max(gap, LEAST_DISTANCE));
    return {
      async estimate(theta, evaluation) {
        const { distances } = await distance.measure(evaluation.simulations(theta, count));
        const logKernels = distances.map(logKernel);
        const logLikelihood = logSumExp(logKernels) - Math.log(count);
        if (logLikelihood === -Infinity) return { logLikelihood, extras: [NaN, NaN] };
        // One simulation, chosen by its kernel, is a draw of the idealised data; step 1 draws α given it.
        const { random } = evaluation;
        const gap = distances[drawIndex(cumulative(weightsFromLogs(logKernels)), random.uniform())];
        const alpha =
          typeof trust === "number" ? trust : random.gamma(trust.shape, trust.rate + Math.max(gap, LEAST_DISTANCE));
        return { logLikelihood, extras: [gap, alpha] };
      },
    };
  });

/** The kernel's long right tail makes a chain stick even where the log's sd is modest, so the usual least is above 1. */
export function stepRange({ simulationsPerStep }: DistanceForm, budget: number): { fewest: number; most: number } {
  if (simulationsPerStep !== undefined) return { fewest: simulationsPerStep, most: simulationsPerStep };
  const most = Math.floor(clamp(budget / 10_000, 1, 100));
  return { fewest: Math.min(4, most), most };
}

function spreadOf(values: Float64Array): { mean: number; quantiles: Record<string, number> } {
  return {
    mean: mean(values),
    quantiles: Object.fromEntries([0.025, 0.25, 0.5, 0.75, 0.975].map((p) => [p, quantile(values, p)])),
  };
}

function noiseWarnings({ simulationsPerStep, noise }: Tuning): Warning[] {
  if (noise <= 2.5) return [];
  const message = `The log-likelihood has an sd of ${formatNumber(noise, 2)} at ${counted(simulationsPerStep, "simulation")} a step, so the chains will stick. Lower alpha, or raise simulationsPerStep.`;
  return [{ code: "noisy-likelihood", message }];
}

/** Without a rate, the kernel of an exact match is infinite, so a chain that finds one never takes anything less. */
function matchWarnings(trust: Trust, gaps: Float64Array): Warning[] {
  if (typeof trust === "number" || trust.rate > 0 || !gaps.includes(0)) return [];
  const message =
    "Some simulations match these data exactly, so alpha grows without limit and nothing is coarsened. Give alpha, or a positive alphaPrior.rate.";
  return [{ code: "not-coarsened", message }];
}

export async function runDistanceForm(scope: Scope, form: DistanceForm): Promise<Outcome> {
  const budget = scope.remaining;
  const { trust, chains } = form;
  const fitted = await fitDistance(scope, form.distance);
  const estimator = (count: number): Estimator => ({
    part: coarsenedLikelihood({ distance: fitted.part, trust, count }),
    simulationsEach: count * fitted.simulationsEach,
    extras: ["distance", "alpha"],
  });
  const range = stepRange(form, budget / fitted.simulationsEach);
  const location = await locatePosterior(scope, {
    estimator: () => estimator(range.fewest),
    simulationsEach: estimator(range.fewest).simulationsEach,
    simulations: 0.2 * budget,
    cure: CURE,
    span: [0, 0.06],
  });
  const tuning = await tuneSimulations(scope, {
    ...range,
    estimator,
    theta: centreOf(scope, location),
    simulations: 0.05 * budget,
  });
  const start = startFrom(scope, location, chains);

  const finish = ({ draws, extras, stopReason, warnings, details }: ChainSample): Outcome => {
    const [gaps, alphas] = [0, 1].map((j) => columnOf(extras, j).filter(Number.isFinite));
    return {
      draws,
      stopReason,
      warnings: [...warnings, ...noiseWarnings(tuning), ...matchWarnings(trust, gaps)],
      details: {
        alpha: median(alphas),
        ...(typeof trust === "number" ? {} : { alphaPosterior: spreadOf(alphas) }),
        distancePosterior: spreadOf(gaps),
        ...fitted.details,
        ...details,
        simulationsPerStep: tuning.simulationsPerStep,
        logLikelihoodSd: tuning.noise,
      },
    };
  };
  const chain = { ...form, estimator: estimator(tuning.simulationsPerStep), start, noise: tuning.noise, cure: CURE };
  return scope.step("chains", (inner) => sampleMetropolis(inner, { ...chain, finish }), { span: [0.06, 1] });
}
