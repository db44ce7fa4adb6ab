// What has been learned of the discrepancy or the synthetic likelihood, as plain data, and the likelihood that it implies.
import { ascend } from "../../samplers/climb.js";
import type { Frame } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, indicesWhere, joinRows, joinValues, pick, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { LOG_2PI, clamp, normalCdf, normalQuantile } from "../../stats/numerics/special.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import {
  type Covariance,
  type Hyperparameters,
  type Predictions,
  type Process,
  emptyProcess,
  leaveOneOut,
  predictAt,
  withPoints,
} from "../../stats/regression/gaussian-process.js";
import { maximum, minimum, orderOf, variance } from "../../stats/samples/describe.js";
import { type Region, isInside } from "./region.js";
import { type Response, type Target, fromResponse, responseFor, toResponse } from "./response.js";
import { type Successes, fitSuccesses, successChances } from "./success.js";
import { frameAround, warped } from "./warp.js";

export interface Evidence {
  /** In the natural space. */
  latents: Rows;
  /** The discrepancy, or minus the log synthetic likelihood. Infinity for a failure. */
  values: Float64Array;
}

export interface Modelling {
  target: Target;
  priorAware: boolean;
  /** The discrepancy's threshold h, or else the quantile of its modelled distribution at the best point that gives one. */
  threshold?: number | undefined;
  quantile: number;
}

export interface Surrogate {
  region: Region;
  frame: Frame;
  response: Response;
  process: Process;
  successes: Successes;
  /** On the response's scale. */
  threshold: number;
  /** The least value measured. */
  least: number;
  /** The share of the response's variance that leave-one-out predictions explained at the last fit. */
  explained: number;
}

/** The successes that a first fit needs. */
export const FEWEST_SUCCESSES = 4;

export function joinEvidence(a: Evidence, b: Evidence): Evidence {
  return { latents: joinRows([a.latents, b.latents]), values: joinValues([a.values, b.values]) };
}

export function succeeded({ latents, values }: Evidence): Evidence {
  const kept = indicesWhere(values.length, (i) => values[i] < Infinity);
  return { latents: pickRows(latents, kept), values: pick(values, kept) };
}

/** The best `share` of the successes, but enough to have a covariance. */
export function bestOf(evidence: Evidence, space: Space, { target, priorAware }: Modelling, share: number): Evidence {
  const { latents, values } = succeeded(evidence);
  const countsPrior = priorAware && target === "synthetic-likelihood";
  const order = orderOf(values.map((value, i) => value - (countsPrior ? space.logDensity(rowOf(latents, i)) : 0)));
  const kept = order.subarray(0, Math.max(2 * latents.width + 2, Math.ceil(share * values.length)));
  return { latents: pickRows(latents, kept), values: pick(values, kept) };
}

/** Maximises the leave-one-out probability under weak log-normal priors, which keep a fit to a few points sensible. */
async function fitHyperparameters(
  inputs: Rows,
  values: Float64Array,
  start: Covariance | undefined,
): Promise<Hyperparameters & { errors: Float64Array }> {
  const size = inputs.width;
  const usual = Float64Array.of(...new Array<number>(size).fill(0.3), Math.log(0.3), Math.log(0.02));
  const spreads = usual.map((_, j) => (j < size ? 0.7 : j === size ? 1.5 : 3));
  const covarianceAt = (logs: Float64Array): Covariance => {
    const all = logs.map((value) => Math.exp(clamp(value, -16, 8)));
    return { lengths: all.slice(0, size), signal: all[size], noise: Math.max(all[size + 1], 1e-8 * all[size]) };
  };
  const { latent } = await ascend(
    (logs) => {
      const { logProbability, gradient } = leaveOneOut(inputs, values, covarianceAt(logs));
      const z = logs.map((value, j) => (value - usual[j]) / spreads[j]);
      return Promise.resolve({
        latent: logs,
        logLikelihood: logProbability,
        logDensity: logProbability - 0.5 * dot(z, z),
        gradient: gradient.map((slope, j) => slope - z[j] / spreads[j]),
      });
    },
    start ? Float64Array.of(...start.lengths, start.signal, start.noise).map(Math.log) : usual,
    usual.map((_, j) => (j === size ? 0.5 : 1.4 / Math.sqrt(values.length))),
    0.2,
  );
  const covariance = covarianceAt(latent);
  const { trend, errors } = leaveOneOut(inputs, values, covariance);
  return { ...covariance, trend, errors };
}

/** Section 7.2 of the paper: a low quantile of the modelled discrepancy where its mean is least. */
export function thresholdFor(
  { response, process }: Pick<Surrogate, "response" | "process">,
  modelling: Modelling,
  { means, variances }: Predictions,
): number {
  if (modelling.threshold !== undefined) return toResponse({ ...response, origin: 0 }, modelling.threshold);
  const best = means.indexOf(minimum(means));
  return means[best] + normalQuantile(modelling.quantile) * Math.sqrt(variances[best] + process.noise);
}

export interface Setting {
  space: Space;
  region: Region;
  modelling: Modelling;
}

/** Chooses the frame, the response's scale and the hyperparameters afresh. It costs a multiple of n³. */
export async function fitSurrogate(
  evidence: Evidence,
  { space, region, modelling }: Setting,
  previous: Surrogate | null,
  random: Random,
): Promise<Surrogate> {
  const { latents, values } = succeeded(evidence);
  const best = bestOf(evidence, space, modelling, 0.3);
  const frame = frameAround(space, best.latents, random);
  const response = responseFor(modelling.target, values, best.values, latents.width);
  const [inputs, responses] = [warped(frame, space, latents), values.map((value) => toResponse(response, value))];
  const { errors, ...hyperparameters } = await fitHyperparameters(inputs, responses, previous?.process);
  const process = withPoints(emptyProcess(hyperparameters), inputs, responses);
  return {
    region,
    frame,
    response,
    process,
    successes: fitSuccesses(
      warped(frame, space, evidence.latents),
      evidence.values.map((value) => Number(value < Infinity)),
    ),
    threshold: thresholdFor({ response, process }, modelling, predictAt(process, inputs)),
    least: minimum(values),
    explained: maximum([0, 1 - dot(errors, errors) / errors.length / variance(responses)]),
  };
}

/** Adds evidence and keeps the hyperparameters. It costs a multiple of n² for each point. */
export function withEvidence(surrogate: Surrogate, space: Space, added: Evidence): Surrogate {
  const { frame, response, successes } = surrogate;
  const { latents, values } = succeeded(added);
  return {
    ...surrogate,
    process: withPoints(
      surrogate.process,
      warped(frame, space, latents),
      values.map((value) => toResponse(response, value)),
    ),
    successes: {
      points: joinRows([successes.points, warped(frame, space, added.latents)]),
      outcomes: joinValues([successes.outcomes, added.values.map((value) => Number(value < Infinity))]),
      bandwidths: successes.bandwidths,
    },
    least: Math.min(surrogate.least, minimum(values)),
  };
}

export function logNormalCdf(z: number): number {
  if (z > 0) return Math.log1p(-normalCdf(-z));
  return z > -30 ? Math.log(normalCdf(z)) : -0.5 * (z * z + LOG_2PI) - Math.log(-z);
}

/** A surrogate's log likelihood is never taken to be more than this above the best that was measured. */
const MOST_GAIN = 2;

/** The log likelihood at each point (equations 46 and 47), and its sd under the process. It is zero outside the region. */
export function logLikelihoodsAt(
  surrogate: Surrogate,
  space: Space,
  latents: Rows,
): { values: Float64Array; doubts: Float64Array } {
  const { response, process, threshold } = surrogate;
  const inputs = warped(surrogate.frame, space, latents);
  const { means, variances } = predictAt(process, inputs);
  const chances = successChances(surrogate.successes, inputs);
  const at = (mean: number, uncertainty: number): number =>
    response.target === "synthetic-likelihood"
      ? -fromResponse(response, mean + 0.5 * response.spread * uncertainty)
      : logNormalCdf((threshold - mean) / Math.sqrt(uncertainty + process.noise));
  const ceiling = response.target === "synthetic-likelihood" ? MOST_GAIN - surrogate.least : 0;
  return {
    values: means.map((mean, i) =>
      isInside(surrogate.region, rowOf(latents, i))
        ? Math.min(at(mean, variances[i]), ceiling) + Math.log(chances[i])
        : -Infinity,
    ),
    doubts: means.map((mean, i) =>
      Math.min((at(mean - Math.sqrt(variances[i]), 0) - at(mean + Math.sqrt(variances[i]), 0)) / 2, 100),
    ),
  };
}
