// Joins a model to one job's config, data and priors, and refuses what does not fit.
import type { Table } from "../data/table.js";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, quoted } from "../platform/phrases.js";
import { makeRows } from "../stats/numerics/rows.js";
import { Prior } from "../stats/priors/prior.js";
import type { PriorBlock, PriorKind, PriorSpec } from "../stats/priors/schema.js";
import { matchColumns } from "./columns.js";
import { resolveConfig } from "./config.js";
import { type EarlierJob, withEarlierPosterior } from "./earlier-posterior.js";
import type { Manifest } from "./manifest.js";
import { maskWarnings } from "./mask.js";
import type { ModelBinding, ModelDefinition } from "./model.js";
import { mergedNoise, namesInNoise, noiseColumns, splitNoiseColumns, withNoise } from "./noise/declare.js";
import type { NoiseSpec } from "./noise/schema.js";
import { adapterWarnings } from "./output-doubts.js";
import { blocksOf, probe } from "./parameters.js";

export interface BindingRequest {
  config?: unknown;
  table: Table | null;
  /** The rows to simulate when there is no table. */
  observations?: number | undefined;
  prior?: Record<string, PriorKind> | undefined;
  constraints?: string[] | undefined;
  noise?: NoiseSpec | undefined;
  /** The job that `priorFrom` names. */
  earlier?: EarlierJob | undefined;
}

export interface BoundModel {
  binding: ModelBinding;
  prior: PriorSpec;
  warnings: Warning[];
}

type Shape = Pick<ModelBinding, "rows" | "columns" | "observed" | "covariates" | "codings" | "design"> & {
  warnings: Warning[];
};

function shapeFromData(manifest: Manifest, table: Table): Shape {
  const { names, ...matched } = matchColumns(manifest, table);
  const { count, width } = matched.observed;
  const { rows = count, maxRows = Infinity } = manifest.output ?? {};
  if (count !== rows || count > maxRows) {
    throw invalid(
      "data",
      `The data have ${counted(count, "row")} of ${counted(width, "column")}, but model ${quoted(manifest.name)} simulates ` +
        `${count > maxRows ? `at most ${counted(maxRows, "row")}` : counted(rows, "row")} of ${counted(width, "column")}. Give data of that shape.`,
    );
  }
  return { ...matched, rows, columns: names };
}

function shapeWithoutData(manifest: Manifest, observations: number | undefined): Shape {
  if (manifest.covariates?.length || manifest.otherCovariates) {
    throw invalid("data", `Model ${quoted(manifest.name)} reads covariates from the data. Give data that hold them.`);
  }
  const { rows: fixed, maxRows, defaultRows, columns = ["y"] } = manifest.output ?? {};
  const known = fixed ?? observations ?? maxRows;
  const rows = known ?? defaultRows;
  if (rows === undefined)
    throw invalid("observations", "With only observedSummaries, say how many observations they summarise.");
  const message = `Each simulation has ${counted(rows, "observation")}, the model's default. If your summaries came from another number, the posterior's spread is wrong: set observations.`;
  const warnings: Warning[] = known === undefined ? [{ code: "observations-assumed", message }] : [];
  return { rows, columns, observed: null, covariates: [], design: makeRows(rows, 0), warnings };
}

function countOf(blocks: readonly PriorBlock[]): number {
  return blocks.reduce((total, { size }) => total + (size ?? 1), 0);
}

/** The texts of the model's categorical parameters, which reach a module or a program as they are. */
function categoriesOf(blocks: readonly PriorBlock[]): Pick<ModelBinding, "categories"> {
  const entries = blocks.flatMap(({ name, prior }) =>
    prior.dist === "categorical" && typeof prior.values[0] === "string"
      ? [[name, prior.values.map(String)] as const]
      : [],
  );
  return entries.length > 0 ? { categories: Object.fromEntries(entries) } : {};
}

export function bindModel(definition: ModelDefinition, request: BindingRequest): BoundModel {
  const { manifest } = definition;
  const { prior: priors = {}, earlier } = request;
  const config = resolveConfig(manifest, request.config);
  const noise = mergedNoise(manifest, request.noise);
  const unread = noiseColumns(manifest, request).filter((name) => !manifest.covariates?.includes(name));
  const [table, columns] = request.table ? splitNoiseColumns(request.table, unread) : [null, {}];
  const { warnings, ...shape } = table
    ? shapeFromData(manifest, table)
    : shapeWithoutData(manifest, request.observations);

  const usedByNoise = namesInNoise(noise).filter((name) => !Object.hasOwn(columns, name));
  const blocks = blocksOf(manifest, { ...shape, config }, priors, usedByNoise, earlier?.draws.prior.blocks);
  if (countOf(blocks) > 10_000)
    throw invalid(
      "data",
      `They give the model ${counted(countOf(blocks), "parameter")}, and the most is 10,000. Use fewer rows.`,
    );
  const stated = { blocks, constraints: [...(request.constraints ?? []), ...(manifest.constraints ?? [])] };
  const prior = earlier ? withEarlierPosterior(stated, manifest, earlier, warnings) : stated;
  const opened = new Prior(prior);
  probe(manifest, opened);

  const { source: _source, ...compiled } = definition;
  const parameterCount = countOf(blocks.slice(0, manifest.parameters.length));
  const addedParameters = countOf(blocks) - parameterCount;
  const binding: ModelBinding = { definition: compiled, config, ...shape, parameterCount, ...categoriesOf(blocks) };
  if (addedParameters > 0) binding.addedParameters = addedParameters;
  const noisy = withNoise(binding, noise, columns, opened);
  if (binding.observed?.values.some((value) => Math.abs(value) === Infinity))
    throw invalid(
      "noise",
      "A column has values beyond a limit of detection, and no noise with that limit. Declare it.",
    );
  return { binding: noisy, prior, warnings: [...warnings, ...maskWarnings(binding), ...adapterWarnings(binding)] };
}
