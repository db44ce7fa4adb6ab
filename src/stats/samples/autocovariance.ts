import { mean } from "./describe.js";

/** An in-place radix-2 Fourier transform. */
function transform(real: Float64Array, imaginary: Float64Array): void {
  const n = real.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    [real[i], real[j]] = [real[j], real[i]];
    [imaginary[i], imaginary[j]] = [imaginary[j], imaginary[i]];
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let a = k; a < n; a += 2 * half) {
        const b = a + half;
        const re = real[b] * cos - imaginary[b] * sin;
        const im = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - re;
        imaginary[b] = imaginary[a] - im;
        real[a] += re;
        imaginary[a] += im;
      }
    }
  }
}

/** Past this lag, one transform for all lags is cheaper than a sum for each. */
const DIRECT_LAGS = 150;

/** A series' autocovariance (divisor n) by lag. A well-mixed chain needs only the first few, so each is found on demand. */
export function autocovarianceOf(series: Float64Array): (lag: number) => number {
  const n = series.length;
  const centre = mean(series);
  const centred = series.map((value) => value - centre);
  let all: Float64Array | undefined;
  return (lag) => {
    if (lag < DIRECT_LAGS) {
      let total = 0;
      for (let t = lag; t < n; t++) total += centred[t] * centred[t - lag];
      return total / n;
    }
    if (!all) {
      const real = new Float64Array(2 ** Math.ceil(Math.log2(2 * n)));
      const imaginary = new Float64Array(real.length);
      real.set(centred);
      transform(real, imaginary);
      all = real.map((value, i) => value * value + imaginary[i] * imaginary[i]);
      transform(all, imaginary.fill(0));
    }
    return all[lag] / (all.length * n);
  };
}
