import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { posterity, until } from "../../scripts/cluster.js";
import { LocalEngine } from "../../src/jobs/local.js";
import { bindModel } from "../../src/models/binding.js";
import { FolderCatalog } from "../../src/models/folder/catalog.js";
import { openModel } from "../../src/models/hosts/open.js";
import { parseReply, seedOf } from "../../src/models/hosts/program/protocol.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { packagePath } from "../../src/platform/package.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { fit } from "../support/fit.js";
import { MU, modelsFolder } from "../support/folder.js";
import { hasPython } from "../support/programs.js";
import { forAll } from "../support/property.js";
import { expectReproducible } from "../support/reproducible.js";
import { keyFromSeed } from "../support/seed.js";

const folder = modelsFolder();
const adapter = { "posterity.py": readFileSync(packagePath("examples/models/decay-python/posterity.py")) };
const key = keyFromSeed(1);
const opened = [];
afterAll(() => opened.forEach((model) => model.close()));

async function open(name, columns = { y: [0] }, config = undefined) {
  const table = { names: Object.keys(columns), columns: Object.values(columns).map((list) => Float64Array.from(list)) };
  const { binding } = bindModel(await new FolderCatalog(folder.path).find(name), { table, config });
  opened.push(await openModel(binding, { pulse: new Pulse(), modelsFolder: folder.path, log: () => undefined }));
  return opened.at(-1);
}

/** For each θ, its output or the reason for its failure. */
async function outputs(model, mus, first = 0) {
  const { values, stride, lengths, reasons } = await model.simulate(rowsFrom(mus.map((mu) => [mu].flat())), key, first);
  return mus.map((_, i) =>
    lengths[i] < 0 ? (reasons.get(i) ?? null) : [...values.slice(i * stride).slice(0, lengths[i])],
  );
}

describe("the protocol", () => {
  it("gives a million simulations a million seeds of 31 bits, which differ between keys", () => {
    const seeds = Float64Array.from({ length: 1e6 }, (_, i) => seedOf(key, i)).sort();
    expect(seeds.every((seed, i) => seed >= 0 && seed < 2 ** 31 && seed !== seeds[i - 1])).toBe(true);
    expect(new Set([seedOf(key, 5), seedOf(keyFromSeed(2), 5), seedOf(key, 2 ** 31 + 5)]).size).toBe(3);
  });

  it("unpacks arrays of any shape bit for bit, and takes bytes that do not fill their shape for no reply", () => {
    const packed = (values, shape) => ({
      "@doubles": Buffer.from(Float64Array.from(values).buffer).toString("base64"),
      "@shape": shape,
    });
    const parse = (data) => parseReply(JSON.stringify({ data }));
    forAll(fc.array(fc.array(fc.double(), { minLength: 3, maxLength: 3 }), { minLength: 1 }), (rows) => {
      const data = { a: packed(rows.flat(), [rows.length, 3]), b: [packed(rows[0])] };
      expect(parse(data)).toEqual({ data: { a: rows, b: [rows[0]] } });
    });
    for (const shape of [[3], [1e9, 0], [-1, -2], [], "2"]) expect(parse(packed([1, 2], shape))).toBeNull();
  });

  it("reads the numbers that JSON lacks, and leaves text alone", () => {
    expect(parseReply('{"data": [NaN, -Infinity, inf, NA, 1]}')).toEqual({
      data: [null, -Infinity, Infinity, null, 1],
    });
    expect(parseReply('{"error": "got NaN", "data": NaN}')).toEqual({ error: "got NaN" });
    forAll(fc.string(), (line) => parseReply(line) === null);
  });

  it.skipIf(!hasPython)("sends a bare program three fields, and none of the service's secrets", async () => {
    folder.addPython(
      "bare",
      'data = [sorted(request) == ["config", "seed", "theta"], "SOME_SECRET" in os.environ, int(os.environ["GIVEN"])]',
      { env: { GIVEN: "7" } },
    );
    process.env.SOME_SECRET = "1";
    expect(await outputs(await open("bare", { y: [0, 0, 0] }), [0])).toEqual([[1, 0, 7]]);
    delete process.env.SOME_SECRET;
  });
});

describe.skipIf(!hasPython)("a program's fault", () => {
  folder.addPython(
    "faulty",
    `mu = theta["mu"]
data = [gauss(mu, 1) if mu != 5 else None]
if mu == 1: sys.exit(3)
if mu == 2: time.sleep(1000)
if mu == 3: print("debugging", flush=True)
if mu == 4:
    print('{"error": "no root in /home/someone/file.py"}', flush=True)
    continue
if mu == 6:
    print(json.dumps({"data": [6]}) + "\\nafterthought", flush=True)
    continue`,
    { timeoutSeconds: 2 },
  );

  it("fails its own simulation, with the reason, and changes no other", async () => {
    const model = await open("faulty");
    const sound = await outputs(model, new Array(13).fill(0));
    expect(await outputs(model, [0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0])).toEqual(
      sound.map((output, i) =>
        i % 2 === 0
          ? output
          : [
              expect.stringContaining("exited with code 3"),
              expect.stringContaining("no answer within timeoutSeconds (2)"),
              expect.stringContaining('"debugging", which is not a reply'),
              "no root in …",
              null,
              [6],
            ][i >> 1],
      ),
    );
  });

  it.each([
    ["absent", { command: ["no-such-command-here"] }, "", /command was not found/],
    ["unparsable", {}, "def", /fails before its first request: it exited with code 1/],
    ["chatty", {}, "import sys; print('Hello'); sys.stdin.read()", /fails before its first request: it wrote "Hello"/],
    ["doubled", {}, "import sys\nfor _ in sys.stdin: sys.stdout.write('{\"data\": 1}\\n' * 2)", /more replies than/],
  ])("ends the job at once where the program is %s", async (name, manifest, text, message) => {
    folder.add(name, { command: ["python3", "-S", "simulate.py"], ...manifest }, { "simulate.py": text });
    const error = await outputs(await open(name), [0]).catch((reason) => reason);
    expect(error.message).toMatch(message);
    expect(error.message).not.toMatch(/no-such|simulate\.py|posterity-models/);
  });

  it("does not run edited code under the old id, but lets a program write beside it", async () => {
    folder.addPython("edited", "data = [gauss(0, 1)]");
    const [job, options] = [
      { model: "edited", data: [1], method: { name: "abc-rejection", simulations: 50 } },
      await folder.options("edited"),
    ];
    writeFileSync(join(folder.path, "edited", "log.txt"), "written");
    await fit(job, options);
    folder.addPython("edited", "data = [gauss(1, 1)]");
    await expect(fit(job, options)).rejects.toThrow(/have changed/);
  });
});

describe.skipIf(!hasPython)("a program in a busy loop, and its own child, are killed", () => {
  const pids = join(folder.path, "busy", "pids");
  const job = { model: "busy", data: [1], method: "abc-rejection" };
  folder.addPython(
    "busy",
    'child = os.fork()\nif child:\n    open("new", "w").write(f"{os.getpid()} {child}")\n    os.rename("new", "pids")\nwhile True: time.sleep(0.01)',
  );
  const isRunning = (pid) =>
    execFileSync("ps", ["-A", "-o", "pid=,stat="], { encoding: "utf8" }).match(new RegExp(`^ *${pid} +[^Z ]`, "m"));

  async function expectKilledBy(stop) {
    const started = (await until("the program", () => existsSync(pids) && readFileSync(pids, "utf8"))).split(" ");
    rmSync(pids);
    expect(started.every(isRunning)).toBe(true);
    await stop();
    await until("their end", () => !started.some(isRunning), 30);
  }

  it("when the job is cancelled", async () => {
    const [engine, cancel] = [new LocalEngine({ threads: 1, modelsFolder: folder.path }), new AbortController()];
    const ending = engine.fit(job, { signal: cancel.signal }).catch(({ code }) => code);
    await expectKilledBy(() => cancel.abort()).finally(() => engine.close());
    expect(await ending).toBe("cancelled");
  });

  it("when the process that ran them is killed", async () => {
    writeFileSync(join(folder.path, "job.json"), JSON.stringify(job));
    const run = posterity(["run", join(folder.path, "job.json"), "--models", folder.path, "--threads", "1"]);
    await expectKilledBy(() => run.stop("SIGKILL"));
  });
});

it.skipIf(!hasPython)("gives a vectorised program's draws wherever the work is cut", async () => {
  const text = `from posterity import serve
def simulate(theta, random, job):
    assert len(theta["mu"]) == job.count == 16
    return [random.gammavariate(1 + mu * mu, 1) for mu in theta["mu"]]
serve(simulate)`;
  folder.add("batched", { command: ["python3", "simulate.py"], batchSize: 16 }, { ...adapter, "simulate.py": text });
  const job = { model: "batched", data: [2], method: { name: "abc-rejection", simulations: 3000 }, seed: 1 };
  expect((await expectReproducible(job, await folder.options("batched"))).result.simulations.failed).toBe(0);
});

describe("a regression with every capability", () => {
  const manifest = {
    parameters: [{ ...MU[0], name: "beta", size: 2 }],
    output: { columns: ["y", "z"] },
    covariates: ["x"],
    config: { shift: { type: "number", default: 10 } },
    capabilities: ["simulate", "summarize", "logLikelihood", "gradient", "estimatingFunction"],
    summaryNames: ["first", "last"],
  };
  folder.add(
    "program",
    { ...manifest, command: ["python3", "simulate.py"] },
    {
      ...adapter,
      "simulate.py": `from posterity import serve
print("This must not reach the protocol")
line = lambda theta, job, i: theta["beta"][0] + theta["beta"][1] * job.covariates["x"][i]
gap = lambda theta, job, i: job.observed[i][0] - line(theta, job, i)
serve(
    lambda theta, random, job: {"z": [job.config["shift"]] * job.rows, "y": [line(theta, job, i) for i in range(job.rows)]},
    summarize=lambda data, job: {"last": data[-1][0], "first": data[0][0]},
    log_likelihood=lambda theta, rows, module, job: [-gap(theta, job, i) ** 2 / 2 for i in rows],
    gradient=lambda theta, rows, module, job: [[gap(theta, job, i), gap(theta, job, i) * job.covariates["x"][i]] for i in rows],
    estimating_function=lambda theta, data, job: [[row[0] - line(theta, job, i), row[1]] for i, row in enumerate(data)],
)`,
    },
  );
  const module = `const gap = (theta, job, i) => job.observed[i][0] - line(theta, job, i);
export const simulate = async (theta, random, job) => job.covariates.x.map((_, i) => [line(theta, job, i), job.config.shift]);
export const summarize = (data) => [data[0][0], data.at(-1)[0]];
export const logLikelihood = (theta, row, module, job) => -(gap(theta, job, row) ** 2) / 2;
const shared = new Float64Array(2);
export const gradient = (theta, row, module, job) => (shared.set([gap(theta, job, row), gap(theta, job, row) * job.covariates.x[row]]), shared);
export const estimatingFunction = (theta, data, row, job) => [data[row][0] - line(theta, job, row), data[row][1]];`;
  const line = "const line = ({ beta }, job, i) => beta[0] + beta[1] * job.covariates.x[i];";
  folder.add("javascript", { ...manifest, module: "fit.mjs" }, { "fit.mjs": `${line}\n${module}` });
  folder.add(
    "typescript",
    { ...manifest, module: "fit.ts" },
    { "fit.ts": `import { line } from "./line";\n${module}`, "line.ts": `export ${line.replace("i)", "i: number)")}` },
  );

  it.each([...(hasPython ? ["program"] : []), "javascript", "typescript"])("works as a %s model", async (name) => {
    const model = await open(name, { x: [1, 2, 3], y: [4, 4, 9], z: [0, 0, 0] });
    const theta = Float64Array.of(1, 2);
    const data = Float64Array.of(3, 10, 5, 10, 7, 10);
    expect(await outputs(model, [[1, 2]])).toEqual([[...data]]);
    expect([...(await model.summarize({ values: data, stride: 6, lengths: Int32Array.of(6) })).values]).toEqual([3, 7]);
    expect(await model.logLikelihood(theta)).toBe(-3);
    const selection = {
      rows: Int32Array.of(2, 1),
      weights: Float64Array.of(1, 4),
      terms: new Float64Array(2),
      gradient: new Float64Array(2),
    };
    expect(await model.logLikelihood(theta, selection)).toBe(-4);
    expect([...selection.terms, ...selection.gradient]).toEqual([-2, -0.5, -2, -2]);
    expect([...(await model.estimatingFunction(theta, data)).values]).toEqual([0, 10, 0, 10, 0, 10]);
  });
});

describe("a module", () => {
  const add = (name, body, manifest = {}) =>
    folder.add(
      name,
      { module: "m.mjs", ...manifest },
      { "m.mjs": `let calls = 0;\nexport function simulate({ mu }, random) { ${body} }` },
    );

  it("may vary in length, and fails one simulation by throwing", async () => {
    add("ragged", 'if (mu < 0) throw new Error("negative"); return new Array(mu).fill(1);', { output: { maxRows: 5 } });
    expect(await outputs(await open("ragged"), [2, -1, 0])).toEqual([[1, 1], "negative", []]);
  });

  it("is refused a transposed table", async () => {
    add("transposed", "return [[1, 2, 3], [4, 5, 6]];");
    await expect(outputs(await open("transposed", { a: [1, 2, 3], b: [1, 2, 3] }), [0])).rejects.toThrow(
      /2 rows of 3 values.*transposed/,
    );
  });

  describe("is checked", () => {
    const cases = [
      ["sound", "return random.normal(mu, 1);", [0.5], []],
      ["unseeded", "return mu + Math.random();", [0.5], ["not-repeatable"]],
      ["stateful", "return random.normal(mu, 1) + calls++ / 1e6;", [0.5], ["not-repeatable"]],
      ["noiseless", "return mu;", [0.5], ["ignores-seed"]],
      ["flat", "return [random.normal(mu, 1), 3];", [0.5, 3], ["constant-summaries"]],
      ["distant", "return random.normal(mu, 1);", [500], ["data-outside-prior"]],
      ["failing", "return mu > 1 ? NaN : random.normal(mu, 1);", [0.5], ["failed-simulations"]],
      ["short", "return random.normal(mu, 1);", [1, 2], ["wrong-shape"]],
      ["long", "return random.sample('normal', 70, mu, 1);", undefined, []],
    ];
    for (const [name, body] of cases) add(name, body);
    const engine = new LocalEngine({ threads: 1, modelsFolder: folder.path });
    afterAll(() => engine.close());

    it.each(cases)("and found %s", async (model, _body, data, codes) => {
      const { findings, shape } = await engine.check({ model, data });
      expect(findings.map(({ code }) => code)).toEqual(codes);
      if (!data) expect(shape.mostRows).toBe(70);
    });

    it("as is a built-in's gradient", async () => {
      expect(await engine.check({ model: "normal", data: [1, 2, 4] })).toMatchObject({ ok: true, findings: [] });
    });
  });
});
