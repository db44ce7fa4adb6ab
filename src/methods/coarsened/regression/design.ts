// A regression's data, reduced to the sums of products that the sampler needs, so that a sweep costs nothing per row.
import type { Problem } from "../../../method-runtime/problem.js";
import { type Warning, invalid } from "../../../platform/errors.js";
import { counted, quoted } from "../../../platform/phrases.js";
import { dot, solveLower } from "../../../stats/linear/linalg.js";
import { cholesky } from "../../../stats/numerics/numeric.js";
import { mean } from "../../../stats/samples/describe.js";
import { type NamedTable, isConstant, tableOf } from "../table.js";

/** Their matrix of products, 32 MB at this size, goes to every chain. */
const MOST_COVARIATES = 2000;

export interface ColumnChoice {
  response?: string | undefined;
  covariates?: string[] | undefined;
  intercept: boolean;
  standardize: boolean;
}

export interface Variables {
  response: string;
  y: Float64Array;
  covariates: NamedTable;
  warnings: Warning[];
}

/** A column as the sampler sees it is (value - centre) / scale. */
interface Units {
  centre: number;
  scale: number;
}

/** With an intercept, its column of ones comes first. */
export interface Design {
  rows: number;
  size: number;
  /** XᵀX, Xᵀy and yᵀy. */
  gram: Float64Array;
  cross: Float64Array;
  total: number;
  /** How many leading coefficients are always in the model. */
  fixed: number;
  units: Units[];
  responseUnits: Units;
}

/** A column of ones is the intercept, and not a covariate. */
export function chooseVariables(problem: Problem, choice: ColumnChoice, field: string): Variables {
  const all = tableOf(problem);
  const response = choice.response ?? all.names.find((name) => name.toLowerCase() === "y") ?? all.names[0];
  const [y] = tableOf(problem, [response], `${field}.response`).columns;
  if (choice.covariates?.includes(response))
    throw invalid(`${field}.covariates`, `It includes the response, ${quoted(response)}. Remove it.`);
  const named = choice.covariates ?? all.names.filter((name) => name !== response);
  const given = tableOf(problem, named, `${field}.covariates`);
  const isUsed = (_: unknown, j: number): boolean => !(choice.intercept && given.columns[j].every((x) => x === 1));
  const covariates = { names: given.names.filter(isUsed), columns: given.columns.filter(isUsed) };
  const count = covariates.names.length;
  if (count === 0 || count > MOST_COVARIATES)
    throw invalid("data", `They have ${counted(count, "covariate")} beside the response. Give from 1 to 2,000.`);
  if (y.length < 3 || isConstant(y))
    throw invalid("data", `The response ${quoted(response)} needs at least 3 rows, not all equal. Give more data.`);
  const idle = covariates.columns.findIndex((x) => isConstant(x) && (choice.intercept || x[0] === 0));
  if (idle >= 0) throw invalid("data", `Covariate ${quoted(covariates.names[idle])} is constant. Remove it.`);
  const isGuess = choice.response === undefined && response.toLowerCase() !== "y" && problem.table?.names;
  const message = `The first column, ${quoted(response)}, was taken as the response. If that is wrong, set ${field}.response.`;
  return { response, y, covariates, warnings: isGuess ? [{ code: "response-assumed", message }] : [] };
}

function inUnits(column: Float64Array, { intercept, standardize }: ColumnChoice): Units & { values: Float64Array } {
  if (!standardize) return { centre: 0, scale: 1, values: column };
  const centre = intercept ? mean(column) : 0;
  const centred = column.map((value) => value - centre);
  const scale = Math.sqrt(dot(centred, centred) / column.length);
  return { centre, scale, values: centred.map((value) => value / scale) };
}

export function designOf({ y, covariates }: Variables, choice: ColumnChoice): Design {
  const ones = choice.intercept ? [{ centre: 0, scale: 1, values: y.map(() => 1) }] : [];
  const columns = [...ones, ...covariates.columns.map((column) => inUnits(column, choice))];
  const { values: response, ...responseUnits } = inUnits(y, choice);
  const size = columns.length;
  const gram = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) gram[i * size + j] = gram[j * size + i] = dot(columns[i].values, columns[j].values);
  return {
    rows: y.length,
    size,
    gram,
    cross: Float64Array.from(columns, ({ values }) => dot(values, response)),
    total: dot(response, response),
    // Centring moves the intercept's zero to an arbitrary place, so there is no sense in selecting it.
    fixed: choice.standardize ? ones.length : 0,
    units: columns.map(({ centre, scale }) => ({ centre, scale })),
    responseUnits,
  };
}

/** The least-squares estimate, or the response's own variance where there are too few rows for one. */
export function residualVariance({
  rows,
  size,
  gram,
  cross,
  total,
}: Pick<Design, "rows" | "size" | "gram" | "cross" | "total">): number {
  // The slight ridge lets duplicate columns through.
  const factor = rows > size + 2 && cholesky(gram.map((value, at) => (at % (size + 1) ? value : value * (1 + 1e-11))));
  if (!factor) return total / rows;
  const explained = solveLower(factor, cross);
  return Math.max(total - dot(explained, explained), 1e-11 * total) / (rows - size);
}
