import { afterAll, beforeAll, expect, it } from "vitest";
import { Cluster, posterity } from "../../scripts/cluster.js";
import { Client } from "../../src/client/index.js";
import { caller } from "../support/caller.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/jobs.js";

const cluster = new Cluster();
let url, api, client, fit;

beforeAll(async () => {
  await cluster.redis();
  [{ url }] = await Promise.all([cluster.api([], { POSTERITY_API_KEYS: "a:one,b:two" }), cluster.worker()]);
  [api, client] = [caller(url, "one"), new Client({ url, key: "one" })];
  fit = await api.fit({ ...SMALL_JOB, derived: { twice: "2 * mu" } });
});
afterAll(() => cluster.close());

const post = (id, body, headers = {}) => api.http.post(`/v1/jobs/${id}/predictions`).set(headers).send(body);

it("predicts as an ordinary job, whose provenance gives the same trajectories on more workers", async () => {
  const { body, headers } = await post(fit.id, { rows: 3 }, { prefer: "wait=60" }).expect(202);
  expect([body.state, body.method, headers.location]).toEqual(["succeeded", "predict", `/v1/jobs/${body.id}`]);
  const { result, csv } = await api.collect(body.id);
  expect(result.predictions.y.quantiles["0.5"]).toHaveLength(3);
  expect(csv).toMatch(/^mu,twice,y\[1\],y\[2\],y\[3\],weight\n/);
  await cluster.worker();
  const again = await api.http.post("/v1/predictions").send(result.provenance.job).expect(202);
  expect((await api.collect(again.body.id)).csv).toBe(csv);
  expect(await client.report(body.id)).toContain("Predictions from the posterior");
  await post(body.id, {}).expect(422);
});

it("takes no body, and honours an idempotency key", async () => {
  const key = { "idempotency-key": "once" };
  expect((await post(fit.id, undefined, key).expect(202)).body.id).toBe((await post(fit.id, {}, key)).body.id);
  await post(fit.id, { rows: 2 }, key).expect(409);
});

it("refuses another key's job, an unfinished one and a wrong field", async () => {
  const other = caller(url, "two").http;
  await other.post(`/v1/jobs/${fit.id}/predictions`).send({}).expect(404);
  await other.post("/v1/predictions").send({ job: fit.id }).expect(422);
  const endless = await api.submit(ENDLESS_JOB);
  await post(endless, {}).expect(409);
  await client.delete(endless);
  expect((await post(fit.id, { set: { nu: 1 } }).expect(422)).body.errors[0].field).toBe("set.nu");
});

it("is offered by the client and the command", async () => {
  const { result } = await client.predict({ model: "exponential" }, { rows: 2, draws: 50 });
  expect(result.provenance.job.from).toBe("prior");
  const command = posterity(["predict", fit.id, "--url", url, "--set", "mu=100"], { POSTERITY_API_KEY: "one" });
  expect([await command.exited, command.stdout]).toEqual([0, expect.stringMatching(/^ +8 +(99\.9|100\.0)/m)]);
});

it("plots the data and each derived value", async () => {
  const { sets } = (await api.http.get(`/v1/jobs/${fit.id}/panels`).expect(200)).body;
  expect(sets[0].panels[0].rug).toEqual(SMALL_JOB.data);
  expect(await client.report(fit.id)).toMatch(/The data and the fit[^]*The posterior of twice/);
});

it("gives a job's simulations as a table that another job reads, and continues from them", async () => {
  const { id, rows } = await client.uploadDataset(new Blob([await client.simulations(fit.id)]));
  expect(rows).toBe(3000);
  const method = { name: "abc-rejection", table: { dataset: id } };
  const { id: tabled, result } = await api.fit({ observedSummaries: [11 / 8], method });
  expect(result.parameters[0].mean).toBeCloseTo(fit.result.parameters[0].mean, 9);
  await api.http.get(`/v1/jobs/${tabled}/simulations?format=csv`).expect(409);
  const more = await api.fit({ ...SMALL_JOB, method: { ...SMALL_JOB.method, continue: fit.id } });
  expect(more.result.details.keptSimulations).toBe(6000);
});
