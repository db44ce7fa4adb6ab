import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster, posterity, readMetric } from "../../scripts/cluster.js";
import { ma2Posterior } from "../../validation/ma2.js";
import { simulate } from "../../validation/simulate.js";
import { caller } from "../support/caller.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../support/posterior.js";
import { shifted } from "../support/seed.js";

const cluster = new Cluster();
let api, workers;

beforeAll(async () => {
  await cluster.redis();
  const [server, ...started] = await Promise.all([cluster.api(), cluster.worker(), cluster.worker()]);
  [api, workers] = [caller(server.url), started];
});
afterAll(() => cluster.close());

const simulationsOf = (worker) => readMetric(worker.metricsUrl, "posterity_simulations_total");

describe("through HTTP with two workers", () => {
  it.each(["abc-rejection", "abc-smc", "bsl", "lfire"])(
    "%s matches the conjugate posterior by its name alone",
    async (name) => {
      const { result } = await api.fit({ ...CONJUGATE_JOB, method: { name }, seed: shifted(2) });
      expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.03 });
      expect(result.warnings).toEqual([]);
    },
  );

  it("bsl matches the exact MA(2) posterior", async () => {
    const data = await simulate({ model: "ma2", theta: [0.6, 0.2], observations: 30, seed: 2 });
    const { result } = await api.fit({
      model: "ma2",
      data,
      summaries: ["identity"],
      method: { name: "bsl", targetEss: 500 },
      seed: shifted(2),
    });
    ma2Posterior(data).forEach((exact, j) => expectPosterior(result.parameters[j], exact, { bias: 0.05 }));
  });

  it("spreads one job over every worker, and over one that joins while it runs", async () => {
    const before = await Promise.all(workers.map(simulationsOf));
    const id = await api.submit({ ...CONJUGATE_JOB, method: { name: "abc-rejection", simulations: 1e11 } });
    await api.reaches(id, ({ progress }) => progress.simulations > 0);
    workers.push(await cluster.worker());
    for (const [i, worker] of workers.entries())
      await expect.poll(() => simulationsOf(worker), { timeout: 60_000 }).toBeGreaterThan(before[i] ?? 0);
    await api.http.delete(`/v1/jobs/${id}`).expect(204);
  });
});

it("gives the same draws on one thread, two threads, three workers and one worker", async () => {
  const methods = [
    { name: "abc-rejection", simulations: 200_000 },
    { name: "abc-smc", particles: 300, maxGenerations: 5 },
    { name: "bsl", iterations: 200 },
    { name: "lfire", draws: 40, simulationsPerDraw: 100, marginalSimulations: 100, penalties: 20 },
  ];
  const data = await simulate({ model: "ma2", theta: [0.6, 0.2], observations: 50, seed: 3 });
  const jobs = methods.map((method) => ({ model: "ma2", data, method, seed: "the same" }));
  const served = () => Promise.all(jobs.map(async (job) => (await api.fit(job)).csv));
  const local = (threads) =>
    Promise.all(
      jobs.map(async (job, i) => {
        const [input, output] = [join(cluster.folder, `${i}.json`), join(cluster.folder, `${i}.csv`)];
        writeFileSync(input, JSON.stringify(job));
        expect(await posterity(["run", input, "--threads", threads, "--draws", output]).exited).toBe(0);
        return readFileSync(output, "utf8");
      }),
    );
  while (workers.length < 3) workers.push(await cluster.worker());
  const expected = await served();
  expect(new Set(expected).size).toBe(4);
  await Promise.all(workers.splice(1).map((worker) => worker.stop("SIGTERM")));
  expect(await served()).toEqual(expected);
  expect(await local("1")).toEqual(expected);
  expect(await local("2")).toEqual(expected);
});
