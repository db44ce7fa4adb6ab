// The chain of Algorithm 5.1. A mixture is a row for each component, laid out as in the kernel.
import { type ChainTask, defineChainTask } from "../../../method-runtime/task.js";
import { FEWEST_KEPT } from "../../../samplers/chain-sampling.js";
import { unwhiten } from "../../../stats/linear/frame.js";
import { dot, invertLower, multiplyLower } from "../../../stats/linear/linalg.js";
import { Kernel } from "../../../stats/numerics/kernel.js";
import {
  type Rows,
  asRows,
  columnsOf,
  fromColumns,
  indicesWhere,
  pickRows,
  rowOf,
} from "../../../stats/numerics/rows.js";
import type { Points } from "./points.js";

type Layout = [points: number, count: number, size: number, components: number, componentCount: number, labels: number];

interface MixtureExports {
  seed(key0: number, key1: number, key2: number, key3: number, index: number): void;
  assign(...parts: [...Layout, counts: number, draws: number]): number;
  splitLargest(labels: number, count: number, counts: number, componentCount: number): void;
  update(
    ...parts: [...Layout, power: number, concentration: number, priorVariance: number, extraDegrees: number]
  ): void;
}

const kernel: Kernel<MixtureExports> = new Kernel("mixture");

/** The paper's S, and the most for its T_init. */
const SPLIT_EVERY = 10;
const LAST_SPLIT = 400;

export interface SweepInput {
  points: Points;
  power: number;
  components: number;
  concentration: number;
  clusterScale: number;
  /** Of the precision's Wishart prior, beyond one for each column. */
  extraDegrees: number;
  /** Whether the job gave the prior in the data's units. */
  isPriorGiven: boolean;
  smallestCluster: number;
  warmup: number;
  /** For importance sampling: all the rows, of which `points` are a subset, and the power of their likelihood. */
  target: { points: Points; power: number } | null;
}

/** One component, in the data's own units. */
export interface Cluster {
  share: number;
  mean: Float64Array;
  sd: Float64Array;
}

/** A kept sweep. Its clusters are the components that hold enough of the points to count. */
export interface Sweep {
  logLikelihood: number;
  /** Only under importance sampling. */
  logWeight?: number;
  clusters: Cluster[];
}

/** The occupied components of one sweep. */
export interface Snapshot {
  logLikelihood: number;
  mixture: Rows;
  /** Which rows are its clusters. */
  clusters: number[];
}

export interface SweepState {
  mixture: Float64Array | null;
  /** For each number of clusters seen after the warm-up, the sweep that fitted best. */
  best: Snapshot[];
  /** The last few sweeps, for a job that is stopped before it has kept enough. */
  latest: Snapshot[];
}

/** The rows of a matrix S for which the component's covariance, in the data's units, is S Sᵀ. */
export function covarianceRoot(component: Float64Array, { size, factor }: Points): Rows {
  return fromColumns(
    columnsOf(invertLower(component.subarray(1 + size))).map((column) => multiplyLower(factor, column)),
  );
}

export function describeComponent(component: Float64Array, points: Points): Cluster {
  const { size, centre } = points;
  const root = covarianceRoot(component, points);
  return {
    share: Math.exp(component[0]),
    mean: unwhiten(points, component.subarray(1, 1 + size)),
    sd: centre.map((_, j) => Math.sqrt(dot(rowOf(root, j), rowOf(root, j)))),
  };
}

/** The likeliest component of each point, and the log-likelihood of the data. */
export function classify(points: Points, mixture: Rows): { labels: Int32Array; logLikelihood: number } {
  const { values, count, size } = points;
  return kernel.call((exports, heap) => {
    const labels = heap.room(count);
    const layout: Layout = [heap.put(values), count, size, heap.put(mixture.values), mixture.count, labels];
    const logLikelihood = exports.assign(...layout, heap.room(mixture.count), 0) + points.logJacobian;
    return { labels: heap.ints.slice(labels / 4, labels / 4 + count), logLikelihood };
  });
}

function snapshotOf(input: SweepInput, mixture: Rows, sizes: Int32Array, logLikelihood: number): Snapshot {
  const occupied = indicesWhere(sizes.length, (c) => sizes[c] > 0);
  const least = Math.min(Math.floor(input.smallestCluster * input.points.count) + 1, Math.max(...sizes));
  const clusters = indicesWhere(occupied.length, (row) => sizes[occupied[row]] >= least);
  return { logLikelihood, mixture: pickRows(mixture, occupied), clusters };
}

export function sweepOf({ logLikelihood, mixture, clusters }: Snapshot, points: Points): Sweep {
  return { logLikelihood, clusters: clusters.map((row) => describeComponent(rowOf(mixture, row), points)) };
}

function keepIfBest(best: Snapshot[], snapshot: Snapshot): void {
  const rival = best.findIndex(({ clusters }) => clusters.length === snapshot.clusters.length);
  if (rival < 0) best.push(snapshot);
  else if (snapshot.logLikelihood > best[rival].logLikelihood) best[rival] = snapshot;
}

export const mixtureSweeps: ChainTask<SweepInput, SweepState, Sweep[]> = defineChainTask(
  "mixture-sweeps",
  (input, { from, to }, { key }, state) =>
    kernel.call((exports, heap) => {
      const { points, power, components, concentration, clusterScale, extraDegrees, warmup, target } = input;
      const { count, size } = points;
      const width = 1 + size + size * size;
      const [data, labels, counts] = [heap.put(points.values), heap.room(count), heap.room(components)];
      const mixture = heap.put(state.mixture ?? new Float64Array(components * width));
      const update = (used: number): void => {
        exports.update(
          data,
          used,
          size,
          mixture,
          components,
          labels,
          power,
          concentration,
          clusterScale ** 2,
          extraDegrees,
        );
      };
      const whole = target && { ...target.points, data: heap.put(target.points.values), power: target.power };
      const spare = whole ? [heap.room(whole.count), heap.room(components)] : [];
      const output: Sweep[] = [];
      for (let step = from; step < to; step++) {
        exports.seed(...key, step);
        if (step === 0) update(0);
        const logLikelihood =
          exports.assign(data, count, size, mixture, components, labels, counts, 1) + points.logJacobian;
        const sizes = heap.ints.subarray(counts / 4, counts / 4 + components);
        const snapshot = snapshotOf(input, asRows(heap.view(mixture, components * width), width), sizes, logLikelihood);
        if (step >= warmup && whole) {
          snapshot.logLikelihood =
            exports.assign(whole.data, whole.count, size, mixture, components, spare[0], spare[1], 0) +
            whole.logJacobian;
        }
        if (step >= warmup) {
          keepIfBest(state.best, snapshot);
          const sweep = sweepOf(snapshot, points);
          output.push(whole ? { ...sweep, logWeight: whole.power * sweep.logLikelihood - logLikelihood } : sweep);
        }
        if (step < warmup + FEWEST_KEPT) state.latest = [...state.latest, snapshot].slice(-FEWEST_KEPT);
        if (step % SPLIT_EVERY === 0 && step < Math.min(LAST_SPLIT, warmup / 3))
          exports.splitLargest(labels, count, counts, components);
        update(count);
      }
      return { state: { ...state, mixture: heap.take(mixture, components * width) }, output };
    }),
);
