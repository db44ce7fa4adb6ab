import { Kernel } from "./kernel.js";
import type { Rows } from "./rows.js";

interface NumericExports {
  expAt(address: number, count: number): void;
  logAt(address: number, count: number): void;
  sortAt(address: number, count: number): void;
  selectAt(address: number, count: number, rank: number): number;
  covarianceAt(table: number, rows: number, size: number, means: number, out: number): void;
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
