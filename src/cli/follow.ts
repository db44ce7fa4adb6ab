// What run and predict share: following the work here or on a service, stopping it on a signal, and writing its result.
import { accessSync, constants, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Client, Job, Status } from "../client/index.js";
import type { Result } from "../engine/result-schema.js";
import type { Fit, FitOptions, LocalEngine } from "../jobs/local.js";
import { type Failure, JobError, invalid } from "../platform/errors.js";
import type { Marginal } from "../web/marginals.js";
import { type DataFlags, readDataBytes, readDataFile, readOptionsOf, withLocalEngine } from "./local-run.js";
import { ProgressDisplay } from "./progress.js";
import { formatResult } from "./result-text.js";
import { printable } from "./table.js";

export interface FollowFlags extends DataFlags {
  threads: number;
  models?: string;
  url?: string;
  json?: boolean;
  attached?: boolean;
  draws?: string;
  arviz?: string;
  report?: string;
  simulations?: string;
}

export interface Watcher {
  signal: AbortSignal;
  display: ProgressDisplay;
}

export interface Finished {
  result: Result;
  marginals(): Promise<Marginal[]>;
  draws(): Promise<string | Iterable<string>>;
  arviz(): Promise<string | Iterable<string>>;
  report(): Promise<string>;
  simulations(): Promise<string | Iterable<string>>;
}

const OUTPUTS = ["draws", "arviz", "report", "simulations"] as const;
/** A job that a service has accepted is followed through an outage this long. */
const PATIENCE_SECONDS = 600;

/** Found out before the run, so that its result is not lost after it. */
function checkWritable(flag: string, path: string): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    accessSync(existing ? path : dirname(path), constants.W_OK);
    if (path !== "" && !existing?.isDirectory()) return;
  } catch {
    // Every cause has the same cure.
  }
  throw invalid(flag, `Cannot write to ${path}. Name a file in a folder that exists.`);
}

export function finishedFit({ result, draws, artifact }: Fit): Finished {
  return {
    result,
    async marginals() {
      const { marginalsOf, summariesOf } = await import("../web/marginals.js");
      return marginalsOf(draws, summariesOf(result));
    },
    draws: async () => (await import("../data/export.js")).exportDraws(draws, "csv"),
    arviz: async () => (await import("../data/export.js")).exportDraws(draws, "arviz"),
    report: async () => (await import("../web/report/page.js")).buildReport(result, draws).html,
    async simulations() {
      const { NONE_KEPT, simulationsCsv } = await import("../techniques/tables/simulations-csv.js");
      const kept = (await import("../techniques/learning/kept-simulations.js")).keptIn(artifact);
      if (!kept) throw invalid("--simulations", NONE_KEPT);
      return simulationsCsv(kept);
    },
  };
}

/** `jobPath` is the file from whose folder data sets and saved runs are looked for. */
export async function followLocally(
  jobPath: string | undefined,
  flags: FollowFlags,
  { signal, display }: Watcher,
  start: (engine: LocalEngine, options: FitOptions) => Promise<Fit>,
): Promise<Finished> {
  const table = flags.data === undefined ? undefined : await readDataFile(flags.data, flags);
  const fit = await withLocalEngine(flags, jobPath, (engine, sources) =>
    start(engine, {
      table,
      sources,
      signal,
      onProgress: (progress) => display.show(progress),
      onNotice: (message) => console.error(printable(message)),
    }),
  );
  return finishedFit(fit);
}

/** The job, with the file of --data uploaded in place of its own data. */
export async function withUploadedData(url: string, job: Job, flags: DataFlags): Promise<Job> {
  if (flags.data === undefined) return job;
  const { uploadDataset } = await import("./remote.js");
  const { id, notes } = await uploadDataset(url, readDataBytes(flags.data), readOptionsOf(flags));
  for (const note of notes) console.error(`${flags.data}: ${note}`);
  return { ...job, data: undefined, observedSummaries: undefined, dataset: id };
}

export async function followRemotely(
  url: string,
  flags: FollowFlags,
  { signal, display }: Watcher,
  submit: (client: Client) => Promise<Status>,
): Promise<Finished> {
  const { fetchMarginals, withService } = await import("./remote.js");
  const { id } = await withService(url, submit);
  if (!flags.json) console.error(`Job ${id}`);
  const patiently: <T>(body: Parameters<typeof withService<T>>[1]) => Promise<T> = (body) =>
    withService(url, body, PATIENCE_SECONDS);
  const { error } = await patiently((client) =>
    client
      .wait(id, { signal, onProgress: ({ progress, notice }) => display.show(progress, notice) })
      .catch((reason: unknown) => {
        if (!signal.aborted) throw reason;
        return client.cancel(id);
      }),
  );
  if (error) throw new JobError(error.code as Failure["code"], error.message);
  return {
    result: await patiently((client) => client.result(id)),
    marginals: () => patiently((client) => fetchMarginals(client, id)),
    draws: () => patiently((client) => client.draws(id)),
    arviz: () => patiently((client) => client.draws(id, "arviz")),
    report: () => patiently((client) => client.report(id)),
    simulations: () => patiently((client) => client.simulations(id)),
  };
}

export async function print(finished: Finished, json: boolean | undefined): Promise<void> {
  const { result } = finished;
  console.log(json ? JSON.stringify(result, null, 2) : formatResult(result, await finished.marginals()));
}

export async function follow(flags: FollowFlags, work: (watcher: Watcher) => Promise<Finished>): Promise<void> {
  const outputs = OUTPUTS.flatMap((kind) => (flags[kind] === undefined ? [] : [{ kind, file: flags[kind] }]));
  for (const { kind, file } of outputs) checkWritable(`--${kind}`, file);
  const interrupted = new AbortController();
  // A second Ctrl-C finds no listener, and ends the process. A scheduler may send SIGTERM twice, and ends it by SIGKILL.
  process.once("SIGINT", () => interrupted.abort());
  process.on("SIGTERM", () => interrupted.abort());
  if (flags.attached) for (const event of ["data", "end"]) process.stdin.on(event, () => interrupted.abort());
  const display = new ProgressDisplay(flags.attached);
  const finished = await work({ signal: interrupted.signal, display }).finally(() => display.end());
  await print(finished, flags.json);
  for (const { kind, file } of outputs) await writeFile(file, await finished[kind]());
}
