// How far a posterior may still be from where more simulations would take it: by how it moved since the round before,
// and by how far the rivals would each pull it.
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { logPriors } from "../../samplers/annealing/source.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf, fromColumns, joinRows, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { mean, median, sd, sum } from "../../stats/samples/describe.js";
import { type Panel, place } from "./panel.js";
import { type Seen, openRival } from "./rivals.js";

/** For one parameter: a move of its mean, in sds, and the log of a factor on its sd. */
export interface Shift {
  mean: number;
  logSd: number;
}

/** A whole number that the data pin down has no sd to measure a move by. This is that of a 2% chance of its neighbour. */
const LEAST_WHOLE_SD = 0.15;

/** A mean that is 0.3 sd out is taken to be as bad as an sd that is out by a factor of 1.25. */
export function sizeOf({ mean: moved, logSd }: Shift): number {
  return Math.max(Math.abs(moved), 1.35 * Math.abs(logSd));
}

export interface Margin {
  mean: number;
  sd: number;
}

/** On the scale of the natural space, where long tails make less noise. */
export function marginsOf(prior: Prior, thetas: Rows): Margin[] {
  return columnsOf(new Space(prior, "natural").toLatentRows(thetas)).map((column, j) => ({
    mean: mean(column),
    sd: Math.hypot(sd(column), prior.supports[j].discrete ? LEAST_WHOLE_SD : 0),
  }));
}

export function changes(before: Margin[], now: Margin[]): Shift[] {
  return now.map((margin, j) => ({
    mean: (margin.mean - before[j].mean) / margin.sd,
    logSd: Math.log(margin.sd / before[j].sd),
  }));
}

const BLOCK = 250;

const opinionTask: Task<{ panel: Panel; seen: Seen; latents: Rows }, Rows> = defineTask(
  "sequential-opinions",
  ({ panel, seen, latents: all }, { from, to }, { prior }) => {
    const space = new Space(prior, "natural");
    const latents = sliceRows(all, from * BLOCK, Math.min(to * BLOCK, all.count));
    const placed = place(prior, panel, {
      latents,
      thetas: space.toParameterRows(latents),
      logPriors: logPriors(space, latents),
    });
    const logs = panel.rivals.map((rival, r) =>
      panel.weights[r] === 0 ? new Float64Array(latents.count) : openRival(rival, prior, seen)(placed, [latents.count]),
    );
    return fromColumns([...logs, placed.depth], latents.count);
  },
);

export interface Opinions {
  /** For each rival and each parameter, where that rival alone would move the posterior, to first order. */
  pulls: Shift[][];
  /** For each parameter, the root mean square of the pulls under the rivals' weights. */
  discord: Shift[];
  /** The share of the posterior that lies past the corpus's edge. */
  beyond: number;
}

/** Adding δ to a log density moves the expectation of f by the covariance of f and δ. */
export async function opinionsOf(scope: Scope, panel: Panel, seen: Seen, latents: Rows): Promise<Opinions> {
  const units = { count: Math.ceil(latents.count / BLOCK), simulationsEach: 0 };
  const columns = columnsOf(joinRows(await gather(scope, "opinions", opinionTask, { panel, seen, latents }, units)));
  const { weights } = panel;
  const total = sum(weights);
  const pooled = columns[0].map(
    (_, i) => weights.reduce((log, weight, r) => log + (weight && weight * columns[r][i]), 0) / total,
  );
  const space = new Space(scope.prior, "natural");
  const thetas = space.toParameterRows(latents);
  const margins = marginsOf(scope.prior, thetas);
  const scores = columnsOf(space.toLatentRows(thetas)).map((column, j) =>
    column.map((x) => (x - margins[j].mean) / margins[j].sd),
  );
  const pulls = weights.map((_, r) => {
    const gaps = columns[r].map((log, i) => log - pooled[i]);
    const usual = median(gaps);
    const bounded = gaps.map((gap) => clamp(gap - usual, -6, 6) || 0);
    const centre = mean(bounded);
    const change = bounded.map((gap) => (gap - centre) / gaps.length);
    return scores.map((z) => ({
      mean: dot(z, change),
      logSd:
        dot(
          z.map((value) => value * value),
          change,
        ) / 2,
    }));
  });
  const spread = (j: number, field: keyof Shift): number =>
    Math.sqrt(weights.reduce((squares, weight, r) => squares + (weight / total) * pulls[r][j][field] ** 2, 0));
  return {
    pulls,
    discord: scores.map((_, j) => ({ mean: spread(j, "mean"), logSd: spread(j, "logSd") })),
    beyond: mean(columns[weights.length].map((depth) => Number(depth < 0))),
  };
}
