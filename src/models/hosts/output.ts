// Numbers from what a module or a program returns, whatever its shape and labels.
import { counted, listed, quoted } from "../../platform/phrases.js";
import { defaultColumnNames } from "../columns.js";
import type { ModelBinding } from "../model.js";
import { isLabelled, unlabelled } from "./labels.js";
import { isList, isNamed, wrongShape } from "./script-values.js";

/** R's jsonlite writes what is not finite as text. */
const SPELLED: ReadonlyMap<unknown, number> = new Map<unknown, number>([
  [null, NaN],
  ["NA", NaN],
  ["NaN", NaN],
  ["Inf", Infinity],
  ["-Inf", -Infinity],
  [true, 1],
  [false, 0],
]);

function asNumber(binding: ModelBinding, value: unknown): number {
  const number = typeof value === "number" ? value : SPELLED.get(value);
  if (number !== undefined) return number;
  const kind = typeof value === "string" ? `the text ${quoted(value)}` : isList(value) ? "a list" : typeof value;
  throw wrongShape(binding, `returned ${kind} where a number should be. Return numbers, or rows of numbers.`);
}

/** A number, a list or a list of rows, as one list. Rows must be of `width` values, where that is given. */
export function flatNumbers(binding: ModelBinding, given: unknown, width?: number): number[] {
  const value = isLabelled(given) ? given["@values"] : given;
  if (!isList(value)) return [asNumber(binding, value)];
  const numbers: number[] = [];
  for (let i = 0; i < value.length; i++) {
    const row = value[i];
    if (typeof row === "number") {
      numbers.push(row);
      continue;
    }
    if (isList(row) && row.length !== (width ?? row.length)) {
      const shape = `${counted(value.length, "row")} of ${counted(row.length, "value")}`;
      throw wrongShape(binding, `returned ${shape}, but each row should have ${width}. It may be transposed.`);
    }
    if (isList(row)) for (let j = 0; j < row.length; j++) numbers.push(asNumber(binding, row[j]));
    else numbers.push(asNumber(binding, row));
  }
  return numbers;
}

/** An object's entries in the order of `names`. Letter case does not matter, as in the names of a table. */
function inNamedOrder(binding: ModelBinding, value: object, names: readonly string[]): unknown[] {
  const entries = new Map<string, unknown>(Object.entries(value));
  const keys = [...entries.keys()];
  if (keys.length === 1 && names.length === 1) return [entries.get(keys[0])];
  return names.map((name) => {
    const key = entries.has(name) ? name : keys.find((given) => given.toLowerCase() === name.toLowerCase());
    if (key !== undefined) return entries.get(key);
    const given = listed(keys.map(quoted)) || "no names";
    throw wrongShape(binding, `returned ${given}, but ${quoted(name)} is expected. Make the names agree.`);
  });
}

/**
 * Rows of values in the order of `names`, as one list: from a number, a list, a list of rows, a list of named rows, or
 * named columns. Labels are checked only against names that a user chose.
 */
export function numbersByName(
  binding: ModelBinding,
  given: unknown,
  names: readonly string[],
  {
    width,
    areChosen = true,
    areRowsOfData = false,
  }: { width?: number | undefined; areChosen?: boolean; areRowsOfData?: boolean },
): number[] {
  const value = isLabelled(given) ? unlabelled(binding, given, areChosen ? names : null, areRowsOfData) : given;
  if (Array.isArray(value) && isNamed(value[0])) {
    const rows = value.map((row) => numbersByName(binding, row, names, { areChosen }));
    return flatNumbers(binding, rows, width);
  }
  if (!isNamed(value)) return flatNumbers(binding, value, width);
  const lists = inNamedOrder(binding, value, names).map((column) =>
    flatNumbers(binding, isLabelled(column) ? unlabelled(binding, column, null, areRowsOfData) : column),
  );
  if (lists.some(({ length }) => length !== lists[0].length))
    throw wrongShape(
      binding,
      `returned columns of ${listed(lists.map(({ length }) => String(length)))} values. Return columns of one length.`,
    );
  return lists.length === 1 ? lists[0] : lists[0].flatMap((_, i) => lists.map((list) => list[i]));
}

/** Without `summaryNames`, in the order in which the model gives them. */
export function summaryNumbers(binding: ModelBinding, given: unknown, names: readonly string[] | undefined): number[] {
  const value = isLabelled(given) ? unlabelled(binding, given, names ?? null) : given;
  if (!isNamed(value)) return flatNumbers(binding, value);
  return inNamedOrder(binding, value, names ?? Object.keys(value)).flatMap((entry) => flatNumbers(binding, entry));
}

/** One simulation, row by row. It is `isDoubtful` if it came as one list that could as well be column by column. */
export function simulatedNumbers(binding: ModelBinding, value: unknown): { numbers: number[]; isDoubtful: boolean } {
  const { rows, columns, definition } = binding;
  const { output } = definition.manifest;
  const isTable = rows > 1 && columns.length > 1;
  const areChosen = Boolean(output?.columns) || columns.join() !== defaultColumnNames(columns.length).join();
  const bare = isLabelled(value) ? unlabelled(binding, value, areChosen ? columns : null, true) : value;
  const width = isTable ? columns.length : undefined;
  const numbers = numbersByName(binding, bare, columns, { width, areChosen, areRowsOfData: true });
  const isFlat = isTable && isList(bare) && bare.length > columns.length && (typeof bare[0] !== "object" || !bare[0]);
  const count = numbers.length / columns.length;
  if (!isFlat || output?.order !== "columns" || !Number.isInteger(count))
    return { numbers, isDoubtful: isFlat && !output?.order };
  const inRows = numbers.map((_, at) => numbers[(at % columns.length) * count + Math.floor(at / columns.length)]);
  return { numbers: inRows, isDoubtful: false };
}
