// The command status, for a run's folder.
import { RunFolder } from "../jobs/saved/folder.js";
import { savedSources } from "../jobs/saved/sources.js";
import { finishedFit, print } from "./follow.js";

export async function showSaved(path: string, { json }: { json?: boolean }): Promise<void> {
  const state = new RunFolder(path, "").finished() ? "succeeded" : "unfinished";
  const found = await savedSources(["."]).finished(path);
  if (json) return console.log(JSON.stringify({ state, result: found?.result ?? null }, null, 2));
  console.log(state === "succeeded" ? `${state}\n` : `${state}: the command that started it resumes it\n`);
  if (found) await print(finishedFit({ ...found, artifact: undefined }), false);
}
