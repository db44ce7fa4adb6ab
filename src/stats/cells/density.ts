// An autoregressive density of a whole data set given the parameters (Uria, Murray and Larochelle, "RNADE"), whose cells
// share networks. It serves as a likelihood, and its gradients in the parameters serve as summaries (Alsing and
// Wandelt, "Generalized massive optimal data compression").
import { dot } from "../linear/linalg.js";
import { type Network, lossesOf, sensitivitiesOf } from "../networks/network.js";
import { type Rows, makeRows, rowOf, sliceRows } from "../numerics/rows.js";
import { type Baseline, type CellFrame, ColumnExamples, type Prepared, inCommonUnits } from "./column-examples.js";
import { curveAt } from "./curve.js";
import type { Patterns } from "./patterns.js";
import { standardCells } from "./scales.js";

export interface CellDensity extends CellFrame {
  /** Every column has as many networks. */
  columns: { baseline: Baseline; networks: Network[] }[];
}

/** Cells that go through a network in one call. */
const PIECE_CELLS = 1500;

/** The density, ready to be evaluated many times. */
export class OpenDensity {
  private readonly makers: ColumnExamples[];
  private table: Float32Array = new Float32Array(0);

  constructor(private readonly density: CellDensity) {
    this.makers = density.columns.map((_, j) => new ColumnExamples(density, j));
  }

  /** For each data set, its columns. */
  prepare(data: Rows): Prepared[][] {
    const { density, makers } = this;
    const cells = inCommonUnits(density, standardCells(density.layout, density.scales, data));
    return Array.from({ length: data.count }, (_, i) =>
      makers.map((maker, j) => maker.prepare(density.columns[j].baseline, rowOf(data, i), rowOf(cells, i))),
    );
  }

  /** At each row of `inputs`, of the data set that `dataAt` gives for it. The networks' logs are averaged. */
  logLikelihoods(inputs: Rows, dataAt: (row: number) => Prepared[]): Float64Array {
    const out = new Float64Array(inputs.count);
    const { columns, curve, units } = this.density;
    const size = Math.ceil((PIECE_CELLS * columns.length) / units.length);
    for (let from = 0; from < inputs.count; from += size) {
      const piece = sliceRows(inputs, from, Math.min(from + size, inputs.count));
      const curves = curveAt(curve, piece);
      columns.forEach(({ baseline, networks }, j) => {
        const maker = this.makers[j];
        const { length } = baseline.noise;
        const values = this.room(piece.count * length * maker.width);
        for (let i = 0; i < piece.count; i++)
          maker.write(baseline, dataAt(from + i)[j], piece, curves, i, values, i * length * maker.width);
        for (const network of networks) {
          const losses = lossesOf(network, { values, count: piece.count * length });
          for (let i = 0, at = 0; i < piece.count; i++) {
            let total = 0;
            for (const end = at + length; at < end; at++) total += losses[at];
            out[from + i] -= total / networks.length;
          }
        }
      });
    }
    return out;
  }

  /**
   * For each data set and each network, at that network's own row of `anchors`: the log-likelihood, its gradient in
   * the inputs, and its gradient along each pattern of the cells, through which the curve's bend acts.
   */
  scores(data: Rows, anchors: Rows, { directions, weights }: Patterns): Rows {
    const { columns, curve, layout, units } = this.density;
    const curves = curveAt(curve, anchors);
    const size = anchors.width;
    const bends = curve.bend ? directions : [];
    const each = 1 + size + bends.length;
    const out = makeRows(data.count, anchors.count * each);
    const byCell = new Float64Array(units.length);
    this.prepare(data).forEach((prepared, i) => {
      for (let member = 0; member < anchors.count; member++) {
        const score = rowOf(out, i).subarray(member * each, (member + 1) * each);
        columns.forEach(({ baseline, networks }, j) => {
          const { slopes, factors, noise } = baseline;
          const { offset } = layout.columns[j];
          const examples = { values: this.room(prepared[j].table.length), count: noise.length };
          this.makers[j].write(baseline, prepared[j], anchors, curves, member, examples.values, 0);
          const { values, width } = sensitivitiesOf(networks[member], examples, size + 1);
          for (let c = 0, at = 0; c < noise.length; c++, at += width) {
            const shift = values[at + 1] / noise[c];
            score[0] += values[at];
            for (let k = 0; k < size; k++) score[1 + k] += values[at + 2 + k] * factors[k] + shift * slopes[k];
            byCell[offset + c] = (values[at + 2 + size] * factors[size] + shift * slopes[size]) * units[offset + c];
          }
        });
        for (let k = 0; k < size; k++) score[1 + k] += dot(byCell, rowOf(curve.trend.slopes, k));
        if (bends.length > 0) for (let c = 0; c < byCell.length; c++) byCell[c] /= weights[c] || Infinity;
        bends.forEach((direction, k) => (score[1 + size + k] = dot(byCell, direction)));
      }
    });
    return out;
  }

  private room(length: number): Float32Array {
    if (this.table.length < length) this.table = new Float32Array(length);
    return this.table.subarray(0, length);
  }
}
