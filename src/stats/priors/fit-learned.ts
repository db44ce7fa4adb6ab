// Fits the mixture of a learned prior to weighted draws, by expectation and maximisation.
import { diagonalOf, regularFactor } from "../linear/linalg.js";
import { type Rows, columnOf, indicesWhere, mapRows, pickColumns, pickRows, rowOf } from "../numerics/rows.js";
import { logSumExp } from "../numerics/special.js";
import type { Random } from "../random/random.js";
import { quantileOfSorted, sum } from "../samples/describe.js";
import { cumulative, drawIndex, equalWeights, normalise, resample, weightedMoments } from "../samples/weighted.js";
import type { Support } from "./distributions.js";
import { Learned, type LearnedComponent, type LearnedSpec, componentDensity } from "./learned.js";

const MOST_POINTS = 4000;
const MOST_COMPONENTS = 8;
const MOST_ITERATIONS = 40;
/** An ordered parameter with more values than this has an sd of two or more, and is smooth enough for a Gaussian. */
const MOST_CHOICES = 12;
/** Each number of a mixture needs at least this many effective draws. */
export const DRAWS_EACH = 5;

export interface Sample {
  names: string[];
  supports: Support[];
  rows: Rows;
  weights: Float64Array;
  ess: number;
}

/** The values that a discrete parameter may take: those of a categorical one, or those seen and two more each side. */
function choicesOf({ discrete, unordered, values, low, high }: Support, column: Float64Array): number[] | null {
  if (values) return [...values];
  const seen = new Set(column);
  if (!discrete || (!unordered && seen.size > MOST_CHOICES)) return null;
  const near = unordered
    ? Array.from({ length: high - low + 1 }, (_, k) => low + k)
    : [...seen].flatMap((value) => [-2, -1, 0, 1, 2].map((gap) => value + gap));
  return [...new Set(near)].filter((value) => value >= low && value <= high).sort((a, b) => a - b);
}

class Fit {
  private readonly smooth: Rows;
  private readonly variances: Float64Array;

  constructor(
    private readonly points: Rows,
    private readonly weights: Float64Array,
    private readonly choiceCounts: number[],
    private readonly ess: number,
  ) {
    const size = points.width - choiceCounts.length;
    this.smooth = pickColumns(
      points,
      indicesWhere(size, () => true),
    );
    this.variances = diagonalOf(weightedMoments(this.smooth, weights).covariance).map((value) => value || 1e-20);
  }

  /** The free numbers of one component. */
  get numbersEach(): number {
    const { width } = this.smooth;
    return 1 + (width * (width + 3)) / 2 + sum(this.choiceCounts) - this.choiceCounts.length;
  }

  /** The mixture, and its log-likelihood less twice Akaike's charge, which keeps chance bumps out. */
  run(count: number, random: Random): { components: LearnedComponent[]; score: number } {
    const { points, weights } = this;
    const shares = this.seeded(count, random);
    let [components, fit]: [LearnedComponent[], number] = [[], -Infinity];
    for (let iteration = 0, gain = Infinity; iteration < MOST_ITERATIONS && gain > 0.1 / this.ess; iteration++) {
      components = shares.map((share) => this.component(share));
      const densities = components.map(componentDensity);
      const terms = new Float64Array(count);
      let total = 0;
      for (let i = 0; i < points.count; i++) {
        const point = rowOf(points, i);
        for (let k = 0; k < count; k++) terms[k] = densities[k](point);
        const whole = logSumExp(terms);
        for (let k = 0; k < count; k++) shares[k][i] = weights[i] * Math.exp(terms[k] - whole);
        total += weights[i] * whole;
      }
      [gain, fit] = [total - fit, total];
    }
    const isSupported = components.every(({ weight }) => weight * this.ess > 2 * this.smooth.width + 5 || count === 1);
    return { components, score: isSupported ? this.ess * fit - 2 * count * this.numbersEach : -Infinity };
  }

  /** Each point goes to the nearest of some seeds, chosen far apart (Arthur and Vassilvitskii, "k-means++"). */
  private seeded(count: number, random: Random): Float64Array[] {
    const { points, weights, variances } = this;
    const gaps = new Float64Array(points.count).fill(Infinity);
    const nearest = new Int32Array(points.count);
    for (let k = 0; k < count; k++) {
      const chances = k === 0 ? weights : weights.map((weight, i) => weight * gaps[i]);
      const seed = rowOf(points, drawIndex(cumulative(chances), random.uniform()));
      for (let i = 0; i < points.count; i++) {
        // Another choice counts as two sds.
        const gap = rowOf(points, i).reduce(
          (total, x, j) =>
            total + (j < variances.length ? (x - seed[j]) ** 2 / variances[j] : 4 * Number(x !== seed[j])),
          0,
        );
        if (gap < gaps[i]) [gaps[i], nearest[i]] = [gap, k];
      }
    }
    return Array.from({ length: count }, (_, k) =>
      weights.map((weight, i) => (nearest[i] === k ? weight : 1e-12 * weight)),
    );
  }

  private component(share: Float64Array): LearnedComponent {
    const { points, smooth, variances } = this;
    const [weight, within] = [sum(share), normalise(share)];
    const { mean, covariance } = weightedMoments(smooth, within);
    // Repeated draws must not be able to shrink a component to a point.
    variances.forEach((variance, j) => (covariance[j * (smooth.width + 1)] += 1e-6 * variance));
    // Half a draw is shared among the values, so that none is impossible for having not been drawn.
    const chances = this.choiceCounts.map((length, k) => {
      const counts = new Float64Array(length).fill(0.5 / length / this.ess);
      for (let i = 0; i < points.count; i++) counts[points.values[i * points.width + smooth.width + k]] += share[i];
      return normalise(counts);
    });
    const factor = smooth.width > 0 ? regularFactor(covariance, variances.map(Math.sqrt)) : covariance;
    return { weight, mean, factor, chances };
  }
}

/** `numbers` is how many a single component has, against which the draws' worth can be judged. */
export function fitLearned(sample: Sample, random: Random): { spec: LearnedSpec; numbers: number } {
  const isThinned = sample.rows.count > MOST_POINTS;
  const rows = isThinned ? pickRows(sample.rows, resample(sample.weights, MOST_POINTS, random)) : sample.rows;
  const weights = isThinned ? equalWeights(MOST_POINTS) : sample.weights;
  const described = sample.names.map((name, place) => {
    const support = sample.supports[place];
    return { name, support, choices: choicesOf(support, columnOf(rows, place)), place };
  });
  described.sort((a, b) => Number(a.choices !== null) - Number(b.choices !== null));
  const parameters = described.map(({ name, support, choices }) => ({ name, support, choices }));
  const places = described.map(({ place }) => place);
  const frame = new Learned({ parameters, components: [] }, places);
  const points = mapRows(rows, rows.width, (theta) => frame.pointOf(theta));

  const ess = Math.min(sample.ess, MOST_POINTS);
  const choiceCounts = parameters.flatMap(({ choices }) => choices?.length ?? []);
  const fit = new Fit(points, weights, choiceCounts, ess);
  const most = Math.min(MOST_COMPONENTS, ess / (DRAWS_EACH * fit.numbersEach));
  let best = fit.run(1, random);
  for (let count = 2; count <= Math.min(most, best.components.length + 2); count++) {
    const next = fit.run(count, random);
    if (next.score > best.score) best = next;
  }
  const learned = new Learned({ parameters, components: best.components }, places);
  const heights = Float64Array.from(resample(weights, 1000, random), (i) => learned.logDensityAt(rowOf(points, i)));
  const edge = quantileOfSorted(heights.sort(), 0.01);
  return { spec: { parameters, components: best.components, edge }, numbers: fit.numbersEach };
}
