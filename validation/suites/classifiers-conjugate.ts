import { formatNumber } from "../../src/platform/phrases.js";
import { sum } from "../../src/stats/samples/describe.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR } from "../conjugate.js";
import { gridMoments } from "../grid.js";
import { simulate } from "../simulate.js";
import { type Check, type Suite, posteriorChecks } from "../suite.js";

interface Case {
  label: string;
  job: object;
  exact: { mean: number; sd: number }[];
  bias: number;
}

/** Under the model's own priors, N(0, 10²) and a half-normal of scale 5. */
async function bothFree(observations: number): Promise<Case> {
  const data = await simulate({ model: "normal", theta: [1, 1], observations, seed: 1 });
  const axes = [
    { low: -4, high: 6, points: 400 },
    { low: 0, high: 8, points: 400 },
  ];
  const exact = gridMoments(
    axes,
    ([mu, sigma]) =>
      -(mu ** 2) / 200 - sigma ** 2 / 50 - sum(data.map((y) => 0.5 * ((y - mu) / sigma) ** 2 + Math.log(sigma))),
  );
  return { label: `both free, ${observations} observations`, job: { model: "normal", data }, exact, bias: 0.1 };
}

export const suite: Suite = {
  title: "Classifier and surrogate methods on normal data",
  method:
    "Each method runs by its name alone: on the conjugate problem, and with both mu and sigma free under the model's wide priors, where the exact posterior is from a grid. The allowance is four Monte Carlo errors, and 5% of the sd with one parameter or 10% with two. The sd of ten observations is skewed, which shows the bias of a quadratic log ratio or a Gaussian likelihood. Times are of the processor, on one thread.",
  async run(laboratory): Promise<Check[]> {
    const cases = [
      { label: "conjugate", job: CONJUGATE_JOB, exact: [CONJUGATE_POSTERIOR], bias: 0.05 },
      await bothFree(50),
      await bothFree(10),
    ];
    const checks: Check[] = [];
    for (const name of ["lfire", "classification-pmc", "bolfi"]) {
      for (const { label, job, exact, bias } of cases) {
        const start = process.cpuUsage();
        const { result } = await laboratory.fit({ ...job, method: { name }, seed: 1 });
        const { user, system } = process.cpuUsage(start);
        const seconds = (user + system) / 1e6;
        checks.push(
          ...result.parameters.flatMap((parameter, j) =>
            posteriorChecks(`${name}, ${label}`, parameter, exact[j], bias),
          ),
        );
        checks.push({
          quantity: `${name}, ${label}: seconds`,
          expected: "under 10",
          ours: formatNumber(seconds, 2),
          holds: seconds < 10,
        });
      }
    }
    return checks;
  },
};
