import { sorted } from "../../src/stats/numerics/numeric.js";
import { asRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { referTo, sampleDistances } from "../../src/stats/samples/sample-distances.js";
import { type Row, type Suite, atMost, formatSeconds, medianSeconds } from "../suite.js";

const POINTS = 1000;
const NAMES = ["wasserstein", "cramer-von-mises", "hellinger", "energy", "mmd"] as const;

export const suite: Suite = {
  title: "Distances on whole samples",
  method:
    "One distance from 1,000 observed normal points to a fresh simulated sample, copying included and simulation not. The sample has 1,000 points, and 2,000 for Hellinger, as by default. The yardstick is one sort of 1,000 fresh points by the package's own WebAssembly sort.",
  async run({ quick }) {
    const random = new Random(keyFromSeed("distances"));
    const draw = (): Float64Array => random.sample("normal", POINTS, 0, 1);
    const samples = Array.from({ length: quick ? 200 : 2000 }, () => [draw(), draw()]);
    const each = async (body: () => unknown): Promise<number> =>
      (await medianSeconds(body, quick ? 3 : 9)) / samples.length;
    const sort = await each(() => {
      for (const [sample] of samples) sorted(sample);
    });
    const rows: Row[] = [];
    for (const name of NAMES) {
      const reference = referTo({ name }, asRows(draw(), 1), random);
      const pieces = samples.map((pair) => pair.slice(0, name === "hellinger" ? 2 : 1));
      const seconds = await each(() => sampleDistances(reference, pieces));
      rows.push({
        workload: name,
        ours: formatSeconds(seconds),
        beside: `one sort, ${formatSeconds(sort)}`,
        ...atMost(seconds / sort, 3, "sorts"),
      });
    }
    return rows;
  },
};
