// New values of covariates: as a request gives them, and as the model gets them.
import { encoded } from "../../data/coding.js";
import type { DateOrder } from "../../data/date-text.js";
import { formatMoment } from "../../data/dates.js";
import type { Covariate } from "../../data/overlay.js";
import { type Sheet, momentsIn, textsIn } from "../../data/sheet.js";
import { invalid } from "../../platform/errors.js";
import { quoted, suggest } from "../../platform/phrases.js";

/** In the fit's own coding: its codes for labels, and days since its earliest date, which a number also gives. */
export function readCovariate(
  { levels, origin }: Covariate,
  cells: readonly unknown[],
  field: string,
  order: DateOrder | undefined,
): Float64Array {
  if (levels) {
    const labels = cells.map((cell) => String(cell).trim());
    const codes = encoded({ levels }, labels, field);
    const stranger = codes.findIndex(Number.isNaN);
    if (stranger < 0) return codes;
    const label = labels[stranger];
    throw invalid(`${field}[${stranger}]`, `The fit had no label ${quoted(label)}. ${suggest(label, levels)}`);
  }
  if (origin !== undefined && cells.every((cell) => typeof cell === "string"))
    return encoded({ origin: formatMoment(origin / 1000) }, cells, field, order);
  return Float64Array.from(cells, (cell, i) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    const cure = origin === undefined ? "a finite number, without quotes" : "dates throughout, or numbers of days";
    throw invalid(`${field}[${i}]`, `Give ${cure}.`);
  });
}

/** A file's columns. A cell that is missing is null, which matters only if the model reads that column. */
export function cellsOf(sheet: Sheet, field: string): Record<string, unknown[]> {
  const { names, columns, flaws = [], dateOrder } = sheet;
  if (!names) throw invalid(field, "Its columns have no names. Give it a header row.");
  const fault = flaws.find((flaw) => flaw?.kind === "unreadable" || flaw?.kind === "censored");
  if (fault) throw invalid(field, fault.message);
  const entries = names.map((name, j) => {
    const moments = dateOrder ? momentsIn(sheet, j, dateOrder, field) : null;
    const texts = textsIn(sheet, j);
    const cellAt = (value: number, i: number): unknown =>
      moments ? formatMoment(moments.seconds[i], moments.isTime) : (texts?.[value - 1] ?? value);
    return [name, Array.from(columns[j], (value, i) => (Number.isNaN(value) ? null : cellAt(value, i)))] as const;
  });
  return Object.fromEntries(entries);
}
