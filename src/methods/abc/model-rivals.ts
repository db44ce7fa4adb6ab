// The models that model-choice compares: the job's own with its rivals, or those of a table's rows.
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import type { Observed } from "../../method-runtime/observe.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { checkSummaries, isOwn } from "../../method-runtime/summary-layout.js";
import { invalid } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import { within } from "../../platform/validation.js";
import { type Rows, indicesWhere, pickRows } from "../../stats/numerics/rows.js";
import { priorSchema } from "../../stats/priors/schema.js";
import { type DistanceKind, isOnSamples, optionsOf } from "../../techniques/distances/distance.js";
import { checkDistance } from "../../techniques/distances/fit-distance.js";
import {
  columnName,
  columnsNamed,
  matchSummaries,
  openTable,
  tableOptions,
} from "../../techniques/tables/reference-table.js";

/** Each takes an equal share of the simulations, and a row of the regression's coefficients. */
export const MOST_MODELS = 20;

const reference = z.string().min(1).max(200);

export const rivalSchema = z.union([
  reference,
  z.strictObject({
    name: reference.describe("A model's name or id."),
    label: reference.optional().describe("What the result calls it. By default its name."),
    config: z.record(z.string(), z.unknown()).optional(),
    prior: z
      .record(z.string(), priorSchema)
      .optional()
      .describe("Overrides this model's default. The job's prior is for the job's model alone."),
    constraints: z.array(z.string().min(1).max(500)).max(100).optional(),
  }),
]);

export const choiceTableSchema = z
  .strictObject({
    ...tableOptions,
    model: columnName.default("model").describe("Its column that says which model each row came from."),
  })
  .describe("Simulations of each model that were made elsewhere, in place of the models.");

export interface Rival {
  label: string;
  problem: Problem;
}

async function bindRival(
  given: z.output<typeof rivalSchema>,
  field: string,
  distance: DistanceKind,
  submission: Submission,
): Promise<Rival> {
  const { problem: own, resources } = submission;
  const first = modelOf(own);
  const { name, label, ...request } = typeof given === "string" ? { name: given, label: undefined } : given;
  const { binding, prior, warnings } = await resources.model(field, name, {
    ...request,
    ...(!first.observed && { observations: first.rows }),
  });
  const problem = { ...own, model: binding, prior };
  const title = quoted(binding.definition.manifest.name);
  if (!binding.definition.manifest.capabilities.includes("simulate"))
    throw invalid(field, `Model ${title} cannot simulate. Remove it.`);
  if (binding.columns.length !== first.columns.length || !isDeepStrictEqual(binding.observed, first.observed))
    throw invalid(
      field,
      `Model ${title} simulates other columns of the data than the job's model. Compare models of the same observations.`,
    );
  checkDistance(distance, { ...submission, problem });
  if (!isOnSamples(optionsOf(distance))) {
    if (own.summaries.some(isOwn) && binding.definition.id !== first.definition.id)
      throw invalid(
        "summaries",
        'All the models must be compared on the same summaries, and these are the first one\'s own. Name some from the library, such as "mean", "sd" and quantiles.',
      );
    await within(field, () => {
      checkSummaries(binding, own.summaries, own.observedSummaries);
    });
  }
  for (const warning of warnings) submission.warn(warning);
  return { label: label ?? binding.definition.manifest.name, problem };
}

/** The job's own model comes first. The list may name it too. */
export async function bindRivals(
  given: z.output<typeof rivalSchema>[],
  distance: DistanceKind,
  submission: Submission,
): Promise<Rival[]> {
  const { problem, field } = submission;
  const { id, manifest } = modelOf(problem).definition;
  const rivals: Rival[] = [{ label: manifest.name, problem }];
  for (const [i, entry] of given.entries()) {
    if (entry === manifest.name || entry === id) continue;
    const rival = await bindRival(entry, `${field}.models[${i}]`, distance, submission);
    const isTaken = rivals.some(({ label }) => label === rival.label);
    rivals.push(isTaken ? { ...rival, label: `${rival.label} (${rivals.length + 1})` } : rival);
  }
  if (rivals.length < 2)
    throw invalid(
      `${field}.models`,
      "There is nothing to compare the job's model with. Name another, or the same with another prior or config.",
    );
  return rivals;
}

export interface ChoiceTable {
  observed: Observed;
  labels: string[];
  /** Each model's summaries. */
  samples: Rows[];
}

export async function readChoiceTable(
  given: z.output<typeof choiceTableSchema>,
  submission: Submission,
): Promise<ChoiceTable> {
  const field = `${submission.field}.table.model`;
  const table = await openTable(given, submission);
  const { values } = columnsNamed(table, [given.model], field);
  const codes = [...new Set(values)].sort((a, b) => a - b);
  if (codes.some(Number.isNaN))
    throw invalid(field, `Row ${values.findIndex(Number.isNaN) + 1} of that column names no model. Fill it in.`);
  if (codes.length < 2 || codes.length > MOST_MODELS)
    throw invalid(
      field,
      `That column has ${counted(codes.length, "distinct value")}. Name one that tells 2 to ${MOST_MODELS} models apart.`,
    );
  const { observed, summaries } = matchSummaries(table, given.summaries, [given.model], submission);
  const levels = table.levels?.[given.model];
  return {
    observed,
    labels: codes.map((code) => levels?.[code - 1] ?? String(code)),
    samples: codes.map((code) =>
      pickRows(
        summaries,
        indicesWhere(values.length, (i) => values[i] === code),
      ),
    ),
  };
}
