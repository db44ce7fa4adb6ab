// The law of the noise that a simulator adds to its curve, measured at one point, and the likelihood that follows. In the
// unit y₂ - y₁ and from the origin y₁, a cell has the same law at every θ.
import type { TaskContext } from "../../method-runtime/task.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf, fromColumns, makeRows, rowOf } from "../../stats/numerics/rows.js";
import { mean, sd } from "../../stats/samples/describe.js";
import type { Subject } from "../sequential/subject.js";
import { type Form, type Probes, factorOf, onScale, simulateOnStream } from "./probe.js";

export interface FoundNoise extends Form {
  subject: Subject;
  /** Of each cell, in that unit and from that origin. */
  means: Float64Array;
  sds: Float64Array;
}

/** Standard errors that a statistic of Gaussian, independent noise may be off by. */
const MOST_ERRORS = 4.5;
const LAGS: readonly number[] = [1, 2, 3];

/** `repeats` are simulations at the first probe. Their cells come back standardised. */
export function measureNoise(
  subject: Subject,
  form: Form,
  { runs }: Probes,
  repeats: Rows,
): { noise: FoundNoise; scores: Rows } {
  const { count } = repeats;
  const cells = columnsOf(repeats).map((column, c) => {
    const [origin, other] = runs.map(({ values }) => onScale(form.logs[c], values[c]));
    return column.map((y) => (onScale(form.logs[c], y) - origin) / (other - origin));
  });
  const [means, spreads] = [mean, sd].map((measure) => Float64Array.from(cells, (cell) => measure(cell)));
  // This makes the square of a standardised value unbiased, though the mean and the sd are estimates.
  const correction = Math.sqrt(((count - 1) / (count - 3)) * (1 + 1 / count));
  return {
    noise: { ...form, subject, means, sds: spreads.map((spread) => spread * correction) },
    scores: fromColumns(cells.map((cell, c) => cell.map((u) => (u - means[c]) / spreads[c]))),
  };
}

/** Whether the sum of each row along a direction has the variance that independent cells would give it. */
export function isIndependentAlong(scores: Rows, direction: Float64Array): boolean {
  const length = dot(direction, direction);
  const squares = Array.from({ length: scores.count }, (_, i) => dot(rowOf(scores, i), direction) ** 2 / length);
  return !(length > 0) || Math.abs(mean(squares) - 1) < MOST_ERRORS * Math.sqrt(2 / scores.count);
}

export function isGaussianAndIndependent(scores: Rows): boolean {
  const { values, count, width } = scores;
  // A statistic of each cell, whose mean should be zero in all of them together and in each.
  const isNil = (each: number[], variance: number): boolean =>
    Math.abs(mean(each)) < MOST_ERRORS * Math.sqrt(variance / (count * each.length)) &&
    each.every((value) => Math.abs(value) < 2 * MOST_ERRORS * Math.sqrt(variance / count));
  const columns = columnsOf(scores);
  const powers = (power: number): number[] => columns.map((z) => mean(z.map((value) => value ** power)));
  const skews = powers(3);
  const totals = Array.from({ length: count }, (_, i) => dot(rowOf(scores, i), rowOf(scores, i)));
  return (
    values.every(Number.isFinite) &&
    // The unit of a cell may be negative, so skewness cancels over cells. Its square does not.
    mean(skews.map((skew) => (skew * skew * count) / 6)) < 1 + 2 * MOST_ERRORS * Math.sqrt(2 / width) &&
    isNil(
      powers(4).map((fourth) => fourth - 3 + 12 / count),
      24,
    ) &&
    LAGS.every((lag) => {
      const squares = columns.slice(lag).map((z, c) => dot(z, columns[c]) ** 2 / count);
      return squares.length === 0 || mean(squares) < 1 + 2 * MOST_ERRORS * Math.sqrt(2 / squares.length);
    }) &&
    // Any correlation, and any scale that cells share, widens the sum of squares.
    Math.abs(sd(totals) ** 2 / (2 * width) - 1) < MOST_ERRORS * Math.sqrt((2 + 12 / width) / count)
  );
}

/** For each θ and each cell, how many sds the observed value lies from the curve, and the log of that sd. NaN where a run failed. */
export async function misfitsAt(
  noise: FoundNoise,
  thetas: Rows,
  context: TaskContext,
): Promise<{ scores: Rows; logSds: Rows }> {
  const { subject, key, logs, scalings, means, sds } = noise;
  const first = await simulateOnStream(subject, thetas, key, 0, context);
  const second = scalings ? null : await simulateOnStream(subject, thetas, key, 1, context);
  const { count, width } = first;
  const observed = subject.observed.map((y, c) => onScale(logs[c], y));
  const [scores, logSds] = [makeRows(count, width), makeRows(count, width)];
  for (let i = 0, at = 0; i < count; i++) {
    const theta = rowOf(thetas, i);
    for (let c = 0; c < width; c++, at++) {
      const origin = onScale(logs[c], first.values[at]);
      const unit = scalings
        ? scalings[c].gap * factorOf(scalings[c], theta)
        : onScale(logs[c], second?.values[at] ?? NaN) - origin;
      scores.values[at] = ((observed[c] - origin) / unit - means[c]) / sds[c];
      logSds.values[at] = Math.log(Math.abs(unit) * sds[c]);
    }
  }
  return { scores, logSds };
}

/** Each cell's term of the log-likelihood, up to a constant. */
export async function termsAt(noise: FoundNoise, thetas: Rows, context: TaskContext): Promise<Rows> {
  const { scores, logSds } = await misfitsAt(noise, thetas, context);
  return { ...scores, values: scores.values.map((z, at) => -0.5 * z * z - logSds.values[at]) };
}
