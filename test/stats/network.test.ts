import fc from "fast-check";
import { expect, it } from "vitest";
import { decode, encode } from "../../src/platform/codec.js";
import { startTraining, train, trainEpoch } from "../../src/stats/networks/network-training.js";
import {
  examplesOf,
  initialNetwork,
  lossesOf,
  predict,
  sensitivitiesOf,
  withWorkspace,
} from "../../src/stats/networks/network.js";
import { asRows, mapRows, rowOf } from "../../src/stats/numerics/rows.js";
import { logSumExp, normalCdf, softplus } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { mean } from "../../src/stats/samples/describe.js";
import { forAll } from "../support/property.js";
import { keyFromSeed } from "../support/seed.js";

const key = keyFromSeed("network");
const padded = (width) => 4 * Math.ceil(width / 4);
const UNITS = { relu: (x) => Math.max(x, 0), smooth: (x) => (x * (1 + x / Math.sqrt(2 + x * x))) / 2 };

function plainOutputs({ hidden, activation }, weights, input, outputs) {
  let [values, start] = [[...input], 0];
  [...hidden, outputs].forEach((width, l) => {
    const [from, stride] = [values, padded(values.length)];
    values = Array.from({ length: width }, (_, m) =>
      from.reduce(
        (sum, x, k) => sum + x * weights[start + m * stride + k],
        weights[start + padded(width) * stride + m],
      ),
    );
    if (l < hidden.length) values = values.map(UNITS[activation]);
    start += padded(width) * (stride + 1);
  });
  return values;
}

const warped = (z) => z * (1.5976 + (0.0735 * z * z) / (1 + (z * z) / 64));

function plainIntervalLoss({ components }, outputs, [low, high]) {
  const logits = outputs.slice(0, components);
  const terms = logits.map((logit, k) => {
    const logPrecision = outputs[2 * components + k];
    const [from, to] = [low, high].map((end) => (end - outputs[components + k]) * Math.exp(logPrecision));
    if (low === high) return logit + logPrecision - 0.5 * (from * from + Math.log(2 * Math.PI));
    const [a, b] = [from, to].map(warped);
    return logit - softplus(-b) - softplus(a) + Math.log(-Math.expm1(a - b));
  });
  return logSumExp(logits) - logSumExp(terms);
}

function targetFor(head, random) {
  if (head.kind !== "interval")
    return head.size ? random.sample("normal", head.size, 0) : [random.integer(head.classes ?? 2)];
  const y = random.normal();
  return [
    [y, y],
    [y, y + random.uniform(0.2, 2)],
    [-1e4, y],
    [y, 1e4],
  ][random.integer(4)];
}

function plainLoss(head, outputs, target) {
  if (head.kind === "interval") return plainIntervalLoss(head, outputs, target);
  if (head.kind === "squares") return outputs.reduce((total, output, j) => total + (output - target[j]) ** 2 / 2, 0);
  if (head.kind === "logistic") return softplus(outputs[0]) - target[0] * outputs[0];
  if (head.kind === "softmax") return logSumExp(outputs) - outputs[target[0]];
  const { components, size } = head;
  const logits = outputs.slice(0, components);
  const terms = logits.map((logit, k) => {
    const own = outputs.slice(components + (k * size * (size + 3)) / 2);
    let [total, entry] = [logit, 2 * size];
    for (let i = 0; i < size; i++) {
      let residual = target[i] - own[i];
      for (let j = 0; j < i; j++) residual += own[entry++] * (target[j] - own[j]);
      total += own[size + i] - 0.5 * (residual * Math.exp(own[size + i])) ** 2 - 0.5 * Math.log(2 * Math.PI);
    }
    return total;
  });
  return logSumExp(logits) - logSumExp(terms);
}

const upTo = (max) => fc.integer({ min: 1, max });
const shapes = fc.record({
  inputs: upTo(6),
  hidden: fc.array(upTo(9), { maxLength: 2 }),
  activation: fc.constantFrom("relu", "smooth"),
  head: fc.oneof(
    fc.constant({ kind: "logistic" }),
    fc.record({ kind: fc.constant("softmax"), classes: upTo(6) }),
    fc.record({ kind: fc.constant("mixture"), components: upTo(3), size: upTo(4) }),
    fc.record({ kind: fc.constant("interval"), components: upTo(5) }),
    fc.record({ kind: fc.constant("squares"), size: upTo(6) }),
  ),
});

it("has the outputs and losses of its plain twin, and that twin's finite differences as its gradient", () => {
  forAll(fc.nat(), shapes, upTo(80), (seed, shape, count) => {
    const { head } = shape;
    const random = new Random(key, seed);
    const network = initialNetwork(shape, random);
    if (head.components) network.weights = network.weights.map((w) => w && w + random.normal(0, 0.1));
    const inputs = asRows(random.sample("normal", count * shape.inputs, 0), shape.inputs);
    const targets = mapRows(inputs, targetFor(head, random).length, () => targetFor(head, random));
    const [outputs, examples] = [predict(network, inputs), examplesOf(inputs, targets)];
    const twin = (weights, i) => plainOutputs(shape, weights, rowOf(inputs, i), outputs.width);
    const twinLosses = (weights) =>
      Array.from({ length: count }, (_, i) => plainLoss(head, twin(weights, i), rowOf(targets, i)));
    const expectNear = (actual, expected) =>
      expect(Math.abs(actual - expected) / (1 + Math.abs(expected))).toBeLessThan(1e-4);

    twin(network.weights, count - 1).forEach((value, j) => expectNear(rowOf(outputs, count - 1)[j], value));
    expectNear(mean(lossesOf(network, examples)), mean(twinLosses(network.weights)));

    const { length } = network.weights;
    const gradient = withWorkspace(shape, (space) => {
      const [out, order] = [space.heap.room(length), space.heap.putInts(random.permutation(count))];
      space.exports.differentiate(space.put(network.weights), space.put(examples.values), order, count, out);
      return space.view(out, length).slice();
    });
    const direction = random.sample("normal", length, 0);
    const lossAt = (step) => mean(twinLosses(direction.map((along, i) => network.weights[i] + step * along)));
    const slope = direction.reduce((total, along, i) => total + along * gradient[i], 0);
    expectNear(slope, (lossAt(1e-8) - lossAt(-1e-8)) / 2e-8);
  });
});

it("gives an interval the chance that a Gaussian does, to a thousandth", () => {
  const head = { kind: "interval", components: 1 };
  const network = { shape: { inputs: 1, hidden: [], activation: "smooth", head }, weights: new Float32Array(20) };
  const ends = Float64Array.from({ length: 41 }, (_, i) => i / 5 - 4);
  const examples = examplesOf(
    asRows(ends, 1),
    mapRows(asRows(ends, 1), 2, ([end]) => [-1e4, end]),
  );
  lossesOf(network, examples).forEach((loss, i) =>
    expect(Math.abs(Math.exp(-loss) - normalCdf(ends[i]))).toBeLessThan(1e-3),
  );
});

it("has the twin's finite differences as its sensitivities to the inputs and to a shift", () => {
  forAll(fc.nat(), upTo(7), upTo(70), (seed, size, count) => {
    const random = new Random(key, seed);
    const shape = { inputs: size + 1, hidden: [9, 5], activation: "smooth", head: { kind: "interval", components: 3 } };
    const { weights } = initialNetwork(shape, random);
    const network = { shape, weights: weights.map((w) => w && w + random.normal(0, 0.2)) };
    const inputs = asRows(random.sample("normal", count * shape.inputs, 0), shape.inputs);
    const targets = mapRows(inputs, 2, () => targetFor(shape.head, random));
    const [input, target] = [inputs, targets].map((rows) => rowOf(rows, count - 1));
    const lossAt = (at, shift = 0) =>
      plainLoss(
        shape.head,
        plainOutputs(shape, network.weights, at, 9),
        target.map((end) => end - shift),
      );
    const expected = [
      lossAt(input),
      (lossAt(input, 1e-6) - lossAt(input, -1e-6)) / 2e-6,
      ...Array.from(
        { length: size },
        (_, j) => (lossAt(input.with(j, input[j] + 1e-6)) - lossAt(input.with(j, input[j] - 1e-6))) / 2e-6,
      ),
    ];
    rowOf(sensitivitiesOf(network, examplesOf(inputs, targets), size), count - 1).forEach((value, j) =>
      expect(Math.abs(value - expected[j]) / (1 + Math.abs(expected[j]))).toBeLessThan(1e-3),
    );
  });
});

/** The log odds of the label are 2 x y. */
function saddle(seed, count) {
  const random = new Random(key, seed);
  const inputs = asRows(random.sample("normal", 2 * count, 0), 2);
  return examplesOf(
    inputs,
    mapRows(inputs, 1, ([x, y]) => [Number(random.uniform() < 1 / (1 + Math.exp(-2 * x * y)))]),
  );
}

const lesson = {
  shape: { inputs: 2, hidden: [16, 16], activation: "smooth", head: { kind: "logistic" } },
  schedule: { epochs: 12, batch: 64, rate: 0.01, anneal: true, patience: 12 },
  training: saddle(1, 8000),
  heldOut: saddle(2, 2000),
};

it("learns known log odds", () => {
  const { values } = predict(train(lesson, key).kept, asRows(Float64Array.of(1, 1, -1, 0.5, 0, 1), 2));
  [2, -1, 0].forEach((odds, i) => expect(Math.abs(values[i] - odds)).toBeLessThan(0.3));
});

it("ends with the same bits when it is stored and read back after each epoch", () => {
  const steady = startTraining(lesson.shape, new Random(key));
  let stored = startTraining(lesson.shape, new Random(key));
  for (let epoch = 0; epoch < 3; epoch++) {
    trainEpoch(lesson, steady, key);
    trainEpoch(lesson, (stored = decode(encode(stored))), key);
  }
  expect(stored).toEqual(steady);
});

it("stops early on few examples, and keeps its best epoch", () => {
  const schedule = { ...lesson.schedule, epochs: 2000, anneal: false };
  const { curve, kept } = train({ ...lesson, schedule, training: saddle(3, 60) }, key);
  expect(curve.length).toBeLessThan(200);
  expect(mean(lossesOf(kept, lesson.heldOut))).toBe(Math.min(...curve.map(({ heldOut }) => heldOut)));
});

it("leaves out and counts a batch whose gradient is not finite", () => {
  const training = saddle(4, 640);
  training.values[0] = NaN;
  const { skipped, kept } = train({ ...lesson, training }, key);
  expect([skipped, kept.weights.every(Number.isFinite)]).toEqual([12, true]);
});
