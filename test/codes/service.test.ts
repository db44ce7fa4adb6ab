// The failures that need real threads or a server, and the trace that a bug leaves.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { afterAll, expect, it, vi } from "vitest";
import { checkModel } from "../../src/cli/model.js";
import { withService } from "../../src/cli/remote.js";
import { Supervisor, localExecutor } from "../../src/engine/supervisor.js";
import { Threads } from "../../src/engine/threads.js";
import { LocalEngine } from "../../src/jobs/local.js";
import { encode } from "../../src/platform/codec.js";
import { plan } from "../support/fit.js";
import { modelsFolder } from "../support/folder.js";
import { BRIEF_REJECTION, conjugate, wave } from "./problems.js";

const folder = modelsFolder();
const add = (name, body, manifest = {}) =>
  folder.add(name, { module: "model.mjs", ...manifest }, { "model.mjs": `export function simulate() { ${body} }` });
add("exits", "process.exit(1);");
add("hangs", "for (;;);", { timeoutSeconds: 0.2 });
add("constant", "return 1;");
const threads = new Threads({ threads: 1, coordinators: 2, modelsFolder: folder.path });
const engine = new LocalEngine(threads);
afterAll(() => engine.close());

const fruitless = conjugate({ name: "abc-rejection", simulations: 1e12, tolerance: 0, distance: "euclidean" });

it.each([
  ["thread-crashed", () => engine.fit({ model: "exits", data: [0], method: BRIEF_REJECTION })],
  ["model-timeout", () => engine.fit({ model: "hangs", data: [0], method: BRIEF_REJECTION })],
  ["budget-too-small", () => engine.fit({ ...fruitless, budget: { seconds: 0.1 } })],
  ["cancelled", () => engine.fit(fruitless, { signal: AbortSignal.timeout(50) })],
])("a job fails with %s", (code, trigger) => expect(trigger()).rejects.toMatchObject({ code }));

it.each([
  ["refused", (_request, response) => response.writeHead(401).end()],
  ["unreachable", (request) => request.socket.destroy()],
])("the command fails with %s", async (code, answer) => {
  const server = createServer(answer);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const call = withService(`http://127.0.0.1:${server.address().port}`, (client) => client.result("id"), 0);
  await expect(call.finally(() => server.close())).rejects.toMatchObject({ code });
});

it("the command fails a model that does not pass its check", async () => {
  const spy = vi.spyOn(console, "log").mockImplementation(() => undefined);
  const check = checkModel(`${folder.path}/constant`, { threads: 1 });
  await expect(check.finally(() => spy.mockRestore())).rejects.toMatchObject({ code: "check-failed" });
});

/** Runs a plan that no planner would have made. */
async function runSpoiled(job, spoil) {
  const planned = await plan(job);
  spoil(planned);
  const stacks = [];
  const { failure } = await new Supervisor(threads, localExecutor(threads), {
    plan: encode(planned),
    checkpoint: null,
    partial: null,
    seconds: 0,
    checkpointMs: 1000,
    onBug: (stack) => stacks.push(stack),
  }).ending;
  return { failure, stacks };
}

it.each([
  ["coordinator", ({ method }) => (method.settings.distance = null), ".name"],
  [
    "compute thread",
    ({ problem }) =>
      Object.assign(problem.model.definition, { id: "spoiled", code: { host: "wasm", wasm: Uint8Array.of(0) } }),
    "throw",
  ],
])("a bug on a %s leaves its stack, in source lines, in the log and not in the status", async (_, spoil, culprit) => {
  const { failure, stacks } = await runSpoiled(conjugate(BRIEF_REJECTION), spoil);
  expect(failure).toEqual({ code: "internal-error", message: expect.any(String) });
  expect(failure.message).not.toContain("src/");
  expect(stacks).toHaveLength(1);
  expect(stacks[0]).not.toContain(".bundle.js");
  const [, file, line] = /(src\/[\w/-]+\.ts):(\d+)/.exec(stacks[0]);
  expect(readFileSync(file, "utf8").split("\n")[line - 1]).toContain(culprit);
});

it("a fault of the job that shows only as it runs is no bug", async () => {
  const job = { data: wave(20), method: "coarsened-ar" };
  const { failure, stacks } = await runSpoiled(job, ({ method }) => (method.settings.column = "absent"));
  expect([failure.code, stacks]).toEqual(["invalid-job", []]);
});
