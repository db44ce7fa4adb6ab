// The command run.
import type { Job } from "../client/index.js";
import { readDocument } from "../data/document.js";
import { type FollowFlags, follow, followLocally, followRemotely, withUploadedData } from "./follow.js";

export interface RunFlags extends FollowFlags {
  save?: string;
}

export function run(path: string, flags: RunFlags): Promise<void> {
  const job = readDocument(path);
  const { url, save } = flags;
  return follow(flags, async (watcher) => {
    if (url === undefined)
      return followLocally(path, flags, watcher, (engine, options) => engine.fit(job, { ...options, save }));
    const uploaded = await withUploadedData(url, job as Job, flags);
    return followRemotely(url, flags, watcher, (client) => client.submit(uploaded));
  });
}
