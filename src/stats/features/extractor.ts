// From data sets to features: the bank's, and the scores of a learned density where there is one.
import { type CellDensity, OpenDensity } from "../cells/density.js";
import { type CellScales, standardCells } from "../cells/scales.js";
import { type Rows, joinColumns, joinRows, sliceRows } from "../numerics/rows.js";
import { type Bank, bankFeatures } from "./bank.js";

export interface Extractor {
  bank: Bank;
  scales: CellScales;
  /** The density, and for each of its networks the inputs at which it is differentiated. */
  scoring: { density: CellDensity; anchors: Rows } | null;
}

/** Data sets go through this many values at a time, so that memory does not grow with their number. */
const PIECE_VALUES = 30_000;

/** None of the simulations may have failed. */
export function featuresOf({ bank, scales, scoring }: Extractor, data: Rows): Rows {
  const open = scoring && new OpenDensity(scoring.density);
  const size = Math.ceil(PIECE_VALUES / data.width);
  const pieces: Rows[] = [];
  for (let from = 0; from < data.count; from += size) {
    const piece = sliceRows(data, from, Math.min(from + size, data.count));
    const cheap = bankFeatures(bank, scales, piece, standardCells(bank.layout, scales, piece));
    pieces.push(scoring && open ? joinColumns([cheap, open.scores(piece, scoring.anchors, bank.patterns)]) : cheap);
  }
  return joinRows(pieces);
}
