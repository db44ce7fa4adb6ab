import { type Draws, weightsOf } from "../../src/data/draws.js";
import { formatCount } from "../../src/platform/phrases.js";
import { type Rows, columnsOf, fromColumns, mapRows } from "../../src/stats/numerics/rows.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import { weightedMeanAndSd } from "../../src/stats/samples/weighted.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR } from "../conjugate.js";
import { type Check, type Laboratory, type Suite, near } from "../suite.js";

const SAMPLERS: string[] = ["pmc", "del-moral", "replenishment"];
const SEEDS = 20;

/** Averages over seeds, whose errors are small enough to show a sampler's bias, and the scatter that it claims. */
async function conjugateChecks(laboratory: Laboratory, sampler: string): Promise<Check[]> {
  const fits: { mean: number; sd: number; mcse?: number | null }[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const method = { name: "abc-smc", sampler, particles: 500, distance: "euclidean", tolerance: 0.05 };
    fits.push((await laboratory.fit({ ...CONJUGATE_JOB, method, seed })).result.parameters[0]);
  }
  const [means, sds] = [fits.map((fit) => fit.mean), fits.map((fit) => fit.sd)];
  const claimed = Math.sqrt(mean(fits.map(({ mcse }) => (mcse ?? 0) ** 2)));
  return [
    near(`Conjugate, ${sampler}: mean`, mean(means), CONJUGATE_POSTERIOR.mean, (4 * sd(means)) / Math.sqrt(SEEDS)),
    near(`Conjugate, ${sampler}: sd`, mean(sds), CONJUGATE_POSTERIOR.sd, (4 * sd(sds)) / Math.sqrt(SEEDS)),
    near(`Conjugate, ${sampler}: scatter of the mean over its mcse`, sd(means) / claimed, 1, 3 / Math.sqrt(2 * SEEDS)),
  ];
}

const FEATURES: string[] = ["which moon", "angle", "radius"];

/** The noise that would turn θ into the data, which is what gives each moon its shape. */
function moonFeatures(thetas: Rows, [x, y]: readonly number[]): Float64Array[] {
  return columnsOf(
    mapRows(thetas, 3, ([a, b]) => {
      const [across, along] = [x - 0.25 + Math.abs(a + b) / Math.SQRT2, y - (b - a) / Math.SQRT2];
      return [Number(a + b > 0), Math.atan2(along, across), Math.hypot(across, along)];
    }),
  );
}

function moonChecks(label: string, draws: Draws, ess: number, reference: Rows, data: number[]): Check[] {
  const exact = moonFeatures(reference, data);
  return moonFeatures(draws.rows, data).flatMap((values, j) => {
    const ours = weightedMeanAndSd(values, weightsOf(draws));
    const spread = sd(exact[j]);
    const error = spread * Math.sqrt(1 / ess + 1 / reference.count);
    return [
      near(`${label}: mean of ${FEATURES[j]}`, ours.mean, mean(exact[j]), 4 * error),
      ...(j === 0
        ? []
        : [near(`${label}: sd of ${FEATURES[j]}`, ours.sd, spread, 4 * error * Math.SQRT1_2 + 0.05 * spread)]),
    ];
  });
}

async function twoMoonsChecks(laboratory: Laboratory, observation: number): Promise<Check[]> {
  const folder = `sbibm/two_moons/obs${observation}`;
  const data = laboratory.readTable(`${folder}/observation.csv`).columns.map(([value]) => value);
  const reference = fromColumns(laboratory.readTable(`${folder}/reference_posterior.csv`).columns);
  const { result, draws } = await laboratory.fit({
    model: "sbibm-two-moons",
    data: [data],
    method: "abc-smc",
    seed: 1,
  });
  const label = `Two moons ${observation}`;
  return [
    ...moonChecks(label, draws, result.parameters[0].ess, reference, data),
    {
      quantity: `${label}: simulations`,
      expected: "",
      ours: `${formatCount(result.simulations.total)}, ${result.stopReason}`,
      holds: null,
    },
  ];
}

export const suite: Suite = {
  title: "ABC-SMC",
  method: `Each sampler fits a conjugate normal mean ${SEEDS} times with 500 particles, to a tolerance of 0.05. Then \`abc-smc\`, by its name alone, fits the two moons of Lueckmann et al., "Benchmarking simulation-based inference", and is compared with their reference draws in the coordinates of the moons. Figures agree within four Monte Carlo standard errors; the moons' sds are allowed a further 5% for the tolerance.`,
  needsData: true,
  async run(laboratory) {
    const checks: Check[] = [];
    for (const sampler of SAMPLERS) checks.push(...(await conjugateChecks(laboratory, sampler)));
    for (const observation of [1, 2, 3]) checks.push(...(await twoMoonsChecks(laboratory, observation)));
    return checks;
  },
};
