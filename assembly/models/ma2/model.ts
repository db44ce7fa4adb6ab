import { Vector, random } from "posterity";

/** yₜ = eₜ + θ₁ eₜ₋₁ + θ₂ eₜ₋₂, four values at a time. */
export function simulate(theta: Vector, out: Vector): void {
  const n = out.length;
  const noise = random.normals(n + 2);
  const theta1 = f64x2.splat(theta[0]);
  const theta2 = f64x2.splat(theta[1]);
  const end = out.address + 8 * (n & ~3);
  for (let y = out.address, e = noise.address; y < end; y += 32, e += 32) {
    const middle = v128.load(e, 16);
    const first = f64x2.add(middle, f64x2.mul(theta1, v128.load(e, 8)));
    const second = f64x2.add(v128.load(e, 32), f64x2.mul(theta1, v128.load(e, 24)));
    v128.store(y, f64x2.add(first, f64x2.mul(theta2, v128.load(e))));
    v128.store(y, f64x2.add(second, f64x2.mul(theta2, middle)), 16);
  }
  for (let t = n & ~3; t < n; t++) out[t] = noise[t + 2] + theta[0] * noise[t + 1] + theta[1] * noise[t];
}
