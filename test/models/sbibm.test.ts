import { expect, it } from "vitest";
import { asRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { mean, variance } from "../../src/stats/samples/describe.js";
import { c2st } from "../../validation/c2st.js";
import { keyFromSeed, simulateMany } from "../support/seed.js";

const COUNT = 3000;

/** Ten states at equal intervals from the start, by the classical Runge-Kutta rule. */
function path(slope, start, interval) {
  const [states, h] = [[start], interval / 1000];
  const moved = (state, along, by) => state.map((x, i) => x + by * along[i]);
  while (states.length < 10) {
    let y = states.at(-1);
    for (let step = 0; step < 1000; step++) {
      const a = slope(y);
      const b = slope(moved(y, a, h / 2));
      const c = slope(moved(y, b, h / 2));
      const d = slope(moved(y, c, h));
      y = y.map((x, i) => x + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
    }
    states.push(y);
  }
  return states;
}

const infected = path(([s, i]) => [-0.4 * s * i, 0.4 * s * i - 0.125 * i], [1 - 1e-6, 1e-6], 17).map(([, i]) => i);
const animals = path(([x, y]) => [0.9 * x - 0.05 * x * y, -0.8 * y + 0.06 * x * y], [30, 1], 2.1);
const tenths = Array.from({ length: 10 }, (_, j) => (j - 4) / 10);
const spike = 1 / (1 + Math.exp(-0.5));

it.each([
  [
    "two-moons",
    [0.3, -0.5],
    [0.25 + 0.2 / Math.PI - 0.2 * Math.SQRT1_2, -0.8 * Math.SQRT1_2],
    [0.00505 - (0.2 / Math.PI) ** 2, 0.00505],
  ],
  ["gaussian-mixture", [2, -3], [2, -3], [0.505, 0.505]],
  ["gaussian-linear", tenths, tenths, tenths.map(() => 0.1)],
  ["gaussian-linear-uniform", tenths, tenths, tenths.map(() => 0.1)],
  ["slcp", [1, -2, 1.5, -0.5, 1], [1, -2, 1, -2, 1, -2, 1, -2], [0, 1, 2, 3].flatMap(() => [1.5 ** 4, 0.5 ** 4])],
  [
    "bernoulli-glm",
    tenths,
    tenths.map(() => spike),
    tenths.map(() => spike * (1 - spike)),
    { design: [tenths.map(() => 1)] },
  ],
  ["sir", [0.4, 0.125], infected.map((p) => 1000 * p), infected.map((p) => 1000 * p * (1 - p))],
  [
    "lotka-volterra",
    [0.9, 0.05, 0.8, 0.06],
    [0, 1].flatMap((k) => animals.map((state) => state[k] * Math.exp(0.005))),
    null,
  ],
])(
  "sbibm-%s has the means and variances of its definition",
  async (name, theta, means, variances, config = undefined) => {
    const sets = await simulateMany({ model: `sbibm-${name}`, theta, config, seed: 1 }, COUNT);
    expect(sets[0]).toHaveLength(means.length);
    means.forEach((expected, j) => {
      const column = sets.map((set) => set[j]);
      const spread = variances?.[j] ?? expected ** 2 * Math.expm1(0.01);
      expect(Math.abs(mean(column) - expected), `mean ${j}`).toBeLessThan(4.5 * Math.sqrt(spread / COUNT));
      if (name !== "sir" || spread > 1)
        expect(Math.abs(variance(column) / spread - 1), `variance ${j}`).toBeLessThan(0.17);
    });
  },
);

it("C2ST gives the best accuracy that is possible between two Gaussians", () => {
  const random = new Random(keyFromSeed("c2st"));
  const sample = (shift) => asRows(random.sample("normal", 3000, 100 + 5 * shift, 5), 2);
  expect(Math.abs(c2st(sample(0), sample(0)) - 0.5)).toBeLessThan(0.035);
  // The means are √2 sds apart, and Φ(√2 / 2) = 0.760.
  expect(Math.abs(c2st(sample(0), sample(1)) - 0.76)).toBeLessThan(0.03);
});
