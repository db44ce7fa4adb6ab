// A table of simulations made elsewhere, in place of a model.
import { z } from "zod";
import { conditionSchema } from "../../data/condition.js";
import { type Table, rowCount } from "../../data/table.js";
import type { Submission } from "../../method-runtime/method.js";
import type { Observed } from "../../method-runtime/observe.js";
import { defaultColumnNames } from "../../models/columns.js";
import { invalid } from "../../platform/errors.js";
import { counted, listed, quoted, suggest } from "../../platform/phrases.js";
import { type Rows, fromColumns, rowOf } from "../../stats/numerics/rows.js";
import { libraryNames } from "../../stats/samples/summaries.js";

export const columnName = z.string().min(1).max(200);

export const tableOptions = {
  dataset: z.string().min(1).max(200).describe("The id of the uploaded table, which has a row for each simulation."),
  where: conditionSchema.optional(),
  summaries: z
    .array(columnName)
    .min(1)
    .max(10_000)
    .optional()
    .describe(
      "Its columns of summaries, in the order of observedSummaries. By default those that the job's one row of data names, or else all that have no other role.",
    ),
};

export type NamedTable = Table & { names: string[] };

export async function openTable(
  { dataset, where }: { dataset: string; where?: string | undefined },
  { problem, field, resources }: Submission,
): Promise<NamedTable> {
  if (problem.model)
    throw invalid(`${field}.table`, "The job also has a model. Remove model to use the table, or table to simulate.");
  const table = await resources.dataset(`${field}.table.dataset`, dataset, where);
  const { names } = table;
  if (!names) throw invalid(`${field}.table.dataset`, "Its columns have no names. Upload it with a header row.");
  if (rowCount(table) < 10)
    throw invalid(`${field}.table.dataset`, `It has ${counted(rowCount(table), "row")}. Give at least 10 simulations.`);
  return { ...table, names };
}

export function columnsNamed(table: NamedTable, names: readonly string[], field: string): Rows {
  if (new Set(names).size < names.length) throw invalid(field, "It names a column twice. Remove one.");
  return fromColumns(
    names.map((name) => {
      const index = table.names.indexOf(name);
      if (index < 0) throw invalid(field, `The table has no column ${quoted(name)}. ${suggest(name, table.names)}`);
      return table.columns[index];
    }),
  );
}

/**
 * The job's observed summaries: a list; one row of data, whose columns may have names; or all the data, where the
 * simulations have a column for each cell, named as in y[3].
 */
export function observedRow(
  { problem: { table, observedSummaries } }: Submission,
  simulations: NamedTable,
): { names: string[] | null; values: Float64Array } {
  if (!table) return { names: null, values: observedSummaries ?? new Float64Array(0) };
  const { values, count, width } = fromColumns(table.columns);
  if (count === 1) return { names: table.names, values };
  const known = new Set(simulations.names);
  const columns = table.names ?? defaultColumnNames(width);
  const names = values.length < known.size ? libraryNames("identity", count, columns) : [];
  if (names.length > 0 && names.every((name) => known.has(name)) && !known.has(`${columns[0]}[${count + 1}]`))
    return { names, values };
  throw invalid(
    "data",
    `With no model there is nothing to summarise the data. Give observedSummaries, or one row of summaries as data, or a table whose columns run from ${columns[0]}[1] to ${columns[width - 1]}[${count}].`,
  );
}

/** The table's summaries beside the observed ones. A row with one that is not finite is a failed simulation: all NaN. */
export function matchSummaries(
  table: NamedTable,
  given: readonly string[] | undefined,
  otherRoles: readonly string[],
  submission: Submission,
): { observed: Observed; summaries: Rows } {
  const field = `${submission.field}.table.summaries`;
  const row = observedRow(submission, table);
  const names = [...(given ?? row.names ?? table.names.filter((name) => !otherRoles.includes(name)))];
  const summaries = columnsNamed(table, names, given || !row.names ? field : "data");
  const shared = names.find((name) => otherRoles.includes(name));
  if (shared !== undefined)
    throw invalid(field, `Column ${quoted(shared)} already has another role. Leave it out of the summaries.`);
  if (!row.names && row.values.length !== names.length)
    throw invalid(
      submission.problem.table ? "data" : "observedSummaries",
      `It has ${counted(row.values.length, "value")}, but the table has ${counted(names.length, "summary", "summaries")} (${listed(names)}). Give one for each, or name the columns in ${field}.`,
    );
  const values = Float64Array.from(names, (name, j) => {
    const index = row.names?.indexOf(name) ?? j;
    if (index < 0) throw invalid("data", `It has no column ${quoted(name)}, which is among ${field}. Add it.`);
    return row.values[index];
  });
  let successes = 0;
  for (let i = 0; i < summaries.count; i++) {
    if (rowOf(summaries, i).every(Number.isFinite)) successes++;
    else rowOf(summaries, i).fill(NaN);
  }
  if (successes < 10) throw invalid(field, "Fewer than 10 rows have a number in each of these columns. Choose others.");
  submission.reserve("table", { values: 4 * summaries.values.length });
  return { observed: { names, values }, summaries };
}
