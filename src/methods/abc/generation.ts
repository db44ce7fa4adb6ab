// One generation of population ABC: the first N acceptances by index.
import { type Placement, type Scope, gather } from "../../method-runtime/scope.js";
import type { Predictive } from "../../samplers/predictive.js";
import { logSumExp } from "../../stats/numerics/special.js";
import {
  type Particles,
  type SieveInput,
  firstParticles,
  joinParticles,
  joinSamples,
  sieveTask,
} from "../../techniques/acceptance/particles.js";

export interface GenerationOptions
  extends Pick<SieveInput, "proposal" | "distance" | "tolerance" | "sampleSize">, Placement {
  size: number;
  /** The simulations of one measurement. */
  simulationsEach: number;
  /** A guess at the acceptance rate that is not too low. */
  expectedRate: number;
  /** Where to give up. */
  mostMeasurements: number;
}

export interface Generation {
  /** Fewer than were asked for if the generation gave up. */
  particles: Particles;
  /** Its first simulations, accepted or not. */
  sample: Predictive;
  simulations: number;
  acceptanceRate: number;
}

/**
 * Simulations go out in rounds, each sized from the rate so far. Every simulation of a round is run and counted, so the
 * total depends on the seed alone and no worker runs past the budget. Most of the need is met cautiously, and the last
 * round aims a little high, so that few simulations are spare and few rounds are waited for.
 */
function nextRound(missing: number, size: number, accepted: number, simulations: number): number {
  const wanted =
    missing > 0.2 * size ? missing - (2 * missing) / Math.sqrt(accepted + 4) : missing + 2 * Math.sqrt(missing);
  return Math.ceil(Math.min((Math.max(wanted, missing / 4) * simulations) / Math.max(accepted, 0.5), 20 * simulations));
}

export async function runGeneration(outer: Scope, options: GenerationOptions): Promise<Generation> {
  const { proposal, distance, tolerance, size, sampleSize, simulationsEach } = options;
  const most = Math.min(options.mostMeasurements, Math.floor(outer.remaining / simulationsEach));
  const { parts, sample, accepted, measured } = await outer.loop(
    "generation",
    { parts: [] as Particles[], sample: joinSamples([]), accepted: 0, measured: 0 },
    async (state, scope, round) => {
      const wanted =
        round === 0
          ? Math.ceil(size / options.expectedRate)
          : nextRound(size - state.accepted, size, state.accepted, state.measured);
      const count = Math.min(wanted, most - state.measured);
      const input = { proposal, distance, tolerance, keep: null, sampleSize: round === 0 ? sampleSize : 0 };
      const reached = state.accepted / size;
      const replies = await gather(scope, "round", sieveTask, input, {
        count,
        simulationsEach,
        span: [reached, round === 0 ? 0.5 : 1],
      });
      const found = joinParticles(replies.map((reply) => reply.accepted));
      const next = {
        parts: [...state.parts, found],
        sample: round === 0 ? joinSamples(replies.map((reply) => reply.sample)) : state.sample,
        accepted: state.accepted + found.distances.length,
        measured: state.measured + count,
      };
      scope.report({ acceptanceRate: next.accepted / next.measured });
      return { state: next, done: next.accepted >= size || next.measured >= most };
    },
    options,
  );
  return {
    particles: firstParticles(joinParticles(parts), size),
    sample,
    simulations: measured * simulationsEach,
    acceptanceRate: accepted / measured,
  };
}

/**
 * Ionides's truncated importance sampling: no weight exceeds √N times the mean. No affordable proposal covers a long thin
 * tail well, and one lucky hit there would otherwise outweigh hundreds of draws. The bias vanishes as N grows.
 */
export function withCappedWeights(particles: Particles): Particles {
  const { logWeights } = particles;
  const cap = logSumExp(logWeights) - 0.5 * Math.log(logWeights.length);
  return { ...particles, logWeights: logWeights.map((logWeight) => Math.min(logWeight, cap)) };
}
