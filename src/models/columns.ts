// Matches the columns of a user's table to the ones that a model simulates and reads.
import type { Coding } from "../data/coding.js";
import { type Table, findName, rowCount } from "../data/table.js";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, listed, quoted } from "../platform/phrases.js";
import { type Rows, fromColumns, indicesWhere } from "../stats/numerics/rows.js";
import type { Manifest } from "./manifest.js";

export interface MatchedColumns {
  names: string[];
  observed: Rows;
  covariates: Float64Array[];
  codings?: Record<string, Coding>;
  design: Rows;
  warnings: Warning[];
}

export function defaultColumnNames(count: number): string[] {
  return count === 1 ? ["y"] : Array.from({ length: count }, (_, j) => `y${j + 1}`);
}

function mismatch(manifest: Manifest, table: Table): Error {
  const wanted = [...(manifest.output?.columns ?? ["the observations"]), ...(manifest.covariates ?? [])];
  const given = table.names ? ` (${listed(table.names.map(quoted))})` : "";
  return invalid(
    "data",
    `Model ${quoted(manifest.name)} needs ${counted(wanted.length, "column")} (${listed(wanted)}), but the data have ` +
      `${counted(rowCount(table), "row")} of ${counted(table.columns.length, "column")}${given}. Give those columns, or pick and rename them with the job's columns.`,
  );
}

/** A flat list stands for the rows of a model whose whole shape is fixed. */
function reshaped(manifest: Manifest, table: Table): Table {
  const { rows, columns } = manifest.output ?? {};
  if (table.columns.length !== 1 || !rows || !columns || columns.length === 1) return table;
  const [values] = table.columns;
  if (values.length !== rows * columns.length) return table;
  return { names: null, columns: columns.map((_, j) => values.filter((_value, at) => at % columns.length === j)) };
}

interface Places {
  outputs: number[];
  covariates: number[];
  /** Set where the columns could have been read in another way. */
  doubt?: Warning;
}

function placesByName(manifest: Manifest, table: Table, names: string[]): Places {
  const find = (name: string): number => findName(names, name);
  const covariates = (manifest.covariates ?? []).map(find);
  if (covariates.includes(-1)) throw mismatch(manifest, table);
  const rest = indicesWhere(names.length, (j) => !covariates.includes(j));
  const outputs = manifest.output?.columns?.map(find) ?? rest;
  if (!outputs.includes(-1)) return { outputs, covariates };
  // Other names are accepted only where there is one way to read them.
  if (outputs.length === 1 && rest.length === 1) return { outputs: rest, covariates };
  if (manifest.output?.rows === 1 && outputs.length === rest.length && outputs.every((j) => j < 0))
    return { outputs: rest, covariates };
  if (!manifest.otherCovariates || outputs.length > 1 || rest.length === 0) throw mismatch(manifest, table);
  // A regression's response comes first by custom, as it does in a table with no names.
  const message = `The data have no column ${quoted(manifest.output?.columns?.[0] ?? "")}, so ${quoted(names[rest[0]])} was taken as the response. If that is wrong, reorder or rename them with the job's columns.`;
  return { outputs: [rest[0]], covariates, doubt: { code: "response-assumed", message } };
}

function placesInOrder(manifest: Manifest, table: Table): Places {
  const covariateCount = manifest.covariates?.length ?? 0;
  const outputCount = manifest.output?.columns?.length ?? table.columns.length - covariateCount;
  const spare = table.columns.length - outputCount - covariateCount;
  if (spare < 0 || (spare > 0 && !manifest.otherCovariates)) throw mismatch(manifest, table);
  const all = table.columns.map((_, j) => j);
  return { outputs: all.slice(0, outputCount), covariates: all.slice(outputCount, outputCount + covariateCount) };
}

/** Only a column that is simulated, and at fixed places, can be masked. Some of it must be left. */
function checkGaps(manifest: Manifest, { names, columns }: Table, outputs: number[], read: number[]): void {
  if (outputs.every((j) => columns[j].every(Number.isNaN)))
    throw invalid("data", "Every observation is missing. Give at least one.");
  for (const j of [...outputs, ...read]) {
    const row = columns[j].findIndex(Number.isNaN);
    if (row < 0) continue;
    const column = `Column ${names ? quoted(names[j]) : j + 1}`;
    if (columns[j].every(Number.isNaN) && columns[j].length > 1)
      throw invalid("data", `${column} has no value at all. Fill it in.`);
    if (outputs.includes(j) && manifest.output?.maxRows === undefined) continue;
    const reason = outputs.includes(j) ? "The model's output varies in length, so it" : "It is a covariate, which";
    throw invalid(
      "data",
      `${column} lacks a value in observation ${row + 1}. ${reason} cannot be masked. Fill in what is missing, or set the job's missing to "drop" to leave such rows out.`,
    );
  }
}

export function matchColumns(manifest: Manifest, given: Table): MatchedColumns {
  const table = reshaped(manifest, given);
  const { names, columns } = table;
  const { outputs, covariates, doubt } = names ? placesByName(manifest, table, names) : placesInOrder(manifest, table);
  if (outputs.length === 0) throw mismatch(manifest, table);
  const others = indicesWhere(columns.length, (j) => !outputs.includes(j) && !covariates.includes(j));
  const ignored = manifest.otherCovariates || !names ? [] : others.map((j) => quoted(names[j]));
  const warnings = doubt ? [doubt] : [];
  if (ignored.length > 0)
    warnings.push({ code: "columns-ignored", message: `The model does not use the data's ${listed(ignored)}.` });
  checkGaps(manifest, table, outputs, [...covariates, ...(manifest.otherCovariates ? others : [])]);
  const coded = new Map(Object.entries(table.codings ?? {}));
  const text = outputs.find((j) => names && coded.has(names[j]));
  if (text !== undefined)
    throw invalid(
      "data",
      `Column ${quoted(names?.[text] ?? "")} would be simulated, but holds text or dates. Pick another.`,
    );
  const codings = (manifest.covariates ?? []).flatMap((name, k) => {
    const coding = names && coded.get(names[covariates[k]]);
    return coding ? [[name, coding] as const] : [];
  });
  return {
    ...(codings.length > 0 && { codings: Object.fromEntries(codings) }),
    names: manifest.output?.columns ?? (names ? outputs.map((j) => names[j]) : defaultColumnNames(outputs.length)),
    observed: fromColumns(outputs.map((j) => columns[j])),
    covariates: covariates.map((j) => columns[j]),
    design: fromColumns(manifest.otherCovariates ? others.map((j) => columns[j]) : [], rowCount(table)),
    warnings,
  };
}
