import { expect } from "vitest";
import { chiSquaredTail } from "../../src/stats/numerics/special.js";

/** A sound generator fails one of these checks about once in a million runs. */
const LEVEL = 1e-6;

/** Pearson's test on the cells between `edges`, so that a far tail counts as much as the centre. */
export function expectDistribution(draws, cdf, edges) {
  const counts = new Array(edges.length + 1).fill(0);
  for (const value of draws) {
    let cell = 0;
    while (cell < edges.length && !(value <= edges[cell])) cell++;
    counts[cell]++;
  }
  const cumulative = [0, ...edges.map(cdf), 1];
  let statistic = 0;
  counts.forEach((count, i) => {
    const expected = draws.length * (cumulative[i + 1] - cumulative[i]);
    if (expected > 0 || count > 0) statistic += (count - expected) ** 2 / expected;
  });
  expect(chiSquaredTail(statistic, edges.length), `counts ${counts}`).toBeGreaterThan(LEVEL);
}

/** The least x in [low, high] whose cdf reaches each probability, by bisection. */
export function edgesOf(cdf, probabilities, low, high, whole = false) {
  const edges = probabilities.map((probability) => {
    let [a, b] = [low, high];
    for (let i = 0; i < 200; i++) {
      const middle = (a + b) / 2;
      if (cdf(whole ? Math.floor(middle) : middle) >= probability) b = middle;
      else a = middle;
    }
    return whole ? Math.floor(b) : b;
  });
  return [...new Set(edges)];
}
