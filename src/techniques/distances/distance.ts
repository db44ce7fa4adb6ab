// How far a simulation is from the observed data.
import { z } from "zod";
import type { Observed } from "../../method-runtime/observe.js";
import type { SimulationRequest } from "../../method-runtime/simulator.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import { type Frame, whitenRows } from "../../stats/linear/frame.js";
import { type Rows, columnsOf, makeRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { median, robustSpread } from "../../stats/samples/describe.js";

const order = z.literal([1, 2]).optional().describe("The power of each gap. By default 1.");
const bandwidth = z.number().min(1e-150).max(1e150).optional();
const replicates = z
  .int()
  .min(1)
  .max(1000)
  .optional()
  .describe(
    'Data sets pooled into one simulated sample, each counted as a simulation. By default 2 for "hellinger", else 1.',
  );

export const distanceOptionsSchema = z.discriminatedUnion("name", [
  z.strictObject({
    name: z.literal("scaled"),
    spread: z.enum(["mad", "sd"]).optional().describe("By default the median absolute deviation."),
  }),
  z.strictObject({ name: z.literal("euclidean") }),
  z.strictObject({ name: z.literal("robust") }),
  z.strictObject({
    name: z.literal("mahalanobis"),
    covariance: z
      .array(z.array(z.number()).max(500))
      .min(1)
      .max(500)
      .optional()
      .describe("Of the summaries, by rows. By default estimated from a pilot."),
  }),
  z.strictObject({
    name: z.literal("learned"),
    degree: z
      .int()
      .min(1)
      .max(4)
      .optional()
      .describe("The highest power of each summary in the regression. By default 2, or 1 above 100 summaries."),
  }),
  z.strictObject({ name: z.literal("wasserstein"), order, replicates }),
  z.strictObject({
    name: z.literal("hellinger"),
    bandwidth: bandwidth.describe(
      "The sd of the smoothing kernel. By default half of Silverman's rule on the observed data.",
    ),
    replicates,
  }),
  z.strictObject({ name: z.literal("cramer-von-mises"), replicates }),
  z.strictObject({
    name: z.literal("sliced-wasserstein"),
    order,
    directions: z.int().min(1).max(1000).optional().describe("How many projections. By default 32."),
    replicates,
  }),
  z.strictObject({ name: z.literal("energy"), replicates }),
  z.strictObject({
    name: z.literal("mmd"),
    bandwidth: bandwidth.describe("The sd of the Gaussian kernel. By default the median gap between observed rows."),
    replicates,
  }),
]);

const ON_SUMMARIES = ["scaled", "euclidean", "robust", "mahalanobis", "learned"] as const;
const ON_SAMPLES = ["wasserstein", "hellinger", "cramer-von-mises", "sliced-wasserstein", "energy", "mmd"] as const;
export const DISTANCE_NAMES = [...ON_SUMMARIES, ...ON_SAMPLES] as const;

export const distanceSchema = z
  .union([z.enum(DISTANCE_NAMES), distanceOptionsSchema])
  .describe(
    'A name, or an object with a name and options. On summaries: "scaled" divides each by its spread over a pilot, "euclidean" leaves them as they are, "robust" resists one that the model cannot match, "mahalanobis" also removes their correlations, and "learned" regresses the parameters on them. The others compare whole samples, and use no summaries.',
  );

export type DistanceKind = z.output<typeof distanceSchema>;
export type DistanceOptions = z.output<typeof distanceOptionsSchema>;
export type SummaryDistance = Extract<DistanceOptions, { name: (typeof ON_SUMMARIES)[number] }>;
export type SampleDistance = Exclude<DistanceOptions, SummaryDistance>;

export function optionsOf(kind: DistanceKind): DistanceOptions {
  return typeof kind === "string" ? { name: kind } : kind;
}

export function isOnSamples(options: DistanceOptions): options is SampleDistance {
  return ON_SAMPLES.some((name) => name === options.name);
}

/** Whether a method's options, not yet checked, name a distance that makes no use of summaries. */
export function comparesSamples(methodOptions: Record<string, unknown>): boolean {
  const { distance } = methodOptions;
  const name = distance instanceof Object && "name" in distance ? distance.name : distance;
  return ON_SAMPLES.some((candidate) => candidate === name);
}

/** The simulations that one measurement runs. */
export function simulationsEach(kind: DistanceKind): number {
  const options = optionsOf(kind);
  return isOnSamples(options) ? (options.replicates ?? (options.name === "hellinger" ? 2 : 1)) : 1;
}

export interface Measured {
  /** Infinity for a simulation that failed. */
  distances: Float64Array;
  summaries: Rows;
}

export interface Distance {
  /** Simulates, and measures each simulation. */
  measure(request: SimulationRequest): Promise<Measured>;
}

/** A linear map of the scaled offsets and their powers, each offset first held between `low` and `high`. */
export interface Projection {
  degree: number;
  centre: Float64Array;
  low: Float64Array;
  high: Float64Array;
  matrix: Rows;
}

/** A norm of (summaries - observed) / scales: by default the Euclidean one. */
export interface Metric {
  observed: Float64Array;
  scales: Float64Array;
  projection?: Projection;
  /** The projection is of the offsets whitened by this frame, and the offsets themselves follow it, times `rest`. */
  blend?: { frame: Frame; rest: number };
  /** Sums absolute values in place of squares. */
  isManhattan?: boolean;
}

export function unscaledMetric({ values }: Observed): Metric {
  return { observed: values, scales: values.map(() => 1) };
}

/** Scales from a sample of summaries. One that never varies there gets the size of its miss, or else of its value. */
export function fitMetric({ values }: Observed, sample: Rows, previous?: Metric): Metric {
  const scales = columnsOf(sample).map((column, j) => {
    const miss = Math.abs(median(column) - values[j]);
    return robustSpread(column) || previous?.scales[j] || Math.max(miss, Math.abs(values[j])) || 1;
  });
  return { observed: values, scales: Float64Array.from(scales) };
}

/**
 * Each row's offsets, then their squares, and so on, less the same terms of the observed summaries. Powers are taken
 * about `centre`: about the observed summaries, they would make those an extreme point, where a shrunken fit is biased.
 */
export function powersOf(offsets: Rows, { degree, centre, low, high }: Omit<Projection, "matrix">): Rows {
  const { values, count, width } = offsets;
  const out = makeRows(count, degree * width);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < width; j++) {
      const gap = clamp(values[i * width + j], low[j], high[j]) - centre[j];
      for (let k = 0, power = gap, origin = -centre[j]; k < degree; k++, power *= gap, origin *= -centre[j])
        out.values[(i * degree + k) * width + j] = power - origin;
    }
  }
  return out;
}

/** The vectors whose norms are the distances. The observed summaries are at zero. */
export function offsetsUnder({ observed, scales, projection, blend }: Metric, { values, count, width }: Rows): Rows {
  const offsets = makeRows(count, width);
  for (let i = 0; i < count; i++)
    for (let j = 0; j < width; j++) offsets.values[i * width + j] = (values[i * width + j] - observed[j]) / scales[j];
  if (!projection) return offsets;
  const powers = powersOf(blend ? whitenRows(blend.frame, offsets) : offsets, projection).values;
  const { values: matrix, count: size, width: terms } = projection.matrix;
  const out = makeRows(count, blend ? size + width : size);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < size; k++) {
      let total = 0;
      for (let j = 0; j < terms; j++) total += matrix[k * terms + j] * powers[i * terms + j];
      out.values[i * out.width + k] = total;
    }
    if (blend)
      for (let j = 0; j < width; j++) out.values[i * out.width + size + j] = blend.rest * offsets.values[i * width + j];
  }
  return out;
}

function normsUnder(metric: Metric, summaries: Rows): Float64Array {
  const { values, count, width } = offsetsUnder(metric, summaries);
  const norms = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let total = 0;
    for (let at = i * width; at < (i + 1) * width; at++)
      total += metric.isManhattan ? Math.abs(values[at]) : values[at] * values[at];
    const bounded = total < Number.MAX_VALUE ? total : Number.MAX_VALUE;
    if (Number.isNaN(summaries.values[i * summaries.width])) norms[i] = Infinity;
    else norms[i] = metric.isManhattan ? bounded : Math.sqrt(bounded);
  }
  return norms;
}

const FARTHEST: number = Math.sqrt(Number.MAX_VALUE);

export function distancesUnder(metric: Metric, summaries: Rows): Float64Array {
  if (metric.projection || metric.isManhattan) return normsUnder(metric, summaries);
  const { observed, scales } = metric;
  const { values, count, width } = summaries;
  const inverses = scales.map((scale) => 1 / scale);
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let total = 0;
    for (let j = 0; j < width; j++) {
      const gap = (values[i * width + j] - observed[j]) * inverses[j];
      total += gap * gap;
    }
    // A square that overflows is still a simulation that succeeded.
    distances[i] = total <= Number.MAX_VALUE ? Math.sqrt(total) : Number.isNaN(total) ? Infinity : FARTHEST;
  }
  return distances;
}

export const metricDistance: (metric: Metric) => Part<Distance> = definePart("metric-distance", (metric, context) => ({
  async measure(request) {
    const summaries = await context.simulateSummaries(request);
    return { distances: distancesUnder(metric, summaries), summaries };
  },
}));

export function describeMetric(
  { names, values }: Observed,
  { scales }: Metric,
): { name: string; observed: number; scale: number }[] {
  return names.map((name, j) => ({ name, observed: values[j], scale: scales[j] }));
}
