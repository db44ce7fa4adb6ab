// Learned summaries as a function of any data set, for methods that take summaries.
import { type Rows, indicesWhere, makeRows, rowOf } from "../numerics/rows.js";
import type { DataBatch } from "../samples/summaries.js";
import { type Compression, compressed, scaledFeatures } from "./compression.js";
import { type Extractor, featuresOf } from "./extractor.js";

export interface Summariser {
  extractor: Extractor;
  compression: Compression;
  /** Of the observed data. They number as many as are given of any data set. */
  observed: Float64Array;
  /** The root mean square of the scaled features, beyond which a data set is unlike those that were learned from. */
  reach: number;
}

/** Summaries have an sd of one, so a data set that is one unit beyond reach is then plainly far away. */
const PUSH = 6;

export function remoteness({ scales }: Compression, features: Rows): Float64Array {
  const scaled = scaledFeatures(scales, features);
  return Float64Array.from(
    { length: scaled.count },
    (_, i) => Math.hypot(...rowOf(scaled, i)) / Math.sqrt(scaled.width),
  );
}

/**
 * NaN for a simulation that failed. The summaries were fitted near the data, and far away their terms may cancel by
 * chance. So those of a data set that is beyond reach are pushed away from the observed ones.
 */
export function learnedSummaries(
  { extractor, compression, observed, reach }: Summariser,
  { values, stride, lengths }: DataBatch,
): Rows {
  const { sources } = extractor.bank.layout;
  const sound = indicesWhere(lengths.length, (i) => lengths[i] >= 0);
  const out = makeRows(lengths.length, observed.length);
  out.values.fill(NaN);
  if (sound.length === 0) return out;
  const data = makeRows(sound.length, sources.length);
  sound.forEach((row, i) => {
    for (let c = 0; c < sources.length; c++) data.values[i * sources.length + c] = values[row * stride + sources[c]];
  });
  const features = featuresOf(extractor, data);
  const [summaries, distances] = [compressed(compression, features), remoteness(compression, features)];
  sound.forEach((row, i) => {
    const gaps = observed.map((value, k) => summaries.values[i * summaries.width + k] - value);
    const stretch = 1 + (PUSH * Math.max(0, distances[i] - reach)) / (Math.hypot(...gaps) || 1);
    rowOf(out, row).set(gaps.map((gap, k) => observed[k] + stretch * gap));
  });
  return out;
}
