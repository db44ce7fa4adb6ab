// What a prediction is of: a finished job, bound again from its provenance, or one that is written out.
import type { Draws } from "../../data/draws.js";
import type { Covariate } from "../../data/overlay.js";
import { recoded } from "../../data/recoding.js";
import { type Table, findName } from "../../data/table.js";
import type { Derived } from "../../engine/derived.js";
import { covariatesOf } from "../../engine/result-draws.js";
import type { Result } from "../../engine/result-schema.js";
import { type BoundModel, bindModel } from "../../models/binding.js";
import { type ModelBinding, type ModelDefinition, idsOf } from "../../models/model.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { listed, quoted } from "../../platform/phrases.js";
import { parseInput, within } from "../../platform/validation.js";
import { pickColumns } from "../../stats/numerics/rows.js";
import { PREDICT } from "../../techniques/prediction/predict.js";
import { earlierJob } from "../earlier-job.js";
import { type Job, jobSchema } from "../job-schema.js";
import { observedData } from "../observed-data.js";
import { type PlanningOptions, findModel } from "../planner.js";
import type { PredictionRequest } from "./request.js";

export interface Subject {
  /** Null for a fit that had no model, or whose model is not needed. */
  model: (Omit<BoundModel, "warnings"> & { covariates: Covariate[] }) | null;
  /** Without the derived values. Null for a job that is written out. */
  draws: Draws | null;
  result: Result | null;
  job: Job;
  derived: Derived;
  warnings: Warning[];
}

function designNames({ definition, columns, design }: ModelBinding, table: Table | null): string[] {
  const used = [...columns, ...(definition.manifest.covariates ?? [])];
  return design.width > 0 ? (table?.names?.filter((name) => findName(used, name) < 0).slice(-design.width) ?? []) : [];
}

async function bind(
  job: Job,
  definition: ModelDefinition,
  request: PredictionRequest,
  options: PlanningOptions,
  fitted?: Result,
): Promise<NonNullable<Subject["model"]>> {
  const { manifest } = definition;
  const hasData = (options.table ?? job.data ?? job.dataset) !== undefined;
  const lengths = Object.values(request.covariates ?? {}).flatMap((cells) =>
    Array.isArray(cells) ? cells.length : [],
  );
  const observations = job.observations ?? request.rows ?? lengths.at(0);
  // With no data, the request's covariates stand in a table whose outputs are 1, which any noise can give.
  const stretched = (cells: unknown): unknown =>
    Array.isArray(cells) ? cells : new Array(observations ?? 1).fill(cells);
  const outputs = (manifest.output?.columns ?? ["y"]).map((name) => [name, 1] as const);
  const columns = [...outputs, ...Object.entries(request.covariates ?? {})];
  const standIn = { data: Object.fromEntries(columns.map(([name, cells]) => [name, stretched(cells)])) };
  const withData = hasData
    ? job
    : request.covariates && { ...job, ...standIn, observations: undefined, observedSummaries: undefined };
  // Only a prediction from the prior needs the job that made that prior, which may have expired.
  const earlier =
    request.from === "prior" || typeof request.job !== "string" ? await earlierJob(job, options.sources) : undefined;
  const codings = fitted?.data?.covariates ?? earlier?.codings;
  const table = withData ? recoded(await observedData(withData, manifest, options), codings).table : null;
  if (
    !table &&
    (observations ?? manifest.output?.rows ?? manifest.output?.maxRows ?? manifest.output?.defaultRows) === undefined
  )
    throw invalid("data", "There are none to tell how many rows to simulate. Give data, or the prediction's rows.");
  const config = typeof job.model === "object" ? job.model.config : undefined;
  const { binding, prior } = bindModel(definition, { ...job, config, table, observations, earlier });
  const covariates = covariatesOf(binding, designNames(binding, table));
  return { binding: hasData ? binding : { ...binding, observed: null }, prior, covariates };
}

function nameOf({ model }: Job): string | undefined {
  return typeof model === "object" ? model.name : model;
}

async function writtenOut(request: PredictionRequest, options: PlanningOptions): Promise<Subject> {
  if (request.from === "posterior") throw invalid("from", "The job has not been fitted. Run it, and give its id.");
  return within("job", async () => {
    const job = parseInput(jobSchema.required({ model: true }), request.job);
    const model = await bind(job, await findModel(options.sources, "model", nameOf(job) ?? ""), request, options);
    return { model, draws: null, result: null, job, derived: job.derived ?? {}, warnings: [] };
  });
}

function doubtsAbout({ verdict, warnings }: Result): Warning[] {
  if (verdict === "sound") return [];
  const codes = new Set(warnings.filter(({ severity }) => severity !== "note").map(({ code }) => code));
  const message = `The fit that this rests on has warnings (${listed([...codes])}), which hold here too. Read its result.`;
  return [{ code: "fit-doubtful", message, severity: verdict === "caution" ? "caution" : "grave" }];
}

export async function findSubject(request: PredictionRequest, options: PlanningOptions): Promise<Subject> {
  const { job: id } = request;
  if (typeof id !== "string") return writtenOut(request, options);
  const { sources } = options;
  const finished = await sources.finished(id);
  if (!finished)
    throw invalid(
      "job",
      `There is no job ${quoted(id)} with a result. Name one that has finished and not yet expired.`,
    );
  const { result, draws: stored, table = options.table } = finished;
  if (result.method === PREDICT || result.provenance.job.method === undefined)
    throw invalid("job", `Job ${quoted(id)} is not a fit. Name the fit itself.`);
  const job = parseInput(jobSchema, result.provenance.job, ["job"]);
  const own = result.parameters.map((_, j) => j);
  const draws = {
    names: stored.names.slice(0, own.length),
    rows: pickColumns(stored.rows, own),
    weights: stored.weights,
    chains: stored.chains,
    ...(stored.ess && { ess: stored.ess.slice(0, own.length) }),
  };
  const warnings = request.from === "prior" ? [] : doubtsAbout(result);
  const worked = Object.entries(job.derived ?? {}).filter(([name]) => result.derived?.some((own) => own.name === name));
  const subject = { model: null, draws, result, job, derived: Object.fromEntries(worked), warnings };
  const fitted = result.provenance.model;
  if (!fitted) return subject;

  const definition = (await sources.models.find(fitted.hash)) ?? (await findModel(sources, "job.model", fitted.name));
  if (!idsOf(definition).includes(fitted.hash)) {
    const message = `Model ${quoted(fitted.name)} has changed since the fit, and this comes from the new one. Fit again, unless it still gives the same data at the same parameters.`;
    warnings.push({ code: "model-differs", message });
  }
  const hasData = (table ?? job.data ?? job.dataset ?? job.observedSummaries) !== undefined;
  if (!hasData)
    throw invalid("job", "Its data came from a file, and are not stored with it. Give the same file again.");
  return {
    ...subject,
    model: await within("job", () => bind(job, definition, request, { ...options, table }, result)),
  };
}
