// The kernels that turn a distance into a weight, and the choice of their width.
import { z } from "zod";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { clamp } from "../../stats/numerics/special.js";

export const kernelSchema = z
  .enum(["uniform", "gaussian", "epanechnikov", "triangular"])
  .describe("How a simulation's weight falls with its distance.");

export const toleranceOptions = {
  epsilon: z
    .number()
    .min(0)
    .optional()
    .describe(
      "The tolerance: the sd of a Gaussian kernel, and the radius of any other. By default, from acceptanceRate.",
    ),
  acceptanceRate: z
    .number()
    .min(1e-4)
    .max(0.9)
    .optional()
    .describe(
      "Without epsilon, roughly the share of simulations to accept. By default from 1% to 6%, or more to fit the budget.",
    ),
};

export interface Tolerance {
  kernel: z.output<typeof kernelSchema>;
  epsilon: number;
}

/** Zero at its peak, so no weight exceeds one. */
export function logKernel({ kernel, epsilon }: Tolerance, distance: number): number {
  if (kernel === "uniform") return distance <= epsilon ? 0 : -Infinity;
  const u = distance === 0 ? 0 : distance / epsilon;
  if (kernel === "gaussian") return -0.5 * u * u;
  return u < 1 ? Math.log1p(kernel === "triangular" ? -u : -u * u) : -Infinity;
}

/**
 * The chance that a chain accepts a simulation like these. The current weight is drawn in proportion to itself, so the
 * rate is Σᵢⱼ min(Kᵢ, Kⱼ) / (n Σ Kᵢ).
 */
function acceptanceAmong(ascending: Float64Array, tolerance: Tolerance): number {
  const peak = logKernel(tolerance, ascending[0]);
  if (!(peak > -Infinity)) return 0;
  let [pairs, total] = [0, 0];
  for (let i = 0, weight = 1; i < ascending.length && weight > 1e-9; i++) {
    weight = Math.exp(logKernel(tolerance, ascending[i]) - peak);
    pairs += (2 * i + 1) * weight;
    total += weight;
  }
  return pairs / (total * ascending.length);
}

export function expectedAcceptance(distances: Float64Array, tolerance: Tolerance): number {
  return acceptanceAmong(sorted(distances), tolerance);
}

/** The least tolerance at which a chain accepts this share of the simulations that do not fail. It is never zero. */
export function toleranceFor(distances: Float64Array, kernel: Tolerance["kernel"], rate: number): Tolerance {
  const ascending = sorted(distances.filter(Number.isFinite));
  let low = (ascending.find((distance) => distance > 0) ?? 1) / 8;
  let high = Math.max(8 * ascending[ascending.length - 1], low);
  while (high > 1.001 * low && high < Infinity) {
    const epsilon = Math.sqrt(low) * Math.sqrt(high);
    if (acceptanceAmong(ascending, { kernel, epsilon }) >= rate) high = epsilon;
    else low = epsilon;
  }
  return { kernel, epsilon: high };
}

/** The simulations to plan for, with a budget or without. */
export function plannedSimulations(problem: Problem, budget: number): number {
  if (budget < Infinity) return budget;
  return modelOf(problem).definition.code.host === "wasm" ? 2e6 : 1e5;
}

export interface Effort {
  /** The dimensions in which a simulation has to come near the data. */
  dimensions: number;
  /** The distances that the sampler can measure. */
  measurements: number;
  /** The acceptances that make one effective draw. */
  acceptancesPerDraw: number;
  targetEss: number;
}

/**
 * With one or two summaries these rates widen a Gaussian posterior by about 2%, so a lower one would buy nothing.
 * A small budget raises the rate, and shares the error between the tolerance and the noise of few draws.
 */
export function usualAcceptance({ dimensions, measurements, acceptancesPerDraw, targetEss }: Effort): number {
  const draws = Math.min(targetEss, Math.sqrt(measurements));
  return clamp((acceptancesPerDraw * draws) / measurements, [0.06, 0.02][dimensions - 1] ?? 0.01, 0.25);
}
