// NUTS with a warm-up that learns the metric from all chains together. Nothing adapts after the warm-up.
import type { Outcome } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import type { Warning } from "../platform/errors.js";
import { counted, formatCount, formatShare } from "../platform/phrases.js";
import { columnsOf, joinRows, sliceRows } from "../stats/numerics/rows.js";
import { mean, median, sum } from "../stats/samples/describe.js";
import { type ChainSample, type ChainSettings, latentsOf, sampleChains, warmupOutcome } from "./chain-sampling.js";
import type { ExactStart } from "./exact-start.js";
import type { Target } from "./exact-target.js";
import { refineMetric } from "./metric.js";
import { rescue } from "./metropolis-warmup.js";
import { MOST_DEPTH, nutsState, nutsSteps } from "./nuts-steps.js";

export interface NutsOptions<Result> extends ChainSettings {
  target: Target;
  start: ExactStart;
  targetAcceptance: number;
  finish(sample: Omit<ChainSample, "details"> & Pick<Outcome, "details">): Result;
}

/** Where each window ends, as a share of the warm-up. The last window tunes only the step size. */
const WINDOWS = { fromPeak: [0.2, 0.65, 1], otherwise: [0.04, 0.1, 0.2, 0.4, 0.85, 1] } as const;

/** Each doubles the cost. What a quarter of the step does not mend needs another parameterisation. */
const MOST_HALVINGS = 2;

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

export async function sampleNuts<Result extends Outcome>(outer: Scope, options: NutsOptions<Result>): Promise<Result> {
  const { target, start, targetAcceptance } = options;
  const { dimension } = outer.prior;
  const warmup = options.warmup ?? (start.isPeak ? 150 : 600);
  const ends = (start.isPeak ? WINDOWS.fromPeak : WINDOWS.otherwise).map((share) => Math.round(share * warmup));
  const finish = (sample: ChainSample, stepSize?: number): Result => {
    const [divergent, leapfrogs, acceptance] = columnsOf(sample.extras);
    const divergences = sum(divergent);
    const longest = leapfrogs.filter((count) => count === 2 ** MOST_DEPTH - 1).length;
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

  const { states, metric } = await outer.loop(
    "warm-up",
    { states: start.latents.map((latent) => nutsState(latent, -0.25 * Math.log(dimension))), metric: start.metric },
    async (tuned, scope, window) => {
      const [from, to] = [ends[window - 1] ?? 0, ends[window]];
      const done = window === ends.length - 1;
      if (from === to) return { state: tuned, done };
      const chains = await scope.advance(
        "steps",
        nutsSteps,
        { target, metric: tuned.metric, targetAcceptance },
        {
          states: tuned.states,
          count: to - from,
          simulationsEach: 0,
          span: [from / warmup, to / warmup],
          partial: ({ outputs }) => warmupOutcome(scope.prior, outputs.map(joinRows), warmup, finish),
        },
      );
      const traces = chains.outputs.map(joinRows);
      const logStep = median(chains.states.map(({ adaptation }) => adaptation.average));
      const learns = !done && to - from >= 10 && (to - from) * options.chains >= 40;
      const settled = traces.map((trace) => latentsOf(sliceRows(trace, trace.count >> 2), dimension));
      return {
        state: {
          states: (learns ? rescue(chains.states, traces) : chains.states).map(({ latent }) =>
            nutsState(latent, logStep),
          ),
          metric: learns ? refineMetric(tuned.metric, settled) : tuned.metric,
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
    const result = await outer.step(
      `draws-${halvings}`,
      (scope) =>
        sampleChains(scope, {
          ...options,
          task: nutsSteps,
          input: { target, metric, targetAcceptance: null },
          states: states.map(({ latent }) => nutsState(latent, logStep)),
          simulationsEach: 0,
          warmup,
          firstStepsPerDraw: 1.2,
          mostStepsPerDraw: 30,
          finish: (sample) => finish(sample, Math.exp(logStep)),
        }),
      halvings === 0 ? { span: [0, 1] } : {},
    );
    const diverged = result.warnings.some(({ code }) => code === "divergences");
    if (!diverged || !mayHalve || halvings === MOST_HALVINGS || result.stopReason !== "converged") return result;
  }
}
