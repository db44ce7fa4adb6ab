// Sobol's sequence (Bratley and Fox, "Implementing Sobol's quasirandom sequence generator"). The primitive polynomials are
// found by search, and the free direction numbers and a digital shift are drawn at random.
import { type Rows, makeRows } from "../numerics/rows.js";
import type { Random } from "./random.js";

const BITS = 30;

/** Whether x has the greatest order that it can have modulo this polynomial over GF(2). */
function isPrimitive(polynomial: number, degree: number): boolean {
  let power = 1;
  for (let order = 1; order < 2 ** degree; order++) {
    power <<= 1;
    if (power >> degree) power ^= polynomial;
    if (power === 1) return order === 2 ** degree - 1;
  }
  return false;
}

function directionsOf(polynomial: number, degree: number, random: Random): number[] {
  const odd: number[] = [];
  for (let k = 0; k < BITS; k++) {
    odd[k] = k < degree ? 2 * random.integer(2 ** k) + 1 : odd[k - degree];
    for (let back = 1; back <= degree && k >= degree; back++)
      if ((polynomial >> (degree - back)) & 1) odd[k] ^= odd[k - back] << back;
  }
  return odd.map((value, k) => value << (BITS - 1 - k));
}

/** The first `count` points, strictly inside the unit cube. */
export function sobolPoints(count: number, dimension: number, random: Random): Rows {
  const directions = [Array.from({ length: BITS }, (_, k) => 1 << (BITS - 1 - k))];
  for (let polynomial = 3; directions.length < dimension; polynomial += 2) {
    const degree = 31 - Math.clz32(polynomial);
    if (isPrimitive(polynomial, degree)) directions.push(directionsOf(polynomial, degree, random));
  }
  const state = directions.map(() => random.integer(2 ** BITS));
  const points = makeRows(count, dimension);
  for (let i = 0; i < count; i++) {
    const bit = 31 - Math.clz32((i + 1) & ~i);
    for (let j = 0; j < dimension; j++) {
      points.values[i * dimension + j] = (state[j] + 0.5) / 2 ** BITS;
      state[j] ^= directions[j][bit];
    }
  }
  return points;
}
