// A job's draws as they are stored: with its derived values, its prior, and its data beside what it simulated.
import { originSeconds } from "../data/coding.js";
import type { Covariate, Layout, Overlay } from "../data/overlay.js";
import type { Outcome } from "../method-runtime/outcome.js";
import type { Problem } from "../method-runtime/problem.js";
import type { ModelBinding } from "../models/model.js";
import { type Rows, columnOf, columnsOf, fromColumns, pick, pickRows } from "../stats/numerics/rows.js";
import { PREDICT, type PredictionSettings } from "../techniques/prediction/predict.js";
import { shownRows, shownRowsOf } from "../techniques/prediction/trajectories.js";
import { deriveColumns } from "./derived.js";
import type { StoredDraws } from "./messages.js";
import type { Plan } from "./plan.js";

/** Plots look for a time and a group among the first few. */
const MOST_COVARIATES = 12;

function labelsOf({ codings = {} }: ModelBinding, name: string): Pick<Covariate, "levels" | "origin"> {
  if (!Object.hasOwn(codings, name)) return {};
  const coding = codings[name];
  return "levels" in coding ? coding : { origin: 1000 * originSeconds(coding) };
}

/** `designNames` are those of the matrix of other covariates, which a binding does not hold. */
export function covariatesOf(binding: ModelBinding, designNames: readonly string[] = []): Covariate[] {
  const { definition, covariates, design } = binding;
  return [
    ...(definition.manifest.covariates ?? []).map((name, j) => ({
      name,
      values: covariates[j],
      ...labelsOf(binding, name),
    })),
    ...Array.from({ length: design.width }, (_, j) => ({
      name: designNames[j] ?? `x${j + 1}`,
      values: columnOf(design, j),
    })),
  ];
}

function layoutOf(covariates: readonly Covariate[], rows: readonly number[]): Layout {
  return {
    rows: Float64Array.from(rows, (row) => row + 1),
    covariates: covariates.slice(0, MOST_COVARIATES).map((own) => ({ ...own, values: pick(own.values, rows) })),
  };
}

export function observedPart(data: Rows | null, covariates: readonly Covariate[]): Overlay["observed"] {
  if (!data) return null;
  const rows = shownRows(data.count, data.width);
  return { ...layoutOf(covariates, rows), values: pickRows(data, rows), total: data.count };
}

function overlayOf({ model }: Problem, { name, settings }: Plan["method"], { trajectories }: Outcome): Overlay | null {
  if (!model) return null;
  const { columns } = model;
  if (name !== PREDICT) {
    const covariates = covariatesOf(model);
    const simulated = trajectories ? { ...layoutOf(covariates, shownRowsOf(model)), ...trajectories } : null;
    return model.observed && { columns, observed: observedPart(model.observed, covariates), simulated };
  }
  if (!trajectories) return null;
  const { observed, covariates, from } = settings as PredictionSettings;
  const rows = Array.from({ length: trajectories.values.width / columns.length }, (_, row) => row);
  return { columns, observed, simulated: { ...layoutOf(covariates, rows), ...trajectories }, predictedFrom: from };
}

export function storedDraws(plan: Plan, outcome: Outcome): StoredDraws {
  const { draws } = outcome;
  const { columns } = deriveColumns(plan, outcome);
  const overlay = overlayOf(plan.problem, plan.method, outcome);
  const least = draws.ess?.reduce((a, b) => Math.min(a, b));
  return {
    ...draws,
    ...(columns.size > 0 && {
      names: [...draws.names, ...columns.keys()],
      rows: fromColumns([...columnsOf(draws.rows), ...columns.values()]),
      ...(least !== undefined && { ess: [...(draws.ess ?? []), ...Array.from(columns, () => least)] }),
    }),
    prior: plan.problem.prior,
    ...(overlay && { overlay }),
  };
}
