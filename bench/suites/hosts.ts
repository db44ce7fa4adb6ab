import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Cluster, until } from "../../scripts/cluster.js";
import { uploadModel } from "../../src/cli/remote.js";
import type { Result } from "../../src/engine/result-schema.js";
import { LocalEngine } from "../../src/jobs/local.js";
import type { JobStatus } from "../../src/jobs/status.js";
import { readBuiltInSource } from "../../src/models/built-in.js";
import { packagePath } from "../../src/platform/package.js";
import { counted, formatCount } from "../../src/platform/phrases.js";
import { median } from "../../src/stats/samples/describe.js";
import { simulate } from "../../validation/simulate.js";
import { type Row, type Suite, atLeast, formatSeconds, medianSeconds } from "../suite.js";

const PROGRAM = `import time
from posterity import serve

def simulate(theta, random, job):
    if job.config["sleep"]:
        time.sleep(job.config["sleep"])
    return [random.gauss(theta["mu"], 1)]

serve(simulate)
`;

function writeModels(folder: string): string {
  const path = join(folder, "models", "trivial");
  const manifest = {
    parameters: [{ name: "mu", prior: { dist: "normal", mean: 0, sd: 1 } }],
    config: { sleep: { type: "number", default: 0 } },
    command: ["python3", "simulate.py"],
  };
  mkdirSync(path, { recursive: true });
  cpSync(packagePath("examples", "models", "decay-python", "posterity.py"), join(path, "posterity.py"));
  writeFileSync(join(path, "simulate.py"), PROGRAM);
  writeFileSync(join(path, "model.json"), JSON.stringify(manifest));
  return join(folder, "models");
}

/** From the job's start to its end, by the service's own clock. */
async function serve(url: string, job: object): Promise<{ seconds: number; simulations: number }> {
  const headers = { "content-type": "application/json", prefer: "wait=120" };
  const read = async <T>(path: string, init: RequestInit = {}): Promise<T> =>
    (await (await fetch(url + path, { ...init, headers })).json()) as T;
  let status = await read<JobStatus>("/v1/jobs", { method: "POST", body: JSON.stringify({ ...job, seed: 1 }) });
  while (status.finishedAt === null) status = await read<JobStatus>(`/v1/jobs/${status.id}`);
  if (status.state !== "succeeded") throw new Error(`A job did not succeed: ${JSON.stringify(status)}`);
  const { simulations } = await read<Result>(`/v1/jobs/${status.id}/result`);
  const seconds = (Date.parse(status.finishedAt) - Date.parse(status.startedAt ?? "")) / 1000;
  return { seconds, simulations: simulations.total };
}

async function pythonRow(modelsFolder: string, simulations: number): Promise<Row> {
  const engine = new LocalEngine({ threads: 1, modelsFolder });
  const job = { model: "trivial", data: [1], method: { name: "abc-rejection", simulations }, seed: 1 };
  const seconds = await medianSeconds(() => engine.fit(job)).finally(() => engine.close());
  const workload = `A trivial Python program on the adapter, ${counted(simulations, "simulation")}, one thread`;
  return { workload, ours: formatSeconds(seconds), beside: "", ...atLeast(simulations / seconds, 20_000, "a second") };
}

async function uploadedRow(url: string, simulations: number): Promise<Row> {
  const { manifest, source } = readBuiltInSource("ma2");
  await uploadModel(url, { ...manifest, source, name: "copy" });
  const data = await simulate({ model: "ma2", theta: [0.6, 0.2], observations: 100, seed: 1 });
  const timed = async (model: string): Promise<number> =>
    (await serve(url, { model, data, method: { name: "abc-rejection", simulations } })).seconds;
  const turns: number[][] = [];
  for (let turn = 0; turn < 8; turn++) turns.push([await timed("ma2"), await timed("copy")]);
  const [builtIn, uploaded] = [0, 1].map((side) => median(turns.slice(1).map((turn) => turn[side])));
  return {
    workload: `The source of ma2, uploaded, ${counted(simulations, "simulation")}`,
    ours: formatSeconds(uploaded),
    beside: `built-in, ${formatSeconds(builtIn)}`,
    ...atLeast(builtIn / uploaded, 0.95),
  };
}

async function sleepingRows(url: string, slots: number, quick: boolean): Promise<Row[]> {
  const [sleep, scale] = quick ? [0.0001, 0.05] : [0.05, 1];
  const job = { model: { name: "trivial", config: { sleep } }, data: [1] };
  await serve(url, { ...job, method: { name: "abc-rejection", simulations: 100 * slots } });
  const methods = [
    { name: "abc-rejection", simulations: 12_000 * scale },
    { name: "abc-smc", particles: 1000 * scale, maxGenerations: 4 },
    { name: "bsl", simulationsPerStep: quick ? 5 : 50 },
  ];
  const rows: Row[] = [];
  for (const method of methods) {
    const budget = method.name === "bsl" ? { simulations: 25_000 * scale } : {};
    const { seconds, simulations } = await serve(url, { ...job, method, budget });
    const ideal = (simulations * sleep) / slots;
    rows.push({
      workload: `${method.name}, ${formatCount(simulations)} simulations that sleep ${1000 * sleep} ms, ${slots} slots`,
      ours: formatSeconds(seconds),
      beside: `no overhead, ${formatSeconds(ideal)}`,
      ...atLeast((100 * ideal) / seconds, 90, "%"),
    });
  }
  return rows;
}

export const suite: Suite = {
  title: "Your own models",
  method:
    "The first row is the median of three runs, and the second of seven a side, taken in turn; each follows one that is not timed. The others are single runs through the API and two workers whose programs are already started.",
  async run({ quick }) {
    const cluster = new Cluster();
    try {
      const models = writeModels(cluster.folder);
      const python = await pythonRow(models, quick ? 1000 : 200_000);
      await cluster.redis();
      const [{ url }, single] = await Promise.all([cluster.api(), cluster.worker()]);
      const uploaded = await uploadedRow(url, quick ? 20_000 : 2e6);
      await single.stop("SIGTERM");
      const threads = quick ? 1 : 16;
      await Promise.all([1, 2].map(() => cluster.worker(["--threads", String(threads), "--models", models])));
      await until("the model", async () => (await fetch(`${url}/v1/models/trivial`)).ok);
      return [python, uploaded, ...(await sleepingRows(url, 2 * threads, quick))];
    } finally {
      await cluster.close();
    }
  },
};
