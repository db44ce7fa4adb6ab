import { Kernel } from "../numerics/kernel.js";
import type { Rows } from "../numerics/rows.js";

const kernel: Kernel<{ logRatio(table: number, count: number, size: number): number }> = new Kernel("empirical");

/**
 * max Σ log(n wᵢ) over weights that give the rows a mean of zero. It is -Infinity unless zero is inside their convex
 * hull and all are finite. A column that follows from the others constrains nothing more.
 */
export function logEmpiricalRatio({ values, count, width }: Rows): number {
  return kernel.call((exports, heap) => exports.logRatio(heap.put(values), count, width));
}
