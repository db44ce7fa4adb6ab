// The command run.
import { accessSync, constants, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Job } from "../client/index.js";
import { readDocument } from "../data/document.js";
import type { StoredDraws } from "../engine/messages.js";
import type { Result } from "../engine/result-schema.js";
import { type Failure, JobError, invalid } from "../platform/errors.js";
import type { Marginal } from "../web/marginals.js";
import { type DataFlags, readDataBytes, readDataFile, readOptionsOf, withLocalEngine } from "./local-run.js";
import { ProgressDisplay } from "./progress.js";
import { formatResult } from "./result-text.js";

export interface RunFlags extends DataFlags {
  threads: number;
  models?: string;
  url?: string;
  json?: boolean;
  draws?: string;
  report?: string;
}

interface Watcher {
  signal: AbortSignal;
  display: ProgressDisplay;
}

interface Finished {
  result: Result;
  marginals(): Promise<Marginal[]>;
  draws(): Promise<string | Iterable<string>>;
  report(): Promise<string>;
}

const OUTPUTS = ["draws", "report"] as const;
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

async function runLocally(
  path: string,
  job: unknown,
  flags: RunFlags,
  { signal, display }: Watcher,
): Promise<Finished> {
  const table = flags.data === undefined ? undefined : await readDataFile(flags.data, flags);
  const fit = await withLocalEngine(flags, path, (engine, sources) =>
    engine.fit(job, { table, sources, signal, onProgress: (progress) => display.show(progress) }),
  );
  const [result, draws] = [fit.result, fit.draws as StoredDraws];
  return {
    result,
    marginals: async () => (await import("../web/marginals.js")).marginalsOf(draws, result.parameters),
    draws: async () => (await import("../data/export.js")).exportDraws(draws, "csv"),
    report: async () => (await import("../web/report/page.js")).buildReport(result, draws).html,
  };
}

async function runRemotely(
  url: string,
  given: unknown,
  flags: RunFlags,
  { signal, display }: Watcher,
): Promise<Finished> {
  const { fetchMarginals, uploadDataset, withService } = await import("./remote.js");
  let job = given as Job;
  if (flags.data !== undefined) {
    const { id, notes } = await uploadDataset(url, readDataBytes(flags.data), readOptionsOf(flags));
    for (const note of notes) console.error(`${flags.data}: ${note}`);
    job = { ...job, data: undefined, observedSummaries: undefined, dataset: id };
  }
  const { id } = await withService(url, (client) => client.submit(job));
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
    report: () => patiently((client) => client.report(id)),
  };
}

export async function run(path: string, flags: RunFlags): Promise<void> {
  const job = readDocument(path);
  const outputs = OUTPUTS.flatMap((kind) => (flags[kind] === undefined ? [] : [{ kind, file: flags[kind] }]));
  for (const { kind, file } of outputs) checkWritable(`--${kind}`, file);
  const interrupted = new AbortController();
  // A second Ctrl-C finds no listener, and ends the process.
  process.once("SIGINT", () => interrupted.abort());
  const watcher = { signal: interrupted.signal, display: new ProgressDisplay() };
  const running =
    flags.url === undefined ? runLocally(path, job, flags, watcher) : runRemotely(flags.url, job, flags, watcher);
  const finished = await running.finally(() => watcher.display.end());
  console.log(
    flags.json ? JSON.stringify(finished.result, null, 2) : formatResult(finished.result, await finished.marginals()),
  );
  for (const { kind, file } of outputs) await writeFile(file, await finished[kind]());
}
