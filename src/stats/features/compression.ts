// Compresses features to a few summaries. The first are the best linear estimates of the parameters (Fearnhead and
// Prangle, "Constructing summary statistics for approximate Bayesian computation"). The rest predict what those leave
// open: how precise they are, and the posterior's shape.
import { tamed } from "../cells/scales.js";
import { type Moments, crossProducts, sampleMoments, sorted } from "../numerics/numeric.js";
import {
  type Rows,
  columnsOf,
  indicesWhere,
  joinColumns,
  makeRows,
  mapRows,
  pickColumns,
  sliceRows,
} from "../numerics/rows.js";
import { type LinearMap, applyLinear, leastSquares, residualsOf } from "../regression/least-squares.js";
import { Selection } from "../regression/selection.js";
import { quantileOfSorted, sd } from "../samples/describe.js";

/** Standardises and tames the features that vary, and leaves out the rest. */
export interface FeatureScales {
  features: number[];
  centres: number[];
  spreads: number[];
}

/** A linear map of some of the features, and then of the squares and products of the summaries of the stage before. */
interface Stage extends LinearMap {
  columns: number[];
}

export interface Compression {
  scales: FeatureScales;
  stages: Stage[];
  /**
   * For each of the summaries whose density is worth modelling, which come first: the sd of noise that costs it little information. The later ones may be almost a function of the
   * estimates, and without the noise would have no density.
   */
  blur: number[];
}

const MOST_SCALED = 1000;
/** Products are taken only among this many summaries. */
const MOST_MULTIPLIED = 7;
/** A summary beyond the estimates must explain this share of something. Each one makes their density harder to learn. */
const LEAST_STRENGTH = 0.01;
/** After the first, only a summary that explains this share is worth modelling. The rest can still be conditioned on. */
const STRONG = 0.12;
const MOST_EXTRA = 6;

export function fitFeatureScales(features: Rows): FeatureScales {
  const columns = columnsOf(sliceRows(features, 0, Math.min(features.count, MOST_SCALED))).map((column) => {
    const ascending = sorted(column.filter(Number.isFinite));
    if (ascending.length < column.length) return { centre: 0, spread: 0 };
    const [low, centre, high] = [0.1, 0.5, 0.9].map((p) => quantileOfSorted(ascending, p));
    const rounding = 1e-11 * Math.abs(centre) + 1e-13;
    // 2.56 sds lie between those quantiles of a Gaussian.
    const spread = [(high - low) / 2.56, sd(ascending)].find((value) => value > rounding && value < Infinity) ?? 0;
    return { centre, spread };
  });
  const kept = indicesWhere(columns.length, (j) => columns[j].spread > 0);
  return { features: kept, centres: kept.map((j) => columns[j].centre), spreads: kept.map((j) => columns[j].spread) };
}

export function scaledFeatures({ features, centres, spreads }: FeatureScales, { values, count, width }: Rows): Rows {
  const out = makeRows(count, features.length);
  for (let i = 0, at = 0; i < count; i++)
    for (let j = 0; j < features.length; j++)
      out.values[at++] = tamed((values[i * width + features[j]] - centres[j]) / spreads[j]) || 0;
  return out;
}

/** The values, their squares, and the products of the first of them. */
export function quadratic(rows: Rows): Rows {
  const paired = Math.min(rows.width, MOST_MULTIPLIED);
  const out = makeRows(rows.count, 2 * rows.width + (paired * (paired - 1)) / 2);
  for (let i = 0, at = 0; i < rows.count; i++) {
    for (let j = 0, first = i * rows.width; j < rows.width; j++) {
      const value = rows.values[first + j];
      out.values[at++] = value;
      for (let k = j < paired ? 0 : j; k <= j; k++) out.values[at++] = 4 * tamed((value * rows.values[first + k]) / 4);
    }
  }
  return out;
}

function stageOf(combinations: { weights: Float64Array }[], mean: Float64Array): Stage {
  const columns = indicesWhere(mean.length, (j) => combinations.some(({ weights }) => weights[j] !== 0));
  const slopes = mapRows(makeRows(columns.length, 0), combinations.length, (_, k) =>
    combinations.map(({ weights }) => weights[columns[k]]),
  );
  const intercepts = Float64Array.from(
    combinations,
    ({ weights }) => -columns.reduce((total, j) => total + weights[j] * mean[j], 0),
  );
  return { columns, slopes, intercepts };
}

function span(from: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => from + k);
}

/** The moments of the features and other columns side by side, given the features' own. */
function momentsWith(features: Rows, known: Moments, others: Rows): Moments {
  const { count, width } = features;
  const size = width + others.width;
  const rest = sampleMoments(others);
  const covariance = new Float64Array(size * size);
  for (let j = 0; j < width; j++) covariance.set(known.covariance.subarray(j * width, (j + 1) * width), j * size);
  const cross = crossProducts(others, features);
  for (let t = 0; t < others.width; t++) {
    covariance.set(rest.covariance.subarray(t * others.width, (t + 1) * others.width), (width + t) * size + width);
    for (let j = 0; j < width; j++) {
      const entry = (cross[t * width + j] - count * rest.mean[t] * known.mean[j]) / (count - 1);
      covariance[(width + t) * size + j] = covariance[j * size + width + t] = entry;
    }
  }
  return { mean: Float64Array.from([...known.mean, ...rest.mean]), covariance };
}

/** `coordinates` are the parameters, whitened, and `shapes` are other functions of them that are worth predicting. */
export function fitCompression(raw: Rows, coordinates: Rows, shapes: Rows, observed: Rows): Compression {
  const scales = fitFeatureScales(raw);
  const features = scaledFeatures(scales, raw);
  const { count, width } = features;
  // A feature that was chosen by chance does no harm, unless the observed data lie far out on it, as real data may.
  const handicaps = scaledFeatures(scales, observed).values.map((z) => Math.min(1 + (z / 3) ** 4, 8));
  const known = sampleMoments(features);
  const stages: Stage[] = [];
  let [terms, estimates] = [makeRows(count, 0), makeRows(count, 0)];
  // A sum of squares about a fixed curve is the residuals' plus a quadratic in the estimates, so a second pass has those.
  for (let pass = 0; pass < 2; pass++) {
    const moments = momentsWith(features, known, joinColumns([terms, coordinates]));
    const selection = new Selection(moments, count);
    const responses = span(width + terms.width, coordinates.width);
    selection.grow(span(0, width + terms.width), responses, handicaps);
    const found = selection.canonical(0, responses).filter(({ strength }) => strength > 0);
    stages.push(stageOf(found, moments.mean));
    estimates = applyAfter(stages[pass], features, terms);
    terms = quadratic(estimates);
  }
  const errors = residualsOf(leastSquares(estimates, coordinates), estimates, coordinates);
  const sizes = { ...errors, values: errors.values.map(Math.abs) };
  const targets = joinColumns([shapes, sizes, ...(errors.width <= MOST_MULTIPLIED ? [quadratic(errors)] : [])]);
  const moments = momentsWith(features, known, joinColumns([terms, targets]));
  const selection = new Selection(moments, count);
  for (const term of span(width, terms.width)) selection.add(term);
  const given = selection.directions.length;
  const responses = span(width + terms.width, targets.width);
  selection.grow(span(0, width), responses, handicaps);
  const extra = selection.canonical(given, responses).filter(({ strength }) => strength > LEAST_STRENGTH);
  const kept = extra.slice(0, MOST_EXTRA);
  const strong = kept.filter(({ strength }, k) => k === 0 || strength > STRONG);
  const blur = [...span(0, estimates.width).fill(0), ...strong.map(({ strength }) => 0.25 * Math.sqrt(1 - strength))];
  return { scales, stages: [...stages, stageOf(kept, moments.mean)], blur };
}

function applyAfter(stage: Stage, features: Rows, terms: Rows): Rows {
  const { columns } = stage;
  const own = columns.filter((j) => j < features.width);
  const later = columns.slice(own.length).map((j) => j - features.width);
  return applyLinear(stage, joinColumns([pickColumns(features, own), pickColumns(terms, later)]));
}

/** There may be none, if no feature says anything of the parameters. */
export function compressed({ scales, stages: [first, second, last] }: Compression, raw: Rows): Rows {
  const features = scaledFeatures(scales, raw);
  const rough = applyAfter(first, features, makeRows(raw.count, 0));
  const estimates = applyAfter(second, features, quadratic(rough));
  return joinColumns([estimates, applyAfter(last, features, quadratic(estimates))]);
}

/** The places, among all the features, of those that the summaries use. */
export function usedFeatures({ scales, stages }: Compression): number[] {
  const used = new Set(stages.flatMap(({ columns }) => columns));
  return scales.features.filter((_, j) => used.has(j));
}
