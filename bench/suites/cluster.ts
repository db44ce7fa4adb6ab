import { setTimeout as sleep } from "node:timers/promises";
import { type Cluster, type Spawned, readMetric, until } from "../../scripts/cluster.js";
import { writeModule } from "../../scripts/module-folder.js";
import { together } from "../../src/engine/batches.js";
import { formatCount, formatNumber } from "../../src/platform/phrases.js";
import { sum } from "../../src/stats/samples/describe.js";
import { cpuSeconds, redisFigure, submit, withCluster } from "../service.js";
import { type Row, type Suite, atLeast, atMost } from "../suite.js";

const SLEEP_MS = 100;
const SLEEPER = `await new Promise((resolve) => setTimeout(resolve, ${SLEEP_MS})); return random.normal(mu, 1);`;

/** How fast each of some counters grows. */
async function rates(seconds: number, read: () => Promise<number[]>): Promise<number[]> {
  const [before, start] = [await read(), performance.now()];
  await sleep(1000 * seconds);
  const after = await read();
  return after.map((value, i) => (1000 * (value - before[i])) / (performance.now() - start));
}

async function idleRows(cluster: Cluster, [few, many]: number[], seconds: number): Promise<Row[]> {
  const costs: number[][] = [];
  for (const added of [few, many - few]) {
    await together(added, () => cluster.worker(), 2);
    const figures = ["total_commands_processed", "total_net_output_bytes"];
    costs.push(await rates(seconds, () => Promise.all(figures.map((name) => redisFigure(cluster, name)))));
  }
  return ["Commands", "Bytes from Redis"].map((what, i) => ({
    workload: `${what} for each of ${many} idle workers`,
    ours: `${formatNumber(costs[1][i] / many)}/s`,
    beside: `of ${few}, ${formatNumber(costs[0][i] / few)}/s`,
    ...atMost(costs[1][i] / many / (costs[0][i] / few), 1.1),
  }));
}

async function busyRows(
  cluster: Cluster,
  redis: Spawned,
  count: number,
  threads: number,
  seconds: number,
): Promise<Row[]> {
  const models = ["--models", writeModule(cluster.folder, "sleeper", SLEEPER)];
  const { url } = await cluster.api(models);
  const workers = await together(count, () => cluster.worker([...models, "--threads", String(threads)]), 1);
  const total = async (name: string): Promise<number> =>
    sum(await Promise.all(workers.map(({ metricsUrl }) => readMetric(metricsUrl, `posterity_${name}`))));
  const slots = count * threads;
  await submit(url, { model: "sleeper", data: [1], method: { name: "abc-rejection", simulations: 1e9, keep: 1000 } });
  // Every thread has started, and batches have grown to their full size.
  await until("the threads to warm up", async () => (await total("simulations_total")) > 100 * slots, 600);
  const [simulations, tasks, commands, cpu] = await rates(seconds, () =>
    Promise.all([
      total("simulations_total"),
      total("task_seconds_count"),
      redisFigure(cluster, "total_commands_processed"),
      Promise.resolve(cpuSeconds(redis)),
    ]),
  );
  const busy = (simulations * SLEEP_MS) / 1000;
  return [
    {
      workload: `One job on ${slots} threads of ${count} workers, time spent in the model`,
      ours: `${formatCount(simulations)} simulations/s`,
      beside: "",
      ...atLeast((100 * busy) / slots, 90, "%"),
    },
    {
      workload: "Busy threads that would fill one Redis",
      ours: `${formatCount(tasks)} tasks/s of ${formatCount(commands / tasks)} commands and ${formatNumber((1e3 * cpu) / tasks)} ms`,
      beside: "",
      ...atLeast(busy / cpu, 1000, "threads"),
    },
  ];
}

export const suite: Suite = {
  title: "Many workers",
  method:
    `The model sleeps for ${SLEEP_MS} ms, so that two cores can stand for many. Redis's cost is all its processor time, ` +
    "append-only file included, and its commands include those inside scripts.",
  run: async ({ quick }) => [
    ...(await withCluster((cluster) => idleRows(cluster, quick ? [2, 6] : [4, 24], quick ? 9 : 15))),
    ...(await withCluster((cluster, redis) =>
      quick ? busyRows(cluster, redis, 2, 8, 10) : busyRows(cluster, redis, 8, 32, 30),
    )),
  ],
};
