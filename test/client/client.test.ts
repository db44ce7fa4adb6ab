import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster, Spawned, posterity } from "../../scripts/cluster.js";
import { Client } from "../../src/client/index.js";
import { ENDLESS_JOB, SMALL_JOB, rejectionJob } from "../support/jobs.js";
import { hasPython, hasR } from "../support/programs.js";

const cluster = new Cluster();
const environment = { POSTERITY_API_KEY: "secret" };
let url, client;

beforeAll(async () => {
  await cluster.redis();
  [{ url }] = await Promise.all([
    cluster.api([], { POSTERITY_API_KEYS: "lab:secret" }),
    cluster.worker(["--checkpoint-seconds", "0.1"]),
  ]);
  client = new Client({ url, key: "secret" });
});
afterAll(() => cluster.close());

function jobFile(job) {
  const path = join(cluster.folder, "job.json");
  writeFileSync(path, JSON.stringify(job));
  return path;
}

describe("the typed client", () => {
  it("submits, reports progress, and fetches the result, the draws and the report", async () => {
    const states = [];
    const { id, result } = await client.fit(SMALL_JOB, { onProgress: ({ state }) => states.push(state) });
    expect([states.at(-1), result.draws.count]).toEqual(["succeeded", 100]);
    expect(await client.draws(id)).toMatch(/^mu,weight/);
    expect(await client.report(id)).toContain("The posterior of mu");
    await client.delete(id);
    await expect(client.status(id)).rejects.toMatchObject({ status: 404 });
  });

  it("throws the service's problem for a bad job, and the reason for one that fails", async () => {
    await expect(client.fit({ ...SMALL_JOB, model: "none" })).rejects.toMatchObject({
      problem: { errors: [{ field: "model" }] },
    });
    await expect(
      client.fit({ ...SMALL_JOB, method: { name: "abc-rejection", simulations: 100, tolerance: 0 } }),
    ).rejects.toThrow("method.tolerance");
  });

  it("makes one job of a submission whose replies are lost", async () => {
    let replies = 0;
    const proxy = createServer((incoming, outgoing) => {
      const relay = (reply) => {
        if (++replies > 2) return reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
        reply.resume();
        return replies === 1 ? outgoing.destroy() : outgoing.writeHead(503).end();
      };
      incoming.pipe(request(url + incoming.url, { method: incoming.method, headers: incoming.headers }, relay));
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const { id } = await new Client({ url: `http://127.0.0.1:${proxy.address().port}`, key: "secret" }).submit({
      ...SMALL_JOB,
      labels: ["lost"],
    });
    proxy.close().closeAllConnections();
    const { data } = await client.api.GET("/v1/jobs", { params: { query: { label: "lost" } } });
    expect([replies, data.jobs.map((job) => job.id)]).toEqual([3, [id]]);
  });
});

describe.each([
  ["python3", "fit.py", hasPython],
  ["Rscript", "fit.R", hasR("curl", "jsonlite")],
])("the example for %s", (command, file, isInstalled) => {
  it.skipIf(!isInstalled)("posts a job and finds the mean from its weighted draws", async () => {
    const job = { ...SMALL_JOB, method: { name: "abc-smc", particles: 200, maxGenerations: 4 } };
    const script = new Spawned(command, [join("examples", "clients", file), jobFile(job), url], environment);
    expect(await script.exited, script.stderr).toBe(0);
    expect(Number(/^mu (\S+)/.exec(script.stdout)[1])).toBeCloseTo(
      (await client.fit(job)).result.parameters[0].mean,
      5,
    );
  });
});

describe("the commands for a service", () => {
  const output = async (...flags) => {
    const command = posterity([...flags, "--url", url], environment);
    expect(await command.exited, command.stderr).toBe(0);
    return command.stdout;
  };

  it("list, show and cancel a job, and print no control character of its label", async () => {
    const { id } = await client.submit({ ...ENDLESS_JOB, labels: ["\u001b[2Jwiped"] });
    await expect.poll(async () => (await client.status(id)).hasResult, { timeout: 60_000 }).toBe(true);
    expect(await output("jobs", "--state", "running")).toMatch(new RegExp(`${id}  running.*\uFFFD\\[2Jwiped`));
    expect(await output("status", id)).toMatch(/^running: \d+%.*simulations/);
    expect(await output("cancel", id)).toMatch(/^cancelled\n[^]*\nmu .*█/);
  });

  it("cancel the job on Ctrl-C, and print what it had", async () => {
    const run = posterity(["run", jobFile(rejectionJob(1e12)), "--url", url], environment);
    const [, id] = await run.says(/^Job (\S+)/m);
    await expect.poll(async () => (await client.status(id)).hasResult, { timeout: 60_000 }).toBe(true);
    expect(await run.stop("SIGINT")).toBe(0);
    expect([(await client.status(id)).state, run.stdout]).toEqual([
      "cancelled",
      expect.stringContaining("The job was cancelled"),
    ]);
  });

  it("say where the key goes", async () => {
    const command = posterity(["jobs", "--url", url]);
    expect([await command.exited, command.stderr]).toEqual([1, expect.stringContaining("POSTERITY_API_KEY")]);
  });
});
