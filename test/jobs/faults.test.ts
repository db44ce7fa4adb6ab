import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { Cluster, posterity, readMetric, until } from "../../scripts/cluster.js";
import { writeModule } from "../../scripts/module-folder.js";
import { exportDraws } from "../../src/data/export.js";
import { BulkStore } from "../../src/jobs/bulk/bulk-store.js";
import { LocalEngine } from "../../src/jobs/local.js";
import { Metrics } from "../../src/jobs/metrics.js";
import { Link } from "../../src/jobs/redis/connection.js";
import { Attempt, MOST_CRASHES } from "../../src/jobs/store/attempt.js";
import { JobStore } from "../../src/jobs/store/job-store.js";
import { Keys } from "../../src/jobs/store/keys.js";
import { WorkerNode } from "../../src/jobs/worker/node.js";
import { encode } from "../../src/platform/codec.js";
import { caller } from "../support/caller.js";
import { plan } from "../support/fit.js";
import { ENDLESS_JOB, SMALL_JOB, undisturbed } from "../support/jobs.js";

const BRISK = ["--lease-seconds", "1.5", "--checkpoint-seconds", "0.05"];
const GATED_JOB = { model: "gated", data: [1], method: { name: "abc-rejection", simulations: 60_000 }, seed: 1 };
const keys = new Keys("posterity");
const home = mkdtempSync(join(tmpdir(), "posterity-"));
const gate = join(home, "gate");
// While the gate is there, a worker stops at its 40,000th simulation, so the job cannot end before its fault.
const GATED_SOURCE = `
  if ((globalThis.count = (globalThis.count ?? 0) + 1) === 40000) {
    const { existsSync } = await import("node:fs");
    while (existsSync(${JSON.stringify(gate)})) await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return random.normal(mu, 1);`;
const modelsFolder = writeModule(home, "gated", GATED_SOURCE);
const GATED = [...BRISK, "--models", modelsFolder];
let cluster, redis, api, expected;

beforeAll(async () => {
  const engine = new LocalEngine({ threads: 1, modelsFolder });
  const { draws } = await engine.fit(GATED_JOB).finally(() => engine.close());
  expected = [...exportDraws(draws, "csv")].join("");
});
beforeEach(async () => {
  cluster = new Cluster();
  redis = await cluster.redis("--appendfsync", "always");
  api = caller((await cluster.api(["--models", modelsFolder])).url);
});
afterEach(() => cluster.close());
afterAll(() => rmSync(home, { recursive: true }));

async function inStore(body) {
  const link = new Link({ url: cluster.socket, prefix: "posterity" }, pino({ enabled: false }));
  await body(new BulkStore(link, "patient", keys)).finally(() => link.close());
}

/** Submits the gated job, and waits until a checkpoint inside its long stage is stored. */
async function underWay() {
  writeFileSync(gate, "");
  const id = await api.submit(GATED_JOB);
  const saved = async () => (await api.http.get(`/v1/jobs/${id}/result?partial=true`)).body.simulations?.total;
  await until("a checkpoint", async () => (await saved()) > 2000);
  return id;
}

async function expectUndisturbed(id) {
  rmSync(gate);
  expect((await api.collect(id)).csv).toBe(expected);
}

describe("a job ends with the draws of an undisturbed run", () => {
  // With a lease of an hour, only a hand-back can free the job.
  it.each([
    ["SIGKILL", GATED],
    ["SIGTERM", [...GATED, "--lease-seconds", "3600"]],
  ])("when its only worker gets %s, going on from inside the stage", async (signal, flags) => {
    const first = await cluster.worker(flags);
    const id = await underWay();
    await first.stop(signal);
    await api.reaches(id, ({ notice }) => notice?.includes("No worker"));
    const second = await cluster.worker(flags);
    await expectUndisturbed(id);
    expect(second.stderr).toContain('"resumed":true');
  });

  it("when its coordinator is paused, replaced, and wakes up again", async () => {
    const sleeper = await cluster.worker(GATED);
    const id = await underWay();
    sleeper.child.kill("SIGSTOP");
    await (await cluster.worker(GATED)).says(/"resumed":true/);
    sleeper.child.kill("SIGCONT");
    await sleeper.says(/no longer this worker's/);
    await expectUndisturbed(id);
  });

  it("when Redis is frozen, full and killed, while the API says so", async () => {
    await cluster.worker(GATED);
    const id = await underWay();
    const limitMemory = (bytes) => cluster.inRedis((connection) => connection.config("SET", "maxmemory", bytes));
    for (const [harm, mend] of [
      [() => limitMemory(1), () => limitMemory(0)],
      [() => redis.child.kill("SIGSTOP"), () => redis.child.kill("SIGCONT")],
      [() => redis.stop("SIGKILL"), () => cluster.redis()],
    ]) {
      await harm();
      await api.http.post("/v1/jobs").send(SMALL_JOB).expect(503).expect("retry-after", /^\d+$/);
      await api.http.get("/readyz").expect(503);
      await api.http.get("/healthz").expect(200);
      await mend();
      await until("the API to be ready", async () => (await api.http.get("/readyz")).ok);
    }
    await expectUndisturbed(id);
  });

  it("when the API died between storing it and enqueueing it", async () => {
    const facts = { method: "abc-rejection", model: "normal", requires: [], seed: 1, labels: [], priority: "normal" };
    const job = {
      id: "stored",
      owner: "-",
      facts,
      plan: encode(await plan(SMALL_JOB)),
      retentionMs: 1e6,
      maxUnfinished: 10,
      drawBytes: 0,
      quotaMb: 1,
    };
    await inStore((bulk) => new JobStore(bulk).create(job));
    await cluster.worker();
    expect((await api.collect("stored")).csv).toBe(await undisturbed(SMALL_JOB));
  });
});

it("fails a job that kills every worker, with the reason, and then runs the next", async () => {
  const flags = [
    "--lease-seconds",
    "0.5",
    "--models",
    writeModule(cluster.folder, "deadly", 'process.kill(process.pid, "SIGKILL");'),
  ];
  let worker = await cluster.worker(flags);
  const id = await until("the model to be offered", () =>
    api.submit({ model: "deadly", data: [1], method: "abc-rejection" }).catch(() => null),
  );
  let deaths = 0;
  const { error } = await api.reaches(id, ({ finishedAt }) => {
    if (worker.hasExited)
      [worker, deaths] = [
        cluster.own(posterity(["worker", "--threads", "1", "--redis", cluster.socket, ...flags])),
        deaths + 1,
      ];
    return finishedAt !== null;
  });
  expect(error.code).toBe("kills-workers");
  expect(deaths).toBeLessThanOrEqual(2 * MOST_CRASHES);
  await cluster.worker();
  expect((await api.fit(SMALL_JOB)).result.stopReason).toBe("completed");
});

it("frees its only thread from a busy loop when another API cancels the job", async () => {
  const flags = ["--models", writeModule(cluster.folder, "busy", 'console.log("looping"); for (;;);')];
  const [worker, other] = await Promise.all([cluster.worker(flags), cluster.api(flags)]);
  const id = await caller(other.url).submit({ model: "busy", data: [1], method: "abc-rejection" });
  await worker.says(/looping/);
  expect((await api.http.post(`/v1/jobs/${id}/cancel`)).body.state).toBe("cancelled");
  expect((await api.fit(SMALL_JOB)).result.stopReason).toBe("completed");
});

it("takes no write from an attempt that has been replaced", async () => {
  const id = await api.submit(SMALL_JOB);
  await inStore(async (bulk) => {
    const [old, current] = [1, 2].map(() => new Attempt(bulk, { id, owner: "-", format: 2 }));
    for (const attempt of [old, current]) await attempt.claim("engine");
    expect(await old.saveCheckpoint(new Uint8Array(100_000), null, true)).toBe(false);
    expect(await old.end({ state: "failed", failure: { code: "late", message: "" } }, null)).toBe(false);
    expect((await current.load()).checkpoint).toBeNull();
  });
  expect((await api.status(id)).state).toBe("running");
});

it("never mixes two engines in one job, whose time goes on counting", async () => {
  const old = await cluster.worker(BRISK);
  const id = await api.submit(ENDLESS_JOB);
  await api.reaches(id, ({ hasResult }) => hasResult);
  const [metrics, lines] = [new Metrics(), []];
  const settings = {
    redis: { url: cluster.socket, prefix: "posterity" },
    threads: 1,
    coordinators: 1,
    leaseSeconds: 60,
    checkpointSeconds: 1,
  };
  const upgraded = new WorkerNode(
    settings,
    metrics,
    pino({}, { write: (line) => lines.push(JSON.parse(line)) }),
    "another",
  );
  try {
    await upgraded.ready();
    const before = await readMetric(old.metricsUrl, "posterity_simulations_total");
    await until(
      "more work",
      async () => (await readMetric(old.metricsUrl, "posterity_simulations_total")) > before + 3e6,
    );
    expect((await metrics.simulations.get()).values[0].value).toBe(0);
    const { seconds } = (await api.status(id)).progress;
    await old.stop("SIGTERM");
    expect(await until("the job to move", () => lines.find(({ msg }) => msg === "Job started"))).toMatchObject({
      resumed: false,
    });
    await until("work on the new engine", async () => (await metrics.simulations.get()).values[0].value > 0);
    expect((await api.http.post(`/v1/jobs/${id}/cancel`)).body.progress.seconds).toBeGreaterThan(seconds);
  } finally {
    await upgraded.close();
  }
});

it("leaves a job of a newer format untouched, and says so", async () => {
  const id = await api.submit(SMALL_JOB);
  await cluster.inRedis((connection) => connection.hset(keys.job(id), "format", 99));
  await cluster.worker();
  await api.fit(SMALL_JOB);
  expect((await api.http.get(`/v1/jobs/${id}`).expect(503)).body.detail).toContain("format 99");
  expect(await cluster.inRedis((connection) => connection.hget(keys.job(id), "state"))).toBe("queued");
});

it("keeps nothing of jobs that have expired, however they ended", async () => {
  const [brief] = await Promise.all([cluster.api(["--retention-seconds", "1"]), cluster.worker(BRISK)]);
  const { http, reaches } = caller(brief.url);
  const post = async (job, key) =>
    (
      await http
        .post("/v1/jobs")
        .set("idempotency-key", key)
        .send({ ...job, labels: [key] })
    ).body.id;
  const cancelled = await post(ENDLESS_JOB, "a");
  await post(
    {
      ...SMALL_JOB,
      data: Array.from({ length: 40_000 }, (_, i) => Math.sin(i)),
      method: { name: "abc-rejection", simulations: 100 },
    },
    "b",
  );
  await post({ ...SMALL_JOB, method: { name: "abc-rejection", simulations: 100, tolerance: 0 } }, "c");
  await reaches(cancelled, ({ hasResult }) => hasResult);
  const { body } = await http.post(`/v1/jobs/${cancelled}/cancel`);
  expect(Date.parse(body.expiresAt) - Date.parse(body.finishedAt)).toBeCloseTo(1000, -1);
  const permanent =
    /^posterity:(sequence|workers(-edition)?|upkeep|probe|queue:[^:]+:(meta|events|id|pc|marker|stalled-check))$/;
  const leftOver = async () =>
    (await cluster.inRedis((connection) => connection.keys("*"))).filter((key) => !permanent.test(key));
  await expect.poll(leftOver, { timeout: 60_000, interval: 200 }).toEqual([]);
});
