// Posterior model probabilities from the simulations that fell near the data.
import { dot, solveFactored } from "../../stats/linear/linalg.js";
import { type Linearised, newton } from "../../stats/numerics/newton.js";
import { cholesky } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, fromColumns, rowOf } from "../../stats/numerics/rows.js";
import { logSumExp } from "../../stats/numerics/special.js";
import { normalise, weightedMeanAndSd, weightsFromLogs } from "../../stats/samples/weighted.js";

export interface Odds {
  probabilities: Float64Array;
  /** Monte Carlo standard errors. */
  errors: Float64Array;
}

/** Each slope, per sd of its summary, has a normal prior of sd 3, which keeps separable models finite. */
const PRECISION: number = 1 / 9;

/**
 * A weighted multinomial logistic regression whose first class is the base. Coefficients go class by class, intercept
 * first. They are few, and their errors need the whole Hessian, which the classifier of thousands of classes never forms.
 */
class Multinomial {
  readonly size: number;

  constructor(
    private readonly design: Rows,
    private readonly classes: readonly number[],
    private readonly weights: Float64Array,
    private readonly classCount: number,
  ) {
    this.size = (classCount - 1) * design.width;
  }

  logChances(coefficients: Float64Array, row: number): Float64Array {
    const { width } = this.design;
    const x = rowOf(this.design, row);
    const scores = new Float64Array(this.classCount);
    for (let k = 1; k < this.classCount; k++) scores[k] = dot(x, coefficients.subarray((k - 1) * width));
    const total = logSumExp(scores);
    return scores.map((score) => score - total);
  }

  /** One row's term of the gradient. */
  score(chances: Float64Array, row: number): Float64Array {
    const { values, width } = this.design;
    return new Float64Array(this.size).map((_, a) => {
      const k = Math.floor(a / width) + 1;
      return this.weights[row] * (Number(this.classes[row] === k) - chances[k]) * values[row * width + (a % width)];
    });
  }

  /** The penalised log-likelihood, and the factor of minus its Hessian. Null if that is singular. */
  expand(coefficients: Float64Array): (Linearised & { coefficients: Float64Array; factor: Float64Array }) | null {
    const { size } = this;
    const { count, width } = this.design;
    const precisions = coefficients.map((_, a) => (a % width === 0 ? 1e-6 : PRECISION));
    const gradient = coefficients.map((coefficient, a) => -precisions[a] * coefficient);
    const hessian = new Float64Array(size * size);
    let value = dot(gradient, coefficients) / 2;
    for (let i = 0; i < count; i++) {
      const logChances = this.logChances(coefficients, i);
      const chances = logChances.map(Math.exp);
      const x = rowOf(this.design, i);
      value += this.weights[i] * logChances[this.classes[i]];
      this.score(chances, i).forEach((term, a) => (gradient[a] += term));
      for (let a = 0; a < size; a++) {
        const k = Math.floor(a / width) + 1;
        for (let l = 1; l < this.classCount; l++) {
          const along = this.weights[i] * chances[k] * (Number(k === l) - chances[l]) * x[a % width];
          for (let j = 0; j < width; j++) hessian[a * size + (l - 1) * width + j] += along * x[j];
        }
      }
    }
    precisions.forEach((precision, a) => (hessian[a * size + a] += precision));
    const factor = cholesky(hessian);
    const step = factor && solveFactored(factor, gradient);
    return step && { coefficients, factor, step, height: value, isSolved: dot(step, gradient) < 1e-10 };
  }
}

/** A column of ones, then each offset that varies, in units of its sd. They stay uncentred: the data are at zero. */
function designOf(offsets: Rows, weights: Float64Array): Rows {
  const columns = columnsOf(offsets).flatMap((column) => {
    const { mean, sd } = weightedMeanAndSd(column, normalise(weights));
    return sd > 1e-9 * Math.abs(mean) && sd < Infinity ? [column.map((value) => value / sd)] : [];
  });
  return fromColumns([new Float64Array(offsets.count).fill(1), ...columns]);
}

/**
 * Regresses the model on the offsets, and reads the chances at zero as Beaumont proposed.
 * With no offsets and equal weights, these are the models' shares.
 * `leverage` is each model's prior probability over its number of simulations. A model with no row gets zero.
 */
export function modelOdds(
  models: readonly number[],
  offsets: Rows,
  weights: Float64Array,
  leverage: readonly number[],
): Odds {
  const present = [...new Set(models)].sort((a, b) => a - b);
  const design = designOf(offsets, weights);
  const regression = new Multinomial(
    design,
    models.map((model) => present.indexOf(model)),
    weights,
    present.length,
  );
  const zeros = new Array<number>(regression.size).fill(0);
  const fit = present.length > 1 ? newton((point) => regression.expand(Float64Array.from(point)), zeros, 100) : null;
  const { coefficients = Float64Array.from(zeros), factor } = fit ?? {};
  const chances = weightsFromLogs(
    Float64Array.from(
      present,
      (model, k) => Math.log(leverage[model]) + (k === 0 ? 0 : coefficients[(k - 1) * design.width]),
    ),
  );
  const scores = models.map((_, i) => regression.score(regression.logChances(coefficients, i).map(Math.exp), i));
  const odds = { probabilities: new Float64Array(leverage.length), errors: new Float64Array(leverage.length) };
  present.forEach((model, k) => {
    odds.probabilities[model] = chances[k];
    if (!factor) return;
    // The sandwich estimate: each row's influence on the intercepts, carried to the probability by the delta method.
    const slopes = coefficients.map((_, a) => {
      const l = a / design.width + 1;
      return Number.isInteger(l) ? chances[k] * (Number(k === l) - chances[l]) : 0;
    });
    const direction = solveFactored(factor, slopes);
    odds.errors[model] = Math.sqrt(scores.reduce((total, score) => total + dot(score, direction) ** 2, 0));
  });
  return odds;
}
