// The exact posterior of a deterministic model that is seen through declared noise.
import { weightsOf } from "../data/draws.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { type Scope, runOnce } from "../method-runtime/scope.js";
import type { Warning } from "../platform/errors.js";
import { type Rows, makeRows, mapRows, pickRows } from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import { Space } from "../stats/priors/space.js";
import { equalWeights, resample } from "../stats/samples/weighted.js";
import { cloudMove, cloudOf } from "./cloud-moves.js";
import { centredFor, hasCentring } from "./exact-centring.js";
import { differencesCost, differencesTask, randomnessTask } from "./exact-curve.js";
import { type ExactSettings, hasWholeNumbers, sampleExact, thinningFor } from "./exact-posterior.js";
import { LIKELIHOOD_CURE, findStart } from "./exact-start.js";
import { type Target, exactEstimator, gradientCost } from "./exact-target.js";
import { temper } from "./exact-tempering.js";
import { locationWarnings } from "./locate.js";
import { sampleMetropolis, startFrom } from "./metropolis.js";

/** Below this, a population and chains cannot both be paid for. */
export const FEWEST_SIMULATIONS = 1000;
/** Up to here a population is surer of finding every mode, and beyond it NUTS mixes far faster. */
const MOST_TEMPERED = { plain: 12, hierarchical: 8, constrained: 20 } as const;
/** About the fewest gradients with which NUTS finishes, its search and warm-up included. */
const FEWEST_GRADIENTS = 50_000;
/** A mode whose basin is a third of the prior is missed by this many climbs once in a hundred times. */
const CLIMBS = 12;
/** Points at which the model is run twice. */
const REPEATS = 16;

/** Whether the model draws random numbers, at draws of the prior or of `outcome`. */
function isRandom(scope: Scope, name: string, outcome?: Outcome): Promise<boolean> {
  const random = scope.random(`${name} points`);
  const thetas: Rows = outcome
    ? pickRows(outcome.draws.rows, resample(weightsOf(outcome.draws), REPEATS, random))
    : mapRows(makeRows(REPEATS, 0), scope.prior.dimension, () => scope.prior.sample(random));
  return runOnce(scope, name, randomnessTask, thetas, 2 * REPEATS);
}

async function byTempering(outer: Scope, settings: ExactSettings): Promise<Outcome> {
  const { latents, power } = await outer.step("tempering", temper, {
    simulations: outer.remaining / 2,
    stage: "locating the posterior",
    span: [0, 0.5],
  });
  const thetas = new Space(outer.prior, "unbounded").toParameterRows(latents);
  const sample = (scope: Scope): Promise<Outcome> => {
    const { prior } = scope;
    const random = scope.random("cloud");
    const cloud = cloudOf(prior, new Space(prior, "unbounded").toLatentRows(thetas, random), random);
    const thin = Math.floor(clamp(scope.remaining / (1000 * settings.chains), 1, thinningFor(prior)));
    return sampleMetropolis(scope, {
      ...settings,
      // The chains start as draws of the posterior, and the moves need no tuning.
      warmup: settings.warmup ?? (power === 1 ? 10 : undefined),
      estimator: exactEstimator({ curve: { differences: null } }),
      start: startFrom(scope, { thetas, weights: equalWeights(thetas.count) }, settings.chains),
      move: cloudMove(cloud),
      noise: 0,
      thin,
      cure: LIKELIHOOD_CURE,
      finish: ({ draws, stopReason, warnings, details }) => ({
        draws,
        stopReason,
        warnings: [...locationWarnings({ settled: power === 1 }), ...warnings],
        details: { sampler: "metropolis", ...details, thin },
      }),
    });
  };
  return outer.step("chains", sample, { problem: centredFor(outer.problem, outer.prior, thetas), span: [0.5, 1] });
}

/** Null where NUTS cannot be paid for, or has no slopes to follow. */
async function byNuts(scope: Scope, settings: ExactSettings): Promise<Outcome | null> {
  if (scope.remaining < FEWEST_GRADIENTS) return null;
  const differences = await runOnce(
    scope,
    "differences",
    differencesTask,
    null,
    differencesCost(scope.prior.dimension),
  );
  const target: Target = { curve: { differences } };
  if (!differences || scope.remaining < FEWEST_GRADIENTS * gradientCost(target)) return null;
  const start = await findStart(scope, target, settings.chains, Math.max(CLIMBS, settings.chains));
  if (!start.hasGradient) return null;
  const { draws, stopReason, warnings, details } = await sampleExact(
    scope,
    { ...settings, sampler: "nuts", chains: start.latents.length },
    target,
    start,
  );
  const message = `The posterior has several peaks, and only one of ${CLIMBS} searches reached the highest, so a higher one may have been missed. Narrow the priors, add constraints that tell the peaks apart, or compare another seed.`;
  const doubts: Warning[] = start.isLoneFind ? [{ code: "modes-uncertain", message }] : [];
  return { draws, stopReason, warnings: [...warnings, ...doubts], details };
}

function suitsNuts({ prior }: Scope, { sampler }: ExactSettings): boolean {
  if (sampler !== "auto" || hasWholeNumbers(prior)) return sampler === "nuts";
  const kind = prior.spec.constraints.length > 0 ? "constrained" : hasCentring(prior) ? "hierarchical" : "plain";
  return prior.dimension > MOST_TEMPERED[kind];
}

/** Null if the model proves to be random: in the prior or, since it may be so only there, in the posterior. */
export async function sampleDeterministic(outer: Scope, settings: ExactSettings): Promise<Outcome | null> {
  if (await isRandom(outer, "repeats")) return null;
  const outcome = await outer.step(
    "exact",
    async (scope) =>
      (suitsNuts(scope, settings) ? await byNuts(scope, settings) : null) ?? byTempering(scope, settings),
    { simulations: outer.remaining - 2 * REPEATS, span: [0, 1] },
  );
  return (await isRandom(outer, "repeats after", outcome)) ? null : outcome;
}
