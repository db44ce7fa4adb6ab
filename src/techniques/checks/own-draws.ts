import type { Draws } from "../../data/draws.js";
import { JobError } from "../../platform/errors.js";
import { pickColumns } from "../../stats/numerics/rows.js";

/** The draws of the job's own parameters. A surrogate may have more. */
export function ownDraws(draws: Draws, names: string[]): Draws {
  const places = names.map((name) => draws.names.indexOf(name));
  if (places.includes(-1))
    throw new JobError(
      "no-parameters",
      `The approximate method gave no draws of ${names[places.indexOf(-1)]}. Set method.method to one that returns the model's posterior.`,
    );
  const { ess } = draws;
  return { ...draws, names, rows: pickColumns(draws.rows, places), ...(ess && { ess: places.map((j) => ess[j]) }) };
}
