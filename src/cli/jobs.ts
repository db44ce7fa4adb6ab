// The commands jobs, status and cancel.
import { type Client, type Status, isFinished, unwrap } from "../client/index.js";
import { isSavedRun } from "../jobs/saved/folder.js";
import { formatCount } from "../platform/phrases.js";
import { describeProgress } from "./progress.js";
import { fetchMarginals, withService } from "./remote.js";
import { formatResult } from "./result-text.js";
import { formatTable, printable } from "./table.js";

export interface RemoteFlags {
  url: string;
  json?: boolean;
}

export interface ListFlags extends RemoteFlags {
  state?: Status["state"];
  label?: string;
}

export async function listJobs({ url, json, ...query }: ListFlags): Promise<void> {
  const page = await withService(url, ({ api }) => unwrap(api.GET("/v1/jobs", { params: { query } })));
  const rows = page.jobs.map(({ id, state, progress, method, model, labels }) => [
    id,
    state === "running" ? `running, ${Math.floor(100 * progress.fraction)}%` : state,
    method,
    model ?? "",
    formatCount(progress.simulations),
    labels.join(", "),
  ]);
  const table =
    rows.length > 0
      ? formatTable([["id", "state", "method", "model", "simulations", "labels"], ...rows], [4])
      : "There are no such jobs.";
  console.log(json ? JSON.stringify(page, null, 2) : table);
  if (page.nextCursor && !json)
    console.error(`These are the newest ${rows.length}. Narrow them with --state or --label.`);
}

async function describe(client: Client, status: Status): Promise<string> {
  const { id, state, progress, error, notice, hasResult } = status;
  if (isFinished(status) && hasResult)
    return `${state}\n\n${formatResult(await client.result(id), await fetchMarginals(client, id))}`;
  return printable(
    [state === "running" ? `running: ${describeProgress(progress)}` : state, error?.message, notice]
      .filter(Boolean)
      .join("\n"),
  );
}

async function show({ url, json }: RemoteFlags, request: (client: Client) => Promise<Status>): Promise<void> {
  console.log(
    await withService(url, async (client) =>
      json ? JSON.stringify(await request(client), null, 2) : describe(client, await request(client)),
    ),
  );
}

export async function showJob(id: string, flags: RemoteFlags): Promise<void> {
  if (isSavedRun(id)) return (await import("./saved.js")).showSaved(id, flags);
  return show(flags, (client) => client.status(id));
}

export function cancelJob(id: string, flags: RemoteFlags): Promise<void> {
  return show(flags, (client) => client.cancel(id));
}
