// Plans the check of a model, which then runs as a job does.
import { z } from "zod";
import { inlineDataSchema } from "../data/inline.js";
import { type CheckReport, MODEL_CHECK, reportOf } from "../method-runtime/model-check/report.js";
import { checkSummaries, resolveSummaries } from "../method-runtime/summary-layout.js";
import { bindModel } from "../models/binding.js";
import type { Failure } from "../platform/errors.js";
import { parseInput } from "../platform/validation.js";
import { jobSchema } from "./job-schema.js";
import { observedData } from "./observed-data.js";
import { type PlannedJob, type PlanningOptions, findModel } from "./planner.js";

const SIMULATIONS = 200;
const ASSUMED_ROWS = 20;

/** The fields of a job that bear on its model. */
export const checkRequestSchema = jobSchema
  .pick({
    dataset: true,
    columns: true,
    where: true,
    missing: true,
    dateOrder: true,
    noise: true,
    observations: true,
    prior: true,
    constraints: true,
    summaries: true,
    seed: true,
  })
  .extend({ config: z.record(z.string(), z.unknown()).optional(), data: inlineDataSchema.optional() });

/** Takes a job, which here needs no data, and ignores its method. */
export async function planCheck(input: unknown, options: PlanningOptions): Promise<PlannedJob> {
  const job = parseInput(jobSchema.required({ model: true }), input);
  const { name, config } = typeof job.model === "string" ? { name: job.model, config: undefined } : job.model;
  const definition = await findModel(options.sources, "model", name);
  const { manifest } = definition;
  const hasData = options.table !== undefined || job.data !== undefined || job.dataset !== undefined;
  const table = hasData ? (await observedData(job, manifest, options)).table : null;
  const observations = job.observations ?? manifest.output?.maxRows ?? manifest.output?.defaultRows ?? ASSUMED_ROWS;
  const { binding, prior } = bindModel(definition, { ...job, config, table, observations });
  const summaries = resolveSummaries(binding, job.summaries);
  if (manifest.capabilities.includes("simulate")) checkSummaries(binding, summaries, null);
  const plan = {
    problem: { model: binding, prior, summaries, observedSummaries: null, table: null },
    method: { name: MODEL_CHECK, settings: { simulations: SIMULATIONS }, spec: { name: MODEL_CHECK } },
    seed: job.seed ?? 1,
    budget: {},
    warnings: [],
    job: {},
  };
  return { plan, labels: [], priority: "high", requires: definition.code.host === "wasm" ? [] : [definition.id] };
}

/** A fault that would end a job is, for a check, its finding. */
export function reportOfFailure({ code, message }: Failure): CheckReport {
  return reportOf([{ severity: "error", code, message }]);
}
