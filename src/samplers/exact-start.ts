// Where the chains of an exact posterior begin. Each climbs from its own draw of the prior, so that chains which find
// different modes stay apart and R-hat shows it.
import { modelOf } from "../method-runtime/problem.js";
import { type Scope, gather, runOnce } from "../method-runtime/scope.js";
import { type Task, type TaskContext, defineTask } from "../method-runtime/task.js";
import { maskedCells } from "../models/mask.js";
import { JobError } from "../platform/errors.js";
import { listed } from "../platform/phrases.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { type Summit, climb, differenced } from "./climb.js";
import { type Ascent, type ExactStart, type Search, placeTask, placingCost } from "./exact-placing.js";
import { type Density, type Point, type Target, asTrial, gradientCost, openDensity } from "./exact-target.js";

export const LIKELIHOOD_CURE =
  "Check that the data are possible under the model, and move the priors toward values that could have given them.";

export type { ExactStart };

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

/** A row's term that reads another row, as in a time series, is NaN wherever that one is missing. */
function blamingGaps({ problem }: TaskContext): (error: unknown) => never {
  return (error) => {
    const binding = modelOf(problem);
    if (!(error instanceof JobError) || error.code !== "no-start" || binding.noise || maskedCells(binding).length === 0)
      throw error;
    const cause =
      "The data have missing values, which the log-likelihood of another row may be reading. If so, name summaries and a method that simulates.";
    throw new JobError(error.code, `${error.message} ${cause}`);
  };
}

const climbTask: Task<Search, Ascent[]> = defineTask("climb", async (search, { from, to }, context) => {
  const density = await openDensity(search.target, context);
  const space = new Space(context.prior, "unbounded");
  const ascents: Ascent[] = [];
  for (let chain = from; chain < to; chain++)
    ascents.push(
      await ascendOnce(rationed(density, search), space, search, new Random(context.key, chain)).catch(
        blamingGaps(context),
      ),
    );
  return ascents;
});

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
