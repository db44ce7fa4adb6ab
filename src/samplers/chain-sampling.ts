// Runs tuned chains of any kind until their draws are worth enough.
import { z } from "zod";
import type { Draws } from "../data/draws.js";
import type { Outcome, StopReason } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import type { ChainTask } from "../method-runtime/task.js";
import { JobError, type Warning } from "../platform/errors.js";
import {
  type Rows,
  columnOf,
  columnsOf,
  indicesWhere,
  joinRows,
  pickColumns,
  sliceRows,
} from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import { diagnoseChains } from "../stats/samples/convergence.js";
import { rhatLimit } from "./chain-checks.js";

/** A row for each step: the latent point, the log target, the log-likelihood, and then any extras. */
export type Trace = Rows;

/** The options of every method that runs chains. */
export const chainOptions = {
  chains: z.int().min(1).max(64).default(4).describe("Chains, which run side by side."),
  iterations: z
    .int()
    .min(8)
    .max(10_000_000)
    .optional()
    .describe("Kept steps for each chain. By default, as many as targetEss needs."),
  warmup: z
    .int()
    .min(0)
    .max(10_000_000)
    .optional()
    .describe(
      "Steps for each chain that tune the proposal and are not kept. By default, from the number of parameters.",
    ),
  targetEss: z
    .int()
    .min(10)
    .max(1_000_000)
    .default(1000)
    .describe("Without iterations, sampling goes on until every parameter has this many effective draws."),
};

export type ChainSettings = z.output<z.ZodObject<typeof chainOptions>>;

export interface ChainSample {
  draws: Draws;
  logLikelihoods: Float64Array;
  extras: Rows;
  stopReason: StopReason;
  warnings: Warning[];
  details: { iterations: number; warmup: number; acceptanceRate: number };
}

export interface ChainRun<Input, State, Result> extends ChainSettings {
  task: ChainTask<Input, State, Trace>;
  input: Input;
  states: State[];
  simulationsEach: number;
  /** Whether a step usually runs far fewer than that, so that some of the budget is left when a round is cut short. */
  isCostLoose?: boolean;
  /** The warm-up steps that each chain took. */
  warmup: number;
  /** Sampling toward `targetEss` gives up at this many steps, over all chains, for each effective draw. */
  mostStepsPerDraw: number;
  /** The steps for each effective draw with which to begin. */
  firstStepsPerDraw: number;
  /** Throws if the chains cannot go on. */
  check?(states: State[]): void;
  finish(sample: ChainSample, states: State[]): Result;
}

/** Split R-hat needs a few steps in each half of a chain. */
export const FEWEST_KEPT = 8;

/** About how many draws the chains will keep. */
export function chainDraws({ chains, iterations, targetEss }: ChainSettings): number {
  return iterations === undefined ? 20 * targetEss : chains * iterations;
}

/** Steps for each chain that the allowance can pay for. */
export function affordableSteps(scope: Scope, chains: number, simulationsEach: number): number {
  return simulationsEach === 0 ? Infinity : Math.floor(scope.remaining / (chains * simulationsEach));
}

export function latentsOf(trace: Trace, dimension: number): Rows {
  return pickColumns(
    trace,
    indicesWhere(dimension, () => true),
  );
}

function thetasOf(prior: Prior, trace: Trace): Rows {
  return new Space(prior, "unbounded").toParameterRows(latentsOf(trace, prior.dimension));
}

/** Chains are cut to the length of the shortest, which matters only while they run. */
function sampleOf(prior: Prior, traces: Trace[], warmup: number, stopReason: StopReason): ChainSample | null {
  const { names } = prior;
  const iterations = Math.min(...traces.map(({ count }) => count));
  if (iterations < FEWEST_KEPT) return null;
  const all = joinRows(traces.map((trace) => sliceRows(trace, 0, iterations)));
  const logLikelihoods = columnOf(all, names.length + 1);
  if (logLikelihoods.every((value) => value === -Infinity)) return null;
  let moves = 0;
  for (let i = 1; i < all.count; i++)
    moves += Number(i % iterations !== 0 && all.values[i * all.width] !== all.values[(i - 1) * all.width]);
  const message =
    "Some kept draws come from before their chain had found a point of positive likelihood. Raise warmup.";
  return {
    draws: { names, rows: thetasOf(prior, all), weights: null, chains: traces.length },
    logLikelihoods,
    extras: pickColumns(
      all,
      indicesWhere(all.width, (j) => j >= names.length + 2),
    ),
    stopReason,
    warnings: logLikelihoods.includes(-Infinity) ? [{ code: "late-start", message }] : [],
    details: { iterations, warmup, acceptanceRate: moves / (all.count - traces.length) },
  };
}

/** The outcome of chains that are stopped in their warm-up. */
export function warmupOutcome(
  prior: Prior,
  traces: Trace[],
  warmup: number,
  finish: (sample: ChainSample) => Outcome,
): Outcome | null {
  const sample = sampleOf(prior, traces, warmup, "running");
  const outcome = sample && finish(sample);
  const message =
    "The chains were still warming up, so these draws may reflect their starting points more than the posterior. Give the job more time.";
  return outcome && { ...outcome, warnings: [{ code: "warm-up-unfinished", message }, ...outcome.warnings] };
}

interface Verdict {
  next: number;
  stopReason?: StopReason;
}

/** Whether to stop, and if not, how many more steps to take. */
function judge(
  scope: Scope,
  run: ChainSettings & { simulationsEach: number; mostStepsPerDraw: number },
  traces: Trace[],
  wasCut: boolean,
): Verdict {
  const { iterations, targetEss, chains } = run;
  const kept = traces[0].count;
  if (iterations !== undefined || kept < FEWEST_KEPT)
    return { next: 0, stopReason: wasCut ? "simulation-budget" : "completed" };
  const diagnostics = columnsOf(thetasOf(scope.prior, joinRows(traces))).map((column) =>
    diagnoseChains(column, chains),
  );
  // A whole-number parameter that the data pin down is constant, and has no diagnostics.
  const varying = diagnostics.filter(({ bulkEss }, j) => !(Number.isNaN(bulkEss) && scope.prior.supports[j].discrete));
  const ess = Math.min(...varying.map(({ bulkEss, tailEss }) => Math.min(bulkEss || 0, 2 * (tailEss || Infinity))));
  const agree = varying.every(
    ({ rhat, bulkEss }) => rhat <= Math.min(1 + Math.max(0.01, 10 / targetEss), rhatLimit(bulkEss)),
  );
  if (ess >= targetEss && agree) return { next: 0, stopReason: "converged" };
  if (wasCut || affordableSteps(scope, chains, run.simulationsEach) === 0)
    return { next: 0, stopReason: "simulation-budget" };
  const most = Math.ceil((run.mostStepsPerDraw * targetEss) / chains);
  if (kept >= most) return { next: 0, stopReason: "iteration-limit" };
  return { next: Math.min(Math.ceil(kept * clamp((1.1 * targetEss) / ess - 1, 0.2, 3)), most - kept) };
}

export async function sampleChains<Input, State, Result extends Outcome>(
  outer: Scope,
  run: ChainRun<Input, State, Result>,
): Promise<Result> {
  const { chains, iterations, simulationsEach } = run;
  const outcomeOf = (traces: Trace[], states: State[], stopReason: StopReason): Result | null => {
    const sample = sampleOf(outer.prior, traces, run.warmup, stopReason);
    return sample && run.finish(sample, states);
  };
  const next = iterations ?? Math.max(FEWEST_KEPT, Math.ceil((run.firstStepsPerDraw * run.targetEss) / chains));
  const last = await outer.loop<Verdict & { states: State[]; traces: Trace[] }>(
    "sampling",
    { states: run.states, traces: [], next },
    async (state, scope, round) => {
      const count = Math.min(state.next, affordableSteps(scope, chains, simulationsEach));
      const extend = (outputs: Trace[][]): Trace[] =>
        outputs.map((stretches, c) => joinRows([...state.traces.slice(c, c + 1), ...stretches]));
      const { states, outputs } = await scope.advance("steps", run.task, run.input, {
        states: state.states,
        count,
        simulationsEach,
        span: iterations === undefined ? [1 - 0.6 ** round, 1 - 0.6 ** (round + 1)] : [0, 1],
        partial: (sofar) => outcomeOf(extend(sofar.outputs), sofar.states, "running"),
      });
      const traces = extend(outputs);
      run.check?.(states);
      const verdict = judge(scope, run, traces, count < state.next && !(run.isCostLoose && iterations === undefined));
      return { state: { states, traces, ...verdict }, done: verdict.stopReason !== undefined };
    },
    { stage: "sampling", span: [0.2, 1] },
  );
  const outcome = outcomeOf(last.traces, last.states, last.stopReason ?? "completed");
  if (outcome) return outcome;
  throw new JobError(
    "budget-too-small",
    "The budget left the chains almost no steps to keep. Raise budget.simulations, or use fewer chains or simulations a step.",
  );
}
