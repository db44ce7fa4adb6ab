// Outside the convex hull the likelihood is zero and gives no direction, so the sampler must start inside it.
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import { sampleImportance } from "../../samplers/importance.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { type Location, locatePosterior, proposalAround } from "../../samplers/locate.js";
import { type UsableSummaries, usablePart } from "../../samplers/usable-summaries.js";
import { dot } from "../../stats/linear/linalg.js";
import { columnsOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { mean, median, sum } from "../../stats/samples/describe.js";
import { locateByGaussian } from "../../techniques/gaussian/gaussian-estimator.js";

interface Kernel {
  observed: Float64Array;
  columns: number[];
  scales: Float64Array;
}

/** A Gaussian kernel on one simulation's distance from the data. */
const kernelLikelihood: (kernel: Kernel) => Part<Likelihood> = definePart(
  "abcel-kernel",
  ({ observed, columns, scales }, context) => ({
    async estimate(theta, evaluation) {
      const { count, values } = usablePart(await context.simulateSummaries(evaluation.simulations(theta, 1)), columns);
      if (count === 0) return { logLikelihood: -Infinity };
      const gaps = observed.map((value, j) => (value - values[j]) / scales[j]);
      return { logLikelihood: -0.5 * dot(gaps, gaps) };
    },
  }),
);

/** Its extras are the distances between two simulations' summaries, which are NaN if one fails. */
const pairGaps: (columns: number[]) => Part<Likelihood> = definePart("abcel-pair", (columns, context) => ({
  async estimate(theta, evaluation) {
    const { count, values } = usablePart(await context.simulateSummaries(evaluation.simulations(theta, 2)), columns);
    const extras = columns.map((_, j) => (count === 2 ? Math.abs(values[j] - values[columns.length + j]) : NaN));
    return { logLikelihood: 0, extras };
  },
}));

/** The kernel needs each scale only to within about a quarter. */
const PAIRS = 20;

/** For a Gaussian summary, about half its sd. One that never differs is left out. */
function kernelScale(gaps: Float64Array): number {
  const known = gaps.filter(Number.isFinite);
  return (known.length > 0 && 0.5 * (median(known) || mean(known))) || Infinity;
}

/**
 * Where a scale parameter is far too large, a fitted Gaussian is nearly flat and very noisy. Here all the points of a
 * round share one width, so the nearer always counts for more, and each costs a single simulation.
 */
function locateByKernel(outer: Scope, summaries: UsableSummaries, simulations: number): Promise<Location> {
  const { names, columns, values: observed } = summaries;
  const pairs = { part: pairGaps(columns), simulationsEach: 2, extras: names };
  return locatePosterior(outer, {
    async estimator(scope, proposal) {
      const { extras } = await sampleImportance(scope, "pairs", { proposal, estimator: pairs, count: PAIRS });
      const scales = Float64Array.from(columnsOf(extras), kernelScale);
      return { part: kernelLikelihood({ observed, columns, scales }), simulationsEach: 1, extras: [] };
    },
    simulationsEach: 1,
    simulationsPerRound: 2 * PAIRS,
    simulations,
    cure: "The simulations failed. Narrow the priors.",
  });
}

/** Fewer points than this can start chains, but may not cover the posterior. */
const FEWEST_SETTLED = 20;

/** The share of a location where an estimate is above zero, and those points if there are enough to give a spread. */
async function probe(
  scope: Scope,
  location: Location,
  estimator: Estimator,
  count: number,
): Promise<{ share: number; inside: Location }> {
  const proposal = proposalAround(scope, location, 0.05);
  const { thetas, latents, logWeights } = await sampleImportance(scope, "probe", { proposal, estimator, count });
  const hits = logWeights.map((value) => Number(value > -Infinity));
  const total = sum(hits);
  const settled = location.settled && total >= FEWEST_SETTLED;
  const inside = { ...location, thetas, latents, weights: hits.map((hit) => hit / total), settled };
  return { share: total / count, inside: total > latents.width + 1 ? inside : location };
}

export async function locateInHull(
  scope: Scope,
  summaries: UsableSummaries,
  estimator: Estimator,
  budget: number,
): Promise<Location> {
  const count = Math.floor(clamp((0.03 * budget) / estimator.simulationsEach, 1, 100));
  const location = await locateByGaussian(scope, summaries, 0.2 * budget);
  const first = await probe(scope, location, estimator, count);
  if (first.share >= 0.5) return location.settled ? location : first.inside;
  const second = await scope.step("second-search", async (inner) =>
    probe(inner, await locateByKernel(inner, summaries, 0.35 * budget), estimator, count),
  );
  return (second.share >= first.share ? second : first).inside;
}
