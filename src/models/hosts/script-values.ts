// Values as a module or a program sees them and gives them back.
import { JobError } from "../../platform/errors.js";
import { quoted } from "../../platform/phrases.js";
import type { ModelBinding } from "../model.js";

/** By name. A vector parameter is a list, and a categorical one of texts is its text. */
export type Theta = Record<string, number | number[] | string | string[]>;

/** A list of numbers where the data have one column, and otherwise a list of rows. */
export type Data = number[] | number[][];

/** What a model is told of the job that it runs for. */
export interface JobView extends Pick<ModelBinding, "rows" | "columns" | "config"> {
  /** Null when the job gave only summaries. */
  observed: Data | null;
  covariates: Record<string, number[]>;
  /** For each covariate of text, the labels that its codes stand for. */
  levels: Record<string, string[]>;
  /** For each covariate of dates or times, the one that is day 0. */
  origins: Record<string, string>;
  /** A row for each row of the data. */
  design: number[][];
}

function inRows(values: Float64Array, width: number): number[][] {
  const count = width > 0 ? values.length / width : 0;
  return Array.from({ length: count }, (_, i) => Array.from(values.subarray(i * width, (i + 1) * width)));
}

export function asData(values: Float64Array, columns: number): Data {
  return columns === 1 ? Array.from(values) : inRows(values, columns);
}

export function jobView(binding: ModelBinding): JobView {
  const { definition, rows, columns, config, observed, covariates, design } = binding;
  const codings = Object.entries(binding.codings ?? {});
  const names = definition.manifest.covariates ?? [];
  return {
    rows,
    columns: [...columns],
    config: structuredClone(config),
    observed: observed && asData(observed.values, columns.length),
    covariates: Object.fromEntries(names.map((name, j) => [name, Array.from(covariates[j])])),
    levels: Object.fromEntries(codings.flatMap(([name, it]) => ("levels" in it ? [[name, [...it.levels]]] : []))),
    origins: Object.fromEntries(codings.flatMap(([name, it]) => ("origin" in it ? [[name, it.origin]] : []))),
    design: inRows(design.values, design.width),
  };
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

export function wrongShape({ definition }: ModelBinding, complaint: string): JobError {
  return new JobError("wrong-shape", `Model ${quoted(definition.manifest.name)} ${complaint}`);
}

export function isNamed(value: unknown): value is object {
  return typeof value === "object" && value !== null && !isList(value);
}

/** A model's own words may reach a client, who is not to learn where the operator keeps things. */
export function publicReason(text: string): string {
  return text.replace(/(?<![\w.)\]])(?:file:\/\/|[A-Z]:)?(?:[/\\][^\s/\\'"]+){2,}/g, "…").slice(0, 500);
}
