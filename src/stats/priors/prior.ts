import { JobError } from "../../platform/errors.js";
import { dot, multiplyLower, solveFactored, solveLower } from "../linear/linalg.js";
import { type Rows, makeRows, pickColumns } from "../numerics/rows.js";
import type { Polytope, Random } from "../random/random.js";
import { type Constraint, parseConstraint } from "./constraints.js";
import type { Support } from "./distributions.js";
import { Elements } from "./elements.js";
import { type Affine, halfSpacesOf } from "./half-spaces.js";
import type { PriorSpec } from "./schema.js";

const MOST_TRIES = 10_000_000;

function isInside({ low, high, discrete, values }: Support, x: number): boolean {
  if (values) return values.includes(x);
  return discrete ? x >= low && x <= high && Number.isInteger(x) : x > low && x < high;
}

/** Turns each Dirichlet vector into its shares, in place. `places` are where the free parameters sit. */
function share(values: Float64Array, simplexes: number[][], places: readonly number[], offset: number = 0): void {
  for (const indices of simplexes) {
    const total = indices.reduce((sum, j) => sum + values[offset + places[j]], 0);
    for (const j of indices) values[offset + places[j]] /= total;
  }
}

/**
 * A joint prior. Its θ is the vector of free parameters; constants appear only in the full vector that a model gets.
 * With constraints, the density is that of the independent priors on the allowed region, up to a constant.
 */
export class Prior extends Elements {
  private polytope: Polytope | null | undefined;
  private readonly constraints: Constraint[];

  constructor(spec: PriorSpec) {
    super(spec);
    this.constraints = spec.constraints.map((text, i) => parseConstraint(text, this.fullNames, `constraints[${i}]`));
  }

  /** Writes one draw to `out`. */
  sample(random: Random, out: Float64Array = new Float64Array(this.dimension)): Float64Array {
    for (let tries = 0; tries < MOST_TRIES; tries++) if (this.trySample(random, out)) return out;
    throw new JobError(
      "constraints-unmet",
      "The constraints leave almost none of the prior. Loosen them or narrow the priors.",
    );
  }

  /** The draws of `count` streams from `first`, each as `sample` gives it. Uniform priors under linear constraints are drawn in bulk. */
  sampleRows(random: Random, first: number, count: number): Rows {
    const { dimension: width } = this;
    if (this.polytope === undefined) this.polytope = this.asPolytope();
    const values = this.polytope
      ? random.pointsIn(this.polytope, first, count)
      : new Float64Array(count * width).fill(NaN);
    const theta = new Float64Array(width);
    for (let i = 0; i < count; i++) {
      if (!Number.isNaN(values[i * width])) continue;
      this.sample(random.seek(first + i), theta);
      for (let j = 0; j < width; j++) values[i * width + j] = theta[j];
    }
    return { values, count, width };
  }

  /** One draw that ignores the constraints, and whether it meets them. */
  trySample(random: Random, out: Float64Array): boolean {
    for (const { index, distribution } of this.scalars) out[index] = distribution.sample(random);
    for (const { start, mean, factor } of this.joints) {
      const noise = multiplyLower(
        factor,
        mean.map(() => random.normal()),
      );
      for (let i = 0; i < mean.length; i++) out[start + i] = mean[i] + noise[i];
    }
    this.learned?.sample(random, out);
    if (this.learned?.places.some((i) => !isInside(this.supports[i], out[i]))) return false;
    for (const { index, conditional } of this.dependents) {
      out[index] = conditional.given(out)?.sample(random) ?? NaN;
      if (!Number.isFinite(out[index])) return false;
    }
    return this.meetsConstraints(out);
  }

  /** Whether θ is inside every bound and meets every constraint. This costs less than its density. */
  contains(theta: Float64Array): boolean {
    for (let i = 0; i < this.supports.length; i++) if (!isInside(this.supports[i], theta[i])) return false;
    for (const { index, conditional } of this.dependents) {
      const distribution = conditional.given(theta);
      if (!distribution || !isInside(distribution, theta[index])) return false;
    }
    return this.meetsConstraints(theta);
  }

  logDensity(theta: Float64Array): number {
    if (!this.contains(theta)) return -Infinity;
    let total = this.learned?.logDensity(theta) ?? 0;
    for (const { index, conditional } of this.dependents)
      total += conditional.given(theta)?.logDensity(theta[index]) ?? NaN;
    for (const { index, distribution } of this.scalars) total += distribution.logDensity(theta[index]);
    for (const { start, mean, factor, constant } of this.joints) {
      const white = solveLower(
        factor,
        mean.map((centre, i) => theta[start + i] - centre),
      );
      total += constant - 0.5 * dot(white, white);
    }
    return total < Infinity ? total : -Infinity;
  }

  /** The gradient of the log density inside the support, in all but the `entangled` parameters. */
  ownSlopes(theta: Float64Array): Float64Array {
    const out = new Float64Array(this.dimension);
    for (const { index, conditional } of this.dependents)
      out[index] = conditional.given(theta)?.slope(theta[index]) ?? NaN;
    for (const { index, distribution } of this.scalars) out[index] = distribution.slope(theta[index]);
    for (const { start, mean, factor } of this.joints) {
      out.set(
        solveFactored(
          factor,
          mean.map((centre, i) => centre - theta[start + i]),
        ),
        start,
      );
    }
    return out;
  }

  /** The full vector for θ, which is θ itself when nothing is constant or a share. */
  expand(theta: Float64Array): Float64Array {
    return this.expandRows({ values: theta, count: 1, width: theta.length }).values;
  }

  expandRows(thetas: Rows): Rows {
    const { full, positions } = this;
    if (positions.length === full.length && this.simplexes.length === 0) return thetas;
    const out = makeRows(thetas.count, full.length);
    for (let i = 0; i < thetas.count; i++) {
      for (let j = 0; j < full.length; j++) out.values[i * full.length + j] = full[j];
      for (let j = 0; j < positions.length; j++)
        out.values[i * full.length + positions[j]] = thetas.values[i * thetas.width + j];
      share(out.values, this.simplexes, positions, i * full.length);
    }
    return out;
  }

  /** Draws as their owner knows them, with shares for each Dirichlet vector. They expand as the draws themselves do. */
  reported(thetas: Rows): Rows {
    return this.simplexes.length === 0 ? thetas : pickColumns(this.expandRows(thetas), this.positions);
  }

  /** Adds to `out` the gradient in θ of a function whose gradient in the full vector is given. */
  pullBack(theta: Float64Array, slopes: Float64Array, out: Float64Array): void {
    const { positions } = this;
    for (let j = 0; j < out.length; j++) out[j] += slopes[positions[j]];
    for (const indices of this.simplexes) {
      const total = indices.reduce((sum, j) => sum + theta[j], 0);
      const mean = indices.reduce((sum, j) => sum + (theta[j] * slopes[positions[j]]) / total, 0);
      for (const j of indices) out[j] += (slopes[positions[j]] - mean) / total - slopes[positions[j]];
    }
  }

  private asPolytope(): Polytope | null {
    const { box, dimension, full, positions } = this;
    if (box.length < 2 * dimension) return null;
    const formOf = (index: number): Affine => {
      const form = new Float64Array(dimension + 1);
      return positions.includes(index)
        ? form.fill(1, positions.indexOf(index), positions.indexOf(index) + 1)
        : form.fill(full[index], dimension);
    };
    const halfSpaces = this.constraints.map(({ steps }) => halfSpacesOf(steps, dimension, formOf));
    return halfSpaces.includes(null)
      ? null
      : { box, forms: halfSpaces.flat().flatMap((form) => [...(form as Affine)]) };
  }

  private meetsConstraints(theta: Float64Array): boolean {
    const { constraints, full, positions } = this;
    if (constraints.length === 0) return true;
    for (let j = 0; j < positions.length; j++) full[positions[j]] = theta[j];
    share(full, this.simplexes, positions);
    for (const holds of constraints) if (!holds(full)) return false;
    return true;
  }
}
