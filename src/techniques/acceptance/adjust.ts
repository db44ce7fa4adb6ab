// Regression adjustment (Beaumont, Zhang and Balding; Blum and François). Each accepted parameter is moved to where it
// would have been had its summaries been the observed ones: θ* = m(0) + (θ - m(s)) σ(0) / σ(s).
import { z } from "zod";
import { type Warning, invalid } from "../../platform/errors.js";
import { counted, formatCount, formatShare } from "../../platform/phrases.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf, fromColumns, indicesWhere, pick, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Space } from "../../stats/priors/space.js";
import { MOST_REGRESSORS, RidgeDesign, predictions } from "../../stats/regression/ridge.js";
import { maximum, minimum, sum } from "../../stats/samples/describe.js";
import { effectiveSize, normalise, weightedMeanAndSd } from "../../stats/samples/weighted.js";
import { type DistanceKind, isOnSamples, optionsOf } from "../distances/distance.js";
import { type Particles, pickParticles } from "./particles.js";

export const adjustOptions = {
  adjust: z
    .enum(["none", "linear", "ridge"])
    .default("none")
    .describe(
      'Corrects the draws for the tolerance by a weighted regression on the summaries. "ridge" suits many or correlated summaries.',
    ),
  heteroscedastic: z
    .boolean()
    .default(true)
    .describe("Whether an adjustment corrects the spread of the draws as well as their place."),
};

export type AdjustSettings = z.output<z.ZodObject<typeof adjustOptions>>;

/** Where the parameters may lie. The space is an unbounded one. */
export interface Region {
  space: Space;
  contains(theta: Float64Array): boolean;
}

export interface Adjusted {
  /** Their latents are in the unbounded space, and their summaries are the offsets that were regressed on. */
  particles: Particles;
  weights: Float64Array;
  details: Record<string, unknown>;
}

export function checkAdjustment(
  adjust: AdjustSettings["adjust"],
  distance: DistanceKind,
  summaries: number,
  field: string,
): void {
  if (adjust === "none") return;
  const options = optionsOf(distance);
  if (isOnSamples(options))
    throw invalid(
      `${field}.adjust`,
      'A distance on whole samples leaves no summaries to regress on. Use "none", or a distance on summaries.',
    );
  if (summaries > MOST_REGRESSORS && options.name !== "learned")
    throw invalid(
      `${field}.adjust`,
      `It can regress on at most ${MOST_REGRESSORS} summaries, and there are ${formatCount(summaries)}. Use fewer.`,
    );
}

/** Epanechnikov's kernel. It reaches a little past the farthest, so that draws which tie there still count. */
export function nearnessWeights(distances: Float64Array): Float64Array {
  const reach = 1.02 * maximum(distances);
  return distances.map((distance) => (reach > 0 ? 1 - (distance / reach) ** 2 : 1));
}

/** The spread's regression is noisy, so its correction is held within this factor either way. */
const MOST_RESCALING = 4;

/**
 * σ(0) / σ(s), from a regression of the log squared residuals. A floor under the squares tames the logarithm but
 * flattens the slopes, so the fit is repeated on the residuals as corrected so far.
 */
function spreadRatios(
  residuals: Float64Array,
  design: RidgeDesign,
  offsets: Rows,
  weights: Float64Array,
): Float64Array {
  let ratios: Float64Array = residuals.map(() => 1);
  for (let pass = 0; pass < 2; pass++) {
    const squares = ratios.map((ratio, i) => (ratio * residuals[i]) ** 2);
    const floor = 0.02 * dot(squares, weights);
    if (!(floor > 0)) break;
    const fit = design.fit(
      squares.map((square) => Math.log(square + floor)),
      true,
    );
    const logVariances = predictions(fit, offsets);
    ratios = ratios.map((ratio, i) =>
      clamp(ratio * Math.exp((fit.intercept - logVariances[i]) / 2), 1 / MOST_RESCALING, MOST_RESCALING),
    );
  }
  return ratios;
}

function shifted(
  column: Float64Array,
  design: RidgeDesign,
  offsets: Rows,
  weights: Float64Array,
  settings: AdjustSettings,
): Float64Array {
  const fit = design.fit(column, settings.adjust === "ridge");
  // Residuals are smaller than the errors by the degrees of freedom that the fit took.
  const size = effectiveSize(weights);
  const inflation = Math.sqrt((size - 1) / Math.max(size - fit.degrees, size / 4));
  const residuals = predictions(fit, offsets).map((value, i) => (column[i] - value) * inflation);
  const ratios = settings.heteroscedastic ? spreadRatios(residuals, design, offsets, weights) : null;
  return residuals.map((residual, i) => fit.intercept + residual * (ratios?.[i] ?? 1));
}

/** A regression on fewer would add more noise than it removes bias. */
const FEWEST_DRAWS = 20;

/** Null, with a warning, where the draws cannot bear a regression. */
export function adjustParticles(
  particles: Particles,
  importance: Float64Array,
  offsets: Rows,
  region: Region,
  given: AdjustSettings,
): { adjusted: Adjusted | null; warnings: Warning[] } {
  const skipped = (reason: string): { adjusted: null; warnings: Warning[] } => ({
    adjusted: null,
    warnings: [{ code: "adjustment-skipped", message: `The draws are not adjusted. ${reason}` }],
  });
  const weights = normalise(nearnessWeights(particles.distances).map((weight, i) => weight * importance[i]));
  const size = effectiveSize(weights);
  if (offsets.width > MOST_REGRESSORS) return skipped(`There are over ${MOST_REGRESSORS} summaries. Use fewer.`);
  if (!(size >= FEWEST_DRAWS))
    return skipped(`They are worth fewer than ${FEWEST_DRAWS} independent ones. Ask for more.`);
  if (!offsets.values.every((offset) => Math.abs(offset) < 1e100))
    return skipped("Some are too far from the data for a regression. Run more simulations.");

  const warnings: Warning[] = [];
  const isCrowded = given.adjust === "linear" && size < 4 * (offsets.width + 1);
  if (isCrowded) {
    const message = `There are too few draws for a plain regression on ${counted(offsets.width, "summary", "summaries")}, so a ridge regression was used. Ask for more draws, or use fewer summaries.`;
    warnings.push({ code: "adjustment-shrunk", message });
  }
  const settings: AdjustSettings = isCrowded ? { ...given, adjust: "ridge" } : given;
  const design = new RidgeDesign(offsets, weights);
  const before = columnsOf(particles.thetas);
  const latents = fromColumns(
    columnsOf(region.space.toLatentRows(particles.thetas)).map((column) =>
      shifted(column, design, offsets, weights, settings),
    ),
  );
  const thetas = fromColumns(
    columnsOf(region.space.toParameterRows(latents)).map((column, j) =>
      minimum(before[j]) === maximum(before[j]) ? before[j] : column,
    ),
  );
  const inside = indicesWhere(thetas.count, (i) => weights[i] > 0 && region.contains(rowOf(thetas, i)));
  const dropped = inside.length < thetas.count ? Math.max(0, 1 - sum(pick(weights, inside))) : 0;
  if (dropped > 0.5)
    return skipped(
      `The regression moved ${formatShare(dropped)} of them outside the prior, which may not cover these data. Widen it.`,
    );
  if (dropped > 0.05) {
    const message = `The adjustment moved ${formatShare(dropped)} of the draws outside the prior, and they were left out. The posterior is distorted near that edge: run more simulations so that less adjustment is needed.`;
    warnings.push({ code: "adjustment-outside-prior", message });
  }
  const unadjusted = before.map((column, j) => ({
    name: region.space.prior.names[j],
    ...weightedMeanAndSd(column, importance),
  }));
  return {
    adjusted: {
      particles: pickParticles({ ...particles, thetas, latents, summaries: offsets }, inside),
      weights: normalise(pick(weights, inside)),
      details: { method: settings.adjust, dropped, unadjusted },
    },
    warnings,
  };
}
