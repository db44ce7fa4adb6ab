// The library's summaries of data sets that all lack the same cells.
import { type Rows, indicesWhere, makeRows, pickColumns } from "../numerics/rows.js";
import {
  type DataBatch,
  type PlacedSummary,
  type SummarySpec,
  applyLibrary,
  libraryNames,
  summaryName,
  summarySettings,
} from "./summaries.js";

export class Mask {
  /** The cells that remain, in all and in each column. */
  private readonly present: number[];
  private readonly byColumn: number[][];

  constructor(
    readonly cells: readonly number[],
    private readonly rows: number,
    private readonly columns: readonly string[],
  ) {
    const absent = new Set(cells);
    this.present = indicesWhere(rows * columns.length, (cell) => !absent.has(cell));
    this.byColumn = columns.map((): number[] => []);
    for (const cell of this.present) this.byColumn[cell % columns.length].push(cell);
  }

  /** Marks as failed the data sets that are not finite outside the mask, and writes NaN inside it. */
  blank(batch: DataBatch): void {
    this.fill(batch, 0);
    applyLibrary(batch, 1, [], makeRows(batch.lengths.length, 0));
    this.fill(batch, NaN);
  }

  /** As `blank`, but leaves the values as they are. */
  mark(batch: DataBatch): void {
    this.blank({ ...batch, values: batch.values.slice() });
  }

  /** As `libraryNames`, without those of values that are not there. */
  names(spec: SummarySpec): string[] {
    const names = libraryNames(spec, this.rows, this.columns);
    if (summaryName(spec) === "identity") return this.present.map((cell) => names[cell]);
    if (summaryName(spec) !== "sorted") return names;
    return this.byColumn.flatMap(({ length }, j) => names.slice(j * this.rows, j * this.rows + length));
  }

  /** As `applyLibrary`, for a batch that has been blanked. */
  apply(batch: DataBatch, summaries: readonly PlacedSummary[], out: Rows): void {
    const all = { values: batch.values, count: out.count, width: batch.stride };
    for (const { spec, offset } of summaries) {
      const parts =
        summaryName(spec) === "identity"
          ? [pickColumns(all, this.present)]
          : this.byColumn.map((cells) => this.ofColumn(spec, pickColumns(all, cells), cells));
      let at = offset;
      for (const { values, width } of parts) {
        for (let i = 0; i < out.count; i++)
          for (let j = 0; j < width; j++) out.values[i * out.width + at + j] = values[i * width + j];
        at += width;
      }
    }
  }

  private fill({ values, stride, lengths }: DataBatch, value: number): void {
    for (let i = 0; i < lengths.length; i++) for (const cell of this.cells) values[i * stride + cell] = value;
  }

  private ofColumn(spec: SummarySpec, column: Rows, cells: number[]): Rows {
    if (typeof spec !== "string" && "lags" in spec) return this.lagged(spec, column, cells);
    const width = summaryName(spec) === "sorted" ? column.width : Math.max(1, summarySettings(spec).length);
    const out = makeRows(column.count, width);
    const lengths = new Int32Array(column.count).fill(column.width);
    applyLibrary({ values: column.values, stride: column.width, lengths }, 1, [{ spec, offset: 0, width }], out);
    return out;
  }

  /** Over the pairs that are truly a lag apart. Closing the gaps would pair values that are further. */
  private lagged(
    spec: Extract<SummarySpec, { lags: number[] }>,
    { values, count, width }: Rows,
    cells: number[],
  ): Rows {
    const places = new Map(cells.map((cell, k) => [cell, k]));
    const partners = spec.lags.map((lag) => cells.map((cell) => places.get(cell + lag * this.columns.length) ?? -1));
    const isCentred = spec.name === "autocorrelation" || spec.centered !== false;
    const out = makeRows(count, spec.lags.length);
    for (let i = 0; i < count; i++) {
      const given = values.subarray(i * width, (i + 1) * width);
      const centre = isCentred ? given.reduce((a, b) => a + b, 0) / width : 0;
      const squares = given.reduce((total, value) => total + (value - centre) ** 2, 0);
      partners.forEach((partner, l) => {
        let [total, pairs] = [0, 0];
        for (let k = 0; k < width; k++) {
          if (partner[k] < 0) continue;
          total += (given[k] - centre) * (given[partner[k]] - centre);
          pairs++;
        }
        const divisor = spec.name === "autocorrelation" ? squares || 1 : isCentred ? width : pairs;
        out.values[i * out.width + l] = pairs > 0 ? total / divisor : NaN;
      });
    }
    return out;
  }
}
