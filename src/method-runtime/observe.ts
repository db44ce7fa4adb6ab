import { maskedCells } from "../models/mask.js";
import { JobError } from "../platform/errors.js";
import { listed } from "../platform/phrases.js";
import { modelOf } from "./problem.js";
import { type Scope, runOnce } from "./scope.js";
import { singleBatch } from "./simulator.js";
import { type Task, defineTask } from "./task.js";

export interface Observed {
  names: string[];
  values: Float64Array;
}

const observeTask: Task<null, Observed> = defineTask("observe", async (_input, _range, context) => {
  const simulator = await context.simulator();
  const { names } = await simulator.layout();
  const { observedSummaries } = context.problem;
  const data = modelOf(context.problem).observed?.values ?? new Float64Array(0);
  const values = observedSummaries ?? (await simulator.summarize(singleBatch(data), true)).values;
  const undefinedNames = names.filter((_, j) => !Number.isFinite(values[j]));
  if (undefinedNames.length > 0 || names.length === 0) {
    const gaps = maskedCells(modelOf(context.problem)).length > 0;
    const cause = gaps ? " They have missing values, which a model's own summarize gets as NaN and must skip." : "";
    throw new JobError(
      "observed-summaries",
      `The observed data give no finite value for ${listed(undefinedNames) || "any summary"}.${cause} Choose other summaries, or give more data.`,
    );
  }
  return { names, values };
});

/** The problem's observed summaries and their names. */
export function observe(scope: Scope): Promise<Observed> {
  return runOnce(scope, "observe", observeTask, null);
}
