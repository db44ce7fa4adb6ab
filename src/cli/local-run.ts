// What the commands that run on this machine share: its files as data, and an engine.
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readBytes } from "../data/document.js";
import type { ReadOptions } from "../data/read-options.js";
import type { Sheet } from "../data/sheet.js";
import { Threads } from "../engine/threads.js";
import { DEFAULT_LIMITS } from "../jobs/limits.js";
import type { LocalEngine } from "../jobs/local.js";
import type { Sources } from "../jobs/planner.js";
import { InvalidInput, invalid } from "../platform/errors.js";

export interface DataFlags extends ReadOptions {
  data?: string;
}

export function readOptionsOf({ header, delimiter, decimal, dateOrder, encoding, sheet }: DataFlags): ReadOptions {
  return { header, delimiter, decimal, dateOrder, encoding, sheet };
}

export function readDataBytes(path: string): Buffer {
  const { maxDatasetMb } = DEFAULT_LIMITS;
  if (existsSync(path) && statSync(path).size > 1e6 * maxDatasetMb)
    throw invalid(path, `It is over ${maxDatasetMb} MB, which is the limit. Give fewer rows or columns.`);
  return readBytes(path, path);
}

export async function readDataFile(path: string, flags: DataFlags): Promise<Sheet> {
  const bytes = readDataBytes(path);
  const { readTable } = await import("../data/read.js");
  try {
    const { sheet, notes } = readTable(bytes, readOptionsOf(flags), DEFAULT_LIMITS.maxDataValues);
    for (const note of notes) console.error(`${path}: ${note}`);
    return sheet;
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    throw new InvalidInput(
      error.issues.map(({ field, message }) => ({ field: field === "file" ? path : `--${field}`, message })),
    );
  }
}

/** Here a job names a data set or a saved run by its path, from the folder of the job's own file. */
export async function withLocalEngine<T>(
  { threads, models }: { threads: number; models?: string | undefined },
  jobPath: string | undefined,
  body: (engine: LocalEngine, sources: Partial<Sources>) => Promise<T>,
): Promise<T> {
  // The threads load their code while this one loads the planner.
  const started = new Threads({
    threads,
    coordinators: 1,
    modelsFolder: models,
    logModel: (model, line) => console.error(`${model}: ${line}`),
  });
  const engine = new (await import("../jobs/local.js")).LocalEngine(started);
  try {
    const base = dirname(jobPath ?? ".");
    const { savedSources } = await import("../jobs/saved/sources.js");
    return await body(engine, {
      dataset: (path) => readDataFile(resolve(base, path), {}),
      ...savedSources([base, "."]),
    });
  } finally {
    await engine.close();
  }
}
