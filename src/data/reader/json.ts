// Tables in JSON: lists, rows, records and columns, as people, pandas and R's jsonlite write them.
import { invalid, messageOf } from "../../platform/errors.js";
import type { Grid, RawCell } from "./cells.js";

type Fields = Record<string, unknown>;

export interface JsonTable {
  grid: Grid;
  /** 1 if the first row is known to hold names, 0 if none does, and undefined if it may. */
  header: number | undefined;
}

export function looksLikeJson(text: string): boolean {
  return /^\s*(\/\/.*\s+)*(\{|\[\s*([-\d[\]{"]|null|NaN|true|false))/.test(text.slice(0, 1000));
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A string, which is left alone, or what Python and people write that JSON lacks. */
const NOT_JSON = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\b(?:NaN|Infinity)\b|\/\/[^\n]*|,(?=\s*[}\]])/g;

function parse(text: string): unknown {
  const mended = (): string =>
    text.replace(NOT_JSON, (match) => (match.startsWith('"') ? match : /^[/,]/.test(match) ? "" : `"${match}"`));
  const asLines = (): string => `[${mended().trim().split(/\n\s*/).join()}]`;
  let reason: string | undefined;
  for (const variant of [() => text, mended, asLines]) {
    try {
      return JSON.parse(variant());
    } catch (error) {
      reason ??= messageOf(error);
    }
  }
  throw invalid("file", `It starts like JSON, but is not (${reason}). Mend it.`);
}

function asCell(value: unknown): RawCell {
  if (typeof value === "number" || (typeof value === "string" && value.trim())) return value;
  return value === null || value === undefined || typeof value === "string" ? "NA" : JSON.stringify(value);
}

function tableOf(names: unknown[] | null, count: number, rowAt: (index: number) => unknown[]): JsonTable {
  const grid: Grid = (visit) => {
    if (names) visit(names.map(String), 1);
    for (let i = 0; i < count; i++) visit(rowAt(i).map(asCell), i + (names ? 2 : 1));
  };
  return { grid, header: names ? 1 : 0 };
}

function fromList(list: unknown[], columns: unknown[] | null): JsonTable {
  if (list.length > 0 && list.every(isFields)) {
    const keys = new Set<string>();
    for (const record of list) for (const key of Object.keys(record)) keys.add(key);
    const names = [...keys].filter((key) => key !== "_row");
    return tableOf(names, list.length, (i) => names.map((name) => list[i][name]));
  }
  const table = tableOf(columns, list.length, (i) => (Array.isArray(list[i]) ? (list[i] as unknown[]) : [list[i]]));
  const hasNames = !columns && Array.isArray(list[0]) && list[0].every((cell) => typeof cell === "string");
  return hasNames ? { ...table, header: undefined } : table;
}

/** An object of objects: columns by row label, or records by row number. Cells are matched by key, never by place. */
function fromNested(outer: string[], entries: Fields[]): JsonTable {
  const inner = [...new Set(entries.flatMap((entry) => Object.keys(entry)))];
  const isNumbered = (keys: string[]): boolean => keys.every((key) => /^\d+$/.test(key));
  if (isNumbered(outer) && !isNumbered(inner)) return fromList(entries, null);
  return tableOf(outer, inner.length, (i) => entries.map((column) => column[inner[i]]));
}

function fromFields(fields: Fields): JsonTable {
  const { data, columns } = fields;
  const isWrapped = Array.isArray(data)
    ? data.some((row) => typeof row === "object" && row !== null)
    : isFields(data) && !("0" in data);
  const lists = Object.values(fields).filter((value) => typeof value === "object" && value !== null);
  if (isWrapped || (Array.isArray(data) && lists.length === 1 && Object.keys(fields).length > 1))
    return Array.isArray(data) ? fromList(data, Array.isArray(columns) ? columns : null) : fromFields(data as Fields);
  const names = Object.keys(fields);
  const entries = Object.values(fields);
  if (entries.length > 0 && entries.every(isFields)) return fromNested(names, entries);
  const values = entries.map((column): unknown[] =>
    Array.isArray(column) ? column : isFields(column) ? Object.values(column) : [column],
  );
  const odd = values.findIndex(({ length }) => length !== values[0].length);
  if (odd >= 0) {
    throw invalid(
      "file",
      `Column ${JSON.stringify(names[odd])} has ${values[odd].length} values, but ${JSON.stringify(names[0])} has ${values[0].length}. Give columns of one length.`,
    );
  }
  return tableOf(names, values[0]?.length ?? 0, (i) => values.map((column) => column[i]));
}

export function readJson(text: string): JsonTable {
  const value = parse(text);
  return Array.isArray(value) ? fromList(value, null) : fromFields(value as Fields);
}
