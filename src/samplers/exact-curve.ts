// The likelihood that declared noise gives a model's output, and its gradient by differences of that output.
import { modelOf } from "../method-runtime/problem.js";
import { type Task, type TaskContext, defineTask, openPart } from "../method-runtime/task.js";
import { type Noise, noiseOf } from "../models/noise/noise.js";
import { dot } from "../stats/linear/linalg.js";
import { type Rows, columnsOf, indicesWhere, makeRows, mapRows, rowOf, rowsFrom } from "../stats/numerics/rows.js";
import { Random } from "../stats/random/random.js";
import { type StreamKey, deriveKey } from "../stats/random/streams.js";
import { robustSpread, sum } from "../stats/samples/describe.js";
import type { DataBatch } from "../stats/samples/summaries.js";

/** How to difference the output. A gradient only steers NUTS, so a fault here slows the chains but biases nothing. */
export interface Differences {
  /**
   * Free parameters that change no cell in common, such as those of different subjects, so that one run of the model
   * serves them all (Curtis, Powell and Reid, "On the estimation of sparse Jacobian matrices").
   */
  groups: { index: number; cells: Int32Array }[][];
  /** A step is `nudge` times the sum of a parameter's size and its floor. */
  nudge: number;
  floors: Float64Array;
}

/** Draws of the prior at which to see what each parameter changes. At one alone, some of its effects may underflow. */
const PATTERN_DRAWS = 5;
const PATTERN_TRIES = 40;
/** The first suits doubles. The others serve output in single precision, or rounded. */
const NUDGES: readonly number[] = [1e-6, 1e-4, 3e-3];

/** Where the problem has `cellTerms`, those stand in for the output, and its density is their sum. */
export function noiseIn({ problem }: Pick<TaskContext, "problem">): Pick<Noise, "logDensity" | "slopes"> {
  const { cellTerms } = problem;
  if (cellTerms) {
    return {
      logDensity: (terms) => sum(terms.subarray(0, cellTerms.width)),
      slopes: (_terms, _theta, byCell) => void byCell.fill(1),
    };
  }
  const noise = noiseOf(modelOf(problem));
  if (!noise) throw new Error("The problem declares no noise");
  return noise;
}

/** A trial is at a point that only a search would visit, where a failure says nothing of the model. */
export async function simulateCentres(
  context: TaskContext,
  thetas: Rows,
  { key = context.key, first = 0, isTrial = false }: { key?: StreamKey; first?: number; isTrial?: boolean } = {},
): Promise<DataBatch> {
  if (context.problem.cellTerms) {
    const terms = await (await openPart(context.problem.cellTerms.part, context))(thetas);
    const lengths = Int32Array.from({ length: terms.count }, (_, i) =>
      Number.isFinite(sum(rowOf(terms, i))) ? terms.width : -1,
    );
    return { values: terms.values, stride: terms.width, lengths };
  }
  return context.simulateData({ thetas, count: thetas.count, key, first, noiseless: true, isTrial });
}

export function outputOf({ values, stride }: DataBatch, index: number): Float64Array {
  return values.subarray(index * stride, (index + 1) * stride);
}

/** One for each row of `thetas`, whose centres are in the batch. A failed run has no likelihood. */
export function logLikelihoodsOf(context: TaskContext, thetas: Rows, batch: DataBatch): Float64Array {
  const [noise, full] = [noiseIn(context), context.prior.expandRows(thetas)];
  const out = new Float64Array(batch.lengths.length);
  for (let i = 0; i < out.length; i++)
    out[i] = batch.lengths[i] < 0 ? -Infinity : noise.logDensity(outputOf(batch, i), rowOf(full, i % full.count));
  return out;
}

/** θ, and then θ with each group moved, away from any bound that the step would cross. */
function nudged({ prior }: TaskContext, theta: Float64Array, { groups, nudge, floors }: Differences): Rows {
  const thetas = makeRows(1 + groups.length, theta.length);
  for (let g = 0; g < thetas.count; g++) thetas.values.set(theta, g * theta.length);
  groups.forEach((group, g) => {
    for (const { index } of group) {
      const step = nudge * (Math.abs(theta[index]) + floors[index]);
      thetas.values[(g + 1) * theta.length + index] += theta[index] + step < prior.supports[index].high ? step : -step;
    }
  });
  return thetas;
}

export function curveLogLikelihood(
  context: TaskContext,
  differences: Differences | null,
  isTrial: boolean,
): (theta: Float64Array, gradient?: Float64Array) => Promise<number> {
  const { prior } = context;
  const noise = noiseIn(context);
  const { rows, columns } = modelOf(context.problem);
  const [byCell, byParameter] = [new Float64Array(rows * columns.length), new Float64Array(prior.fullNames.length)];
  return async (theta, gradient) => {
    const size = theta.length;
    const thetas =
      gradient && differences ? nudged(context, theta, differences) : { values: theta, count: 1, width: size };
    const batch = await simulateCentres(context, thetas, { isTrial });
    if (batch.lengths[0] < 0) return -Infinity;
    const { values, stride } = batch;
    const full = prior.expand(theta);
    const total = noise.logDensity(values, full);
    if (!gradient || total === -Infinity) return total;
    noise.slopes(values, full, byCell, byParameter.fill(0));
    prior.pullBack(theta, byParameter, gradient.fill(0));
    differences?.groups.forEach((group, g) => {
      for (const { index, cells } of batch.lengths[g + 1] < 0 ? [] : group) {
        let rise = 0;
        for (const cell of cells) rise += byCell[cell] * (values[(g + 1) * stride + cell] - values[cell]);
        gradient[index] += rise / (thetas.values[(g + 1) * size + index] - theta[index]);
      }
    });
    return total;
  };
}

/** Each parameter joins the first group in which its cells are still free. */
function grouped(changed: Set<number>[]): Differences["groups"] {
  const groups: { members: Differences["groups"][number]; taken: Set<number> }[] = [];
  const order = indicesWhere(changed.length, (j) => changed[j].size > 0);
  for (const index of order.sort((a, b) => changed[b].size - changed[a].size)) {
    const cells = Int32Array.from(changed[index]).sort();
    let group = groups.find(({ taken }) => !cells.some((cell) => taken.has(cell)));
    if (!group) groups.push((group = { members: [], taken: new Set() }));
    group.members.push({ index, cells });
    for (const cell of cells) group.taken.add(cell);
  }
  return groups.map(({ members }) => members);
}

/** Whether a step three times as long changes the output three times as much, at most of these points. */
async function isSmooth(context: TaskContext, points: Float64Array[], differences: Differences): Promise<boolean> {
  const groups = [differences.groups.flat()];
  let agreeing = 0;
  for (const theta of points) {
    const [short, long] = [1, 3].map((times) =>
      nudged(context, theta, { ...differences, groups, nudge: times * differences.nudge }),
    );
    const batch = await simulateCentres(context, rowsFrom([theta, rowOf(short, 1), rowOf(long, 1)]), { isTrial: true });
    const [near, far] = [1, 2].map((i) => outputOf(batch, i).map((value, cell) => value - batch.values[cell] || 0));
    const error = far.map((change, cell) => change - 3 * near[cell]);
    agreeing += Number(dot(error, error) < 0.03 ** 2 * dot(far, far));
  }
  return 2 * agreeing > points.length;
}

/** The most runs of the model that `differencesTask` makes. */
export function differencesCost(dimension: number): number {
  return PATTERN_TRIES + PATTERN_DRAWS * (dimension + 3 * NUDGES.length);
}

/** Null where the output has no slope to follow. */
export const differencesTask: Task<null, Differences | null> = defineTask(
  "differences",
  async (_input, _range, context) => {
    const { prior } = context;
    const random = new Random(deriveKey(context.key, "prior"));
    const draws = mapRows(makeRows(PATTERN_TRIES, 0), prior.dimension, () => prior.sample(random));
    const outputs = await simulateCentres(context, draws);
    const sound = indicesWhere(draws.count, (i) => outputs.lengths[i] >= 0).slice(0, PATTERN_DRAWS);
    const own = indicesWhere(prior.dimension, (j) => prior.positions[j] < modelOf(context.problem).parameterCount);
    const changed = prior.names.map(() => new Set<number>());
    for (const i of sound) {
      const [theta, other] = [rowOf(draws, i), prior.sample(random)];
      const moved = rowsFrom(
        own.map((j) => theta.with(j, theta[j] + 0.1 * (other[j] - theta[j]))),
        theta.length,
      );
      const batch = await simulateCentres(context, moved, { isTrial: true });
      own.forEach((j, k) =>
        outputOf(batch, k).forEach((value, cell) => {
          if (batch.lengths[k] < 0 || Math.abs(value - outputOf(outputs, i)[cell]) > 0) changed[j].add(cell);
        }),
      );
    }
    const floors = Float64Array.from(columnsOf(draws), (column) => 0.01 * Math.min(1, robustSpread(column)));
    const groups = grouped(changed);
    for (const nudge of NUDGES) {
      const differences = { groups, nudge, floors };
      if (
        groups.length === 0 ||
        (await isSmooth(
          context,
          sound.map((i) => rowOf(draws, i)),
          differences,
        ))
      )
        return differences;
    }
    return null;
  },
);

/** Whether the model gives another output, or fails only once, when it is run twice at any of these points. */
export const randomnessTask: Task<Rows, boolean> = defineTask("randomness", async (thetas, _range, context) => {
  const first = await simulateCentres(context, thetas);
  const second = await simulateCentres(context, thetas, { first: thetas.count });
  const differs = (i: number): boolean =>
    outputOf(first, i).some((value, cell) => !Object.is(value, outputOf(second, i)[cell]));
  return first.lengths.some((length, i) => length !== second.lengths[i] || (length >= 0 && differs(i)));
});
