// The command predict.
import { statSync } from "node:fs";
import type { Job, Prediction } from "../client/index.js";
import { readDocument } from "../data/document.js";
import { assignedTexts, assignedValues } from "../platform/assignments.js";
import { InvalidInput, invalid } from "../platform/errors.js";
import { type FollowFlags, follow, followLocally, followRemotely, withUploadedData } from "./follow.js";
import { readDataFile } from "./local-run.js";

export interface PredictFlags extends Omit<FollowFlags, "simulations"> {
  rows?: number;
  covariates?: string;
  set?: string[];
  config?: string[];
  derived?: string[];
  baseline?: boolean;
  prior?: boolean;
  count?: number;
  simulate: boolean;
  request?: string;
}

async function readCovariates(path: string, flags: PredictFlags): Promise<Record<string, unknown[]>> {
  const { cellsOf } = await import("../jobs/prediction/covariate-cells.js");
  const { NO_NUMBERS } = await import("../data/reader/layout.js");
  // The header is found by the numbers under it. Dates and labels alone have none, and theirs is taken to come first.
  const sheet = await readDataFile(path, flags).catch((error: unknown) => {
    const lacksNumbers = error instanceof InvalidInput && error.message.includes(NO_NUMBERS);
    if (!lacksNumbers || flags.header !== undefined) throw error;
    return readDataFile(path, { ...flags, header: 1 });
  });
  return cellsOf(sheet, "--covariates");
}

async function requestOf(flags: PredictFlags): Promise<Prediction> {
  const base = (flags.request === undefined ? {} : readDocument(flags.request)) as Prediction;
  const { rows, covariates, set, config, derived, count } = flags;
  return {
    ...base,
    ...(rows !== undefined && { rows }),
    ...(covariates !== undefined && { covariates: await readCovariates(covariates, flags) }),
    ...(set && { set: { ...base.set, ...assignedValues<number>("--set", set) } }),
    ...(config && { config: { ...base.config, ...assignedValues("--config", config) } }),
    ...(derived && { derived: { ...base.derived, ...assignedTexts("--derived", derived) } }),
    ...(flags.baseline && { baseline: true }),
    ...(flags.prior && { from: "prior" }),
    ...(count !== undefined && { draws: count }),
    ...(!flags.simulate && { simulate: false }),
  };
}

export async function predict(fit: string, flags: PredictFlags): Promise<void> {
  const { url } = flags;
  const found = statSync(fit, { throwIfNoEntry: false });
  const job = found?.isFile() ? (readDocument(fit) as Job) : null;
  if (!found && url === undefined)
    throw invalid(fit, "There is no such file or folder. For the id of a job on a service, add --url.");
  if (!job && flags.data !== undefined)
    throw invalid("--data", "A fit has its own data. For new rows, use --covariates.");
  if (found?.isDirectory() && url !== undefined) throw invalid("--url", "A saved run is on this machine. Remove it.");
  const request = await requestOf(flags);
  return follow(flags, async (watcher) => {
    if (url === undefined)
      return followLocally(job ? fit : undefined, flags, watcher, (engine, options) =>
        engine.predict(job ?? fit, request, options),
      );
    const subject = job ? await withUploadedData(url, job, flags) : fit;
    return followRemotely(url, flags, watcher, (client) => client.submitPrediction(subject, request));
  });
}
