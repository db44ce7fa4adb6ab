import { expect, test } from "vitest";
import { asRows, rowOf } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { NeighbourIndex } from "../../src/stats/samples/neighbours.js";
import { keyFromSeed } from "../support/seed.js";

function byScan(points, point, k) {
  const all = Array.from({ length: points.count }, (_, index) => ({
    index,
    square: rowOf(points, index).reduce((total, value, j) => total + (value - point[j]) * (value - point[j]), 0),
  }));
  const best = all.sort((a, b) => a.square - b.square || a.index - b.index).slice(0, k);
  return {
    indices: Uint32Array.from(best, ({ index }) => index),
    distances: Float64Array.from(best, ({ square }) => Math.sqrt(square)),
  };
}

test("agrees with a full scan, ties included, however the points were added", () => {
  const random = new Random(keyFromSeed("neighbours"));
  const below = (limit) => Math.floor(random.uniform() * limit);
  for (let trial = 0; trial < 300; trial++) {
    const [width, count, k] = [1 + below(5), below(600), below(60)];
    const draw = trial % 2 ? () => random.normal() : () => 0.1 * below(4);
    const points = asRows(Float64Array.from({ length: count * width }, draw), width);
    const grown = new NeighbourIndex(width);
    while (grown.count < count)
      grown.add(points.values.subarray(grown.count * width, (grown.count + 1 + below(trial % 40)) * width));
    const point = Array.from({ length: width }, draw);
    const expected = byScan(points, point, k);
    expect(grown.nearest(point, k)).toEqual(expected);
    expect(NeighbourIndex.of(points).nearest(point, k)).toEqual(expected);
  }
});
