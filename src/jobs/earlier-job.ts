// The job that `priorFrom` names.
import type { EarlierJob } from "../models/earlier-posterior.js";
import { invalid } from "../platform/errors.js";
import { quoted } from "../platform/phrases.js";
import type { Job } from "./job-schema.js";
import type { Sources } from "./planner.js";

export async function earlierJob({ priorFrom }: Job, sources: Sources): Promise<EarlierJob | undefined> {
  if (priorFrom === undefined) return undefined;
  const { job: id, parameters } = typeof priorFrom === "string" ? { job: priorFrom, parameters: undefined } : priorFrom;
  const finished = await sources.finished(id);
  if (!finished)
    throw invalid(
      "priorFrom",
      `There is no job ${quoted(id)} with a result. Name one that has finished and not yet expired, or the folder of a saved run.`,
    );
  const { result, draws } = finished;
  if (result.provenance.job.method === undefined)
    throw invalid("priorFrom", `Job ${quoted(id)} is not a fit. Name the fit itself.`);
  return { draws, verdict: result.verdict, parameters, codings: result.data?.covariates };
}
