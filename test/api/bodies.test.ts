import { once } from "node:events";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, it } from "vitest";
import { z } from "zod";
import { Cluster } from "../../scripts/cluster.js";
import { parseInput } from "../../src/platform/validation.js";
import { caller } from "../support/caller.js";

/** The limit on bodies and the heap are both a quarter of the 32 and 512 MB for which the promise is made. */
const SCALE = Number(process.env.TEST_BODY_SCALE ?? 0.25);
const BYTES = 32e6 * SCALE - 1000;
const cluster = new Cluster();
let server, ann;

beforeAll(async () => {
  await cluster.redis();
  server = await cluster.api(["--max-body-mb", String(32 * SCALE), "--max-dataset-mb", "1"], {
    NODE_OPTIONS: `--max-old-space-size=${512 * SCALE}`,
    POSTERITY_API_KEYS: "ann:a,bob:b",
  });
  ann = caller(server.url, "a");
});
afterAll(() => cluster.close());

const list = (item, share = 1) => `[${`${item},`.repeat((share * BYTES) / (item.length + 1))}${item}]`;
const fields = (count, value) => `{${Array.from({ length: count }, (_, i) => `"k${i}":${value}`)}}`;
const job = (rest) => `{"model":"normal","data":[1,2],${rest}}`;
const [JOBS, CHECK, MODELS] = ["/v1/jobs", "/v1/models/normal/check", "/v1/models"];

it.each([
  ["quoted numbers", CHECK, () => `{"data":${list('"1.25"', 0.3)}}`],
  ["empty rows", CHECK, () => `{"data":${list("[]", 0.1)}}`],
  ["one fault after many numbers", CHECK, () => `{"data":${list("1.2345").replace(/]$/, ",{}]")}}`],
  ["a list for a job", CHECK, () => list("1.5")],
  ["nothing but objects", JOBS, () => job(`"summaries":${list("{}")}`)],
  ["nothing but lists", JOBS, () => `{"data":${list("[1]")}}`],
  ["one endless row", JOBS, () => `{"model":"normal","data":[${list("1", 0.7)}]}`],
  ["endless priors", JOBS, () => job(`"prior":${fields(2e6 * SCALE, "1")}`)],
  ["as many wrong priors as fit", JOBS, () => job(`"prior":${fields(49_000, '{"dist":"x"}')}`)],
  ["numbers for labels", JOBS, () => job(`"labels":${list("1", 0.7)}`)],
  ["options out of range", JOBS, () => job(`"summaries":[{"name":"quantiles","probs":${list("7", 0.7)}}]`)],
  ["an endless name", JOBS, () => job(`"${"n".repeat(BYTES)}":1`)],
  ["a wrong default", MODELS, () => `{"name":"m","config":{"a":{"type":"vector","default":${list("null")}}}}`],
])("refuses the largest body of %s briefly, and lives", async (_name, route, body) => {
  const { status, text } = await ann.http.post(route).type("json").send(body());
  expect([413, 422]).toContain(status);
  expect(text.length).toBeLessThan(20_000);
  await ann.http.get("/healthz").expect(200);
});

it("leaves a long list at its first number out of range, and finds every fault of a short one", () => {
  let checked = 0;
  const schema = z.object({ rows: z.array(z.array(z.number().refine((value) => ++checked && value > 0))).optional() });
  const rows = Array.from({ length: 100 }, () => new Array(100).fill(1));
  expect(parseInput(schema, { rows })).toEqual({ rows });
  checked = 0;
  expect(() => parseInput(schema, { rows: rows.map((row) => row.map(() => -1)) })).toThrow(/^rows\[0]\[0]: [^\n]*$/);
  expect(checked).toBe(1);
  expect(() => parseInput(schema, { rows: [[-1, -1]] })).toThrow(/rows\[0]\[1]/);
});

it("reads no more of a key's large uploads at once than the limit, and holds up no other key", async () => {
  const table = "1\n".repeat(300_000);
  const slow = request(`${server.url}/v1/datasets`, { method: "POST", headers: { authorization: "Bearer a" } });
  slow.on("error", () => undefined);
  await new Promise((resolve) => slow.write(table, resolve));
  await caller(server.url, "b").http.post("/v1/datasets").type("text/csv").send(table).expect(201);
  const next = ann.http
    .post("/v1/datasets")
    .type("text/csv")
    .send(table)
    .then(({ status }) => status);
  await ann.http.post("/v1/datasets").type("text/csv").send("1\n2").expect(201);
  expect(await Promise.race([next, sleep(500, "waiting")])).toBe("waiting");
  slow.destroy();
  expect(await next).toBe(201);

  const endless = request(`${server.url}/v1/datasets`, { method: "POST", headers: { authorization: "Bearer a" } });
  endless.on("error", () => undefined).write(table + table);
  expect((await once(endless, "response"))[0].statusCode).toBe(413);
});
