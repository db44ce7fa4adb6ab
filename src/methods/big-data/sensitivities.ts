// How much each row can matter to the log-likelihood. A coreset draws rows in proportion to it.
import { modelOf } from "../../method-runtime/problem.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import type { ModelBinding } from "../../models/model.js";
import { type Rows, joinValues, rowOf } from "../../stats/numerics/rows.js";
import { mean, sum } from "../../stats/samples/describe.js";
import { type Points, bisect, clusterOf } from "../../stats/samples/partition.js";

/** Rows that stay in the processor's cache while every θ is tried on them. */
const BLOCK = 4096;
/** The radius of the ball of parameters, in units of one over the rows' root mean squared distance from their centres. */
const RADIUS = 3;

export interface Profile {
  /** The whole log-likelihood at each θ. */
  totals: Float64Array;
  /** For each row, the sd of its term over them. */
  spreads: Float64Array;
}

const profileTask: Task<Rows, Profile[]> = defineTask("profile-rows", async (thetas, range, context) => {
  const { model } = await context.simulator();
  const profiles: Profile[] = [];
  for (let block = range.from; block < range.to; block++) {
    const rows = { from: block * BLOCK, to: Math.min((block + 1) * BLOCK, modelOf(context.problem).rows) };
    const [terms, means, squares] = [0, 1, 2].map(() => new Float64Array(rows.to - rows.from));
    const totals = new Float64Array(thetas.count);
    for (let t = 0; t < thetas.count; t++) {
      totals[t] = await model.logLikelihood(context.prior.expand(rowOf(thetas, t)), { rows, terms });
      for (let i = 0; i < terms.length; i++) {
        const gap = terms[i] - means[i];
        means[i] += gap / (t + 1);
        squares[i] += gap * (terms[i] - means[i]);
      }
    }
    profiles.push({ totals, spreads: squares.map((value) => Math.sqrt(value / thetas.count)) });
  }
  return profiles;
});

/** One pass over the data for each θ, spread over the workers by blocks of rows. */
export async function profileRows(scope: Scope, thetas: Rows): Promise<Profile> {
  const count = Math.ceil(modelOf(scope.problem).rows / BLOCK);
  const blocks = (
    await gather(scope, "profile", profileTask, thetas, { count, simulationsEach: 0, span: [0, 1] })
  ).flat();
  return {
    totals: blocks[0].totals.map((_, t) => sum(blocks.map(({ totals }) => totals[t]))),
    spreads: joinValues(blocks.map(({ spreads }) => spreads)),
  };
}

/** The norm of each row's term near the posterior, with a floor that keeps any row's weight from growing huge. */
export function generalSensitivities({ spreads }: Profile): Float64Array {
  const floor = 0.1 * mean(spreads) || 1;
  return spreads.map((spread) => spread + floor);
}

export function isBinaryRegression({ observed, design }: ModelBinding): boolean {
  return observed?.width === 1 && design.width > 0 && observed.values.every((y) => y === 0 || y === 1);
}

/**
 * The upper bounds of Huggins, Campbell and Broderick for logistic regression. With z = ±x by the response, row n has
 * N / (1 + Σ |G| exp(-R ‖mean of G - z‖)), over clusters G with the row itself left out. The covariates are first scaled
 * to a root mean square of 1, since the bound takes θ to lie in a ball.
 */
export function logisticSensitivities({ observed, design, rows }: ModelBinding, count: number): Float64Array {
  const { width, values } = design;
  const responses = observed?.values ?? [];
  const scales = new Float64Array(width);
  values.forEach((value, at) => (scales[at % width] += (value * value) / rows));
  const inverses = scales.map((square) => (square > 0 ? square ** -0.5 : 0));
  const points: Points = { width, at: (row, j) => (2 * responses[row] - 1) * values[row * width + j] * inverses[j] };
  const everything = clusterOf(
    points,
    Int32Array.from({ length: rows }, (_, row) => row),
  );
  const clusters = bisect(points, [everything], count, new Float64Array(width).fill(1));
  const radius = RADIUS / Math.sqrt(sum(clusters.map(({ squares }) => sum(squares))) / rows || 1);

  const sensitivities = new Float64Array(rows);
  for (const own of clusters) {
    for (const row of own.rows) {
      let company = 1;
      for (const cluster of clusters) {
        const size = cluster.rows.length - Number(cluster === own);
        let squares = 0;
        for (let j = 0; j < width; j++) squares += (cluster.centre[j] - points.at(row, j)) ** 2;
        // Leaving a row out moves its cluster's mean straight away from it.
        if (size > 0) company += size * Math.exp((-radius * Math.sqrt(squares) * cluster.rows.length) / size);
      }
      sensitivities[row] = rows / company;
    }
  }
  return sensitivities;
}
