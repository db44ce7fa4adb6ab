import type { Covariate } from "../../data/overlay.js";
import type { Sheet } from "../../data/sheet.js";
import { invalid } from "../../platform/errors.js";

/** New values of a covariate, on the scale on which the model saw the fitted ones. */
export function readCovariate(_fitted: Covariate, cells: readonly unknown[], field: string): Float64Array {
  return Float64Array.from(cells, (cell, i) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    throw invalid(`${field}[${i}]`, "Give a finite number, without quotes.");
  });
}

/** A file's columns as a request gives them. */
export function cellsOf({ names, columns, flaws }: Sheet, field: string): Record<string, unknown[]> {
  if (!names) throw invalid(field, "Its columns have no names. Give it a header row.");
  const flaw = flaws?.find((own) => own !== null);
  if (flaw) throw invalid(field, flaw.message);
  return Object.fromEntries(names.map((name, j) => [name, Array.from(columns[j])]));
}
