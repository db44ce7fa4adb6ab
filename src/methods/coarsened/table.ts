// The data of an analysis that has no model.
import type { Table } from "../../data/table.js";
import type { Problem } from "../../method-runtime/problem.js";
import { defaultColumnNames } from "../../models/columns.js";
import { invalid } from "../../platform/errors.js";
import { quoted, suggest } from "../../platform/phrases.js";

export type NamedTable = Table & { names: string[] };

/** The problem's table, cut to the columns that an option at `field` names. */
export function tableOf({ table, prior }: Problem, chosen?: readonly string[], field: string = "data"): NamedTable {
  if (!table) throw invalid("data", "This analysis works on the data themselves. Give data or dataset.");
  if (prior.blocks.length > 0)
    throw invalid("prior", "This analysis has priors of its own, which its options set. Remove prior.");
  const names = table.names ?? defaultColumnNames(table.columns.length);
  if (!chosen) return { names, columns: table.columns };
  const columns = chosen.map((name, j) => {
    if (!names.includes(name)) throw invalid(field, `The data have no column ${quoted(name)}. ${suggest(name, names)}`);
    if (chosen.indexOf(name) < j) throw invalid(field, `It names ${quoted(name)} twice. Remove one.`);
    return table.columns[names.indexOf(name)];
  });
  return { names: [...chosen], columns };
}

export function isConstant(column: Float64Array): boolean {
  return column.every((value) => value === column[0]);
}
