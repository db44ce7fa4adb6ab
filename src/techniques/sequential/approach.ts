// While every simulation is grossly unlike the data, as under a prior whose series explode, the networks can only
// extrapolate. That is often right, and fast. So it is trusted for as long as each round comes nearer than keeping the
// nearest simulations would have. After that, rounds start again from the prior and only keep the nearest.
import { withTails } from "../../samplers/annealing/anneal.js";
import { type Source, logPriors, mixtureSource, sourceLogDensities } from "../../samplers/annealing/source.js";
import { widened } from "../../stats/densities/full-mixture.js";
import { fitMixture } from "../../stats/densities/mixture-fit.js";
import { indicesWhere, pickRows } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { quantile } from "../../stats/samples/describe.js";
import { weightsFromLogs } from "../../stats/samples/weighted.js";
import type { Batch } from "./corpus.js";
import type { Subject } from "./subject.js";

export interface Approach {
  /** "near" is for good, and is also where an approach that stalls ends. */
  stage: "extrapolating" | "selecting" | "near";
  /** The distance within which the nearest of the last round lay. */
  bar: number;
}

export const FIRST_APPROACH: Approach = { stage: "extrapolating", bar: Infinity };

/** A model that fits has a distance of about one. At this one, values are out by twenty times the data's whole spread. */
const REMOTE = 3;
const NEAREST = 0.2;
const FEWEST_NEAREST = 40;
/** Selection has stalled once it leaves the bar at this share of its last height. */
const STALLED = 0.97;
const FAILED = 1e6;

/** For each simulation, the mean log of how far its cells are from the data, in units that only the data set. */
function distancesOf({ layout, observed, frames }: Subject, { data: { values, count, width } }: Batch): Float64Array {
  const out = new Float64Array(count);
  layout.columns.forEach(({ offset, rows }, j) => {
    for (let c = offset; c < offset + rows.length; c++) {
      const unit = frames[j].spread + Math.abs(observed[c] - frames[j].centre);
      for (let i = 0; i < count; i++)
        out[i] += Math.log1p(Math.abs(values[i * width + c] - observed[c]) / unit) / width;
    }
  });
  return out.map((distance) => (distance < FAILED ? distance : FAILED));
}

function sourceNear(space: Space, { source, latents: all }: Batch, nearest: number[], random: Random): Source {
  const latents = pickRows(all, nearest);
  const priors = logPriors(space, latents);
  const logs = sourceLogDensities(source, latents, priors).map((log, i) => priors[i] - log);
  // A few large weights would leave too little to fit.
  const most = quantile(logs, 0.8);
  const weights = weightsFromLogs(logs.map((log) => Math.min(log, most)));
  return mixtureSource(space, withTails(widened(fitMixture(latents, weights, random), 1.1)), random);
}

/** With a `source`, this batch is not worth learning from, and the next should be drawn from that. */
export function approach(
  space: Space,
  subject: Subject,
  { stage, bar }: Approach,
  batch: Batch,
  prior: Source,
  random: Random,
): Approach & { source: Source | null } {
  const near = { stage: "near" as const, bar, source: null };
  if (stage === "near" || NEAREST * batch.data.count < FEWEST_NEAREST || batch.data.width === 0) return near;
  const distances = distancesOf(subject, batch);
  const height = quantile(distances, NEAREST);
  if (height < REMOTE) return near;
  if (stage === "extrapolating")
    return quantile(distances, 0.5) < bar
      ? { stage, bar: height, source: null }
      : { stage: "selecting", bar: Infinity, source: prior };
  if (height > STALLED * bar || height === FAILED) return near;
  const nearest = indicesWhere(distances.length, (i) => distances[i] <= height);
  return { stage, bar: height, source: sourceNear(space, batch, nearest, random) };
}
