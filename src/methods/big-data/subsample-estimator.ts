import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import type { Move } from "../../samplers/metropolis-steps.js";
import { unwhiten, whiten } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { mean, variance } from "../../stats/samples/describe.js";
import type { ControlVariate } from "./control-variates.js";
import { drawRows } from "./peak.js";

export interface Subsample {
  controlVariate: Part<ControlVariate>;
  /** In the data, and in a subsample. */
  rows: number;
  size: number;
  /** The share of the subsample that each proposal draws afresh. */
  renewed: number;
  biasCorrection: boolean;
}

const subsamplePart = definePart<Subsample, Likelihood>(
  "subsample",
  async ({ controlVariate, rows, size, renewed, biasCorrection }, context) => {
    const expand = await openPart(controlVariate, context);
    const block = Math.ceil(renewed * size);
    return {
      async estimate(theta, { random, chain }) {
        // A block of the indices is proposed with θ, and is kept or refused with it.
        const current = block < size ? (chain?.current.memory as Int32Array | undefined) : undefined;
        const chosen = current?.slice() ?? drawRows(rows, size, random);
        if (current) {
          const from = random.integer(size);
          drawRows(rows, block, random).forEach((row, k) => (chosen[(from + k) % size] = row));
        }
        const { total, remainders } = await expand(theta, chosen);
        const noise = (rows * rows * variance(remainders)) / size;
        // The exponential of a Gaussian estimate is too large by a factor of exp(variance / 2).
        const logLikelihood = total + rows * mean(remainders) - (biasCorrection ? noise / 2 : 0);
        return { logLikelihood, extras: [noise], ...(block < size && { memory: chosen }) };
      },
    };
  },
);

/** Its one extra is the estimated variance of the log-likelihood. */
export function subsampleEstimator(subsample: Subsample): Estimator {
  return { part: subsamplePart(subsample), simulationsEach: 0, extras: ["variance"] };
}

/** Independent proposals from a Student t about the mode, whose tails cover those of a nearly Gaussian posterior. */
export const jumpAbout: (peak: { mode: Float64Array; spread: Float64Array }) => Part<Move> = definePart(
  "jump-about-peak",
  ({ mode, spread }): Move => {
    const frame = { centre: mode, factor: spread };
    const degrees = 5 + 2 * mode.length;
    const logDensity = (round: Float64Array): number =>
      (-(degrees + mode.length) / 2) * Math.log1p(dot(round, round) / degrees);
    return {
      propose(current, random, out) {
        const scale = 1 / Math.sqrt(random.gamma(degrees / 2, degrees / 2));
        const round = mode.map(() => scale * random.normal());
        out.set(unwhiten(frame, round));
        return logDensity(whiten(frame, current)) - logDensity(round);
      },
    };
  },
);
