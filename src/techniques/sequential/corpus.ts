// The simulations of all rounds, thinned to the neighbourhood of the latest. The density of their parameters is known, so
// no round is wasted for having been drawn from another source.
import { type Source, logPriors, sourceLogDensities } from "../../samplers/annealing/source.js";
import { type Rows, indicesWhere, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";

export interface Batch {
  source: Source;
  latents: Rows;
  /** Cells, all NaN where a simulation failed. */
  data: Rows;
  /** Set once the rounds have left its parameters behind. It is then only kept for the caller. */
  isRetired?: boolean;
}

/** The intensity of a corpus's parameters is the lesser of all its sources' together and `reach` times its focus. */
export interface Coverage {
  sources: { source: Source; count: number }[];
  focus: Source;
  reach: number;
}

export interface Corpus {
  coverage: Coverage;
  /** In random order, those for training first. */
  latents: Rows;
  data: Rows;
  training: number;
  /** All those that there is room for. */
  batches: Batch[];
}

/** A simulation is held out for good, so that nothing that was ever fitted has seen it. */
const HELD_OUT_EVERY = 6;
/** Earlier simulations are kept wherever the focus has at least the inverse of this times their density. */
const REACH = 2;
/** A batch that gives less than this share is retired. */
const LEAST_SHARE = 0.015;
/** Of the cells of stored simulations: 32 MB. */
export const MOST_STORED = 4e6;

function intensities({ sources }: Coverage, latents: Rows, priors: Float64Array): Float64Array {
  const logs = sources.map(({ source, count }) =>
    sourceLogDensities(source, latents, priors).map((value) => value + Math.log(count)),
  );
  return logs.reduce((total, log) =>
    total.map((a, i) => Math.max(a, log[i]) + Math.log1p(Math.exp(-Math.abs(a - log[i])) || 0)),
  );
}

function ceilings({ focus, reach }: Coverage, latents: Rows, priors: Float64Array): Float64Array {
  return sourceLogDensities(focus, latents, priors).map((value) => value + Math.log(reach));
}

/** The log intensity of the corpus at points whose log priors are given. */
export function logCoverage(coverage: Coverage, latents: Rows, priors: Float64Array): Float64Array {
  const all = intensities(coverage, latents, priors);
  if (coverage.sources.length === 1) return all;
  return ceilings(coverage, latents, priors).map((ceiling, i) => Math.min(ceiling, all[i]));
}

function coverageOf(batches: readonly Batch[]): Coverage {
  const sources = batches.map(({ source, latents }) => ({ source, count: latents.count }));
  const total = sources.reduce((sum, { count }) => sum + count, 0);
  return { sources, focus: sources[sources.length - 1].source, reach: REACH * total };
}

function survivors(space: Space, batches: readonly Batch[], random: Random): number[][] {
  const coverage = coverageOf(batches);
  return batches.map(({ latents }) => {
    if (batches.length === 1) return indicesWhere(latents.count, () => true);
    const priors = logPriors(space, latents);
    const [all, ceiling] = [intensities(coverage, latents, priors), ceilings(coverage, latents, priors)];
    return indicesWhere(latents.count, (i) => Math.log(random.uniform()) < ceiling[i] - all[i]);
  });
}

/** The newest batches that fit in what is left of `room`. The first of those always does. */
function fitting(batches: readonly Batch[], room: { values: number }): Batch[] {
  return batches
    .toReversed()
    .filter(({ data }) => {
      const fits = room.values === MOST_STORED || data.values.length <= room.values;
      if (fits) room.values -= data.values.length;
      return fits;
    })
    .reverse();
}

/** The last batch is the focus. */
export function corpusOf(space: Space, all: readonly Batch[], random: Random): Corpus {
  const active = all.filter(({ isRetired }) => !isRetired);
  const counts = survivors(space, active, random).map(({ length }) => length);
  const least = LEAST_SHARE * counts.reduce((total, count) => total + count, 0);
  const room = { values: MOST_STORED };
  const batches = fitting(
    active.filter((_, b) => counts[b] >= least || b === active.length - 1),
    room,
  );
  const retired = fitting(
    all.filter((batch) => !batches.includes(batch)),
    room,
  );
  const kept = survivors(space, batches, random);
  const [training, heldOut] = [false, true].map((isHeld) => {
    const places = kept.flatMap((rows, b) =>
      rows.filter((i) => (i % HELD_OUT_EVERY === 0) === isHeld).map((row) => ({ b, row })),
    );
    return Array.from(random.permutation(places.length), (k) => places[k]);
  });
  const gathered = (field: "latents" | "data"): Rows =>
    rowsFrom([...training, ...heldOut].map(({ b, row }) => rowOf(batches[b][field], row)));
  return {
    coverage: coverageOf(batches),
    latents: gathered("latents"),
    data: gathered("data"),
    training: training.length,
    batches: all.flatMap((batch) =>
      batches.includes(batch) ? [batch] : retired.includes(batch) ? [{ ...batch, isRetired: true }] : [],
    ),
  };
}
