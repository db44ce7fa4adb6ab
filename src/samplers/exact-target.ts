// A model's own log-likelihood, in whole or in part, as the samplers need it.
import { type TaskContext, definePart } from "../method-runtime/task.js";
import type { TermSelection } from "../models/model.js";
import { Space } from "../stats/priors/space.js";
import { type Differences, curveLogLikelihood } from "./exact-curve.js";
import type { Estimator, Likelihood } from "./likelihood.js";

/** The posterior to sample: prior^priorPower × (the selected terms of the likelihood)^power. */
export interface Target extends Pick<TermSelection, "rows" | "weights"> {
  /** Default: 1. */
  power?: number;
  /** Of the prior's density in the unbounded space. Default: 1. */
  priorPower?: number;
  /** Default: all. */
  modules?: number[];
  /** Set where the likelihood is that of declared noise. Each evaluation then runs the model, and counts as simulations. */
  curve?: { differences: Differences | null; isTrial?: boolean };
}

/** The simulations that an evaluation with its gradient runs. */
export function gradientCost({ curve }: Target): number {
  return curve ? 1 + (curve.differences?.groups.length ?? 0) : 0;
}

/** For a search or a warm-up, which may step far from anything plausible. */
export function asTrial(target: Target): Target {
  return target.curve ? { ...target, curve: { ...target.curve, isTrial: true } } : target;
}

/** Of the free parameters, and not raised to the power. Anything but a finite number counts as -Infinity. */
export type LogLikelihood = (theta: Float64Array, gradient?: Float64Array) => Promise<number>;

export async function openLogLikelihood(
  { modules, rows, weights, curve }: Target,
  context: TaskContext,
): Promise<LogLikelihood> {
  if (curve) return curveLogLikelihood(context, curve.differences, curve.isTrial ?? false);
  const { model } = await context.simulator();
  const { prior } = context;
  const slopes = new Float64Array(prior.fullNames.length);
  const selection = { ...(rows && { rows }), ...(weights && { weights }) };
  const plain: TermSelection[] = modules?.map((module) => ({ ...selection, module })) ?? [selection];
  const sloped = plain.map((terms) => ({ ...terms, gradient: slopes }));
  return async (theta, gradient) => {
    const full = prior.expand(theta);
    let total = 0;
    gradient?.fill(0);
    for (const terms of gradient ? sloped : plain) {
      total += await model.logLikelihood(full, terms);
      if (gradient) prior.pullBack(theta, slopes, gradient);
    }
    return total < Infinity ? total : -Infinity;
  };
}

/** A point of the unbounded space, evaluated. */
export interface Point {
  latent: Float64Array;
  logDensity: number;
  /** Not raised to the power. NaN outside the prior, where the model is not called. */
  logLikelihood: number;
  /** Of the log density. Empty unless it was asked for and the density is positive. */
  gradient: Float64Array;
}

export type Density = (latent: Float64Array, withGradient: boolean) => Promise<Point>;

const NO_GRADIENT: Float64Array = new Float64Array(0);

export async function openDensity(target: Target, context: TaskContext): Promise<Density> {
  const { power = 1, priorPower = 1 } = target;
  const space = new Space(context.prior, "unbounded");
  const logLikelihoodAt = await openLogLikelihood(target, context);
  const theta = new Float64Array(context.prior.dimension);
  const slopes = new Float64Array(context.prior.dimension);
  return async (latent, withGradient) => {
    const point = { latent, logDensity: -Infinity, logLikelihood: NaN, gradient: NO_GRADIENT };
    const logPrior = space.logDensity(latent, space.toParameters(latent, theta));
    if (!Number.isFinite(logPrior)) return point;
    point.logLikelihood = await logLikelihoodAt(theta, withGradient ? slopes : undefined);
    if (point.logLikelihood === -Infinity) return point;
    point.logDensity = priorPower * logPrior + power * point.logLikelihood;
    if (!withGradient) return point;
    for (let j = 0; j < slopes.length; j++) slopes[j] *= power / priorPower;
    point.gradient = space.gradient(latent, slopes);
    for (let j = 0; j < slopes.length; j++) point.gradient[j] *= priorPower;
    return point;
  };
}

const exactPart = definePart<Target, Likelihood>("exact-likelihood", async (target, context) => {
  const { power = 1, priorPower = 1 } = target;
  const space = new Space(context.prior, "unbounded");
  const logLikelihoodAt = await openLogLikelihood(target, context);
  return {
    async estimate(theta) {
      const logLikelihood = await logLikelihoodAt(theta);
      const surplus = priorPower === 1 ? 0 : (1 - priorPower) * space.logDensity(space.toLatent(theta), theta);
      return { logLikelihood: power * logLikelihood - surplus, extras: [logLikelihood] };
    },
  };
});

/** For Metropolis. Its one extra is the log-likelihood, not raised to the power. */
export function exactEstimator(target: Target): Estimator {
  return { part: exactPart(target), simulationsEach: Number(Boolean(target.curve)), extras: ["logLikelihood"] };
}
