import { type Rows, mapRows } from "../numerics/rows.js";
import { softplus } from "../numerics/special.js";
import type { Random } from "../random/random.js";
import type { Support } from "./distributions.js";
import type { Prior } from "./prior.js";

/** A map from a latent coordinate u to a parameter x. */
interface Link {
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

function linkFor({ low, high, discrete, stretched }: Support, kind: SpaceKind): Link {
  if (discrete) return ROUNDED;
  if (kind === "natural" && !stretched) return IDENTITY;
  if (kind === "natural" && low > 0) return fromBound(0, 1);
  if (low > -Infinity) return high < Infinity ? between(low, high) : fromBound(low, 1);
  return high < Infinity ? fromBound(high, -1) : IDENTITY;
}

/** The continuous coordinates in which a sampler moves. */
export class Space {
  private readonly links: Link[];

  constructor(
    readonly prior: Prior,
    kind: SpaceKind,
  ) {
    this.links = prior.supports.map((support) => linkFor(support, kind));
  }

  /** With `random`, a whole number goes to a uniform point of its cell; without, to the middle. */
  toLatent(theta: Float64Array, random?: Random): Float64Array {
    return theta.map(
      (x, i) => this.links[i].toLatent(x) + (random && this.links[i] === ROUNDED ? random.uniform(-0.5, 0.5) : 0),
    );
  }

  toLatentRows(thetas: Rows, random?: Random): Rows {
    return mapRows(thetas, thetas.width, (theta) => this.toLatent(theta, random));
  }

  toParameters(latent: Float64Array, out: Float64Array = new Float64Array(latent.length)): Float64Array {
    for (let i = 0; i < latent.length; i++) out[i] = this.links[i].toParameter(latent[i]);
    return out;
  }

  toParameterRows(latents: Rows): Rows {
    return mapRows(latents, latents.width, (latent) => this.toParameters(latent));
  }

  /** The prior's log density in these coordinates. */
  logDensity(latent: Float64Array, theta: Float64Array = this.toParameters(latent)): number {
    let total = this.prior.logDensity(theta);
    for (let i = 0; i < latent.length; i++) total += this.links[i].logJacobian(latent[i]);
    return total;
  }

  /** The gradient in these coordinates of the log prior plus a function whose gradient in θ is given. */
  gradient(latent: Float64Array, likelihoodGradient: Float64Array): Float64Array {
    const slopes = this.prior.gradient(this.toParameters(latent));
    return latent.map(
      (u, i) =>
        (slopes[i] + likelihoodGradient[i]) * Math.exp(this.links[i].logJacobian(u)) + this.links[i].jacobianSlope(u),
    );
  }
}
