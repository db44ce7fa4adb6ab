import { median } from "../../src/stats/samples/describe.js";
import { CONJUGATE_JOB } from "../../validation/conjugate.js";
import { fitThrough, megabytes, withCluster } from "../service.js";
import { type Row, type Suite, atLeast, atMost, formatSeconds, medianSeconds, secondsOf } from "../suite.js";
import { ma2, rejection } from "../workloads.js";

export const suite: Suite = {
  title: "Workers",
  method:
    "Worker processes of one thread each, behind an API and a Redis on the same cores, with the MA(2) rejection workload. " +
    "One worker and two are timed in turn, and the figure is the median of three ratios.",
  run: (bench) =>
    withCluster(async (cluster) => {
      const [shrink, repeats] = bench.quick ? [100, 1] : [1, 3];
      const [{ url }, first] = await Promise.all([cluster.api(), cluster.worker()]);
      const job = { ...(await ma2()), ...rejection(1e7 / shrink) };
      const timed = async (): Promise<number> => {
        await fitThrough(url, { ...job, ...rejection(3e6 / shrink) });
        return secondsOf(() => fitThrough(url, job));
      };
      const [alone, paired]: number[][] = [[], []];
      for (let i = 0; i < repeats; i++) {
        alone.push(await timed());
        const second = await cluster.worker();
        paired.push(await timed());
        await second.stop("SIGTERM");
      }
      const gain = median(alone.map((seconds, i) => seconds / paired[i]));
      const rows: Row[] = [
        {
          workload: "Two workers, 10 million simulations",
          ours: formatSeconds(median(paired)),
          beside: `one worker, ${formatSeconds(median(alone))}`,
          ...atLeast(gain, 1.8),
        },
      ];

      const workers = [first, await cluster.worker()];
      const seconds = await secondsOf(() => fitThrough(url, { ...job, ...rejection(1e8 / shrink) }));
      const peak = Math.max(...workers.map((worker) => megabytes(worker, "VmHWM")));
      rows.push({
        workload: "Peak memory of a worker, 100 million simulations",
        ours: formatSeconds(seconds),
        beside: "",
        ...atMost(peak, 300, "MB"),
      });

      for (const name of ["abc-rejection", "abc-smc", "bsl", "lfire"].slice(0, bench.quick ? 1 : 4)) {
        const taken = await medianSeconds(
          () => fitThrough(url, { ...CONJUGATE_JOB, method: { name }, seed: 1 }),
          repeats,
        );
        rows.push({
          workload: `\`${name}\` by name alone, conjugate normal problem, two workers`,
          ours: "",
          beside: "",
          ...atMost(taken, 10, "s"),
        });
      }
      return rows;
    }),
};
