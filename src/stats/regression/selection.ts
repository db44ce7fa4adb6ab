// Forward selection of features for many responses at once, and the canonical directions of the fit.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot, regularFactor, solveLower } from "../linear/linalg.js";
import { addScaled } from "../linear/vectors.js";
import type { Moments } from "../numerics/numeric.js";

/** A combination of the variables that has mean zero, unit variance, and no correlation with any before it. */
export interface Direction {
  /** One for each variable. */
  weights: Float64Array;
  /** Its covariance with each variable. */
  loadings: Float64Array;
}

/** A feature with less of its variance left than this is taken to repeat those that are already in. */
const LEAST_LEFT = 1e-7;

/** A regression that grows one feature at a time, from the covariance of `count` rows of features and responses. */
export class Selection {
  readonly directions: Direction[] = [];
  private readonly size: number;
  /** The variance of each variable that the directions leave. */
  private readonly left: Float64Array;

  constructor(
    private readonly moments: Moments,
    private readonly count: number,
  ) {
    this.size = moments.mean.length;
    this.left = moments.mean.map((_, j) => moments.covariance[j * this.size + j]);
  }

  add(feature: number): void {
    if (!this.isNew(feature)) return;
    const scale = 1 / Math.sqrt(this.left[feature]);
    const weights = new Float64Array(this.size).fill(scale, feature, feature + 1);
    for (const earlier of this.directions) addScaled(weights, -scale * earlier.loadings[feature], earlier.weights);
    const loadings = this.partialCovariances(feature).map((value) => value * scale);
    loadings.forEach((loading, j) => (this.left[j] -= loading * loading));
    this.directions.push({ weights, loadings });
  }

  /**
   * Adds the candidates that most raise the responses' likelihood (Wilks' criterion), while the best of them does more
   * than chance would: its χ² must pass its mean by 1.4 sds, plus the log of the number of candidates.
   * A candidate's gain is first divided by its entry in `handicaps`, if it has one.
   */
  grow(candidates: readonly number[], responses: readonly number[], handicaps: ArrayLike<number> = []): void {
    const live = responses.filter((response) => this.isNew(response));
    const partials = live.map((response) => this.partialCovariances(response));
    const bar = (live.length + 2 * Math.sqrt(live.length) + Math.log(candidates.length + 1)) / this.count;
    const along = new Float64Array(live.length);
    while (live.length > 0 && this.directions.length < this.count / 5) {
      const factor = factorOf(partials, live);
      let [best, gain] = [-1, bar];
      for (const feature of candidates) {
        if (!this.isNew(feature)) continue;
        for (let t = 0; t < live.length; t++) along[t] = partials[t][feature];
        const white = solveLower(factor, along);
        const share = dot(white, white) / this.left[feature] / (handicaps[feature] ?? 1);
        if (share > gain) [best, gain] = [feature, share];
      }
      if (best < 0) return;
      this.add(best);
      const { loadings } = this.directions[this.directions.length - 1];
      live.forEach((response, t) => addScaled(partials[t], -loadings[response], loadings));
    }
  }

  /**
   * The combinations of the directions from `first` on that best predict the responses, given the earlier directions,
   * strongest first. Each comes with its squared canonical correlation, less what chance would give.
   */
  canonical(first: number, responses: readonly number[]): { weights: Float64Array; strength: number }[] {
    const used = this.directions.slice(first);
    const spread = responses.map((response) => this.partialCovariances(response, first));
    const places = responses.flatMap((response, t) => (spread[t][response] > 1e-9 ? [t] : []));
    if (used.length === 0 || places.length === 0) return [];
    const live = places.map((t) => responses[t]);
    const factor = factorOf(
      places.map((t) => spread[t]),
      live,
    );
    const fits = new Matrix(
      used.map(({ loadings }) =>
        solveLower(
          factor,
          live.map((response) => loadings[response]),
        ),
      ),
    );
    const eigen = new EigenvalueDecomposition(fits.transpose().mmul(fits), { assumeSymmetric: true });
    const chance = (Math.sqrt(used.length) + Math.sqrt(live.length) + 1) ** 2 / this.count;
    return eigen.realEigenvalues
      .map((square, k) => {
        const weights = new Float64Array(this.size);
        const mix = fits.mmul(eigen.eigenvectorMatrix.getColumnVector(k)).to1DArray();
        used.forEach((direction, m) => addScaled(weights, mix[m] / Math.sqrt(square), direction.weights));
        return { weights, strength: square - chance };
      })
      .filter(({ strength }) => strength + chance > 1e-12)
      .reverse();
  }

  private isNew(variable: number): boolean {
    return this.left[variable] > LEAST_LEFT * this.moments.covariance[variable * (this.size + 1)] + 1e-300;
  }

  private partialCovariances(variable: number, given: number = this.directions.length): Float64Array {
    const out = this.moments.covariance.slice(variable * this.size, (variable + 1) * this.size);
    for (const { loadings } of this.directions.slice(0, given)) addScaled(out, -loadings[variable], loadings);
    return out;
  }
}

/** The Cholesky factor of the responses' covariance. The ridge lets responses repeat each other. */
function factorOf(partials: Float64Array[], responses: readonly number[]): Float64Array {
  const covariance = partials.flatMap((row, t) => responses.map((other, u) => row[other] * (t === u ? 1 + 1e-6 : 1)));
  return regularFactor(Float64Array.from(covariance), new Float64Array(responses.length).fill(1e-6));
}
