import { DEFAULT_LIMITS } from "../src/jobs/limits.js";
import { planJob } from "../src/jobs/planner.js";
import { modelOf } from "../src/method-runtime/problem.js";
import { Simulator } from "../src/method-runtime/simulator.js";
import { emptyTally } from "../src/method-runtime/tally.js";
import { builtInCatalog } from "../src/models/built-in.js";
import { openModel } from "../src/models/hosts/open.js";
import { Pulse } from "../src/models/hosts/pulse.js";
import type { Rows } from "../src/stats/numerics/rows.js";
import { keyFromSeed } from "../src/stats/random/streams.js";

export interface Summariser {
  /** `thetas` has a row for each simulation, or one for all. Each call uses new streams. */
  simulate(thetas: Rows, count: number): Promise<Rows>;
  close(): void;
}

/** Simulates the summaries of a job on a built-in model, for studies in which one fit serves many data sets. */
export async function summariserFor(job: unknown): Promise<Summariser> {
  const none = (): Promise<undefined> => Promise.resolve(undefined);
  const { plan } = await planJob(job, {
    sources: { models: builtInCatalog(), dataset: none, artifact: none, finished: none },
    limits: DEFAULT_LIMITS,
  });
  const model = await openModel(modelOf(plan.problem), {
    pulse: new Pulse(),
    modelsFolder: undefined,
    log: () => undefined,
  });
  const [simulator, key, tally] = [new Simulator(plan.problem, model), keyFromSeed("summaries"), emptyTally()];
  return {
    simulate: (thetas, count) => simulator.summaries({ thetas, count, key, first: tally.simulations }, tally),
    close: () => model.close(),
  };
}
