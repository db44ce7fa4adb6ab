// Joins a model to one job's config, data and priors, and refuses what does not fit.
import type { Table } from "../data/table.js";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, formatNumber, quoted, suggest } from "../platform/phrases.js";
import { makeRows } from "../stats/numerics/rows.js";
import { Prior } from "../stats/priors/prior.js";
import type { PriorBlock, PriorKind, PriorSpec } from "../stats/priors/schema.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { matchColumns } from "./columns.js";
import { resolveConfig } from "./config.js";
import type { Manifest } from "./manifest.js";
import type { ModelBinding, ModelDefinition } from "./model.js";

export interface BindingRequest {
  config?: unknown;
  table: Table | null;
  /** The rows to simulate when there is no table. */
  observations?: number | undefined;
  prior?: Record<string, PriorKind> | undefined;
  constraints?: string[] | undefined;
}

export interface BoundModel {
  binding: ModelBinding;
  prior: PriorSpec;
  warnings: Warning[];
}

type Shape = Pick<ModelBinding, "rows" | "columns" | "observed" | "covariates" | "design"> & { warnings: Warning[] };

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

/** The length of a vector parameter, or null for a scalar. */
export function sizeOf(
  size: Manifest["parameters"][number]["size"],
  shape: Pick<Shape, "rows" | "columns" | "design">,
  config: ModelBinding["config"],
): number | null {
  if (size === undefined || typeof size === "number") return size ?? null;
  if (typeof size === "string")
    return { rows: shape.rows, columns: shape.columns.length, covariates: shape.design.width }[size];
  const value = config[size.config];
  if (Array.isArray(value)) return value.length;
  if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= 10_000) return value;
  throw invalid(`model.config.${size.config}`, "It sets the length of a parameter. Give a whole number up to 10,000.");
}

/** Draws from the prior, to refuse constraints that cannot be met and priors that leave the model's range. */
function probe(manifest: Manifest, spec: PriorSpec): void {
  const prior = new Prior(spec);
  if (prior.dimension === 0)
    throw invalid("prior", "Every parameter is constant, so there is nothing to infer. Give one a prior.");
  const ranges = spec.blocks.flatMap((block, b) =>
    Array.from({ length: block.size ?? 1 }, () => manifest.parameters[b]),
  );
  const random = new Random(keyFromSeed("prior probe"));
  const theta = new Float64Array(prior.dimension);
  const tries = Math.ceil(400_000 / prior.dimension);
  let accepted = 0;
  for (let i = 0; i < tries && accepted < 300; i++) {
    if (!prior.trySample(random, theta)) continue;
    accepted++;
    prior.expand(theta).forEach((value, j) => {
      const { name, low = -Infinity, high = Infinity } = ranges[j];
      if (value >= low && value <= high) return;
      throw invalid(
        `prior.${name}`,
        `It allows ${formatNumber(value)}, but the model needs ${name} ${value < low ? `≥ ${low}` : `≤ ${high}`}. Use a prior with that bound, such as truncated-normal or uniform.`,
      );
    });
  }
  if (accepted < 3) {
    throw invalid(
      "constraints",
      `Only ${accepted} of ${counted(tries, "draw")} from the priors met them and the model's own. Loosen them, or move the priors inside them.`,
    );
  }
}

export function bindModel(definition: ModelDefinition, request: BindingRequest): BoundModel {
  const { manifest } = definition;
  const config = resolveConfig(manifest, request.config);
  const shape = request.table
    ? shapeFromData(manifest, request.table)
    : shapeWithoutData(manifest, request.observations);

  const overrides = new Map(Object.entries(request.prior ?? {}));
  const names = manifest.parameters.map(({ name }) => name);
  for (const name of overrides.keys()) {
    if (!names.includes(name))
      throw invalid(`prior.${name}`, `Model ${quoted(manifest.name)} has no such parameter. ${suggest(name, names)}`);
  }
  const blocks = manifest.parameters.map(({ name, size, prior: fallback }): PriorBlock => {
    const prior = overrides.get(name) ?? fallback;
    if (!prior) throw invalid(`prior.${name}`, "The model has no default for it. Give a prior.");
    return { name, size: sizeOf(size, shape, config), prior };
  });
  const parameterCount = blocks.reduce((total, { size }) => total + (size ?? 1), 0);
  if (parameterCount > 10_000)
    throw invalid(
      "data",
      `They give the model ${counted(parameterCount, "parameter")}, and the most is 10,000. Use fewer rows.`,
    );
  const prior = { blocks, constraints: [...(request.constraints ?? []), ...(manifest.constraints ?? [])] };
  probe(manifest, prior);

  const { warnings, ...data } = shape;
  const { source: _source, ...compiled } = definition;
  return { binding: { definition: compiled, config, ...data, parameterCount }, prior, warnings };
}
