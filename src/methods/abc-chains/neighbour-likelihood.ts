// The ABC likelihood estimated with no new simulation, from the past ones nearest in parameters (Craiu and Levi,
// section 4).
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { type Frame, whiten } from "../../stats/linear/frame.js";
import type { Rows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { NeighbourIndex } from "../../stats/samples/neighbours.js";

export interface History {
  /** In the frame's coordinates. */
  points: Rows;
  /** The kernel's weight on each simulation. It is zero for one that failed. */
  matches: Float64Array;
  neighbours: number;
  /** Whether a neighbour counts for less the further it is. */
  tapers: boolean;
  /** No simulation counts beyond this. Without it, a match at the history's edge would spread over the whole prior. */
  radius: number;
}

/** A chain comes back to a thread many times, and its index is dear to build. */
const indices: WeakMap<Rows, NeighbourIndex> = new WeakMap();

export function indexOf(points: Rows): NeighbourIndex {
  let index = indices.get(points);
  if (!index) indices.set(points, (index = NeighbourIndex.of(points)));
  return index;
}

/** Where fewer than this share of the neighbours are within the radius, one chance match would make a false peak. */
const SPARSE_SHARE = 0.1;

/** The mean weight of the simulations around a point. */
export function matchRate({ points, matches, neighbours, tapers, radius }: History, point: Float64Array): number {
  const found = indexOf(points).nearest(point, neighbours);
  const furthest = Math.min(found.distances[found.distances.length - 1], radius);
  let [matched, total, count] = [0, 0, 0];
  for (; count < found.indices.length && found.distances[count] <= radius; count++) {
    const weight = tapers ? 1 - found.distances[count] / furthest : 1;
    matched += weight * matches[found.indices[count]];
    total += weight;
  }
  return total > 0 ? (matched / total) * Math.min(1, count / (SPARSE_SHARE * neighbours)) : 0;
}

const neighbourLikelihood: (settings: { history: History; frame: Frame }) => Part<Likelihood> = definePart(
  "abc-neighbours",
  ({ history, frame }, { prior }) => {
    const space = new Space(prior, "natural");
    return {
      // A whole number goes to a random point of its cell, so that all the simulations in the cell count.
      estimate: (theta, { random }) => ({
        logLikelihood: Math.log(matchRate(history, whiten(frame, space.toLatent(theta, random)))),
      }),
    };
  },
);

export function neighbourEstimator(history: History, frame: Frame): Estimator {
  return { part: neighbourLikelihood({ history, frame }), simulationsEach: 0, extras: [] };
}
