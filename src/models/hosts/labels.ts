// Output that carries labels, as R's named vectors and matrices and pandas' Series do, put in the order that is wanted.
import { findName } from "../../data/table.js";
import { listed, quoted } from "../../platform/phrases.js";
import { type ModelBinding, levelsOf } from "../model.js";
import { isList, isNamed, wrongShape } from "./script-values.js";

/** A list, or a list of rows. `@names` label its entries, and `@columns` the entries of each row. */
export interface Labelled {
  "@values": unknown[];
  "@names"?: string[] | undefined;
  "@columns"?: string[] | undefined;
}

export function isLabelled(value: unknown): value is Labelled {
  return isNamed(value) && Array.isArray((value as Labelled)["@values"]);
}

function labelsOf(binding: ModelBinding, given: unknown, count: number): string[] | null {
  if (given === undefined || given === null) return null;
  if (Array.isArray(given) && given.length === count) return given.map(String);
  throw wrongShape(binding, "returned labels that are not as many as its values. Give one for each.");
}

/** R numbers the values of a vector that is given one name, as in prey1 and prey2, or adds their own, as in prey.S01. */
function placeOf(wanted: readonly string[], label: string): number {
  const whole = findName(wanted, label);
  if (whole >= 0) return whole;
  const stems = wanted.filter((name) => label.startsWith(name) && /^(\d+|\..+)$/.test(label.slice(name.length)));
  return wanted.indexOf(stems.sort((a, b) => b.length - a.length)[0]);
}

/** The entries that belong to each wanted name, or null if some name has none. */
function entriesFor(wanted: readonly string[], labels: string[]): number[][] | null {
  const entries = wanted.map((): number[] => []);
  const exact = labels.map((label) => findName(wanted, label));
  labels.forEach((label, k) => {
    const place = exact[k] >= 0 ? exact[k] : placeOf(wanted, label);
    if (place >= 0 && (exact[k] >= 0 || !exact.includes(place))) entries[place].push(k);
  });
  return entries.every(({ length }) => length > 0) ? entries : null;
}

/**
 * Labels that do not fit are refused, unless they contradict nothing and either are blank or come from a program that was
 * written for an adapter that dropped them.
 */
function refuseMisfits(binding: ModelBinding, wanted: readonly string[], labels: string[]): void {
  const { code } = binding.definition;
  const isLenient = code.host === "program" && code.adapter === "replaced";
  const isHarmless = (label: string, k: number): boolean => {
    const place = placeOf(wanted, label);
    return place < 0 ? isLenient || label === "" : place === k % wanted.length;
  };
  if (labels.every(isHarmless)) return;
  throw wrongShape(
    binding,
    `returned values named ${listed([...new Set(labels)].map(quoted), "and", 8)}, but ${listed(wanted.map(quoted), "and", 8)} are expected. Make the names agree, or remove them.`,
  );
}

/** Where a covariate names each row of the data, entries that carry those names are put in its order. */
function inRowOrder(binding: ModelBinding, values: unknown[], labels: string[] | null): unknown[] {
  for (const covariate of labels ? (binding.definition.manifest.covariates ?? []) : []) {
    const levels = levelsOf(binding, covariate);
    // R and pandas number rows by themselves, so labels that are numbers may mean nothing.
    if (!labels || levels?.length !== binding.rows || levels.every((level) => /^\d+$/.test(level))) continue;
    const places = new Map(labels.map((label, k) => [label, k]));
    if (levels.every((level) => places.has(level))) return levels.map((level) => values[places.get(level) ?? 0]);
    if (levels.some((level) => places.has(level))) refuseMisfits(binding, levels, labels);
  }
  return values;
}

/**
 * Columns by name where the labels hold all of `wanted`, and otherwise the bare values. `wanted` is null where there are
 * no names to fit. With `areRowsOfData`, the labels may also name the data's rows.
 */
export function unlabelled(
  binding: ModelBinding,
  value: Labelled,
  wanted: readonly string[] | null,
  areRowsOfData: boolean = false,
): unknown {
  const given = value["@values"];
  const names = labelsOf(binding, value["@names"], given.length);
  const [first] = given;
  const columns = isList(first) ? labelsOf(binding, value["@columns"], first.length) : null;
  const byName = (entries: number[][], at: (k: number) => unknown): object =>
    Object.fromEntries(entries.map((own, j) => [wanted?.[j] ?? "", own.flatMap(at)] as const));
  const inColumns = wanted && columns && entriesFor(wanted, columns);
  const inEntries = wanted && names && !inColumns && entriesFor(wanted, names);
  if (inEntries) return byName(inEntries, (k) => given[k]);

  const values = areRowsOfData ? inRowOrder(binding, given, names) : given;
  if (inColumns) return byName(inColumns, (k) => values.map((row) => (row as unknown[])[k]));
  const labels = isList(first) ? columns : names;
  if (wanted && wanted.length > 1 && labels) refuseMisfits(binding, wanted, labels);
  return values;
}

/** One simulation for each place of a batch, from a list, from labelled rows, or from named columns of them. */
export function placesOf(value: unknown): unknown[] {
  if (isLabelled(value)) {
    const names = value["@columns"];
    return value["@values"].map((row) => (names ? { "@values": row, "@names": names } : row));
  }
  if (!isNamed(value)) return Array.isArray(value) ? value : [value];
  const columns = Object.entries(value).map(([name, column]) => [name, placesOf(column)] as const);
  return (columns.at(0)?.[1] ?? []).map((_, i) =>
    Object.fromEntries(columns.map(([name, places]) => [name, places[i]])),
  );
}
