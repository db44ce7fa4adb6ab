// Joins declared noise to a job's data and parameters, and refuses what does not fit.
import { type Table, findName } from "../../data/table.js";
import { invalid } from "../../platform/errors.js";
import { formatNumber, quoted, suggest } from "../../platform/phrases.js";
import { clamp } from "../../stats/numerics/special.js";
import { blockName, checkPositive, referencesIn } from "../../stats/priors/dependence.js";
import { REAL_LINE } from "../../stats/priors/distributions.js";
import type { Prior } from "../../stats/priors/prior.js";
import type { PriorKind } from "../../stats/priors/schema.js";
import type { Manifest } from "../manifest.js";
import { type ModelBinding, hasVariableLength } from "../model.js";
import { FAMILIES } from "./families.js";
import { type DeclaredNoise, fieldIn } from "./fields.js";
import type { NoiseKind, NoiseSpec } from "./schema.js";

/** A job's noise overrides the model's, column by column. */
export function mergedNoise({ noise = {} }: Manifest, given: NoiseSpec = {}): NoiseSpec {
  const own = Object.entries(noise).filter(([column]) => findName(Object.keys(given), column) < 0);
  return { ...Object.fromEntries(own), ...given };
}

/** The parameters and columns that the noise names. */
export function namesInNoise(noise: NoiseSpec): string[] {
  return [...new Set(Object.values(noise).flatMap((kind) => referencesIn(kind).map(([, name]) => blockName(name))))];
}

/** The names in a job's noise that are not parameters, and so should be columns of its data. */
export function noiseColumns(
  manifest: Manifest,
  job: { noise?: NoiseSpec | undefined; prior?: object | undefined },
): string[] {
  const parameters = [...manifest.parameters.map(({ name }) => name), ...Object.keys(job.prior ?? {})];
  return namesInNoise(mergedNoise(manifest, job.noise)).filter((name) => !parameters.includes(name));
}

/** Takes from a table the columns that only the noise reads. */
export function splitNoiseColumns(table: Table, wanted: readonly string[]): [Table, DeclaredNoise["columns"]] {
  const found = wanted.map((name) => [name, findName(table.names ?? [], name)] as const).filter(([, j]) => j >= 0);
  const isLeft = (_: unknown, j: number): boolean => found.every(([, place]) => place !== j);
  return [
    { ...table, names: table.names?.filter(isLeft) ?? null, columns: table.columns.filter(isLeft) },
    Object.fromEntries(found.map(([name, j]) => [name, table.columns[j]])),
  ];
}

/** A model of one column has one noise, whatever the data call that column. The last entry is the job's. */
export function noiseOfColumns(noise: NoiseSpec, columns: readonly string[]): (NoiseKind | null)[] {
  const kinds = columns.map((): NoiseKind | null => null);
  const entries = Object.entries(noise);
  for (const [name, kind] of entries) {
    const place = columns.length === 1 && (entries.length === 1 || name === "y") ? 0 : findName(columns, name);
    if (place < 0) throw invalid(`noise.${name}`, `The model simulates no such column. ${suggest(name, columns)}`);
    kinds[place] = kind;
  }
  return kinds;
}

function checkFields(binding: ModelBinding, noise: DeclaredNoise, column: number, kind: NoiseKind, prior: Prior): void {
  for (const name of FAMILIES[kind.dist].fields.filter((field) => field in kind)) {
    const at = `noise.${binding.columns[column]}.${name}`;
    const { values, places } = fieldIn(binding, noise, column, name, 1);
    const bad = values?.find((value) => !(name === "trials" ? Number.isInteger(value) && value >= 0 : value > 0));
    if (bad !== undefined)
      throw invalid(
        at,
        `It has ${formatNumber(bad)} in a row. Give ${name === "trials" ? "whole" : "positive"} numbers.`,
      );
    for (const place of new Set(places)) {
      const source = { name: prior.fullNames[place], support: prior.supportOf(prior.fullNames[place]) ?? REAL_LINE };
      checkPositive(source, at);
      const { discrete, low, high } = source.support;
      if (name === "trials" && !discrete && !(low === high && Number.isInteger(low)))
        throw invalid(at, `${source.name} must be a whole number. Give it a discrete-uniform or poisson prior.`);
    }
  }
}

/** Brings each value beyond a limit to that limit, as simulations are, and refuses any that the noise cannot give. */
function settleColumn(binding: ModelBinding, noise: DeclaredNoise, column: number, kind: NoiseKind): void {
  const at = `noise.${binding.columns[column]}`;
  const [lows, highs] = (["lowerLimit", "upperLimit"] as const).map((name, side) => {
    const { values } = fieldIn(binding, noise, column, name, side === 0 ? -Infinity : Infinity);
    if (values) return values;
    throw invalid(`${at}.${name}`, "A limit must be known. Give a number, or name a column of the data.");
  });
  const isCount = ["poisson", "negative-binomial", "binomial"].includes(kind.dist);
  const isPossible = (low: number, high: number): boolean =>
    low < high &&
    (isCount ? high > 0 && !(low < 0 && low > -Infinity) : kind.dist !== "log-normal" || low === -Infinity || low > 0);
  if (!lows.every((low, row) => isPossible(low, highs[row])))
    throw invalid(at, `Its limits must be in order, and within what ${kind.dist} noise can give. Mend them.`);
  const trials = kind.dist === "binomial" ? fieldIn(binding, noise, column, "trials", 0).values : undefined;
  const { values, width, count = 0 } = binding.observed ?? {};
  for (let row = 0; values && width && row < count; row++) {
    const y = (values[row * width + column] = clamp(values[row * width + column], lows[row], highs[row]));
    if (Number.isNaN(y) || y === lows[row] || y === highs[row]) continue;
    const most = trials?.[row] ?? Infinity;
    if (isCount ? Number.isInteger(y) && y >= 0 && y <= most : kind.dist !== "log-normal" || y > 0) continue;
    const range = isCount ? `whole numbers from 0${trials ? ` to ${most}` : ""}` : "positive values";
    throw invalid(
      at,
      `Observation ${row + 1} is ${formatNumber(y, 6)}, but ${kind.dist} noise gives only ${range}. Mend it, or declare ${isCount ? "other noise" : "a lowerLimit"}.`,
    );
  }
}

/** The binding with its noise. Its observed data are changed in place. */
export function withNoise(
  binding: ModelBinding,
  given: NoiseSpec,
  columns: DeclaredNoise["columns"],
  prior: Prior,
): ModelBinding {
  if (Object.keys(given).length === 0) return binding;
  const { name, capabilities } = binding.definition.manifest;
  if (capabilities.includes("logLikelihood") || !capabilities.includes("simulate"))
    throw invalid(
      "noise",
      `It is for a model that only simulates, and ${quoted(name)} has its own likelihood. Remove it.`,
    );
  if (hasVariableLength(binding))
    throw invalid("noise", `The output of ${quoted(name)} varies in length. Add the noise in the model.`);
  const blocks = prior.spec.blocks.map(({ prior: _prior, ...layout }) => layout);
  const noise = { kinds: noiseOfColumns(given, binding.columns), blocks, columns };
  noise.kinds.forEach((kind, column) => {
    if (!kind) return;
    checkFields(binding, noise, column, kind, prior);
    settleColumn(binding, noise, column, kind);
  });
  return { ...binding, noise };
}

/** Whether the data have a known density about the model's output. */
export function hasNoiseDensity({ noise, observed }: ModelBinding): boolean {
  return Boolean(noise && observed && !noise.isOnlySimulated && !noise.kinds.includes(null));
}

/** What another model of the same data takes from a job: its noise, and the priors that this needs beside its `own`. */
export function noiseOfJob(
  { noise, prior = {} }: { noise?: NoiseSpec | undefined; prior?: Record<string, PriorKind> | undefined },
  own: Record<string, PriorKind> = {},
): { noise?: NoiseSpec; prior?: Record<string, PriorKind> } {
  if (!noise) return {};
  const needed = Object.entries(prior).filter(([name]) => namesInNoise(noise).includes(name));
  return { noise, prior: { ...Object.fromEntries(needed), ...own } };
}
