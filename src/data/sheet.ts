// A table as a file held it, and the part of it that a job can use. A flawed column matters only if it is used.
import { z } from "zod";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, formatCount, listed, quoted, suggest } from "../platform/phrases.js";
import { indicesWhere, pick } from "../stats/numerics/rows.js";
import { type Table, findName, rowCount } from "./table.js";

export interface Flaw {
  kind: "missing" | "unreadable" | "labels" | "dates" | "empty";
  /** Gives the row, the column and the cause. */
  message: string;
}

/** A missing or unreadable cell is NaN. */
export interface Sheet extends Table {
  /** One for each column. Absent from data that were given inline, which can have none. */
  flaws?: (Flaw | null)[];
  /** Doubts about the reading, which every job on it repeats as warnings. */
  cautions?: string[];
}

const columnReference = z.union([z.string().min(1).max(200), z.int().min(1)], {
  error: "Give a column's name, or its number counted from 1.",
});

export const selectionShape = {
  columns: z
    .union([z.array(columnReference).min(1).max(10_000), z.record(z.string().min(1).max(200), columnReference)], {
      error: 'Give a list of columns, or { "newName": column }.',
    })
    .optional()
    .describe('The columns of the data to use, by name or number. { "y": "Mass (kg)" } also renames them.'),
  missing: z
    .enum(["refuse", "drop"])
    .optional()
    .describe(
      '"drop" leaves out the rows of a file that have a missing value, and warns. By default they are refused.',
    ),
};

export type Selection = z.output<z.ZodObject<typeof selectionShape>>;
type Columns = NonNullable<Selection["columns"]>;

/** What the model reads: these columns and no others, or these and all the rest. */
export interface Wanted {
  names: readonly string[];
  others: "ignored" | "observations" | "covariates";
}

function pickedColumns(sheet: Sheet, columns: Columns): { places: number[]; names: string[] | null } {
  const entries = Object.entries(columns);
  if (entries.length === 0) throw invalid("columns", "It is empty. Pick at least one column.");
  const places = entries.map(([key, reference]) => {
    const place = typeof reference === "number" ? reference - 1 : findName(sheet.names ?? [], reference);
    if (place >= 0 && place < sheet.columns.length) return place;
    const cure =
      sheet.names && typeof reference === "string"
        ? suggest(reference, sheet.names)
        : `Give a number from 1 to ${sheet.columns.length}.`;
    throw invalid(
      Array.isArray(columns) ? `columns[${key}]` : `columns.${key}`,
      `The data have no column ${JSON.stringify(reference)}. ${cure}`,
    );
  });
  if (!Array.isArray(columns)) return { places, names: Object.keys(columns) };
  if (new Set(places).size < places.length) throw invalid("columns", "It lists a column twice. Remove one.");
  const { names } = sheet;
  return { places, names: names && places.map((j) => names[j]) };
}

/** A job that renames some of the model's columns need not list those that the data already name rightly. */
function completed(sheet: Sheet, columns: Columns, wanted: Wanted): Columns {
  const keys = Object.keys(columns);
  if (Array.isArray(columns) || keys.some((key) => findName(wanted.names, key) < 0)) return columns;
  const { places } = pickedColumns(sheet, columns);
  const added = wanted.names.filter((name) => {
    const place = findName(sheet.names ?? [], name);
    return findName(keys, name) < 0 && place >= 0 && !places.includes(place);
  });
  return { ...columns, ...Object.fromEntries(added.map((name) => [name, name])) };
}

/** Text that the model does not ask for is set aside, and so is any flawed column that it cannot be going to read. */
function unusedColumns({ names, columns, flaws = [] }: Sheet, wanted: Wanted): number[] {
  const asked = wanted.names.map((name) => findName(names ?? [], name));
  const isComplete = wanted.others === "ignored" && !asked.includes(-1);
  return indicesWhere(columns.length, (j) => {
    const kind = flaws[j]?.kind;
    if (!kind || asked.includes(j)) return false;
    return isComplete || kind === "dates" || kind === "empty" || (kind === "labels" && wanted.others !== "covariates");
  });
}

function withoutGaps(table: Table, warnings: Warning[]): Table {
  const count = rowCount(table);
  const whole = indicesWhere(count, (i) => table.columns.every((column) => !Number.isNaN(column[i])));
  if (whole.length === 0) throw invalid("missing", "Every row has a missing value. Pick other columns.");
  const message = `${formatCount(count - whole.length)} of ${counted(count, "row")} had a missing value and were left out. That biases the posterior if values are missing because of their size, or if the order of the rows matters.`;
  warnings.push({ code: "rows-dropped", message });
  return { names: table.names, columns: table.columns.map((column) => pick(column, whole)) };
}

/** The finite numbers that a job fits. `field` is where it named them. */
export function observationsIn(
  sheet: Sheet,
  selection: Selection,
  wanted: Wanted,
  field: string,
): { table: Table; warnings: Warning[] } {
  const warnings = (sheet.cautions ?? []).map((message): Warning => ({ code: "data-rows-skipped", message }));
  const unused = selection.columns ? [] : unusedColumns(sheet, wanted);
  const rest = indicesWhere(sheet.columns.length, (j) => !unused.includes(j));
  const { places, names } = selection.columns
    ? pickedColumns(sheet, completed(sheet, selection.columns, wanted))
    : { places: rest, names: sheet.names && rest.map((j) => sheet.names?.[j] ?? "") };
  if (unused.length > 0) {
    const which = listed(unused.map((j) => (sheet.names ? quoted(sheet.names[j]) : `column ${j + 1}`)));
    warnings.push({ code: "columns-ignored", message: `The model does not use the data's ${which}.` });
  }
  const flaws = (places.length > 0 ? places : unused).flatMap((j) => sheet.flaws?.[j] ?? []);
  const fatal = flaws.find(({ kind }) => kind !== "missing" || selection.missing !== "drop");
  if (fatal)
    throw invalid(
      field,
      fatal.message + (places.length > 1 ? " To do without the column, pick the others with columns." : ""),
    );
  const table = { names, columns: places.map((j) => sheet.columns[j]) };
  return { table: flaws.length > 0 ? withoutGaps(table, warnings) : table, warnings };
}

/** The whole table, for a method that knows what to do with labels and with missing values. */
export function wholeTable({ names, columns, levels, flaws = [] }: Sheet, field: string): Table {
  const unreadable = flaws.find((flaw) => flaw?.kind === "unreadable");
  if (unreadable) throw invalid(field, unreadable.message);
  return { names, columns, ...(levels && { levels }) };
}
