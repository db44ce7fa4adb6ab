// Dense networks, computed in single precision by a kernel that gives the same bits on every machine.
import { type Heap, Kernel } from "../numerics/kernel.js";
import type { Rows } from "../numerics/rows.js";
import type { Random } from "../random/random.js";

/** What the outputs mean, and so the loss: always minus the log likelihood of the targets. */
export type Head =
  /** One output, the log odds of the target being 1 and not 0. */
  | { kind: "logistic" }
  /** A logit for each class. The target is the class's number, from 0. */
  | { kind: "softmax"; classes: number }
  /** A mixture of Gaussians with full covariances, over `size` targets. */
  | { kind: "mixture"; components: number; size: number }
  /** A mixture of Gaussians for one value. The targets are the ends of its interval, equal if it is known exactly. */
  | { kind: "interval"; components: number }
  /** The means of `size` targets, each taken to have unit variance. */
  | { kind: "squares"; size: number };

export interface Shape {
  inputs: number;
  hidden: number[];
  /** "smooth" is close to GELU, and fits smooth functions with fewer units. */
  activation: "relu" | "smooth";
  head: Head;
}

export interface Network {
  shape: Shape;
  weights: Float32Array;
}

/** Row after row, each the inputs and then the targets. Both should be of order one. */
export interface Examples {
  values: Float32Array;
  count: number;
}

export interface NetworkExports {
  memory: WebAssembly.Memory;
  open(widths: number, layers: number, smooth: boolean, head: number, groups: number, targets: number): void;
  predict(weights: number, table: number, count: number, width: number, out: number): void;
  losses(weights: number, table: number, count: number, out: number): void;
  sensitivities(weights: number, table: number, count: number, wanted: number, out: number): void;
  differentiate(weights: number, table: number, order: number, count: number, gradient: number): number;
  adam(
    weights: number,
    gradient: number,
    moments: number,
    step: number,
    rate: number,
    penalty: number,
    clip: number,
  ): number;
}

const kernel: Kernel<NetworkExports> = new Kernel("network");

const HEAD_KINDS: readonly Head["kind"][] = ["logistic", "softmax", "mixture", "interval", "squares"];

function sizesOf(head: Head): { outputs: number; groups: number; targets: number } {
  if (head.kind === "logistic") return { outputs: 1, groups: 1, targets: 1 };
  if (head.kind === "softmax") return { outputs: head.classes, groups: head.classes, targets: 1 };
  if (head.kind === "interval") return { outputs: 3 * head.components, groups: head.components, targets: 2 };
  if (head.kind === "squares") return { outputs: head.size, groups: 1, targets: head.size };
  const { components, size } = head;
  return { outputs: components * (1 + (size * (size + 3)) / 2), groups: components, targets: size };
}

function widthsOf({ inputs, hidden, head }: Shape): number[] {
  return [inputs, ...hidden, sizesOf(head).outputs];
}

function padded(width: number): number {
  return 4 * Math.ceil(width / 4);
}

export function weightCount(shape: Shape): number {
  const widths = widthsOf(shape).map(padded);
  return widths.slice(1).reduce((total, outputs, l) => total + outputs * (widths[l] + 1), 0);
}

/** The kernel with one network open in it. */
export class Workspace {
  constructor(
    readonly exports: NetworkExports,
    readonly heap: Heap,
  ) {}

  put(values: ArrayLike<number>): number {
    const address = this.heap.room(Math.ceil(values.length / 2));
    this.view(address, values.length).set(values);
    return address;
  }

  view(address: number, count: number): Float32Array {
    return new Float32Array(this.exports.memory.buffer, address, count);
  }
}

export function withWorkspace<T>(shape: Shape, body: (workspace: Workspace) => T): T {
  return kernel.call((exports, heap) => {
    const widths = widthsOf(shape);
    const { groups, targets } = sizesOf(shape.head);
    const head = HEAD_KINDS.indexOf(shape.head.kind);
    exports.open(heap.putInts(widths), widths.length - 1, shape.activation === "smooth", head, groups, targets);
    return body(new Workspace(exports, heap));
  });
}

/**
 * Uniform weights and biases on the scale of Glorot and Bengio. A mixture starts almost free of its inputs, as standard
 * normal components with scattered means.
 */
export function initialNetwork(shape: Shape, random: Random): Network {
  const { head } = shape;
  const widths = widthsOf(shape);
  const weights = new Float32Array(weightCount(shape));
  let start = 0;
  for (let l = 1; l < widths.length; l++) {
    const [inputs, outputs] = [widths[l - 1], widths[l]];
    const biases = start + padded(outputs) * padded(inputs);
    const isLast = l === widths.length - 1;
    const mixture = head.kind === "mixture" && isLast ? head : null;
    const bound =
      Math.sqrt(6 / (inputs + outputs)) * (isLast && head.kind !== "logistic" && head.kind !== "softmax" ? 0.05 : 1);
    for (let m = 0; m < outputs; m++) {
      weights.set(random.sample("uniform", inputs, -bound, bound), start + m * padded(inputs));
      weights[biases + m] = random.uniform(-bound, bound);
    }
    if (mixture && mixture.components > 1) {
      const { components, size } = mixture;
      for (let k = 0; k < components; k++) {
        const means = random.sample("normal", size, 0, 0.7 / Math.sqrt(size));
        weights.set(means, biases + components + (k * size * (size + 3)) / 2);
      }
    }
    if (head.kind === "interval" && isLast) {
      const { components } = head;
      for (let k = 0; k < components; k++) weights[biases + components + k] = (2 * k + 1) / components - 1;
    }
    start = biases + padded(outputs);
  }
  return { shape, weights };
}

export function examplesOf(inputs: Rows, targets: Rows): Examples {
  const width = inputs.width + targets.width;
  const values = new Float32Array(inputs.count * width);
  for (let i = 0; i < inputs.count; i++) {
    for (let j = 0; j < inputs.width; j++) values[i * width + j] = inputs.values[i * inputs.width + j];
    for (let j = 0; j < targets.width; j++)
      values[i * width + inputs.width + j] = targets.values[i * targets.width + j];
  }
  return { values, count: inputs.count };
}

/** The outputs for each row. Rows go through eight at a time, so pass many. */
export function predict({ shape, weights }: Network, inputs: Rows): Rows {
  const { count } = inputs;
  const width = sizesOf(shape.head).outputs;
  return withWorkspace(shape, (space) => {
    const out = space.heap.room(count * width);
    space.exports.predict(space.put(weights), space.put(inputs.values), count, width, out);
    return { values: space.heap.take(out, count * width), count, width };
  });
}

/** Minus the log likelihood of each example's targets. */
export function lossesOf({ shape, weights }: Network, { values, count }: Examples): Float64Array {
  return withWorkspace(shape, (space) => {
    const out = space.heap.room(count);
    space.exports.losses(space.put(weights), space.put(values), count, out);
    return space.heap.take(out, count);
  });
}

/**
 * For each example of a network with an interval head: its loss, the loss's derivative in a shift of the predicted
 * value, and its derivatives in the first `wanted` inputs.
 */
export function sensitivitiesOf({ shape, weights }: Network, { values, count }: Examples, wanted: number): Rows {
  const width = 2 + wanted;
  return withWorkspace(shape, (space) => {
    const out = space.heap.room(count * width);
    space.exports.sensitivities(space.put(weights), space.put(values), count, wanted, out);
    return { values: space.heap.take(out, count * width), count, width };
  });
}
