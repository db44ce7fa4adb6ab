import type { Draws } from "../data/draws.js";
import type { StopReason } from "../method-runtime/outcome.js";
import type { Warning } from "../platform/errors.js";
import type { Rows } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import { weightsFromLogs } from "../stats/samples/weighted.js";
import type { Evaluated } from "./importance.js";

/** What every sampler hands to a method, which makes an outcome of it. */
export interface PosteriorSample {
  draws: Draws;
  /** These and the estimator's extras have a row for each draw. A draw of no weight may have extras of zero. */
  logLikelihoods: Float64Array;
  extras: Rows;
  stopReason: StopReason;
  warnings: Warning[];
  details: Record<string, unknown>;
}

export function weightedSample(prior: Prior, evaluated: Evaluated, stopReason: StopReason): PosteriorSample {
  const { thetas, logWeights, logLikelihoods, extras } = evaluated;
  const draws = { names: prior.names, rows: thetas, weights: weightsFromLogs(logWeights), chains: 0 };
  return { draws, logLikelihoods, extras, stopReason, warnings: [], details: {} };
}
