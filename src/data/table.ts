import { z } from "zod";
import { invalid } from "../platform/errors.js";
import { counted, quoted } from "../platform/phrases.js";

/** Observed data as the user gave them, before they are matched to a model. */
export interface Table {
  /** Null when the columns have no names. */
  names: string[] | null;
  columns: Float64Array[];
  /** For each column of text, by name, the labels that its values 1, 2 and so on stand for. */
  levels?: Record<string, string[]>;
}

/** Each column is an array of its own, so a row of millions would exhaust the heap. */
const MOST_COLUMNS = 50_000;

const numbers = z.array(z.number()).min(1);

export const inlineDataSchema = z
  .union([numbers, z.array(numbers).min(1), z.record(z.string().min(1).max(200), numbers)])
  .meta({ id: "Data", description: "A list of numbers, a list of rows, or an object of named columns." });

export function rowCount(table: Table): number {
  return table.columns[0]?.length ?? 0;
}

export function foldName(name: string): string {
  return name.normalize("NFC").trim().replace(/\s+/g, " ").toUpperCase().toLowerCase();
}

/** The place of a name, or -1. Letter case and stray spaces count only where they tell two names apart. */
export function findName(names: readonly string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const folded = names.map(foldName);
  const place = folded.indexOf(foldName(name));
  return place === folded.lastIndexOf(foldName(name)) ? place : -1;
}

/** Checked by hand, because a schema would build a million complaints about a million bad values. */
function checkedNumbers(list: unknown, field: string): number[] {
  if (!Array.isArray(list) || list.length === 0) throw invalid(field, "Give a list of at least one number.");
  const bad = list.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return list as number[];
  const value: unknown = list[bad];
  const cure =
    value === null ? "It is missing. Remove that observation, or fill it in." : "Give a finite number, without quotes.";
  throw invalid(`${field}[${bad}]`, cure);
}

function fromNamedColumns(data: object): Table {
  const names = Object.keys(data);
  if (names.length === 0) throw invalid("data", "It has no columns. Give at least one.");
  const columns = Object.entries(data).map(([name, list]) => Float64Array.from(checkedNumbers(list, `data.${name}`)));
  const odd = columns.findIndex((column) => column.length !== columns[0].length);
  if (odd < 0) return { names, columns };
  throw invalid(
    `data.${names[odd]}`,
    `It has ${counted(columns[odd].length, "value")} but ${quoted(names[0])} has ${columns[0].length}. Give columns of one length.`,
  );
}

/** Reads what `inlineDataSchema` describes. */
export function tableFromInline(data: unknown): Table {
  if (typeof data !== "object" || data === null)
    throw invalid("data", "Give a list of numbers, a list of rows, or an object of named columns.");
  if (!Array.isArray(data)) return fromNamedColumns(data);
  if (!Array.isArray(data[0])) return { names: null, columns: [Float64Array.from(checkedNumbers(data, "data"))] };
  if (data[0].length > MOST_COLUMNS)
    throw invalid(
      "data[0]",
      `It has over ${counted(MOST_COLUMNS, "column")}. Put each observation in a row of its own.`,
    );
  const rows = data.map((row, i) => checkedNumbers(row, `data[${i}]`));
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged >= 0) {
    throw invalid(
      `data[${ragged}]`,
      `It has ${counted(rows[ragged].length, "value")} but the first row has ${rows[0].length}. Give rows of one length.`,
    );
  }
  return { names: null, columns: rows[0].map((_, j) => Float64Array.from(rows, (row) => row[j])) };
}
