// A regression cannot see a tolerance that thickens a curved ridge, or blurs each of several modes its own way. But
// there too, particles that are close in θ miss the data in the same direction, which with no such effect they do not.
import { neighbourFactors } from "../../stats/densities/local-mixture.js";
import { sampleFrame, whitenRows } from "../../stats/linear/frame.js";
import { diagonalOf, dot, regularFactor } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf, indicesWhere, pick, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { sum } from "../../stats/samples/describe.js";
import { NeighbourIndex } from "../../stats/samples/neighbours.js";
import { equalWeights, normalise } from "../../stats/samples/weighted.js";
import type { Particles } from "./particles.js";
import { orthonormal } from "./tolerance-effect.js";

export interface CurvedEffect {
  /** The shares of the offsets' variance that θ explains, summed over their uncorrelated combinations. */
  total: number;
  /** Its standard error where there is no effect. */
  noise: number;
}

/** The test's noise falls as the root of this, while the neighbours stay close. */
const NEIGHBOURS = 10;
/** In more dimensions, neighbours are too far apart to tell anything. */
const MOST_PARAMETERS = 4;
/** Each adds noise to the test, and work. */
const MOST_SUMMARIES = 20;
/** With fewer, the noise would hide a notable effect. More than the most add only work. */
const FEWEST_PARTICLES = 200;
const MOST_PARTICLES = 2000;

function thinned(count: number, most: number): number[] {
  return indicesWhere(count, (i) => i % Math.ceil(count / most) === 0);
}

/** Whitens by the mean shape of neighbourhoods, since the overall shape of several modes is that of the gaps between them. */
function locallyWhitened(points: Rows): Rows {
  const { width } = points;
  const overall = sampleFrame(points).factor;
  const sample = pickRows(points, thinned(points.count, FEWEST_PARTICLES));
  const factors = neighbourFactors(sample, overall, Math.floor(sample.count / 5), 1 / sample.count);
  const shape = new Float64Array(width * width);
  for (let i = 0; i < factors.count; i++) {
    const factor = { values: rowOf(factors, i), count: width, width };
    shape.forEach((_, at) => (shape[at] += dot(rowOf(factor, Math.floor(at / width)), rowOf(factor, at % width))));
  }
  return whitenRows({ centre: rowOf(points, 0), factor: regularFactor(shape, diagonalOf(overall)) }, points);
}

/**
 * The mean product of neighbours' offsets estimates the variance of their expected value given θ. Only adjusted particles
 * need their `weights`, which then depend on the offsets as well as on θ.
 */
export function curvedEffect({ latents, summaries }: Particles, weights?: Float64Array): CurvedEffect {
  const { count, width, values } = latents;
  // A chain that stays put repeats its row, and would be its own neighbour.
  const distinct = indicesWhere(
    count,
    (i) => i === 0 || rowOf(latents, i).some((value, j) => value !== values[(i - 1) * width + j]),
  );
  if (width > MOST_PARAMETERS || summaries.width === 0 || distinct.length < FEWEST_PARTICLES)
    return { total: 0, noise: 0 };
  const used = thinned(distinct.length, MOST_PARTICLES).map((i) => distinct[i]);
  const points = locallyWhitened(pickRows(latents, used));
  const shares = weights ? normalise(pick(weights, used)) : equalWeights(used.length);
  const roots = shares.map(Math.sqrt);
  const offsets = orthonormal(columnsOf(pickRows(summaries, used)).slice(0, MOST_SUMMARIES), roots);
  const index = NeighbourIndex.of(points);
  let [total, variance] = [0, 0];
  for (let i = 0; i < points.count; i++) {
    const others = Array.from(index.nearest(rowOf(points, i), NEIGHBOURS + 1).indices).filter((other) => other !== i);
    const mass = sum(pick(shares, others));
    for (const other of others) {
      const weight = (roots[i] * roots[other]) / mass;
      for (const offset of offsets) total += weight * offset[i] * offset[other];
      variance += (weight * roots[i] * roots[other]) ** 2;
    }
  }
  return { total, noise: Math.sqrt(2 * offsets.length * variance) };
}
