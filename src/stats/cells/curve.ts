// The expected value of every standardised cell given the parameters: a linear trend, and a network for its bend.
import { dot } from "../linear/linalg.js";
import { addScaled } from "../linear/vectors.js";
import { train } from "../networks/network-training.js";
import { type Network, type Shape, examplesOf, predict } from "../networks/network.js";
import { type Rows, mapRows, rowOf, rowsFrom, sliceRows } from "../numerics/rows.js";
import { clamp } from "../numerics/special.js";
import type { StreamKey } from "../random/streams.js";
import { type LinearMap, applyLinear, meanSquares } from "../regression/least-squares.js";
import type { Patterns } from "./patterns.js";

export interface Curve {
  trend: LinearMap;
  /** Null where held-out simulations show none. */
  bend: Bend | null;
}

interface Bend {
  network: Network;
  /** What each output is multiplied by. */
  gains: Float64Array;
  /** The cells that each output moves. Null if there is an output for each cell. */
  shapes: Rows | null;
}

/** Up to this many cells each have an output. More share those of the patterns. */
const MOST_OUTPUTS = 160;
const HELD_OUT = 0.15;

function bendOf({ network, gains, shapes }: Bend, inputs: Rows): Rows {
  const outputs = predict(network, inputs);
  const { values, count, width } = outputs;
  for (let i = 0; i < count; i++) for (let k = 0; k < width; k++) values[i * width + k] *= gains[k];
  return shapes ? applyLinear({ intercepts: new Float64Array(shapes.width), slopes: shapes }, outputs) : outputs;
}

export function curveAt({ trend, bend }: Curve, inputs: Rows): Rows {
  const out = applyLinear(trend, inputs);
  if (bend) addScaled(out.values, 1, bendOf(bend, inputs).values);
  return out;
}

/** `rest` is what the trend leaves of the cells. `effort` multiplies the training. */
export function fitBend(inputs: Rows, rest: Rows, patterns: Patterns, effort: number, key: StreamKey): Bend | null {
  const { directions, weights } = patterns;
  const isShared = rest.width > MOST_OUTPUTS;
  const along = (scale: (weight: number) => number): Rows =>
    rowsFrom(directions.map((direction) => direction.map((value, c) => value * scale(weights[c]))));
  const targets = isShared ? project(rest, along(Number)) : rest;
  const spreads = meanSquares(targets).map((square) => Math.sqrt(square) || 1);
  const unit = { ...targets, values: targets.values.map((value, at) => value / spreads[at % targets.width]) };
  const count = Math.floor((1 - HELD_OUT) * inputs.count);
  const [training, heldOut] = [
    examplesOf(sliceRows(inputs, 0, count), sliceRows(unit, 0, count)),
    sliceRows(unit, count),
  ];
  const units = inputs.width > 12 ? 96 : 32;
  const shape: Shape = {
    inputs: inputs.width,
    hidden: [units, units],
    activation: "smooth",
    head: { kind: "squares", size: unit.width },
  };
  const epochs = Math.ceil(clamp((effort * units * 2500) / count, 4, 100));
  const schedule = { epochs, batch: 64, rate: 0.008, anneal: true, patience: epochs, penalty: 10 / count };
  const tested = sliceRows(inputs, count);
  const { kept } = train({ shape, schedule, training, heldOut: examplesOf(tested, heldOut) }, key);

  const predicted = predict(kept, tested).values;
  let [agreement, size] = [0, 1e-30];
  predicted.forEach((value, at) => {
    agreement += value * heldOut.values[at];
    size += value * value;
  });
  // Four standard errors, and a gain that is worth the noise that it brings.
  if (agreement < 4 * Math.sqrt(size) || agreement < 0.4 * size) return null;
  const gains = spreads.map((spread) => spread * Math.min(1, agreement / size));
  return { network: kept, gains, shapes: isShared ? along((weight) => (weight > 0 ? 1 / weight : 0)) : null };
}

function project(rows: Rows, directions: Rows): Rows {
  const each = Array.from({ length: directions.count }, (_, k) => rowOf(directions, k));
  return mapRows(rows, each.length, (row) => each.map((direction) => dot(row, direction)));
}
