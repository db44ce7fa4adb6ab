// Where the chains of an exact posterior begin. Each climbs from its own draw of the prior, so that chains which find
// different modes stay apart and R-hat shows it.
import { modelOf } from "../method-runtime/problem.js";
import { type Scope, gather, runOnce } from "../method-runtime/scope.js";
import { type Task, defineTask } from "../method-runtime/task.js";
import { JobError, type Warning } from "../platform/errors.js";
import { listed } from "../platform/phrases.js";
import { squaredDistance } from "../stats/linear/frame.js";
import { dot } from "../stats/linear/linalg.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { sum } from "../stats/samples/describe.js";
import { type Summit, climb, curvatureSpread, differenced } from "./climb.js";
import { type Density, type Point, type Target, asTrial, gradientCost, openDensity } from "./exact-target.js";
import { MOST_DENSE, type Metric, asDense, colour, roundGradient } from "./metric.js";

export const LIKELIHOOD_CURE =
  "Check that the data are possible under the model, and move the priors toward values that could have given them.";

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

interface Search {
  target: Target;
  hasGradient: boolean;
  /** The most simulations for each climb. */
  allowance?: number;
  /** Where to begin, in place of a draw from the prior. */
  near?: { latent: Float64Array; widths: Float64Array };
}

interface Ascent {
  /** Where the climb first slowed. */
  shoulder: Summit;
  top: Summit;
  /** The parameters whose slopes the model gets wrong. */
  misfits: number[];
}

/** A gain in log density. It leaves the mode within about a hundredth of an sd. */
const TOLERANCE = 1e-4;
/** Within about a tenth, where each step of many climbs runs a simulator. */
const ROUGH_TOLERANCE = 3e-3;
/** The best of a few draws starts a climb. Many more are tried while none has a likelihood. */
const FEWEST_TRIES = 10;
const MOST_TRIES = 5000;
/** Of the simulations, where the likelihood costs some. */
const SEARCH_SHARE = 0.15;
/** Only a bound to declare where there is no budget. A climb of a hundred parameters takes a tenth of it. */
const LONGEST_CLIMB = 1e6;

async function bestOfPrior(density: Density, space: Space, random: Random): Promise<Point> {
  let best: Point | null = null;
  for (let tries = 0; tries < (best ? FEWEST_TRIES : MOST_TRIES); tries++) {
    const drawn = space.toLatent(space.prior.sample(random));
    // A vague prior's draws can overflow the likelihood, so some are pulled toward the origin.
    const point = await density(tries % 2 === 0 ? drawn : drawn.map((u) => 2 * Math.tanh(u / 2)), false);
    if (point.logDensity > (best?.logDensity ?? -Infinity)) best = point;
  }
  if (best) return best;
  throw new JobError(
    "no-start",
    `The likelihood was zero or not a number at all 5,000 points tried, so there is nowhere to start. ${LIKELIHOOD_CURE}`,
  );
}

/** Compares the model's slopes with finite differences, about one width from a summit, where they are not all zero. */
async function findMisfits(density: Density, { point, widths }: Summit, random: Random): Promise<number[]> {
  const latent = point.latent.map((u, j) => u + widths[j] * random.uniform(0.5, 1));
  const [given, measured] = [await density(latent, true), await differenced(density, widths)(latent, true)];
  const rounding = 1e-10 * Math.abs(given.logDensity);
  return [...measured.gradient.keys()].filter((j) => {
    const [a, b] = [given.gradient[j] * widths[j], measured.gradient[j] * widths[j]];
    return Number.isFinite(b) && !(Math.abs(a - b) <= 0.05 * (1 + Math.abs(b)) + rounding);
  });
}

async function ascendOnce(
  density: Density,
  space: Space,
  { target, hasGradient, near }: Search,
  random: Random,
): Promise<Ascent> {
  const point = near && (await density(near.latent, false));
  if (near && point && point.logDensity > -Infinity) {
    const shoulder = { point, widths: near.widths };
    return { shoulder, top: await climb(density, shoulder, { hasGradient, tolerance: TOLERANCE }), misfits: [] };
  }
  const start = { point: await bestOfPrior(density, space, random), widths: space.spread() };
  const shoulder = await climb(density, start, { hasGradient, tolerance: 1 + space.prior.dimension / 4 });
  const top = await climb(density, shoulder, { hasGradient, tolerance: target.curve ? ROUGH_TOLERANCE : TOLERANCE });
  return { shoulder, top, misfits: hasGradient ? await findMisfits(density, shoulder, random) : [] };
}

/** Once the allowance is spent, every point seems to have no density, which soon ends a climb. */
function rationed(density: Density, { target, allowance = Infinity }: Search): Density {
  let left = allowance;
  return (latent, withGradient) =>
    (left -= withGradient ? gradientCost(target) : 1) >= 0
      ? density(latent, withGradient)
      : Promise.resolve({ latent, logDensity: -Infinity, logLikelihood: NaN, gradient: new Float64Array(0) });
}

const climbTask: Task<Search, Ascent[]> = defineTask("climb", async (search, { from, to }, context) => {
  const density = await openDensity(search.target, context);
  const space = new Space(context.prior, "unbounded");
  const ascents: Ascent[] = [];
  for (let chain = from; chain < to; chain++)
    ascents.push(await ascendOnce(rationed(density, search), space, search, new Random(context.key, chain)));
  return ascents;
});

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

const placeTask: Task<Search & { ascents: Ascent[]; chains: number }, Placed> = defineTask(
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
function placingCost(target: Target, dimension: number, chains: number): number {
  return gradientCost(target) * (2 * Math.min(dimension, MOST_DENSE) + 20 * chains);
}

export function modelHasGradient(scope: Pick<Scope, "problem">): boolean {
  return modelOf(scope.problem).definition.manifest.capabilities.includes("gradient");
}

/** For continuous parameters only. */
export function findStart(outer: Scope, given: Target, chains: number, climbs: number = chains): Promise<ExactStart> {
  const target = asTrial(given);
  const allowance = target.curve
    ? Math.floor(Math.min((SEARCH_SHARE * outer.remaining) / climbs, LONGEST_CLIMB))
    : Infinity;
  const units = { count: climbs, simulationsEach: allowance < Infinity ? allowance : 0 };
  const isSloped = Boolean(target.curve) || modelHasGradient(outer);
  return outer.step(
    "start",
    async (scope) => {
      const climbAll = async (name: string, hasGradient: boolean): Promise<Ascent[]> =>
        (await gather(scope, name, climbTask, { target, hasGradient, allowance }, units)).flat();
      let ascents = await climbAll("climb", isSloped);
      // A kink can spoil one comparison; a wrong formula spoils most.
      const misfits = scope.prior.names.filter(
        (_, j) => ascents.filter((ascent) => ascent.misfits.includes(j)).length > climbs / 2,
      );
      const hasGradient = isSloped && misfits.length === 0;
      if (misfits.length > 0 && !target.curve) ascents = await climbAll("climb-again", false);
      const search = { target, hasGradient: hasGradient || Boolean(target.curve), ascents, chains };
      const placed = await runOnce(
        scope,
        "place",
        placeTask,
        search,
        placingCost(target, scope.prior.dimension, climbs),
      );
      const message = `The model's gradient disagrees with its log-likelihood for ${listed(misfits, "and", 8)}. The draws follow the log-likelihood, but more slowly than they could. Mend whichever is wrong.`;
      return { ...placed, hasGradient, warnings: misfits.length > 0 ? [{ code: "wrong-gradient", message }] : [] };
    },
    { stage: "locating the posterior" },
  );
}

/** One climb, from the start of a like posterior. */
export function findStartNear(outer: Scope, target: Target, chains: number, like: ExactStart): Promise<ExactStart> {
  const { hasGradient, warnings, top } = like;
  const near = { latent: like.isPeak ? top.point.latent : like.latents[0], widths: top.widths };
  return outer.step("start-near", async (scope) => {
    const ascents = await runOnce(scope, "climb", climbTask, { target, hasGradient, near });
    const placed = await runOnce(scope, "place", placeTask, { target, hasGradient, ascents, chains });
    return { ...placed, hasRivals: like.hasRivals, hasGradient, warnings };
  });
}
