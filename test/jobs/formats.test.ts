import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster } from "../../scripts/cluster.js";
import { resultSchema } from "../../src/engine/result-schema.js";
import { FORMAT_VERSION } from "../../src/jobs/store/record.js";
import { caller } from "../support/caller.js";
import { CONJUGATE_POSTERIOR, expectPosterior } from "../support/posterior.js";

describe.each(Array.from({ length: FORMAT_VERSION }, (_, i) => i + 1))("what format %d stored", (version) => {
  const fixture = JSON.parse(gunzipSync(readFileSync(`test/jobs/formats/${version}.json.gz`)));
  const cluster = new Cluster();
  let api;

  beforeAll(async () => {
    await cluster.redis();
    await cluster.inRedis((redis) =>
      Promise.all(fixture.keys.map(([key, dump]) => redis.restore(key, 0, Buffer.from(dump, "base64")))),
    );
    const store = join(cluster.folder, "store");
    for (const [file, bytes] of fixture.files ?? []) {
      mkdirSync(dirname(join(store, file)), { recursive: true });
      writeFileSync(join(store, file), bytes, "base64");
    }
    const flags = ["--store", store];
    api = caller((await Promise.all([cluster.api(flags), cluster.worker([...flags, "--lease-seconds", "2"])]))[0].url);
  });
  afterAll(() => cluster.close());

  it("reads as it did: statuses, results, draws, a model and a data set", async () => {
    expect(fixture.replies.length).toBeGreaterThan(10);
    for (const { route, text } of fixture.replies) {
      const reply = await api.http.get(route).expect(200);
      if (route.endsWith("csv")) expect(reply.text).toBe(text);
      else expect(reply.body).toMatchObject(JSON.parse(text));
    }
    const { body } = await api.http.get(`/v1/jobs/${fixture.finished[0]}/result`);
    const report = await api.http.get(`/v1/jobs/${fixture.finished[0]}/report`).expect(200);
    expect(report.text).toContain(`class="verdict ${resultSchema.parse(body).verdict}"`);
    expect((await api.http.get("/v1/jobs?label=kept")).body.jobs).toHaveLength(
      fixture.finished.length + fixture.unfinished.length,
    );
  });

  it("finishes the jobs that were queued or running", async () => {
    for (const id of fixture.unfinished)
      expectPosterior((await api.collect(id)).result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.05 });
  });

  it("runs new jobs on its model, its data set and a finished job", async () => {
    for (const job of fixture.jobs)
      expectPosterior((await api.fit(job)).result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.05, minEss: 50 });
    for (const job of fixture.large ?? []) expect((await api.fit(job)).result.stopReason).toBe("completed");
  });

  it("leaves no bytes in any account once all is deleted", async () => {
    for (const kind of ["jobs", "datasets", "models"])
      for (const { id, origin = "uploaded" } of (await api.http.get(`/v1/${kind}`)).body[kind])
        if (origin === "uploaded") await api.http.delete(`/v1/${kind}/${id}`).expect(204);
    const held = () => cluster.inRedis((redis) => redis.exists("posterity:usage", "posterity:chunks"));
    await expect.poll(held, { timeout: 90_000 }).toBe(0);
  });
});
