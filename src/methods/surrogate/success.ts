// The chance that a simulation succeeds, by kernel regression on the points tried. It multiplies the likelihood, and the
// Gaussian process sees only the successes, so a failing region leaves no cliff in it.
import { type Rows, rowOf } from "../../stats/numerics/rows.js";
import { mean, minimum } from "../../stats/samples/describe.js";

export interface Successes {
  /** In the frame. */
  points: Rows;
  /** 1 or 0. */
  outcomes: Float64Array;
  /** Along each axis. */
  bandwidths: Float64Array;
}

/** In the frame's units: from so wide that an axis is ignored, then by halves. */
const BANDWIDTHS: readonly number[] = [10, 1.5, 0.8, 0.4, 0.2, 0.1, 0.05];
/** With more parameters all share one bandwidth, since the search for each costs as much as that for the first. */
const MOST_AXES = 5;

function chanceAt({ points, outcomes, bandwidths }: Successes, point: Float64Array, without: number = -1): number {
  const squares = outcomes.map((_, i) => {
    let square = i === without ? Infinity : 0;
    for (let j = 0; j < point.length; j++)
      square += ((point[j] - points.values[i * point.length + j]) / bandwidths[j]) ** 2;
    return square;
  });
  const nearest = minimum(squares);
  let [total, succeeded] = [0, 0];
  for (let i = 0; i < squares.length; i++) {
    const weight = Math.exp((nearest - squares[i]) / 2);
    total += weight;
    succeeded += weight * outcomes[i];
  }
  return succeeded / total;
}

/** Takes the bandwidth with the least leave-one-out squared error, and then does so for each axis in turn. */
export function fitSuccesses(points: Rows, outcomes: Float64Array): Successes {
  let bandwidths: Float64Array = new Float64Array(points.width).fill(0.2);
  if (!outcomes.includes(0)) return { points, outcomes, bandwidths };
  const bestOf = (choices: Float64Array[]): Float64Array => {
    const errors = choices.map((choice) =>
      mean(
        outcomes.map(
          (outcome, i) => (outcome - chanceAt({ points, outcomes, bandwidths: choice }, rowOf(points, i), i)) ** 2,
        ),
      ),
    );
    return choices[errors.indexOf(minimum(errors))];
  };
  bandwidths = bestOf(BANDWIDTHS.map((bandwidth) => bandwidths.map(() => bandwidth)));
  if (points.width === 1 || points.width > MOST_AXES) return { points, outcomes, bandwidths };
  for (let axis = points.width - 1; axis >= 0; axis--)
    bandwidths = bestOf(BANDWIDTHS.map((bandwidth) => bandwidths.map((old, j) => (j === axis ? bandwidth : old))));
  return { points, outcomes, bandwidths };
}

export function successChances(successes: Successes, points: Rows): Float64Array {
  const chances = new Float64Array(points.count).fill(1);
  return successes.outcomes.includes(0) ? chances.map((_, i) => chanceAt(successes, rowOf(points, i))) : chances;
}
