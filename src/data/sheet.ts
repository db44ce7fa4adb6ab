// A table as a file held it. A flawed column matters only if it is used.
import { invalid } from "../platform/errors.js";
import { quoted } from "../platform/phrases.js";
import { type DateOrder, readDateText } from "./date-text.js";
import { readMoments, resemblesDate } from "./dates.js";
import type { Table } from "./table.js";

/**
 * Why a column is not plain finite numbers. Those of "labels", "dates" and "mixed" (which has numbers among its text)
 * hold codes from 1. "missing" is "gaps" as version 0.1.0 stored it, which did not say what stood in the cells.
 */
export interface Flaw {
  kind: "gaps" | "missing" | "censored" | "unreadable" | "labels" | "dates" | "mixed" | "empty";
  /** Gives the row, the column and the cause. */
  message: string;
  /** Says where an infinity or a spreadsheet's error was read as missing. */
  oddity?: string;
  /** The places of cells such as "<0.5", which hold that number, or NaN if they give none. */
  below?: number[];
  above?: number[];
}

/** A missing or unreadable cell is NaN. */
export interface Sheet extends Table {
  /** One for each column. */
  flaws?: (Flaw | null)[];
  /** Doubts about the reading, which every job on it repeats as warnings. */
  cautions?: string[];
  /** As its owner gave it with the file. */
  dateOrder?: DateOrder;
}

/** The name under which a column's `levels` are kept. */
export function headingOf({ names }: Pick<Sheet, "names">, place: number): string {
  return names?.[place] ?? `column ${place + 1}`;
}

/** The texts that a column's codes stand for, or null if it holds numbers. */
export function textsIn(sheet: Sheet, place: number): string[] | null {
  const heading = headingOf(sheet, place);
  return sheet.levels && Object.hasOwn(sheet.levels, heading) ? sheet.levels[heading] : null;
}

/**
 * A column's dates or times, in seconds, or null if it holds none. Day and month are told apart by every row of the
 * file, and not only by those that a job keeps.
 */
export function momentsIn(
  sheet: Sheet,
  place: number,
  order: DateOrder | undefined,
  field: string,
): { seconds: Float64Array; isTime: boolean } | null {
  const texts = textsIn(sheet, place);
  const sample = texts?.slice(0, 100) ?? [];
  if (!texts || 2 * sample.filter((text) => readDateText(text) ?? resemblesDate(text)).length < sample.length)
    return null;
  const { seconds, isTime } = readMoments(texts, order, quoted(headingOf(sheet, place)), field);
  return { seconds: sheet.columns[place].map((code) => seconds[code - 1] ?? NaN), isTime };
}

/** The whole table, for a method that knows what to do with labels and with missing values. */
export function wholeTable({ names, columns, levels, flaws = [] }: Sheet, field: string): Table {
  const unreadable = flaws.find((flaw) => flaw && ["unreadable", "mixed", "censored"].includes(flaw.kind));
  if (unreadable) throw invalid(field, unreadable.message);
  return { names, columns, ...(levels && { levels }) };
}
