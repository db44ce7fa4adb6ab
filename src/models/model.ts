// What every host offers, whatever language the model is written in.
import type { Coding } from "../data/coding.js";
import type { Rows } from "../stats/numerics/rows.js";
import type { StreamKey } from "../stats/random/streams.js";
import type { DataBatch } from "../stats/samples/summaries.js";
import type { AdapterAge } from "./folder/adapter.js";
import type { Manifest } from "./manifest.js";
import type { DeclaredNoise } from "./noise/fields.js";

/** How a model's code is found. WebAssembly travels with the job; the others must be in a worker's models folder. */
export type ModelCode =
  | { host: "wasm"; wasm: Uint8Array }
  | { host: "module" }
  | { host: "program"; batchSize?: number | undefined; adapter?: AdapterAge };

export interface ModelDefinition {
  /** Derived from the manifest and the code. */
  id: string;
  /** What a built-in model's id was in earlier releases, which compiled the same model to other bytes. */
  formerIds?: string[];
  manifest: Manifest;
  code: ModelCode;
  source?: string;
}

export function idsOf({ id, formerIds = [] }: ModelDefinition): string[] {
  return [id, ...formerIds];
}

export type ConfigValue = number | boolean | string | number[] | number[][];

/** A model together with one job's settings and data. */
export interface ModelBinding {
  definition: ModelDefinition;
  /** Every entry of the manifest's, defaults filled in. */
  config: Record<string, ConfigValue>;
  /** The shape of a simulation. */
  rows: number;
  columns: string[];
  /** Null when the job gave only summaries. A missing cell is NaN. */
  observed: Rows | null;
  /** In the manifest's order. */
  covariates: Float64Array[];
  /** For each covariate that was text or dates, by name, how it became numbers. */
  codings?: Record<string, Coding>;
  /** The remaining columns, for a model that takes them. */
  design: Rows;
  /** The length of the model's own parameter vector. */
  parameterCount: number;
  /** How many more the job has added after them, for its priors or its noise. */
  addedParameters?: number;
  /** For each categorical parameter of texts, those that its values 0, 1 and so on stand for. */
  categories?: Record<string, string[]>;
  noise?: DeclaredNoise;
}

/** The data of a batch, and the reasons given for any failures, by position. */
export interface SimulatedBatch extends DataBatch {
  reasons?: Map<number, string>;
  /** Whether any came as one list that could as well be read column by column. */
  isFlat?: boolean;
}

/** Which terms of a log-likelihood to sum. There is one term for each row of the data in each module. */
export interface TermSelection {
  /** Default: all modules. */
  module?: number;
  /** A list of rows, or a range. Default: all rows. */
  rows?: Int32Array | { from: number; to: number };
  /** One for each selected row. */
  weights?: Float64Array;
  /** Receives each selected row's unweighted term. */
  terms?: Float64Array;
  /** Receives the gradient of the weighted sum. */
  gradient?: Float64Array;
}

/**
 * A running model. Every θ here is the full parameter vector. Only the functions that the manifest lists may be called.
 * Arrays that a call returns may be overwritten by the next call.
 */
export interface Model {
  /** The most simulations that one call should ask for. */
  readonly batchLimit: number;
  /** One simulation for each row; row i uses stream `first + i` of `key`. */
  simulate(thetas: Rows, key: StreamKey, first: number): Promise<SimulatedBatch>;
  /** The model's own summaries of each data set, of a width that it chooses. A failed one gives a row of NaN. */
  summarize(batch: DataBatch): Promise<Rows>;
  logLikelihood(theta: Float64Array, selection?: TermSelection): Promise<number>;
  /** A row of equations for each row of `data`, which has the shape of a simulation. */
  estimatingFunction(theta: Float64Array, data: Float64Array): Promise<Rows>;
  close(): void;
}

/** The most values that one simulation can hold. */
export function strideOf({ definition, rows, columns }: ModelBinding): number {
  return (definition.manifest.output?.maxRows ?? rows) * columns.length;
}

/** The labels of a covariate that has them. */
export function levelsOf({ codings }: Pick<ModelBinding, "codings">, covariate: string): string[] | undefined {
  const coding = codings && Object.hasOwn(codings, covariate) ? codings[covariate] : undefined;
  return coding && "levels" in coding ? coding.levels : undefined;
}

export function hasVariableLength({ definition }: ModelBinding): boolean {
  return definition.manifest.output?.maxRows !== undefined;
}

/** How many simulations the model runs as one. Work is best cut at multiples of this. */
export function batchSizeOf({ definition: { code } }: ModelBinding): number {
  return (code.host === "program" && code.batchSize) || 1;
}
