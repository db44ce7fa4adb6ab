// Approximations q to each row's log-likelihood whose sum over all rows is cheap. A subsample then has to estimate only
// the sum of what they miss (Craiu and Levi, equations 11 and 12).
import { type Part, type TaskContext, definePart } from "../../method-runtime/task.js";
import type { ExactStart } from "../../samplers/exact-start.js";
import { dot, solveLower } from "../../stats/linear/linalg.js";
import { Space } from "../../stats/priors/space.js";

export interface Expansion {
  /** Σ q over all rows, up to a constant. */
  total: number;
  /** Each subsampled row's log-likelihood less its q. */
  remainders: Float64Array;
}

export type ControlVariate = (theta: Float64Array, rows: Int32Array) => Promise<Expansion>;

/** Each listed row's log-likelihood at the free parameters. */
export async function openTerms(
  context: TaskContext,
): Promise<(theta: Float64Array, rows: Int32Array) => Promise<Float64Array>> {
  const { model } = await context.simulator();
  return async (theta, rows) => {
    const terms = new Float64Array(rows.length);
    await model.logLikelihood(context.prior.expand(theta), { rows, terms });
    return terms;
  };
}

/** A share of the way from the mode to θ. The stencil's error is this squared, times the remainder that it measures. */
const STEP = 0.05;

/** The second-order Taylor series at 1 of a function that is known at -STEP, 0 and STEP. */
function extrapolate(behind: number, centre: number, ahead: number): number {
  return centre + (ahead - behind) / (2 * STEP) + (ahead - centre + (behind - centre)) / (2 * STEP * STEP);
}

/**
 * The second-order series in the unbounded parameters about the mode. A row's series is needed only along the line from
 * the mode to θ, where three values of its log-likelihood give it, so no row's gradient or Hessian is ever stored.
 */
export const parameterExpansion: (peak: Pick<ExactStart, "top" | "metric">) => Part<ControlVariate> = definePart(
  "parameter-expansion",
  async ({ top, metric }, context): Promise<ControlVariate> => {
    const space = new Space(context.prior, "unbounded");
    const termsAt = await openTerms(context);
    const { latent: mode, gradient } = top.point;
    return async (theta, rows) => {
      const gap = space.toLatent(theta).map((u, j) => u - mode[j]);
      const stencil = [-STEP, 0, STEP].map((share) => mode.map((u, j) => u + share * gap[j]));
      const [priorBehind, priorCentre, priorAhead] = stencil.map((latent) => space.logDensity(latent));
      const round = solveLower(metric, gap);
      // The peak's slope and curvature are those of the prior and all the rows together.
      const total = dot(gradient, gap) - 0.5 * dot(round, round) - extrapolate(priorBehind, priorCentre, priorAhead);
      if (!Number.isFinite(total)) return { total: -Infinity, remainders: new Float64Array(rows.length) };
      const behind = await termsAt(space.toParameters(stencil[0]), rows);
      const centre = await termsAt(space.toParameters(mode), rows);
      const ahead = await termsAt(space.toParameters(stencil[2]), rows);
      const remainders = await termsAt(theta, rows);
      for (let k = 0; k < rows.length; k++) remainders[k] -= extrapolate(behind[k], centre[k], ahead[k]);
      return { total, remainders };
    };
  },
);
