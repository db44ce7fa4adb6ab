// The loop that importance sampling, PMC and AMIS share: propose, weigh, and go on until the sample is worth enough.
import type { Outcome, StopReason } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import type { Part } from "../method-runtime/task.js";
import { JobError, type Warning } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
import { clamp } from "../stats/numerics/special.js";
import { effectiveSize, weightsFromLogs } from "../stats/samples/weighted.js";
import { type Evaluated, hasWeight, joinEvaluated } from "./importance.js";
import type { Proposal } from "./proposal.js";
import { type PosteriorSample, weightedSample } from "./sample.js";

/** How proposals adapt and generations combine. Its functions are pure, and its state is plain data. */
export interface Scheme<State> {
  initial: State;
  proposal(state: State): Part<Proposal>;
  absorb(state: State, generation: Evaluated): State;
  /** The sample so far, in parts whose weights share one constant. */
  pool(state: State): Evaluated[];
  /** False while the proposal is still looking for the posterior. */
  settled(state: State): boolean;
  report?(state: State): { details: Record<string, unknown>; warnings: Warning[] };
}

export interface GenerationOptions {
  /** Draws a generation and weighs it. It may offer the first part of one through `partial`. */
  weigh(
    scope: Scope,
    proposal: Part<Proposal>,
    count: number,
    partial: (first: Evaluated) => Outcome | null,
  ): Promise<Evaluated>;
  simulationsEach: number;
  /** The size of a generation. Without it, each is as large as the target seems to need. */
  particles?: number | undefined;
  /** A generation is not worth running below this size. */
  fewest?: number;
  /** Stops when the pool has this many draws or, without it, when it is worth `targetEss`. */
  draws?: number | undefined;
  targetEss: number;
  finish(sample: PosteriorSample): Outcome;
  /** What to change when the likelihood is zero everywhere that was tried. */
  cure: string;
}

/** Sampling toward `targetEss` gives up at this many evaluations for each effective draw and pair of parameters. */
const MOST_DRAWS_PER_EFFECTIVE = 40;
/** Generations that an adaptive scheme may spend before it settles. */
const MOST_UNSETTLED = 40;

export function poolEss(pool: readonly Evaluated[]): number {
  return hasWeight(pool) ? effectiveSize(weightsFromLogs(joinEvaluated(pool).logWeights)) : 0;
}

export async function sampleGenerations<State>(
  outer: Scope,
  scheme: Scheme<State>,
  options: GenerationOptions,
): Promise<Outcome> {
  const { particles, draws, targetEss, simulationsEach, fewest = 1 } = options;
  const most =
    (draws ?? MOST_DRAWS_PER_EFFECTIVE * targetEss * Math.max(1, outer.prior.dimension / 2)) +
    MOST_UNSETTLED * (particles ?? 0);
  const affordable = (scope: Scope): number =>
    simulationsEach === 0 ? Infinity : Math.floor(scope.remaining / simulationsEach);
  const outcome = (state: State, stopReason: StopReason): Outcome | null => {
    const pool = scheme.pool(state);
    if (!hasWeight(pool)) return null;
    return options.finish({
      ...weightedSample(outer.prior, joinEvaluated(pool), stopReason),
      ...scheme.report?.(state),
    });
  };
  /** The share of the goal that is reached, and the size of the next generation. */
  const progress = (state: State): { share: number; next: number } => {
    const pool = scheme.pool(state);
    const held = pool.reduce((total, { thetas }) => total + thetas.count, 0);
    const share = !scheme.settled(state) ? 0 : draws === undefined ? poolEss(pool) / targetEss : held / draws;
    if (draws !== undefined)
      return { share, next: Math.max(fewest, Math.min(particles ?? draws, Math.ceil(draws * (1 - share) - 1e-6))) };
    return { share, next: particles ?? (held === 0 ? targetEss : Math.ceil(held * clamp(1.05 / share - 1, 0.1, 3))) };
  };

  const end = await outer.loop<{ state: State; evaluated: number; stopReason: StopReason }>(
    "generations",
    { state: scheme.initial, evaluated: 0, stopReason: "running" },
    async (at, scope) => {
      const before = progress(at.state);
      const count = Math.min(before.next, affordable(scope), Math.max(fewest, Math.ceil(most - at.evaluated)));
      if (count < fewest) return { state: { ...at, stopReason: "simulation-budget" }, done: true };
      if (at.evaluated > 0) scope.offer(() => outcome(at.state, "running"));
      const generation = await scope.step(
        "generation",
        (inner) =>
          options.weigh(inner, scheme.proposal(at.state), count, (first) =>
            outcome(
              at.evaluated > 0 && particles && first.thetas.count < count / 2
                ? at.state
                : scheme.absorb(at.state, first),
              "running",
            ),
          ),
        { span: [before.share, Math.min(1, before.share + count / (draws ?? 3 * targetEss))] },
      );
      const [state, evaluated] = [scheme.absorb(at.state, generation), at.evaluated + count];
      const goal = draws === undefined ? "converged" : "completed";
      const stopReason = progress(state).share >= 1 ? goal : evaluated >= most ? "iteration-limit" : "running";
      return { state: { state, evaluated, stopReason }, done: stopReason !== "running" };
    },
    { stage: "sampling", span: [0, 1] },
  );
  const last = outcome(end.state, end.stopReason);
  if (last) return last;
  if (end.evaluated === 0)
    throw new JobError("budget-too-small", "The budget left no simulations for the sampler. Raise budget.simulations.");
  throw new JobError(
    "no-start",
    `The likelihood was zero at all ${counted(end.evaluated, "point")} tried. ${options.cure}`,
  );
}

/** Plain importance sampling: one proposal throughout. */
export function fixedScheme(proposal: Part<Proposal>): Scheme<Evaluated[]> {
  return {
    initial: [],
    proposal: () => proposal,
    absorb: (parts, generation) => [...parts, generation],
    pool: (parts) => parts,
    settled: () => true,
  };
}
