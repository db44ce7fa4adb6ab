// Learns the random walk's covariance and scale from all chains together, in windows of growing length.
// Nothing adapts after the warm-up, so the kept steps are those of an ordinary Markov chain.
import type { Outcome } from "../method-runtime/outcome.js";
import type { Placement, Scope } from "../method-runtime/scope.js";
import { diagonalOf, regularFactor } from "../stats/linear/linalg.js";
import { sampleMoments } from "../stats/numerics/numeric.js";
import { columnOf, joinRows, pickColumns, sliceRows } from "../stats/numerics/rows.js";
import { mean, median } from "../stats/samples/describe.js";
import { type ChainState, type StepsInput, type Trace, metropolisSteps } from "./metropolis-steps.js";

export interface Tuned {
  states: ChainState[];
  /** The Cholesky factor of the posterior's covariance, as far as it is known. */
  spread: Float64Array;
}

export interface WarmupOptions extends Omit<StepsInput, "factor">, Placement {
  steps: number;
  /** A floor on the scale, for a noisy likelihood whose acceptance rate stays low however short the steps. */
  smallestScale: number;
  partial(traces: Trace[]): Outcome | null;
}

/** Shares of the warm-up. The last window tunes only the scale. */
const WINDOWS: readonly number[] = [0.08, 0.12, 0.2, 0.4, 0.2];

/** Roberts, Gelman and Gilks, "Weak convergence and optimal scaling of random walk Metropolis algorithms". */
export function walkFactor(spread: Float64Array): Float64Array {
  return spread.map((value) => (2.38 * value) / spread.length ** 0.25);
}

/** The mean covariance within chains, shrunk toward the one in use when there have been few moves. */
function learnSpread(traces: Trace[], { states, spread }: Tuned, scale: number): Float64Array {
  const size = states[0].latent.length;
  const coordinates = Array.from({ length: size }, (_, j) => j);
  const covariances = traces.map(
    (trace) => sampleMoments(pickColumns(sliceRows(trace, trace.count >> 3), coordinates)).covariance,
  );
  const moves = states.reduce((total, { accepted }) => total + accepted, 0);
  const trust = traces[0].count < 4 ? 0 : moves / (moves + 2 * size * (size + 2));
  const blended = spread.map((_, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    let inUse = 0;
    for (let k = 0; k < size; k++) inUse += spread[i * size + k] * spread[j * size + k];
    return (
      (trust > 0 ? trust * mean(covariances.map((covariance) => covariance[at])) : 0) + (1 - trust) * scale ** 2 * inUse
    );
  });
  return regularFactor(blended, diagonalOf(spread));
}

/** A chain left far below the others is stuck where there is no mass, and starts again from the best one's point. */
export function rescue<State extends { latent: Float64Array }>(states: State[], traces: Trace[]): State[] {
  const size = states[0].latent.length;
  const heights = traces.map((trace) => median(columnOf(sliceRows(trace, trace.count >> 1), size)));
  const best = Math.max(...heights);
  return states.map((state, c) =>
    heights[c] < best - 20 - 2 * size ? structuredClone(states[heights.indexOf(best)]) : state,
  );
}

export async function warmUp(outer: Scope, start: Tuned, options: WarmupOptions): Promise<Tuned> {
  const { estimator, move, targetAcceptance, steps, thin = 1 } = options;
  if (steps === 0) return start;
  return outer.loop(
    "warm-up",
    start,
    async (tuned, scope, window) => {
      const edge = (index: number): number => WINDOWS.slice(0, index).reduce((total, share) => total + share, 0);
      const count = Math.round(steps * edge(window + 1)) - Math.round(steps * edge(window));
      const done = window === WINDOWS.length - 1;
      if (count === 0) return { state: tuned, done };
      const { states, outputs } = await scope.advance(
        "steps",
        metropolisSteps,
        { estimator, move, targetAcceptance, thin, factor: walkFactor(tuned.spread) },
        {
          states: tuned.states.map((state) => ({ ...state, accepted: 0 })),
          count,
          simulationsEach: thin * estimator.simulationsEach,
          span: [edge(window), edge(window + 1)],
          partial: (chains) => options.partial(chains.outputs.map(joinRows)),
        },
      );
      const traces = outputs.map(joinRows);
      const logScale = Math.max(mean(states.map((state) => state.logScale)), Math.log(options.smallestScale));
      const spread = done ? tuned.spread : learnSpread(traces, { states, spread: tuned.spread }, Math.exp(logScale));
      const next = (done ? states : rescue(states, traces)).map((state) => ({
        ...state,
        logScale: done ? logScale : 0,
        accepted: 0,
      }));
      return { state: { states: next, spread }, done };
    },
    { stage: "warm-up", ...(options.span && { span: options.span }) },
  );
}
