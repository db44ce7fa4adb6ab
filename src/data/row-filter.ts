// The rows of a sheet that meet a condition.
import { invalid } from "../platform/errors.js";
import { counted, quoted, suggest } from "../platform/phrases.js";
import { indicesWhere, pick } from "../stats/numerics/rows.js";
import { type Comparison, type Condition, parseCondition } from "./condition.js";
import type { DateOrder } from "./date-text.js";
import { readMoments } from "./dates.js";
import { readCell, tidyText } from "./reader/cells.js";
import { type Sheet, momentsIn, textsIn } from "./sheet.js";
import { findName, rowCount } from "./table.js";

/** 1, 0, or a half where a missing value leaves it open. Then "and" is the least, and "or" the greatest. */
type Truth = Float64Array;

const TESTS: Record<Comparison, (a: number, b: number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export interface Filtering {
  field: string;
  dateOrder?: DateOrder | undefined;
  /** The places of columns that the job has renamed. */
  aliases?: ReadonlyMap<string, number>;
}

function placeOf(sheet: Sheet, name: string, { field, aliases }: Filtering): number {
  const place = aliases?.get(name) ?? findName(sheet.names ?? [], name);
  if (place < 0) throw invalid(field, `The data have no column ${quoted(name)}. ${suggest(name, sheet.names ?? [])}`);
  const flaw = sheet.flaws?.[place];
  if (flaw?.kind === "unreadable" || flaw?.kind === "censored") throw invalid(field, flaw.message);
  return place;
}

/** A column and the value that it is compared with, as numbers of one kind. */
function operands(
  sheet: Sheet,
  { column, sign, value }: Extract<Condition, { kind: "compare" }>,
  filtering: Filtering,
): [Float64Array, number] {
  const { field, dateOrder = sheet.dateOrder } = filtering;
  const place = placeOf(sheet, column, filtering);
  const texts = textsIn(sheet, place);
  if (!texts) {
    const cell = readCell(value);
    if (cell.kind === "number" && cell.mark !== ",") return [sheet.columns[place], cell.value];
    throw invalid(field, `Column ${quoted(column)} holds numbers, and ${quoted(value)} is not one. Give a number.`);
  }
  const moments = momentsIn(sheet, place, dateOrder, field);
  if (moments) {
    const { seconds, isTime } = readMoments(
      [value],
      dateOrder,
      `${quoted(column)} is compared with a value that`,
      field,
    );
    if (isTime === moments.isTime) return [moments.seconds, seconds[0]];
    throw invalid(field, `Column ${quoted(column)} holds ${moments.isTime ? "times" : "dates"}. Compare it with one.`);
  }
  if (sign !== "==" && sign !== "!=")
    throw invalid(field, `Column ${quoted(column)} holds text, which has no order. Use ==, != or in.`);
  const index = findName(texts, tidyText(value));
  if (index < 0) throw invalid(field, `No row has ${quoted(value)} in ${quoted(column)}. ${suggest(value, texts)}`);
  return [sheet.columns[place], index + 1];
}

function truthOf(sheet: Sheet, condition: Condition, filtering: Filtering): Truth {
  switch (condition.kind) {
    case "not":
      return truthOf(sheet, condition.part, filtering).map((truth) => 1 - truth);
    case "missing":
      return sheet.columns[placeOf(sheet, condition.column, filtering)].map((value) => Number(Number.isNaN(value)));
    case "compare": {
      const [values, given] = operands(sheet, condition, filtering);
      const test = TESTS[condition.sign];
      return values.map((value) => (Number.isNaN(value) ? 0.5 : Number(test(value, given))));
    }
    default: {
      const join = condition.kind === "and" ? Math.min : Math.max;
      const total = truthOf(sheet, condition.parts[0], filtering);
      for (const part of condition.parts.slice(1))
        truthOf(sheet, part, filtering).forEach((truth, i) => (total[i] = join(total[i], truth)));
      return total;
    }
  }
}

/** A row that a missing value leaves in doubt is not kept. */
export function rowsWhere(sheet: Sheet, where: string, filtering: Filtering): number[] {
  const truth = truthOf(sheet, parseCondition(where, filtering.field), filtering);
  const kept = indicesWhere(truth.length, (i) => truth[i] === 1);
  if (kept.length > 0) return kept;
  throw invalid(filtering.field, `None of the ${counted(rowCount(sheet), "row")} meets it. Loosen it.`);
}

export function filtered(sheet: Sheet, where: string | undefined, field: string): Sheet {
  if (where === undefined) return sheet;
  const rows = rowsWhere(sheet, where, { field });
  return { ...sheet, columns: sheet.columns.map((column) => pick(column, rows)) };
}
