// The mode of the full posterior and the Gaussian about it, found with few passes over the data.
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import type { Warning } from "../../platform/errors.js";
import { type ExactStart, findStart, findStartNear } from "../../samplers/exact-start.js";
import { colour } from "../../samplers/metric.js";
import { type Rows, makeRows, mapRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";

/** From separate starts, so that a second mode has a chance to show. */
const CLIMBS = 4;

/** `count` of the rows, with replacement. */
export function drawRows(rows: number, count: number, random: Random): Int32Array {
  return Int32Array.from(random.sample("uniform", count, 0, 1), (uniform) => Math.floor(uniform * rows));
}

/** The search from the prior runs on a subsample that is weighted up to the size of the data. */
export function findPeak(outer: Scope, chains: number): Promise<ExactStart> {
  return outer.step("peak", async (scope) => {
    const { rows } = modelOf(scope.problem);
    const count = Math.max(4000, 200 * scope.prior.dimension);
    const target =
      rows < 2 * count ? {} : { rows: drawRows(rows, count, scope.random("rows")).sort(), power: rows / count };
    const rough = await findStart(scope, target, CLIMBS);
    return findStartNear(scope, {}, chains, rough);
  });
}

/** Points of the unbounded space, from the Gaussian about a start's highest point. */
export function drawsAbout({ top, metric }: ExactStart, count: number, random: Random): Rows {
  const { latent } = top.point;
  return mapRows(makeRows(count, latent.length), latent.length, () =>
    colour(metric, random.sample("normal", latent.length, 0)).map((offset, j) => latent[j] + offset),
  );
}

/** What a job gives if it is stopped before its chains have run. */
export function gaussianOutcome(prior: Prior, latents: Rows): Outcome {
  const message =
    "The chains had not finished, so these draws come from a Gaussian approximation at the mode. Give the job more time.";
  return {
    draws: {
      names: prior.names,
      rows: new Space(prior, "unbounded").toParameterRows(latents),
      weights: null,
      chains: 0,
    },
    stopReason: "running",
    warnings: [{ code: "gaussian-only", message }],
    details: {},
  };
}

export function rivalWarnings(starts: readonly ExactStart[]): Warning[] {
  const message =
    "The posterior has more than one mode, and this method describes only one or blurs them together. Use mcmc with many chains, or constrain the model to one mode.";
  return starts.some(({ hasRivals }) => hasRivals) ? [{ code: "several-modes", message }] : [];
}
