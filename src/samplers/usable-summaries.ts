import { type Observed, observe } from "../method-runtime/observe.js";
import { type Scope, gather } from "../method-runtime/scope.js";
import { simulationsAt } from "../method-runtime/simulator.js";
import { type Task, defineTask } from "../method-runtime/task.js";
import { JobError, type Warning } from "../platform/errors.js";
import { listed } from "../platform/phrases.js";
import { independentColumns } from "../stats/linear/redundancy.js";
import { type Rows, joinRows, pick, pickColumns } from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import { samplePredictive, withoutFailures } from "./predictive.js";
import { fromPrior } from "./proposal.js";

/** The summaries that a density can be fitted to, and which columns of the simulated ones they are. */
export interface UsableSummaries extends Observed {
  columns: number[];
  warnings: Warning[];
}

/** Leaves out summaries that, over simulations from the prior, are constant or a linear function of the others. */
export function findUsableSummaries(outer: Scope): Promise<UsableSummaries> {
  return outer.step("summaries", async (scope) => {
    const { names, values } = await observe(scope);
    const count = Math.ceil(Math.max(2 * names.length + 20, clamp(scope.remaining / 50, 20, 500)));
    const { summaries } = await samplePredictive(scope, "pilot", fromPrior, count, { stage: "checking the summaries" });
    // With the observed row among them, a summary is dropped only if the data obey the same relation.
    const columns =
      summaries.count > names.length + 1
        ? independentColumns(joinRows([summaries, { values, count: 1, width: values.length }]))
        : names.map((_, j) => j);
    if (columns.length === 0)
      throw new JobError(
        "constant-summaries",
        `No summary varies between simulations (${listed(names)}). Choose summaries that depend on the parameters.`,
      );
    const dropped = names.filter((_, j) => !columns.includes(j));
    const message = `These summaries are constant or follow from the others, and were left out: ${listed(dropped)}.`;
    return {
      names: columns.map((j) => names[j]),
      values: pick(values, columns),
      columns,
      warnings: dropped.length > 0 ? [{ code: "summaries-dropped", message }] : [],
    };
  });
}

/** The given columns of the simulations that succeeded. */
export function usablePart(simulated: Rows, columns: readonly number[]): Rows {
  const kept = withoutFailures(simulated);
  return columns.length === kept.width ? kept : pickColumns(kept, columns);
}

const atPointTask: Task<{ theta: Float64Array; columns: number[] }, Rows> = defineTask(
  "summaries-at-point",
  async ({ theta, columns }, { from, to }, context) =>
    usablePart(await context.simulateSummaries(simulationsAt(theta, to - from, context.key, from)), columns),
);

/** The usable summaries of `count` simulations at θ, less those that fail. */
export async function simulateUsable(
  scope: Scope,
  name: string,
  { columns }: UsableSummaries,
  theta: Float64Array,
  count: number,
): Promise<Rows> {
  return joinRows(await gather(scope, name, atPointTask, { theta, columns }, { count, simulationsEach: 1 }));
}
