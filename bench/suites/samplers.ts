import { formatCount } from "../../src/platform/phrases.js";
import { besides, inElfi, inNumPy, inR } from "../baselines.js";
import { type Bench, type Row, type Suite, atLeast, atMost, formatSeconds, medianSeconds } from "../suite.js";
import { type Job, MA2_SUMMARIES, bsl } from "../workloads.js";

interface Schedule {
  workload: string;
  title: string;
  problem: Job;
  observed: number[];
  tolerances: number[];
  /** What pyABC 0.12 needed on the same schedule. A count does not depend on the machine. */
  pyAbcSimulations: number;
}

const SCHEDULES: Schedule[] = [
  {
    workload: "smc-ma2",
    title: "SMC, MA(2)",
    problem: { model: "ma2", observations: 100, summaries: MA2_SUMMARIES },
    observed: [0.4887, 0.0525],
    tolerances: [1, 0.5, 0.25, 0.1, 0.05],
    pyAbcSimulations: 54_000,
  },
  {
    workload: "smc-two-moons",
    title: "SMC, two moons",
    problem: { model: "sbibm-two-moons" },
    observed: [-0.64, 0.162],
    tolerances: [0.5, 0.25, 0.1, 0.05, 0.025],
    pyAbcSimulations: 132_000,
  },
];

async function smcRows(
  bench: Bench,
  { workload, title, problem, observed, tolerances, pyAbcSimulations }: Schedule,
): Promise<Row[]> {
  const job = {
    ...problem,
    observedSummaries: observed,
    method: { name: "abc-smc", particles: 1000, distance: "euclidean", tolerances },
    seed: 1,
  };
  const { simulations, parameters } = (await bench.fit(job)).result;
  const seconds = await medianSeconds(() => bench.fit(job), bench.quick ? 1 : 9);
  const elfi = inElfi({ workload, count: 0, repeats: bench.quick ? 1 : 3, data: observed, tolerances });
  const beside = elfi && `ELFI, ${formatSeconds(elfi.seconds)} for ${formatCount(elfi.count)} simulations`;
  return [
    ...(elfi && beside
      ? [{ workload: title, ours: formatSeconds(seconds), beside, ...atLeast(elfi.seconds / seconds, 5) }]
      : []),
    {
      workload: `${title}, simulations`,
      ours: `${formatCount(simulations.total)} for an ESS of ${formatCount(parameters[0].ess)}`,
      beside: `pyABC, ${formatCount(pyAbcSimulations)}, as recorded`,
      ...atMost(simulations.total / pyAbcSimulations, 1),
    },
  ];
}

async function bslRows(bench: Bench): Promise<Row[]> {
  const [shrink, repeats] = bench.quick ? [20, 1] : [1, 3];
  const steps = async (job: Job): Promise<{ seconds: number; count: number }> => {
    const count = (await bench.fit(job)).result.simulations.total / 500;
    return { count, seconds: await medianSeconds(() => bench.fit(job), repeats) };
  };
  const job = await bsl(4000 / shrink);
  const request = { workload: "bsl", count: 1000 / shrink, repeats, data: job.data };
  const gaussian = await steps(job);
  const rows = [
    besides("BSL", gaussian, "NumPy", inNumPy(request)),
    besides("BSL", gaussian, "ELFI", inElfi(request), 6),
    besides("BSL", gaussian, "R's BSL", inR("through-bsl.R", ["BSL", 400 / shrink, repeats])),
  ];
  const semiparametric = await steps(await bsl(800 / shrink, "semiparametric"));
  return [
    ...rows,
    besides(
      "Semiparametric BSL",
      semiparametric,
      "ELFI",
      inElfi({ ...request, workload: "semiparametric", count: 100 / shrink }),
    ),
    besides(
      "Semiparametric BSL",
      semiparametric,
      "R's BSL",
      inR("through-bsl.R", ["semiBSL", 100 / shrink, repeats]),
      10,
    ),
  ];
}

export const suite: Suite = {
  title: "SMC and BSL",
  method:
    "One thread, from the start of the job to its result. SMC has 1,000 particles and five fixed tolerances: 1 down to 0.05 for MA(2), and 0.5 down to 0.025 for two moons. " +
    "BSL is in likelihood evaluations a second on one chain, each of 500 MA(2) series with their 50 values as summaries.",
  async run(bench) {
    const rows: Row[] = [];
    for (const schedule of SCHEDULES) rows.push(...(await smcRows(bench, schedule)));
    return [...rows, ...(await bslRows(bench))];
  },
};
