// The covariance of the expected evaluation r(x, θ) over data sets x: from the data alone, or from simulations at a typical
// θ as in the paper's Remark 3.
import { modelOf } from "../../../method-runtime/problem.js";
import { type Scope, gather, runOnce } from "../../../method-runtime/scope.js";
import { simulationsAt, singleBatch } from "../../../method-runtime/simulator.js";
import { type Part, type Task, type TaskContext, defineTask, openPart } from "../../../method-runtime/task.js";
import { withoutFailures } from "../../../samplers/predictive.js";
import { type UsableSummaries, simulateUsable, usablePart } from "../../../samplers/usable-summaries.js";
import { sampleMoments } from "../../../stats/numerics/numeric.js";
import { type Rows, columnsOf, joinRows, joinValues, makeRows, pickRows } from "../../../stats/numerics/rows.js";
import { clamp } from "../../../stats/numerics/special.js";
import { Random } from "../../../stats/random/random.js";
import { deriveKey } from "../../../stats/random/streams.js";
import { mean, variance } from "../../../stats/samples/describe.js";
import { type Evaluator, dataSetOf } from "./evaluator.js";
import { type TwoSampleName, compareSamples } from "./two-sample.js";

/** These give a variance to about 3%, and the simulations to about 2%. */
const RESAMPLES = 2000;
const MOST_SIMULATIONS = 5000;

function dataOf({ problem }: TaskContext): Rows {
  return modelOf(problem).observed ?? makeRows(0, 1);
}

/** NaN where there are too few rows. */
function covarianceOf(sample: Rows): Float64Array {
  return sample.count > sample.width + 2 ? sampleMoments(sample).covariance : Float64Array.of(NaN);
}

const bootstrapTask: Task<{ columns: number[]; block: number }, Rows> = defineTask(
  "block-bootstrap",
  async ({ columns, block }, { from, to }, context) => {
    const [data, simulator, random] = [dataOf(context), await context.simulator(), new Random(context.key)];
    const rows = new Int32Array(data.count);
    const parts: Rows[] = [];
    for (let index = from; index < to; index++) {
      random.seek(index);
      for (let i = 0; i < data.count; i++)
        rows[i] = i % block ? (rows[i - 1] + 1) % data.count : random.integer(data.count);
      parts.push(usablePart(await simulator.summarize(singleBatch(pickRows(data, rows).values)), columns));
    }
    return joinRows(parts);
  },
);

/** By the circular block bootstrap. Blocks of one row give the ordinary one. */
export async function bootstrapCovariance(
  scope: Scope,
  { columns }: UsableSummaries,
  block: number,
): Promise<Float64Array> {
  const units = { count: RESAMPLES, simulationsEach: 0 };
  return covarianceOf(joinRows(await gather(scope, "bootstrap", bootstrapTask, { columns, block }, units)));
}

export async function simulatedCovariance(
  scope: Scope,
  summaries: UsableSummaries,
  theta: Float64Array,
): Promise<Float64Array> {
  const count = Math.min(MOST_SIMULATIONS, scope.remaining);
  return covarianceOf(await simulateUsable(scope, "simulations", summaries, theta, count));
}

const splitTask: Task<TwoSampleName, Float64Array> = defineTask("split-evaluation", (name, { from, to }, context) => {
  const [data, random] = [dataOf(context), new Random(context.key)];
  return Float64Array.from({ length: to - from }, (_, i) => {
    const order = random.seek(from + i).permutation(data.count);
    const half = data.count >> 1;
    return compareSamples(name, pickRows(data, order.subarray(0, half)), pickRows(data, order.subarray(half)), random);
  });
});

/** The variance of the evaluation between random halves of the data, which is more than that of its expectation. */
export async function splitVariance(scope: Scope, name: TwoSampleName): Promise<Float64Array> {
  const values = await gather(scope, "splits", splitTask, name, { count: RESAMPLES, simulationsEach: 0 });
  return Float64Array.of(variance(joinValues(values)));
}

/** Their noise is measured and taken off, so a modest number does. */
const RIVALS = 24;

/** A row for each stand-in for the data: the mean of its evaluations against other simulations, and that mean's variance. */
const nestedTask: Task<{ name: TwoSampleName; theta: Float64Array }, Rows> = defineTask(
  "nested-evaluation",
  async ({ name, theta }, { from, to }, context) => {
    const { width } = dataOf(context);
    const [key, random] = [deriveKey(context.key, "simulations"), new Random(deriveKey(context.key, "splits"))];
    const out = makeRows(to - from, 2);
    for (let index = from; index < to; index++) {
      const batch = await context.simulateData(simulationsAt(theta, RIVALS + 1, key, index * (RIVALS + 1)));
      random.seek(index);
      const values = Array.from({ length: RIVALS }, (_, i) =>
        compareSamples(name, dataSetOf(batch, RIVALS, width), dataSetOf(batch, i, width), random),
      ).filter(Number.isFinite);
      out.values.set(
        values.length > 1 ? [mean(values), variance(values) / values.length] : [NaN, NaN],
        2 * (index - from),
      );
    }
    return withoutFailures(out);
  },
);

/** The variance between stand-ins, less the part that is only the noise of their means. */
export async function nestedVariance(scope: Scope, name: TwoSampleName, theta: Float64Array): Promise<Float64Array> {
  const units = { count: Math.min(400, Math.floor(scope.remaining / (RIVALS + 1))), simulationsEach: RIVALS + 1 };
  const table = joinRows(await gather(scope, "stand-ins", nestedTask, { name, theta }, units));
  if (table.count < 4) return Float64Array.of(NaN);
  const [means, noises] = columnsOf(table);
  return Float64Array.of(clamp(variance(means) - mean(noises), 0.2 * variance(means), Infinity));
}

const evaluationsTask: Task<{ evaluator: Part<Evaluator>; theta: Float64Array; count: number }, Rows> = defineTask(
  "evaluations-at-point",
  async ({ evaluator, theta, count }, _range, context) => {
    const evaluate = await openPart(evaluator, context);
    const request = simulationsAt(theta, count, deriveKey(context.key, "simulations"), 0);
    return withoutFailures(await evaluate(request, new Random(deriveKey(context.key, "splits"))));
  },
);

/** Single evaluations of the data at θ, less those that fail. */
export function evaluationsAt(
  scope: Scope,
  evaluator: Part<Evaluator>,
  theta: Float64Array,
  count: number,
): Promise<Rows> {
  return runOnce(scope, "evaluations", evaluationsTask, { evaluator, theta, count }, count);
}
