// Additive regression of several responses on natural cubic splines, which carry on as straight lines beyond their
// knots (Hastie, Tibshirani and Friedman's truncated power basis).
import { sorted } from "../numerics/numeric.js";
import { type Rows, columnsOf, mapRows, rowsFrom } from "../numerics/rows.js";
import { quantileOfSorted } from "../samples/describe.js";
import { equalWeights } from "../samples/weighted.js";
import { RidgeDesign } from "./ridge.js";

export interface AdditiveSpline {
  /** A row for each input. */
  knots: Rows;
  intercepts: Float64Array;
  /** A row for each response, with one term fewer than there are knots for each input in turn. */
  coefficients: Rows;
}

/** Writes each term of the basis at a point, and its derivative in its own input. */
function expand({ values, count, width }: Rows, point: ArrayLike<number>, terms: number[], slopes: number[]): void {
  for (let j = 0, at = 0; j < count; j++) {
    const first = values[j * width];
    const span = values[(j + 1) * width - 1] - first || 1;
    const x = (point[j] - first) / span;
    const beyond = Math.max(x - 1, 0);
    terms[at] = x;
    slopes[at++] = 1 / span;
    let lastTerm = 0;
    let lastSlope = 0;
    for (let k = width - 2; k >= 0; k--) {
      const knot = (values[j * width + k] - first) / span;
      const past = Math.max(x - knot, 0);
      const term = (past * past * past - beyond * beyond * beyond) / (1 - knot || 1);
      const slope = (3 * (past * past - beyond * beyond)) / ((1 - knot || 1) * span);
      if (k === width - 2) {
        lastTerm = term;
        lastSlope = slope;
      } else {
        terms[at] = term - lastTerm;
        slopes[at++] = slope - lastSlope;
      }
    }
  }
}

/** The knots are at quantiles, and each response's ridge penalty is chosen by generalised cross-validation. */
export function fitAdditiveSpline(inputs: Rows, responses: Rows, knotCount: number): AdditiveSpline {
  const knots = rowsFrom(
    columnsOf(inputs)
      .map(sorted)
      .map((column) =>
        Array.from({ length: knotCount }, (_, k) => quantileOfSorted(column, 0.05 + (0.9 * k) / (knotCount - 1))),
      ),
  );
  const basis = mapRows(inputs, inputs.width * (knotCount - 1), (point) => {
    const terms: number[] = [];
    expand(knots, point, terms, []);
    return terms;
  });
  const design = new RidgeDesign(basis, equalWeights(inputs.count));
  const fits = columnsOf(responses).map((response) => design.fit(response, true));
  return {
    knots,
    intercepts: Float64Array.from(fits, ({ intercept }) => intercept),
    coefficients: rowsFrom(fits.map(({ slopes }) => slopes)),
  };
}

/** The responses at a point, and their Jacobian with a row for each response. */
export function evaluateSpline(
  { knots, intercepts, coefficients }: AdditiveSpline,
  point: ArrayLike<number>,
): { values: number[]; jacobian: number[] } {
  const terms: number[] = [];
  const slopes: number[] = [];
  expand(knots, point, terms, slopes);
  const values: number[] = [];
  const jacobian: number[] = [];
  for (let r = 0; r < coefficients.count; r++) {
    let value = intercepts[r];
    for (let j = 0, at = 0; j < knots.count; j++) {
      let slope = 0;
      for (let k = 1; k < knots.width; k++, at++) {
        const coefficient = coefficients.values[r * coefficients.width + at];
        value += coefficient * terms[at];
        slope += coefficient * slopes[at];
      }
      jacobian.push(slope);
    }
    values.push(value);
  }
  return { values, jacobian };
}
