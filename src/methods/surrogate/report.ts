// The details and warnings of a result.
import { weightsOf } from "../../data/draws.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber, listed } from "../../platform/phrases.js";
import type { PosteriorSample } from "../../samplers/sample.js";
import { dot } from "../../stats/linear/linalg.js";
import { columnOf, columnsOf, makeRows, mapRows } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import { predictAt } from "../../stats/regression/gaussian-process.js";
import { minimum } from "../../stats/samples/describe.js";
import { weightedQuantiles } from "../../stats/samples/weighted.js";
import type { Region } from "./region.js";
import { fromResponse } from "./response.js";
import type { Evidence, Surrogate } from "./surrogate.js";
import { warped } from "./warp.js";

const SLICE_POINTS = 41;
const SURFACE_POINTS = 24;
/** The posterior mean of the log likelihood's sd under the process, above which the posterior's shape is in doubt. */
const MOST_DOUBT = 0.6;
/** The rise in the best log likelihood over the last quarter of the points, above which the search has not arrived. */
const MOST_LATE_GAIN = 2;

export interface Findings {
  space: Space;
  surrogate: Surrogate;
  evidence: Evidence;
  /** In the natural space. */
  best: Float64Array;
}

/** What is drawn of a parameter, in the natural space: the posterior's range and half as much again. */
function shownRange({ low, high }: Region, [from, to]: number[], j: number): number[] {
  return [Math.max(low[j], from - (to - from) / 4), Math.min(high[j], to + (to - from) / 4)];
}

/** The modelled median over the first two parameters, through the best point. The second runs fastest. */
function surface({ space, surrogate, best }: Findings, ends: number[][]): Record<string, unknown> {
  const axes = [0, 1].map((j) => {
    const [low, high] = shownRange(surrogate.region, ends[j], j).map(
      (end) => space.toParameters(best.map(() => end))[j],
    );
    const values = Float64Array.from(
      { length: SURFACE_POINTS },
      (_, i) => low + ((i + 0.5) * (high - low)) / SURFACE_POINTS,
    );
    return { name: space.prior.names[j], values };
  });
  const rest = space.toParameters(best).subarray(2);
  const latents = mapRows(makeRows(SURFACE_POINTS ** 2, 0), best.length, (_, i) =>
    space.toLatent(
      Float64Array.of(axes[0].values[Math.floor(i / SURFACE_POINTS)], axes[1].values[i % SURFACE_POINTS], ...rest),
    ),
  );
  const { means } = predictAt(surrogate.process, warped(surrogate.frame, space, latents));
  return { axes, values: means.map((mean) => fromResponse(surrogate.response, mean)) };
}

/** The modelled value along each parameter through the best point. */
function slices({ space, surrogate, best }: Findings, ends: number[][]): Record<string, unknown>[] {
  const { frame, process, response, region } = surrogate;
  return ends.map((range, j) => {
    const [low, high] = shownRange(region, range, j);
    const latents = mapRows(makeRows(SLICE_POINTS, 0), best.length, (_, i) =>
      best.map((value, k) => (k === j ? low + ((i + 0.5) * (high - low)) / SLICE_POINTS : value)),
    );
    const { means, variances } = predictAt(process, warped(frame, space, latents));
    const band = (sds: number): Float64Array =>
      means.map((mean, i) => fromResponse(response, mean + sds * Math.sqrt(variances[i])));
    return {
      name: space.prior.names[j],
      values: columnOf(space.toParameterRows(latents), j),
      low: band(-2),
      median: band(0),
      high: band(2),
    };
  });
}

export function report(
  findings: Findings,
  { draws, extras }: PosteriorSample,
): { details: Record<string, unknown>; warnings: Warning[] } {
  const { space, surrogate, evidence, best } = findings;
  const { response, region } = surrogate;
  const { names } = space.prior;
  const weights = weightsOf(draws);
  const ends = columnsOf(space.toLatentRows(draws.rows)).map((column) =>
    weightedQuantiles(column, weights, [0.005, 0.995]),
  );
  const doubt = dot(extras.values, weights);
  const isSynthetic = response.target === "synthetic-likelihood";
  const cut = names.filter((_, j) => {
    const [from, to] = ends[j];
    // Noise can stop a posterior that is pressed against an end a few of its own sds short of it.
    const margin = 0.05 * (region.high[j] - region.low[j]);
    return (region.openLow[j] && from < region.low[j] + margin) || (region.openHigh[j] && to > region.high[j] - margin);
  });
  const lateGain = minimum(evidence.values.subarray(0, Math.ceil(0.75 * evidence.values.length))) - surrogate.least;
  const candidates: [boolean, Warning["code"], string][] = [
    [
      isSynthetic && lateGain > MOST_LATE_GAIN,
      "not-located",
      "The search was still finding much better points near its end, so the posterior may lie elsewhere. Raise acquisitions, or narrow the priors.",
    ],
    [
      doubt > MOST_DOUBT,
      "uncertain-surrogate",
      `Over the posterior, the surrogate's log likelihood is uncertain by ${formatNumber(doubt, 2)}, so the posterior's shape is too. Raise acquisitions${isSynthetic ? " or simulationsPerPoint" : ""}.`,
    ],
    [
      cut.length > 0,
      "search-region-reached",
      `The posterior of ${listed(cut)} reaches the end of the region that was searched, far out in the prior's tail, and is cut off there. Widen the prior, or check that the model can produce these data.`,
    ],
    [
      !isSynthetic,
      "approximate-spread",
      `Target "${response.target}" gives only a rough posterior. Even on a normal problem its mean can be off by a posterior sd, and its spread by a factor of two either way. The Monte Carlo errors include neither. For estimates and intervals, use target "synthetic-likelihood" with a larger budget, or abc-smc.`,
    ],
  ];
  const thetas = columnsOf(space.toParameterRows(evidence.latents));
  return {
    warnings: candidates.filter(([applies]) => applies).map(([, code, message]) => ({ code, message })),
    details: {
      target: response.target,
      best: Object.fromEntries(Array.from(space.toParameters(best), (value, j) => [names[j], value])),
      ...(!isSynthetic && { threshold: fromResponse(response, surrogate.threshold) }),
      logLikelihoodSd: doubt,
      explainedVariance: surrogate.explained,
      evidence: {
        parameters: Object.fromEntries(thetas.map((column, j) => [names[j], column])),
        values: evidence.values,
      },
      slices: slices(findings, ends),
      ...(names.length > 1 && { surface: surface(findings, ends) }),
    },
  };
}
