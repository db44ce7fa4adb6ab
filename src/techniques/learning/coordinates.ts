// The parameters as networks see them.
import {
  type ColumnScale,
  FAR_TAILS,
  type Tails,
  fitScales,
  logStretch,
  scaled,
  unscaled,
} from "../../stats/networks/network-scaling.js";
import { type Rows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space, type SpaceKind } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";

/** "unbounded" suits parameters whose density is learned, and "natural" those that are inputs. */
export interface CoordinateSpec {
  kind: SpaceKind;
  scales: ColumnScale[];
}

/** Makes a logit almost a probit, so that a density which is flat up to a bound has Gaussian tails. */
const PROBIT_TAILS: Tails = { core: 0, bend: 2.5 };
/** A whole number is spread over less than its cell, so that a smooth density fitted to it spills little into the next. */
const JITTER = 0.35;
const MOST_ROWS = 10_000;

function latentsOf(space: Space, thetas: Rows, random?: Random): Rows {
  const latents = space.toLatentRows(thetas);
  space.prior.supports.forEach(({ discrete }, j) => {
    if (!discrete || !random) return;
    for (let i = 0; i < latents.count; i++) latents.values[i * latents.width + j] += random.uniform(-JITTER, JITTER);
  });
  return latents;
}

export function fitCoordinates(prior: Prior, kind: SpaceKind, thetas: Rows, random: Random): CoordinateSpec {
  const latents = latentsOf(new Space(prior, kind), sliceRows(thetas, 0, Math.min(thetas.count, MOST_ROWS)), random);
  const tailsOf = (j: number): Tails => {
    const { low, high, discrete } = prior.supports[j];
    return kind === "unbounded" && !discrete && Number.isFinite(high - low) ? PROBIT_TAILS : FAR_TAILS;
  };
  return { kind, scales: fitScales(latents, false, tailsOf) };
}

export class Coordinates {
  private readonly space: Space;
  private readonly scales: ColumnScale[];

  constructor(prior: Prior, { kind, scales }: CoordinateSpec) {
    this.space = new Space(prior, kind);
    this.scales = scales;
  }

  /** With `random`, whole numbers are spread so that they have a density; without, each is the middle of its cell. */
  pointsOf(thetas: Rows, random?: Random): Rows {
    return scaled(this.scales, latentsOf(this.space, thetas, random));
  }

  /** Anywhere in a whole number's cell, as a draw from the density of `logPriors` would be. */
  spreadPointsOf(thetas: Rows, random: Random): Rows {
    return scaled(this.scales, this.space.toLatentRows(thetas, random));
  }

  thetaAt(point: Float64Array, out?: Float64Array): Float64Array {
    return this.space.toParameters(this.latentAt(point), out);
  }

  /** The prior's log density in these coordinates. Constraints set it to -Infinity without raising it elsewhere. */
  logPriors(points: Rows): Float64Array {
    const out = new Float64Array(points.count);
    const theta = new Float64Array(points.width);
    for (let i = 0; i < points.count; i++) {
      const point = rowOf(points, i);
      const latent = this.latentAt(point);
      out[i] = this.space.logDensity(latent, this.space.toParameters(latent, theta));
      for (let j = 0; j < point.length; j++) out[i] += logStretch(this.scales[j], point[j]);
      if (Number.isNaN(out[i])) out[i] = -Infinity;
    }
    return out;
  }

  private latentAt(point: Float64Array): Float64Array {
    const latent = new Float64Array(point.length);
    for (let j = 0; j < point.length; j++) latent[j] = unscaled(this.scales[j], point[j]);
    return latent;
  }
}
