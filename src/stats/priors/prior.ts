import { JobError, invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { dot, logDeterminant, multiplyLower, solveFactored, solveLower } from "../linear/linalg.js";
import { cholesky } from "../numerics/numeric.js";
import { type Rows, makeRows } from "../numerics/rows.js";
import { LOG_2PI } from "../numerics/special.js";
import type { Polytope, Random } from "../random/random.js";
import { type Constraint, parseConstraint } from "./constraints.js";
import { type Distribution, REAL_LINE, type Support, distributionOf } from "./distributions.js";
import { type Affine, halfSpacesOf } from "./half-spaces.js";
import { type PriorBlock, type PriorKind, type PriorSpec, elementNames } from "./schema.js";

interface JointNormal {
  start: number;
  mean: Float64Array;
  factor: Float64Array;
  constant: number;
}

const MOST_TRIES = 10_000_000;

function jointNormal(
  block: PriorBlock,
  kind: Extract<PriorKind, { dist: "multivariate-normal" }>,
  start: number,
): JointNormal {
  const size = block.size ?? 1;
  const { mean, covariance } = kind;
  const field = `prior.${block.name}`;
  if (mean.length !== size)
    throw invalid(`${field}.mean`, `It has ${counted(mean.length, "element")}. Give ${size}, as the parameter has.`);
  if (covariance.length !== size || covariance.some((row) => row.length !== size)) {
    throw invalid(`${field}.covariance`, `Give ${counted(size, "row")} of ${counted(size, "number")}.`);
  }
  const symmetric = covariance.every((row, i) =>
    row.every(
      (value, j) => Math.abs(value - covariance[j][i]) <= 1e-8 * Math.sqrt(Math.abs(row[i] * covariance[j][j])),
    ),
  );
  const factor = symmetric ? cholesky(covariance.flat()) : null;
  if (!factor) throw invalid(`${field}.covariance`, "Give a symmetric, positive definite matrix.");
  return { start, mean: Float64Array.from(mean), factor, constant: -0.5 * size * LOG_2PI - logDeterminant(factor) };
}

/**
 * A joint prior. Its θ is the vector of free parameters; constants appear only in the full vector that a model gets.
 * With constraints, the density is that of the independent priors on the allowed region, up to a constant.
 */
export class Prior {
  /** Of the free parameters. */
  readonly names: string[] = [];
  readonly supports: Support[] = [];
  /** Of all the model's parameters. */
  readonly fullNames: string[];
  /** Where each free parameter sits in the full vector. */
  readonly positions: number[] = [];

  private readonly full: Float64Array;
  private readonly scalars: { index: number; distribution: Distribution }[] = [];
  /** The low and the width of each parameter whose prior is uniform. */
  private readonly box: number[] = [];
  private polytope: Polytope | null | undefined;
  private readonly joints: JointNormal[] = [];
  private readonly constraints: Constraint[];

  constructor(readonly spec: PriorSpec) {
    this.fullNames = spec.blocks.flatMap(elementNames);
    this.full = new Float64Array(this.fullNames.length);
    let position = 0;
    for (const block of spec.blocks) {
      this.add(block, position);
      position += block.size ?? 1;
    }
    this.constraints = spec.constraints.map((text, i) => parseConstraint(text, this.fullNames, `constraints[${i}]`));
  }

  get dimension(): number {
    return this.names.length;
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
    return this.meetsConstraints(out);
  }

  /** Whether θ is inside every bound and meets every constraint. This costs less than its density. */
  contains(theta: Float64Array): boolean {
    for (let i = 0; i < this.supports.length; i++) {
      const { low, high, discrete } = this.supports[i];
      const x = theta[i];
      if (discrete ? !(x >= low && x <= high && Number.isInteger(x)) : !(x > low && x < high)) return false;
    }
    return this.meetsConstraints(theta);
  }

  logDensity(theta: Float64Array): number {
    if (!this.contains(theta)) return -Infinity;
    let total = 0;
    for (const { index, distribution } of this.scalars) total += distribution.logDensity(theta[index]);
    for (const { start, mean, factor, constant } of this.joints) {
      const white = solveLower(
        factor,
        mean.map((centre, i) => theta[start + i] - centre),
      );
      total += constant - 0.5 * dot(white, white);
    }
    return total;
  }

  /** Of the log density, inside the support. */
  gradient(theta: Float64Array): Float64Array {
    const out = new Float64Array(this.dimension);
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

  /** The full vector for θ, which is θ itself when nothing is constant. */
  expand(theta: Float64Array): Float64Array {
    return this.expandRows({ values: theta, count: 1, width: theta.length }).values;
  }

  expandRows(thetas: Rows): Rows {
    const { full, positions } = this;
    if (positions.length === full.length) return thetas;
    const out = makeRows(thetas.count, full.length);
    for (let i = 0; i < thetas.count; i++) {
      for (let j = 0; j < full.length; j++) out.values[i * full.length + j] = full[j];
      for (let j = 0; j < positions.length; j++)
        out.values[i * full.length + positions[j]] = thetas.values[i * thetas.width + j];
    }
    return out;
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
    for (const holds of constraints) if (!holds(full)) return false;
    return true;
  }

  private add(block: PriorBlock, position: number): void {
    const { prior: kind } = block;
    const size = block.size ?? 1;
    if (kind.dist === "constant") {
      const values = Array.isArray(kind.value) ? kind.value : new Array<number>(size).fill(kind.value);
      if (values.length !== size)
        throw invalid(`prior.${block.name}.value`, `Give one number, or ${size}: one for each element.`);
      this.full.set(values, position);
      return;
    }
    if (kind.dist === "multivariate-normal") this.joints.push(jointNormal(block, kind, this.dimension));
    const distribution = kind.dist === "multivariate-normal" ? null : distributionOf(kind);
    for (let i = 0; i < size; i++) {
      if (distribution) this.scalars.push({ index: this.dimension, distribution });
      if (kind.dist === "uniform") this.box.push(kind.low, kind.high - kind.low);
      this.supports.push(distribution ?? REAL_LINE);
      this.positions.push(position + i);
      this.names.push(this.fullNames[position + i]);
    }
  }
}
