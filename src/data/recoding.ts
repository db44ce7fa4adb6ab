// A parameter such as an intercept or a group's effect means something only in the coding of the covariates that it was
// fitted with. Data that meet an earlier fit's parameters therefore take that fit's coding.
import type { Warning } from "../platform/errors.js";
import { type Coding, codingWarnings, originSeconds } from "./coding.js";
import { DAY_SECONDS } from "./date-text.js";
import { type Table, findName } from "./table.js";

/** Dates count from the earlier origin. Earlier labels keep their codes, and new ones follow them. */
function recodedColumn(values: Float64Array, own: Coding, earlier: Coding): [Float64Array, Coding] {
  if ("origin" in own && "origin" in earlier) {
    const days = (originSeconds(own) - originSeconds(earlier)) / DAY_SECONDS;
    return [values.map((value) => value + days), earlier];
  }
  if (!("levels" in own && "levels" in earlier)) return [values, own];
  const levels = [...new Set([...earlier.levels, ...own.levels])];
  const codes = new Map(levels.map((level, code) => [level, code]));
  return [values.map((code) => codes.get(own.levels[code]) ?? NaN), { levels }];
}

/** `earlier` is by covariate. The notes on how columns were coded are restated. */
export function recoded(
  read: { table: Table | null; warnings: Warning[] },
  earlier: Record<string, Coding> = {},
): { table: Table | null; warnings: Warning[] } {
  const { table } = read;
  if (!table?.codings || !table.names) return read;
  const { names } = table;
  const columns = [...table.columns];
  const codings = Object.entries(table.codings).map(([name, own]): [string, Coding] => {
    const place = names.indexOf(name);
    const before = Object.entries(earlier).find(([covariate]) => findName(names, covariate) === place)?.[1];
    if (!before) return [name, own];
    const [values, coding] = recodedColumn(columns[place], own, before);
    columns[place] = values;
    return [name, coding];
  });
  const stale = ["covariate-coded", "labels-alike"];
  return {
    table: { ...table, columns, codings: Object.fromEntries(codings) },
    warnings: [
      ...codings.flatMap(([name, coding]) => codingWarnings(name, coding)),
      ...read.warnings.filter(({ code }) => !stale.includes(code)),
    ],
  };
}
