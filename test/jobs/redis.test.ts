import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterEach, beforeEach, expect, it } from "vitest";
import { Cluster, freePort, posterity, until, urlOf } from "../../scripts/cluster.js";
import { ping } from "../../src/jobs/redis/folder-lock.js";
import { leastAcl } from "../../src/jobs/redis/vetting.js";
import { caller } from "../support/caller.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/jobs.js";

let cluster;
beforeEach(() => {
  cluster = new Cluster();
});
afterEach(() => cluster.close());

const serve = (flags, environment) =>
  cluster.own(posterity(["serve", "--port", "0", "--threads", "1", ...flags], environment));

it("keeps a private Redis to itself, alive, single, and never orphaned", async () => {
  const flags = ["--data-dir", cluster.folder, "--fsync", "always"];
  const socket = join(cluster.folder, "redis", "redis.sock");
  const first = serve(flags);
  const api = caller(await urlOf(first));
  const { id, csv } = await api.fit(SMALL_JOB);
  for (const part of ["redis", "store"]) expect(statSync(join(cluster.folder, part)).mode & 0o077).toBe(0);

  const redis = new Redis(socket);
  const info = await redis.info().finally(() => redis.disconnect());
  expect(info).toMatch(/^tcp_port:0\r$/m);
  expect(info).toMatch(/^maxmemory:[1-9]/m);
  process.kill(Number(/^process_id:(\d+)/m.exec(info)[1]), "SIGKILL");
  await first.says(/starting it again/);
  expect((await api.collect(id)).csv).toBe(csv);

  const rival = serve(flags);
  expect(await rival.exited).toBe(2);
  expect(rival.stderr).toContain("in use");

  await first.stop("SIGKILL");
  await until("Redis to follow its service", async () => (await ping(socket)) === null);
  const second = serve(flags);
  expect((await caller(await urlOf(second)).collect(id)).csv).toBe(csv);
  expect(await second.stop("SIGTERM")).toBe(0);
  expect(await ping(socket)).toBeNull();
});

it("says how to get a Redis when there is none", async () => {
  const server = serve(["--data-dir", cluster.folder], { PATH: cluster.folder });
  expect(await server.exited).toBe(2);
  expect(server.stderr).toContain("apt install redis-server");
});

it("works over TLS with a password and a prefix, and warns of settings that lose jobs", async () => {
  const [key, certificate] = [join(cluster.folder, "key.pem"), join(cluster.folder, "certificate.pem")];
  const subject = ["-subj", "/CN=redis", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(
    "openssl",
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate, ...subject],
    { stdio: "ignore" },
  );
  const port = await freePort();
  const tls = [
    "--bind",
    "127.0.0.1",
    "--tls-port",
    String(port),
    "--tls-cert-file",
    certificate,
    "--tls-key-file",
    key,
    "--tls-auth-clients",
    "no",
  ];
  await cluster.redis(...tls, "--requirepass", "pa55w0rd", "--appendonly", "no", "--maxmemory-policy", "allkeys-lru");

  const server = serve(["--redis-ca", certificate], {
    REDIS_URL: `rediss://:pa55w0rd@127.0.0.1:${port}`,
    POSTERITY_REDIS_PREFIX: "team",
  });
  expect((await caller(await urlOf(server)).fit(SMALL_JOB)).result.stopReason).toBe("completed");
  await server.says(/maxmemory-policy noeviction/);
  await server.says(/appendonly yes/);
  expect(server.stdout + server.stderr).not.toContain("pa55w0rd");
  const redis = new Redis({ path: cluster.socket, password: "pa55w0rd" });
  const keys = await redis.keys("*").finally(() => redis.disconnect());
  expect(new Set(keys.map((name) => name.split(":")[0]))).toEqual(new Set(["team"]));
});

it("works under the least ACL, says what a narrower one lacks, and names each refusal", async () => {
  const rights = leastAcl("posterity");
  const port = await freePort();
  await cluster.redis("--bind", "127.0.0.1", "--port", String(port));
  const grant = (rules) => cluster.inRedis((redis) => redis.call("ACL", "SETUSER", "fit", ...rules.split(" ")));
  const start = () => serve(["--redis", `redis://fit:pa55w0rd@127.0.0.1:${port}`, "--checkpoint-seconds", "0.1"]);
  const exercise = async (api) => {
    const job = { ...SMALL_JOB, data: Array.from({ length: 5000 }, (_, i) => Math.sin(i)) };
    await api.collect(await until("a job to be accepted", () => api.submit(job).catch(() => null)));
    const id = await api.submit(ENDLESS_JOB);
    await api.reaches(id, ({ hasResult }) => hasResult);
    await api.http.post(`/v1/jobs/${id}/cancel`).expect(200);
    await api.http.delete(`/v1/jobs/${id}`).expect(204);
  };
  expect(readFileSync("docs/operations.md", "utf8")).toContain(rights);

  await grant(`on >pa55w0rd ${rights}`);
  const least = start();
  await exercise(caller(await urlOf(least)));
  await least.stop("SIGTERM");
  const denials = await cluster.inRedis((redis) => redis.call("ACL", "LOG"));
  expect(denials.map((entry) => entry[entry.indexOf("object") + 1]).filter((name) => !/^config/.test(name))).toEqual(
    [],
  );

  await grant("resetchannels");
  const mute = start();
  const api = caller(await urlOf(mute));
  await mute.says(/denies the channel posterity:events/);
  await exercise(api);
  await grant("-evalsha");
  expect((await api.http.post("/v1/jobs").send(SMALL_JOB).expect(503)).body.detail).toContain("ACL");
  await mute.says(/NOPERM.*evalsha.*A request was refused/);

  const refused = start();
  expect(await refused.exited).toBe(2);
  expect(refused.stderr).toContain("denies EVALSHA");
});
