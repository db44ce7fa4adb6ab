// The cells that are missing from a job's data, and are blanked in every simulation.
import type { Warning } from "../platform/errors.js";
import { counted, formatCount } from "../platform/phrases.js";
import { type Rows, indicesWhere } from "../stats/numerics/rows.js";
import type { ModelBinding } from "./model.js";

const masks: WeakMap<Rows, number[]> = new WeakMap();

/** Their places in a simulation, in ascending order. */
export function maskedCells({ observed }: Pick<ModelBinding, "observed">): readonly number[] {
  if (!observed) return [];
  let cells = masks.get(observed);
  if (!cells)
    masks.set(observed, (cells = indicesWhere(observed.values.length, (i) => Number.isNaN(observed.values[i]))));
  return cells;
}

/** The rows that have no value at all, and whether any other lacks some. */
export function maskedRows(binding: ModelBinding): { empty: Set<number>; hasPartial: boolean } {
  const { length: width } = binding.columns;
  const cells = maskedCells(binding);
  const starts = cells.filter((cell, k) => cell % width === 0 && cells[k + width - 1] === cell + width - 1);
  return { empty: new Set(starts.map((cell) => cell / width)), hasPartial: width * starts.length < cells.length };
}

/** Why the model's own likelihood cannot be used on these data, if it cannot. */
export function objectionToLikelihood(binding: ModelBinding): string | null {
  if (binding.definition.manifest.readsMissing || !maskedRows(binding).hasPartial) return null;
  return "Some rows lack only some of their cells, and the model's manifest does not say by readsMissing that its logLikelihood can take them.";
}

export function maskWarnings(binding: ModelBinding): Warning[] {
  const { length } = maskedCells(binding);
  const cells = counted(binding.rows * binding.columns.length, "cell");
  const message = `The data lack ${formatCount(length)} of their ${cells}, so the same were masked in the model. That is right unless values are missing because of their size.`;
  return length > 0 ? [{ code: "missing-masked", message }] : [];
}
