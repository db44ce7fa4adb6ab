import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { Cluster, Spawned } from "../../scripts/cluster.js";
import { caller } from "../support/caller.js";
import { SMALL_JOB } from "../support/jobs.js";
import { findProgram } from "../support/programs.js";

function promtool(flags, input = "") {
  const { status, stdout, stderr } = spawnSync("promtool", flags, { input, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
}

describe.skipIf(!findProgram("prometheus") || !findProgram("promtool"))("with Prometheus on a live service", () => {
  let cluster, api, targets, address;

  beforeAll(async () => {
    cluster = new Cluster();
    await cluster.redis();
    const [server, worker] = await Promise.all([
      cluster.api(["--store", join(cluster.folder, "store")]),
      cluster.worker(),
    ]);
    api = caller(server.url);
    targets = [`${server.url}/metrics`, worker.metricsUrl];
    const scrapes = parse(readFileSync("deploy/prometheus/prometheus.yml", "utf8")).scrape_configs.map(
      ({ job_name }, i) => ({
        job_name,
        static_configs: [{ targets: [new URL(targets[i]).host] }],
      }),
    );
    const config = join(cluster.folder, "prometheus.yml");
    writeFileSync(config, stringify({ global: { scrape_interval: "1s" }, scrape_configs: scrapes }));
    const flags = [
      `--config.file=${config}`,
      `--storage.tsdb.path=${join(cluster.folder, "tsdb")}`,
      "--web.listen-address=127.0.0.1:0",
    ];
    [, address] = await cluster.own(new Spawned("prometheus", flags)).says(/msg="Listening on" .*?address=(\S+)/);
    await api.submit({ ...SMALL_JOB, method: { name: "abc-smc", tolerance: 0 }, budget: { simulations: 1e12 } });
  });
  afterAll(() => cluster.close());

  it("every panel's query returns data", async () => {
    const { panels } = JSON.parse(readFileSync("deploy/grafana/dashboards/posterity.json", "utf8"));
    const queries = panels.flatMap(({ targets = [] }) =>
      targets.map(({ expr }) => expr.replaceAll("$__rate_interval", "2m")),
    );
    expect(queries.length).toBeGreaterThan(15);
    const hasData = async (query) => {
      const reply = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
      return reply.ok && (await reply.json()).data.result.some(({ value }) => Number.isFinite(Number(value[1])));
    };
    const empty = async () => {
      await api.fit(SMALL_JOB);
      const found = await Promise.all(queries.map(hasData));
      return queries.filter((_, i) => !found[i]);
    };
    await expect.poll(empty, { timeout: 90_000, interval: 500 }).toEqual([]);
  });

  it("promtool passes the metrics, the rules and the configuration, and every rule reads metrics that exist", async () => {
    const pages = await Promise.all(targets.map(async (url) => (await fetch(url)).text()));
    for (const page of pages) promtool(["check", "metrics"], page);
    promtool(["check", "config", "deploy/prometheus/prometheus.yml"]);
    for (const name of readFileSync("deploy/prometheus/alerts.yml", "utf8").match(/posterity_\w+/g))
      expect(pages.join("")).toMatch(new RegExp(`^${name}\\b`, "m"));
  });
});
