// How a worker waits out a Redis or a folder that it cannot use.
import { setTimeout as sleep } from "node:timers/promises";
import type { Failure } from "../../platform/errors.js";
import { FolderUnusable } from "../bulk/folder.js";
import type { Link } from "../redis/connection.js";
import { StoreFull, asUnavailable } from "../redis/refusals.js";

export const NO_ROOM: Failure = {
  code: "store-full",
  message:
    "There was no room to store the job's work, and none came free. Delete finished jobs, or have Redis's maxmemory or the store's disk enlarged, and submit it again.",
};

/** Refusals further apart than this are not one shortage. */
const LULL_MS = 5000;

export class Patience {
  private shortage: { since: number; latest: number } | null = null;

  constructor(
    private readonly link: Link,
    private readonly seconds: number,
  ) {}

  /**
   * Repeats a step until it succeeds or `signal` aborts. It waits for Redis for ever, but throws a `StoreFull` or a
   * `FolderUnusable` that has lasted for its `seconds`. Room is waited for as long as the work at stake took, if longer.
   * All the jobs of a worker count that time together, so a long queue does not wait once for each.
   */
  async persist<T>(step: () => Promise<T>, signal: AbortSignal, worthSeconds: number = 0): Promise<T> {
    for (let tries = 0; ; tries++) {
      try {
        const value = await step();
        if (tries > 0) this.shortage = null;
        return value;
      } catch (error) {
        const reason = asUnavailable(error);
        if (!reason) throw error;
        if (reason instanceof StoreFull && this.secondsShort() > Math.max(this.seconds, worthSeconds)) throw reason;
        if (reason instanceof FolderUnusable && this.secondsShort() > this.seconds) throw reason;
        this.link.note("Work waits for the store", reason);
        await sleep(Math.min(50 * 2 ** tries, 500), undefined, { signal });
      }
    }
  }

  private secondsShort(): number {
    const latest = performance.now();
    const since = this.shortage && latest - this.shortage.latest < LULL_MS ? this.shortage.since : latest;
    this.shortage = { since, latest };
    return (latest - since) / 1000;
  }
}
