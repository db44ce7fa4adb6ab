import { readMetric, until } from "../../scripts/cluster.js";
import { writeModule } from "../../scripts/module-folder.js";
import { median } from "../../src/stats/samples/describe.js";
import { runCommand } from "../command.js";
import { ENDLESS_JOB, SMALL_JOB, call, fitThrough, statusOf, submit, withCluster } from "../service.js";
import { type Row, type Suite, atMost, medianSeconds, secondsOf } from "../suite.js";

function within(workload: string, seconds: number, target: number): Row {
  return { workload, ours: "", beside: "", ...atMost(seconds, target, "s") };
}

export const suite: Suite = {
  title: "Start-up and recovery",
  method:
    "Default settings, with two workers of one thread each. A small job is 5,000 simulations of rejection, timed from its request to its result. The first two figures are medians; the others are single runs.",
  async run() {
    const starts: number[] = [];
    for (let i = 0; i < 7; i++) starts.push((await runCommand(SMALL_JOB, 2)).seconds);
    return withCluster(async (cluster, redis) => {
      const flags = ["--models", writeModule(cluster.folder, "busy", 'console.log("looping"); for (;;);')];
      const [{ url }, ...workers] = await Promise.all([
        cluster.api(flags),
        cluster.worker(flags),
        cluster.worker(flags),
      ]);
      for (let i = 0; i < 20; i++) await fitThrough(url, SMALL_JOB);
      const rows = [
        within("A small `run`, from start to exit", median(starts), 0.5),
        within("A small job through a warm service", await medianSeconds(() => fitThrough(url, SMALL_JOB), 21), 0.05),
      ];

      const { id } = await submit(url, ENDLESS_JOB);
      await until("the long job", async () => (await statusOf(url, id)).progress.seconds > 3);
      rows.push(
        within("A small job while a huge one fills every worker", await secondsOf(() => fitThrough(url, SMALL_JOB)), 2),
      );

      const [coordinator] = workers.filter(({ stderr }) => stderr.includes(id));
      await coordinator.stop("SIGKILL");
      const { simulations } = (await statusOf(url, id)).progress;
      const resumed = (): Promise<unknown> =>
        until("progress", async () => (await statusOf(url, id)).progress.simulations > simulations);
      rows.push(
        within("From `kill -9` of the coordinator until the job is past where it was", await secondsOf(resumed), 15),
      );
      await call(`${url}/v1/jobs/${id}`, "DELETE");

      const [survivor] = workers.filter(({ hasExited }) => !hasExited);
      const busy = await submit(url, { model: "busy", data: [1], method: "abc-rejection" });
      await survivor.says(/looping/);
      const freed = (): Promise<unknown> =>
        until("a free thread", async () => (await readMetric(survivor.metricsUrl, "posterity_threads_busy")) === 0);
      const cancelled = (): Promise<unknown> =>
        Promise.all([call(`${url}/v1/jobs/${busy.id}/cancel`, "POST"), freed()]);
      rows.push(within("From the cancel of a busy loop until its thread is free", await secondsOf(cancelled), 2));

      redis.child.kill("SIGSTOP");
      const refused = async (): Promise<void> => {
        if ((await call(`${url}/v1/jobs`, "POST", SMALL_JOB)).status !== 503)
          throw new Error("A frozen Redis took a job");
      };
      return [...rows, within("A 503 while Redis is frozen", await secondsOf(refused), 2)];
    });
  },
};
