import { join } from "node:path";
import type { Cluster } from "../../scripts/cluster.js";
import { Client } from "../../src/client/index.js";
import { together } from "../../src/engine/batches.js";
import { formatCount } from "../../src/platform/phrases.js";
import { SMALL_JOB, megabytes, redisFigure, submit, withCluster } from "../service.js";
import { type Row, type Suite, atMost } from "../suite.js";

const method: object = { name: "abc-rejection", simulations: 10, keep: 5 };

async function measure(cluster: Cluster, values: number, count: number, hasStore: boolean): Promise<Row> {
  const api = await cluster.api(hasStore ? ["--store", join(cluster.folder, "store")] : []);
  const used = async (): Promise<number> =>
    ((await redisFigure(cluster, "used_memory")) - (await redisFigure(cluster, "mem_not_counted_for_evict"))) / 1e6;
  const before = await used();
  const table = `y\n${Array.from({ length: values }, (_, i) => Math.sin(i).toFixed(4)).join("\n")}`;
  const dataset = (await new Client({ url: api.url }).uploadDataset(new Blob([table]))).id;
  await together(count, (seed) => submit(api.url, { ...SMALL_JOB, data: undefined, dataset, method, seed }), 10);
  const size = (8 * values) / 1e6;
  const added = (await used()) - before;
  return {
    workload: `A data set of ${size} MB and ${count} jobs on it, ${hasStore ? "with a store" : "in Redis alone"}`,
    ours: `the API's peak, ${formatCount(megabytes(api, "VmHWM"))} MB`,
    beside: "",
    ...atMost(added, hasStore ? 5 : size + 5, "MB"),
  };
}

export const suite: Suite = {
  title: "Storage",
  method:
    "The growth of Redis's memory, from before the upload to when all the jobs are queued. Ten are posted at once.",
  run: ({ quick }) =>
    together(
      2,
      (i) => withCluster((cluster) => measure(cluster, quick ? 50_000 : 6_250_000, quick ? 5 : 100, i === 0)),
      1,
    ),
};
