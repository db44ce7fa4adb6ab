import { existsSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { Cluster, readMetric, until } from "../../scripts/cluster.js";
import { caller } from "../support/caller.js";
import { SMALL_JOB, rejectionJob } from "../support/jobs.js";

const VALUES = Array.from({ length: 100_000 }, (_, i) => Math.sin(i));
const DATA_BYTES = 8 * VALUES.length;
const FEW = { name: "abc-rejection", simulations: 10, keep: 5 };
let cluster, store;

beforeEach(() => {
  cluster = new Cluster();
  store = join(cluster.folder, "store");
});
afterEach(() => cluster.close());

const files = () =>
  (existsSync(store) ? readdirSync(store, { recursive: true }) : [])
    .map((file) => join(store, file))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
const sum = (sizes) => sizes.reduce((total, size) => total + size, 0);
const inFolder = () => sum(files().map((path) => statSync(path).size));
const inRedis = () =>
  cluster.inRedis(async (redis) =>
    sum(await Promise.all((await redis.keys("*")).map((key) => redis.memory("USAGE", key, "SAMPLES", 0)))),
  );
const limitMemory = (bytes) => cluster.inRedis((redis) => redis.config("SET", "maxmemory", bytes));
const upload = async (api, values = VALUES) =>
  (
    await api.http
      .post("/v1/datasets")
      .type("text/csv")
      .send(`y\n${values.join("\n")}`)
      .expect(201)
  ).body.id;
const onDataset = (dataset, seed) => ({ ...SMALL_JOB, data: undefined, dataset, method: FEW, seed });

describe("a full Redis", () => {
  it("finishes all that it accepted, even when its limit is then lowered", async () => {
    await cluster.redis("--maxmemory", "3mb");
    const api = caller((await cluster.api()).url);
    await api.http
      .post("/v1/jobs")
      .send(rejectionJob(1e6, { method: { ...FEW, simulations: 1e6, keep: 2e5 } }))
      .expect(503);
    const ids = [];
    const post = () => api.http.post("/v1/jobs").send(rejectionJob(100));
    let reply;
    while ((reply = await post()).ok) ids.push(reply.body.id);
    expect([reply.status, reply.body.detail]).toEqual([503, expect.stringContaining("Redis is full")]);
    expect(ids.length).toBeGreaterThan(20);
    await api.http.get("/readyz").expect(503);

    await limitMemory(1);
    await Promise.all([cluster.worker(), cluster.worker()]);
    for (const id of ids) expect((await api.ended(id)).state).toBe("succeeded");
    await until("the workers", async () => (await api.http.get("/v1/workers")).body.workers.length === 2);
    await limitMemory("8mb");
    for (const id of ids) await api.http.delete(`/v1/jobs/${id}`).expect(204);
    await api.fit(rejectionJob(1e6, { method: { ...FEW, simulations: 1e6 } }));
  });

  it("gives up an artifact before a result, and fails a job for which no room comes", async () => {
    await cluster.redis();
    const api = caller((await cluster.api()).url);
    const smc = { name: "abc-smc", particles: 1500, maxGenerations: 1 };
    const ids = [
      await api.submit({ ...SMALL_JOB, summaries: ["identity"], method: smc }),
      await api.submit({ ...SMALL_JOB, method: { ...FEW, simulations: 1e5, keep: 2e4 } }),
    ];
    await limitMemory(1);
    await cluster.worker(["--lease-seconds", "0.5"]);
    expect((await api.collect(ids[0])).result.warnings.map(({ code }) => code)).toContain("not-kept");
    expect((await api.ended(ids[1])).error.code).toBe("store-full");
  });
});

it.each([
  ["a folder", true],
  ["Redis alone", false],
])("keeps data once in %s, however many jobs hold them, and no longer than they do", async (_name, hasFolder) => {
  await cluster.redis();
  const api = caller((await cluster.api(hasFolder ? ["--store", store] : [])).url);
  const dataset = await upload(api);
  const rivals = { name: "model-choice", models: ["g-and-k", "ma2", "arch"], simulations: 400 };
  const ids = await Promise.all([1, 2, 3, 4, 5].map((seed) => api.submit(onDataset(dataset, seed))));
  const choice = await api.submit({ ...onDataset(dataset, 1), method: rivals });
  expect((await inRedis()) + inFolder()).toBeLessThan(1.5 * DATA_BYTES);
  for (const path of [`jobs/${choice}`, `datasets/${dataset}`]) await api.http.delete(`/v1/${path}`).expect(204);

  // It is given no folder, and finds the API's.
  await cluster.worker();
  const inline = await Promise.all([1, 2, 3].map((seed) => api.fit({ ...SMALL_JOB, data: VALUES, method: FEW, seed })));
  expect(inline[2].result.provenance.job.data).toEqual(VALUES);
  expect((await api.collect(ids[0])).csv).toBe(inline[0].csv);
  for (const id of ids) await api.ended(id);
  const held = () => cluster.inRedis((redis) => redis.hget("posterity:usage", "-")).then(Number);
  // Three results hold the data as text, and each job has its own small plot of them.
  await expect.poll(held, { timeout: 60_000 }).toBeLessThan(1.5 * JSON.stringify(VALUES).length);
  if (hasFolder) expect(await inRedis()).toBeLessThan(DATA_BYTES / 2);

  for (const id of [...ids, ...inline.map((fit) => fit.id)]) await api.http.delete(`/v1/jobs/${id}`).expect(204);
  expect(await held()).toBe(0);
  expect(files().length > 0).toBe(hasFolder);
  // Ends the files' time of grace.
  await cluster.inRedis((redis) => redis.zunionstore("posterity:garbage", 1, "posterity:garbage", "WEIGHTS", 0));
  await until("collection", async () => files().length === 0 && (await inRedis()) < 100_000);
});

it("counts a key's jobs and uploads in one quota, which spares other keys", async () => {
  await cluster.redis();
  const { url } = await cluster.api(["--max-stored-mb", "2", "--store", store], { POSTERITY_API_KEYS: "ann:a,bob:b" });
  const [ann, bob] = [caller(url, "a"), caller(url, "b")];
  const dataset = await upload(ann);
  await ann.submit(onDataset(dataset, 1));
  const other = { ...SMALL_JOB, data: VALUES.slice(-90_000), method: FEW };
  expect((await ann.http.post("/v1/jobs").send(other).expect(409)).body.detail).toContain("--max-stored-mb");
  await bob.submit(other);
  let accepted = 0;
  while ((await ann.http.post("/v1/jobs").send(SMALL_JOB)).ok) expect(++accepted).toBeLessThan(90);
  await ann.http.post("/v1/datasets").type("text/csv").send(VALUES.slice(-9000).join("\n")).expect(409);
});

it("waits for a folder that is away, and never computes from a damaged file", async () => {
  await cluster.redis();
  const api = caller((await cluster.api(["--store", store])).url);
  const spoiled = await upload(api, VALUES.slice(-50_000));
  const doomed = await api.submit(onDataset(spoiled, 1));
  const [largest] = files().sort((a, b) => statSync(b).size - statSync(a).size);
  writeFileSync(largest, Buffer.alloc(statSync(largest).size));
  const id = await api.submit(onDataset(await upload(api), 1));

  renameSync(store, `${store}-away`);
  const worker = await cluster.worker(["--store", store]);
  await api.reaches(id, ({ notice }) => notice?.includes("--store"));
  expect((await api.http.get("/readyz").expect(503)).body.detail).toContain("folder is missing");
  expect(await readMetric(worker.metricsUrl, "posterity_store_up")).toBe(0);
  expect(readdirSync(store)).toEqual([]);
  renameSync(`${store}-away`, store);
  expect((await api.ended(id)).state).toBe("succeeded");

  expect((await api.ended(doomed)).error.code).toBe("data-lost");
  expect((await api.http.post("/v1/jobs").send(onDataset(spoiled, 1))).body.type).toBe("urn:posterity:data-lost");
  await api.fit(onDataset(await upload(api, VALUES.slice(-50_000)), 1));
});

it("keeps its leases while data cross a link for several times as long as they last", async () => {
  await cluster.redis();
  const [{ url }, relay] = await Promise.all([cluster.api(), cluster.relay()]);
  const api = caller(url);
  const worker = await cluster.worker(["--redis", relay.socket, "--lease-seconds", "2"]);
  relay.bytesPerSecond = DATA_BYTES / 5;
  await api.fit(onDataset(await upload(api), 1));
  expect(await readMetric(worker.metricsUrl, "posterity_retries_total")).toBe(0);
});
