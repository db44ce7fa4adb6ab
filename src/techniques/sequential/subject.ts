// What is learned from: the observed data as a vector of cells with their layout, and simulations in the same form.
import { observe } from "../../method-runtime/observe.js";
import type { Problem } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import type { SimulationRequest } from "../../method-runtime/simulator.js";
import type { TaskContext } from "../../method-runtime/task.js";
import type { Manifest } from "../../models/manifest.js";
import { type ModelBinding, hasVariableLength } from "../../models/model.js";
import { type Covariate, type Layout, cellsOf, layoutOf } from "../../stats/cells/layout.js";
import { type ColumnFrame, frameOf } from "../../stats/features/columns.js";
import { raggedFeatures } from "../../stats/features/ragged.js";
import { type Rows, asRows, columnsOf, makeRows, pick, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { summaryName } from "../../stats/samples/summaries.js";

export interface Subject {
  /** The model's output as it is, the problem's summaries, or the pooled features of an output whose length varies. */
  form: "output" | "summaries" | "ragged";
  layout: Layout;
  observed: Float64Array;
  /** For each column of the layout. */
  frames: ColumnFrame[];
}

/** A vector of up to this many values is a row of different quantities. A longer one is taken as a series. */
const MOST_APART = 32;

/** Whether the problem's summaries are the data themselves. */
export function isRaw({ model, summaries, keptSummaries }: Problem): boolean {
  return Boolean(model?.observed) && !keptSummaries && summaries.every((spec) => summaryName(spec) === "identity");
}

/** Whether a job leaves the model's output as it is, so that no limit on summaries applies to it. */
export function learnsFromOutput(
  job: { summaries?: unknown; observedSummaries?: unknown },
  manifest: Manifest,
): boolean {
  return (
    !job.summaries && !job.observedSummaries && !manifest.summaries && !manifest.capabilities.includes("summarize")
  );
}

function covariatesOf({ definition, covariates, design }: ModelBinding): Covariate[] {
  const names = definition.manifest.covariates ?? [];
  return [...covariates, ...columnsOf(design)].map((values, j) => ({ name: names[j] ?? `covariate ${j + 1}`, values }));
}

function subjectWith(form: Subject["form"], table: Rows, covariates: Covariate[], problem: Problem): Subject {
  const layout =
    table.count === 1 && table.width > MOST_APART
      ? layoutOf(asRows(table.values, 1), [])
      : layoutOf(table, covariates, form === "output" ? problem.structure : {});
  const observed = pick(table.values, layout.sources);
  return { form, layout, observed, frames: layout.columns.map((column) => frameOf(cellsOf(observed, column))) };
}

export async function subjectOf(scope: Scope): Promise<Subject> {
  const { problem } = scope;
  const { model } = problem;
  if (!model?.observed || !isRaw(problem))
    return subjectWith("summaries", rowsFrom([(await observe(scope)).values]), [], problem);
  if (!hasVariableLength(model)) return subjectWith("output", model.observed, covariatesOf(model), problem);
  return subjectWith("ragged", rowsFrom([raggedFeatures(model.observed)(model.observed.values)]), [], problem);
}

/** A row of cells for each simulation, all NaN for one that failed. */
export async function simulateCells(
  { form, layout: { sources } }: Subject,
  request: SimulationRequest,
  context: TaskContext,
): Promise<Rows> {
  if (form === "summaries") return context.simulateSummaries(request);
  const { values, stride, lengths } = await context.simulateData(request);
  const observed = context.problem.model?.observed;
  const pooled = form === "ragged" && observed ? raggedFeatures(observed) : null;
  const out = makeRows(request.count, sources.length);
  lengths.forEach((length, i) => {
    const [row, table] = [rowOf(out, i), values.subarray(i * stride, i * stride + length)];
    if (length < 0) return void row.fill(NaN);
    const from = pooled ? pooled(table) : table;
    for (let c = 0; c < row.length; c++) row[c] = from[sources[c]];
  });
  return out;
}
