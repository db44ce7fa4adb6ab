// Maps from a latent coordinate to one parameter.
import { softplus } from "../numerics/special.js";
import { lowerBound } from "../samples/describe.js";
import type { Support } from "./distributions.js";

/** A map from a latent coordinate u to a parameter x. */
export interface Link {
  toLatent(x: number): number;
  toParameter(u: number): number;
  /** log dx/du. */
  logJacobian(u: number): number;
  /** Its derivative. */
  jacobianSlope(u: number): number;
}

const IDENTITY: Link = { toLatent: (x) => x, toParameter: (u) => u, logJacobian: () => 0, jacobianSlope: () => 0 };

/** A whole number k stands for the cell from k - 1/2 to k + 1/2, so every sampler can treat it as continuous. */
const ROUNDED: Link = { ...IDENTITY, toParameter: (u) => Math.round(u) + 0 };

/** The values of a categorical parameter stand in the cells 0, 1 and so on. */
function among(values: Float64Array): Link {
  return { ...IDENTITY, toLatent: (x) => lowerBound(values, x), toParameter: (u) => values[Math.round(u) + 0] ?? NaN };
}

/** Rounding can put a draw on its bound; this keeps its logarithm finite. */
function logGap(gap: number): number {
  return Math.log(Math.max(gap, Number.MIN_VALUE));
}

function fromBound(bound: number, sign: number): Link {
  return {
    toLatent: (x) => sign * logGap(sign * (x - bound)),
    toParameter: (u) => bound + sign * Math.exp(sign * u),
    logJacobian: (u) => sign * u,
    jacobianSlope: () => sign,
  };
}

function between(low: number, high: number): Link {
  const width = high - low;
  return {
    toLatent: (x) => logGap(x - low) - logGap(high - x),
    toParameter: (u) => (u < 0 ? low + width / (1 + Math.exp(-u)) : high - width / (1 + Math.exp(u))),
    logJacobian: (u) => Math.log(width) - softplus(u) - softplus(-u),
    jacobianSlope: (u) => -Math.tanh(u / 2),
  };
}

/**
 * In an "unbounded" space every bound is sent to infinity, which suits chains. In a "natural" one only the parameters
 * whose priors are stretched are transformed, which suits kernel mixtures: their light tails cover a hard bound better
 * than the long tail that a logit makes of it.
 */
export type SpaceKind = "unbounded" | "natural";

export function linkFor({ low, high, discrete, stretched, values }: Support, kind: SpaceKind): Link {
  if (values) return among(values);
  if (discrete) return ROUNDED;
  if (kind === "natural" && !stretched) return IDENTITY;
  if (kind === "natural" && low > 0) return fromBound(0, 1);
  if (low > -Infinity) return high < Infinity ? between(low, high) : fromBound(low, 1);
  return high < Infinity ? fromBound(high, -1) : IDENTITY;
}
