// A density of targets given inputs: a linear regression, with an ensemble of mixture networks for its residuals
// (Bishop, "Mixture density networks"). The regression leaves the networks only what is not linear and Gaussian.
import { type Component, type FullMixture, normalised } from "../densities/full-mixture.js";
import { dot, invertLower, multiplyLower, regularFactor } from "../linear/linalg.js";
import { sampleMoments } from "../numerics/numeric.js";
import { type Rows, columnsOf, makeRows, pickRows, rowOf } from "../numerics/rows.js";
import { logSumExp } from "../numerics/special.js";
import { orderOf } from "../samples/describe.js";
import { type Network, examplesOf, lossesOf, predict } from "./network.js";

export interface Regression {
  /** A row for each target: its slopes in the inputs, and then its intercept. */
  coefficients: Rows;
  /** The lower Cholesky factor of the residuals' covariance, and its inverse. */
  factor: Float64Array;
  inverse: Float64Array;
}

export interface ConditionalDensity {
  regression: Regression;
  networks: Network[];
}

const MOST_REGRESSORS = 300;
const ROWS_PER_REGRESSOR = 20;
/** Of rows × columns², which bounds the work. */
const MOST_PRODUCTS = 5e8;

function square(matrix: Float64Array, first: number, size: number): Float64Array {
  const stride = Math.sqrt(matrix.length);
  return Float64Array.from(
    { length: size * size },
    (_, at) => matrix[(first + Math.floor(at / size)) * stride + first + (at % size)],
  );
}

/** Least squares, from the Cholesky factor of the joint covariance. With too many inputs for the rows, no slopes. */
export function fitRegression(inputs: Rows, targets: Rows): Regression {
  const used = inputs.width <= Math.min(MOST_REGRESSORS, inputs.count / ROWS_PER_REGRESSOR) ? inputs.width : 0;
  const size = used + targets.width;
  const joint = makeRows(Math.min(inputs.count, Math.ceil(MOST_PRODUCTS / size ** 2)), size);
  for (let i = 0; i < joint.count; i++) {
    for (let j = 0; j < used; j++) joint.values[i * size + j] = inputs.values[i * inputs.width + j];
    for (let j = used; j < size; j++) joint.values[i * size + j] = targets.values[i * targets.width + j - used];
  }
  const { mean, covariance } = sampleMoments(joint);
  // A little ridge keeps duplicate inputs from getting huge, opposite slopes.
  for (let j = 0; j < size; j++) covariance[j * size + j] *= 1 + 1e-9;
  const whole = regularFactor(covariance, new Float64Array(size).fill(1));
  const whitening = invertLower(square(whole, 0, used)).values;
  const coefficients = makeRows(targets.width, inputs.width + 1);
  for (let t = 0; t < targets.width; t++) {
    const row = rowOf(coefficients, t);
    row[inputs.width] = mean[used + t];
    for (let j = 0; j < used; j++) {
      for (let k = j; k < used; k++) row[j] += whole[(used + t) * size + k] * whitening[k * used + j];
      row[inputs.width] -= row[j] * mean[j];
    }
  }
  const factor = square(whole, used, targets.width);
  return { coefficients, factor, inverse: invertLower(factor).values };
}

function fitted({ coefficients }: Regression, { values, width }: Rows, row: number, target: number): number {
  const start = target * (width + 1);
  let total = coefficients.values[start + width];
  for (let j = 0; j < width; j++) total += coefficients.values[start + j] * values[row * width + j];
  return total;
}

/** Whitened, so that they have unit covariance on the rows that were fitted. */
export function residuals(regression: Regression, inputs: Rows, { values, count, width }: Rows): Rows {
  const out = makeRows(count, width);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < width; k++) {
      const gap = values[i * width + k] - fitted(regression, inputs, i, k);
      for (let j = k; j < width; j++) out.values[i * width + j] += regression.inverse[j * width + k] * gap;
    }
  }
  return out;
}

const NEAR_SHARE = 0.3;
const NEAR_ROWS_PER_COLUMN = 100;
/** The factor by which a local regression's residual variance may differ between its own rows and all of them. */
const MOST_MISFIT = 2;

/**
 * A regression on the rows nearest to `focus`, or null if they are too few or too unlike the rest. Where the targets were
 * cut to a region, its edges flatten a regression on all the rows and shrink its residuals, and networks do not undo that.
 */
export function regressionNear(inputs: Rows, targets: Rows, focus: Float64Array): Regression | null {
  const count = Math.floor(NEAR_SHARE * inputs.count);
  if (count < NEAR_ROWS_PER_COLUMN * (inputs.width + targets.width)) return null;
  const distances = Float64Array.from({ length: inputs.count }, (_, i) =>
    rowOf(inputs, i).reduce((total, value, j) => total + (value - focus[j]) ** 2, 0),
  );
  const near = orderOf(distances).subarray(0, count);
  const regression = fitRegression(pickRows(inputs, near), pickRows(targets, near));
  const suitsAll = columnsOf(residuals(regression, inputs, targets)).every(
    (column) => Math.abs(Math.log(dot(column, column) / column.length)) < Math.log(MOST_MISFIT),
  );
  return suitsAll ? regression : null;
}

/** A network's component, as its kernel lays it out, moved from the residuals to the targets. */
function componentOf(
  { factor, inverse }: Regression,
  centre: Float64Array,
  logWeight: number,
  outputs: Float64Array,
): Component {
  const size = centre.length;
  const mean = multiplyLower(factor, outputs.subarray(0, size)).map((shift, j) => centre[j] + shift);
  const root = new Float64Array(size * size);
  for (let i = 0, entry = 2 * size; i < size; i++) {
    const precision = Math.exp(Math.max(-30, Math.min(outputs[size + i], 30)));
    for (let k = 0; k <= i; k++) {
      const along = precision * (k < i ? outputs[entry++] : 1);
      for (let j = 0; j <= k; j++) root[i * size + j] += along * inverse[k * size + j];
    }
  }
  return { logWeight, mean, root };
}

/** Lighter components are left out, to save time. */
const LEAST_LOG_WEIGHT = -14;

/** The density of the targets at each row of inputs. The networks have equal shares in it. */
export function mixturesAt({ regression, networks }: ConditionalDensity, inputs: Rows): FullMixture[] {
  const size = regression.coefficients.count;
  const each = (size * (size + 3)) / 2;
  const predictions = networks.map((network) => predict(network, inputs));
  return Array.from({ length: inputs.count }, (_, i) => {
    const centre = Float64Array.from({ length: size }, (_zero, t) => fitted(regression, inputs, i, t));
    const components = predictions.flatMap((prediction) => {
      const outputs = rowOf(prediction, i);
      const logits = outputs.subarray(0, prediction.width / (1 + each));
      const total = logSumExp(logits);
      return Array.from(logits).flatMap((logit, k) =>
        logit - total > LEAST_LOG_WEIGHT
          ? [componentOf(regression, centre, logit - total, outputs.subarray(logits.length + k * each))]
          : [],
      );
    });
    return normalised(components);
  });
}

/** Of each row of targets given its row of inputs, up to one constant. */
export function pairLogDensities(
  { regression, networks }: ConditionalDensity,
  inputs: Rows,
  targets: Rows,
): Float64Array {
  const examples = examplesOf(inputs, residuals(regression, inputs, targets));
  const losses = networks.map((network) => lossesOf(network, examples));
  return losses[0].map((_, i) => logSumExp(losses.map((loss) => -loss[i])));
}
