import { asRows } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { emptyProcess, withPoints } from "../../src/stats/regression/gaussian-process.js";
import { inElfi } from "../baselines.js";
import { type Row, type Suite, atLeast, atMost, formatSeconds, medianSeconds } from "../suite.js";
import { ma2 } from "../workloads.js";

async function secondsToAdd(count: number, times: number): Promise<number> {
  const random = new Random(keyFromSeed(count));
  const empty = emptyProcess({ lengths: Float64Array.of(1, 1), signal: 1, noise: 0.1, trend: new Float64Array(5) });
  const process = withPoints(
    empty,
    asRows(random.sample("normal", 2 * count, 0), 2),
    random.sample("normal", count, 0),
  );
  const addAll = (): void => {
    for (let i = 0; i < times; i++) withPoints(process, asRows(random.sample("normal", 2, 0), 2), Float64Array.of(0));
  };
  return (await medianSeconds(addAll)) / times;
}

export const suite: Suite = {
  title: "BOLFI",
  method:
    "MA(2) with the log of the Euclidean distance: 20 initial and 180 acquired points, hyperparameters refitted every 10, and then 2,000 draws, on one thread. The last row times adding one point to a Gaussian process of 200 and of 1,400 points, and gives the power of n that joins the two.",
  async run(bench): Promise<Row[]> {
    const [points, repeats] = bench.quick ? [30, 1] : [200, 3];
    const method = {
      name: "bolfi",
      distance: "euclidean",
      initialPoints: 20,
      acquisitions: points - 20,
      refitEvery: 10,
      draws: 10 * points,
    };
    const job = { ...(await ma2()), method, seed: 1 };
    const seconds = await medianSeconds(() => bench.fit(job, 1), repeats);
    const elfi = inElfi({ workload: "bolfi", count: points, repeats: 1 });
    const whole = { workload: `Fit and sample, ${points} points`, ours: formatSeconds(seconds) };
    const [few, many] = [await secondsToAdd(points, points), await secondsToAdd(7 * points, points / 10)];
    return [
      { ...whole, beside: "", ...atMost(seconds, 3, "s") },
      elfi
        ? { ...whole, beside: `ELFI, ${formatSeconds(elfi.seconds)}`, ...atLeast(elfi.seconds / seconds, 20) }
        : { ...whole, beside: "ELFI, not installed", figure: "", target: "", met: null },
      {
        workload: `Adding a point to ${7 * points}`,
        ours: formatSeconds(many),
        beside: `to ${points}, ${formatSeconds(few)}`,
        ...atMost(Math.log(many / few) / Math.log(7), 2.4, "power of n"),
      },
    ];
  },
};
