// A prediction: one simulation at each of many draws. It runs as a job does, but is not a method.
import type { Draws } from "../../data/draws.js";
import { type Covariate, type Overlay, type Trajectories, joinTrajectories } from "../../data/overlay.js";
import type { Outcome, StopReason } from "../../method-runtime/outcome.js";
import { type Problem, modelOf, priorOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { allFailed, successes } from "../../samplers/predictive.js";
import { type Rows, pickColumns, sliceRows } from "../../stats/numerics/rows.js";
import { type StreamKey, keyFromSeed } from "../../stats/random/streams.js";
import { type Assignments, assigned } from "./assignments.js";
import { batchesAt, cellsOf } from "./trajectories.js";

export const PREDICT = "predict";

/** Part of a stored plan. */
export type PredictionSettings = {
  from: "posterior" | "prior";
  /** The posterior's: one for each simulation, or all of them if there are to be none. Null for the prior. */
  draws: Draws | null;
  count: number;
  simulate: boolean;
  /** Of the random numbers. It is the same for every scenario of one fit, unless a request gives its own. */
  seed: number | string;
  set: Assignments;
  /** The fit's own prior, in which a parameter that is set may have been constant. */
  prior: Problem["prior"];
  /** The same rows with the fit's own config, if they are to be simulated too. */
  baseline: Problem | null;
  observed: Overlay["observed"];
  /** Of the rows to predict. */
  covariates: Covariate[];
};

const simulationTask: Task<{ key: StreamKey; thetas: Rows }, Trajectories> = defineTask(
  "prediction",
  async ({ key, thetas }, range, context) => {
    const parts: Trajectories[] = [];
    for await (const batch of batchesAt(thetas, range, { ...context, key }))
      parts.push(cellsOf(batch, modelOf(context.problem).columns.length, null));
    return joinTrajectories(parts);
  },
);

function priorDraws({ prior: spec, count }: PredictionSettings, scope: Scope): Draws {
  const prior = priorOf({ ...scope.problem, prior: spec });
  return {
    names: prior.names,
    rows: prior.reported(prior.sampleRows(scope.random("prior"), 0, count)),
    weights: null,
    chains: 0,
  };
}

function outcomeOf(draws: Draws, trajectories: Trajectories, stopReason: StopReason): Outcome {
  const { count } = trajectories.values;
  const ess = draws.ess && { ess: draws.ess.map((size) => Math.min(size, count)) };
  const rows = sliceRows(draws.rows, 0, count);
  return { draws: { ...draws, rows, ...ess }, trajectories, stopReason, warnings: [], details: {} };
}

export async function predict(given: Record<string, unknown>, outer: Scope): Promise<Outcome> {
  const settings = given as PredictionSettings;
  const { count } = settings;
  const unchanged = settings.draws ?? priorDraws(settings, outer);
  const draws = assigned(unchanged, settings.prior, settings.set, outer.problem.model?.definition.manifest);
  if (!settings.simulate) return { draws, stopReason: "completed", warnings: [], details: {} };

  // Both passes take the same key, so that simulation i meets the same random numbers in each.
  const key = keyFromSeed(`prediction ${JSON.stringify(settings.seed)}`);
  const pass = async (name: string, problem: Problem, own: Draws, span: [number, number]): Promise<Trajectories> => {
    const places = priorOf(problem).names.map((parameter) => own.names.indexOf(parameter));
    const input = { key, thetas: pickColumns(own.rows, places) };
    const partial = (parts: Trajectories[]): Outcome | null => {
      const sofar = joinTrajectories(parts);
      return successes(sofar.values).length < 2 ? null : outcomeOf(draws, sofar, "running");
    };
    const fold = (parts: Trajectories[], part: Trajectories): Trajectories[] => [...parts, part];
    const units = { count, simulationsEach: 1, span: [0, 1] as const, initial: [], fold, partial };
    const parts = await outer.step(name, (scope) => scope.scan("simulations", simulationTask, input, units), {
      problem,
      span,
      stage: `simulating the ${name}`,
      ...(name === "baseline" && { offers: "drop" as const }),
    });
    const made = joinTrajectories(parts);
    if (successes(made.values).length < 2) throw allFailed(count);
    return made;
  };
  const made = await pass("prediction", outer.problem, draws, [0, settings.baseline ? 0.5 : 1]);
  if (!settings.baseline) return outcomeOf(draws, made, "completed");
  outer.offer(() => outcomeOf(draws, made, "running"));
  const { values: baseline } = await pass("baseline", settings.baseline, unchanged, [0.5, 1]);
  return outcomeOf(draws, { ...made, baseline }, "completed");
}
