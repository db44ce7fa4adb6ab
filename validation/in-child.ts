// Work in a fresh process, which has its own peak of memory and can take another core.
import { fork } from "node:child_process";
import type { Fit } from "../src/jobs/local.js";
import type { Rows } from "../src/stats/numerics/rows.js";

export interface MeasuredFit extends Omit<Fit, "artifact"> {
  /** From the start of the threads to the result. */
  seconds: number;
  /** User and system time of all its threads, their start included. */
  processorSeconds: number;
  /** The most that the process held, all its threads included. */
  megabytes: number;
}

function inChild<Output>(file: string, execArgv: string[], input: object): Promise<Output> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL(file, import.meta.url), { execArgv, serialization: "advanced" });
    child.once("message", (output) => {
      resolve(output as Output);
    });
    child.once("error", reject);
    child.once("close", (code, signal) => {
      reject(new Error(`${file} ended with ${signal ?? `code ${code}`}. Its error is printed above.`));
    });
    child.send(input);
  });
}

export function fitInChild(job: unknown, threads: number, modelsFolder?: string): Promise<MeasuredFit> {
  return inChild("fit-child.mjs", [], { job, threads, modelsFolder });
}

export function c2stInChild(reference: Rows, ours: Rows): Promise<number> {
  return inChild("c2st-child.ts", process.execArgv, [reference, ours]);
}
