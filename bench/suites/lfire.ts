import { featuresOf } from "../../src/methods/ratio/features.js";
import { fitLogRatio } from "../../src/methods/ratio/ratio-estimator.js";
import { type Rows, makeRows, mapRows, rowOf, rowsFrom } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { CONJUGATE_JOB } from "../../validation/conjugate.js";
import { simulate } from "../../validation/simulate.js";
import { summariserFor } from "../../validation/summaries.js";
import { inR } from "../baselines.js";
import { type Row, type Suite, atLeast, atMost, formatSeconds, medianSeconds } from "../suite.js";

/** Null where R or glmnet is not installed. */
function secondsInGlmnet(cases: Rows, controls: Rows, repeats: number): number | null {
  const lines = [controls, cases].flatMap((rows, label) =>
    Array.from({ length: rows.count }, (_, i) => `${label},${rowOf(rows, i).join()}\n`),
  );
  return inR("through-glmnet.R", [repeats], lines.join(""))?.seconds ?? null;
}

async function oneFit(lagCount: number, quick: boolean): Promise<Row> {
  const [count, repeats] = quick ? [60, 1] : [1000, 3];
  const columns = [...Array(lagCount).keys()];
  const model = await summariserFor({
    model: "arch",
    data: await simulate({ model: "arch", theta: [0.3, 0.7], seed: 1 }),
    summaries: [{ name: "autocorrelation", lags: columns.map((j) => j + 1) }],
    method: { name: "lfire" },
  });
  const random = new Random(keyFromSeed("lfire"));
  const basis = { columns, observed: new Float64Array(lagCount), products: true };
  const cases = featuresOf(basis, await model.simulate(rowsFrom([[0.3, 0.7]]), count));
  const controls = featuresOf(
    basis,
    await model.simulate(
      mapRows(makeRows(count, 0), 2, () => [random.uniform(-1, 1), random.uniform()]),
      count,
    ),
  );
  model.close();
  const ours = await medianSeconds(
    () => fitLogRatio(cases, controls, { folds: 10, penalties: 100, smallestRatio: 1e-4, risk: "misclassification" }),
    repeats,
  );
  const theirs = secondsInGlmnet(cases, controls, repeats);
  const row = { workload: `One fit, ${cases.width} features`, ours: formatSeconds(ours) };
  if (theirs === null) return { ...row, beside: "cv.glmnet, not installed", figure: "", target: "", met: null };
  return { ...row, beside: `cv.glmnet, ${formatSeconds(theirs)}`, ...atLeast(theirs / ours, 3) };
}

export const suite: Suite = {
  title: "LFIRE",
  method:
    "One fit tells 1,000 ARCH(1) series at (0.3, 0.7) from 1,000 from the prior, by 5 or 13 autocorrelations and their products: a path of 100 penalties down to 1e-4 of the largest, ten folds and the full fit. Both sides get the same rows, and follow the whole path. Simulation is not timed. The last row is a whole job on one thread.",
  async run(bench): Promise<Row[]> {
    const method = { name: "lfire", ...(bench.quick && { draws: 10, simulationsPerDraw: 30, penalties: 5 }) };
    const seconds = await medianSeconds(() => bench.fit({ ...CONJUGATE_JOB, method, seed: 1 }, 1), bench.quick ? 1 : 3);
    return [
      await oneFit(5, bench.quick),
      await oneFit(13, bench.quick),
      {
        workload: "The conjugate normal job, by name alone",
        ours: formatSeconds(seconds),
        beside: "",
        ...atMost(seconds, 5, "s"),
      },
    ];
  },
};
