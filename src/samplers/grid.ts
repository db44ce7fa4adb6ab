// The posterior by the midpoint rule, on cells that are equal in the natural space.
import type { Outcome, StopReason } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import { type Task, defineTask } from "../method-runtime/task.js";
import { JobError, type Warning } from "../platform/errors.js";
import { counted, listed } from "../platform/phrases.js";
import { type Rows, columnsOf, makeRows, mapRows, pickRows, rowOf, sliceRows } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import { weightedMeanAndSd, weightedQuantiles } from "../stats/samples/weighted.js";
import { type Evaluated, hasWeight, joinEvaluated } from "./importance.js";
import { type Estimator, openEstimator } from "./likelihood.js";
import type { Cloud } from "./locate.js";
import { type PosteriorSample, weightedSample } from "./sample.js";

/** `count` cells of one `step`, from `low`, in the natural space. For a whole number, `high` may cut the last one short. */
interface Axis {
  low: number;
  high: number;
  step: number;
  count: number;
  /** Whether the prior goes on below the first cell, and above the last. */
  open: [boolean, boolean];
}

export interface GridOptions {
  estimator: Estimator;
  cloud: Cloud;
  /** For each axis. */
  points: number;
  /** Whether cells that a whole number has no use for go to the other axes. */
  mayShare: boolean;
  ranges: Record<string, [number, number]>;
  finish(sample: PosteriorSample): Outcome;
  cure: string;
}

/** A grid reaches this many sds from the cloud's mean. */
const REACH = 4.5;
/** The share of the posterior in an outermost cell above which some is likely to lie beyond it. */
const MOST_AT_EDGE = 0.01;

function axesOf(space: Space, { cloud, points, ranges }: GridOptions): Axis[] {
  const { supports, names } = space.prior;
  const toLatent = (j: number, x: number): number => space.toLatent(new Float64Array(names.length).fill(x))[j];
  return columnsOf(cloud.latents).map((column, j) => {
    const { discrete, stretched, low: lowest, high: highest } = supports[j];
    const { mean, sd } = weightedMeanAndSd(column, cloud.weights);
    const [first, last] = weightedQuantiles(column, cloud.weights, [0.005, 0.995]);
    const usual = [Math.min(mean - REACH * sd, first - sd), Math.max(mean + REACH * sd, last + sd)];
    // A log or logit scale never reaches its bound, so an end that is given there is set from the cloud.
    const isUnreachable = (x: number): boolean => stretched && lowest <= 0 && (x <= lowest || x >= highest);
    const [from, to] = Object.hasOwn(ranges, names[j])
      ? ranges[names[j]].map((x, side, ends) => {
          if (!isUnreachable(x)) return toLatent(j, x);
          const other = toLatent(j, ends[1 - side]);
          if (isUnreachable(ends[1 - side])) return usual[side];
          return side === 0 ? Math.min(usual[0], other - sd) : Math.max(usual[1], other + sd);
        })
      : usual;
    const [floor, ceiling] = [toLatent(j, lowest), toLatent(j, highest)];
    const [low, high] = [Math.max(from, floor), Math.min(to, ceiling)];
    const open: Axis["open"] = [low > floor, high < ceiling];
    if (!discrete) return { low, high, step: (high - low) / points, count: points, open };
    const values = Math.round(high) - Math.round(low) + 1;
    // An odd step has a whole number at the middle of each cell.
    const step = 2 * Math.ceil((values / points - 1) / 2) + 1;
    return { low: Math.round(low) - 0.5, high: Math.round(high) + 0.5, step, count: Math.ceil(values / step), open };
  });
}

function sharedAxes(space: Space, options: GridOptions): Axis[] {
  const axes = axesOf(space, options);
  const full = axes.filter(({ step }, j) => space.prior.supports[j].discrete && step === 1);
  if (!options.mayShare || full.length === 0 || full.length === axes.length) return axes;
  const cells = full.reduce((rest, { count }) => rest / count, options.points ** axes.length);
  const points = Math.floor(cells ** (1 / (axes.length - full.length)));
  return axesOf(space, { ...options, points: Math.max(points, options.points) });
}

function edgeOf({ low, high, step }: Axis, place: number): number {
  return Math.min(low + place * step, high);
}

function middleOf(axis: Axis, place: number): number {
  return (edgeOf(axis, place) + edgeOf(axis, place + 1)) / 2;
}

function widthOf(axis: Axis, place: number): number {
  return edgeOf(axis, place + 1) - edgeOf(axis, place);
}

/** Every cell's place along each axis, the last axis running fastest. */
function cellsOf(axes: readonly Axis[]): Rows {
  const cells = makeRows(
    axes.reduce((total, { count }) => total * count, 1),
    axes.length,
  );
  for (let i = 0; i < cells.count; i++) {
    for (let j = axes.length - 1, rest = i; j >= 0; rest = Math.floor(rest / axes[j--].count))
      cells.values[i * cells.width + j] = rest % axes[j].count;
  }
  return cells;
}

function middlesOf(axes: readonly Axis[], cells: Rows): Rows {
  return mapRows(cells, cells.width, (cell) => cell.map((place, j) => middleOf(axes[j], place)));
}

/** Each cell is evaluated at its middle and drawn at a uniform point, so that quantiles do not jump from cell to cell. */
const cellTask: Task<{ estimator: Estimator; axes: Axis[]; cells: Rows }, Evaluated> = defineTask(
  "grid-cells",
  async ({ estimator: given, axes, cells }, { from, to }, context) => {
    const estimator = await openEstimator(given, context);
    const space = new Space(context.prior, "natural");
    const random = new Random(deriveKey(context.key, "cells"));
    const latents = middlesOf(axes, sliceRows(cells, from, to));
    const [thetas, extras] = [space.toParameterRows(latents), makeRows(to - from, given.extras.length)];
    const [logLikelihoods, logWeights] = [new Float64Array(to - from), new Float64Array(to - from)];
    for (let i = 0; i < latents.count; i++) {
      random.seek(from + i);
      const widths = rowOf(cells, from + i).map((place, j) => widthOf(axes[j], place));
      const drawn = space.toParameters(
        rowOf(latents, i).map((middle, j) => middle + widths[j] * random.uniform(-0.5, 0.5)),
      );
      const estimate = await estimator.estimate(rowOf(thetas, i), from + i, random);
      logLikelihoods[i] = estimate.logLikelihood;
      const logSize = widths.reduce((total, width, j) => total + Math.log(width / axes[j].step), 0);
      logWeights[i] = estimate.logLikelihood + space.logDensity(rowOf(latents, i)) + logSize;
      if (estimate.extras) rowOf(extras, i).set(estimate.extras);
      if (context.prior.contains(drawn)) rowOf(thetas, i).set(drawn);
    }
    return { thetas, latents, logLikelihoods, logWeights, extras };
  },
);

function gridWarnings({ names, supports }: Prior, axes: Axis[], marginals: Float64Array[]): Warning[] {
  const cut = names.filter((_, j) => {
    const { open, count } = axes[j];
    const most = MOST_AT_EDGE * Math.min(1, 20 / count);
    return (open[0] && marginals[j][0] > most) || (open[1] && marginals[j][count - 1] > most);
  });
  const coarse = names.filter(
    (_, j) => !(supports[j].discrete && axes[j].step === 1) && marginals[j].some((mass) => mass > 0.4),
  );
  const cutOff = `The posterior of ${listed(cut)} reaches the edge of the grid, so part of it is missing. Widen gridRanges, or use another sampler.`;
  const tooCoarse = `A few cells hold most of the posterior of ${listed(coarse)}, so its spread is unreliable. Raise gridPoints, or narrow gridRanges.`;
  return [
    ...(cut.length > 0 ? [{ code: "grid-too-narrow" as const, message: cutOff }] : []),
    ...(coarse.length > 0 ? [{ code: "grid-too-coarse" as const, message: tooCoarse }] : []),
  ];
}

/** The joint and marginal densities at the cells' middles, in the parameters' own units. */
function describeGrid(
  space: Space,
  axes: Axis[],
  cells: Rows,
  masses: Float64Array,
): Pick<PosteriorSample, "details" | "warnings"> {
  const marginals = axes.map(({ count }) => new Float64Array(count));
  masses.forEach((mass, i) => {
    rowOf(cells, i).forEach((place, j) => (marginals[j][place] += mass));
  });
  const at = (j: number, latent: number): number => space.toParameters(new Float64Array(axes.length).fill(latent))[j];
  const widths = marginals.map((marginal, j) =>
    marginal.map((_, k) =>
      space.prior.supports[j].discrete
        ? widthOf(axes[j], k)
        : at(j, edgeOf(axes[j], k + 1)) - at(j, edgeOf(axes[j], k)),
    ),
  );
  const grid = {
    axes: marginals.map((marginal, j) => ({
      name: space.prior.names[j],
      values: marginal.map((_, k) => at(j, middleOf(axes[j], k))),
      density: marginal.map((mass, k) => mass / widths[j][k]),
    })),
    density: masses.map((mass, i) => rowOf(cells, i).reduce((rest, place, j) => rest / widths[j][place], mass)),
  };
  return { details: { grid }, warnings: gridWarnings(space.prior, axes, marginals) };
}

export async function sampleGrid(scope: Scope, options: GridOptions): Promise<Outcome> {
  const { estimator } = options;
  const space = new Space(scope.prior, "natural");
  const axes = sharedAxes(space, options);
  const cells = cellsOf(axes);
  const middles = middlesOf(axes, cells);
  // In random order, the first cells are a valid sample should the job be stopped.
  const order = scope
    .random("order")
    .permutation(cells.count)
    .filter((i) => space.logDensity(rowOf(middles, i)) > -Infinity);
  const count = Math.min(
    order.length,
    estimator.simulationsEach === 0 ? Infinity : Math.floor(scope.remaining / estimator.simulationsEach),
  );
  const outcome = (parts: Evaluated[], stopReason: StopReason): Outcome | null => {
    if (!hasWeight(parts)) return null;
    const sample = weightedSample(scope.prior, joinEvaluated(parts), stopReason);
    if (sample.draws.rows.count < order.length) return options.finish(sample);
    const masses = new Float64Array(cells.count);
    sample.draws.weights?.forEach((weight, i) => (masses[order[i]] = weight));
    return options.finish({ ...sample, ...describeGrid(space, axes, cells, masses) });
  };
  const parts = await scope.scan(
    "cells",
    cellTask,
    { estimator, axes, cells: pickRows(cells, order) },
    {
      count,
      simulationsEach: estimator.simulationsEach,
      stage: "evaluating the grid",
      span: [0, 1],
      initial: [] as Evaluated[],
      fold: (sofar, reply) => [...sofar, reply],
      partial: (sofar) => outcome(sofar, "running"),
    },
  );
  const last = outcome(parts, count < order.length ? "simulation-budget" : "completed");
  if (last) return last;
  throw new JobError(
    "no-start",
    `The likelihood was zero at all ${counted(count, "point")} of the grid. ${options.cure}`,
  );
}
