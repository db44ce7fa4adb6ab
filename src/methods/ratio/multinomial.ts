// Multinomial logistic regression by L-BFGS. It starts from the classes' Gaussians, and a light penalty pulls it back
// there, which settles what the data leave open: how fast a class's probability falls where it has no simulations.
import { ascend } from "../../samplers/climb.js";
import {
  dot,
  invertFactored,
  logDeterminant,
  regularFactor,
  solveFactored,
  solveLower,
} from "../../stats/linear/linalg.js";
import { Kernel } from "../../stats/numerics/kernel.js";
import { sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, asRows, columnOf, joinValues, makeRows, rowOf } from "../../stats/numerics/rows.js";
import { type ClassGaussian, type Classes, classGaussians, splitByClass } from "./classes.js";
import { type Products, featuresOf } from "./features.js";

interface MultinomialExports {
  lossAndGradient(
    table: number,
    labels: number,
    rows: number,
    width: number,
    coefficients: number,
    classes: number,
    gradient: number,
  ): number;
}

const kernel: Kernel<MultinomialExports> = new Kernel("multinomial");

/** The penalty's weight beside that of a class's own simulations. */
const PULL = 0.02;
/** A step that gains less than this for each coefficient moves them by a tenth of a standard error. */
const TOLERANCE = 0.005;

/** The summed loss and its gradient. Both sets of coefficients have a row for each feature and an even number of classes. */
export function multinomialLoss(
  features: Rows,
  labels: Float64Array,
  coefficients: Rows,
): { loss: number; gradient: Rows } {
  const { values, count, width } = features;
  return kernel.call((exports, heap) => {
    const table = heap.room((count + 3) * width);
    heap
      .view(table, (count + 3) * width)
      .fill(0, values.length)
      .set(values);
    const out = heap.room(coefficients.values.length);
    const loss = exports.lossAndGradient(
      table,
      heap.put(labels),
      count,
      width,
      heap.put(coefficients.values),
      coefficients.width,
      out,
    );
    return { loss, gradient: asRows(heap.take(out, coefficients.values.length), coefficients.width) };
  });
}

/** The log of a class's size times its density, in the features: 1, then x - observed, then its products. */
function gaussianCoefficients(
  { rows, centre, factor }: ClassGaussian,
  observed: Float64Array,
  products: Products,
  width: number,
): Float64Array {
  const size = centre.length;
  const gap = centre.map((value, j) => value - observed[j]);
  const slopes = solveFactored(factor, gap);
  const out = new Float64Array(width);
  out.set([Math.log(rows.count) - logDeterminant(factor) - 0.5 * dot(gap, slopes), ...slopes]);
  if (products !== true) return out;
  const precision = invertFactored(factor);
  for (let j = 0, at = size + 1; j < size; j++)
    for (let k = j; k < size; k++) out[at++] = (j === k ? -0.5 : -1) * precision[j * size + k];
  return out;
}

/** The Cholesky factor of Σ x xᵀ over a class's own rows, which is about its block of the Hessian. */
function blockFactor(rows: Rows): Float64Array {
  const { width, count } = rows;
  const { mean, covariance } =
    count > 1 ? sampleMoments(rows) : { mean: rows.values, covariance: new Float64Array(width * width) };
  // With fewer rows than features, the ridge stands for the other classes' rows.
  const ridge = 1e-8 + (width / count) ** 4 / (1 + (width / count) ** 4);
  const sums = covariance.map((value, at) => {
    const [i, j] = [Math.floor(at / width), at % width];
    return count * (value + mean[i] * mean[j] + (i === j ? ridge : 0));
  });
  return regularFactor(
    sums,
    mean.map(() => 1),
  );
}

/** L⁻ᵀ x. */
function solveUpper(factor: Float64Array, x: Float64Array): Float64Array {
  const out = x.slice();
  for (let i = out.length - 1; i >= 0; i--) {
    out[i] /= factor[i * out.length + i];
    for (let j = 0; j < i; j++) out[j] -= factor[i * out.length + j] * out[i];
  }
  return out;
}

/** Each whitened class's logit at the observed summaries. */
export async function logisticLogits(classes: Classes, products: Products): Promise<Float64Array> {
  const { summaries, observed, labels, count } = classes;
  const terms = featuresOf({ columns: [...observed.keys()], observed, products }, summaries);
  const features = makeRows(terms.count, terms.width + 1);
  const { width } = features;
  for (let i = 0; i < terms.count; i++) {
    features.values[i * width] = 1;
    features.values.set(rowOf(terms, i), i * width + 1);
  }
  const groups = splitByClass(classes, features);
  const present = classGaussians(classes, products !== true).flatMap((gaussian, k) =>
    gaussian
      ? [{ k, start: gaussianCoefficients(gaussian, observed, products, width), factor: blockFactor(groups[k]) }]
      : [],
  );
  // The search is over each class's offset from its start, in units of its standard errors.
  const coefficientsAt = (offsets: Float64Array): Rows => {
    const out = makeRows(width, count + (count % 2));
    rowOf(out, 0).fill(-Infinity);
    present.forEach(({ k, start, factor }, i) => {
      solveUpper(factor, offsets.subarray(i * width, (i + 1) * width)).forEach(
        (step, j) => (out.values[j * out.width + k] = start[j] + step),
      );
    });
    return out;
  };
  const origin = new Float64Array(present.length * width);
  const { latent } = await ascend(
    (offsets) => {
      const { loss, gradient } = multinomialLoss(features, labels, coefficientsAt(offsets));
      const slopes = joinValues(present.map(({ k, factor }) => solveLower(factor, columnOf(gradient, k))));
      return Promise.resolve({
        latent: offsets,
        logLikelihood: -loss,
        logDensity: -loss - 0.5 * PULL * dot(offsets, offsets),
        gradient: slopes.map((slope, at) => -slope - PULL * offsets[at]),
      });
    },
    origin,
    origin.map(() => 1),
    TOLERANCE * origin.length,
  );
  return coefficientsAt(latent).values.slice(0, count);
}
