import { formatNumber } from "../../src/platform/phrases.js";
import { mean, sum } from "../../src/stats/samples/describe.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR } from "../conjugate.js";
import { normalPosterior } from "../normal-posterior.js";
import { simulate } from "../simulate.js";
import { type Check, type Laboratory, type Suite, posteriorChecks } from "../suite.js";

/** Each method's allowance for bias with one parameter and with two, as a share of the exact sd. */
const BIASES: Record<string, [number, number]> = {
  bsl: [0.03, 0.05],
  absl: [0.03, 0.05],
  abcel: [0.08, 0.1],
  bcel: [0.1, 0.1],
  "expected-evaluation": [0.02, 0.15],
};

async function timed(
  laboratory: Laboratory,
  label: string,
  job: object,
  exact: { mean: number; sd: number }[],
  bias: number,
): Promise<Check[]> {
  const start = process.cpuUsage();
  const { result } = await laboratory.fit({ ...job, seed: 1 });
  const { user, system } = process.cpuUsage(start);
  const seconds = (user + system) / 1e6;
  return [
    ...exact.flatMap((moments, j) => posteriorChecks(label, result.parameters[j], moments, bias)),
    {
      quantity: `${label}: processor seconds`,
      expected: "under 10",
      ours: formatNumber(seconds, 2),
      holds: seconds < 10,
    },
  ];
}

function reportedOnly(checks: Check[]): Check[] {
  return checks.slice(0, -1).map((check) => ({ ...check, holds: null }));
}

async function run(laboratory: Laboratory): Promise<Check[]> {
  const data = await simulate({ model: "normal", theta: [1, 2], observations: 200, seed: 1 });
  const known = { ...CONJUGATE_JOB, data, prior: { ...CONJUGATE_JOB.prior, sigma: { dist: "constant", value: 2 } } };
  const exact = { mean: (50 * mean(data)) / 54, sd: Math.sqrt(1 / 54) };
  const checks: Check[] = [];
  for (const [method, [one, two]] of Object.entries(BIASES)) {
    const few = await timed(laboratory, `${method}, 8 rows`, { ...CONJUGATE_JOB, method }, [CONJUGATE_POSTERIOR], one);
    checks.push(
      ...few,
      ...(await timed(laboratory, `${method}, 200 rows`, { ...known, method }, [exact], one)),
      ...(await timed(
        laboratory,
        `${method}, both free`,
        { model: "normal", data, method },
        normalPosterior(data),
        two,
      )),
    );
  }

  const short = data.slice(0, 20);
  const waits = await simulate({ model: "exponential", theta: [2], observations: 10, seed: 1 });
  const skewed = {
    model: "exponential",
    data: waits,
    prior: { rate: { dist: "gamma", shape: 2, rate: 1 } },
    summaries: ["mean"],
  };
  const gamma = { mean: 12 / (1 + sum(waits)), sd: Math.sqrt(12) / (1 + sum(waits)) };
  for (const entropyTerm of ["subtracted", "added"]) {
    const method = { name: "abcel", entropyTerm, sampler: "amis", targetEss: 2000 };
    const label = `abcel, entropy ${entropyTerm}`;
    checks.push(
      ...reportedOnly(
        await timed(
          laboratory,
          `${label}, 20 rows`,
          { model: "normal", data: short, method },
          normalPosterior(short),
          0,
        ),
      ),
      ...reportedOnly(await timed(laboratory, `${label}, skewed summary`, { ...skewed, method }, [gamma], 0)),
    );
  }
  return checks;
}

export const suite: Suite = {
  title: "Estimated likelihoods on the normal model",
  method:
    "Each method runs by its name alone: on 8 and on 200 observations of known sd under a normal prior, and on the 200 with both parameters free under the default priors, against a grid. A mean or sd holds within four Monte Carlo standard errors plus the method's bias: 2% to 15% of the exact sd, as listed in the suite. `bcel` does not match the 8 observations: its likelihood is zero below the least of them, 0.4, and falls steeply towards it, while the prior pulls the exact posterior to within two sds of that value. [Its error over many such data sets](bcel-few-rows.md) is smaller. It warns there, as ABCel does on the skewed summary. The last rows only report the two signs of ABCel's entropy term, on 20 normal observations and on the mean of 10 exponential ones.",
  run,
};
