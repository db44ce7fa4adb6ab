import { sorted } from "../numerics/numeric.js";
import { mean, quantileOfSorted, robustSpread } from "../samples/describe.js";

/** Gives the tail's scale to about 14%. More would reach into the body of the sample. */
const MOST_IN_TAIL = 50;
/** A sample with no value this many robust sds above its median is taken to have a light upper tail. */
const LIGHT_REACH = 4;
/** A heavy lower tail suggests a heavy upper one, unless the sample ends as soon as a skewed one does. */
const SKEWED_REACH = 2.5;

/** The step of values that lie on a lattice, as counts do. Zero for continuous ones, Infinity if there is no telling. */
function resolution(ascending: Float64Array): number {
  const gaps = ascending.subarray(1).map((value, i) => value - ascending[i]);
  if (!gaps.includes(0)) return 0;
  return gaps.reduce(
    (least, gap) => (gap > 0 ? Math.min(least, gap) : least),
    ascending.every(Number.isInteger) ? 1 : Infinity,
  );
}

/**
 * A cautious estimate of the chance that another draw is at least `value`. Past the sample's end, the m largest values
 * are given an exponential tail, or a Pareto one if any of them is far out. With the scale unknown, the chance of an
 * excess d over the next largest value is (1 + d / (m × mean excess))⁻ᵐ; for the Pareto tail the excesses are of logs.
 */
export function upperTailChance(sample: Float64Array, value: number): number {
  const ascending = sorted(sample);
  const n = ascending.length;
  const counted = (1 + ascending.filter((other) => other >= value).length) / (n + 1);
  const step = resolution(ascending);
  if (value <= ascending[n - 1] || step === Infinity) return counted;

  const m = Math.min(MOST_IN_TAIL, Math.floor(n / 4));
  const threshold = ascending[n - m - 1];
  const [centre, spread] = [quantileOfSorted(ascending, 0.5), robustSpread(ascending)];
  const isHeavyBelow = ascending[0] < centre - LIGHT_REACH * spread - step;
  const isLight = ascending[n - 1] <= centre + (isHeavyBelow ? SKEWED_REACH : LIGHT_REACH) * spread + step;
  // Two heavy tails fall away from the centre. Measured from far down the other one, this one would look too light.
  const origin = (isHeavyBelow ? centre : quantileOfSorted(ascending, 0.1)) - step;
  const excess = (x: number): number => (isLight ? x - threshold : Math.log((x - origin) / (threshold - origin)));
  const usual = mean(ascending.subarray(n - m).map((x) => excess(x + step / 2)));
  return Math.min(counted, ((m + 1) / (n + 1)) * (1 + excess(value) / (m * usual)) ** -m);
}
