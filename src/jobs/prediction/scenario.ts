// The fit's problem, changed as a prediction asks: other rows and other settings.
import type { DateOrder } from "../../data/date-text.js";
import type { Covariate } from "../../data/overlay.js";
import { findName } from "../../data/table.js";
import { configSchema } from "../../models/config.js";
import type { ModelBinding } from "../../models/model.js";
import { noiseOf } from "../../models/noise/noise.js";
import { sizeOf } from "../../models/parameters.js";
import { invalid } from "../../platform/errors.js";
import { counted, quoted, suggest } from "../../platform/phrases.js";
import { parseInput } from "../../platform/validation.js";
import { fromColumns } from "../../stats/numerics/rows.js";
import { readCovariate } from "./covariate-cells.js";
import type { PredictionRequest } from "./request.js";

/** A covariate that the request leaves out: cut short, or carried on if its steps are even. */
function carriedOn({ name, values }: Covariate, rows: number, areRowsNew: boolean, field: string): Float64Array {
  if (rows === values.length) return values;
  const [first] = values;
  const step = values.length > 1 ? (values[values.length - 1] - first) / (values.length - 1) : 0;
  const isEven = values.every((value, i) => Math.abs(value - first - i * step) <= 1e-6 * Math.abs(step));
  if (!areRowsNew && rows < values.length) return values.slice(0, rows);
  if (isEven && (step === 0 || !areRowsNew))
    return Float64Array.from({ length: rows }, (_, i) => values[i] ?? first + i * step);
  throw invalid(
    field,
    `The model reads ${quoted(name)}, whose values in these rows are unknown. Give it in covariates.`,
  );
}

function newCovariates(
  { rows: asked, covariates: given = {} }: PredictionRequest,
  fitted: readonly Covariate[],
  { rows: fittedRows, columns: outputs }: ModelBinding,
  order: DateOrder | undefined,
): { rows: number; covariates: Covariate[] } {
  const names = fitted.map(({ name }) => name);
  const columns = new Map<number, Float64Array | number>();
  let rows = asked;
  for (const [name, cells] of Object.entries(given)) {
    const field = `covariates.${name}`;
    const place = findName(names, name);
    // New rows often come in the form of the data, with a column for what is to be predicted.
    if (place < 0 && names.length > 0 && findName(outputs, name) >= 0) continue;
    if (place < 0) throw invalid(field, `The model reads no such covariate. ${suggest(name, names)}`);
    const values = readCovariate(fitted[place], [cells].flat(), field, order);
    columns.set(place, Array.isArray(cells) ? values : values[0]);
    if (Array.isArray(cells) && (rows ??= cells.length) !== cells.length)
      throw invalid(
        field,
        `It has ${counted(cells.length, "value")}, but there are ${counted(rows, "row")}. Give one each.`,
      );
  }
  const count = rows ?? fittedRows;
  const areRowsNew = Object.values(given).some(Array.isArray);
  const covariates = fitted.map((covariate, j) => {
    const own = columns.get(j) ?? carriedOn(covariate, count, areRowsNew, areRowsNew ? "covariates" : "rows");
    const values = typeof own === "number" ? new Float64Array(count).fill(own) : own;
    if (covariate.levels && values.some((code) => code >= (covariate.levels?.length ?? 0)))
      throw invalid("rows", `The model reads the labels in ${quoted(covariate.name)}. Give them in covariates.`);
    return { ...covariate, values };
  });
  return { rows: count, covariates };
}

function checkSizes(fitted: ModelBinding, changed: ModelBinding, field: string): void {
  for (const { name, size } of fitted.definition.manifest.parameters) {
    const [before, after] = [fitted, changed].map((binding) => sizeOf(size, binding, binding.config));
    if (before !== after)
      throw invalid(
        field,
        `It changes the length of ${name}, of which only ${before} were fitted. Leave it as it was.`,
      );
  }
}

export function withRows(
  binding: ModelBinding,
  fitted: readonly Covariate[],
  request: PredictionRequest,
  order: DateOrder | undefined,
): { binding: ModelBinding; covariates: Covariate[] } {
  const { name, output, covariates: named = [] } = binding.definition.manifest;
  const { noise } = binding;
  const forNoise = Object.entries(noise?.columns ?? {}).map(([column, values]) => ({ name: column, values }));
  const { rows, covariates: all } = newCovariates(request, [...fitted, ...forNoise], binding, order);
  const covariates = all.slice(0, fitted.length);
  const field = request.rows === undefined ? "covariates" : "rows";
  if (rows !== binding.rows && (output?.rows ?? output?.maxRows) !== undefined)
    throw invalid(field, `Model ${quoted(name)} decides its own number of rows. Leave this out.`);
  const columns = covariates.map(({ values }) => values);
  const design = fromColumns(columns.slice(named.length), rows);
  const changed: ModelBinding = { ...binding, rows, covariates: columns.slice(0, named.length), design };
  if (noise)
    changed.noise = {
      ...noise,
      columns: Object.fromEntries(all.slice(fitted.length).map((own) => [own.name, own.values])),
    };
  checkSizes(binding, changed, field);
  // This refuses a field of the noise that lists a value for each of the fitted rows.
  noiseOf(changed);
  return { binding: changed, covariates };
}

export function withConfig(binding: ModelBinding, given: PredictionRequest["config"]): ModelBinding {
  if (!given) return binding;
  const config = parseInput(configSchema(binding.definition.manifest), { ...binding.config, ...given }, ["config"]);
  checkSizes(binding, { ...binding, config }, "config");
  return { ...binding, config };
}
