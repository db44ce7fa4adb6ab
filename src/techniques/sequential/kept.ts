// The rounds' batches in the form in which a job keeps its simulations, and back.
import type { Source } from "../../samplers/annealing/source.js";
import { pickColumns } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { orderOf } from "../../stats/samples/describe.js";
import type { Batch as Kept } from "../learning/kept-simulations.js";
import type { Batch } from "./corpus.js";
import type { Subject } from "./subject.js";

/** A kept simulation lists its cells row by row. */
function tableOrder({ layout }: Subject): number[] {
  return Array.from(orderOf(Float64Array.from(layout.sources)));
}

export function toKept(space: Space, subject: Subject, batches: readonly Batch[]): Kept[] {
  const order = tableOrder(subject);
  return batches.map(({ source, latents, data }) => ({
    thetas: space.toParameterRows(latents),
    summaries: order.every((place, c) => place === c) ? data : pickColumns(data, order),
    source: source.mixture && { kind: "mixture", ...source },
  }));
}

export function fromKept(
  space: Space,
  subject: Subject,
  kept: readonly Kept[],
  prior: Source,
  random: Random,
): Batch[] {
  const places = Array.from(orderOf(tableOrder(subject)));
  return kept.map(({ thetas, summaries, source }) => ({
    source: source ? ({ mixture: source.mixture, logMass: source.logMass } as Source) : prior,
    latents: space.toLatentRows(thetas, random),
    data: pickColumns(summaries, places),
  }));
}
