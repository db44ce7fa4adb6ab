// Whole simulations at draws of a posterior, and the part of them that a fit keeps to set beside its data.
import { type Draws, weightsOf } from "../../data/draws.js";
import { type Trajectories, joinTrajectories } from "../../data/overlay.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Range, type Task, type TaskContext, defineTask, piecesOf } from "../../method-runtime/task.js";
import { type ModelBinding, strideOf } from "../../models/model.js";
import { JobError } from "../../platform/errors.js";
import { type Rows, makeRows, pickColumns, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import { withoutSigns } from "../../stats/samples/signed-weights.js";
import type { DataBatch } from "../../stats/samples/summaries.js";
import { cumulative, drawIndex } from "../../stats/samples/weighted.js";

/** A table of more cells is thinned to a fifth of this, which is still more points than a plot can tell apart. */
const MOST_CELLS = 5000;
/** A fit stores simulations of about this many values in all, 400 kB, but no fewer than a band needs. */
const STORED_VALUES = 50_000;
const FEWEST_STORED = 20;
/** Simulated at a time, which bounds a task's memory. */
const PIECE_VALUES = 1e6;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The indices of the rows that are shown of a table: all, or some at even steps. */
export function shownRows(count: number, width: number): number[] {
  const shown = count * width <= MOST_CELLS ? count : clamp(Math.floor(MOST_CELLS / 5 / width), 1, count);
  return Array.from({ length: shown }, (_, i) => Math.floor((i * count) / shown));
}

export function shownRowsOf(binding: ModelBinding): number[] {
  return shownRows(strideOf(binding) / binding.columns.length, binding.columns.length);
}

export function storedCount(binding: ModelBinding): number {
  return Math.max(FEWEST_STORED, Math.floor(STORED_VALUES / (shownRowsOf(binding).length * binding.columns.length)));
}

/**
 * Indices of draws in proportion to their weights. Steps of the golden ratio spread about as evenly as systematic
 * resampling does, and do so from the start: a longer list begins with a shorter one, and any beginning is a sample.
 */
export function evenPicks(weights: Float64Array, count: number, random: Random): number[] {
  const totals = cumulative(weights);
  const start = random.uniform();
  return Array.from({ length: count }, (_, i) => drawIndex(totals, (start + i * GOLDEN) % 1));
}

export function evenDraws(draws: Draws, count: number, random: Random): Rows {
  return pickRows(draws.rows, evenPicks(withoutSigns(draws.rows, weightsOf(draws)), count, random));
}

/** The given rows of each simulation, or all. */
function pickCells({ values, stride, lengths }: DataBatch, width: number, rows: readonly number[] | null): Rows {
  const out = makeRows(lengths.length, rows ? rows.length * width : stride);
  for (let i = 0; i < out.count; i++) {
    for (let at = 0; at < out.width; at++) {
      const from = rows ? rows[Math.floor(at / width)] * width + (at % width) : at;
      out.values[i * out.width + at] = from < lengths[i] ? values[i * stride + from] : NaN;
    }
  }
  return out;
}

export function cellsOf(batch: DataBatch, width: number, rows: readonly number[] | null): Trajectories {
  const curves = batch.centres && pickCells({ ...batch, values: batch.centres }, width, rows);
  return { values: pickCells(batch, width, rows), ...(curves && { curves }) };
}

/** Simulation i is at row i of `thetas`, on stream i of the task's key. */
export async function* batchesAt(thetas: Rows, range: Range, context: TaskContext): AsyncGenerator<DataBatch> {
  for (const { from, to } of piecesOf(range, Math.ceil(PIECE_VALUES / strideOf(modelOf(context.problem)))))
    yield context.simulateData({
      thetas: sliceRows(thetas, from, to),
      count: to - from,
      key: context.key,
      first: from,
      unmasked: true,
    });
}

const shownTask: Task<Rows, Trajectories> = defineTask("shown-trajectories", async (thetas, range, context) => {
  const binding = modelOf(context.problem);
  const parts: Trajectories[] = [];
  for await (const batch of batchesAt(thetas, range, context))
    parts.push(cellsOf(batch, binding.columns.length, shownRowsOf(binding)));
  return joinTrajectories(parts);
});

/** Enough to place the ends of a 95% band to a fifth of an sd. */
const FOR_BANDS = 200;

/** For a method that has simulated nothing, as one with an exact likelihood has not. A fault costs only the plot. */
export async function withTrajectories(outer: Scope, outcome: Outcome): Promise<Outcome> {
  const binding = modelOf(outer.problem);
  const places = outer.prior.names.map((name) => outcome.draws.names.indexOf(name));
  const count = Math.min(FOR_BANDS, storedCount(binding), outer.remaining);
  if (places.includes(-1) || count < FEWEST_STORED || !binding.observed) return outcome;
  outer.offer(() => outcome);
  const simulate = (scope: Scope): Promise<Trajectories[] | null> => {
    const thetas = pickColumns(evenDraws(outcome.draws, count, scope.random("draws")), places);
    return gather(scope, "simulations", shownTask, thetas, { count, simulationsEach: 1 }).catch((error: unknown) => {
      if (error instanceof JobError) return null;
      throw error;
    });
  };
  const parts = await outer.step("trajectories", simulate, { stage: "simulating from the posterior" });
  return parts ? { ...outcome, trajectories: joinTrajectories(parts) } : outcome;
}
