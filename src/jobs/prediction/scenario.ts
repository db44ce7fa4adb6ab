// The fit's problem, changed as a prediction asks: other rows, other settings, and parameters that are set.
import type { Covariate } from "../../data/overlay.js";
import { findName } from "../../data/table.js";
import { configSchema } from "../../models/config.js";
import type { ModelBinding } from "../../models/model.js";
import { sizeOf } from "../../models/parameters.js";
import { invalid } from "../../platform/errors.js";
import { counted, quoted, suggest } from "../../platform/phrases.js";
import { parseInput } from "../../platform/validation.js";
import { fromColumns } from "../../stats/numerics/rows.js";
import { type PriorSpec, elementNames } from "../../stats/priors/schema.js";
import type { Assignments } from "../../techniques/prediction/assignments.js";
import { constantsOf } from "../../techniques/prediction/expressions.js";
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
  fittedRows: number,
): { rows: number; covariates: Covariate[] } {
  const names = fitted.map(({ name }) => name);
  const columns = new Map<number, Float64Array | number>();
  let rows = asked;
  for (const [name, cells] of Object.entries(given)) {
    const field = `covariates.${name}`;
    const place = findName(names, name);
    if (place < 0) throw invalid(field, `The model reads no such covariate. ${suggest(name, names)}`);
    const values = readCovariate(fitted[place], [cells].flat(), field);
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
): { binding: ModelBinding; covariates: Covariate[] } {
  const { name, output, covariates: named = [] } = binding.definition.manifest;
  const { rows, covariates } = newCovariates(request, fitted, binding.rows);
  const field = request.rows === undefined ? "covariates" : "rows";
  if (rows !== binding.rows && (output?.rows ?? output?.maxRows) !== undefined)
    throw invalid(field, `Model ${quoted(name)} decides its own number of rows. Leave this out.`);
  const columns = covariates.map(({ values }) => values);
  const design = fromColumns(columns.slice(named.length), rows);
  const changed = { ...binding, rows, covariates: columns.slice(0, named.length), design };
  checkSizes(binding, changed, field);
  return { binding: changed, covariates };
}

export function withConfig(binding: ModelBinding, given: PredictionRequest["config"]): ModelBinding {
  if (!given) return binding;
  const config = parseInput(configSchema(binding.definition.manifest), { ...binding.config, ...given }, ["config"]);
  checkSizes(binding, { ...binding, config }, "config");
  return { ...binding, config };
}

/** Element by element, and a prior under which the model takes those values from the draws even if they were constant. */
export function withAssignments(
  spec: PriorSpec,
  given: PredictionRequest["set"] = {},
): { set: Assignments; prior: PriorSpec } {
  const set = new Map<string, number | string>();
  const all = spec.blocks.flatMap(elementNames);
  for (const [name, value] of Object.entries(given)) {
    const block = spec.blocks.find((candidate) => candidate.name === name);
    const elements = block ? elementNames(block) : all.filter((element) => element === name);
    if (elements.length === 0) throw invalid(`set.${name}`, `There is no such parameter. ${suggest(name, all)}`);
    if (Array.isArray(value) && value.length !== elements.length)
      throw invalid(`set.${name}`, `Give one value, or ${elements.length}: one for each element.`);
    elements.forEach((element, i) => set.set(element, Array.isArray(value) ? value[i] : value));
  }
  const constants = constantsOf(spec);
  const blocks = spec.blocks.map((block) => {
    const elements = elementNames(block);
    if (block.prior.dist !== "constant" || !elements.some((element) => set.has(element))) return block;
    for (const element of elements) set.set(element, set.get(element) ?? constants.get(element) ?? NaN);
    // Nothing is drawn from it.
    return { ...block, prior: { dist: "normal" as const, mean: 0, sd: 1 } };
  });
  return { set: Object.fromEntries(set), prior: { ...spec, blocks } };
}
