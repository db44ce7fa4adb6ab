// A distance on whole samples leaves no summaries against which to judge its tolerance. But a tolerance that is small beside
// the simulations' own noise is seldom met twice, so the accepted parameters are simulated again.
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, defineTask, openPart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { formatShare } from "../../platform/phrases.js";
import { type Rows, joinValues, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import { maximum } from "../../stats/samples/describe.js";
import type { Particles } from "../../techniques/acceptance/particles.js";
import type { Distance } from "../../techniques/distances/distance.js";
import type { FittedDistance } from "../../techniques/distances/fit-distance.js";

/** For one normal parameter, a tolerance that makes up a tenth of the variance is met again this often. For several, less. */
const MOST_REPEATED = 0.31;
/** They give that share to about 0.03. */
const MOST_REPEATS = 200;
/** With fewer, hardly any share stands out from its noise. */
const FEWEST_REPEATS = 20;

/** How many of a job's measurements to keep back. */
export function repeatsFor(measurements: number): number {
  const repeats = Math.min(MOST_REPEATS, Math.floor(measurements / 50));
  return repeats < FEWEST_REPEATS ? 0 : repeats;
}

const repeatTask: Task<{ distance: Part<Distance>; thetas: Rows }, Float64Array> = defineTask(
  "abc-repeat",
  async ({ distance, thetas }, { from, to }, context) => {
    const request = { thetas: sliceRows(thetas, from, to), count: to - from, key: context.key, first: from };
    return (await (await openPart(distance, context)).measure(request)).distances;
  },
);

export async function repeatWarnings(
  scope: Scope,
  { part, simulationsEach }: FittedDistance,
  accepted: Particles,
  count: number,
  cure: string,
): Promise<Warning[]> {
  const thetas = pickRows(
    accepted.thetas,
    Array.from({ length: count }, (_, i) => i % accepted.thetas.count),
  );
  const units = { count, simulationsEach, stage: "checking the tolerance" };
  const distances = joinValues(await gather(scope, "repeats", repeatTask, { distance: part, thetas }, units));
  const tolerance = maximum(accepted.distances);
  const share = distances.filter((distance) => distance <= tolerance).length / count;
  const error = Math.sqrt((MOST_REPEATED * (1 - MOST_REPEATED)) / count);
  // Exact matches of discrete data may well be common.
  if (tolerance === 0 || share <= MOST_REPEATED + 2 * error) return [];
  const message = `Simulated again, ${formatShare(share)} of the accepted parameters met the tolerance again. So it is wide beside the data's own noise, and this posterior is too wide: a parameter with a subtle effect may keep nearly its prior. ${cure}`;
  return [{ code: "tolerance-too-large", message }];
}
