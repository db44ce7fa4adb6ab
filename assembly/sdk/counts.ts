// Poisson and binomial draws: inversion for small means, and otherwise transformed rejection with squeeze
// (Hörmann, "The transformed rejection method for generating Poisson random variables" and
// "The generation of binomial random variates").
import { nextUnit } from "./generator";
import { logFactorial, logPairOfNormal } from "./math";
import { nextNormal } from "./ziggurat";

export const SMALL_MEAN: f64 = 10;
/** Past this variance the rejection test loses more to rounding than a rounded normal does to skewness. */
export const HUGE: f64 = 1e10;

export function nextPoisson(mean: f64): f64 {
  const u = nextUnit();
  if (!(mean >= 0 && mean < SMALL_MEAN)) return largePoisson(mean, u);
  // 1 - mean is a lower bound on the chance of zero, which saves the exponential for tiny means.
  return u <= 1 - mean ? 0 : invertPoisson(mean, Math.exp(-mean), u);
}

/** `first` is the first of the uniform draws that it needs. */
function largePoisson(mean: f64, first: f64): f64 {
  if (!(mean >= 0 && mean < Infinity)) return NaN;
  const root = Math.sqrt(mean);
  if (mean > HUGE) return nearest<f64>(mean + root * nextNormal());
  const b = 0.931 + 2.53 * root;
  const a = -0.059 + 0.02483 * b;
  let next = first;
  while (true) {
    const u = next - 0.5;
    const v = nextUnit();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
    if ((<i32>(edge >= 0.07)) & (<i32>((0.9277 - v) * (b - 2) >= 3.6224))) return k;
    next = nextUnit();
    if (k < 0 || (edge < 0.013 && v > edge)) continue;
    const square = edge * edge;
    const height = (v * square * (1.1239 * (b - 3.4) + 1.1328)) / ((a + b * square) * (b - 3.4));
    const logs = logPairOfNormal(f64x2.replace_lane(f64x2.splat(height), 1, mean));
    if (f64x2.extract_lane(logs, 0) <= k * f64x2.extract_lane(logs, 1) - mean - logFactorial(k)) return k;
  }
}

/** `mass` is the chance of zero. */
// @ts-ignore: decorator
@inline export function invertPoisson(mean: f64, mass: f64, u: f64): f64 {
  let k = 0.0;
  // Rounding can leave u above the sum of all masses; the second test ends the search there.
  while (u > mass && mass > 1e-18) {
    u -= mass;
    k += 1;
    mass *= mean / k;
  }
  return k;
}

export function nextBinomial(trials: f64, chance: f64): f64 {
  if (!(trials >= 0 && trials < Infinity && trials == Math.floor(trials) && chance >= 0 && chance <= 1)) return NaN;
  if (chance > 0.5) return trials - nextBinomial(trials, 1 - chance);
  const mean = trials * chance;
  if (mean < SMALL_MEAN) return smallBinomial(trials, chance);
  const sd = Math.sqrt(mean * (1 - chance));
  if (mean > HUGE) return nearest<f64>(mean + sd * nextNormal());
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * chance;
  const squeeze = 0.92 - 4.2 / b;
  while (true) {
    const u = nextUnit() - 0.5;
    const v = nextUnit();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + mean + 0.5);
    if (k < 0 || k > trials) continue;
    if (edge >= 0.07 && v <= squeeze) return k;
    const mode = Math.floor((trials + 1) * chance);
    const height = (v * (2.83 + 5.1 / b) * sd) / (a / (edge * edge) + b);
    const logRatio =
      logFactorialRatio(mode, k) +
      logFactorialRatio(trials - mode, trials - k) +
      (k - mode) * Math.log(chance / (1 - chance));
    if (Math.log(height) <= logRatio) return k;
  }
}

/** log(a! / b!), without the cancellation that two huge logarithms would suffer. */
function logFactorialRatio(a: f64, b: f64): f64 {
  if (a < 1e6 || b < 1e6) return logFactorial(a) - logFactorial(b);
  return (a + 0.5) * Math.log1p((a - b) / b) + (a - b) * (Math.log(b) - 1) + (1 / a - 1 / b) / 12;
}

function smallBinomial(trials: f64, chance: f64): f64 {
  const odds = chance / (1 - chance);
  let mass = Math.exp(trials * Math.log1p(-chance));
  let u = nextUnit();
  let k = 0.0;
  while (u > mass && mass > 1e-18 && k < trials) {
    u -= mass;
    mass *= (odds * (trials - k)) / (k + 1);
    k += 1;
  }
  return k;
}
