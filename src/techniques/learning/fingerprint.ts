// Whether what one job simulated or trained can serve another.
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { isOwn } from "../../method-runtime/summary-layout.js";
import { maskedCells } from "../../models/mask.js";
import { idsOf } from "../../models/model.js";
import { digest } from "../../platform/codec.js";

/** Digests of all that a simulation depends on, by the name that a job's author knows it by. */
export type Fingerprint = Record<string, string>;

export function fingerprintOf(problem: Problem): Fingerprint {
  const { definition, config, rows, columns, covariates, design, observed, noise } = modelOf(problem);
  const readsData = definition.manifest.summariesUseObserved && problem.summaries.some(isOwn);
  const masked = maskedCells({ observed });
  const parts = {
    ...(noise && { noise: [noise.kinds, noise.columns] }),
    ...(masked.length > 0 && { "missing cells": masked }),
    model: definition.id,
    config,
    "number of observations": [rows, columns.length],
    covariates: [covariates.map((column) => Array.from(column)), Array.from(design.values)],
    prior: problem.prior,
    summaries: problem.summaries,
    "data, which this model's summaries read": readsData ? Array.from(observed?.values ?? []) : null,
  };
  return Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, digestOf(part)]));
}

const digestOf = (part: unknown): string => digest(JSON.stringify(part));

/** The names of the parts in which a problem differs from the one that was fingerprinted. */
export function changesSince(earlier: Fingerprint | undefined, problem: Problem): string[] {
  const now = fingerprintOf(problem);
  const isSameModel = idsOf(modelOf(problem).definition).some((id) => digestOf(id) === earlier?.model);
  return Object.keys({ ...now, ...earlier }).filter((name) =>
    name === "model" ? !isSameModel : earlier?.[name] !== now[name],
  );
}
