// Parameters that a prediction sets: to numbers, or to expressions of the fitted ones.
import type { Draws } from "../../data/draws.js";
import type { Manifest } from "../../models/manifest.js";
import { invalid } from "../../platform/errors.js";
import { formatNumber } from "../../platform/phrases.js";
import { columnsOf, fromColumns } from "../../stats/numerics/rows.js";
import type { PriorSpec } from "../../stats/priors/schema.js";
import { constantsOf, evaluate } from "./expressions.js";

/** By the name of a scalar or of a vector's element. */
export type Assignments = Record<string, number | string>;

/** The draws with those values in place. Each expression sees the parameters as they were fitted. */
export function assigned(draws: Draws, prior: PriorSpec, set: Assignments, manifest: Manifest | undefined): Draws {
  if (Object.keys(set).length === 0) return draws;
  const { count } = draws.rows;
  const constants = constantsOf(prior);
  const columns = new Map(columnsOf(draws.rows).map((column, j) => [draws.names[j], column]));
  for (const [name, given] of Object.entries(set)) {
    const field = `set.${name}`;
    const values =
      typeof given === "number" ? new Float64Array(count).fill(given) : evaluate(given, [draws], constants, field);
    const { low = -Infinity, high = Infinity } =
      manifest?.parameters.find((parameter) => parameter.name === name.split("[")[0]) ?? {};
    const stray = values.find((value) => !(Number.isFinite(value) && value >= low && value <= high));
    if (stray !== undefined) {
      const need = stray < low ? `≥ ${low}` : stray > high ? `≤ ${high}` : "to be finite";
      throw invalid(field, `It gives ${formatNumber(stray)}, but the model needs ${name} ${need}. Keep it in range.`);
    }
    columns.set(name, values);
  }
  const names = [...columns.keys()];
  const least = draws.ess && Math.min(...draws.ess);
  return {
    ...draws,
    names,
    rows: fromColumns([...columns.values()]),
    ...(least !== undefined && { ess: names.map((_, j) => draws.ess?.[j] ?? least) }),
  };
}
