import { setTimeout as sleep } from "node:timers/promises";
import { type Processor, Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import type { Threads } from "../../engine/threads.js";
import type { BulkStore } from "../bulk/bulk-store.js";
import type { Metrics } from "../metrics.js";
import { queuePrefix } from "../queues.js";
import type { RedisSettings } from "../redis/address.js";
import type { Link } from "../redis/connection.js";
import type { Keys } from "../store/keys.js";
import type { Roster } from "../store/roster.js";
import type { Inbox } from "./inbox.js";
import type { Lanes } from "./lanes.js";
import type { Parcels } from "./parcels.js";
import type { Patience } from "./patience.js";

export interface WorkerSettings {
  redis: RedisSettings;
  /** Simulations at once. */
  threads: number;
  /** Jobs coordinated at once. */
  coordinators: number;
  /** How long a silent worker keeps its work. Others take it over within about 1.7 times this. */
  leaseSeconds: number;
  checkpointSeconds: number;
  modelsFolder?: string | undefined;
  /** The folder for bulk data. */
  store?: string | undefined;
}

/** What the parts of one worker process share. */
export interface WorkerContext {
  id: string;
  /** Identifies the code that decides the draws. */
  engine: string;
  settings: WorkerSettings;
  link: Link;
  redis: Redis;
  keys: Keys;
  bulk: BulkStore;
  parcels: Parcels;
  inbox: Inbox;
  patience: Patience;
  threads: Threads;
  lanes: Lanes;
  roster: Roster;
  metrics: Metrics;
  log: Logger;
  /** Aborts when the worker begins to shut down. */
  closing: AbortSignal;
}

/** How often running work asks whether it is still wanted. */
export const WATCH_MS = 200;
/** Work that cannot run here comes round again after this long. */
export const RETRY_MS = 1000;

const LAPSED = /could not renew lock|Missing (lock|key) for job|Lock mismatch|not in the active state/;

export function consume<Data>(
  context: WorkerContext,
  name: string,
  concurrency: number,
  processor: Processor<Data>,
): Worker<Data> {
  const leaseMs = Math.round(1000 * context.settings.leaseSeconds);
  const worker = new Worker<Data>(name, processor, {
    connection: context.redis,
    prefix: queuePrefix(context.keys),
    concurrency,
    lockDuration: leaseMs,
    lockRenewTime: Math.round(leaseMs / 3),
    stalledInterval: Math.round(leaseMs / 4),
    // Crashes are counted where the job can be failed with a reason, so BullMQ must never give up first.
    maxStalledCount: 1_000_000,
    // New entries wake a worker at once. This only bounds the wait when the one that was woken has died.
    drainDelay: 3,
    runRetryDelay: 500,
    skipVersionCheck: true,
  });
  worker.on("failed", (_entry, error) => context.link.note("Work was dropped, and will be enqueued again", error));
  return worker.on("error", (error) => {
    // A lease that has lapsed is no fault here: the attempt's token decides whose work counts.
    if (LAPSED.test(error.message)) context.log.debug({ queue: name, reason: error.message }, "A lease had lapsed");
    else context.link.note("A queue operation failed", error);
  });
}

/**
 * Work that was running when a worker died waits a random while before it starts again. If one piece of it was the
 * cause, the others then seldom run beside it a second time, and are not blamed with it.
 */
export async function stagger(context: WorkerContext, stalls: number): Promise<void> {
  if (stalls > 1) await sleep(Math.random() * 300 * context.settings.leaseSeconds);
}
