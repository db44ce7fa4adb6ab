// Writes the fixture of the present stored format: what a real service leaves in Redis, and what its API says of that.
import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { Client, type Job, unwrap } from "../src/client/index.js";
import { FORMAT_VERSION } from "../src/jobs/store/record.js";
import { packagePath } from "../src/platform/package.js";
import { CONJUGATE_JOB } from "../validation/conjugate.js";
import { Cluster, until } from "./cluster.js";

const path: string = packagePath("test", "jobs", "formats", `${FORMAT_VERSION}.json.gz`);
if (existsSync(path)) throw new Error(`Format ${FORMAT_VERSION} has its fixture, which must never change.`);

const jobOf = (method: object, rest: object = {}): Job =>
  ({ ...CONJUGATE_JOB, method, seed: 1, labels: ["kept"], ...rest }) as Job;
const cluster: Cluster = new Cluster();
await cluster.redis();
// A century, so that nothing in the fixture expires.
const [{ url }, worker] = await Promise.all([
  cluster.api(["--retention-seconds", "3153600000"]),
  cluster.worker(["--checkpoint-seconds", "0.1"]),
]);
const client: Client = new Client({ url });

const normal = await unwrap(client.api.GET("/v1/models/{name}", { params: { path: { name: "normal" } } }));
const model = await unwrap(client.api.POST("/v1/models", { body: { ...normal, name: "uploaded" } }));
const dataset = await client.uploadDataset(
  new Blob([`y,site\n${CONJUGATE_JOB.data.map((value) => `${value},north\n`).join("")}`]),
);
const onUploads: object = { model: "uploaded", data: undefined, dataset: dataset.id };

const finished: string[] = [];
for (const job of [
  jobOf({ name: "abc-smc", particles: 300, maxGenerations: 3 }, onUploads),
  jobOf({ name: "bsl", iterations: 50 }),
  jobOf({ name: "abc-rejection", simulations: 100, tolerance: 0 }),
]) {
  finished.push((await client.wait((await client.submit(job, `key-${finished.length}`)).id)).id);
}
// Values that are stored as chunks: a data set, a plan that shares them, and draws.
const long = await client.uploadDataset(new Blob([`y\n${"0.5\n1.5\n".repeat(20_000)}`]));
const onLong: object = { data: undefined, dataset: long.id };
for (const job of [
  jobOf({ name: "abc-rejection", simulations: 100 }, onLong),
  jobOf({ name: "abc-rejection", simulations: 50_000, keep: 4500 }),
])
  finished.push((await client.wait((await client.submit(job)).id)).id);
const [cancelled, interrupted] = await Promise.all(
  [1e12, 3e6].map((simulations) => client.submit(jobOf({ name: "abc-rejection", simulations }))),
);
for (const { id } of [cancelled, interrupted])
  await until("a checkpoint", async () => (await client.status(id)).hasResult);
finished.push((await client.cancel(cancelled.id)).id);
await worker.stop("SIGKILL");
const queued = await Promise.all(["abc-smc", "mcmc"].map((name) => client.submit(jobOf({ name }))));
// From here on chunks are files.
const store: string = join(cluster.folder, "store");
await cluster.api(["--store", store]).then((api) => fetch(`${api.url}/readyz`));
const filed = await client.uploadDataset(new Blob([`y\n${"0.25\n1.75\n".repeat(20_000)}`]));

const routes: string[] = [
  ...finished.flatMap((id) => ["", "/result", "/draws?format=csv"].map((tail) => `/v1/jobs/${id}${tail}`)),
  `/v1/models/${model.id}`,
  `/v1/datasets/${dataset.id}`,
];
const replies = await Promise.all(routes.map(async (route) => ({ route, response: await fetch(url + route) })));
const fixture: object = {
  replies: await Promise.all(
    replies
      .filter(({ response }) => response.ok)
      .map(async ({ route, response }) => ({ route, text: await response.text() })),
  ),
  finished,
  unfinished: [interrupted, ...queued].map(({ id }) => id),
  jobs: [
    jobOf({ name: "abc-smc" }, onUploads),
    jobOf({ name: "abc-smc", particles: 300, continue: finished[0] }, onUploads),
  ],
  large: [long, filed].map(({ id }) =>
    jobOf({ name: "abc-rejection", simulations: 100 }, { data: undefined, dataset: id }),
  ),
  files: readdirSync(store, { recursive: true, encoding: "utf8" })
    .filter((file) => statSync(join(store, file)).isFile())
    .map((file) => [file, readFileSync(join(store, file), "base64")]),
  // Keys with a lifetime are leases, and the roster lists processes. Neither outlives a stop.
  keys: await cluster.inRedis(async (redis) => {
    await redis.set("posterity:store", `${readdirSync(store)[0]} /store`);
    const dumps = (await redis.keys("*"))
      .sort()
      .map(async (key) =>
        (await redis.pttl(key)) === -1 && !key.endsWith(":workers")
          ? [[key, (await redis.dumpBuffer(key)).toString("base64")]]
          : [],
      );
    return (await Promise.all(dumps)).flat();
  }),
};
await cluster.close();
mkdirSync(dirname(path), { recursive: true });
writeFileSync(path, gzipSync(JSON.stringify(fixture)));
