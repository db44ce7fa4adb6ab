// A kernel estimate of a density on an even grid, in time linear in the values.

/** Reflected at both ends, so that no mass leaks past a bound. `width` is the Gaussian's sd, in cells. */
function blurred(masses: Float64Array, width: number): Float64Array {
  const { length } = masses;
  const reach = Math.min(Math.ceil(4 * width), length);
  const kernel = Float64Array.from({ length: 2 * reach + 1 }, (_, k) => Math.exp(-0.5 * ((k - reach) / width) ** 2));
  const total = kernel.reduce((a, b) => a + b);
  return masses.map((_, cell) => {
    let height = 0;
    for (let k = 0; k < kernel.length; k++) {
      const at = cell + k - reach;
      height += kernel[k] * masses[at < 0 ? -1 - at : Math.min(at, 2 * length - 1 - at)];
    }
    return height / total;
  });
}

/** Curvature is best estimated with a wider kernel than the density itself. */
const PILOT_WIDTH = 1.6;

/**
 * The masses of a fine histogram of `size` independent values, smoothed. The width starts at the best for a Gaussian,
 * and then follows the estimate's own curvature, h = (2 √π n ∫f''²)^(-1/5), so that separate modes stay sharp.
 */
export function smoothed(masses: Float64Array, size: number): Float64Array {
  const total = masses.reduce((a, b) => a + b);
  if (!(total > 0)) return masses;
  const centre = masses.reduce((sum, mass, i) => sum + mass * i, 0) / total;
  const sd = Math.sqrt(masses.reduce((sum, mass, i) => sum + mass * (i - centre) ** 2, 0) / total);
  const widest = Math.max(1.06 * sd * size ** -0.2, 0.7);
  let width = widest;
  for (let pass = 0; pass < 4; pass++) {
    const pilot = blurred(masses, PILOT_WIDTH * width);
    let curvature = 0;
    for (let i = 1; i + 1 < pilot.length; i++) curvature += ((pilot[i - 1] - 2 * pilot[i] + pilot[i + 1]) / total) ** 2;
    width = Math.max(Math.min((2 * Math.sqrt(Math.PI) * size * curvature) ** -0.2, widest), 0.7);
  }
  return blurred(masses, width);
}
