// A chain mixes best when its log-likelihood estimate has an sd of 1 to 2 (Price, Drovandi, Lee and Nott, "Bayesian
// synthetic likelihood"; Doucet, Pitt, Deligiannidis and Kohn, "Efficient implementation of Markov chain Monte Carlo
// when using an unbiased likelihood estimator").
import { type Placement, type Scope, gather } from "../method-runtime/scope.js";
import { type Task, defineTask } from "../method-runtime/task.js";
import type { Warning } from "../platform/errors.js";
import { counted, formatNumber } from "../platform/phrases.js";
import { squaredDistance } from "../stats/linear/frame.js";
import { type Rows, columnOf, joinRows, makeRows, rowOf } from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import { maximum, sd } from "../stats/samples/describe.js";
import { type Estimator, openEstimator } from "./likelihood.js";
import type { Location } from "./locate.js";
import { frameOf } from "./proposal.js";

/** A row for each estimate: its log-likelihood and then its extras. */
const replicateTask: Task<{ estimator: Estimator; theta: Float64Array }, Rows> = defineTask(
  "replicate",
  async (input, { from, to }, context) => {
    const estimator = await openEstimator(input.estimator, context);
    const random = new Random(deriveKey(context.key, "estimates"));
    const estimates = makeRows(to - from, 1 + input.estimator.extras.length);
    for (let i = from; i < to; i++) {
      const { logLikelihood, extras = [] } = await estimator.estimate(input.theta, i, random.seek(i));
      rowOf(estimates, i - from).set([logLikelihood, ...Array.from(extras)]);
    }
    return estimates;
  },
);

export async function replicateEstimates(
  scope: Scope,
  estimator: Estimator,
  theta: Float64Array,
  count: number,
): Promise<Rows> {
  const units = { count, simulationsEach: estimator.simulationsEach };
  return joinRows(await gather(scope, "replicates", replicateTask, { estimator, theta }, units));
}

/** The sd of log-likelihood estimates. Estimates of zero add the variance of their share. */
export function noiseOf(estimates: Float64Array): number {
  const finite = estimates.filter(Number.isFinite);
  return finite.length < 3 ? 10 : Math.sqrt(sd(finite) ** 2 + estimates.length / finite.length - 1);
}

/** Of a location's heavier points, the one nearest its mean. The mean itself may lie between two modes. */
export function centreOf(scope: Scope, { thetas, latents, weights }: Location): Float64Array {
  const frame = frameOf(new Space(scope.prior, "natural"), latents, weights);
  const heavy = 0.25 * maximum(weights);
  const scores = weights.map((weight, i) => (weight >= heavy ? -squaredDistance(frame, rowOf(latents, i)) : -Infinity));
  return rowOf(thetas, scores.indexOf(maximum(scores))).slice();
}

/** The noise of repeated estimates at θ. */
export async function measureNoise(
  scope: Scope,
  estimator: Estimator,
  theta: Float64Array,
  count: number,
): Promise<number> {
  return noiseOf(columnOf(await replicateEstimates(scope, estimator, theta, count), 0));
}

export interface TuningOptions extends Placement {
  estimator(simulations: number): Estimator;
  theta: Float64Array;
  /** The range of simulations a step. With one value, the noise is only measured. */
  fewest: number;
  most: number;
  /** The allowance for the tuning. */
  simulations: number;
}

export interface Tuning {
  simulationsPerStep: number;
  /** The sd of the log-likelihood there: measured, or predicted if the allowance ran out. */
  noise: number;
}

/** Toward the low end of that range, since the noise is measured at the centre and grows in the tails. */
const TARGET_SD = 1.2;
/** They give the sd to about 11%. */
const REPLICATES = 40;

/** The fewest simulations a step that bring the noise to its target, taking its variance to fall as one over their number. */
export function tuneSimulations(outer: Scope, options: TuningOptions): Promise<Tuning> {
  const { fewest, most } = options;
  return outer.loop<Tuning>(
    "tune",
    { simulationsPerStep: fewest, noise: 1 },
    async (state, scope, round) => {
      const current = state.simulationsPerStep;
      const replicates = Math.min(REPLICATES, Math.floor(scope.remaining / current));
      if (replicates < 5) return { state, done: true };
      const noise = await measureNoise(scope, options.estimator(current), options.theta, replicates);
      const wanted = Math.round(clamp(current * Math.min((noise / TARGET_SD) ** 2, 3), fewest, most));
      if (wanted < 1.15 * current) return { state: { simulationsPerStep: current, noise }, done: true };
      return { state: { simulationsPerStep: wanted, noise: noise * Math.sqrt(current / wanted) }, done: round === 6 };
    },
    { stage: "choosing the simulations per step", ...options },
  );
}

export function noiseWarnings({ simulationsPerStep, noise }: Tuning): Warning[] {
  const message = `The log-likelihood has an sd of ${formatNumber(noise, 2)} at ${counted(simulationsPerStep, "simulation")} a step, so a few lucky estimates will dominate the draws. Raise simulationsPerStep, or use fewer summaries; if that does not help, the model may not fit the data.`;
  return noise > 2.5 ? [{ code: "noisy-likelihood", message }] : [];
}
