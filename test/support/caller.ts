import request from "supertest";
import { until } from "../../scripts/cluster.js";

/** A client of a running API. */
export function caller(url, secret = undefined) {
  const http = request.agent(url).set(secret ? { authorization: `Bearer ${secret}` } : {});
  const status = async (id) => (await http.get(`/v1/jobs/${id}`).expect(200)).body;
  const reaches = (id, test) =>
    until(`job ${id} to meet ${test}`, async () => {
      const { body, ok } = await http.get(`/v1/jobs/${id}`);
      return ok && test(body) && body;
    });
  const submit = async (job) => {
    const { status: code, body } = await http.post("/v1/jobs").send(job);
    if (code !== 202) throw new Error(`${code}: ${body.detail}`);
    return body.id;
  };
  const ended = (id) => reaches(id, ({ finishedAt }) => finishedAt !== null);
  // By design the API answers 503 when Redis takes about a second, as it may on a busy machine. Callers then ask again.
  const read = (path) =>
    http
      .get(path)
      .retry(5, (_, response) => response?.status === 503)
      .expect(200);
  const collect = async (id) => {
    const { state, error } = await ended(id);
    if (state === "failed") throw new Error(error.message);
    const result = (await read(`/v1/jobs/${id}/result`)).body;
    return { id, result, csv: (await read(`/v1/jobs/${id}/draws?format=csv`)).text };
  };
  return { http, status, reaches, submit, ended, collect, fit: async (job) => collect(await submit(job)) };
}
