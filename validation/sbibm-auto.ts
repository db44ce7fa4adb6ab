// Scores the default method on every task of Lueckmann et al., "Benchmarking simulation-based inference", at one budget.
import { formatCount } from "../src/platform/phrases.js";
import { columnsOf } from "../src/stats/numerics/rows.js";
import { mean, sd } from "../src/stats/samples/describe.js";
import { c2st } from "./c2st.js";
import { fitInChild } from "./in-child.js";
import { errorsOf } from "./problems/posed.js";
import { readRows, sbibmJob } from "./sbibm.js";
import type { Check, Laboratory, Suite } from "./suite.js";

const TASKS: string[] = [
  "two_moons",
  "slcp",
  "lotka_volterra",
  "bernoulli_glm",
  "sir",
  "gaussian_mixture",
  "gaussian_linear",
  "gaussian_linear_uniform",
];
const DRAWS = 10_000;
/** Two standard errors of an accuracy on the 4,000 points of one fold. */
const NOISE = 0.016;

/** The algorithm with the best mean over the ten published observations, and its score on this one. */
function bestPublished(
  laboratory: Laboratory,
  task: string,
  simulations: number,
  observation: number,
): { algorithm: string; average: number; score: number } {
  const rowsOf = (file: string): string[][] =>
    laboratory
      .readText(`sbibm/${file}.csv`)
      .split(/\r?\n/)
      .map((line) => line.split(","))
      .filter((cells) => cells[0] === task && Number(cells[2]) === simulations);
  const [, algorithm, , average] = rowsOf("published_c2st").reduce((a, b) => (Number(b[3]) < Number(a[3]) ? b : a));
  const own = rowsOf("published_c2st_per_observation").find(
    (cells) => cells[1] === algorithm && Number(cells[3]) === observation,
  );
  return { algorithm, average: Number(average), score: Number(own?.[4]) };
}

async function checkTask(
  laboratory: Laboratory,
  task: string,
  observation: number,
  simulations: number,
): Promise<Check> {
  const job = {
    ...sbibmJob(laboratory, task, observation),
    method: { name: "auto", targetEss: DRAWS / 2 },
    budget: { simulations },
  };
  const { result, draws, processorSeconds, megabytes } = await fitInChild(job, 1);
  const reference = readRows(laboratory, task, `obs${observation}/reference_posterior`);
  const score = c2st(reference, draws.rows, 1);
  const { shift } = errorsOf(
    result.parameters,
    columnsOf(reference).map((column) => ({ mean: mean(column), sd: sd(column) })),
  );
  const best = bestPublished(laboratory, task, simulations, observation);
  const check = {
    quantity: `${task.replaceAll("_", " ")}, observation ${observation}`,
    expected: `${best.algorithm}: ${best.score.toFixed(3)} (mean of ten ${best.average.toFixed(3)})`,
    ours: `${score.toFixed(3)} (means within ${shift.toFixed(2)} sd; ${result.verdict}; ${formatCount(result.simulations.total)} simulations, ${processorSeconds.toFixed(0)} s, ${megabytes.toFixed(0)} MB)`,
    holds: score <= best.score + NOISE && !(shift > 0.5 && result.verdict === "sound"),
  };
  console.error(Object.values(check).join(" | "));
  return check;
}

export function sbibmAutoSuite(simulations: number): Suite {
  return {
    title: `The default method on sbibm, with ${formatCount(simulations)} simulations`,
    method: [
      `Scores are C2ST, where 0.5 is perfect, with 10,000 draws a side against the reference posteriors of Lueckmann, Boelts, Greenberg, Gonçalves and Macke, "Benchmarking simulation-based inference".`,
      "Each task is fitted once, on one thread, to one observation: the first, second and third in turn. The classifier is tested on one of its five folds.",
      `A row holds if ours is no worse, to within ${NOISE} for that fold's noise, than the algorithm with the best published mean scored on the same observation, and no mean is half an sd off under a sound verdict.`,
      "Times are processor time. The published scores for the Gaussian mixture are from before its authors mended its simulator.",
    ].join(" "),
    needsData: true,
    async run(laboratory) {
      const checks: Check[] = [];
      for (const [k, task] of TASKS.entries()) checks.push(await checkTask(laboratory, task, 1 + (k % 3), simulations));
      return checks;
    },
  };
}
