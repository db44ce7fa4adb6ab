// Finds the data that a job names, and the part of them that it fits.
import { sheetFromInline } from "../data/inline.js";
import { observationsIn } from "../data/observations.js";
import type { Limit, Wanted } from "../data/selection.js";
import type { Sheet } from "../data/sheet.js";
import { type Table, findName, rowCount } from "../data/table.js";
import type { Manifest } from "../models/manifest.js";
import { mergedNoise, noiseColumns } from "../models/noise/declare.js";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, formatCount, listed, quoted } from "../platform/phrases.js";
import type { Job } from "./job-schema.js";
import type { PlanningOptions, Sources } from "./planner.js";

export async function findDataset(sources: Sources, field: string, id: string): Promise<Sheet> {
  const sheet = await sources.dataset(id);
  if (sheet) return sheet;
  throw invalid(
    field,
    `There is no data set ${quoted(id)}. Upload the file to POST /v1/datasets and use the id in the reply.`,
  );
}

function limitOf(given: unknown): Limit {
  return typeof given === "number" || given === undefined ? given : true;
}

function wantedBy(job: Job, manifest: Manifest | undefined, { names }: Sheet): Wanted {
  if (!manifest) return { names: [], others: "observations" };
  const { parameters, output, otherCovariates } = manifest;
  const present = [...(names ?? []), ...(Array.isArray(job.columns) ? [] : Object.keys(job.columns ?? {}))];
  const forNoise = noiseColumns(manifest, job).filter((name) => findName([...new Set(present)], name) >= 0);
  const covariates = [...new Set([...(manifest.covariates ?? []), ...forNoise])];
  const noise = Object.entries(mergedNoise(manifest, job.noise));
  return {
    names: [...(output?.columns ?? []), ...covariates],
    others: otherCovariates ? "covariates" : output?.columns ? "ignored" : "observations",
    covariates,
    groups: parameters.flatMap(({ size }) => (typeof size === "object" && "levels" in size ? [size.levels] : [])),
    canMask: true,
    limitsOf(column) {
      const place = findName(
        noise.map(([name]) => name),
        column,
      );
      const kind = noise[noise.length === 1 ? 0 : place]?.[1] as (typeof noise)[number][1] | undefined;
      return { below: limitOf(kind?.lowerLimit), above: limitOf(kind?.upperLimit) };
    },
  };
}

/** The table is null for a job that gives only summaries. */
export async function observedData(
  job: Job,
  manifest: Manifest | undefined,
  { sources, limits, table: fromFile }: PlanningOptions,
): Promise<{ table: Table | null; warnings: Warning[] }> {
  const given = (["data", "dataset", "observedSummaries"] as const).filter((field) => job[field] !== undefined);
  if (!fromFile && given.length === 0)
    throw invalid("data", "The job has nothing to fit. Give data, dataset or observedSummaries.");
  if (!fromFile && given.length > 1) throw invalid(given[1], `The job has ${listed(given)}. Give only one of them.`);
  if (!fromFile && job.observedSummaries) {
    const idle = (["columns", "where"] as const).find((field) => job[field]);
    if (idle) throw invalid(idle, "The job gives no data to pick from. Remove it.");
    return { table: null, warnings: [] };
  }
  if (job.observations !== undefined) throw invalid("observations", "The data already fix their number. Remove it.");
  const sheet =
    fromFile ??
    (job.dataset === undefined ? sheetFromInline(job.data) : await findDataset(sources, "dataset", job.dataset));
  const size = rowCount(sheet) * sheet.columns.length;
  if (size > limits.maxDataValues) {
    throw invalid(
      "data",
      `They hold ${counted(size, "value")}, and the limit is ${formatCount(limits.maxDataValues)}. Give fewer, or have --max-data-values raised.`,
    );
  }
  return observationsIn(
    sheet,
    job,
    wantedBy(job, manifest, sheet),
    fromFile || job.dataset === undefined ? "data" : "dataset",
  );
}
