// Step 5 of Algorithm 1: the shift b and lower triangle L of equation 8 that give the best energy score (equation 5).
// The score is measured where the truths' errors are white, so units and correlations hide no direction from it.
import { type Task, defineTask } from "../../method-runtime/task.js";
import { climb } from "../../samplers/climb.js";
import type { Point } from "../../samplers/exact-target.js";
import { unwhiten, whitenRows } from "../../stats/linear/frame.js";
import { dot, multiplyLower, regularFactor, solveLower } from "../../stats/linear/linalg.js";
import {
  type Rows,
  asRows,
  columnsOf,
  fromColumns,
  joinRows,
  mapRows,
  pick,
  pickColumns,
  rowOf,
  rowsFrom,
} from "../../stats/numerics/rows.js";
import { equalWeights, weightedMoments } from "../../stats/samples/weighted.js";
import type { Replicate } from "./replicates.js";

/** A draw θ of a posterior with mean m becomes scale × (θ - m) + m + shift. */
export interface Correction {
  shift: Float64Array;
  scale: Float64Array;
}

export interface Scored {
  /** For each calibration set, the draws less their mean, and the truth less that mean. */
  deviations: Rows[];
  errors: Rows;
  weights: Float64Array;
  penalty: number;
  /** The triangle toward which the penalty pulls. */
  anchor: Float64Array;
}

/** The free numbers are the shift, and then the triangle by rows with its diagonal in logs. */
function unpack(free: Float64Array, size: number): Correction {
  const scale = new Float64Array(size * size);
  for (let i = 0, at = size; i < size; i++)
    for (let j = 0; j <= i; j++, at++) scale[i * size + j] = i === j ? Math.exp(free[at]) : free[at];
  return { shift: free.slice(0, size), scale };
}

/** Adds one set's weighted score to `slopes`, and returns it. Each draw is paired with the next. */
function scoreSet(deviations: Rows, error: Float64Array, weight: number, at: Correction, slopes: Correction): number {
  const { values, count, width: size } = deviations;
  const moved = new Float64Array(values.length);
  for (let n = 0; n < count; n++) {
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) moved[n * size + i] += at.scale[i * size + j] * values[n * size + j];
  }
  const [miss, gap] = [new Float64Array(size), new Float64Array(size)];
  let total = 0;
  for (let n = 0; n < count; n++) {
    const [row, next] = [n * size, ((n + 1) % count) * size];
    for (let i = 0; i < size; i++) {
      miss[i] = moved[row + i] + at.shift[i] - error[i];
      gap[i] = moved[row + i] - moved[next + i];
    }
    const [missLength, gapLength] = [Math.sqrt(dot(miss, miss)), Math.sqrt(dot(gap, gap))];
    total += gapLength / 2 - missLength;
    const byMiss = missLength > 0 ? weight / (count * missLength) : 0;
    const byGap = gapLength > 0 ? weight / (2 * count * gapLength) : 0;
    for (let i = 0; i < size; i++) {
      slopes.shift[i] -= byMiss * miss[i];
      for (let j = 0; j <= i; j++)
        slopes.scale[i * size + j] +=
          byGap * gap[i] * (values[row + j] - values[next + j]) - byMiss * miss[i] * values[row + j];
    }
  }
  return (weight * total) / count;
}

/** The weighted mean score less the penalty, and its gradient in the free numbers. */
export function energyScore(
  { deviations, errors, weights, penalty, anchor }: Scored,
  free: Float64Array,
): { score: number; gradient: Float64Array } {
  const size = errors.width;
  const at = unpack(free, size);
  const excess = at.scale.map((value, i) => value - anchor[i]);
  const slopes = { shift: new Float64Array(size), scale: excess.map((value) => -2 * penalty * value) };
  let score = -penalty * dot(excess, excess);
  deviations.forEach((set, m) => (score += scoreSet(set, rowOf(errors, m), weights[m], at, slopes)));
  const gradient = [...slopes.shift];
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) gradient.push(slopes.scale[i * size + j] * (i === j ? at.scale[i * size + i] : 1));
  return { score, gradient: Float64Array.from(gradient) };
}

/** The matrix whose columns are `map` of the given one's. */
function mapColumns(matrix: Float64Array, map: (column: Float64Array) => Float64Array): Float64Array {
  return fromColumns(columnsOf(asRows(matrix, Math.sqrt(matrix.length))).map(map)).values;
}

export function identity(size: number): Float64Array {
  return new Float64Array(size * size).map((_, at) => Number(at % (size + 1) === 0));
}

interface Input {
  replicates: Replicate[];
  weights: Float64Array;
  penalty: number;
  /** The parameters that are corrected together. Each group is a unit of the task. */
  groups: number[][];
}

/** The search starts where the mean and covariance of the corrected draws match those of the errors. */
async function fitGroup({ replicates, weights, penalty }: Input, group: number[]): Promise<Correction> {
  const size = group.length;
  const sets = replicates.map(({ deviations }) => pickColumns(deviations, group));
  const errors = rowsFrom(replicates.map(({ truth, mean }) => pick(truth, group).map((x, j) => x - mean[group[j]])));
  const { mean: bias, covariance } = weightedMoments(errors, weights);
  const units = new Float64Array(size).fill(1);
  const errorFactor = regularFactor(covariance, units);
  const pooled = joinRows(sets);
  const drawFactor = regularFactor(weightedMoments(pooled, equalWeights(pooled.count)).covariance, units);
  const scored = {
    deviations: sets.map((set) => mapRows(set, size, (row) => solveLower(drawFactor, row))),
    errors: whitenRows({ centre: bias, factor: errorFactor }, errors),
    weights,
    penalty,
    anchor: mapColumns(drawFactor, (column) => solveLower(errorFactor, column)),
  };
  // Summed over the sets, the score bends about as sharply as a log-likelihood, which is what the climb expects.
  const density = (latent: Float64Array): Promise<Point> => {
    const { score, gradient } = energyScore(scored, latent);
    const logDensity = Number.isFinite(score) ? score * sets.length : -Infinity;
    return Promise.resolve({ latent, logDensity, logLikelihood: NaN, gradient: gradient.map((x) => x * sets.length) });
  };
  const start = new Float64Array((size * (size + 3)) / 2);
  const widths = start.map(() => 1.5 / Math.sqrt(sets.length));
  const { point } = await climb(
    density,
    { point: await density(start), widths },
    { hasGradient: true, tolerance: 1e-3 },
  );
  const { shift, scale } = unpack(point.latent, size);
  return {
    shift: unwhiten({ centre: bias, factor: errorFactor }, shift),
    scale: mapColumns(identity(size), (unit) =>
      multiplyLower(errorFactor, multiplyLower(scale, solveLower(drawFactor, unit))),
    ),
  };
}

export const correctionTask: Task<Input, Correction[]> = defineTask("energy-score", async (input, { from, to }) => {
  const corrections: Correction[] = [];
  for (const group of input.groups.slice(from, to)) corrections.push(await fitGroup(input, group));
  return corrections;
});
