// NUTS with a warm-up that learns the metric from all chains together. Nothing adapts after the warm-up.
import type { Outcome } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import type { Warning } from "../platform/errors.js";
import { counted, formatCount, formatShare } from "../platform/phrases.js";
import type { Frame } from "../stats/linear/frame.js";
import { columnsOf, joinRows, sliceRows } from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import { mean, median, sum } from "../stats/samples/describe.js";
import { type ChainSample, type ChainSettings, latentsOf, sampleChains, warmupOutcome } from "./chain-sampling.js";
import type { ExactStart } from "./exact-start.js";
import { type Target, asTrial, gradientCost } from "./exact-target.js";
import { refineMetric } from "./metric.js";
import { rescue } from "./metropolis-warmup.js";
import { JUMPS, modesOf } from "./mode-jumps.js";
import { MOST_DEPTH, nutsState, nutsSteps } from "./nuts-steps.js";

export interface NutsOptions<Result> extends ChainSettings {
  target: Target;
  start: ExactStart;
  targetAcceptance: number;
  /** Shortens the paths, for a pilot. */
  mostDepth?: number;
  finish(sample: Omit<ChainSample, "details"> & Pick<Outcome, "details">): Result;
}

/** Where each window ends, as a share of the warm-up. The last window tunes only the step size. */
const WINDOWS = { fromPeak: [0.2, 0.65, 1], otherwise: [0.04, 0.1, 0.2, 0.4, 0.85, 1] } as const;

/** Each doubles the cost. What a quarter of the step does not mend needs another parameterisation. */
const MOST_HALVINGS = 2;
/** For each chain, under a budget. */
const SURE_STEPS = 100;

function pathWarnings(divergences: number, longest: number, steps: number): Warning[] {
  const warnings: Warning[] = [];
  if (divergences > 0) {
    const message = `${formatCount(divergences)} of ${counted(steps, "step")} diverged or met a region of zero density, so the chains may miss a narrow part of the posterior. Raise targetAcceptance toward 0.99, or reparameterise the model; at a hard boundary, use the metropolis sampler.`;
    warnings.push({ code: "divergences", message });
  }
  if (longest > 0.1 * steps) {
    const message = `${formatShare(longest / steps)} of the paths were cut off before they turned, so the chains move slowly. Raise warmup, or reparameterise the model.`;
    warnings.push({ code: "long-paths", message });
  }
  return warnings;
}

/** The longest paths that `steps` steps in all can be sure to pay for, and the most that a step then simulates. */
function pathLimits(
  scope: Scope,
  options: NutsOptions<unknown>,
  steps: number,
): { depth: number; simulationsEach: number } {
  const { mostDepth = MOST_DEPTH } = options;
  const cost = gradientCost(options.target);
  if (cost === 0) return { depth: mostDepth, simulationsEach: 0 };
  const depth = clamp(Math.floor(Math.log2(scope.remaining / (steps * cost) - JUMPS - 1) || 1), 1, mostDepth);
  return { depth, simulationsEach: cost * (2 ** depth + JUMPS + 1) };
}

export async function sampleNuts<Result extends Outcome>(outer: Scope, options: NutsOptions<Result>): Promise<Result> {
  const { target, start, targetAcceptance } = options;
  const { dimension } = outer.prior;
  const warmup = options.warmup ?? (start.isPeak ? 150 : 600);
  const ends = (start.isPeak ? WINDOWS.fromPeak : WINDOWS.otherwise).map((share) => Math.round(share * warmup));
  const finish = (sample: ChainSample, stepSize?: number, depth: number = MOST_DEPTH): Result => {
    const [divergent, leapfrogs, acceptance] = columnsOf(sample.extras);
    const divergences = sum(divergent);
    const longest = leapfrogs.filter((count) => count === 2 ** depth - 1).length;
    return options.finish({
      ...sample,
      warnings: [...sample.warnings, ...pathWarnings(divergences, longest, divergent.length)],
      details: {
        ...sample.details,
        acceptanceRate: mean(acceptance),
        stepSize,
        leapfrogsPerStep: mean(leapfrogs),
        divergences,
      },
    });
  };

  const { states, metric, modes } = await outer.loop(
    "warm-up",
    {
      states: start.latents.map((latent) => nutsState(latent, -0.25 * Math.log(dimension))),
      metric: start.metric,
      modes: [] as Frame[],
    },
    async (tuned, scope, window) => {
      const [from, to] = [ends[window - 1] ?? 0, ends[window]];
      const done = window === ends.length - 1;
      if (from === to) return { state: tuned, done };
      const { depth, simulationsEach } = pathLimits(scope, options, (warmup - from) * options.chains);
      const chains = await scope.advance(
        "steps",
        nutsSteps,
        { target: asTrial(target), metric: tuned.metric, targetAcceptance, depth },
        {
          states: tuned.states,
          count: to - from,
          simulationsEach,
          span: [from / warmup, to / warmup],
          partial: ({ outputs }) => warmupOutcome(scope.prior, outputs.map(joinRows), warmup, finish),
        },
      );
      const traces = chains.outputs.map(joinRows);
      const logStep = median(chains.states.map(({ adaptation }) => adaptation.average));
      const learns = !done && to - from >= 10 && (to - from) * options.chains >= 40;
      const settled = traces.map((trace) => latentsOf(sliceRows(trace, trace.count >> 2), dimension));
      const refined = learns ? refineMetric(tuned.metric, settled) : tuned.metric;
      return {
        state: {
          modes: learns && target.curve ? modesOf(settled, refined) : tuned.modes,
          states: (learns ? rescue(chains.states, traces) : chains.states).map(({ latent }) =>
            nutsState(latent, logStep),
          ),
          metric: refined,
        },
        done,
      };
    },
    { stage: "warm-up", span: [0, 0.2] },
  );

  // A few divergences usually mean only that the step is too long for some corner, so a run of open length starts over.
  const mayHalve = options.iterations === undefined && outer.prior.spec.constraints.length === 0;
  for (let halvings = 0; ; halvings++) {
    const logStep = states[0].logStep - halvings * Math.LN2;
    // Paths are seldom as long as they may be, so a budget that is sure of this many steps pays for several times more.
    const { depth, simulationsEach } = pathLimits(outer, options, options.chains * (options.iterations ?? SURE_STEPS));
    const result = await outer.step(
      `draws-${halvings}`,
      (scope) =>
        sampleChains(scope, {
          ...options,
          task: nutsSteps,
          input: { target, metric, targetAcceptance: null, depth, modes },
          states: states.map(({ latent }) => nutsState(latent, logStep)),
          simulationsEach,
          isCostLoose: true,
          warmup,
          firstStepsPerDraw: 1.2,
          mostStepsPerDraw: 30,
          finish: (sample) => finish(sample, Math.exp(logStep), depth),
        }),
      halvings === 0 ? { span: [0, 1] } : {},
    );
    const diverged = result.warnings.some(({ code }) => code === "divergences");
    const canRepeat = outer.remaining >= outer.spent;
    if (!diverged || !canRepeat || !mayHalve || halvings === MOST_HALVINGS || result.stopReason !== "converged")
      return result;
  }
}
