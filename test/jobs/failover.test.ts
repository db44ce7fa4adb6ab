import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { Cluster, Spawned, freePort, posterity, until, urlOf } from "../../scripts/cluster.js";
import { Replicated } from "../../scripts/replicated.js";
import { addressOf } from "../../src/jobs/redis/address.js";
import { caller } from "../support/caller.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/jobs.js";

let cluster, pair;
beforeEach(async () => {
  cluster = new Cluster();
  pair = await Replicated.start(cluster);
});
afterEach(() => pair.close());

/** A job that was running goes on, and a new one gives what it gave before. */
async function expectRecovery(url, harm) {
  const server = cluster.own(posterity(["serve", "--port", "0", "--threads", "1", "--redis", url]));
  const api = caller(await urlOf(server));
  const { csv } = await api.fit(SMALL_JOB);
  const id = await api.submit(ENDLESS_JOB);
  await api.reaches(id, ({ progress }) => progress.simulations > 0);
  await harm();
  const next = await until("a job to be accepted", () => api.submit(SMALL_JOB).catch(() => null));
  const before = await api.reaches(id, ({ state }) => state === "running");
  await api.reaches(id, ({ progress }) => progress.simulations > before.progress.simulations);
  await api.http.delete(`/v1/jobs/${id}`).expect(204);
  expect((await api.collect(next)).csv).toBe(csv);
  expect(server.stderr).not.toContain('"level":50');
  return server;
}

it("finds the new primary behind the same address, and logs why it looked", async () => {
  const relay = await cluster.relay();
  const server = await expectRecovery(relay.socket, async () => {
    await pair.failOver();
    relay.target = pair.primary.home.socket;
  });
  expect(server.stderr).toContain("READONLY");
});

it("follows a sentinel when the primary dies", async () => {
  const [port, absent, config] = [await freePort(), await freePort(), join(cluster.folder, "sentinel.conf")];
  const watch = [`monitor main 127.0.0.1 ${pair.primary.port} 1`, "down-after-milliseconds main 2000"];
  writeFileSync(config, `bind 127.0.0.1\nport ${port}\n${watch.map((line) => `sentinel ${line}\n`).join("")}`);
  await cluster.own(new Spawned("redis-server", [config, "--sentinel"])).says(/\+slave/);
  await expectRecovery(`redis+sentinel://127.0.0.1:${absent},127.0.0.1:${port}/main`, async () => {
    await cluster.inRedis(async (redis) => (await redis.set("mark", 1)) && redis.wait(1, 0));
    await pair.primary.server.stop();
  });
});

it("reads every part of a Sentinel URL, and repeats none of a wrong one", () => {
  const read = (url) => addressOf({ url, prefix: "posterity" })[1];
  expect(read("rediss+sentinel://ann:p%40ss@a:1,[::1]/main/2?sentinelPassword=other")).toMatchObject({
    sentinels: [
      { host: "a", port: 1 },
      { host: "::1", port: 26_379 },
    ],
    name: "main",
    db: 2,
    username: "ann",
    password: "p@ss",
    sentinelPassword: "other",
    enableTLSForSentinelMode: true,
  });
  for (const tail of ["a:1", "a:port/main", "a/main?db=1"])
    expect(() => read(`redis+sentinel://:s3cret@${tail}`)).toThrow(/^--redis: (?!.*s3cret)/);
});
