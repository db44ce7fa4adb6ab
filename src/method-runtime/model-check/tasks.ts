// The trials that a check puts a model through. Each is one task, so all its calls reach one instance of the model.
import { type Rows, joinRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import type { DataBatch } from "../../stats/samples/summaries.js";
import { type SimulationRequest, simulationsAt } from "../simulator.js";
import { emptyTally } from "../tally.js";
import { type Task, type TaskContext, defineTask } from "../task.js";

/** A dear model gets fewer simulations, so that its check takes about this long. */
const SECONDS = 5;
const FEWEST = 4;

function fromPrior({ prior, key }: TaskContext, first: number, count: number): SimulationRequest {
  const random = new Random(deriveKey(key, "prior"));
  const thetas = Array.from({ length: count }, (_, i) => prior.sample(random.seek(first + i)));
  return { thetas: rowsFrom(thetas), count, key, first };
}

/** The first output that does not fail, whatever its length, and as many of its values as the binding has room for. */
export const probeTask: Task<number, { length: number; values: Float64Array } | null> = defineTask(
  "check-probe",
  async (tries, _range, context) => {
    const { model } = await context.simulator();
    const start = performance.now();
    for (let i = 0; i < tries && (i < FEWEST || performance.now() - start < 1000 * SECONDS); i++) {
      const { thetas, key } = fromPrior(context, i, 1);
      const { lengths, values } = await model.simulate(context.prior.expandRows(thetas), key, i);
      const output = values.slice(0, Math.max(0, lengths[0]));
      if (lengths[0] > 0 && output.every(Number.isFinite)) return { length: lengths[0], values: output };
    }
    return null;
  },
);

export interface Survey {
  names: string[];
  summaries: Rows;
  /** Of the first few outputs that did not fail. */
  lengths: number[];
  secondsEach: number;
  isFlat: boolean;
  failure: { parameters: Record<string, number>; reason: string } | null;
  /** Whether a simulation is the same when it is run again, alone and later. */
  repeats: boolean;
  /** Whether one θ gives different outputs under different seeds. Null if none succeeded twice. */
  varies: boolean | null;
}

function outputOf({ values, stride, lengths }: DataBatch, index: number): string | null {
  return lengths[index] < 0 ? null : values.subarray(index * stride, index * stride + lengths[index]).join();
}

async function trySeeds(context: TaskContext, count: number): Promise<Pick<Survey, "lengths" | "repeats" | "varies">> {
  const simulator = await context.simulator();
  const request = fromPrior(context, 0, count);
  const together = await simulator.data(request, emptyTally());
  let repeats = true;
  let varies: boolean | null = null;
  for (let i = count - 1; i >= 0; i--) {
    const at = (stream: number): Promise<DataBatch> =>
      simulator.data(simulationsAt(rowOf(request.thetas, i), 1, context.key, stream), emptyTally());
    const output = outputOf(together, i);
    repeats &&= outputOf(await at(i), 0) === output;
    const other: string | null = varies || output === null ? null : outputOf(await at(count + i), 0);
    if (other !== null) varies = other !== output;
  }
  return { lengths: Array.from(together.lengths).filter((length) => length >= 0), repeats, varies };
}

export const surveyTask: Task<number, Survey> = defineTask("check-survey", async (most, _range, context) => {
  const simulator = await context.simulator();
  const { names } = await simulator.layout();
  const tally = emptyTally();
  const parts = [await simulator.summaries(fromPrior(context, 0, 1), tally)];
  let seconds = 0;
  while (tally.simulations < most && (tally.simulations < FEWEST || seconds < SECONDS / 2)) {
    const request = fromPrior(context, tally.simulations, Math.min(tally.simulations, most - tally.simulations));
    const start = performance.now();
    parts.push(await simulator.summaries(request, tally));
    seconds += (performance.now() - start) / 1000;
  }
  return {
    names,
    summaries: joinRows(parts),
    secondsEach: seconds / (tally.simulations - 1),
    isFlat: tally.isFlat ?? false,
    failure: tally.samples.at(0) ?? null,
    ...(await trySeeds(context, Math.max(2, Math.min(30, Math.floor(tally.simulations / 3))))),
  };
});

export interface LikelihoodTrial {
  /** The draws from the prior that were tried, and those with a finite log-likelihood. */
  tried: number;
  finite: number;
  /** The parameters whose derivative disagrees with a central difference at most of those. */
  wrongSlopes: string[];
}

export const likelihoodTask: Task<boolean, LikelihoodTrial> = defineTask(
  "check-likelihood",
  async (hasGradient, _range, context) => {
    const { prior } = context;
    const { model } = await context.simulator();
    const { thetas } = fromPrior(context, 0, 10);
    const misses = prior.names.slice(0, 20).map(() => 0);
    let finite = 0;
    for (let i = 0; i < thetas.count; i++) {
      const theta = Float64Array.from(prior.expand(rowOf(thetas, i)));
      const gradient = new Float64Array(theta.length);
      const value = await model.logLikelihood(theta, hasGradient ? { gradient } : {});
      if (!Number.isFinite(value)) continue;
      finite++;
      for (let j = 0; hasGradient && j < misses.length; j++) {
        if (prior.supports[j].discrete) continue;
        const at = prior.positions[j];
        const step = 1e-5 * Math.abs(theta[at]);
        const above = await model.logLikelihood(theta.with(at, theta[at] + step));
        const below = await model.logLikelihood(theta.with(at, theta[at] - step));
        const [change, expected] = [(above - below) / 2, gradient[at] * step];
        if (!(Math.abs(change - expected) <= 1e-3 * Math.abs(change) + 1e-11 * Math.abs(value))) misses[j]++;
      }
    }
    return { tried: thetas.count, finite, wrongSlopes: prior.names.filter((_, j) => misses[j] > finite / 2) };
  },
);
