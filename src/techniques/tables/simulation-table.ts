// A table of parameters and their summaries: which columns are which, and what it implies of the prior.
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import type { Observed } from "../../method-runtime/observe.js";
import { invalid } from "../../platform/errors.js";
import { counted, formatNumber, quoted } from "../../platform/phrases.js";
import type { Predictive } from "../../samplers/predictive.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, indicesWhere } from "../../stats/numerics/rows.js";
import { Prior } from "../../stats/priors/prior.js";
import type { PriorKind, PriorSpec } from "../../stats/priors/schema.js";
import { Random } from "../../stats/random/random.js";
import { keyFromSeed } from "../../stats/random/streams.js";
import { lowerBound, maximum, minimum } from "../../stats/samples/describe.js";
import { columnName, columnsNamed, matchSummaries, observedRow, openTable, tableOptions } from "./reference-table.js";

export const simulationTableSchema = z
  .strictObject({
    ...tableOptions,
    parameters: z
      .array(columnName)
      .min(1)
      .max(1000)
      .optional()
      .describe(
        "Its columns of parameters. By default all that are not summaries; if those are not named either, the summaries are the last columns.",
      ),
  })
  .describe("Simulations from the prior that were made elsewhere, in place of a model.");

/** In a job's own simulations, the column that is 0 where the prior had been cut to the neighbourhood of its posterior. */
export const FROM_PRIOR = "fromPrior";

export interface SimulationTable extends Predictive {
  observed: Observed;
  /** Where the job gave none for a parameter, a stand-in that is good only for its bounds. */
  prior: PriorSpec;
  /** The range of each parameter that the job gave no prior for. */
  ranges: [number, number][];
  /** Whether the job gave every prior and the table bears them out, so that their density can be used. */
  followsPrior: boolean;
}

/** A stand-in with the support that a column suggests: whole numbers, positive ones, or any. */
function apparentPrior(column: Float64Array): PriorKind {
  if (column.every(Number.isSafeInteger))
    return { dist: "discrete-uniform", low: minimum(column), high: maximum(column) };
  return minimum(column) > 0 ? { dist: "exponential", rate: 1 } : { dist: "normal", mean: 0, sd: 1 };
}

const COMPARED = 4000;
/** Kolmogorov's statistic passes this by chance once in 8,000 columns. */
const FARTHEST = 2.2;

/** A table that was drawn under constraints, or in rounds, has other margins than the plain priors. */
function follows(prior: Prior, columns: readonly Float64Array[]): boolean {
  const drawn = columnsOf(prior.sampleRows(new Random(keyFromSeed("table")), 0, COMPARED)).map(sorted);
  return columns.map(sorted).every((own, j) => {
    const gaps = drawn[j].map((x) => Math.abs(lowerBound(own, x) / own.length - lowerBound(drawn[j], x) / COMPARED));
    return maximum(gaps) < FARTHEST * Math.sqrt(1 / own.length + 1 / COMPARED);
  });
}

export function isInRanges({ ranges }: Pick<SimulationTable, "ranges">, theta: Float64Array): boolean {
  return ranges.every(([low, high], j) => theta[j] >= low && theta[j] <= high);
}

function supportOf(
  names: string[],
  thetas: Rows,
  { problem, field }: Submission,
): Pick<SimulationTable, "prior" | "ranges" | "followsPrior"> {
  const given = new Map<string, PriorKind>();
  for (const { name, prior: kind } of problem.prior.blocks) {
    const covered = names.filter((column) => column === name || column.startsWith(`${name}[`));
    // The prior of the job that made the table serves as it is, constants and all.
    if (kind.dist === "constant" && covered.length === 0) continue;
    if (covered.length === 0 || kind.dist === "constant" || kind.dist === "multivariate-normal")
      throw invalid(
        `prior.${name}`,
        `With a table, a prior only says how one of ${field}.table.parameters was drawn. Remove this one.`,
      );
    for (const column of covered) given.set(column, kind);
  }
  const columns = columnsOf(thetas);
  const blocks = names.map((name, j) => ({ name, size: null, prior: given.get(name) ?? apparentPrior(columns[j]) }));
  const prior = { blocks, constraints: [] };
  new Prior(prior).supports.forEach(({ low, high, discrete }, j) => {
    const row = columns[j].findIndex(
      (x) => !(Number.isFinite(x) && x >= low && x <= high) || (discrete && x % 1 !== 0),
    );
    if (row < 0) return;
    const where = `Row ${row + 1} of the table has ${formatNumber(columns[j][row], 6)} for ${quoted(names[j])}`;
    throw given.has(names[j])
      ? invalid(
          `prior.${names[j]}`,
          `${where}, which this prior rules out. Give the prior that the table was drawn from.`,
        )
      : invalid(`${field}.table.dataset`, `${where}. Give every parameter a finite value.`);
  });
  return {
    prior,
    followsPrior: given.size === names.length && follows(new Prior(prior), columns),
    ranges: columns.map((column, j) =>
      given.has(names[j]) ? [-Infinity, Infinity] : [minimum(column), maximum(column)],
    ),
  };
}

export async function readSimulationTable(
  given: z.output<typeof simulationTableSchema>,
  submission: Submission,
): Promise<SimulationTable> {
  const field = `${submission.field}.table.parameters`;
  const table = await openTable(given, submission);
  const columns = table.names.filter((name) => name !== FROM_PRIOR);
  const row = observedRow(submission, table);
  const summaryNames = given.summaries ?? row.names ?? columns.slice(-row.values.length);
  const names = given.parameters ?? columns.filter((name) => !summaryNames.includes(name));
  if (names.length === 0)
    throw invalid(field, "Every column of the table is taken for a summary. Name the parameters here.");
  const reserved = names.find((name) => name === "weight" || name === "chain");
  if (reserved)
    throw invalid(field, `${quoted(reserved)} is a column of the draws. Rename it in the table, or leave it out here.`);
  const thetas = columnsNamed(table, names, field);
  const matched = matchSummaries(table, given.summaries, [...names, FROM_PRIOR], submission);
  const marks = table.columns[table.names.indexOf(FROM_PRIOR)] as Float64Array | undefined;
  const cut = marks ? indicesWhere(marks.length, (i) => marks[i] === 0).length : 0;
  if (cut > 0) {
    const message = `The table has ${counted(cut, "row")} whose parameters were drawn near the posterior of the job that made them, and not from the whole prior. They suit that job's data, but pull the posterior of other data towards it. For other data, keep only the rows whose ${FROM_PRIOR} is 1.`;
    submission.warn({ code: "table-not-from-prior", message });
  }
  return { thetas, ...matched, ...supportOf(names, thetas, submission) };
}
