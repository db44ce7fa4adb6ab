// The least shrinkage that makes the log-likelihood quiet enough for a chain (An, South, Nott and Drovandi, "Accelerating
// Bayesian synthetic likelihood with the graphical lasso").
import type { Scope } from "../../method-runtime/scope.js";
import { noiseOf, replicateEstimates } from "../../samplers/noise.js";
import type { UsableSummaries } from "../../samplers/usable-summaries.js";
import { columnOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { type Form, syntheticEstimator } from "./forms.js";

/** Closest together near zero, where the noise falls fastest. */
const PENALTIES: readonly number[] = [0, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1];
/** The middle of the range in which a chain mixes best. */
const TARGET_SD = 1.5;
/** They give each sd to about 9%. */
const REPLICATES = 60;

export interface PenaltyChoice {
  penalty: number;
  /** The sd of the log-likelihood under each penalty that was tried. */
  path: { penalty: number; logLikelihoodSd: number }[];
}

interface Trial {
  summaries: UsableSummaries;
  /** Its penalty must be above zero, so that estimates from few simulations are tried. */
  form: Form;
  theta: Float64Array;
  count: number;
  /** The allowance for the choice. */
  simulations: number;
}

/** If no penalty reaches the target, the least one that comes within a tenth of the quietest. */
export function choosePenalty(
  outer: Scope,
  { summaries, form, theta, count, simulations }: Trial,
): Promise<PenaltyChoice> {
  return outer.step(
    "penalty",
    async (scope) => {
      const penalties = PENALTIES.filter((penalty) => penalty > 0 || count >= summaries.columns.length + 3);
      const estimator = syntheticEstimator(summaries, form, count, penalties);
      const replicates = clamp(Math.floor(simulations / count), 4, REPLICATES);
      const estimates = await replicateEstimates(scope, estimator, theta, replicates);
      const noises = penalties.map((_, j) => noiseOf(columnOf(estimates, j + 1)));
      const enough = Math.max(TARGET_SD, 1.1 * Math.min(...noises));
      return {
        penalty: penalties[noises.findIndex((noise) => noise <= enough)],
        path: penalties.map((penalty, j) => ({ penalty, logLikelihoodSd: noises[j] })),
      };
    },
    { stage: "choosing the penalty" },
  );
}
