// Each parameter's posterior and prior as a weighted histogram and a smooth curve, in time linear in the draws.
import { z } from "zod";
import { weightsOf } from "../data/draws.js";
import type { StoredDraws } from "../engine/messages.js";
import type { ParameterSummary, Result } from "../engine/result-schema.js";
import { columnOf, makeRows, rowOf } from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import { referencesIn } from "../stats/priors/dependence.js";
import { distributionOf } from "../stats/priors/distributions.js";
import { Prior } from "../stats/priors/prior.js";
import { type PriorSpec, type ScalarKind, elementNames } from "../stats/priors/schema.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { maximum, minimum } from "../stats/samples/describe.js";
import { smoothed } from "./smoothing.js";

export const marginalSchema = z.object({
  name: z.string(),
  low: z.number().describe("Where the first bin starts. Far tails are left out."),
  high: z.number().describe("Where the last bin ends."),
  posterior: z.array(z.number()).describe("The density in each of some equally wide bins."),
  smooth: z
    .array(z.number())
    .optional()
    .describe("For a continuous parameter, a smooth density at even steps from low to high."),
  prior: z.array(z.number()).nullable().describe("The prior's density there, where it is known."),
});

export type Marginal = z.output<typeof marginalSchema>;

export interface Bins {
  low: number;
  high: number;
  count: number;
}

const MOST_MARGINALS = 200;
const SMOOTH_CELLS = 128;
/** A smooth curve would dress up a handful of draws as a shape. */
const FEWEST_SMOOTHED = 20;

/** A derived value is NaN where it is undefined. */
function areWhole(values: Float64Array): boolean {
  return values.every((value) => Number.isInteger(value) || Number.isNaN(value));
}

/** Bins over the central 95% and half as much again on each side. Whole numbers sit in the middle of theirs. */
export function binsFor(values: Float64Array, { quantiles, ess }: ParameterSummary): Bins {
  const reach = (quantiles["0.975"] - quantiles["0.025"]) / 2 || Infinity;
  const low = Math.max(minimum(values), quantiles["0.025"] - reach);
  const high = Math.min(maximum(values), quantiles["0.975"] + reach);
  const count = Math.round(clamp(2.5 * Math.cbrt(ess), 10, 50));
  if (areWhole(values)) {
    const [first, numbers] = [Math.ceil(low), Math.floor(high) - Math.ceil(low) + 1];
    const width = Math.ceil(numbers / 50);
    return {
      low: first - 0.5,
      high: first - 0.5 + width * Math.ceil(numbers / width),
      count: Math.ceil(numbers / width),
    };
  }
  return high > low
    ? { low, high, count }
    : { low: low - Math.abs(low) / 100, high: high + Math.abs(low) / 100, count: 1 };
}

/** The bin of a value, or -1. */
export function binOf({ low, high, count }: Bins, value: number): number {
  return value >= low && value <= high ? Math.min(count - 1, Math.floor(((value - low) / (high - low)) * count)) : -1;
}

function densities(bins: Bins, values: Float64Array, weightAt: (index: number) => number): number[] {
  const totals = new Array<number>(bins.count).fill(0);
  for (let i = 0; i < values.length; i++) {
    const bin = binOf(bins, values[i]);
    if (bin >= 0) totals[bin] += weightAt(i);
  }
  return totals.map((total) => (Math.max(0, total) * bins.count) / (bins.high - bins.low));
}

/** Nothing where some single value has real mass: a whole number, or a spike at zero. */
function smoothDensity(
  bins: Bins,
  values: Float64Array,
  weights: Float64Array,
  { quantiles, ess }: ParameterSummary,
): number[] | undefined {
  const isAtom = (a: string, b: string): boolean => quantiles[a] === quantiles[b];
  const hasAtom = isAtom("0.05", "0.25") || isAtom("0.25", "0.5") || isAtom("0.5", "0.75") || isAtom("0.75", "0.95");
  if (hasAtom || areWhole(values) || ess < FEWEST_SMOOTHED) return undefined;
  const fine = densities({ ...bins, count: SMOOTH_CELLS }, values, (i) => weights[i]);
  return Array.from(smoothed(Float64Array.from(fine), ess));
}

type PriorDensities = (name: string, bins: Bins) => number[] | null;

/** Constraints and dependence reshape the marginals, so then the prior is sampled. A few hits say too little, and give null. */
function sampledPrior(spec: PriorSpec): PriorDensities {
  const prior = new Prior(spec);
  const sample = makeRows(Math.ceil(200_000 / (prior.dimension + 2)), prior.dimension);
  const random = new Random(keyFromSeed("prior marginals"));
  let kept = 0;
  for (let i = 0; i < 5 * sample.count && kept < sample.count; i++)
    kept += Number(prior.trySample(random, rowOf(sample, kept)));
  const thetas = prior.reported(sample);
  return (name, bins) => {
    if (!prior.names.includes(name)) return null;
    const values = columnOf(thetas, prior.names.indexOf(name)).subarray(0, kept);
    return values.filter((value) => binOf(bins, value) >= 0).length < 20 * bins.count
      ? null
      : densities(bins, values, () => 1 / kept);
  };
}

function isIndependent({ blocks, constraints, learned }: PriorSpec): boolean {
  const isJoint = blocks.some(({ prior }) => prior.dist === "dirichlet" || referencesIn(prior).length > 0);
  return constraints.length === 0 && !learned && !isJoint;
}

function exactPrior({ blocks }: PriorSpec): PriorDensities {
  const elements = new Map(
    blocks.flatMap((block) => elementNames(block).map((name, index) => [name, { kind: block.prior, index }] as const)),
  );
  return (name, { low, high, count }) => {
    const { kind, index = 0 } = elements.get(name) ?? {};
    if (!kind || kind.dist === "constant") return null;
    const own = distributionOf(
      kind.dist === "multivariate-normal"
        ? { dist: "normal", mean: kind.mean[index], sd: Math.sqrt(kind.covariance[index][index]) }
        : (kind as ScalarKind),
    );
    return Array.from({ length: count }, (_, bin) => {
      const middle = low + ((bin + 0.5) * (high - low)) / count;
      const x = own.discrete ? Math.round(middle) : middle;
      return x < own.low || x > own.high ? 0 : Math.exp(own.logDensity(x));
    });
  };
}

export function marginalsOf(draws: StoredDraws, parameters: readonly ParameterSummary[]): Marginal[] {
  const weights = weightsOf(draws);
  const priorDensities = (isIndependent(draws.prior) ? exactPrior : sampledPrior)(draws.prior);
  const rounded = (values: number[]): number[] => values.map((value) => Number(value.toPrecision(4)));
  return parameters.slice(0, MOST_MARGINALS).map((parameter) => {
    const values = columnOf(draws.rows, draws.names.indexOf(parameter.name));
    const bins = binsFor(values, parameter);
    // What a prediction sets no longer follows the prior.
    const prior = draws.overlay?.predictedFrom ? null : priorDensities(parameter.name, bins);
    const smooth = smoothDensity(bins, values, weights, parameter);
    const posterior = rounded(densities(bins, values, (i) => weights[i]));
    return {
      name: parameter.name,
      low: bins.low,
      high: bins.high,
      posterior,
      ...(smooth && { smooth: rounded(smooth) }),
      prior: prior?.every(Number.isFinite) ? rounded(prior) : null,
    };
  });
}

/** The parameters and then the derived values, of which none is crowded out. */
export function summariesOf({ parameters, derived = [] }: Result, most: number = MOST_MARGINALS): ParameterSummary[] {
  return [...parameters.slice(0, Math.max(most - derived.length, most / 2)), ...derived];
}
