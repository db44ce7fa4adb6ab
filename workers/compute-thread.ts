// The entry of a compute thread. It runs one order at a time.
import { Console } from "node:console";
import { parentPort, workerData } from "node:worker_threads";
import { TaskRunner } from "../src/engine/task-runner.js";
import type { ComputeRequest, ComputeSettings, Served } from "../src/engine/threads.js";
import { runTrial } from "../src/engine/trial.js";
import { OrderServer } from "../src/engine/wire.js";
import type { HostEnvironment } from "../src/models/hosts/open.js";
import { StartGate } from "../src/models/hosts/program/start-gate.js";
import { Pulse } from "../src/models/hosts/pulse.js";

/** An idle thread lets go of its jobs' data and models after this long. */
const IDLE_MS = 60_000;

// Standard output is kept for results, whatever a model's module prints.
globalThis.console = new Console(process.stderr);

const settings: ComputeSettings = (workerData as ComputeSettings | null) ?? {};
const environment: HostEnvironment = {
  pulse: new Pulse(),
  modelsFolder: settings.modelsFolder,
  startGate: new StartGate(settings.startGate),
  log: (model, line) => parentPort?.postMessage({ model, line }),
};
const runner: TaskRunner = new TaskRunner(environment);
const server: OrderServer = new OrderServer(runner);
let idle: NodeJS.Timeout | undefined;

export default async function serve({ order, pulse }: ComputeRequest): Promise<Served> {
  clearTimeout(idle);
  environment.pulse.attach(pulse);
  const served = await ("plan" in order ? runTrial(order, server) : server.serve(order));
  idle = setTimeout(() => {
    runner.release();
    server.release();
  }, IDLE_MS);
  return served;
}
