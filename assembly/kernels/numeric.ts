// The SDK's vector and matrix routines for code that runs in JavaScript.
import { addProduct, addScaledAt, expAll, logAll } from "../sdk/math";
import { select, sort } from "../sdk/order";
import { Vector, get, getPair, offset, put, putPair } from "../sdk/vector";

export { allocate, mark, release } from "../sdk/arena";
export { choleskyAt, covarianceAt } from "../sdk/linalg";

export function expAt(address: usize, count: i32): void {
  expAll(Vector.at(address, count));
}

export function logAt(address: usize, count: i32): void {
  logAll(Vector.at(address, count));
}

export function sortAt(address: usize, count: i32): void {
  sort(Vector.at(address, count));
}

export function selectAt(address: usize, count: i32, rank: i32): f64 {
  return select(Vector.at(address, count), rank);
}

/** Adds Aᵀ B to `out`, for row-major A and B of widths `left` and `right`. Rows are taken four at a time. */
export function addCrossProducts(a: usize, left: i32, b: usize, right: i32, rows: i32, out: usize): void {
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    const b0 = offset(b, i * right), b1 = offset(b0, right), b2 = offset(b1, right), b3 = offset(b2, right);
    for (let j = 0; j < left; j++) {
      const a0 = get(a, i * left + j), a1 = get(a, (i + 1) * left + j);
      const a2 = get(a, (i + 2) * left + j), a3 = get(a, (i + 3) * left + j);
      const v0 = f64x2.splat(a0), v1 = f64x2.splat(a1), v2 = f64x2.splat(a2), v3 = f64x2.splat(a3);
      const to = offset(out, j * right);
      let k = 0;
      for (; k + 2 <= right; k += 2) {
        const early = addProduct(addProduct(getPair(to, k), v0, getPair(b0, k)), v1, getPair(b1, k));
        putPair(to, k, addProduct(addProduct(early, v2, getPair(b2, k)), v3, getPair(b3, k)));
      }
      if (k < right) put(to, k, get(to, k) + a0 * get(b0, k) + a1 * get(b1, k) + a2 * get(b2, k) + a3 * get(b3, k));
    }
  }
  for (; i < rows; i++)
    for (let j = 0; j < left; j++) addScaledAt(offset(out, j * right), get(a, i * left + j), offset(b, i * right), right);
}
