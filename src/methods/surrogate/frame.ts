// The coordinates in which the Gaussian process works. One set of length scales cannot describe both a narrow posterior and
// the wide prior around it, so distances are measured in the spread of the best points, and shortened by asinh far from them.
import { spreadFactor } from "../../samplers/proposal.js";
import { multiplyLower } from "../../stats/linear/linalg.js";
import { type Rows, makeRows } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { equalWeights, weightedMoments } from "../../stats/samples/weighted.js";

export interface Frame {
  centre: Float64Array;
  /** The Cholesky factor of the best points' covariance. */
  factor: Float64Array;
}

/** Distances are left about as they are up to this many spreads. */
const KNEE = 4;

export function frameAround(space: Space, best: Rows, random: Random): Frame {
  // Whole numbers are spread over their cells, so that equal ones still have a spread.
  const latents = space.toLatentRows(space.toParameterRows(best), random);
  const weights = equalWeights(best.count);
  return { centre: weightedMoments(latents, weights).mean, factor: spreadFactor(space, latents, weights, 1) };
}

/** A whole number's cell goes to its middle, where the model is run. */
export function inFrame({ centre, factor }: Frame, space: Space, latents: Rows): Rows {
  const { count, width } = latents;
  const { supports } = space.prior;
  const out = makeRows(count, width);
  const { values } = out;
  for (let row = 0; row < count * width; row += width) {
    let square = 0;
    for (let i = 0; i < width; i++) {
      const latent = latents.values[row + i];
      let rest = (supports[i].discrete ? Math.round(latent) : latent) - centre[i];
      for (let j = 0; j < i; j++) rest -= factor[i * width + j] * values[row + j];
      values[row + i] = rest / factor[i * width + i];
      square += values[row + i] ** 2;
    }
    const radius = Math.sqrt(square);
    for (let i = 0; i < width && radius > 0; i++) values[row + i] *= Math.asinh(radius / KNEE) / radius;
  }
  return out;
}

/** A point moved by `step`, which is in spreads along the frame's axes. */
export function stepped({ factor }: Frame, latent: Float64Array, step: ArrayLike<number>): Float64Array {
  return multiplyLower(factor, step).map((value, j) => latent[j] + value);
}
