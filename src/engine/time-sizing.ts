// A job with a ceiling on its time and none on its simulations already depends on the clock, so it may measure what a
// simulation costs and take as many as will fit. Its provenance has that number, which repeats the draws.
import { whileRunning } from "../method-runtime/compose.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { type Scope, gather } from "../method-runtime/scope.js";
import { type Task, defineTask } from "../method-runtime/task.js";
import { batchSizeOf } from "../models/model.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import { FEWEST_SIMULATIONS } from "../techniques/learning/options.js";
import { usualSimulations } from "../techniques/sequential/schedule.js";
import { prepareJobMethod, runJobMethod } from "./job-method.js";
import type { Plan } from "./plan.js";

/** A timing lasts about this share of the time. A shorter one would mostly measure the queue. */
const TIMING_SHARE = 0.01;
/** Simulations vary in cost, and workers wait for the slowest at the end of each round. */
const SIMULATING_SHARE = 0.8;
/** What networks take to learn from a few thousand simulations, and the most of the time that is left to them. */
const LEARNING_SECONDS = 25;
const LEARNING_SHARE = 0.6;

const timingTask: Task<null, null> = defineTask("timing", async (_input, { from, to }, context) => {
  const thetas = context.prior.sampleRows(new Random(deriveKey(context.key, "parameters")), from, to - from);
  await context.simulateData({ thetas, count: to - from, key: context.key, first: from, isTrial: true });
  return null;
});

/** Null if there is time for all that the method would run by default. */
async function affordable(scope: Scope, seconds: number, slots: number): Promise<number | null> {
  const started = performance.now();
  const timed = async (name: string, count: number): Promise<number> => {
    const start = performance.now();
    await gather(scope, name, timingTask, null, { count, simulationsEach: 1 });
    return (performance.now() - start) / 1000;
  };
  const batch = slots * (scope.problem.model ? batchSizeOf(scope.problem.model) : 1);
  // The first batch also starts the programs.
  await timed("start", batch);
  const simulating = (): number =>
    SIMULATING_SHARE *
    (seconds - (performance.now() - started) / 1000 - Math.min(LEARNING_SECONDS, LEARNING_SHARE * seconds));
  for (let count = batch; ; count *= 4) {
    const taken = await timed(String(count), count);
    const simulations = Math.floor((simulating() * count) / taken);
    if (simulations >= usualSimulations(scope.prior.dimension)) return null;
    if (taken >= TIMING_SHARE * seconds) return Math.max(simulations, FEWEST_SIMULATIONS);
  }
}

/** Runs a job's method. `scopeWith` makes the job's scope, with a ceiling on its simulations. */
export async function runSized(
  { method, budget }: Plan,
  slots: number,
  scopeWith: (simulations?: number) => Scope,
): Promise<Outcome> {
  const scope = scopeWith();
  const { seconds } = budget;
  const maySize = budget.simulations === undefined && scope.methods.find(method.name).sizesToTime?.(method.settings);
  const simulations =
    maySize && seconds
      ? await scope.step("timing", (inner) => affordable(inner, seconds, slots), { stage: "timing the model" })
      : null;
  if (simulations === null) return runJobMethod(method, scopeWith());
  const sized = scopeWith(simulations);
  return {
    ...(await runJobMethod(await prepareJobMethod(method.spec, whileRunning(sized)), sized)),
    sizedTo: simulations,
  };
}
