// A synthetic likelihood that runs no simulations: it takes the moments at θ from the nearest of a set made beforehand.
import { type Placement, type Scope, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, definePart, defineTask, openPart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import type { Location } from "../../samplers/locate.js";
import { drawThetas } from "../../samplers/predictive.js";
import { type Proposal, frameOf } from "../../samplers/proposal.js";
import type { UsableSummaries } from "../../samplers/usable-summaries.js";
import { fittedGaussianLogDensity } from "../../stats/densities/gaussian.js";
import { type Frame, whiten } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, joinRows, makeRows, pickColumns, pickRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import { LOG_2PI } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { NeighbourIndex } from "../../stats/samples/neighbours.js";

export interface ReferenceSet extends Frame {
  /** A row for each simulation: its parameters in the frame, then its summaries, which are NaN if it failed. */
  table: Rows;
}

const referenceTask: Task<{ proposal: Part<Proposal>; frame: Frame; columns: number[] }, Rows> = defineTask(
  "synthetic-reference",
  async ({ proposal, frame, columns }, range, context) => {
    const { prior, key } = context;
    const space = new Space(prior, "natural");
    const random = new Random(deriveKey(key, "proposals"));
    const thetas = drawThetas(await openPart(proposal, context), random, range, prior.dimension);
    const request = { thetas, count: thetas.count, key: deriveKey(key, "simulations"), first: range.from };
    const summaries = pickColumns(await context.simulateSummaries(request), columns);
    // Spreading a whole number over its cell lets the neighbours of one value have a covariance.
    const cells = new Random(deriveKey(key, "cells"));
    const table = makeRows(thetas.count, prior.dimension + columns.length);
    for (let i = 0; i < table.count; i++) {
      table.values.set(whiten(frame, space.toLatent(rowOf(thetas, i), cells.seek(range.from + i))), i * table.width);
      table.values.set(rowOf(summaries, i), i * table.width + prior.dimension);
    }
    return table;
  },
);

interface Request extends Placement {
  summaries: UsableSummaries;
  location: Location;
  proposal: Part<Proposal>;
  count: number;
}

export async function buildReferenceSet(scope: Scope, request: Request): Promise<ReferenceSet> {
  const { summaries, location, proposal, ...units } = request;
  const frame = frameOf(new Space(scope.prior, "natural"), location.latents, location.weights);
  const input = { proposal, frame, columns: summaries.columns };
  const parts = await gather(scope, "reference", referenceTask, input, { ...units, simulationsEach: 1 });
  return { ...frame, table: joinRows(parts) };
}

/**
 * The Gaussian density of the summaries given the parameters, from the neighbours' joint moments: a local linear
 * regression. `offCentre` is the Mahalanobis distance of the parameters from the neighbours'.
 */
function conditionalFit(sample: Rows, point: Float64Array, given: number): { logDensity: number; offCentre: number } {
  const { count, width } = sample;
  const { mean, covariance } = sampleMoments(sample);
  const factor = cholesky(covariance);
  if (!factor) return { logDensity: -Infinity, offCentre: 0 };
  const white = whiten({ centre: mean, factor }, point);
  const inflation = (count - 1) / (count - 1 - given);
  let logDensity = -0.5 * (width - given) * (LOG_2PI + Math.log(inflation));
  for (let j = given; j < width; j++) logDensity -= white[j] ** 2 / (2 * inflation) + Math.log(factor[j * width + j]);
  const ofParameters = white.subarray(0, given);
  return { logDensity, offCentre: Math.sqrt(dot(ofParameters, ofParameters)) };
}

interface Settings extends ReferenceSet {
  observed: Float64Array;
  neighbours: number;
  adjust: "linear" | "none";
}

/** A thread gets the same table for each of its tasks, and so builds its index once. */
const indexes: WeakMap<Rows, NeighbourIndex> = new WeakMap();

const neighbourLikelihood: (settings: Settings) => Part<Likelihood> = definePart(
  "synthetic-neighbours",
  (settings, { prior }) => {
    const { table, observed, neighbours, adjust } = settings;
    const space = new Space(prior, "natural");
    const places = Array.from({ length: table.width }, (_, j) => j);
    const index = indexes.get(table) ?? NeighbourIndex.of(pickColumns(table, places.slice(0, prior.dimension)));
    indexes.set(table, index);
    const point = new Float64Array(table.width);
    point.set(observed, prior.dimension);
    return {
      estimate(theta) {
        const position = whiten(settings, space.toLatent(theta));
        if (!position.every(Number.isFinite)) return { logLikelihood: -Infinity };
        const { indices } = index.nearest(position, neighbours);
        let kept = 0;
        for (const i of indices) if (!Number.isNaN(table.values[(i + 1) * table.width - 1])) indices[kept++] = i;
        if (kept < table.width + 2) return { logLikelihood: -Infinity };
        const sample = sliceRows(pickRows(table, indices), 0, kept);
        point.set(position);
        const { logDensity, offCentre } = conditionalFit(sample, point, prior.dimension);
        const fitted =
          adjust === "linear"
            ? logDensity
            : fittedGaussianLogDensity(pickColumns(sample, places.slice(prior.dimension)), observed);
        return { logLikelihood: fitted + Math.log(kept / neighbours), extras: [offCentre] };
      },
    };
  },
);

export function neighbourEstimator(settings: Settings): Estimator {
  return { part: neighbourLikelihood(settings), simulationsEach: 0, extras: ["offCentre"] };
}
