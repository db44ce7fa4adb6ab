// Puts the chains of an exact posterior about the peaks that the climbs found.
import { type Task, defineTask } from "../method-runtime/task.js";
import type { Warning } from "../platform/errors.js";
import { squaredDistance } from "../stats/linear/frame.js";
import { dot } from "../stats/linear/linalg.js";
import { Random } from "../stats/random/random.js";
import { sum } from "../stats/samples/describe.js";
import { type Summit, curvatureSpread } from "./climb.js";
import { type Density, type Point, type Target, gradientCost, openDensity } from "./exact-target.js";
import { MOST_DENSE, type Metric, asDense, colour, roundGradient } from "./metric.js";

export interface ExactStart {
  /** One for each chain, in the unbounded space. */
  latents: Float64Array[];
  /** The highest point found. */
  top: Summit;
  metric: Metric;
  /** Whether `top` is a smooth peak, and `metric` its curvature. It is not at a wall, a kink or a funnel's neck. */
  isPeak: boolean;
  /** Whether some climb ended at another peak of like mass. */
  hasRivals: boolean;
  /** Whether the climbs ended at several peaks, and only one of them at the highest. */
  isLoneFind?: boolean;
  /** Whether the model has a gradient that agrees with its log-likelihood. */
  hasGradient: boolean;
  warnings: Warning[];
}

export interface Search {
  target: Target;
  hasGradient: boolean;
  /** The most simulations for each climb. */
  allowance?: number;
  /** Where to begin, in place of a draw from the prior. */
  near?: { latent: Float64Array; widths: Float64Array };
}

export interface Ascent {
  /** Where the climb first slowed. */
  shoulder: Summit;
  top: Summit;
  /** The parameters whose slopes the model gets wrong. */
  misfits: number[];
}

/** The log of a summit's mass, roughly. */
function logMass({ point, widths }: Summit): number {
  return point.logDensity + sum(widths.map(Math.log));
}

/** A draw from the Gaussian about a point, pulled in until the density there is as high as a Gaussian's would be. */
async function scatter(density: Density, centre: Point, metric: Metric, random: Random): Promise<Float64Array> {
  const size = centre.latent.length;
  const offset = colour(metric, random.sample("normal", size, 0));
  for (let reach = 1; reach > 1e-6; reach /= 2) {
    const point = await density(
      centre.latent.map((u, j) => u + reach * offset[j]),
      false,
    );
    if (point.logDensity > centre.logDensity - size - 5) return point.latent;
  }
  return centre.latent;
}

type Placed = Omit<ExactStart, "hasGradient" | "warnings">;

export const placeTask: Task<Search & { ascents: Ascent[]; chains: number }, Placed> = defineTask(
  "place-chains",
  async ({ target, hasGradient, ascents, chains }, _range, context) => {
    const size = context.prior.dimension;
    const density = await openDensity(target, context);
    const { top } = ascents.reduce((a, b) => (b.top.point.logDensity > a.top.point.logDensity ? b : a));
    const curvature = size <= MOST_DENSE ? await curvatureSpread(density, top, hasGradient) : null;
    const slopes = curvature && roundGradient(curvature, top.point.gradient);
    const peak = slopes && dot(slopes, slopes) < 0.1 ? curvature : null;
    // A rough climb stops short of its peak, but near enough for the curvature there to tell peaks apart.
    const shape = target.curve ? curvature : peak;

    // A hierarchical model's density can rise without end in a neck that holds no mass.
    const summits = ascents.map((ascent) =>
      shape || logMass(ascent.top) > logMass(ascent.shoulder) + size ? ascent.top : ascent.shoulder,
    );
    const heaviest = summits.reduce((a, b) => (logMass(b) > logMass(a) ? b : a));
    const centres = summits.map((summit) => (logMass(summit) > logMass(heaviest) - 10 ? summit : heaviest).point);
    const metric = peak ?? (size <= MOST_DENSE ? asDense(heaviest.widths, size) : heaviest.widths);
    const random = new Random(context.key);
    const isApart = ({ latent }: Point, other: Point = top.point): boolean =>
      shape !== null && squaredDistance({ centre: other.latent, factor: shape }, latent) > 4 ** 2;
    // With more climbs than chains, each peak of like mass gets a chain.
    const peaks: Point[] = [];
    for (const centre of centres) if (peaks.every((other) => isApart(centre, other))) peaks.push(centre);
    const starts = shape && ascents.length > chains ? peaks : centres;
    const latents: Float64Array[] = [];
    for (let chain = 0; chain < Math.max(chains, starts === peaks ? peaks.length : 0); chain++)
      latents.push(await scatter(density, starts[chain % starts.length], metric, random));
    const rivals = summits.filter(({ point }) => point.logDensity < top.point.logDensity - 1 && isApart(point));
    const isLoneFind = ascents.length > chains && rivals.length === ascents.length - 1;
    return { latents, top, metric, isPeak: peak !== null, hasRivals: centres.some((it) => isApart(it)), isLoneFind };
  },
);

/** Two gradients a parameter for the curvature, and at most twenty tries at scattering each chain. */
export function placingCost(target: Target, dimension: number, chains: number): number {
  return gradientCost(target) * (2 * Math.min(dimension, MOST_DENSE) + 20 * chains);
}
