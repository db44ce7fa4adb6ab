// Least squares on inputs that are of order one, and may be nearly collinear.
import { regularFactor, solveFactored } from "../linear/linalg.js";
import { addScaled } from "../linear/vectors.js";
import { crossProducts, sampleMoments } from "../numerics/numeric.js";
import { type Rows, asRows, makeRows, rowOf } from "../numerics/rows.js";

/** Responses are `intercepts` plus each input times its row of `slopes`. */
export interface LinearMap {
  intercepts: Float64Array;
  slopes: Rows;
}

export interface LeastSquares extends LinearMap {
  /** For each input, the variance of its slopes for each unit of a response's residual variance. */
  slopeVariances: Float64Array;
}

export function leastSquares(inputs: Rows, responses: Rows, ridge: number = 1e-6): LeastSquares {
  const { count, width: size } = inputs;
  const { mean, covariance } = sampleMoments(inputs);
  for (let j = 0; j < size; j++) covariance[j * size + j] += ridge;
  const factor = regularFactor(covariance, new Float64Array(size).fill(1));
  const products = asRows(crossProducts(inputs, responses), responses.width);
  const intercepts = crossProducts(asRows(new Float64Array(count).fill(1 / count), 1), responses);
  const productRows = Array.from({ length: size }, (_, j) =>
    rowOf(products, j).map((product, k) => (product - count * mean[j] * intercepts[k]) / (count - 1)),
  );
  const slopes = makeRows(size, responses.width);
  const slopeVariances = Float64Array.from({ length: size }, (_, j) => {
    const inverse = solveFactored(factor, new Float64Array(size).fill(1, j, j + 1));
    inverse.forEach((entry, k) => addScaled(rowOf(slopes, j), entry, productRows[k]));
    addScaled(intercepts, -mean[j], rowOf(slopes, j));
    return inverse[j] / count;
  });
  return { intercepts, slopes, slopeVariances };
}

export function applyLinear({ intercepts, slopes }: LinearMap, { values, count, width: size }: Rows): Rows {
  const { width } = slopes;
  const out = makeRows(count, width);
  const [to, from] = [out.values, slopes.values];
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < width; k++) to[i * width + k] = intercepts[k];
    for (let j = 0; j < size; j++) {
      const input = values[i * size + j];
      for (let k = 0; k < width; k++) to[i * width + k] += input * from[j * width + k];
    }
  }
  return out;
}

export function residualsOf(map: LinearMap, inputs: Rows, responses: Rows): Rows {
  const out = applyLinear(map, inputs);
  for (let at = 0; at < out.values.length; at++) out.values[at] = responses.values[at] - out.values[at];
  return out;
}

/** The mean square of each column. */
export function meanSquares({ values, count, width }: Rows): Float64Array {
  const out = new Float64Array(width);
  for (let i = 0; i < count; i++) for (let j = 0; j < width; j++) out[j] += values[i * width + j] ** 2 / count;
  return out;
}
