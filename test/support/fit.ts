// Runs a job on the test's own thread, with no Redis and no thread pool.
import { buildResult } from "../../src/engine/result.js";
import { Run } from "../../src/engine/run.js";
import { TaskRunner } from "../../src/engine/task-runner.js";
import { DEFAULT_LIMITS } from "../../src/jobs/limits.js";
import { planJob } from "../../src/jobs/planner.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { decode, encode } from "../../src/platform/codec.js";
import { checkResult } from "./result-rules.js";
import { shifted } from "./seed.js";

const builtIns = builtInCatalog();

/** `models` are definitions beside the built-ins. The other sources are by id. `exactSeed` ignores TEST_SEED. */
export async function plan(job, { models = [], datasets = {}, artifacts = {}, finished = {}, exactSeed = false } = {}) {
  const catalog = {
    find: async (name) => models.find(({ manifest }) => manifest.name === name) ?? builtIns.find(name),
    names: builtIns.names,
  };
  const sources = {
    models: catalog,
    dataset: async (id) => datasets[id],
    artifact: async (id) => artifacts[id],
    finished: async (id) => finished[id],
  };
  const planned = await planJob(
    { ...job, seed: exactSeed ? job.seed : shifted(job.seed) },
    { sources, limits: DEFAULT_LIMITS },
  );
  return decode(encode(planned.plan));
}

export function taskRunner(modelsFolder = undefined) {
  return new TaskRunner({ pulse: new Pulse(), modelsFolder, log: () => undefined });
}

export async function fit(job, options = {}) {
  const planned = await plan(job, options);
  const runner = taskRunner(options.modelsFolder);
  const run = new Run(planned, runner);
  try {
    const outcome = await run.finish();
    const result = buildResult(planned, outcome, run.tally);
    checkResult(planned, result);
    return { result, draws: outcome.draws, artifact: outcome.artifact };
  } finally {
    runner.release();
  }
}

/** The first issue of a job that is refused at submission. */
export async function refusal(job, options = {}) {
  const error = await plan(job, options).then(
    () => new Error("The job was accepted"),
    (reason) => reason,
  );
  if (!error.issues) throw error;
  return error.issues[0];
}

export function warningCodes({ warnings }) {
  return warnings.map(({ code }) => code);
}
