import { bindModel } from "../../src/models/binding.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import type { ModelDefinition } from "../../src/models/model.js";
import { formatCount } from "../../src/platform/phrases.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { median } from "../../src/stats/samples/describe.js";
import { besides, inC, inElfi, inNumPy } from "../baselines.js";
import { runCommand } from "../command.js";
import { type Bench, type Row, type Suite, atMost, formatSeconds, medianSeconds, reported } from "../suite.js";
import { type Job, gAndK, gAndKQuantiles, lotkaVolterra, ma2, rejection, ricker } from "../workloads.js";

interface Workload {
  model: string;
  job(): Promise<Job>;
  truth: number[];
  simulations: number;
  /** Fewer, where ELFI would take minutes. */
  elfiSimulations: number;
  elfiTarget: number;
  numPyTarget?: number;
  /** A faster job for the same posterior. */
  shortcut?: { title: string; job(): Promise<Job>; simulations: number };
}

const WORKLOADS: Workload[] = [
  {
    model: "ma2",
    job: ma2,
    truth: [0.6, 0.2],
    simulations: 1e6,
    elfiSimulations: 1e6,
    elfiTarget: 5,
    numPyTarget: 3.3,
  },
  {
    model: "g-and-k",
    job: gAndK,
    truth: [3, 1, 2, 0.5],
    simulations: 1e5,
    elfiSimulations: 3e4,
    elfiTarget: 3,
    shortcut: { title: "g-and-k, octiles drawn directly", job: gAndKQuantiles, simulations: 1e6 },
  },
  { model: "ricker", job: ricker, truth: [3.8, 0.3, 10], simulations: 1e6, elfiSimulations: 5e5, elfiTarget: 2 },
  {
    model: "lotka-volterra",
    job: lotkaVolterra,
    truth: [1, 0.005, 0.6],
    simulations: 5000,
    elfiSimulations: 200,
    elfiTarget: 100,
  },
];

/** Seconds for one simulation at the true parameters, with no summaries. */
async function simulatorSeconds(
  { model: name, truth }: Workload,
  observations: number,
  count: number,
): Promise<number> {
  const { binding } = bindModel((await builtInCatalog().find(name)) as ModelDefinition, { table: null, observations });
  const model = await openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
  const [thetas, key] = [rowsFrom(new Array<number[]>(model.batchLimit).fill(truth)), keyFromSeed(1)];
  const batches = Math.ceil(count / thetas.count);
  const seconds = await medianSeconds(async () => {
    for (let i = 0; i < batches; i++) await model.simulate(thetas, key, i * thetas.count);
  });
  return seconds / (batches * thetas.count);
}

async function measure(bench: Bench, workload: Workload): Promise<Row[]> {
  const { model, shortcut } = workload;
  const [shrink, repeats] = bench.quick ? [10, 1] : [1, 3];
  const count = workload.simulations / shrink;
  const job: Job = { ...(await workload.job()), ...rejection(count) };
  const ours = { seconds: await medianSeconds(() => bench.fit(job), repeats), count };
  const request = { workload: model, count, repeats, data: job.data };
  const isVectorisable = model !== "lotka-volterra";
  const elfi = inElfi({ ...request, count: workload.elfiSimulations / shrink, repeats: isVectorisable ? repeats : 1 });
  const rows = [
    ...(isVectorisable ? [besides(model, ours, "NumPy", inNumPy(request), workload.numPyTarget)] : []),
    besides(model, ours, "C", inC("rejection", request)),
    besides(model, ours, "ELFI", elfi, workload.elfiTarget),
  ];
  if (shortcut) {
    const simulations = shortcut.simulations / shrink;
    const other = { ...(await shortcut.job()), ...rejection(simulations) };
    const seconds = await medianSeconds(() => bench.fit(other), repeats);
    rows.push(besides(shortcut.title, { seconds, count: simulations }, "ELFI", elfi));
  }
  const turns: { alone: number; limit: number }[] = [];
  for (let turn = 0; turn < 2 * repeats - 1; turn++) {
    const limit = inC("simulations", { ...request, count: Math.ceil(count / 10) });
    if (!limit) break;
    const alone = await simulatorSeconds(workload, (job.data as unknown[]).length, count / 10);
    turns.push({ alone, limit: limit.seconds / limit.count });
  }
  if (turns.length > 0) {
    rows.push({
      workload: `${model}, time of the simulator alone`,
      ours: formatSeconds(median(turns.map(({ alone }) => alone))),
      beside: `C, ${formatSeconds(median(turns.map(({ limit }) => limit)))}`,
      ...atMost(median(turns.map(({ alone, limit }) => alone / limit)), 1.3),
    });
  }
  const { peakMb } = await runCommand(job);
  return [
    ...rows,
    {
      workload: `${model}, peak memory of \`run\``,
      ours: `${formatCount(count)} simulations`,
      beside: "",
      ...reported(peakMb, "MB"),
    },
  ];
}

export const suite: Suite = {
  title: "Rejection",
  method:
    "Simulations a second on one thread, keeping the nearest 1,000 by Euclidean distance; medians of three, from the start of the job to its result on a running engine. " +
    "MA(2) has 100 observations and two autocovariances; g-and-k, 1,000 observations, all drawn, and seven octiles; Ricker, 50 steps with mean, variance and zeros; Lotka-Volterra, 50 observations of an exact Gillespie path and nine summaries. " +
    "ELFI's Lotka-Volterra example is a weak baseline, and is run once. A simulator alone and its C version are timed in turn, and the figure is the median of five ratios.",
  async run(bench) {
    const rows: Row[] = [];
    for (const workload of WORKLOADS) rows.push(...(await measure(bench, workload)));
    return rows;
  },
};
