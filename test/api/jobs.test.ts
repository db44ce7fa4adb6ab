import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster, posterity } from "../../scripts/cluster.js";
import { resultSchema } from "../../src/engine/result-schema.js";
import { statusSchema } from "../../src/jobs/status.js";
import { METHODS } from "../../src/methods/registry.js";
import { caller } from "../support/caller.js";
import { ENDLESS_JOB, SMALL_JOB, rejectionJob } from "../support/jobs.js";

const cluster = new Cluster();
let api, other, server;

beforeAll(async () => {
  await cluster.redis();
  const limits = ["--max-body-mb", "1", "--max-data-values", "1000"];
  const started = await Promise.all([
    cluster.api(limits),
    cluster.api(),
    cluster.worker(["--checkpoint-seconds", "0.1"]),
  ]);
  [server, api, other] = [started[0], caller(started[0].url), caller(started[1].url)];
});
afterAll(() => cluster.close());

describe("a job's life", () => {
  it("goes from 202 to a result and draws that fit their schemas, and then to 404", async () => {
    const { body, headers } = await api.http.post("/v1/jobs").send(SMALL_JOB).expect(202);
    expect(headers.location).toBe(`/v1/jobs/${body.id}`);
    expect(statusSchema.strict().parse(body).state).toBe("queued");
    const { result, csv } = await other.collect(body.id);
    expect(resultSchema.strict().parse(result).draws.count).toBe(100);
    expect(csv.trim().split(/\r?\n/)).toHaveLength(101);
    expect(csv).toMatch(/^mu,weight\r?\n/);
    expect(statusSchema.strict().parse(await api.status(body.id))).toMatchObject({
      progress: { fraction: 1, simulations: result.simulations.total },
    });
    await api.http.delete(headers.location).expect(204);
    await other.http.get(headers.location).expect(404);
  });

  it("can be repeated from its provenance, with the seed that was chosen for it", async () => {
    const first = await api.fit({
      model: "normal",
      data: SMALL_JOB.data,
      budget: { simulations: 5000 },
      method: "abc-smc",
    });
    expect((await api.fit(first.result.provenance.job)).csv).toBe(first.csv);
  });

  it("shows live progress, and keeps its partial result when another API cancels it", async () => {
    const id = await api.submit(ENDLESS_JOB);
    const { progress } = await api.reaches(id, ({ hasResult }) => hasResult);
    await api.reaches(id, (later) => later.progress.simulations > progress.simulations && later.progress.rate > 0);
    await api.http.get(`/v1/jobs/${id}/result`).expect(409);
    expect((await api.http.get(`/v1/jobs/${id}/result?partial=true`).expect(200)).body.stopReason).toBe("running");
    expect((await other.http.post(`/v1/jobs/${id}/cancel`).expect(200)).body.state).toBe("cancelled");
    const { result } = await api.collect(id);
    expect(result).toMatchObject({
      stopReason: "cancelled",
      warnings: expect.arrayContaining([expect.objectContaining({ code: "cancelled" })]),
    });
  });

  it("succeeds with what it has when its time is up", async () => {
    const { result } = await api.fit({ ...ENDLESS_JOB, budget: { seconds: 2 } });
    expect(result.stopReason).toBe("time-budget");
  });

  it("reports why it failed, and the worker carries on", async () => {
    const id = await api.submit({ ...SMALL_JOB, method: { name: "abc-rejection", simulations: 1000, tolerance: 0 } });
    expect(await api.ended(id)).toMatchObject({
      state: "failed",
      error: { code: "nothing-accepted", message: expect.stringContaining("method.tolerance") },
    });
    expect((await api.http.get(`/v1/jobs/${id}/result`).expect(409)).body.detail).toContain("method.tolerance");
    expect((await api.fit(SMALL_JOB)).result.stopReason).toBe("completed");
  });

  it("can be waited for and followed through another API", async () => {
    const waited = await api.http.post("/v1/jobs").set("prefer", "wait=100").send(SMALL_JOB).expect(202);
    expect(waited.body.state).toBe("succeeded");
    const id = await api.submit(rejectionJob(1e6));
    const { text } = await other.http
      .get(`/v1/jobs/${id}/events`)
      .buffer()
      .expect("content-type", /event-stream/);
    const states = [...text.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json).state);
    expect(states.at(-1)).toBe("succeeded");
  });

  it("is listed newest first, by cursor, label and state", async () => {
    const label = "a *:[label] <b>";
    const ids = [];
    for (let i = 0; i < 3; i++) ids.unshift((await api.fit({ ...SMALL_JOB, labels: [label] })).id);
    const list = async (query) =>
      (
        await api.http
          .get("/v1/jobs")
          .query({ label, ...query })
          .expect(200)
      ).body;
    const first = await list({ limit: 2 });
    const second = await list({ limit: 2, cursor: first.nextCursor });
    expect([...first.jobs, ...second.jobs].map(({ id }) => id)).toEqual(ids);
    expect(second.nextCursor).toBeNull();
    expect((await list({ state: "failed" })).jobs).toEqual([]);
  });

  it("can be run from the command line through --url", async () => {
    const [input, output] = [join(cluster.folder, "job.json"), join(cluster.folder, "draws.csv")];
    writeFileSync(input, JSON.stringify(SMALL_JOB));
    const run = posterity(["run", input, "--url", server.url, "--json", "--draws", output]);
    expect(await run.exited).toBe(0);
    const { result, csv } = await api.fit(SMALL_JOB);
    expect([JSON.parse(run.stdout), readFileSync(output, "utf8")]).toEqual([result, csv]);
  });
});

describe("a bad job", () => {
  const normal = { dist: "normal", mean: 0, sd: 1 };
  it.each([
    [{ model: "nromal" }, "model", 'Did you mean "normal"'],
    [{ modle: "normal" }, "modle", "model"],
    [{ data: undefined }, "data", "Give data"],
    [{ data: [1, null], missing: "refuse" }, "data", "missing"],
    [{ data: [[1, 2], [3]] }, "data[1]", "one length"],
    [
      {
        data: [
          [1, 2],
          [3, 4],
        ],
      },
      "data",
      "2 columns",
    ],
    [{ data: new Array(1001).fill(1) }, "data", "--max-data-values"],
    [{ observedSummaries: [1] }, "observedSummaries", "only one"],
    [{ prior: { nu: normal } }, "prior.nu", "mu"],
    [{ prior: { mu: { ...normal, sd: -1 } } }, "prior.mu.sd", "more than 0"],
    [{ prior: { mu: { dist: "gaussian" } } }, "prior.mu.dist", "normal"],
    [{ prior: { sigma: normal } }, "prior.sigma", "truncated-normal"],
    [{ constraints: ["mu > process.exit(1)"] }, "constraints[0]", "not a parameter"],
    [{ constraints: ["mu > 100"] }, "constraints", "Loosen"],
    [{ summaries: ["mean", "meen"] }, "summaries[1]", "mean"],
    [{ method: { name: "abc" } }, "method.name", "abc-smc"],
    [{ method: { name: "abc-smc", particle: 10 } }, "method.particle", "particles"],
    [{ method: { name: "abc-smc", particles: 1e9 } }, "method.particles", "--max-draws"],
    [
      { method: { name: "lfire", simulationsPerDraw: 1e6 }, summaries: ["identity"] },
      "method.simulationsPerDraw",
      "--max-memory-mb",
    ],
    [{ method: "bsl", budget: { simulations: 10 } }, "budget.simulations", "Raise"],
    [{ seed: 1.5 }, "seed", "whole number"],
  ])("case %# is refused at its field, with the cure, and never queued", async (change, field, cure) => {
    const { body } = await api.http
      .post("/v1/jobs")
      .send({ ...SMALL_JOB, labels: ["bad"], ...change })
      .expect(422)
      .expect("content-type", /problem\+json/);
    expect(body.errors[0]).toEqual({ field, message: expect.stringContaining(cure) });
    expect((await api.http.get("/v1/jobs?label=bad")).body.jobs).toEqual([]);
  });

  it.each([
    ["malformed", "application/json", "{", 400],
    ["too deep", "application/json", "[".repeat(100_000), 400],
    ["empty", "application/json", "", 422],
    ["no object", "application/json", "[]", 422],
    ["a form", "application/x-www-form-urlencoded", "model=normal", 415],
    ["too large", "application/json", " ".repeat(1_000_001), 413],
  ])("is refused when its body is %s", async (_name, type, body, status) => {
    await api.http
      .post("/v1/jobs")
      .type(type)
      .send(body)
      .expect(status)
      .expect("content-type", /problem\+json/);
  });
});

it("describes its methods, its models and itself", async () => {
  const { methods } = (await api.http.get("/v1/methods").expect(200)).body;
  expect(methods.map(({ name }) => name)).toEqual(METHODS.map(({ name }) => name));
  expect(methods.find(({ name }) => name === "bsl").options.properties).toHaveProperty("simulationsPerStep");
  expect((await api.http.get("/v1/models").expect(200)).body.models.map(({ name }) => name)).toContain("ricker");
  expect((await api.http.get("/v1/models/ma2").expect(200)).body.source).toContain("export function simulate");
  for (const path of [
    "/healthz",
    "/readyz",
    "/docs",
    "/docs/json",
    "/docs/static/swagger-ui-bundle.js",
    "/openapi.yaml",
  ])
    await api.http.get(path).expect(200);
  expect((await api.http.get("/metrics").expect(200)).text).toMatch(
    /^posterity_http_requests_total\{.*route="\/v1\/models\/:name"/m,
  );
});

it.each([
  ["its header", [], { "x-forwarded-prefix": "/lab/fit/" }, ""],
  ["--base-path", ["--base-path", "/lab/fit"], {}, "/lab/fit"],
])("links within a proxy's path, known by %s", async (_name, flags, headers, passedOn) => {
  const { http } = flags.length > 0 ? caller((await cluster.api(flags)).url) : api;
  const get = (path) =>
    http
      .get(passedOn + path)
      .set(headers)
      .expect(200);
  const posted = await http.post(`${passedOn}/v1/jobs`).set(headers).send(SMALL_JOB).expect(202);
  expect(posted.headers.location).toBe(`/lab/fit/v1/jobs/${posted.body.id}`);
  const resolved = (link, page) => new URL(link, `http://proxy/lab/fit${page}`).pathname;
  for (const page of ["", "/", "/docs", "/docs/"]) {
    const links = [...(await get(page)).text.matchAll(/(?:href|src)="(.*?)"/g)].map(([, link]) => resolved(link, page));
    expect(links.length).toBeGreaterThan(2);
    for (const link of links) await get(/^\/lab\/fit(.*)/.exec(link)[1]);
  }
  expect(resolved((await get("/docs/json")).body.servers[0].url, "/docs/json")).toBe("/lab/fit/");
  expect((await get("/openapi.yaml")).text).toContain("- url: /lab/fit\n");
  const hostile = await api.http.post("/v1/jobs").set("x-forwarded-prefix", "//elsewhere.example").send(SMALL_JOB);
  expect(hostile.headers.location).toMatch(/^\/v1\//);
});

it("serves no page of another origin, nor one that has pointed its name at loopback", async () => {
  await api.http.post("/v1/jobs").set("origin", "https://elsewhere.example").send(SMALL_JOB).expect(403);
  await api.http.get("/v1/jobs").set("host", "elsewhere.example").expect(403);
  await api.http.get("/v1/jobs").set("origin", server.url).expect(200);
});
