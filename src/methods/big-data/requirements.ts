import type { Submission } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { hasWholeNumbers } from "../../samplers/exact-posterior.js";

/** These methods hold dense covariances, and the audit makes two passes over the data for each. */
const MOST_PARAMETERS = 100;
/** Fewer cannot be divided into shards or subsamples of any use. */
const FEWEST_ROWS = 20;

/** All three methods rest on a few continuous parameters that every row informs. Returns the number of rows. */
export function checkLargeData({ problem, prior, field }: Submission, method: string): number {
  const { rows, definition } = modelOf(problem);
  if (hasWholeNumbers(prior))
    throw invalid(
      "prior",
      `Method ${method} needs continuous parameters. Hold the whole numbers constant, or use mcmc.`,
    );
  const local = definition.manifest.parameters.find(
    ({ size }, b) => size === "rows" && problem.prior.blocks[b].prior.dist !== "constant",
  );
  if (local)
    throw invalid(
      `${field}.name`,
      `Each row has its own ${local.name}, so no row can stand in for another, as ${method} assumes. Use mcmc.`,
    );
  if (prior.dimension > MOST_PARAMETERS)
    throw invalid(
      `${field}.name`,
      `Method ${method} takes at most ${MOST_PARAMETERS} parameters, not ${prior.dimension}. Use mcmc.`,
    );
  if (rows < FEWEST_ROWS)
    throw invalid("data", `Method ${method} is for large data, and these have ${counted(rows, "row")}. Use mcmc.`);
  return rows;
}
