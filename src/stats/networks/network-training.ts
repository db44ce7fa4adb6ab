// Adam with early stopping, one epoch at a time. The state is plain data, so training can pause after any epoch.
import { Random } from "../random/random.js";
import { type StreamKey, deriveKey } from "../random/streams.js";
import { mean } from "../samples/describe.js";
import { type Examples, type Network, type Shape, initialNetwork, lossesOf, withWorkspace } from "./network.js";

export interface Schedule {
  /** At most. */
  epochs: number;
  batch: number;
  rate: number;
  /** Whether the rate warms up and then falls in a line to zero at the last epoch, which gives a much closer fit. */
  anneal: boolean;
  /** Training stops after this many epochs in a row that do not beat the best loss by `tolerance`. */
  patience: number;
  tolerance?: number;
  /** The loss of a batch gains `penalty` / 2 × the sum of the squared weights, biases apart. */
  penalty?: number;
  /** A longer gradient is cut to this length. */
  clip?: number;
}

export interface Lesson {
  shape: Shape;
  schedule: Schedule;
  training: Examples;
  /** With these, the epoch that does best on them is kept. Without, the training loss stops the work and the last is kept. */
  heldOut: Examples | null;
}

export interface Training {
  weights: Float32Array;
  moments: Float32Array;
  steps: number;
  /** The network to use, and the best mean loss so far. That is Infinity if no epoch has had a finite one. */
  kept: Network;
  loss: number;
  /** The mean loss of each epoch. */
  curve: { training: number; heldOut: number | null }[];
  stale: number;
  /** Batches left out because their gradient was not finite. */
  skipped: number;
  done: boolean;
}

const WARM_UP = 0.03;

export function startTraining(shape: Shape, random: Random): Training {
  const kept = initialNetwork(shape, random);
  const moments = new Float32Array(2 * kept.weights.length);
  const weights = kept.weights.slice();
  return { weights, moments, steps: 0, kept, loss: Infinity, curve: [], stale: 0, skipped: 0, done: false };
}

/** One pass over the examples in the given order. Returns their mean loss. */
function descend({ shape, schedule, training }: Lesson, state: Training, order: Int32Array): number {
  const { epochs, batch, rate, anneal, penalty = 0, clip = Infinity } = schedule;
  return withWorkspace(shape, (space) => {
    const { exports, heap } = space;
    const [weights, moments, table] = [state.weights, state.moments, training.values].map((part) => space.put(part));
    const [listed, gradient] = [heap.putInts(order), heap.room(state.weights.length / 2)];
    let total = 0;
    for (let first = 0; first < order.length; first += batch) {
      const count = Math.min(batch, order.length - first);
      const time = (state.curve.length + (first + count / 2) / order.length) / epochs;
      const factor = anneal ? Math.min(time / WARM_UP, (1 - time) / (1 - WARM_UP)) : 1;
      total += exports.differentiate(weights, table, listed + 4 * first, count, gradient);
      if (exports.adam(weights, gradient, moments, state.steps + 1, rate * factor, penalty, clip)) state.steps++;
      else state.skipped++;
    }
    state.weights = space.view(weights, state.weights.length).slice();
    state.moments = space.view(moments, state.moments.length).slice();
    return total / order.length;
  });
}

/** Advances `state` by an epoch, unless it is done. The epoch's number picks its stream of `key`. */
export function trainEpoch(lesson: Lesson, state: Training, key: StreamKey): void {
  if (state.done) return;
  const { shape, schedule, heldOut } = lesson;
  const training = descend(lesson, state, new Random(key, state.curve.length).permutation(lesson.training.count));
  const network = { shape, weights: state.weights };
  const loss = heldOut ? mean(lossesOf(network, heldOut)) : training;
  state.curve.push({ training, heldOut: heldOut && loss });
  state.stale = loss < state.loss - (schedule.tolerance ?? 0) ? 0 : state.stale + 1;
  if (loss < state.loss || !heldOut) state.kept = network;
  if (loss < state.loss) state.loss = loss;
  state.done = state.stale >= schedule.patience || state.curve.length >= schedule.epochs;
}

/** Trains to the end on this thread. */
export function train(lesson: Lesson, key: StreamKey): Training {
  const state = startTraining(lesson.shape, new Random(deriveKey(key, "start")));
  while (!state.done) trainEpoch(lesson, state, key);
  return state;
}
