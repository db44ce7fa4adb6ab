// Chooses where to simulate next, by the lower confidence bound of equation 45 in Gutmann and Corander.
import type { Frame } from "../../stats/linear/frame.js";
import { type Rows, asRows, indicesWhere, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import type { Random } from "../../stats/random/random.js";
import { predictAt, withPoints } from "../../stats/regression/gaussian-process.js";
import { maximum, mean, minimum } from "../../stats/samples/describe.js";
import { isInside } from "./region.js";
import { fromResponse, toResponse } from "./response.js";
import { successChances } from "./success.js";
import { type Setting, type Surrogate, logNormalCdf } from "./surrogate.js";
import { stepped, warped } from "./warp.js";

/** Infinity where a point may not be taken. */
type Objective = (latents: Float64Array[]) => Float64Array;

/** A point is passed over if its chance of success is below this share of the overall rate. */
const LEAST_CHANCE = 0.25;

/** η of equation 45, with ε = 0.1. */
function explorationWeight(points: number, dimension: number): number {
  return Math.sqrt(2 * ((dimension / 2 + 2) * Math.log(points) + Math.log(Math.PI ** 2 / 0.3)));
}

/** Minus the log likelihood if the response were `bound`. It rises with the bound, and can be added to a log prior. */
function costOf({ response, threshold, process }: Surrogate, expected: number, bound: number): number {
  if (response.target !== "synthetic-likelihood") return -logNormalCdf((threshold - bound) / Math.sqrt(process.noise));
  // Hope for values below the best counts in proportion, not exponentially, or it would outweigh any prior.
  const pivot = Math.max(bound, Math.min(expected, toResponse(response, response.origin)));
  return fromResponse(response, pivot) + response.unit * response.spread * (bound - pivot);
}

/** The lower confidence bound as a cost. When aware of the prior, it is less the log prior, as in Appendix B. */
export function lowerBound(surrogate: Surrogate, { space, region, modelling }: Setting, weight: number): Objective {
  const least = LEAST_CHANCE * mean(surrogate.successes.outcomes);
  return (latents) => {
    const logPriors = latents.map((latent) => (isInside(region, latent) ? space.logDensity(latent) : -Infinity));
    const allowed = indicesWhere(latents.length, (i) => logPriors[i] > -Infinity);
    const inputs = warped(
      surrogate.frame,
      space,
      rowsFrom(
        allowed.map((i) => latents[i]),
        space.prior.dimension,
      ),
    );
    const { means, variances } = predictAt(surrogate.process, inputs);
    const chances = successChances(surrogate.successes, inputs);
    const costs = new Float64Array(latents.length).fill(Infinity);
    allowed.forEach((i, k) => {
      // A failure leaves the process as uncertain as it was, so uncertainty attracts only as far as it can be resolved.
      const hope = weight * chances[k] ** 2 * Math.sqrt(variances[k]);
      const cost = costOf(surrogate, means[k], means[k] - hope) - Math.log(chances[k]);
      if (chances[k] >= least && cost < Infinity) costs[i] = cost - (modelling.priorAware ? logPriors[i] : 0);
    });
    return costs;
  };
}

export interface Found {
  latent: Float64Array;
  cost: number;
  /** The size of step that suits this place, in the frame's spreads. */
  scale: number;
}

function scattered(frame: Frame, latent: Float64Array, scale: number, random: Random): Float64Array {
  return stepped(
    frame,
    latent,
    latent.map(() => scale * random.normal()),
  );
}

/** Random search: near the points tried, at all distances from the best, and over the region; then around the winner. */
export function minimise(
  objective: Objective,
  surrogate: Surrogate,
  { space, region }: Setting,
  tried: Rows,
  random: Random,
  rounds: number,
): Found {
  const { frame } = surrogate;
  const size = tried.width;
  const anyTried = (): Float64Array => rowOf(tried, random.integer(tried.count));
  const candidates = Array.from({ length: 6 + 4 * size }).flatMap(() => [
    scattered(frame, anyTried(), 0.5, random),
    scattered(frame, frame.centre, Math.exp(random.uniform(-1, 3)), random),
    region.low.map((low, j) => random.uniform(low, region.high[j])),
    anyTried().slice(),
  ]);
  const costs = objective(candidates);
  let cost = minimum(costs);
  let latent = cost < Infinity ? candidates[costs.indexOf(cost)] : anyTried().slice();
  const scale = Math.cosh(Math.hypot(...warped(frame, space, asRows(latent, size)).values));
  for (let round = 0; round < rounds; round++) {
    const centre = latent;
    const near = Array.from({ length: 3 + 2 * size }, () =>
      scattered(frame, centre, (scale * 0.7 ** round) / Math.sqrt(size), random),
    );
    const nearCosts = objective(near);
    if (!(minimum(nearCosts) < cost)) continue;
    cost = minimum(nearCosts);
    latent = near[nearCosts.indexOf(cost)];
  }
  return { latent, cost, scale };
}

/** Steps that grow by about 2.5, so that five span the widths that a minimum can have. */
const LADDER: readonly number[] = [0.3, 0.8, 2, 5, 12];

/** Along each of the frame's axes, how far the objective stays within `tolerance` of its minimum. */
function reachOf(objective: Objective, frame: Frame, { latent, cost, scale }: Found, tolerance: number): Float64Array {
  return latent.map((_, axis) => {
    const sides = [-scale, scale].map((side) => {
      const costs = objective(
        LADDER.map((length) =>
          stepped(
            frame,
            latent,
            latent.map((__, j) => (j === axis ? side * length : 0)),
          ),
        ),
      );
      const rung = costs.findIndex((value) => value > cost + tolerance);
      if (rung < 0) return maximum(LADDER);
      // Between rungs the rise is taken to be quadratic, and at a wall it is unknown.
      return Math.max(LADDER[rung] * Math.sqrt(tolerance / (costs[rung] - cost)), rung > 0 ? LADDER[rung - 1] : 0.03);
    });
    return scale * Math.max(mean(sides), 0.7 * maximum(sides));
  });
}

export interface Request {
  count: number;
  isStochastic: boolean;
  /** The successes so far. */
  tried: Rows;
}

/** The next points. Within a batch, each is chosen as if those before it had given what the process expects of them. */
export function acquire(
  start: Surrogate,
  setting: Setting,
  { count, isStochastic, tried }: Request,
  random: Random,
): Rows {
  const { frame } = start;
  const size = tried.width;
  const chosen: Float64Array[] = [];
  for (let surrogate = start; ;) {
    const index = start.successes.outcomes.length + chosen.length;
    // Under a wide prior the paper's weight spends nearly every point on exploring, so two in three use one sd.
    const objective = lowerBound(surrogate, setting, index % 3 === 0 ? explorationWeight(index, size) : 1);
    const found = minimise(objective, surrogate, setting, tried, random, 4);
    let { latent } = found;
    if (isStochastic && found.cost < Infinity) {
      // This spreads the points about twice as wide as a one-dimensional posterior, and less in more dimensions.
      const reach = reachOf(objective, frame, found, 0.75 + 1.5 / size);
      const draws = Array.from({ length: 12 }, (_, k) =>
        stepped(
          frame,
          found.latent,
          reach.map((sd) => sd * 0.9 ** k * random.normal()),
        ),
      );
      latent = draws.find((draw) => objective([draw])[0] < Infinity) ?? latent;
    }
    if (chosen.push(latent) === count) return rowsFrom(chosen);
    const input = warped(frame, setting.space, asRows(latent, size));
    surrogate = {
      ...surrogate,
      process: withPoints(surrogate.process, input, predictAt(surrogate.process, input).means),
    };
  }
}
