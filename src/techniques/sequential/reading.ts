// Makes simulations, and turns them into features or summaries on the workers. Large data sets never leave those.
import { type Placement, type Scope, gather } from "../../method-runtime/scope.js";
import { type Range, type Task, type TaskContext, defineTask, piecesOf } from "../../method-runtime/task.js";
import { batchSizeOf } from "../../models/model.js";
import { type Fence, isBeyond } from "../../stats/cells/fence.js";
import { type Compression, compressed } from "../../stats/features/compression.js";
import { type Extractor, featuresOf } from "../../stats/features/extractor.js";
import {
  type Rows,
  asRows,
  indicesWhere,
  joinRows,
  makeRows,
  pickRows,
  rowOf,
  sliceRows,
} from "../../stats/numerics/rows.js";
import { type Subject, simulateCells } from "./subject.js";

export interface Reader {
  extractor: Extractor;
  fence: Fence | null;
  /** Without one, the features themselves are wanted. */
  compression: Compression | null;
}

/** Data sets in hand, or the parameters at which to make them. */
export type Material = { data: Rows } | { thetas: Rows };

/** `rows` is of the data sets listed in `usable`: those that neither failed nor lie beyond the fence. */
export interface Reading {
  usable: number[];
  rows: Rows;
}

const PIECE_VALUES = 200_000;

function simulated(subject: Subject, thetas: Rows, { from, to }: Range, context: TaskContext): Promise<Rows> {
  const request = { thetas: sliceRows(thetas, from, to), count: to - from, key: context.key, first: from };
  return simulateCells(subject, request, context);
}

export const simulateTask: Task<{ subject: Subject; thetas: Rows }, Rows> = defineTask(
  "sequential-simulations",
  ({ subject, thetas }, range, context) => simulated(subject, thetas, range, context),
);

export async function simulate(
  scope: Scope,
  name: string,
  subject: Subject,
  thetas: Rows,
  placement: Placement = {},
): Promise<Rows> {
  const units = { ...placement, count: thetas.count, simulationsEach: 1 };
  return joinRows(await gather(scope, name, simulateTask, { subject, thetas }, units));
}

export function usableRows(fence: Fence | null, data: Rows): number[] {
  return indicesWhere(
    data.count,
    (i) => !Number.isNaN(data.values[i * data.width]) && !isBeyond(fence, rowOf(data, i)),
  );
}

export function readData({ extractor, fence, compression }: Reader, data: Rows): Reading {
  const usable = usableRows(fence, data);
  if (usable.length === 0) return { usable, rows: makeRows(0, 0) };
  const features = featuresOf(extractor, usable.length === data.count ? data : pickRows(data, usable));
  return { usable, rows: compression ? compressed(compression, features) : features };
}

export function readObserved(reader: Reader, { observed }: Subject): Rows {
  return readData({ ...reader, fence: null }, asRows(observed, observed.length)).rows;
}

function joinReadings(parts: Reading[]): Reading {
  return { usable: parts.flatMap(({ usable }) => usable), rows: joinRows(parts.map(({ rows }) => rows)) };
}

const readTask: Task<{ subject: Subject; reader: Reader; material: Material }, Reading> = defineTask(
  "sequential-features",
  async ({ subject, reader, material }, range, context) => {
    const parts: Reading[] = [];
    const batch = context.problem.model ? batchSizeOf(context.problem.model) : 1;
    for (const piece of piecesOf(range, batch * Math.ceil(PIECE_VALUES / subject.observed.length / batch))) {
      const data =
        "data" in material
          ? sliceRows(material.data, piece.from, piece.to)
          : await simulated(subject, material.thetas, piece, context);
      const { usable, rows } = readData(reader, data);
      parts.push({ usable: usable.map((i) => i + piece.from), rows });
    }
    return joinReadings(parts);
  },
);

export function countOf(material: Material): number {
  return "data" in material ? material.data.count : material.thetas.count;
}

/** Data sets `from` up to `to` of the material. They keep their numbers in the reading. */
export async function read(
  scope: Scope,
  name: string,
  subject: Subject,
  reader: Reader,
  whole: Material,
  { from, to }: Range,
): Promise<Reading> {
  const material =
    "data" in whole ? { data: sliceRows(whole.data, from, to) } : { thetas: sliceRows(whole.thetas, from, to) };
  const units = { count: to - from, simulationsEach: "data" in whole ? 0 : 1 };
  const { usable, rows } = joinReadings(await gather(scope, name, readTask, { subject, reader, material }, units));
  return { usable: usable.map((i) => i + from), rows };
}
