import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster, posterity, until } from "../../scripts/cluster.js";
import { compileIsolated } from "../../src/models/compiler/isolated.js";
import { manifestSchema } from "../../src/models/manifest.js";
import { checkInterface } from "../../src/models/wasm-interface.js";
import { packagePath } from "../../src/platform/package.js";
import { caller } from "../support/caller.js";
import { MU, modelsFolder } from "../support/folder.js";
import { CONJUGATE_JOB } from "../support/posterior.js";
import { hasPython } from "../support/programs.js";

const cluster = new Cluster();
const folder = modelsFolder();
const method = { name: "abc-rejection", simulations: 2000 };
let ann, bob, url, worker;

folder.addPython("drift", 'data = [gauss(theta["mu"], 1)]');
folder.add("unfinished", {}, {});

beforeAll(async () => {
  await cluster.redis();
  const starting = cluster.api(["--max-uploads", "4", "--max-dataset-mb", "1"], { POSTERITY_API_KEYS: "ann:a,bob:b" });
  [{ url }, worker] = await Promise.all([starting, cluster.worker(["--models", folder.path])]);
  [ann, bob] = [caller(url, "a"), caller(url, "b")];
});
afterAll(() => cluster.close());

const upload = (who, model) => who.http.post("/v1/models").send(model);
const binaryOf = (name) => readFileSync(packagePath("dist", "models", `${name}.wasm`));

describe("an uploaded model", () => {
  it("from a built-in's source gives the built-in's draws, for its own key alone", async () => {
    const { body: normal } = await ann.http.get("/v1/models/normal");
    expect((await upload(ann, normal).expect(422)).body.errors[0].field).toBe("name");
    const { id } = (await upload(ann, { ...normal, name: "mine" }).expect(201)).body;
    const job = { ...CONJUGATE_JOB, method, seed: 1 };
    const { csv } = await ann.fit(job);
    for (const model of ["mine", id]) expect((await ann.fit({ ...job, model })).csv).toBe(csv);
    await bob.http.get(`/v1/models/${id}`).expect(404);
    await bob.http.delete(`/v1/models/${id}`).expect(404);
    await bob.http
      .post("/v1/jobs")
      .send({ ...job, model: id })
      .expect(422);
  });

  it("is pinned by a job, whatever then becomes of its name", async () => {
    const { source: _source, ...manifest } = (await ann.http.get("/v1/models/exponential")).body;
    const model = { ...manifest, name: "binary", wasm: binaryOf("exponential").toString("base64") };
    const first = (await upload(ann, model).expect(201)).body.id;
    const id = await ann.submit({ model: "binary", data: [1, 2], method: { ...method, simulations: 1e11 } });
    const second = (await upload(ann, { ...(await ann.http.get("/v1/models/binary")).body, description: "New" })).body
      .id;
    const listed = (await ann.http.get("/v1/models")).body.models.filter(({ name }) => name === "binary");
    expect(listed.map((entry) => entry.id)).toEqual([second, first]);
    await ann.http.delete("/v1/models/binary").expect(204);
    await ann.http.get(`/v1/models/${first}`).expect(404);
    await ann.http.delete("/v1/models/normal").expect(409);
    await ann.reaches(id, ({ hasResult }) => hasResult);
    await ann.http.post(`/v1/jobs/${id}/cancel`);
    expect((await ann.collect(id)).result.provenance.model.hash).toBe(first);
  });

  it("that misbehaves fails its own job only, and shares no state with the next", async () => {
    const source = `import { Vector, random } from "posterity";
import { config } from "posterity/inputs";
let calls = 0;
function deep(n: f64): f64 { return n < 0 ? 0 : Math.sqrt(deep(n + 1) + n); }
export function simulate(theta: Vector, out: Vector): void {
  while (config.fault == 1) calls++;
  if (config.fault == 2) out[out.length / 2 + 5] = 1;
  if (config.fault == 3) out[0] = deep(1);
  if (config.fault == 4) out[0] = new Vector(100_000_000)[<i32>(calls / 2)];
  out[0] += random.normal(theta[0], 1) + f64(calls++) / 1000.0;
}`;
    await upload(ann, {
      name: "unruly",
      parameters: MU,
      config: { fault: { type: "integer" } },
      timeoutSeconds: 2,
      source,
    }).expect(201);
    const job = (fault) => ({ model: { name: "unruly", config: { fault } }, data: [1], method, seed: 1 });
    for (const [i, message] of [/endless loop/, /index is out of range/, /recursion/, /256 MB/].entries())
      expect((await ann.ended(await ann.submit(job(i + 1)))).error.message).toMatch(message);
    // Such a model's draws depend on the order of its tasks. But a job that inherited the 2,000 calls of the one before
    // would add 2 to each output, and so have a mean lower by 1.
    const [first, second] = [await ann.fit(job(0)), await ann.fit(job(0))].map(
      ({ result }) => result.parameters[0].mean,
    );
    expect(Math.abs(second - first)).toBeLessThan(0.3);
    const { body } = await ann.http
      .post("/v1/models/unruly/check")
      .send({ config: { fault: 0 }, data: [1] })
      .expect(200);
    expect(body).toMatchObject({ ok: false, findings: [{ code: "not-repeatable" }] });
  });

  it("is refused with the line, the column and the source of each fault", async () => {
    const messages = async (body) => {
      const source = `import { Vector } from "posterity";\n${body}`;
      const { errors } = (await upload(ann, { name: "bad", parameters: MU, source }).expect(422)).body;
      return errors.map(({ message }) => message);
    };
    const simulate = (body) => `export function simulate(theta: Vector, out: Vector): void {\n${body}\n}`;
    expect(await messages(simulate("  out[0] = thetta[0];"))).toEqual([
      expect.stringMatching(/^Line 3, column 12: .*thetta.*\n +out\[0\] = thetta/),
    ]);
    const divisions =
      "let a = 1, b = 2;\nconst half = a / b;\nout[0] = a * (a / b) + half;\nout[a / b] = out.length / 2;";
    expect((await messages(simulate(divisions))).map((text) => text.slice(0, 30))).toEqual([
      "Line 4, column 14: This intege",
      "Line 5, column 15: This intege",
      "Line 6, column 14: This intege",
    ]);
    expect(await messages("export function simulat(): void {}")).toEqual([
      expect.stringContaining("export function simulate(theta"),
    ]);
    writeFileSync(join(cluster.folder, "private.ts"), "export const hidden = 1;");
    const [unread] = await messages(`import { hidden } from "${"../".repeat(12)}${cluster.folder.slice(1)}/private";`);
    expect(unread).toMatch(/^Line 2, .*not found/);
  });

  it("can name no command", async () => {
    const { body } = await upload(ann, { name: "program", parameters: MU, command: ["true"] }).expect(422);
    expect(body.errors[0].field).toBe("command");
  });

  it("is not compiled for ever", async () => {
    const manifest = manifestSchema.parse({ name: "slow", parameters: MU });
    await expect(compileIsolated({ manifest, source: "" }, 0.01)).rejects.toThrow(/took over .* processor time/);
  });

  const memory = (...limits) => [5, limits.length + 1, 1, ...limits, 7, 10, 1, 6, ...Buffer.from("memory"), 2, 0];
  it.each([
    [[1, 2, 3], /not valid/],
    [[1, 4, 1, 0x60, 0, 0, 2, 7, 1, 1, 97, 1, 98, 0, 0], /imports "a.b"/],
    [[], /does not export its memory/],
    [memory(0, 0xff, 0x7f), /16383 pages/],
    [memory(3, 1, 1), /shared/],
    [[4, 6, 1, 0x70, 0, 0xff, 0xff, 0x7f, ...memory(0, 1)], /table entries/],
    [memory(0, 1), /no function posterity_abi/],
  ])("as a binary is checked (%#)", (sections, message) => {
    expect(() => checkInterface(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, ...sections), ["simulate"], "wasm")).toThrow(
      message,
    );
  });
});

describe("an uploaded table", () => {
  const send = (who, text, type = "text/csv") => who.http.post("/v1/datasets").type(type).send(text);

  it("has one id under any media type, gives the draws of inline data, and is its key's alone", async () => {
    const { id, rows } = (await send(ann, `y\n${CONJUGATE_JOB.data.join("\n")}`).expect(201)).body;
    expect(rows).toBe(8);
    for (const type of ["application/json", "application/x-www-form-urlencoded"])
      expect((await send(ann, JSON.stringify({ y: CONJUGATE_JOB.data }), type)).body.id).toBe(id);
    const job = { ...CONJUGATE_JOB, method, seed: 1 };
    expect((await ann.fit({ ...job, data: undefined, dataset: id })).csv).toBe((await ann.fit(job)).csv);
    await bob.http.get(`/v1/datasets/${id}`).expect(404);
    await bob.http.delete(`/v1/datasets/${id}`).expect(404);
    expect((await ann.http.get("/v1/datasets")).body.datasets).toMatchObject([{ id }]);
    await cluster.inRedis((redis) => redis.hincrby(`posterity:uploads:datasets:ann:${id}`, "format", 1));
    await ann.http.get(`/v1/datasets/${id}`).expect(503);
    await ann.http.delete(`/v1/datasets/${id}`).expect(204);
    await ann.http.get(`/v1/datasets/${id}`).expect(404);
  });

  it("is refused when it is empty, too large or one too many", async () => {
    await send(bob, "").expect(422);
    await send(bob, "1\n".repeat(500_001)).expect(413);
    for (const text of ["1", "2", "3", "4", "4"]) await send(bob, text).expect(201);
    expect((await send(bob, "5").expect(409)).body.detail).toMatch(/4 datasets/);
  });
});

describe("the command line", () => {
  it("writes a model, runs it from its folder, uploads it, and gets the same draws from a file of data", async () => {
    const [path, data] = [join(cluster.folder, "models", "fresh"), join(cluster.folder, "data.csv")];
    const command = async (...flags) => {
      const child = posterity(flags, { POSTERITY_API_KEY: "a", XDG_CACHE_HOME: cluster.folder });
      expect(await child.exited, child.stderr).toBe(0);
      return child.stdout;
    };
    await command("model", "new", path);
    writeFileSync(data, "Level;Note\n9,8;a\n7,1;b\n5,6;c\n");
    const run = async (...flags) =>
      JSON.parse(await command("run", join(path, "job.json"), "--data", data, "--json", ...flags));
    const local = await run("--models", join(path, ".."), "--threads", "1");
    await command("model", "upload", path, "--url", url);
    expect((await run("--url", url)).parameters).toEqual(local.parameters);
  });
});

describe.skipIf(!hasPython)("an operator's model", () => {
  const job = { model: "drift", data: [1], method, seed: 1 };

  it("is offered by an API with no folder, which shows no command", async () => {
    const { text } = await until(
      "the worker",
      async () => (await ann.http.get("/v1/models/drift")).ok && ann.http.get("/v1/models"),
    );
    expect(text).toContain('"drift"');
    expect(text).not.toMatch(/python|simulate\.py|posterity-models|unfinished/);
    expect(worker.stderr).toContain("The model has no code");
    expect((await bob.fit(job)).result.simulations.failed).toBe(0);
    expect((await ann.http.post("/v1/models/drift/check").expect(200)).body).toMatchObject({
      ok: true,
      shape: { mostRows: 1 },
    });
  });

  it("waits, and says why, until a worker has the same version", async () => {
    folder.addPython("drift", 'data = [gauss(theta["mu"], 2)]');
    const newer = caller((await cluster.api(["--models", folder.path])).url);
    const id = await newer.submit(job);
    await newer.reaches(id, ({ notice }) => notice?.includes("this version"));
    await cluster.worker(["--models", folder.path]);
    expect((await newer.ended(id)).state).toBe("succeeded");
  });
});
