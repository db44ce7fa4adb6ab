// Whether synthetic likelihood suits a problem: Gaussian summaries, and a posterior with one mode for its chains.
import { observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { simulationsAt } from "../../method-runtime/simulator.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { listed } from "../../platform/phrases.js";
import { withoutFailures } from "../../samplers/predictive.js";
import { type Rows, joinRows, rowOf } from "../../stats/numerics/rows.js";
import { type Shape, describeShapes } from "../../techniques/gaussian/shapes.js";

const POINTS = 3;
const EACH = 2000;
/** Far stricter than the warning of bsl, because the other choice makes no such assumption. */
const MOST_SKEWNESS = 0.35;
const MOST_KURTOSIS = 0.7;
/** A posterior with separate modes has a kurtosis below this. */
const LEAST_KURTOSIS = -0.6;

const repeatTask: Task<Float64Array, Rows> = defineTask("auto-pilot", (theta, { from, to }, context) =>
  context.simulateSummaries(simulationsAt(theta, to - from, context.key, from)),
);

function namesOf(shapes: Shape[]): string {
  return listed([...new Set(shapes.map(({ name }) => name))], "and", 4);
}

/** What speaks against synthetic likelihood, given a rough posterior of independent draws. Null if nothing does. */
export async function objectionToSynthetic(scope: Scope, { draws, warnings }: Outcome): Promise<string | null> {
  if (warnings.some(({ code }) => code === "outside-simulations")) return "the data are unlike its simulations";
  const observed = await observe(scope);
  const shapes: Shape[] = [];
  for (let point = 0; point < POINTS; point++) {
    const parts = await gather(scope, `point ${point}`, repeatTask, rowOf(draws.rows, point), {
      count: EACH,
      simulationsEach: 1,
    });
    shapes.push(...describeShapes(observed, withoutFailures(joinRows(parts))));
  }
  const odd = shapes.filter(
    ({ skewness = Infinity, kurtosis = 0 }) => Math.abs(skewness) > MOST_SKEWNESS || Math.abs(kurtosis) > MOST_KURTOSIS,
  );
  if (odd.length > 0) return `the distribution of ${namesOf(odd)} is not Gaussian`;
  const flat = describeShapes({ names: draws.names, values: rowOf(draws.rows, 0) }, draws.rows).filter(
    ({ kurtosis = 0, skewness = 0 }) => kurtosis - skewness ** 2 < LEAST_KURTOSIS,
  );
  return flat.length > 0 ? `the posterior of ${namesOf(flat)} may have several modes` : null;
}
