import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { effectiveSizes, innerWarnings } from "../../samplers/chain-checks.js";
import { exactOptions, sampleExact } from "../../samplers/exact-posterior.js";
import { prepareExact } from "../../samplers/exact-settings.js";
import { findStart } from "../../samplers/exact-start.js";
import type { Target } from "../../samplers/exact-target.js";
import { dot, invertFactored, solveFactored } from "../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, joinRows, makeRows, mapRows, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { mean, sd } from "../../stats/samples/describe.js";
import { audited } from "./audit.js";
import { consensusDetails } from "./details.js";
import { drawsAbout, gaussianOutcome, rivalWarnings } from "./peak.js";
import { checkLargeData } from "./requirements.js";

const options = z.strictObject({
  shards: z
    .int()
    .min(2)
    .max(1000)
    .optional()
    .describe("By default, up to 8, each with at least 200 rows for each parameter."),
  variant: z
    .enum(["weighted", "inflated"])
    .default("weighted")
    .describe(
      "Weighted gives each shard a share of the prior and averages their draws. Inflated raises each shard's likelihood to the number of shards, and pools their draws about a common centre.",
    ),
  ...exactOptions,
});

type Settings = z.output<typeof options> & { shards: number };

function regular(matrix: Float64Array): Float64Array {
  const factor = cholesky(matrix);
  if (factor) return factor;
  throw new JobError(
    "singular-shard",
    "A shard's draws have a singular covariance, so they cannot be weighted. Raise method.iterations, or use fewer shards.",
  );
}

/** The function that averages one point from each shard, weighted by the inverse covariances of their draws. */
function averager(shards: readonly Rows[]): { centres: Float64Array[]; average(points: Float64Array[]): Float64Array } {
  const moments = shards.map(sampleMoments);
  const { width } = shards[0];
  const precisions = moments.map(({ covariance }) => ({
    values: invertFactored(regular(covariance)),
    count: width,
    width,
  }));
  const total = regular(
    precisions[0].values.map((_, at) => precisions.reduce((sum, { values }) => sum + values[at], 0)),
  );
  const origin = moments[0].mean;
  return {
    centres: moments.map((each) => each.mean),
    average(points) {
      const pull = new Float64Array(width);
      points.forEach((point, s) => {
        const gap = point.map((value, j) => value - origin[j]);
        for (let j = 0; j < width; j++) pull[j] += dot(rowOf(precisions[s], j), gap);
      });
      return solveFactored(total, pull).map((value, j) => value + origin[j]);
    },
  };
}

/** The shards have equally many draws, in the unbounded space. */
function combine(shards: readonly Rows[], variant: Settings["variant"]): Rows {
  const shared = averager(shards);
  const { count, width } = shards[0];
  if (variant === "weighted")
    return mapRows(makeRows(count, width), width, (_, i) => shared.average(shards.map((shard) => rowOf(shard, i))));
  // An inflated shard has the full posterior's spread, but is centred as loosely as a shard's estimate is.
  const centre = shared.average(shared.centres);
  return joinRows(
    shards.map((shard, s) =>
      mapRows(shard, width, (point) => point.map((value, j) => value - shared.centres[s][j] + centre[j])),
    ),
  );
}

/** Every chain thinned evenly to `length` steps. */
function thinned(rows: Rows, chains: number, length: number): Rows {
  const steps = rows.count / chains;
  return pickRows(
    rows,
    Array.from(
      { length: chains * length },
      (_, i) => Math.floor(i / length) * steps + Math.floor(((i % length) * steps) / length),
    ),
  );
}

function firstOfEachKind(warnings: Warning[]): Warning[] {
  return warnings.filter(({ code }, i) => warnings.findIndex((other) => other.code === code) === i);
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { shards: count, variant, chains } = settings;
  const { rows } = modelOf(scope.problem);
  const { names } = scope.prior;
  const space = new Space(scope.prior, "unbounded");
  // The rows are dealt at random, since a file is often sorted by something that matters.
  const order = scope.random("shards").permutation(rows);
  const targets = Array.from({ length: count }, (_, s): Target => {
    const own = order.slice(Math.floor((s * rows) / count), Math.floor(((s + 1) * rows) / count)).sort();
    return variant === "weighted" ? { rows: own, priorPower: 1 / count } : { rows: own, power: rows / own.length };
  });

  const starts = await scope.all("starts", count, (inner, s) => findStart(inner, targets[s], chains), {
    span: [0, 0.1],
  });
  if (starts.every(({ isPeak }) => isPeak)) {
    const random = scope.random("gaussians");
    const gaussians = starts.map((start) => drawsAbout(start, 1000, random));
    scope.offer(() => gaussianOutcome(scope.prior, combine(gaussians, variant)));
  }
  const samples = await scope.all(
    "chains",
    count,
    async (inner, s): Promise<Outcome> => {
      const { draws, stopReason, warnings, details } = await sampleExact(inner, settings, targets[s], starts[s]);
      return { draws, stopReason, warnings, details };
    },
    { span: [0.1, 0.97] },
  );

  const outcome = await scope.step("combine", (): Outcome => {
    const length = Math.min(...samples.map(({ draws }) => draws.rows.count / chains));
    const latents = combine(
      samples.map(({ draws }) => space.toLatentRows(thinned(draws.rows, chains, length))),
      variant,
    );
    const draws = { names, rows: space.toParameterRows(latents), weights: null, chains: latents.count / length };
    // Each inflated shard's error of centre is averaged, not removed, so the pool is worth the sum of its parts.
    const sizes = samples.map((sample) => effectiveSizes(sample.draws));
    return {
      draws:
        variant === "weighted"
          ? draws
          : {
              ...draws,
              ess: names.map((_, j) => Math.min(latents.count, count * Math.min(...sizes.map((each) => each[j])))),
            },
      stopReason:
        samples.find(({ stopReason }) => stopReason === "iteration-limit")?.stopReason ?? samples[0].stopReason,
      warnings: [
        ...rivalWarnings(starts),
        ...firstOfEachKind(samples.flatMap((sample, s) => innerWarnings(sample, `In shard ${s + 1}`))),
      ],
      details: {
        variant,
        shards: samples.map(({ draws: own, details }) => {
          const columns = columnsOf(own.rows);
          return { ...details, means: columns.map(mean), sds: columns.map(sd) };
        }),
      },
    };
  });
  return audited(scope, outcome, "The shards' posteriors are too far from Gaussian. Use fewer shards, or mcmc.");
}

export const consensus: Method = defineMethod({
  name: "consensus",
  description:
    "Divides the rows among shards, samples each shard's posterior on its own workers, and combines the draws. It is exact when those posteriors are Gaussian, so it suits many rows and many machines.",
  reference: 'Craiu and Levi, "Approximate methods for Bayesian computation", section 2.1',
  options,
  details: consensusDetails,
  needs: ["logLikelihood"],
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { problem, prior, field } = submission;
    const rows = checkLargeData(submission, "consensus");
    if (problem.prior.constraints.length > 0)
      throw invalid(
        "constraints",
        "An average of the shards' draws could break them. Remove them, or use subsampling or mcmc.",
      );
    const shards = given.shards ?? clamp(Math.floor(rows / (200 * prior.dimension)), 2, 8);
    if (rows < 2 * shards)
      throw invalid(`${field}.shards`, `${counted(rows, "row")} cannot fill so many. Use at most ${rows >> 1}.`);
    if (given.iterations !== undefined && given.chains * given.iterations < 10 * prior.dimension)
      throw invalid(
        `${field}.iterations`,
        `So few draws cannot weight the shards. Use at least ${Math.ceil((10 * prior.dimension) / given.chains)}.`,
      );
    const reserve: typeof submission.reserve = (option, { draws = 0 }) =>
      submission.reserve(option, { draws: shards * draws });
    return prepareExact({ ...given, shards }, { ...submission, reserve });
  },
  run,
});
