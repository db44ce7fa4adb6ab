// Population Monte Carlo (Cappé, Guillin, Marin and Robert, "Population Monte Carlo"). Each generation is an importance
// sample from kernels on the one before. Flattened weights shape the kernels; the true ones weigh the draws.
import { logSumExp } from "../stats/numerics/special.js";
import type { Prior } from "../stats/priors/prior.js";
import { type Scheme, poolEss } from "./generations.js";
import { type Evaluated, hasWeight } from "./importance.js";
import {
  CLOSE_ENOUGH,
  type Cloud,
  NO_REST,
  type Rest,
  flatten,
  hasRested,
  locationWarnings,
  proposalAround,
  restAfter,
} from "./locate.js";
import { fromPrior } from "./proposal.js";

interface Population {
  /** Null until some point has weight. Till then the prior proposes. */
  cloud: Cloud | null;
  settled: boolean;
  rest: Rest;
  pool: Evaluated[];
  /** The effective size of each generation. */
  history: number[];
}

/** A generation's weights are known only up to its own constant, so each is scaled to sum to its effective size. */
function scaled(generation: Evaluated, ess: number): Evaluated {
  const shift = Math.log(ess) - logSumExp(generation.logWeights);
  return { ...generation, logWeights: generation.logWeights.map((value) => value + shift) };
}

/**
 * Generations are pooled once the population has stopped moving, or from the first of all when `start`
 * has settled. `width` is the kernels' covariance over the population's.
 */
export function pmcScheme(
  prior: Prior,
  start: (Cloud & { settled: boolean }) | null,
  width: number = 1,
): Scheme<Population> {
  return {
    initial: {
      cloud: start && { latents: start.latents, weights: start.weights },
      settled: start?.settled ?? false,
      rest: NO_REST,
      pool: [],
      history: [],
    },
    proposal: ({ cloud }) => (cloud ? proposalAround({ prior }, cloud, width) : fromPrior),
    absorb(state, generation) {
      const ess = poolEss([generation]);
      const history = [...state.history, ess];
      if (!hasWeight([generation])) return { ...state, history };
      const { weights, power } = flatten(generation.logWeights);
      const cloud = { latents: generation.latents, weights };
      const rest = restAfter(state.rest, cloud);
      return {
        cloud,
        rest,
        settled: state.settled || (power >= CLOSE_ENOUGH && rest.rounds > 0) || hasRested(rest, power),
        pool: [...(state.settled ? state.pool : []), scaled(generation, ess)],
        history,
      };
    },
    pool: ({ pool }) => pool,
    settled: ({ settled }) => settled,
    report: (state) => ({
      details: { generationEss: state.history, pooledGenerations: state.pool.length },
      warnings: locationWarnings(state),
    }),
  };
}
