import { setTimeout as sleep } from "node:timers/promises";
import { type Cluster, Spawned, readMetric, until, urlOf } from "../../scripts/cluster.js";
import { together } from "../../src/engine/batches.js";
import { packagePath } from "../../src/platform/package.js";
import { formatCount } from "../../src/platform/phrases.js";
import { median, sum } from "../../src/stats/samples/describe.js";
import { ENDLESS_JOB, SMALL_JOB, call, megabytes, requestRate, submit, withCluster } from "../service.js";
import { type Row, type Suite, atLeast, atMost, formatSeconds, secondsOf } from "../suite.js";

const method: object = { name: "abc-rejection", simulations: 100 };

type Workers = Awaited<ReturnType<Cluster["worker"]>>[];

async function pollRow(cluster: Cluster, url: string, seconds: number): Promise<Row> {
  const bare = await urlOf(
    cluster.own(new Spawned(process.execPath, [packagePath("bench", "baselines", "bare-route.mjs"), cluster.socket])),
  );
  const status = `${url}/v1/jobs/${(await submit(url, ENDLESS_JOB)).id}`;
  const [ours, theirs]: number[][] = [[], []];
  for (let i = 0; i < 4; i++) {
    ours.push(await requestRate(status, seconds));
    theirs.push(await requestRate(bare, seconds));
  }
  await call(status, "DELETE");
  // The first round warms both up.
  const [rate, limit] = [ours, theirs].map((rates) => median(rates.slice(1)));
  return {
    workload: "Status polls with every worker busy",
    ours: `${formatCount(rate)}/s`,
    beside: `a bare route, ${formatCount(limit)}/s`,
    ...atLeast(rate / limit, 0.5),
  };
}

/** Posts jobs and waits for them all, reading the workers' memory meanwhile. */
async function drain(
  url: string,
  workers: Workers,
  count: number,
): Promise<{ seconds: number; succeeded: number; memory: number[] }> {
  const counted = async (labels: string): Promise<number> =>
    sum(await Promise.all(workers.map(({ metricsUrl }) => readMetric(metricsUrl, "posterity_jobs_total", labels))));
  const [before, memory] = [await counted('outcome="succeeded"'), [] as number[]];
  const watch = async (): Promise<void> => {
    for (; (await counted("")) - before < count; await sleep(250))
      memory.push(Math.max(...workers.map((worker) => megabytes(worker, "VmRSS"))));
  };
  const seconds = await secondsOf(() =>
    Promise.all([together(count, (seed) => submit(url, { ...SMALL_JOB, method, seed }), 16), watch()]),
  );
  return { seconds, succeeded: (await counted('outcome="succeeded"')) - before, memory };
}

export const suite: Suite = {
  title: "Load",
  method:
    "Two workers of one thread each, the API, Redis and the callers all share the cores. Polls come from 32 callers, in turn to us and to a Fastify route that does one Redis read. " +
    "Jobs of 100 simulations are posted as fast as the API takes them, and expire two seconds after they end. Memory is the larger worker's median, in the last quarter of the run over the second.",
  run: (bench) =>
    withCluster(async (cluster) => {
      const [{ url }, ...workers] = await Promise.all([
        cluster.api(["--retention-seconds", "2"]),
        cluster.worker(),
        cluster.worker(),
      ]);
      const polls = await pollRow(cluster, url, bench.quick ? 0.2 : 2);
      const count = bench.quick ? 300 : 10_000;
      const tenth = await drain(url, workers, count / 10);
      const { seconds, succeeded, memory } = await drain(url, workers, count);
      const [early, late] = [1, 3].map((quarter) =>
        median(memory.slice((quarter * memory.length) / 4, ((quarter + 1) * memory.length) / 4)),
      );
      const ofJobs = async (): Promise<number> =>
        (await cluster.inRedis((redis) => redis.keys("posterity:*"))).filter((key) =>
          /[0-9a-f]{8}-|:(index|backlog|expiry|unfinished)/.test(key),
        ).length;
      await until("expiry", async () => (await ofJobs()) === 0, 20).catch(() => undefined);
      return [
        polls,
        {
          workload: "Queued jobs that succeed",
          ours: `in ${formatSeconds(seconds)}`,
          beside: "",
          ...atLeast(succeeded, count, "jobs"),
        },
        {
          workload: "Time for ten times the jobs",
          ours: formatSeconds(seconds),
          beside: `${formatCount(count / 10)} jobs, ${formatSeconds(tenth.seconds)}`,
          ...atMost(seconds / tenth.seconds, 12),
        },
        { workload: "Their keys in Redis after expiry", ours: "", beside: "", ...atMost(await ofJobs(), 0, "keys") },
        {
          workload: "Growth of a worker's memory",
          ours: `${formatCount(late)} MB`,
          beside: `earlier, ${formatCount(early)} MB`,
          ...atMost(late / early, 1.1),
        },
      ];
    }),
};
