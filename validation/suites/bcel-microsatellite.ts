import type { ParameterSummary } from "../../src/engine/result-schema.js";
import { asRows, columnsOf } from "../../src/stats/numerics/rows.js";
import { mean } from "../../src/stats/samples/describe.js";
import { simulateMany } from "../simulate.js";
import { type Check, type Laboratory, type Suite, near } from "../suite.js";

const [LOCI, GENES, REPEATS] = [100, 60, 60];
const TRUTH: number[] = [5, 0.5];

async function run(laboratory: Laboratory): Promise<Check[]> {
  const tableOf = (values: ArrayLike<number>): { names: null; columns: Float64Array[] } => ({
    names: null,
    columns: columnsOf(asRows(Float64Array.from(values), GENES)),
  });
  const table = tableOf(new Float64Array(LOCI * GENES));
  const sets = await simulateMany({ model: "microsatellite", theta: TRUTH, table, seed: 1 }, REPEATS);
  const fits: ParameterSummary[][] = [];
  for (const [seed, values] of sets.entries()) {
    const job = { model: "microsatellite", method: { name: "bcel", targetEss: 300 }, seed };
    fits.push((await laboratory.fit(job, { table: tableOf(values) })).result.parameters);
  }
  return TRUTH.flatMap((truth, j) => {
    const posteriors = fits.map((parameters) => parameters[j]);
    const { name } = posteriors[0];
    const scores = posteriors.map((posterior) => (posterior.mean - truth) / posterior.sd);
    const covers = posteriors.map(({ quantiles }) => Number(quantiles["0.05"] < truth && truth < quantiles["0.95"]));
    return [
      near(`${name}: coverage of 90% intervals`, mean(covers), 0.9, 3 * Math.sqrt(0.09 / REPEATS)),
      near(`${name}: mean error, in posterior sds`, mean(scores), 0, 3 / Math.sqrt(REPEATS)),
      near(
        `${name}: root mean square error, in posterior sds`,
        Math.sqrt(mean(scores.map((z) => z * z))),
        1,
        3 / Math.sqrt(2 * REPEATS),
      ),
    ];
  });
}

export const suite: Suite = {
  title: "BCel on microsatellites",
  method:
    "60 simulated data sets of 100 loci, with 30 genes from each of two demes, at θ = 5 and τ = 0.5. Each is fitted by AMIS with the pairwise composite score. A calibrated posterior gives the expected figures, which hold within three standard errors.",
  run,
};
