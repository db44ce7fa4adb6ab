import { Kernel } from "./kernel.js";
import { type Rows, sliceRows } from "./rows.js";

interface NumericExports {
  expAt(address: number, count: number): void;
  logAt(address: number, count: number): void;
  sortAt(address: number, count: number): void;
  selectAt(address: number, count: number, rank: number): number;
  covarianceAt(table: number, rows: number, size: number, means: number, out: number): void;
  addCrossProducts(a: number, left: number, b: number, right: number, rows: number, out: number): void;
  choleskyAt(matrix: number, size: number): number;
}

const kernel: Kernel<NumericExports> = new Kernel("numeric");

function transformed(operation: "expAt" | "logAt" | "sortAt", values: ArrayLike<number>): Float64Array {
  return kernel.call((exports, heap) => {
    const address = heap.put(values);
    exports[operation](address, values.length);
    return heap.take(address, values.length);
  });
}

export function expOf(values: ArrayLike<number>): Float64Array {
  return transformed("expAt", values);
}

export function logOf(values: ArrayLike<number>): Float64Array {
  return transformed("logAt", values);
}

/** A sorted copy of values that hold no NaN. */
export function sorted(values: ArrayLike<number>): Float64Array {
  return transformed("sortAt", values);
}

/** The value of the given rank, counted from 0, among values that hold no NaN. */
export function orderStatistic(values: ArrayLike<number>, rank: number): number {
  return kernel.call((exports, heap) => exports.selectAt(heap.put(values), values.length, rank));
}

/** A mean vector and a row-major covariance matrix. */
export interface Moments {
  mean: Float64Array;
  covariance: Float64Array;
}

/** With divisor n - 1. */
export function sampleMoments({ values, count, width }: Rows): Moments {
  return kernel.call((exports, heap) => {
    const mean = heap.room(width);
    const covariance = heap.room(width * width);
    exports.covarianceAt(heap.put(values), count, width, mean, covariance);
    return { mean: heap.take(mean, width), covariance: heap.take(covariance, width * width) };
  });
}

/** The lower factor of a row-major symmetric matrix, or null if it is not positive definite. */
export function cholesky(matrix: ArrayLike<number>): Float64Array | null {
  return kernel.call((exports, heap) => {
    const address = heap.put(matrix);
    return exports.choleskyAt(address, Math.sqrt(matrix.length)) ? heap.take(address, matrix.length) : null;
  });
}

/** Rows go through the kernel this many values at a time, so that its memory stays small. */
const PIECE_VALUES = 200_000;

/** Aᵀ B, row-major, for two matrices of one height. */
export function crossProducts(a: Rows, b: Rows): Float64Array {
  const size = a.width * b.width;
  const piece = Math.ceil(PIECE_VALUES / (a.width + b.width + 1));
  return kernel.call((_, heap) => {
    const out = heap.room(size);
    heap.view(out, size).fill(0);
    for (let from = 0; from < a.count; from += piece) {
      const [left, right] = [a, b].map((rows) => sliceRows(rows, from, Math.min(from + piece, a.count)));
      kernel.call((exports) =>
        exports.addCrossProducts(heap.put(left.values), a.width, heap.put(right.values), b.width, left.count, out),
      );
    }
    return heap.take(out, size);
  });
}
