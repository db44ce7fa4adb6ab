// The simulations that a job keeps, and those that it starts from: an earlier job's, or a table's.
import { z } from "zod";
import { detailsOf, number } from "../../method-runtime/details.js";
import type { Submission } from "../../method-runtime/method.js";
import { type Observed, observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Problem } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { digest } from "../../platform/codec.js";
import { invalid } from "../../platform/errors.js";
import { counted, formatCount, listed, quoted } from "../../platform/phrases.js";
import type { Predictive } from "../../samplers/predictive.js";
import { joinRows, sliceRows } from "../../stats/numerics/rows.js";
import { type SimulationTable, readSimulationTable, simulationTableSchema } from "../tables/simulation-table.js";
import { type Fingerprint, changesSince, fingerprintOf } from "./fingerprint.js";

/** The prior cut to a region, or a mixture near the posterior. */
export type SourceKind = "region" | "mixture";

/** Simulations whose parameters were drawn alike. The summaries of one that failed are all NaN. */
export interface Batch extends Predictive {
  /** Null for the prior. Otherwise plain data that say where they came from. A method learns only from its own kind. */
  source: ({ kind: SourceKind } & Record<string, unknown>) | null;
}

/** Part of the stored format, under `simulations` in a job's artifact. */
export interface KeptSimulations {
  /** Of the free parameters. */
  parameterNames: string[];
  /** Of the problem's summaries, which by default are the raw output. */
  summaryNames: string[];
  /** The columns of each Dirichlet vector, which the model got as shares of their sum. */
  simplexes?: number[][];
  /** Oldest first. */
  batches: Batch[];
  fingerprint: Fingerprint;
  /** A digest of the observed data, to which any regions belong. */
  data: string;
}

/** Of parameters and summaries together: 40 MB. */
export const MOST_KEPT_VALUES = 5e6;

export const WHO_KEEPS =
  "Only auto, nle, npe, nre and abc-rejection keep theirs: auto only where it chose nle, and abc-rejection on a WebAssembly model only up to 200,000.";

export const earlierOptions = {
  continue: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe(
      "The id of a finished job that kept its simulations, with the same model, priors and summaries. This one learns from those too, and its own simulations and budget count only the new ones.",
    ),
  table: simulationTableSchema.optional(),
};

export const keptDetails = (): z.ZodObject<{ keptSimulations: z.ZodOptional<z.ZodNumber> }> =>
  detailsOf({ keptSimulations: number("Those stored with the job, to download or to continue from.") });

/** Simulations that are already paid for. It is plain data, for a method's settings. */
export interface Earlier {
  batches: Batch[];
  /** Set for a table: the job then has no model, and can simulate nothing. */
  table: Omit<SimulationTable, keyof Predictive> | null;
}

export function countOf(batches: readonly Predictive[]): number {
  return batches.reduce((total, { thetas }) => total + thetas.count, 0);
}

export function joined(batches: readonly Predictive[]): Predictive {
  return {
    thetas: joinRows(batches.map(({ thetas }) => thetas)),
    summaries: joinRows(batches.map(({ summaries }) => summaries)),
  };
}

function dataDigest({ model, observedSummaries }: Problem): string {
  return digest(Array.from(observedSummaries ?? model?.observed?.values ?? []).join());
}

export function keptIn(artifact: unknown): KeptSimulations | undefined {
  return (artifact as { simulations?: KeptSimulations } | null | undefined)?.simulations;
}

/** What `continue` or `table` names, or null. It also refuses a job that has neither a model nor a table. */
export async function loadEarlier(
  given: z.output<z.ZodObject<typeof earlierOptions>>,
  submission: Submission,
  kind: SourceKind = "region",
): Promise<Earlier | null> {
  const { problem, resources } = submission;
  const field = `${submission.field}.continue`;
  if (given.table) {
    if (given.continue !== undefined) throw invalid(field, "The job also has a table. Give one or the other.");
    const { thetas, summaries, ...table } = await readSimulationTable(given.table, submission);
    return { batches: [{ thetas, summaries, source: null }], table };
  }
  if (!problem.model)
    throw invalid("model", `The job needs a model, or a table of simulations in ${submission.field}.table. Give one.`);
  if (given.continue === undefined) return null;
  const kept = keptIn(await resources.artifact(field, given.continue));
  if (!kept) throw invalid(field, `Job ${quoted(given.continue)} kept no simulations. ${WHO_KEEPS}`);
  const changed = changesSince(kept.fingerprint, problem);
  if (changed.length > 0)
    throw invalid(
      field,
      `Job ${quoted(given.continue)} differs from this one in its ${listed(changed)}, so its simulations would give a wrong posterior. Make them the same, or start afresh.`,
    );
  const isSameData = kept.data === dataDigest(problem);
  const batches = kept.batches.filter(({ source }) => !source || (isSameData && source.kind === kind));
  const unused = countOf(kept.batches) - countOf(batches);
  if (unused > 0) {
    const cause = isSameData
      ? "drew its later parameters in a way that this method cannot allow for"
      : "had other data";
    const message = `Job ${quoted(given.continue)} ${cause}, so this one uses only its ${counted(countOf(batches), "simulation")} from the whole prior, and not the ${formatCount(unused)} near its own posterior.`;
    submission.warn({ code: "simulations-unused", message });
  }
  return { batches, table: null };
}

/**
 * Runs a method's body. With a table, the scope's prior has the table's parameters. With any earlier simulations the
 * random streams are new, so that the same seed does not make the same simulations again.
 */
export function afterEarlier<T>(
  earlier: Earlier | null | undefined,
  scope: Scope,
  body: (scope: Scope) => Promise<T>,
): Promise<T> {
  if (!earlier) return body(scope);
  const { batches, table } = earlier;
  const marks = batches.map(({ thetas }) => `${thetas.count} ${thetas.values[0]}`);
  return scope.step(`after ${digest(...marks)}`, body, {
    span: [0, 1],
    ...(table && { problem: { ...scope.problem, prior: table.prior } }),
  });
}

/** As `afterEarlier`, for a body that takes the observed summaries. */
export function startingFrom<T>(
  earlier: Earlier | null | undefined,
  scope: Scope,
  body: (scope: Scope, observed: Observed) => Promise<T>,
): Promise<T> {
  return afterEarlier(earlier, scope, async (inner) => body(inner, earlier?.table?.observed ?? (await observe(inner))));
}

/** The outcome with as many of the batches' first simulations as fit in its artifact. A table is not kept again. */
export function keeping(
  outcome: Outcome,
  { problem, prior }: { problem: Problem; prior: { names: string[]; simplexes?: number[][] } },
  summaryNames: string[],
  all: readonly Batch[],
): Outcome {
  let room = Math.floor(MOST_KEPT_VALUES / (prior.names.length + summaryNames.length));
  const batches = all.flatMap(({ thetas, summaries, source }) => {
    const count = Math.min(thetas.count, room);
    room -= count;
    return count > 0
      ? [{ thetas: sliceRows(thetas, 0, count), summaries: sliceRows(summaries, 0, count), source }]
      : [];
  });
  if (!problem.model || problem.keptSummaries || batches.length === 0) return outcome;
  const simulations = {
    parameterNames: prior.names,
    simplexes: prior.simplexes ?? [],
    summaryNames,
    batches,
    fingerprint: fingerprintOf(problem),
    data: dataDigest(problem),
  };
  return {
    ...outcome,
    details: { ...outcome.details, keptSimulations: countOf(batches) },
    artifact: { ...(outcome.artifact as object | undefined), simulations: simulations satisfies KeptSimulations },
  };
}

export function withoutKept(outcome: Outcome): Outcome {
  if (!keptIn(outcome.artifact)) return outcome;
  const { keptSimulations: _count, ...details } = outcome.details;
  return { ...outcome, details, artifact: { ...(outcome.artifact as object), simulations: undefined } };
}
