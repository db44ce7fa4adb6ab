import { Kernel } from "../numerics/kernel.js";
import { type Rows, asRows } from "../numerics/rows.js";

interface LassoExports {
  fitPath(
    table: number,
    labels: number,
    rows: number,
    width: number,
    folds: number,
    most: number,
    smallestRatio: number,
    patience: number,
    penalties: number,
    coefficients: number,
    deviances: number,
    errors: number,
  ): number;
}

const kernel: Kernel<LassoExports> = new Kernel("lasso");

export interface LassoSettings {
  /** Fold k holds out the k-th run of pairs of rows, so the classes must be mixed. With 0 there is no cross-validation. */
  folds: number;
  /** The most penalties on the path. It ends sooner once the fit stops improving. */
  penalties: number;
  /** The last penalty as a share of the first, at which all slopes are zero. */
  smallestRatio: number;
  /** Ends the path once the held-out deviance is clearly above a minimum that lies this many penalties back. */
  patience?: number;
}

export interface LassoPath {
  penalties: Float64Array;
  /** For each penalty, the intercept and then the slopes. */
  coefficients: Rows;
  /** Held-out mean deviance for each penalty. */
  deviances: Float64Array;
  /** Held-out misclassification rate for each penalty. */
  errors: Float64Array;
}

/** The first penalty of a path: the least at which every slope is zero. */
export function largestPenalty({ values, count, width }: Rows, labels: Float64Array): number {
  const share = labels.reduce((total, label) => total + label, 0) / count;
  const [sums, squares, products] = [new Float64Array(width), new Float64Array(width), new Float64Array(width)];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < width; j++) {
      const gap = values[i * width + j] - values[j];
      sums[j] += gap;
      squares[j] += gap * gap;
      products[j] += gap * (labels[i] - share);
    }
  }
  return products.reduce((largest, product, j) => {
    const slope = Math.abs(product) / Math.sqrt(count * squares[j] - sums[j] ** 2);
    return slope > largest && slope < Infinity ? slope : largest;
  }, 0);
}

/** L1-penalised logistic regression of labels in {0, 1} on standardised features. */
export function logisticLassoPath(features: Rows, labels: Float64Array, settings: LassoSettings): LassoPath {
  const { count, width } = features;
  const most = settings.penalties;
  return kernel.call((exports, heap) => {
    const labelsAt = heap.room(count + 1);
    heap
      .view(labelsAt, count + 1)
      .fill(0)
      .set(labels);
    const [penalties, deviances, errors] = [heap.room(most), heap.room(most), heap.room(most)];
    const coefficients = heap.room(most * (width + 1));
    const used = exports.fitPath(
      heap.put(features.values),
      labelsAt,
      count,
      width,
      settings.folds,
      most,
      settings.smallestRatio,
      settings.patience ?? most,
      penalties,
      coefficients,
      deviances,
      errors,
    );
    return {
      penalties: heap.take(penalties, used),
      coefficients: asRows(heap.take(coefficients, used * (width + 1)), width + 1),
      deviances: heap.take(deviances, used),
      errors: heap.take(errors, used),
    };
  });
}
