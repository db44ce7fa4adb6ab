// The rows of totals and statistics that people put below a table, which must not pass for observations.
import { type RawCell, isBlank, tidyText } from "./cells.js";

const SUMMARY =
  /^((grand |sub-? ?)?totals?|totale|totaal|sum|summe|somme|suma|gesamt|mean|average|avg\.?|mittelwert|moyenne|promedio)( ?\(.*\))? ?:?$/i;
const STATISTIC =
  /^(n|count|median|m(in|ax)(imum|\.)?|range|var(iance)?|s\.?[de]\.?|sem|cv|std?\.? ?(dev|err)?\.?|standard (deviation|error)) ?:?$/i;
/** Among fewer values, the last is too often the sum of the others by chance. */
const FEWEST_TERMS = 4;

/** A row's first cell that is not blank, since a table need not start in the first column. */
export function labelOf(raw: readonly RawCell[]): string {
  return tidyText(String(raw.find((cell) => !isBlank(cell)) ?? ""));
}

export function isSummary(label: string): boolean {
  return SUMMARY.test(label);
}

/** Max and SD may also be a person and a state, so these count only in a block apart from the data. */
export function isStatistic(label: string): boolean {
  return STATISTIC.test(label);
}

function endsWithSum(values: Float64Array): boolean {
  let [sum, terms] = [0, 0];
  for (const value of values.subarray(0, -1)) {
    if (!value) continue;
    sum += value;
    terms++;
  }
  return terms >= FEWEST_TERMS && Math.abs(values[values.length - 1] - sum) < 1e-9 * Math.abs(sum);
}

/** Whether the last row is a total with no label: each value that it has is the sum of its column. */
export function endsWithSums(columns: readonly Float64Array[]): boolean {
  const filled = columns.filter((values) => !Number.isNaN(values.at(-1)));
  return filled.length > 0 && filled.every(endsWithSum);
}
