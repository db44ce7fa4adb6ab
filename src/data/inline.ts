// Data that a job holds itself.
import { z } from "zod";
import { invalid } from "../platform/errors.js";
import { counted, quoted } from "../platform/phrases.js";
import { ColumnReader, type ReadColumn } from "./reader/column.js";
import type { Sheet } from "./sheet.js";

/** Each column is an array of its own, so a row of millions would exhaust the heap. */
const MOST_COLUMNS = 50_000;

const numbers = z.array(z.number().nullable()).min(1);
const cell = z.union([z.number(), z.string(), z.boolean(), z.null()]);
const name = z.string().min(1).max(200);

export const inlineDataSchema = z
  .union([numbers, z.array(numbers).min(1), z.record(name, z.array(cell).min(1)), z.array(z.record(name, cell)).min(1)])
  .meta({
    id: "Data",
    description:
      "A list of numbers, a list of rows, an object of named columns or a list of records. null is a missing value. Named columns may hold text and dates.",
  });

/** Checked by hand, because a schema would build a million complaints about a million bad values. */
function checkedCells(list: unknown, field: string, takesText: boolean): unknown[] {
  if (!Array.isArray(list) || list.length === 0) throw invalid(field, "Give a list of at least one number.");
  const isText = (value: unknown): boolean => typeof value === "string" || typeof value === "boolean";
  const bad = list.findIndex((value) => !Number.isFinite(value) && value !== null && !(takesText && isText(value)));
  if (bad < 0) return list;
  throw invalid(`${field}[${bad}]`, "Give a finite number, without quotes, or null for a missing one.");
}

function readColumn(cells: unknown[], place: string): ReadColumn {
  if (cells.every(Number.isFinite)) return { values: Float64Array.from(cells as number[]), flaw: null, levels: null };
  const reader = new ColumnReader();
  cells.forEach((value, i) => reader.add(typeof value === "number" ? value : `${(value ?? "") as string}`, i + 1));
  return reader.finish(place, (mark) => (mark === "." ? mark : null), undefined);
}

function sheetOf(names: string[] | null, lists: unknown[][]): Sheet {
  const read = lists.map((cells, j) => readColumn(cells, names ? quoted(names[j]) : String(j + 1)));
  const levels = read.flatMap(({ levels: list }, j) => (list && names ? [[names[j], list] as const] : []));
  return {
    names,
    columns: read.map(({ values }) => values),
    flaws: read.map(({ flaw }) => flaw),
    levels: Object.fromEntries(levels),
  };
}

function fromNamedColumns(entries: [string, unknown][]): Sheet {
  if (entries.length === 0) throw invalid("data", "It has no columns. Give at least one.");
  const names = entries.map(([key]) => key);
  const lists = entries.map(([key, list]) => checkedCells(list, `data.${key}`, true));
  const odd = lists.findIndex(({ length }) => length !== lists[0].length);
  if (odd < 0) return sheetOf(names, lists);
  throw invalid(
    `data.${names[odd]}`,
    `It has ${counted(lists[odd].length, "value")} but ${quoted(names[0])} has ${lists[0].length}. Give columns of one length.`,
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function fromRecords(records: Record<string, unknown>[]): Sheet {
  const names = Object.keys(records[0]);
  const odd = records.findIndex(
    (record) => Object.keys(record).length !== names.length || !names.every((key) => Object.hasOwn(record, key)),
  );
  if (odd >= 0)
    throw invalid(`data[${odd}]`, "Its names are not those of the first record. Use null for a missing value.");
  return fromNamedColumns(names.map((key) => [key, records.map((record) => record[key])]));
}

/** Reads what `inlineDataSchema` describes. */
export function sheetFromInline(data: unknown): Sheet {
  if (isRecord(data)) return fromNamedColumns(Object.entries(data));
  if (!Array.isArray(data))
    throw invalid("data", "Give a list of numbers, a list of rows, or an object of named columns.");
  if (data.length > 0 && data.every(isRecord)) return fromRecords(data);
  if (!Array.isArray(data[0])) return sheetOf(null, [checkedCells(data, "data", false)]);
  if (data[0].length > MOST_COLUMNS)
    throw invalid(
      "data[0]",
      `It has over ${counted(MOST_COLUMNS, "column")}. Put each observation in a row of its own.`,
    );
  const rows = data.map((row, i) => checkedCells(row, `data[${i}]`, false));
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged >= 0) {
    throw invalid(
      `data[${ragged}]`,
      `It has ${counted(rows[ragged].length, "value")} but the first row has ${rows[0].length}. Give rows of one length.`,
    );
  }
  return sheetOf(
    null,
    rows[0].map((_, j) => rows.map((row) => row[j])),
  );
}
