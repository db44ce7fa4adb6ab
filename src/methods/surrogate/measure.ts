// Runs the simulator at chosen points.
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, definePart, defineTask, openPart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { type Estimator, type Likelihood, openEstimator } from "../../samplers/likelihood.js";
import type { Location } from "../../samplers/locate.js";
import { centreOf } from "../../samplers/noise.js";
import { type UsableSummaries, findUsableSummaries } from "../../samplers/usable-summaries.js";
import { type Rows, joinValues, rowOf } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import type { Distance } from "../../techniques/distances/distance.js";
import { fitDistance } from "../../techniques/distances/fit-distance.js";
import { gaussianEstimator } from "../../techniques/gaussian/gaussian-estimator.js";
import { jointTailWarnings, measureJointTails } from "../../techniques/gaussian/joint-tails.js";
import { nonGaussianWarnings, pilotAt } from "../../techniques/gaussian/shapes.js";
import type { Settings } from "./options.js";
import type { Evidence } from "./surrogate.js";

/** Minus its estimate at θ is the value that the surrogate models. */
export interface Instrument {
  estimator: Estimator;
  /** Those that a Gaussian is fitted to. Absent for a discrepancy. */
  summaries?: UsableSummaries;
  details: Record<string, unknown>;
  warnings: Warning[];
}

const negatedDistance: (distance: Part<Distance>) => Part<Likelihood> = definePart(
  "negated-distance",
  async (part, context) => {
    const distance = await openPart(part, context);
    return {
      async estimate(theta, evaluation) {
        const { distances } = await distance.measure(evaluation.simulations(theta, 1));
        return { logLikelihood: -distances[0] };
      },
    };
  },
);

export async function instrumentFor(scope: Scope, settings: Settings): Promise<Instrument> {
  const { distance, simulationsPerPoint, pilotSimulations } = settings;
  if (distance === undefined) {
    const usable = await scope.step("pilot", findUsableSummaries, { simulations: pilotSimulations });
    const summaries = usable.names.map((name, j) => ({ name, observed: usable.values[j] }));
    return {
      estimator: gaussianEstimator(usable, simulationsPerPoint ?? 1),
      summaries: usable,
      details: { summaries },
      warnings: usable.warnings,
    };
  }
  const { part, simulationsEach, details } = await fitDistance(scope, distance, { simulations: pilotSimulations });
  return { estimator: { part: negatedDistance(part), simulationsEach, extras: [] }, details, warnings: [] };
}

/** Of the simulations so far, the share that each of the two checks on the Gaussian may add. */
const CHECK_SHARE = 0.04;

/** The instrument, with what simulations over the posterior say of its Gaussian. */
export async function checked(scope: Scope, instrument: Instrument, location: Location | null): Promise<Instrument> {
  const { summaries, details, warnings } = instrument;
  if (!summaries || !location) return instrument;
  const allowance = CHECK_SHARE * scope.spent;
  const count = Math.floor(Math.min(1000, allowance, scope.remaining));
  const { shapes } = await scope.step("shapes", (inner) =>
    pilotAt(inner, summaries, { theta: centreOf(scope, location), count }),
  );
  const margins = nonGaussianWarnings(shapes, "Transform them, or compare it with abc-smc, which assumes no Gaussian.");
  const tails = await measureJointTails(scope, summaries, location, 2 * allowance - count);
  return {
    ...instrument,
    details: { ...details, ...(tails && { tailRatio: tails.ratio }) },
    warnings: [...(margins.length > 0 ? margins : jointTailWarnings(tails)), ...warnings],
  };
}

const measureTask: Task<{ estimator: Estimator; thetas: Rows }, Float64Array> = defineTask(
  "measure-points",
  async ({ estimator: given, thetas }, { from, to }, context) => {
    const estimator = await openEstimator(given, context);
    const random = new Random(deriveKey(context.key, "estimates"));
    const values = new Float64Array(to - from);
    for (let i = from; i < to; i++)
      values[i - from] = -(await estimator.estimate(rowOf(thetas, i), i, random.seek(i))).logLikelihood;
    return values;
  },
);

export async function measureAt(scope: Scope, estimator: Estimator, latents: Rows): Promise<Evidence> {
  const thetas = new Space(scope.prior, "natural").toParameterRows(latents);
  const units = { count: latents.count, simulationsEach: estimator.simulationsEach };
  return { latents, values: joinValues(await gather(scope, "points", measureTask, { estimator, thetas }, units)) };
}
