// Solves (shift I - J) x = b for a real matrix J and a real or complex shift, by Gaussian elimination with row pivoting.
// Real and imaginary parts are held apart, and a real system has 0 for the address of its imaginary ones.
import { doubles, get, put } from "./vector";

// @ts-ignore: decorator
@inline function swap(address: usize, i: i32, j: i32): void {
  const kept = get(address, i);
  put(address, i, get(address, j));
  put(address, j, kept);
}

export class ShiftedSystem {
  private real: usize;
  private imaginary: usize;
  private pivots: usize;

  constructor(private size: i32, isComplex: bool) {
    this.real = doubles(size * size);
    this.imaginary = isComplex ? doubles(size * size) : 0;
    this.pivots = doubles(size);
  }

  /** The diagonal keeps the reciprocals of the pivots. A singular matrix leaves values that are not finite. */
  factor(jacobian: usize, shift: f64, imaginaryShift: f64): void {
    const n = this.size, re = this.real, im = this.imaginary;
    for (let at = 0; at < n * n; at++) put(re, at, -get(jacobian, at));
    if (im) memory.fill(im, 0, (<usize>(n * n)) << 3);
    for (let at = 0; at < n * n; at += n + 1) {
      put(re, at, get(re, at) + shift);
      if (im) put(im, at, imaginaryShift);
    }
    for (let k = 0; k < n; k++) {
      let pivot = k, largest = 0.0;
      for (let i = k; i < n; i++) {
        const size = abs(get(re, i * n + k)) + (im ? abs(get(im, i * n + k)) : 0);
        if (size > largest) { largest = size; pivot = i; }
      }
      put(this.pivots, k, pivot);
      for (let j = k; j < n && pivot != k; j++) {
        swap(re, k * n + j, pivot * n + j);
        if (im) swap(im, k * n + j, pivot * n + j);
      }
      if (im) this.eliminateComplex(k);
      else this.eliminateReal(k);
    }
  }

  /** In place. */
  solveReal(x: usize): void {
    const n = this.size, re = this.real;
    for (let k = 0; k < n; k++) {
      swap(x, k, <i32>get(this.pivots, k));
      for (let i = k + 1; i < n; i++) put(x, i, get(x, i) - get(re, i * n + k) * get(x, k));
    }
    for (let i = n - 1; i >= 0; i--) {
      let rest = get(x, i);
      for (let j = i + 1; j < n; j++) rest -= get(re, i * n + j) * get(x, j);
      put(x, i, rest * get(re, i * n + i));
    }
  }

  /** In place, for x + i y. */
  solveComplex(x: usize, y: usize): void {
    const n = this.size, re = this.real, im = this.imaginary;
    for (let k = 0; k < n; k++) {
      swap(x, k, <i32>get(this.pivots, k));
      swap(y, k, <i32>get(this.pivots, k));
      for (let i = k + 1; i < n; i++) {
        const a = get(re, i * n + k), b = get(im, i * n + k);
        put(x, i, get(x, i) - a * get(x, k) + b * get(y, k));
        put(y, i, get(y, i) - a * get(y, k) - b * get(x, k));
      }
    }
    for (let i = n - 1; i >= 0; i--) {
      let u = get(x, i), v = get(y, i);
      for (let j = i + 1; j < n; j++) {
        const a = get(re, i * n + j), b = get(im, i * n + j);
        u -= a * get(x, j) - b * get(y, j);
        v -= a * get(y, j) + b * get(x, j);
      }
      const a = get(re, i * n + i), b = get(im, i * n + i);
      put(x, i, a * u - b * v);
      put(y, i, a * v + b * u);
    }
  }

  private eliminateReal(k: i32): void {
    const n = this.size, re = this.real;
    const inverse = 1 / get(re, k * n + k);
    put(re, k * n + k, inverse);
    for (let i = k + 1; i < n; i++) {
      const a = get(re, i * n + k) * inverse;
      put(re, i * n + k, a);
      for (let j = k + 1; j < n && a != 0; j++) put(re, i * n + j, get(re, i * n + j) - a * get(re, k * n + j));
    }
  }

  private eliminateComplex(k: i32): void {
    const n = this.size, re = this.real, im = this.imaginary;
    const p = get(re, k * n + k), q = get(im, k * n + k);
    const scale = 1 / (p * p + q * q);
    const u = p * scale, v = -q * scale;
    put(re, k * n + k, u);
    put(im, k * n + k, v);
    for (let i = k + 1; i < n; i++) {
      const c = get(re, i * n + k), d = get(im, i * n + k);
      const a = c * u - d * v, b = c * v + d * u;
      put(re, i * n + k, a);
      put(im, i * n + k, b);
      for (let j = k + 1; j < n && (a != 0 || b != 0); j++) {
        const x = get(re, k * n + j), y = get(im, k * n + j);
        put(re, i * n + j, get(re, i * n + j) - a * x + b * y);
        put(im, i * n + j, get(im, i * n + j) - a * y - b * x);
      }
    }
  }
}
