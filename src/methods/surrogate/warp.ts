// The coordinates in which the Gaussian process works. One set of length scales cannot describe both a narrow posterior and
// the wide prior around it, so distances are measured in the spread of the best points, and shortened by asinh far from them.
import { frameOf } from "../../samplers/proposal.js";
import { type Frame, unwhiten, whitenRows } from "../../stats/linear/frame.js";
import type { Rows } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { equalWeights } from "../../stats/samples/weighted.js";

/** Distances are left about as they are up to this many spreads. */
const KNEE = 4;

export function frameAround(space: Space, best: Rows, random: Random): Frame {
  // Whole numbers are spread over their cells, so that equal ones still have a spread.
  const latents = space.toLatentRows(space.toParameterRows(best), random);
  return frameOf(space, latents, equalWeights(best.count));
}

/** A whole number's cell goes to its middle, where the model is run. */
export function warped(frame: Frame, { prior }: Space, latents: Rows): Rows {
  const { width } = latents;
  const middles = latents.values.map((latent, at) =>
    prior.supports[at % width].discrete ? Math.round(latent) : latent,
  );
  const out = whitenRows(frame, { ...latents, values: middles });
  const { values } = out;
  for (let row = 0; row < values.length; row += width) {
    let square = 0;
    for (let i = 0; i < width; i++) square += values[row + i] ** 2;
    const radius = Math.sqrt(square);
    for (let i = 0; i < width && radius > 0; i++) values[row + i] *= Math.asinh(radius / KNEE) / radius;
  }
  return out;
}

/** A point moved by `step`, which is in spreads along the frame's axes. */
export function stepped({ factor }: Frame, latent: Float64Array, step: ArrayLike<number>): Float64Array {
  return unwhiten({ centre: latent, factor }, step);
}
