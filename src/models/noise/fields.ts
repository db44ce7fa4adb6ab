// What a field of the noise holds in each row: a known number, or one of the parameters.
import { invalid } from "../../platform/errors.js";
import { counted, quoted, suggest } from "../../platform/phrases.js";
import { type PriorBlock, elementNames } from "../../stats/priors/schema.js";
import type { ModelBinding } from "../model.js";
import type { NoiseKind } from "./schema.js";

export interface DeclaredNoise {
  /** One for each column of a simulation. */
  kinds: (NoiseKind | null)[];
  /** The layout of the full parameter vector. */
  blocks: Omit<PriorBlock, "prior">[];
  /** The columns of the data that it names and the model does not read. */
  columns: Record<string, Float64Array>;
  /** Set where its density has proved of no use, so that it is only simulated. */
  isOnlySimulated?: boolean;
}

/** For each row. `places` are in the full parameter vector. */
export type Field = { values: Float64Array; places?: undefined } | { places: Int32Array; values?: undefined };

function parameterPlaces(binding: ModelBinding, noise: DeclaredNoise, name: string, at: string): Int32Array | null {
  const { rows, covariates, definition } = binding;
  const names = noise.blocks.flatMap(elementNames);
  if (names.includes(name)) return new Int32Array(rows).fill(names.indexOf(name));
  const block = noise.blocks.find((candidate) => candidate.name === name);
  if (!block) return null;
  const start = names.indexOf(elementNames(block)[0]);
  const { size } = definition.manifest.parameters.find((parameter) => parameter.name === name) ?? {};
  if (typeof size === "object" && "levels" in size)
    return Int32Array.from(
      covariates[definition.manifest.covariates?.indexOf(size.levels) ?? 0],
      (code) => start + code,
    );
  if (block.size === rows && size !== "columns") return Int32Array.from({ length: rows }, (_, row) => start + row);
  throw invalid(
    at,
    `${name} is a vector, but not over the rows or their groups. Name one element, such as ${names[start]}.`,
  );
}

/** `at` is named in any error. */
export function fieldOf(
  binding: ModelBinding,
  noise: DeclaredNoise,
  given: number | string | number[],
  at: string,
): Field {
  const { rows, covariates, definition } = binding;
  if (typeof given === "number") return { values: new Float64Array(rows).fill(given) };
  const places = typeof given === "string" && parameterPlaces(binding, noise, given, at);
  if (places) return { places };
  const columns = new Map([
    ...Object.entries(noise.columns),
    ...(definition.manifest.covariates ?? []).map((name, j) => [name, covariates[j]] as const),
  ]);
  const values = typeof given === "string" ? columns.get(given) : Float64Array.from(given);
  if (!values) {
    const choices = [...noise.blocks.map(({ name }) => name), ...columns.keys()];
    throw invalid(
      at,
      `${quoted(String(given))} is neither a parameter nor a column of the data. Add a prior for it to the job. ${suggest(String(given), choices)}`,
    );
  }
  if (values.length === rows) return { values };
  throw invalid(at, `It has ${counted(values.length, "value")} for ${counted(rows, "row")}. Give one for each.`);
}

/** A field that the kind leaves out is `absent` in every row. */
export function fieldIn(
  binding: ModelBinding,
  noise: DeclaredNoise,
  column: number,
  name: string,
  absent: number,
): Field {
  const given = (noise.kinds[column] as Record<string, number | string | number[] | undefined>)[name];
  return fieldOf(binding, noise, given ?? absent, `noise.${binding.columns[column]}.${name}`);
}
