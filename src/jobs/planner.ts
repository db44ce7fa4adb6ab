// Turns a job as it was sent into a plan, or refuses it with the field and the cure. No model runs here.
import { randomInt } from "node:crypto";
import { recoded } from "../data/recoding.js";
import { filtered } from "../data/row-filter.js";
import { type Sheet, wholeTable } from "../data/sheet.js";
import type { Table } from "../data/table.js";
import { checkDerived } from "../engine/derived.js";
import { prepareJobMethod } from "../engine/job-method.js";
import type { StoredDraws } from "../engine/messages.js";
import type { Plan } from "../engine/plan.js";
import type { Result } from "../engine/result-schema.js";
import type { Method, Resources, Submission } from "../method-runtime/method.js";
import type { Problem } from "../method-runtime/problem.js";
import { checkSummaries, isLearned, resolveSummaries } from "../method-runtime/summary-layout.js";
import { methodLibrary } from "../methods/registry.js";
import { type BoundModel, bindModel } from "../models/binding.js";
import type { ModelCatalog } from "../models/built-in.js";
import type { ModelDefinition } from "../models/model.js";
import { noiseOfJob } from "../models/noise/declare.js";
import { structureOf } from "../models/structure.js";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, formatCount, quoted, suggest } from "../platform/phrases.js";
import { parseInput, within } from "../platform/validation.js";
import { elementNames } from "../stats/priors/schema.js";
import { comparesSamples } from "../techniques/distances/distance.js";
import { earlierJob } from "./earlier-job.js";
import { type Job, jobSchema } from "./job-schema.js";
import type { Limits } from "./limits.js";
import { findDataset, observedData } from "./observed-data.js";

export interface Finished {
  result: Result;
  draws: StoredDraws;
  /** Its data, where they came from a file and so are not in its provenance. */
  table?: Sheet | undefined;
}

/** What one caller's jobs may name. */
export interface Sources {
  models: ModelCatalog;
  dataset(id: string): Promise<Sheet | undefined>;
  artifact(jobId: string): Promise<unknown>;
  finished(jobId: string): Promise<Finished | undefined>;
}

export interface PlanningOptions {
  sources: Sources;
  limits: Limits;
  /** Data from a file, in place of the job's own. */
  table?: Sheet | undefined;
  /** Is told the most bytes of draws that each option implies. */
  onDraws?: (bytes: number) => void;
}

export interface PlannedJob extends Pick<Job, "labels" | "priority"> {
  plan: Plan;
  /** The ids of the operator's models that it uses, which a worker must have. */
  requires: string[];
}

export async function findModel({ models }: Sources, field: string, reference: string): Promise<ModelDefinition> {
  const definition = await models.find(reference);
  if (!definition)
    throw invalid(field, `There is no model ${quoted(reference)}. ${suggest(reference, await models.names())}`);
  return definition;
}

function problemWithModel(job: Job, method: Method, { binding, prior }: BoundModel, warnings: Warning[]): Problem {
  if (job.summaries && !method.usesSummaries)
    warnings.push({
      code: "summaries-ignored",
      message: `Method ${method.name} uses no summaries here, so those of the job were ignored.`,
    });
  const summaries = resolveSummaries(binding, method.usesSummaries ? job.summaries : undefined);
  const observedSummaries = binding.observed ? null : Float64Array.from(job.observedSummaries ?? []);
  if (method.usesSummaries) checkSummaries(binding, summaries, observedSummaries);
  const isRaw = method.learnsSummaries && summaries.some(isLearned);
  const structure = structureOf(binding.definition.manifest, job.structure);
  return {
    model: binding,
    prior,
    summaries: isRaw ? ["identity"] : summaries,
    observedSummaries,
    table: null,
    ...(structure && { structure }),
  };
}

function problemWithoutModel(job: Job, method: Method, table: Table | null, warnings: Warning[]): Problem {
  if (!method.model)
    throw invalid("model", `Method ${method.name} needs a model. Name one; GET /v1/models lists them.`);
  for (const field of ["model", "constraints", "noise", "priorFrom", "structure"] as const) {
    if (job[field] !== undefined)
      throw invalid(field, `Method ${method.name} runs here without a model. Remove ${field}.`);
  }
  if (job.summaries)
    warnings.push({
      code: "summaries-ignored",
      message: "The job has no model to summarise, so its summaries were ignored.",
    });
  const blocks = Object.entries(job.prior ?? {}).map(([name, prior]) => ({ name, size: null, prior }));
  return {
    model: null,
    prior: { blocks, constraints: [] },
    summaries: [],
    observedSummaries: table ? null : Float64Array.from(job.observedSummaries ?? []),
    table,
  };
}

function resourcesFor(job: Job, table: Table | null, sources: Sources): Resources {
  return {
    async model(field, name, request) {
      const definition = await findModel(sources, field, name);
      return within(field, () =>
        bindModel(definition, {
          table,
          observations: job.observations,
          ...request,
          ...noiseOfJob(job, request?.prior),
        }),
      );
    },
    dataset: async (field, id, where) =>
      wholeTable(filtered(await findDataset(sources, field, id), where, field.replace(/dataset$/, "where")), field),
    async artifact(field, jobId) {
      const artifact = await sources.artifact(jobId);
      if (artifact === undefined)
        throw invalid(
          field,
          (await sources.finished(jobId))
            ? `Job ${quoted(jobId)} has finished, but its method kept no simulations or estimator to build on. Run the new job afresh.`
            : `There is no job ${quoted(jobId)} with a result to build on. Name one that has finished and not yet expired.`,
        );
      return artifact;
    },
  };
}

function reserver(problem: Problem, { limits, onDraws }: PlanningOptions): Submission["reserve"] {
  return (option, { draws = 0, values = 0 }) => {
    const field = `method.${option}`;
    if (draws > limits.maxDraws)
      throw invalid(
        field,
        `It implies ${counted(draws, "draw")}, and the limit is ${formatCount(limits.maxDraws)}. Lower it, or have --max-draws raised.`,
      );
    const drawBytes = 8 * draws * ((problem.model?.parameterCount ?? 1) + 1);
    onDraws?.(drawBytes);
    const megabytes = Math.max(8 * values, drawBytes) / 1e6;
    if (megabytes <= limits.maxMemoryMb) return;
    throw invalid(
      field,
      `It implies ${formatCount(megabytes)} MB of memory, and the limit is ${formatCount(limits.maxMemoryMb)}. Lower it, or have --max-memory-mb raised.`,
    );
  };
}

/** The job that gives the same draws again. Data from a file are not copied into it. */
function filledJob(
  job: Job,
  { problem, method, seed }: Omit<Plan, "job">,
  { usesSummaries }: Method,
  fromFile: boolean,
): Plan["job"] {
  const { model, prior, summaries } = problem;
  const { labels: _labels, priority: _priority, data, dataset, observedSummaries, ...rest } = job;
  const isRenamed =
    model && (typeof job.model === "string" ? job.model : job.model?.name) !== model.definition.manifest.name;
  return {
    ...rest,
    ...(model && {
      model: { name: isRenamed ? model.definition.id : model.definition.manifest.name, config: model.config },
      prior: Object.fromEntries(prior.blocks.map((block) => [block.name, block.prior])),
      summaries: usesSummaries ? (job.summaries?.some(isLearned) ? job.summaries : summaries) : undefined,
      observations: model.observed ? undefined : model.rows,
    }),
    ...(fromFile ? {} : { data, dataset, observedSummaries }),
    method: method.spec,
    seed,
  };
}

function noting(catalog: ModelCatalog, requires: Set<string>): ModelCatalog {
  return {
    names: () => catalog.names(),
    async find(reference) {
      const definition = await catalog.find(reference);
      if (definition && definition.code.host !== "wasm") requires.add(definition.id);
      return definition;
    },
  };
}

function handingOverSummaries(job: Job): Job {
  const { summaries, method, ...rest } = job;
  if (!summaries || "summaries" in method || !methodLibrary.find(method.name).takesJobSummaries) return job;
  return { ...rest, method: { ...method, summaries } };
}

export async function planJob(input: unknown, options: PlanningOptions): Promise<PlannedJob> {
  const requires = new Set<string>();
  const sources = { ...options.sources, models: noting(options.sources.models, requires) };
  const job = handingOverSummaries(parseInput(jobSchema, input));
  const named = methodLibrary.find(job.method.name);
  const { name, config } = typeof job.model === "object" ? job.model : { name: job.model, config: undefined };
  const definition = name === undefined || named.model === "none" ? null : await findModel(sources, "model", name);
  const usesNoSummaries =
    comparesSamples(job.method) || (definition && named.skipsSummaries?.(job, definition.manifest));
  const method = usesNoSummaries ? { ...named, usesSummaries: false } : named;
  const read = await observedData(job, definition?.manifest, options);
  const earlier = definition ? await earlierJob(job, sources) : undefined;
  const { table, warnings } = earlier ? recoded(read, earlier.codings) : read;

  let problem: Problem;
  if (!definition) {
    problem = problemWithoutModel(job, method, table, warnings);
  } else {
    const bound = bindModel(definition, {
      config,
      table,
      observations: job.observations,
      prior: job.prior,
      constraints: job.constraints,
      noise: job.noise,
      earlier,
    });
    warnings.push(...bound.warnings);
    problem = problemWithModel(job, method, bound, warnings);
  }

  checkDerived(job.derived, problem.model && problem.prior.blocks.flatMap(elementNames));
  const prepared = await prepareJobMethod(job.method, {
    problem,
    simulations: job.budget.simulations ?? Infinity,
    field: "method",
    methods: methodLibrary,
    resources: resourcesFor(job, table, sources),
    warn: (warning) => warnings.push(warning),
    reserve: reserver(problem, options),
  });
  const plan = { problem, method: prepared, seed: job.seed ?? randomInt(2 ** 31), budget: job.budget, warnings };
  return {
    plan: { ...plan, derived: job.derived, job: filledJob(job, plan, method, options.table !== undefined) },
    labels: job.labels,
    priority: job.priority,
    requires: [...requires],
  };
}
