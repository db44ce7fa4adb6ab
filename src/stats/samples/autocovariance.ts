import FFT from "fft.js";
import { mean } from "./describe.js";

/** Σ xₜ xₜ₊ₖ at place 2k, as the inverse transform of the power spectrum. Padding with zeros keeps the ends apart. */
function laggedProducts(series: Float64Array): Float64Array {
  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * series.length)));
  const [padded, spectrum, products] = [1, 2, 2].map((parts) => new Float64Array(parts * fft.size));
  padded.set(series);
  fft.realTransform(spectrum, padded);
  fft.completeSpectrum(spectrum);
  fft.inverseTransform(
    products,
    spectrum.map((real, at) => (at % 2 ? 0 : real ** 2 + spectrum[at + 1] ** 2)),
  );
  return products;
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
    return (all ??= laggedProducts(centred))[2 * lag] / n;
  };
}
