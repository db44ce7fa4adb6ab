import { type Rows, columnsOf, indicesWhere, makeRows, mapRows } from "../numerics/rows.js";
import { Random } from "../random/random.js";
import { keyFromSeed } from "../random/streams.js";
import { robustSpread } from "../samples/describe.js";
import type { Distribution } from "./distributions.js";
import type { Dependent } from "./elements.js";
import { type Link, type SpaceKind, linkFor } from "./links.js";
import type { Prior } from "./prior.js";
import type { Centring } from "./schema.js";

export type { SpaceKind };

const NOT_CENTRED: Centring = { weight: 0, scale: 1 };
/** The step of a central difference, as a share of the prior's spread. */
const NUDGE = 1e-6;

/** A parameter's link given those that its prior depends on: its latent u gives `link.toParameter(shift + stretch u)`. */
interface Placed extends Dependent {
  weight: number;
  usual: number;
  link: Link;
  shift: number;
  stretch: number;
  logStretch: number;
  /** The prior from which those were last worked out. */
  given: Distribution | null;
}

function place(placed: Placed, theta: Float64Array): Placed {
  const given = placed.conditional.given(theta);
  if (given === placed.given || !given) return placed;
  const { weight, usual } = placed;
  if (given.low !== placed.given?.low || given.high !== placed.given.high) placed.link = linkFor(given, "unbounded");
  placed.logStretch = (1 - weight) * Math.log((given.scale ?? usual) / usual);
  placed.stretch = Math.exp(placed.logStretch);
  placed.shift = (given.location ?? 0) * (1 - weight * placed.stretch);
  placed.given = given;
  return placed;
}

/**
 * The continuous coordinates in which a sampler moves. In the unbounded ones, a parameter whose prior depends on others
 * is measured from that prior's location and in its scale, which takes the funnel out of a hierarchical prior. Where the
 * data pin it down, the prior's `centring` undoes some of that (Gorinova, Moore and Hoffman, "Automatic
 * reparameterisation of probabilistic programs").
 */
export class Space {
  private readonly links: Link[];
  /** The continuous dependent parameters, each after those that it depends on. */
  private readonly placed: Placed[] = [];
  /** The other parameters. */
  private readonly fixed: number[];
  private differences: { nudges: Float64Array; moved: Float64Array; theta: Float64Array } | undefined;

  constructor(
    readonly prior: Prior,
    kind: SpaceKind,
  ) {
    this.links = prior.supports.map((support) => linkFor(support, kind));
    for (const { index, conditional } of kind === "unbounded" ? prior.dependents : []) {
      const { weight, scale } = prior.spec.centring?.[index] ?? NOT_CENTRED;
      if (prior.supports[index].discrete) continue;
      const link = this.links[index];
      this.placed.push({
        index,
        conditional,
        weight,
        usual: scale,
        link,
        shift: 0,
        stretch: 1,
        logStretch: 0,
        given: null,
      });
    }
    const placed = new Set(this.placed.map(({ index }) => index));
    this.fixed = indicesWhere(prior.dimension, (i) => !placed.has(i));
  }

  /** With `random`, a whole number goes to a uniform point of its cell; without, to the middle. */
  toLatent(theta: Float64Array, random?: Random): Float64Array {
    const { supports } = this.prior;
    const latent = theta.map(
      (x, i) => this.links[i].toLatent(x) + (random && supports[i].discrete ? random.uniform(-0.5, 0.5) : 0),
    );
    for (const placed of this.placed) {
      const { index, link, shift, stretch } = place(placed, theta);
      latent[index] = (link.toLatent(theta[index]) - shift) / stretch;
    }
    return latent;
  }

  toLatentRows(thetas: Rows, random?: Random): Rows {
    return mapRows(thetas, thetas.width, (theta) => this.toLatent(theta, random));
  }

  toParameters(latent: Float64Array, out: Float64Array = new Float64Array(latent.length)): Float64Array {
    for (const i of this.fixed) out[i] = this.links[i].toParameter(latent[i]);
    for (const placed of this.placed) {
      const { index, link, shift, stretch } = place(placed, out);
      out[index] = link.toParameter(shift + stretch * latent[index]);
    }
    return out;
  }

  toParameterRows(latents: Rows): Rows {
    return mapRows(latents, latents.width, (latent) => this.toParameters(latent));
  }

  /** The prior's log density in these coordinates. */
  logDensity(latent: Float64Array, theta: Float64Array = this.toParameters(latent)): number {
    let total = this.prior.logDensity(theta);
    if (total === -Infinity) return total;
    for (const i of this.fixed) total += this.links[i].logJacobian(latent[i]);
    for (const placed of this.placed) {
      const { index, link, shift, stretch, logStretch } = place(placed, theta);
      total += link.logJacobian(shift + stretch * latent[index]) + logStretch;
    }
    return total;
  }

  /** The gradient in these coordinates of the log prior plus a function whose gradient in θ is given. */
  gradient(latent: Float64Array, likelihoodGradient: Float64Array): Float64Array {
    const theta = this.toParameters(latent);
    const out = this.prior.ownSlopes(theta);
    const chained = (i: number, link: Link, u: number): number =>
      (out[i] + likelihoodGradient[i]) * Math.exp(link.logJacobian(u)) + link.jacobianSlope(u);
    for (const i of this.fixed) out[i] = chained(i, this.links[i], latent[i]);
    for (const { index, link, shift, stretch } of this.placed)
      out[index] = stretch * chained(index, link, shift + stretch * latent[index]);
    for (const i of this.prior.entangled) out[i] = this.differenced(latent, theta, i, likelihoodGradient);
    return out;
  }

  /** The prior's spread in these coordinates. */
  spread(): Float64Array {
    const random = new Random(keyFromSeed("prior spread"));
    const { dimension } = this.prior;
    const latents = mapRows(makeRows(200, dimension), dimension, () =>
      this.toLatent(this.prior.sample(random), random),
    );
    return Float64Array.from(columnsOf(latents), robustSpread);
  }

  /** For a parameter that others' priors depend on, and whose every move therefore moves them. */
  private differenced(latent: Float64Array, at: Float64Array, index: number, likelihoodGradient: Float64Array): number {
    this.differences ??= {
      nudges: this.spread().map((spread) => NUDGE * spread),
      moved: at.slice(),
      theta: at.slice(),
    };
    const { nudges, moved, theta } = this.differences;
    moved.set(latent);
    let rise = 0;
    for (let sign = -1; sign <= 1; sign += 2) {
      moved[index] = latent[index] + sign * nudges[index];
      let height = this.logDensity(moved, this.toParameters(moved, theta));
      for (let j = 0; j < theta.length; j++) height += likelihoodGradient[j] * (theta[j] - at[j]);
      rise += sign * height;
    }
    return rise / (2 * nudges[index]);
  }
}
