// The self-scaling burn-in (Sisson and Fan, equation 1.4.1). A chain's tolerance is the distance of its own simulation,
// but no less than the target, so it falls with each move until it arrives there.
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Likelihood } from "../../samplers/likelihood.js";
import { type ChainState, type Move, metropolisSteps } from "../../samplers/metropolis-steps.js";
import { type Tuned, walkFactor } from "../../samplers/metropolis-warmup.js";
import { ZERO, epsilonOf, extraNames, extrasOf } from "./kernel-likelihood.js";
import type { Gauge } from "./survey.js";
import { type Tolerance, plannedSimulations } from "./tolerance.js";

export interface BurnIn {
  states: ChainState[];
  /** Whether every chain reached the target. */
  arrived: boolean;
  /** Each chain's tolerance after so many steps. */
  curve: { steps: number; tolerances: number[] }[];
}

const selfScaling: (settings: { gauge: Gauge; target: number }) => Part<Likelihood> = definePart(
  "abc-self-scaling",
  async ({ gauge, target }, context) => {
    const distance = await openPart(gauge.part, context);
    return {
      async estimate(theta, evaluation) {
        const { current = ZERO, needed = -Infinity } = evaluation.chain ?? {};
        if (needed >= 0) return ZERO;
        const measured = await distance.measure(evaluation.simulations(theta, 1));
        const [found] = measured.distances;
        if (found > (epsilonOf(current) ?? Number.MAX_VALUE)) return ZERO;
        return { logLikelihood: 0, extras: extrasOf(measured, 0, gauge.recorded, Math.max(target, found)) };
      },
    };
  },
);

/** A distance at which each kernel still gives a fair weight, as a multiple of its width. */
const TARGETS: Record<Tolerance["kernel"], number> = { uniform: 1, gaussian: 3, epanechnikov: 0.95, triangular: 0.95 };

/** Rounds double up to this, which bounds the steps wasted after the chains arrive. */
const LONGEST_ROUND = 8192;

export async function burnIn(
  outer: Scope,
  start: Tuned,
  { gauge, tolerance, move }: { gauge: Gauge; tolerance: Tolerance; move: Part<Move> | null },
): Promise<BurnIn> {
  const target = TARGETS[tolerance.kernel] * tolerance.epsilon;
  const { simulationsEach } = gauge;
  const estimator = { part: selfScaling({ gauge, target }), simulationsEach, extras: extraNames(gauge) };
  const input = { estimator, move, targetAcceptance: null, factor: walkFactor(start.spread) };
  const allowance = Math.min(plannedSimulations(outer.problem, outer.remaining) / 4, 1e6);
  const most = Math.max(1, Math.floor(allowance / (start.states.length * simulationsEach)));
  return outer.loop<BurnIn>(
    "burn-in",
    { states: start.states, arrived: false, curve: [] },
    async ({ states: before, curve }, scope) => {
      const taken = curve.at(-1)?.steps ?? 0;
      const count = Math.min(Math.max(taken, 1), LONGEST_ROUND, most - taken);
      const { states } = await scope.advance("steps", metropolisSteps, input, {
        states: before,
        count,
        simulationsEach,
      });
      const tolerances = states.map(({ estimate }) => epsilonOf(estimate ?? ZERO) ?? Infinity);
      const arrived = tolerances.every((epsilon) => epsilon <= target);
      return {
        state: { states, arrived, curve: [...curve, { steps: taken + count, tolerances }] },
        done: arrived || taken + count === most,
      };
    },
    { stage: "burn-in" },
  );
}
