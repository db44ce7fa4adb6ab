// One column of a data set as examples for its networks. Each cell's inputs are the parameters, the curve's value there
// and its context. Its target is what a linear prediction from those leaves, in units of the cell's noise.
import type { Rows } from "../numerics/rows.js";
import { Contexts } from "./context.js";
import type { Curve } from "./curve.js";
import type { Layout } from "./layout.js";
import { type CellScales, standardCell } from "./scales.js";

/** What the densities of all the columns share. */
export interface CellFrame {
  layout: Layout;
  scales: CellScales;
  units: Float64Array;
  curve: Curve;
}

/** The first three have a value for each input, and `noise` one for each of the column's cells. */
export interface Baseline {
  centres: Float64Array;
  factors: Float64Array;
  slopes: Float64Array;
  intercept: number;
  noise: Float64Array;
}

/** All of some cells' examples that does not depend on the parameters. */
export interface Prepared {
  first: number;
  stride: number;
  count: number;
  table: Float32Array;
  /** The ends of each cell's interval, less the prediction from its context. */
  lows: Float64Array;
  highs: Float64Array;
}

/** Stands for an open end. */
const FAR = 1e4;
/** An interval narrower than this share of the noise is taken as a point. */
const NARROW = 0.1;
const LARGEST_INPUT = 8;

function bounded(z: number): number {
  return z > LARGEST_INPUT ? LARGEST_INPUT : z < -LARGEST_INPUT ? -LARGEST_INPUT : z;
}

export class ColumnExamples {
  readonly contexts: Contexts;
  readonly inputs: number;
  /** The inputs and the two targets. */
  readonly width: number;

  constructor(
    private readonly frame: CellFrame,
    private readonly index: number,
    readonly parameters: number = frame.curve.trend.slopes.count,
  ) {
    this.contexts = new Contexts(frame.layout, frame.scales, index);
    this.inputs = parameters + 1 + this.contexts.width;
    this.width = this.inputs + 2;
  }

  /** `cells` are the `data` in their common units. */
  prepare(
    baseline: Baseline,
    data: Float64Array,
    cells: Float64Array,
    first: number = 0,
    stride: number = 1,
  ): Prepared {
    const { layout, scales, units } = this.frame;
    const { centres, factors, slopes, noise } = baseline;
    const { offset } = layout.columns[this.index];
    const link = scales.links[this.index];
    const { values, count, width: size } = this.contexts.of(cells, first, stride);
    const { width } = this;
    const start = this.parameters + 1;
    const table = new Float32Array(count * width);
    const [lows, highs] = [new Float64Array(count), new Float64Array(count)];
    for (let i = 0; i < count; i++) {
      let predicted = baseline.intercept;
      for (let k = 0; k < size; k++) {
        const value = values[i * size + k];
        predicted += slopes[start + k] * value;
        table[i * width + start + k] = bounded((value - centres[start + k]) * factors[start + k]);
      }
      const cell = offset + first + i * stride;
      const half = scales.steps[cell] / 2;
      const y = Math.min(Math.max(data[cell], scales.floors[cell]), scales.ceilings[cell]);
      let low = cells[cell];
      let high = low;
      if (half > 0 || y !== data[cell]) {
        low = units[cell] * standardCell(scales, link, cell, y - half);
        high = units[cell] * standardCell(scales, link, cell, y + half);
        if (high - low < NARROW * noise[cell - offset]) low = high = (low + high) / 2;
      }
      lows[i] = y === scales.floors[cell] ? -Infinity : low - predicted;
      highs[i] = y === scales.ceilings[cell] ? Infinity : high - predicted;
    }
    return { first, stride, count, table, lows, highs };
  }

  /** Writes the examples at row `row` of `inputs` and of `curves`, from position `at` of `out`. */
  write(
    baseline: Baseline,
    prepared: Prepared,
    inputs: Rows,
    curves: Rows,
    row: number,
    out: Float32Array,
    at: number,
  ): void {
    const { centres, factors, slopes, noise } = baseline;
    const { first, stride, count, lows, highs } = prepared;
    const { parameters, width } = this;
    const { offset } = this.frame.layout.columns[this.index];
    const { units } = this.frame;
    out.set(prepared.table, at);
    let predicted = 0;
    for (let k = 0; k < parameters; k++) {
      const value = inputs.values[row * parameters + k];
      predicted += slopes[k] * value;
      const input = bounded((value - centres[k]) * factors[k]);
      for (let i = 0, to = at + k; i < count; i++, to += width) out[to] = input;
    }
    for (let i = 0; i < count; i++, at += width) {
      const place = first + i * stride;
      const curve = curves.values[row * curves.width + offset + place] * units[offset + place];
      const centre = predicted + slopes[parameters] * curve;
      out[at + parameters] = bounded((curve - centres[parameters]) * factors[parameters]);
      out[at + width - 2] = Math.max((lows[i] - centre) / noise[place], -FAR);
      out[at + width - 1] = Math.min((highs[i] - centre) / noise[place], FAR);
    }
  }
}

/** Standardised cells in their columns' common units, in place. */
export function inCommonUnits({ units }: CellFrame, cells: Rows): Rows {
  const { values, count, width } = cells;
  for (let i = 0; i < count; i++) for (let c = 0; c < width; c++) values[i * width + c] *= units[c];
  return cells;
}
