// Fits the density of one column's cells. Every cell of every simulation is an example for the same small network.
import { startTraining, trainEpoch } from "../networks/network-training.js";
import type { Examples, Network, Shape } from "../networks/network.js";
import { type Rows, asRows, columnsOf, makeRows, pickRows, rowOf, sliceRows } from "../numerics/rows.js";
import { clamp } from "../numerics/special.js";
import { Random } from "../random/random.js";
import { type StreamKey, deriveKey } from "../random/streams.js";
import { leastSquares, residualsOf } from "../regression/least-squares.js";
import { mean, sd } from "../samples/describe.js";
import { type Baseline, type CellFrame, ColumnExamples, inCommonUnits } from "./column-examples.js";
import { curveAt } from "./curve.js";
import { denoisedScales } from "./denoise.js";
import { isCensored, standardCells } from "./scales.js";

/** Simulations: the parameters as networks take them, and the data. */
export interface Study {
  inputs: Rows;
  data: Rows;
}

/** Cells in the baseline's regression, and in one pass of a network. */
const BASELINE_CELLS = 40_000;
const EPOCH_CELLS = 120_000;
/** A pass draws its cells from at least this many simulations, since it is across those that the parameters vary. */
const FEWEST_IN_EPOCH = 400;
const COMPONENTS = 5;
/** With this many examples, time is what limits a network, and a smaller one gets further. */
const MANY_CELLS = 400_000;

/** Calls `visit` for `count` simulations from `start` on, going round, and for every `stride`th cell of each. */
function eachSimulation(
  frame: CellFrame,
  { inputs, data }: Study,
  { start, count }: { start: number; count: number },
  visit: (piece: Study & { cells: Rows; curves: Rows }, row: number) => void,
): void {
  const size = Math.ceil(50_000 / data.width);
  for (let from = 0; from < count; from += size) {
    const rows = Array.from({ length: Math.min(size, count - from) }, (_, i) => (start + from + i) % data.count);
    const piece = { inputs: pickRows(inputs, rows), data: pickRows(data, rows) };
    const cells = inCommonUnits(frame, standardCells(frame.layout, frame.scales, piece.data));
    const whole = { ...piece, cells, curves: curveAt(frame.curve, piece.inputs) };
    rows.forEach((_, row) => visit(whole, row));
  }
}

function sampling(study: Study, length: number, cells: number): { count: number; stride: number } {
  const count = Math.min(study.data.count, Math.max(FEWEST_IN_EPOCH, Math.floor(cells / length)));
  return { count, stride: Math.min(length, Math.max(1, Math.floor((count * length) / cells))) };
}

export function fitBaseline(frame: CellFrame, index: number, study: Study): Baseline {
  const maker = new ColumnExamples(frame, index);
  const column = frame.layout.columns[index];
  const { offset, rows } = column;
  const { count, stride } = sampling(study, rows.length, BASELINE_CELLS);
  const design = makeRows(count * Math.ceil(rows.length / stride), maker.inputs);
  const [targets, places]: number[][] = [[], []];
  let phase = 0;
  eachSimulation(frame, study, { start: 0, count }, ({ inputs, cells, curves }, row) => {
    const first = phase++ % stride;
    const contexts = maker.contexts.of(rowOf(cells, row), first, stride);
    for (let i = 0; i < contexts.count; i++) {
      const cell = offset + first + i * stride;
      const out = rowOf(design, targets.length);
      out.set(rowOf(inputs, row));
      out[inputs.width] = curves.values[row * curves.width + cell] * frame.units[cell];
      out.set(rowOf(contexts, i), inputs.width + 1);
      targets.push(cells.values[row * cells.width + cell]);
      places.push(cell - offset);
    }
  });
  const [inputs, responses] = [sliceRows(design, 0, targets.length), asRows(Float64Array.from(targets), 1)];
  const fit = leastSquares(inputs, responses, 1e-7);
  const [squares, counts] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  residualsOf(fit, inputs, responses).values.forEach((residual, i) => {
    squares[places[i]] += Math.abs(residual);
    counts[places[i]]++;
  });
  // The mean size of a Gaussian is 0.8 of its sd, and heavy tails sway it less than they do a mean square.
  const sizes = squares.map((total, i) =>
    Math.max(total / Math.max(counts[i], 1) / 0.8, 1e-4 * frame.units[offset + i]),
  );
  const alone = { ...frame.layout, columns: [{ ...column, offset: 0 }] };
  const columns = columnsOf(inputs);
  return {
    centres: Float64Array.from(columns, (values) => mean(values)),
    factors: Float64Array.from(columns, (values) => (sd(values) > 1e-9 ? 1 / sd(values) : 0)),
    slopes: fit.slopes.values,
    intercept: fit.intercepts[0],
    // With few examples of each cell, or censored ones, only the pattern of the cells' spreads can be trusted.
    noise:
      mean(counts) < 30 || isCensored(frame.scales, column)
        ? pooledNoise(sizes, frame.units.subarray(offset, offset + rows.length))
        : denoisedScales(alone, sizes, mean(counts)),
  };
}

function pooledNoise(sizes: Float64Array, units: Float64Array): Float64Array {
  const ratio = mean(sizes.map((size, i) => size / units[i]));
  return units.map((unit) => ratio * unit);
}

export interface ColumnLesson {
  frame: CellFrame;
  index: number;
  baseline: Baseline;
  training: Study;
  heldOut: Study;
  /** The most examples to go through. */
  visits: number;
}

function examplesFrom({ frame, index, baseline }: ColumnLesson, study: Study, cells: number, epoch: number): Examples {
  const maker = new ColumnExamples(frame, index);
  const { length } = frame.layout.columns[index].rows;
  const { count, stride } = sampling(study, length, cells);
  const values = new Float32Array(count * Math.ceil(length / stride) * maker.width);
  let [made, phase] = [0, epoch];
  eachSimulation(frame, study, { start: epoch * count, count }, ({ inputs, data, cells: standard, curves }, row) => {
    const prepared = maker.prepare(baseline, rowOf(data, row), rowOf(standard, row), phase++ % stride, stride);
    maker.write(baseline, prepared, inputs, curves, row, values, made * maker.width);
    made += prepared.count;
  });
  return { values: values.subarray(0, made * maker.width), count: made };
}

export function trainColumn(lesson: ColumnLesson, key: StreamKey): Network {
  const { frame, index, training: study, visits } = lesson;
  const all = study.data.count * frame.layout.columns[index].rows.length;
  const shape: Shape = {
    inputs: lesson.baseline.slopes.length,
    hidden: study.inputs.width > 6 || all < MANY_CELLS ? [32, 32] : [24, 24],
    activation: "smooth",
    head: { kind: "interval", components: COMPONENTS },
  };
  let training = examplesFrom(lesson, study, EPOCH_CELLS, 0);
  const epochs = Math.ceil(clamp(visits / training.count, 3, 120));
  const batch = epochs * training.count > 500_000 ? 128 : 64;
  const schedule = { epochs, batch, rate: 0.006, anneal: true, patience: epochs, penalty: 2 / all + 3e-5, clip: 3 };
  // Only examples that are seen many times can be overfitted.
  const heldOut = epochs * training.count > 8 * all ? examplesFrom(lesson, lesson.heldOut, EPOCH_CELLS / 6, 0) : null;
  const state = startTraining(shape, new Random(deriveKey(key, "start")));
  for (let epoch = 0; !state.done; epoch++) {
    if (epoch > 0 && training.count < all) training = examplesFrom(lesson, study, EPOCH_CELLS, epoch);
    trainEpoch({ shape, schedule, training, heldOut }, state, key);
  }
  return state.kept;
}
