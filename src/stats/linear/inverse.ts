import { solveFactored } from "./linalg.js";

/** (L Lᵀ)⁻¹, row-major. */
export function invertFactored(factor: Float64Array): Float64Array {
  const size = Math.sqrt(factor.length);
  const inverse = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    const unit = new Float64Array(size);
    unit[j] = 1;
    inverse.set(solveFactored(factor, unit), j * size);
  }
  return inverse;
}
