import { type History, indexOf, matchRate } from "../../src/methods/abc-chains/neighbour-likelihood.js";
import { formatCount } from "../../src/platform/phrases.js";
import { asRows, rowOf } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { type Row, type Suite, atMost, formatSeconds, medianSeconds } from "../suite.js";

async function secondsPerStep(size: number, dimension: number, steps: number): Promise<number> {
  const random = new Random(keyFromSeed("aabc"));
  const history: History = {
    points: asRows(random.sample("normal", size * dimension, 0, Math.SQRT2), dimension),
    matches: random.sample("binomial", size, 1, 0.02),
    neighbours: Math.floor(Math.sqrt(size)),
    tapers: false,
    radius: Infinity,
  };
  indexOf(history.points);
  const queries = asRows(random.sample("normal", steps * dimension, 0, 1), dimension);
  const seconds = await medianSeconds(() => {
    for (let i = 0; i < steps; i++) matchRate(history, rowOf(queries, i));
  });
  return seconds / steps;
}

export const suite: Suite = {
  title: "AABC's cost a step against its history",
  method:
    "One estimate of the likelihood from the nearest √H of H past simulations, at points spread as a posterior is, with the index already built. The history grows a hundredfold, so a full scan would cost 100 times as much, and the neighbours alone 10 times.",
  async run({ quick }) {
    const [small, steps] = quick ? [200, 50] : [5000, 2000];
    const rows: Row[] = [];
    for (const dimension of [2, 5]) {
      const before = await secondsPerStep(small, dimension, steps);
      const after = await secondsPerStep(100 * small, dimension, steps);
      rows.push({
        workload: `${dimension} parameters, history of ${formatCount(100 * small)}`,
        ours: formatSeconds(after),
        beside: `${formatSeconds(before)} with ${formatCount(small)}`,
        ...atMost(after / before, 25),
      });
    }
    return rows;
  },
};
