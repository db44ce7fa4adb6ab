// The quasi-likelihood proposal (Cabras, Castellanos and Ruli, Algorithms 2 and 5): a normal step among the summaries,
// carried back to the parameters by the inverse of their mean function.
import { z } from "zod";
import { JobError, type Warning } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { flatten } from "../../samplers/locate.js";
import type { Move } from "../../samplers/metropolis-steps.js";
import { walkFactor } from "../../samplers/metropolis-warmup.js";
import { samplePredictive } from "../../samplers/predictive.js";

import { quantile } from "../../stats/samples/describe.js";
import { diagonalOf } from "../../stats/linear/linalg.js";
import { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { type Rows, columnOf, pickRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { resample, weightedMoments } from "../../stats/samples/weighted.js";
import { type Observed, observe } from "../../method-runtime/observe.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import {
  type Binding,
  type Bound,
  boundAt,
  drawBound,
  fitBinding,
  invert,
  logProposal,
  sdsAt,
} from "./binding-function.js";
import { type Gauge, type Region, amongPoints, proposalNear, runSurvey } from "./survey.js";
import { type Tolerance, plannedSimulations, toleranceFor } from "./tolerance.js";
import { studentStep } from "./walks.js";

export const quasiLikelihoodSchema = z.strictObject({
  name: z.literal("quasi-likelihood"),
  variance: z
    .enum(["varying", "constant"])
    .default("varying")
    .describe("Whether the summaries' variances are regressed on the parameters too."),
  pilot: z
    .int()
    .min(50)
    .max(100_000)
    .optional()
    .describe("Simulations for the regression, within a fifth of the budget. By default 1,000 for each parameter."),
  independent: z
    .boolean()
    .default(false)
    .describe("Make half the proposals around the observed summaries, and not around the chain's own point."),
});

export function countMismatch(summaries: number, parameters: number): string | null {
  if (summaries === parameters) return null;
  return `The quasi-likelihood proposal inverts the summaries' mean, so it needs one summary for each free parameter, and there are ${counted(summaries, "summary", "summaries")} for ${counted(parameters, "parameter")}. Change summaries, or use the proposal "random-walk".`;
}

/** The share of plain steps, which cross any fold of f and reach points outside its range. */
const PLAIN_SHARE = 0.1;
/** Of the rest, when proposals are independent. Alone they would stick wherever the prior pulls the posterior away. */
const INDEPENDENT_SHARE = 0.5;

interface MoveSettings {
  binding: Binding;
  /** Where an independent proposal is centred. */
  root: Bound | null;
  spread: Float64Array;
}

/**
 * Where f is not monotone, Newton's method may not lead back from the proposed point to the current one. The reverse
 * move then has no density, and refusing it keeps the chain exact however poor the regression is.
 */
export const quasiLikelihoodMove: (settings: MoveSettings) => Part<Move> = definePart(
  "quasi-likelihood",
  ({ binding, root, spread }) => {
    const factor = walkFactor(spread);
    const precision = diagonalOf(spread).map((sd) => 1e-4 * sd);
    return {
      propose(current, random, out) {
        if (random.uniform() < PLAIN_SHARE) return studentStep(factor, current, random, out);
        const here = boundAt(binding, current);
        const centre = root && random.uniform() < INDEPENDENT_SHARE ? root : null;
        const from = centre ?? here;
        const sds = sdsAt(binding, from.point);
        const there = drawBound(binding, from, sds, random);
        out.set(there?.point ?? current);
        if (!there) return -Infinity;
        const back = centre ?? there;
        const returned = invert(binding, here.values, back.point);
        if (!returned || current.some((value, j) => !(Math.abs(returned.point[j] - value) <= precision[j])))
          return -Infinity;
        return logProposal(binding, back, sdsAt(binding, back.point), here) - logProposal(binding, from, sds, there);
      },
    };
  },
);

/** Each summary's fitted mean and sd along each parameter, with the others held at `centre`. */
function curvesOf(space: Space, binding: Binding, observed: Observed, points: Rows, centre: Float64Array): unknown[] {
  return space.prior.names.map((parameter, j) => {
    const [low, high] = [0.02, 0.98].map((share) => quantile(columnOf(points, j), share));
    const line = Array.from({ length: 21 }, (_, i) => centre.with(j, low + ((high - low) * i) / 20));
    const size = centre.length;
    return {
      parameter,
      values: line.map((point) => space.toParameters(point)[j]),
      summaries: observed.names.map((name, r) => {
        const noise = binding.units[r] * Math.hypot(...binding.factor.subarray(r * size, (r + 1) * size));
        return {
          name,
          mean: line.map((point) => observed.values[r] + binding.units[r] * boundAt(binding, point).values[r]),
          sd: line.map((point) => noise * sdsAt(binding, point)[r]),
        };
      }),
    };
  });
}

/** Draws from the prior times the quasi-likelihood, or null if too few proposals around the root can be inverted. */
function quasiPosterior(space: Space, binding: Binding, root: Bound, random: Random): Rows | null {
  const sds = sdsAt(binding, root.point);
  const bounds = Array.from({ length: 1000 }, () => drawBound(binding, root, sds, random) ?? []).flat();
  const latents = rowsFrom(bounds.map(({ point }) => point));
  const logWeights = Float64Array.from(bounds, ({ logSlope }, i) => space.logDensity(rowOf(latents, i)) - logSlope);
  if (logWeights.filter(Number.isFinite).length < 100) return null;
  return space.toParameterRows(pickRows(latents, resample(flatten(logWeights).weights, 500, random)));
}

export interface QuasiLikelihood {
  /** Null if the regression is of no use. */
  move: Omit<MoveSettings, "spread"> | null;
  /** From simulations at draws of the quasi-posterior (section 3.1, remark iv). */
  suggestedEpsilon: number | undefined;
  warnings: Warning[];
  details: Record<string, unknown>;
}

const FAILED: Warning = {
  code: "quasi-likelihood-failed",
  message:
    "The fitted mean of the summaries does not equal the observed ones anywhere near the posterior, so a random walk was used. A summary may be constant, repeated, uninformative or out of the model's reach.",
};

export interface QuasiLikelihoodOptions extends z.output<typeof quasiLikelihoodSchema> {
  region: Region;
  gauge: Gauge;
  kernel: Tolerance["kernel"];
  acceptanceRate: number;
}

async function fit(scope: Scope, options: QuasiLikelihoodOptions): Promise<QuasiLikelihood> {
  const { region, gauge, kernel, acceptanceRate } = options;
  const { dimension, names } = scope.prior;
  const observed = await observe(scope);
  const mismatch = countMismatch(observed.names.length, dimension);
  if (mismatch) throw new JobError("summary-count", mismatch);
  const planned = plannedSimulations(scope.problem, scope.remaining);
  const count = Math.floor(Math.min(options.pilot ?? Math.min(1000 * dimension, planned / 10), planned / 5));
  const pilot = await samplePredictive(scope, "pilot", proposalNear(scope, region, 4), count);

  const space = new Space(scope.prior, "unbounded");
  const random = scope.random("points");
  const points = space.toLatentRows(pilot.thetas, random);
  const binding = fitBinding(points, pilot.summaries, observed.values, options.variance === "varying");
  const centre = weightedMoments(space.toLatentRows(region.thetas), region.weights).mean;
  const root = invert(binding, new Array<number>(dimension).fill(0), centre);
  const details = { pilot: count, curves: curvesOf(space, binding, observed, points, centre) };
  const thetas = root && quasiPosterior(space, binding, root, random);
  if (!root || !thetas) return { move: null, suggestedEpsilon: undefined, warnings: [FAILED], details };

  const { distances } = await runSurvey(scope, "distances", {
    proposal: amongPoints(thetas),
    gauge: { ...gauge, recorded: 0 },
    count: Math.floor(clamp(100 / acceptanceRate, 10, planned / (20 * gauge.simulationsEach))),
  });
  const suggestedEpsilon = toleranceFor(distances, kernel, acceptanceRate).epsilon;
  const estimate = space.toParameters(Float64Array.from(root.point));
  return {
    move: { binding, root: options.independent ? root : null },
    suggestedEpsilon,
    warnings: [],
    details: { ...details, suggestedEpsilon, estimate: names.map((name, j) => ({ name, value: estimate[j] })) },
  };
}

export function fitQuasiLikelihood(outer: Scope, options: QuasiLikelihoodOptions): Promise<QuasiLikelihood> {
  return outer.step("quasi-likelihood", (scope) => fit(scope, options), { stage: "fitting the quasi-likelihood" });
}
