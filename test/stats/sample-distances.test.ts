import { describe, expect, it } from "vitest";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { mean } from "../../src/stats/samples/describe.js";
import { referTo, sampleDistances } from "../../src/stats/samples/sample-distances.js";
import { keyFromSeed } from "../support/seed.js";

const random = new Random(keyFromSeed("sample distances"));

function measure(spec, x, z) {
  const reference = referTo(spec, rowsFrom(x), random);
  const [distance] = sampleDistances(reference, [[rowsFrom(z).values]]);
  const scaled = (rows) => rows.map((row) => row.map((value, j) => value / reference.scales[j]));
  return { distance, reference, x: scaled(x), z: scaled(z) };
}

/** Pairs of samples of uneven sizes: some with ties, some with a far outlier. */
function* cases(width, most = 30, isEven = false) {
  for (let i = 0; i < 24; i++) {
    const draw = (count, shift) =>
      Array.from({ length: count }, (_, row) =>
        Array.from({ length: width }, (__, j) => {
          const value = (j + 1) * random.normal(shift + (i % 4 === 1 && row === 0 ? 40 : 0), 1);
          return i % 3 === 0 ? Math.round(value) : value;
        }),
      );
    const count = 2 + random.integer(most - 1);
    yield [draw(count, 0), draw(isEven ? count : 1 + random.integer(most), 0.7)];
  }
}

const gap = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));
const pairMean = (x, z, term) => mean(x.flatMap((a) => z.map((b) => term(gap(a, b)))));
const discrepancy = (x, z, term) => pairMean(x, x, term) + pairMean(z, z, term) - 2 * pairMean(x, z, term);

function lineCost(x, z, order) {
  const stretched = (values, times) => values.flatMap((value) => Array(times).fill(value)).sort((a, b) => a - b);
  const other = stretched(z, x.length);
  return mean(stretched(x, z.length).map((value, i) => Math.abs(value - other[i]) ** order));
}

function cheapest(x, z, order) {
  if (x.length === 0) return 0;
  const without = (k) => z.filter((_, i) => i !== k);
  return Math.min(...z.map((row, k) => gap(x[0], row) ** order + cheapest(x.slice(1), without(k), order)));
}

describe("distances between samples agree with their definitions", () => {
  it.each([1, 2])("Wasserstein of order %i, on a line, matched and sliced", (order) => {
    for (const pair of cases(1)) {
      const { distance, x, z } = measure({ name: "wasserstein", order }, ...pair);
      expect(distance ** order).toBeCloseTo(lineCost(x.flat(), z.flat(), order), 9);
    }
    for (const pair of cases(2, 6, true)) {
      const { distance, x, z } = measure({ name: "wasserstein", order }, ...pair);
      expect(distance).toBeCloseTo((cheapest(x, z, order) / x.length) ** (1 / order), 9);
    }
    for (const pair of cases(3, 12)) {
      const { distance, x, z, reference } = measure({ name: "sliced-wasserstein", order, directions: 4 }, ...pair);
      const costs = [0, 1, 2, 3].map((k) => {
        const direction = reference.directions.values.subarray(3 * k, 3 * k + 3);
        expect(Math.hypot(...direction)).toBeCloseTo(1, 12);
        const along = (row) => row.reduce((total, value, j) => total + value * direction[j], 0);
        return lineCost(x.map(along), z.map(along), order);
      });
      expect(distance).toBeCloseTo(mean(costs) ** (1 / order), 9);
    }
  });

  it("Cramér-von Mises", () => {
    for (const pair of cases(1)) {
      const { distance, x, z } = measure({ name: "cramer-von-mises" }, ...pair);
      const miss = (test) => (mean(x.flat().map(test)) - mean(z.flat().map(test))) ** 2;
      const terms = x.flat().flatMap((at) => [miss((value) => +(value < at)), miss((value) => +(value <= at))]);
      expect(distance ** 2).toBeCloseTo(mean(terms), 12);
    }
  });

  it.each([1, 3])("energy and MMD in %i dimensions", (width) => {
    for (const pair of cases(width)) {
      const energy = measure({ name: "energy" }, ...pair);
      expect(energy.distance ** 2).toBeCloseTo(
        discrepancy(energy.x, energy.z, (d) => -d),
        9,
      );
      const { distance, x, z, reference } = measure({ name: "mmd" }, ...pair);
      const exact = discrepancy(x, z, (d) => Math.exp(-0.5 * (d / reference.bandwidth) ** 2));
      expect(Math.abs(distance ** 2 - exact)).toBeLessThan(width === 1 ? 0.006 * exact + 2e-4 : 1e-12);
    }
  });

  it("Hellinger", () => {
    for (const pair of cases(1, 15)) {
      const { distance, x, z } = measure({ name: "hellinger", bandwidth: 0.4 }, ...pair);
      const density = (rows, at) => mean(rows.map(([value]) => Math.exp(-0.5 * ((at - value) / 0.4) ** 2)));
      let overlap = 0;
      for (let at = -10; at < 50; at += 0.1) overlap += 0.1 * Math.sqrt(density(x, at) * density(z, at));
      expect(Math.abs(distance ** 2 - 2 + (2 * overlap) / (0.4 * Math.sqrt(2 * Math.PI)))).toBeLessThan(0.01);
    }
  });
});

describe.each(["wasserstein", "hellinger", "cramer-von-mises", "energy", "mmd"])("%s", (name) => {
  const sample = [[0.3], [-1], [2], [2], [1e12]];

  it("is zero from a sample to itself, pooled or not, and infinite to an empty one", () => {
    const { values } = rowsFrom(sample);
    const reference = referTo({ name }, rowsFrom(sample), random);
    const [own, pooled, empty] = sampleDistances(reference, [[values], [values, values], []]);
    expect(Math.max(own, pooled)).toBeLessThan(1e-7);
    expect(empty).toBe(Infinity);
  });

  it("is positive and finite for huge values and for constant data", () => {
    for (const { distance } of [
      measure({ name }, sample, [[-1e308], [1e308]]),
      measure({ name }, [[0], [0]], sample),
    ]) {
      expect(distance).toBeGreaterThan(0.1);
      expect(distance).toBeLessThan(Infinity);
    }
  });
});
