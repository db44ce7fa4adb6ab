// The columns of a sheet that a job uses.
import { z } from "zod";
import { invalid } from "../platform/errors.js";
import { suggest } from "../platform/phrases.js";
import { indicesWhere } from "../stats/numerics/rows.js";
import { conditionSchema } from "./condition.js";
import { DATE_ORDERS } from "./date-text.js";
import type { Sheet } from "./sheet.js";
import { findName } from "./table.js";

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
  where: conditionSchema.optional(),
  missing: z
    .enum(["mask", "refuse", "drop"])
    .optional()
    .describe(
      'By default "mask": cells that are missing from a simulated column are blanked in every simulation too. "drop" leaves out each row that has a missing value, and warns.',
    ),
  dateOrder: z
    .enum(DATE_ORDERS)
    .optional()
    .describe("How to read dates such as 03/04/2024, if the data leave it open."),
};

export type Selection = z.output<z.ZodObject<typeof selectionShape>>;
type Columns = NonNullable<Selection["columns"]>;

/** A limit of detection, or true for one that differs from row to row. */
export type Limit = number | true | undefined;

/** What the model reads: these columns and no others, or these and all the rest. */
export interface Wanted {
  names: readonly string[];
  others: "ignored" | "observations" | "covariates";
  /** Those of `names` that are covariates, and those of them that mark groups. */
  covariates?: readonly string[];
  groups?: readonly string[];
  /** Whether there are simulations in which to blank a missing cell. */
  canMask?: boolean;
  limitsOf?(column: string): { below: Limit; above: Limit };
}

export interface Picked {
  places: number[];
  names: string[] | null;
}

function pickedColumns(sheet: Sheet, columns: Columns): Picked {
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

/** `unused` are the columns that were set aside without the job's saying so. */
export function selectColumns(sheet: Sheet, { columns }: Selection, wanted: Wanted): Picked & { unused: number[] } {
  if (columns) return { ...pickedColumns(sheet, completed(sheet, columns, wanted)), unused: [] };
  const unused = unusedColumns(sheet, wanted);
  const places = indicesWhere(sheet.columns.length, (j) => !unused.includes(j));
  return { places, names: sheet.names && places.map((j) => sheet.names?.[j] ?? ""), unused };
}
