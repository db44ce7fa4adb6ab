// Random variates from the current simulation's stream. A parameter outside its range gives NaN, which marks the
// simulation as failed.
import { nextBinomial, nextPoisson } from "./counts";
import { fillExponentialAt } from "./exponential";
import { fillUnits, nextUnit } from "./generator";
import { rescale } from "./math";
import { poissonEachAt } from "./poisson-each";
import { Vector, put } from "./vector";
import { fillNormalAt, nextNormal } from "./ziggurat";

/** Marsaglia and Tsang, "A simple method for generating gamma variables". Needs shape ≥ 1. */
function largeGamma(shape: f64): f64 {
  const d = shape - 1.0 / 3;
  const c = 1 / Math.sqrt(9 * d);
  while (true) {
    const z = nextNormal();
    const base = 1 + c * z;
    if (base <= 0) continue;
    const v = base * base * base;
    const u = nextUnit();
    const z2 = z * z;
    if (u < 1 - 0.0331 * z2 * z2 || Math.log(u) < 0.5 * z2 + d * (1 - v + Math.log(v))) return d * v;
  }
}

/** The log of a gamma draw, which stays finite where the draw itself would underflow. */
function logOfGamma(shape: f64): f64 {
  if (shape >= 1) return Math.log(largeGamma(shape));
  return Math.log(largeGamma(shape + 1)) + Math.log(nextUnit()) / shape;
}

// @ts-ignore: decorator
@inline function isPositive(x: f64): bool {
  return x > 0 && x < Infinity;
}

export namespace random {
  // @ts-ignore: decorator
  @inline export function uniform(low: f64 = 0, high: f64 = 1): f64 {
    return low + (high - low) * nextUnit();
  }

  /** A whole number from 0 to `count - 1`. */
  // @ts-ignore: decorator
  @inline export function integer(count: i32): i32 {
    return <i32>(nextUnit() * count);
  }

  // @ts-ignore: decorator
  @inline export function normal(mean: f64 = 0, sd: f64 = 1): f64 {
    return sd >= 0 ? mean + sd * nextNormal() : NaN;
  }

  export function exponential(rate: f64 = 1): f64 {
    return rate >= 0 ? -Math.log(nextUnit()) / rate : NaN;
  }

  export function gamma(shape: f64, rate: f64 = 1): f64 {
    if (!isPositive(shape) || !isPositive(rate)) return NaN;
    return (shape >= 1 ? largeGamma(shape) : Math.exp(logOfGamma(shape))) / rate;
  }

  export function beta(a: f64, b: f64): f64 {
    if (!isPositive(a) || !isPositive(b)) return NaN;
    if (a < 1 || b < 1) return 1 / (1 + Math.exp(-logOfGamma(a) + logOfGamma(b)));
    const x = largeGamma(a);
    return x / (x + largeGamma(b));
  }

  // @ts-ignore: decorator
  @inline export function poisson(mean: f64): f64 {
    return nextPoisson(mean);
  }

  // @ts-ignore: decorator
  @inline export function binomial(trials: f64, chance: f64): f64 {
    return nextBinomial(trials, chance);
  }

  export function fillUniform(out: Vector, low: f64 = 0, high: f64 = 1): void {
    fillUnits(out.address, out.length >> 1);
    if (out.length & 1) put(out.address, out.length - 1, nextUnit());
    if (low != 0 || high != 1) rescale(out, low, high - low);
  }

  export function fillNormal(out: Vector, mean: f64 = 0, sd: f64 = 1): void {
    fillNormalAt(out.address, out.length);
    if (mean != 0 || sd != 1) rescale(out, mean, sd >= 0 ? sd : NaN);
  }

  /** A new vector of normal draws. */
  export function normals(count: i32, mean: f64 = 0, sd: f64 = 1): Vector {
    const out = Vector.uncleared(count);
    fillNormal(out, mean, sd);
    return out;
  }

  export function fillExponential(out: Vector, rate: f64 = 1): void {
    fillExponentialAt(out.address, out.length);
    if (rate != 1) rescale(out, 0, rate >= 0 ? 1 / rate : NaN);
  }

  export function fillGamma(out: Vector, shape: f64, rate: f64 = 1): void {
    for (let i = 0; i < out.length; i++) put(out.address, i, gamma(shape, rate));
  }

  export function fillBeta(out: Vector, a: f64, b: f64): void {
    for (let i = 0; i < out.length; i++) put(out.address, i, beta(a, b));
  }

  export function fillPoisson(out: Vector, mean: f64): void {
    out.fill(mean);
    poissonEach(out);
  }

  export function fillBinomial(out: Vector, trials: f64, chance: f64): void {
    for (let i = 0; i < out.length; i++) put(out.address, i, nextBinomial(trials, chance));
  }

  /**
   * A new vector of the values that these ranks would have, counted from 0, among `count` sorted uniform draws. The
   * gaps between them are gamma draws over their total, so the cost does not grow with `count`.
   */
  export function uniformOrderStatistics(count: f64, ranks: Vector): Vector {
    const out = Vector.uncleared(ranks.length);
    let total = 0.0;
    let previous = -1.0;
    for (let i = 0; i < ranks.length; i++) {
      out[i] = total += gamma(ranks[i] - previous);
      previous = ranks[i];
    }
    rescale(out, 0, 1 / (total + gamma(count - previous)));
    return out;
  }

  /** Replaces each element by a Poisson draw with that mean. */
  export function poissonEach(means: Vector): void {
    poissonEachAt(means.address, means.length);
  }
}
