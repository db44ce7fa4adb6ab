import { setTimeout as sleep } from "node:timers/promises";
import { readMetric } from "../../scripts/cluster.js";
import { together } from "../../src/engine/batches.js";
import { formatCount } from "../../src/platform/phrases.js";
import { sum } from "../../src/stats/samples/describe.js";
import { SMALL_JOB, cpuSeconds, redisFigure, submit, withCluster } from "../service.js";
import { type Suite, atLeast, atMost, formatSeconds, reported, secondsOf } from "../suite.js";

const method: object = { name: "abc-rejection", simulations: 100 };

/** For each job. */
interface Costs {
  seconds: number;
  commands: number;
  cpu: number;
}

function measure(count: number, checkout?: string): Promise<Costs> {
  return withCluster(async (cluster, redis) => {
    const [api, ...workers] = await Promise.all([cluster.api(), cluster.worker(), cluster.worker()]);
    const succeeded = async (): Promise<number> =>
      sum(
        await Promise.all(workers.map(({ metricsUrl }) => readMetric(metricsUrl, "posterity_jobs_total", "succeeded"))),
      );
    const drain = async (jobs: number): Promise<void> => {
      const goal = (await succeeded()) + jobs;
      await together(jobs, (seed) => submit(api.url, { ...SMALL_JOB, method, seed }), 16);
      while ((await succeeded()) < goal) await sleep(200);
    };
    const read = async (): Promise<number[]> => [
      await redisFigure(cluster, "total_commands_processed"),
      sum([redis, api, ...workers].map(cpuSeconds)),
    ];
    await drain(count / 2);
    const before = await read();
    const seconds = await secondsOf(() => drain(count));
    const [commands, cpu] = (await read()).map((value, i) => (value - before[i]) / count);
    return { seconds: seconds / count, commands, cpu };
  }, checkout);
}

export const suite: Suite = {
  title: "Tiny jobs",
  method:
    "Jobs of 100 simulations are posted by 16 callers to an API with two workers of one thread, after half as many to warm them up. " +
    "Commands include those inside scripts, and processor time is that of Redis, the API and the workers. " +
    "`BENCH_RELEASE` names a built checkout of version 0.1.0, to run beside.",
  async run({ quick }) {
    const count = quick ? 40 : 2000;
    const ours = await measure(count);
    const theirs = process.env.BENCH_RELEASE ? await measure(count, process.env.BENCH_RELEASE) : null;
    const row = (
      workload: string,
      show: (costs: Costs) => string,
    ): { workload: string; ours: string; beside: string } => ({
      workload,
      ours: show(ours),
      beside: theirs ? `0.1.0, ${show(theirs)}` : "",
    });
    return [
      {
        ...row("Jobs a second", ({ seconds }) => formatCount(1 / seconds)),
        ...(theirs ? atLeast(theirs.seconds / ours.seconds, 3) : reported(1 / ours.seconds, "jobs")),
      },
      {
        ...row("Redis commands for each", ({ commands }) => formatCount(commands)),
        ...atMost(ours.commands, 100, "commands"),
      },
      { ...row("Processor time for each", ({ cpu }) => formatSeconds(cpu)), ...reported(1e3 * ours.cpu, "ms") },
    ];
  },
};
