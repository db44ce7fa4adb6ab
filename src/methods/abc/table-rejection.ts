// Rejection and adjustment on a table of simulations.
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import type { Observed } from "../../method-runtime/observe.js";
import { invalid } from "../../platform/errors.js";
import { formatNumber, quoted } from "../../platform/phrases.js";
import { type Predictive, successes } from "../../samplers/predictive.js";
import { type Rows, columnsOf, pick, pickRows } from "../../stats/numerics/rows.js";
import { Prior } from "../../stats/priors/prior.js";
import type { PriorKind, PriorSpec } from "../../stats/priors/schema.js";
import { Space } from "../../stats/priors/space.js";
import { maximum, minimum } from "../../stats/samples/describe.js";
import type { Region } from "../../techniques/acceptance/adjust.js";
import type { Acceptance } from "../../techniques/acceptance/conclude.js";
import { nearest } from "../../techniques/acceptance/particles.js";
import { type SummaryDistance, distancesUnder } from "../../techniques/distances/distance.js";
import { learnMetric, misfit, splitForFitting } from "../../techniques/distances/learn-metric.js";
import { columnName, columnsNamed, matchSummaries, observedRow, openTable, tableOptions } from "./reference-table.js";

export const rejectionTableSchema = z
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

export interface ReferenceTable extends Predictive {
  observed: Observed;
  /** It serves only to bound an adjustment. */
  prior: PriorSpec;
  /** The range of each parameter that the job gave no prior for. */
  ranges: [number, number][];
}

/** A stand-in with the support that a column suggests: whole numbers, positive ones, or any. */
function apparentPrior(column: Float64Array): PriorKind {
  if (column.every(Number.isSafeInteger))
    return { dist: "discrete-uniform", low: minimum(column), high: maximum(column) };
  return minimum(column) > 0 ? { dist: "exponential", rate: 1 } : { dist: "normal", mean: 0, sd: 1 };
}

function supportOf(
  names: string[],
  thetas: Rows,
  { problem, field }: Submission,
): Pick<ReferenceTable, "prior" | "ranges"> {
  const given = new Map(problem.prior.blocks.map(({ name, prior }) => [name, prior]));
  for (const [name, { dist }] of given) {
    if (!names.includes(name) || dist === "constant" || dist === "multivariate-normal")
      throw invalid(
        `prior.${name}`,
        `With a table, a prior only gives the bounds of one of ${field}.table.parameters. Remove this one.`,
      );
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
    ranges: columns.map((column, j) =>
      given.has(names[j]) ? [-Infinity, Infinity] : [minimum(column), maximum(column)],
    ),
  };
}

export async function readReferenceTable(
  given: z.output<typeof rejectionTableSchema>,
  distance: SummaryDistance,
  submission: Submission,
): Promise<ReferenceTable> {
  const field = `${submission.field}.table.parameters`;
  const table = await openTable(given.dataset, submission);
  const row = observedRow(submission);
  const summaryNames = given.summaries ?? row.names ?? table.names.slice(-row.values.length);
  const names = given.parameters ?? table.names.filter((name) => !summaryNames.includes(name));
  if (names.length === 0)
    throw invalid(field, "Every column of the table is taken for a summary. Name the parameters here.");
  const reserved = names.find((name) => name === "weight" || name === "chain");
  if (reserved)
    throw invalid(field, `${quoted(reserved)} is a column of the draws. Rename it in the table, or leave it out here.`);
  const thetas = columnsNamed(table, names, field);
  const matched = matchSummaries(table, given.summaries, names, submission);
  const reason = misfit(distance, matched.summaries.width);
  if (reason) throw invalid(`${submission.field}.distance`, reason);
  return { thetas, ...matched, ...supportOf(names, thetas, submission) };
}

export function tableRegion({ prior: spec, ranges }: ReferenceTable): Region {
  const prior = new Prior(spec);
  return {
    space: new Space(prior, "unbounded"),
    contains: (theta) => prior.contains(theta) && ranges.every(([low, high], j) => theta[j] >= low && theta[j] <= high),
  };
}

/** `order` is a random order of the rows, so that a table sorted by a parameter sways neither the fit nor the ties. */
export function acceptFromTable(
  { thetas, summaries, observed }: ReferenceTable,
  order: Int32Array,
  { distance, keep, tolerance }: { distance: SummaryDistance; keep: number; tolerance: number },
): Acceptance & { candidates: number } {
  const valid = new Set(successes(summaries));
  const { fitting, competing } = splitForFitting(
    distance,
    Array.from(order).filter((row) => valid.has(row)),
  );
  const metric = learnMetric(distance, observed, {
    thetas: pickRows(thetas, fitting),
    summaries: pickRows(summaries, fitting),
  });
  const distances = distancesUnder(metric, summaries);
  const within = competing.filter((row) => distances[row] <= tolerance);
  const rows = nearest(pick(distances, within), keep)
    .map((i) => within[i])
    .sort((a, b) => a - b);
  const kept = pickRows(thetas, rows);
  const particles = {
    thetas: kept,
    latents: kept,
    summaries: pickRows(summaries, rows),
    distances: pick(distances, rows),
    logWeights: new Float64Array(rows.length),
  };
  return { particles, weights: null, observed, metric, candidates: competing.length + summaries.count - valid.size };
}
