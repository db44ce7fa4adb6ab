// Scores methods on a task of Lueckmann et al., "Benchmarking simulation-based inference".
import { weightsOf } from "../src/data/draws.js";
import { type Rows, fromColumns, pickRows, rowOf, sliceRows } from "../src/stats/numerics/rows.js";
import { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";
import { type MeasuredFit, c2stInChild, fitInChild } from "./in-child.js";
import { sampleKernelDensity } from "./kernel-density.js";
import type { Check, Laboratory, Suite } from "./suite.js";

const USUAL_SIMULATIONS = 100_000;
const OBSERVATIONS: number[] = [1, 2, 3];
const THREADS = 2;
/** A side, in each comparison. */
const DRAWS = 2000;

interface Run extends MeasuredFit {
  method: string;
  observation: number;
  budget: { simulations: number };
}

interface Scored extends Run {
  score: number;
}

function publishedScores(laboratory: Laboratory, task: string, observation: number): string {
  const scores = laboratory
    .readText("sbibm/published_c2st_per_observation.csv")
    .split(/\r?\n/)
    .map((line) => line.split(","))
    .filter((cells) => cells[0] === task && Number(cells[2]) === USUAL_SIMULATIONS && Number(cells[3]) === observation)
    .map((cells) => ({ algorithm: cells[1], score: Number(cells[4]) }));
  const best = scores.reduce((a, b) => (b.score < a.score ? b : a));
  const peers = scores.filter(({ algorithm }) => ["SMC-ABC", "NPE"].includes(algorithm));
  return [
    ...peers.map(({ algorithm, score }) => `${algorithm} ${score.toFixed(2)}`),
    `best ${best.score.toFixed(2)} (${best.algorithm})`,
  ].join(", ");
}

export function readRows(laboratory: Laboratory, task: string, path: string): Rows {
  return fromColumns(laboratory.readTable(`sbibm/${task}/${path}.csv`).columns);
}

export function sbibmJob(laboratory: Laboratory, task: string, observation: number): object {
  const design = task === "bernoulli_glm" ? readRows(laboratory, task, "design_matrix") : null;
  return {
    model: {
      name: `sbibm-${task.replaceAll("_", "-")}`,
      config: design ? { design: Array.from({ length: design.count }, (_, i) => Array.from(rowOf(design, i))) } : {},
    },
    data: Array.from(readRows(laboratory, task, `obs${observation}/observation`).values),
    seed: observation,
  };
}

async function runOnce(laboratory: Laboratory, task: string, plan: Omit<Run, keyof MeasuredFit>): Promise<Run> {
  const job = { ...sbibmJob(laboratory, task, plan.observation), method: plan.method, budget: plan.budget };
  return { ...plan, ...(await fitInChild(job, THREADS)) };
}

/** Resampling weighted draws would repeat them, and repeats leak across the classifier's folds. */
function sampleOf({ draws }: Run, count: number): Rows {
  const random = new Random(keyFromSeed("sample"));
  return draws.weights || draws.rows.count < count
    ? sampleKernelDensity(draws.rows, weightsOf(draws), count, random)
    : pickRows(draws.rows, random.permutation(draws.rows.count).subarray(0, count));
}

/** On both cores, and so only once the timed runs are over. */
async function scoreAll(laboratory: Laboratory, task: string, runs: Run[]): Promise<Scored[]> {
  const scored: Scored[] = [];
  const queue = runs.entries();
  const work = async (): Promise<void> => {
    for (const [i, run] of queue) {
      const reference = sliceRows(readRows(laboratory, task, `obs${run.observation}/reference_posterior`), 0, DRAWS);
      scored[i] = { ...run, score: await c2stInChild(reference, sampleOf(run, reference.count)) };
    }
  };
  await Promise.all(Array.from({ length: THREADS }, work));
  return scored;
}

function checkOf({ method, observation, score, seconds, megabytes, result }: Scored, published: string): Check {
  const { learned } = result.details;
  const notes = [
    `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`,
    ...(typeof learned === "string" ? [`learned ${learned}`] : []),
    ...result.warnings.map(({ code }) => `warned ${code}`),
  ];
  return {
    quantity: `\`${method}\`, observation ${observation}`,
    expected: `Published: ${published}`,
    ours: `${score.toFixed(3)} (${notes.join("; ")})`,
    holds: null,
  };
}

export function sbibmSuite(task: string, title: string): Suite {
  return {
    title: `The sbibm task ${title}`,
    method: [
      `Scores are C2ST, where 0.5 is perfect, against the reference posteriors of Lueckmann, Boelts, Greenberg, Gonçalves and Macke, "Benchmarking simulation-based inference".`,
      `Each row is one run with default options and a budget of 100,000 simulations, in a process of its own with two threads, whose wall time and peak memory it gives.`,
      "\n\nLike the benchmark's SMC-ABC, `abc-smc` is scored on draws from a Gaussian kernel density, with a cross-validated bandwidth, fitted to its weighted particles. Ours scales the kernel by each parameter's sd; the benchmark's has one width for all.",
      `\n\nThe published scores are for the same observation at 100,000 simulations${task === "gaussian_mixture" ? ", from before the authors mended this task's simulator" : ""}.`,
      "They compare 10,000 draws a side and ours 2,000. A classifier with less data separates less well, so ours look better than theirs would for the same posterior. Chance alone moves a score by about 0.01.",
    ].join(" "),
    needsData: true,
    async run(laboratory) {
      const runs: Run[] = [];
      for (const method of ["abc-smc", "npe"]) {
        for (const observation of OBSERVATIONS)
          runs.push(
            await runOnce(laboratory, task, { method, observation, budget: { simulations: USUAL_SIMULATIONS } }),
          );
      }
      const scored = await scoreAll(laboratory, task, runs);
      return scored.map((run) => checkOf(run, publishedScores(laboratory, task, run.observation)));
    },
  };
}
