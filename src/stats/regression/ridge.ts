// Weighted least squares for many responses on one design, which may hold constant or repeated columns.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot } from "../linear/linalg.js";
import { type Rows, columnsOf } from "../numerics/rows.js";
import { effectiveSize } from "../samples/weighted.js";

export interface LinearFit {
  intercept: number;
  slopes: Float64Array;
  /** The parameters that the fit has in effect used, the intercept among them. */
  degrees: number;
}

/** Beyond this many columns a fit takes longer than a job's coordinator should. */
export const MOST_REGRESSORS = 500;

const PENALTIES: number[] = Array.from({ length: 25 }, (_, i) => 10 ** (i / 3 - 6));

export class RidgeDesign {
  private readonly means: number[];
  private readonly sds: number[];
  /** Centred, of unit variance, and multiplied by the weights. */
  private readonly weighted: Float64Array[];
  private readonly axes: { variance: number; direction: number[] }[];

  /** The weights sum to one. */
  constructor(
    design: Rows,
    private readonly weights: Float64Array,
  ) {
    const columns = columnsOf(design);
    this.means = columns.map((column) => column[0] + this.average(column.map((value) => value - column[0])));
    const centred = columns.map((column, j) => column.map((value) => value - this.means[j]));
    this.sds = centred.map((column, j) => {
      const spread = Math.sqrt(this.average(column.map((value) => value * value)));
      return spread > 1e-13 * Math.abs(this.means[j]) ? spread : Infinity;
    });
    const units = centred.map((column, j) => column.map((value) => value / this.sds[j]));
    this.weighted = units.map((column) => column.map((value, i) => value * weights[i]));
    const gram = new Matrix(design.width, design.width);
    units.forEach((column, j) => {
      for (let k = 0; k <= j; k++) {
        const product = dot(column, this.weighted[k]);
        gram.set(j, k, product).set(k, j, product);
      }
    });
    const eigen = design.width > 0 ? new EigenvalueDecomposition(gram, { assumeSymmetric: true }) : null;
    this.axes = (eigen?.realEigenvalues ?? []).flatMap((variance, k) =>
      eigen && variance > 1e-10 ? [{ variance, direction: eigen.eigenvectorMatrix.getColumn(k) }] : [],
    );
  }

  /** With `shrinks`, the penalty is the one that generalised cross-validation prefers; without, there is none. */
  fit(response: Float64Array, shrinks: boolean): LinearFit {
    const centre = this.average(response);
    const centred = response.map((value) => value - centre);
    const products = this.weighted.map((column) => dot(column, centred));
    const along = this.axes.map(({ direction }) => dot(direction, products));
    const penalty = shrinks ? this.bestPenalty(along, this.average(centred.map((value) => value * value))) : 0;
    const slopes = Float64Array.from(
      this.sds,
      (spread, j) =>
        this.axes.reduce((total, axis, k) => total + (axis.direction[j] * along[k]) / (axis.variance + penalty), 0) /
        spread,
    );
    return { intercept: centre - dot(slopes, this.means), slopes, degrees: this.degrees(penalty) };
  }

  private average(values: Float64Array): number {
    return dot(values, this.weights);
  }

  private degrees(penalty: number): number {
    return this.axes.reduce((total, { variance }) => total + variance / (variance + penalty), 1);
  }

  private bestPenalty(along: readonly number[], total: number): number {
    const size = effectiveSize(this.weights);
    const scores = PENALTIES.map((penalty) => {
      const left = this.axes.reduce(
        (rest, { variance }, k) => rest - (along[k] ** 2 * (variance + 2 * penalty)) / (variance + penalty) ** 2,
        total,
      );
      // Counting each degree of freedom 1.4 times guards against the criterion's occasional gross overfit.
      const free = 1 - (1.4 * this.degrees(penalty)) / size;
      return free > 0 ? Math.max(left, 0) / free ** 2 : Infinity;
    });
    return PENALTIES[scores.lastIndexOf(Math.min(...scores))];
  }
}

export function predictions({ intercept, slopes }: LinearFit, { values, count, width }: Rows): Float64Array {
  const out = new Float64Array(count).fill(intercept);
  for (let i = 0; i < count; i++) for (let j = 0; j < width; j++) out[i] += slopes[j] * values[i * width + j];
  return out;
}
