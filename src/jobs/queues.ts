// The BullMQ queues, and the order in which their entries are served.
import { type JobsOptions, Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Priority } from "./job-schema.js";
import type { Keys } from "./store/keys.js";

export const JOBS_QUEUE = "jobs";

/**
 * Tasks go only to workers of the same engine. Those of an operator's model have a queue of their own, which only
 * workers with that very version of the model serve.
 */
export function tasksQueue(engine: string, modelId: string | null): string {
  return modelId ? `tasks-${engine}-${modelId}` : `tasks-${engine}`;
}

export function queuePrefix(keys: Keys): string {
  return keys.named("queue");
}

/**
 * Makes BullMQ's scripts on this connection start with a deletion, after which a full Redis lets a script go on.
 * Otherwise no worker could take the jobs whose ending would free the memory. Admission bounds what they add.
 */
export function keepQueuesMoving(redis: Redis, keys: Keys): void {
  const define = redis.defineCommand.bind(redis);
  redis.defineCommand = (name, definition) => {
    define(name, { ...definition, lua: `redis.call("DEL", "${keys.named("nothing")}")\n${definition.lua}` });
  };
}

/** The items whose entries are gone. Few ever are, so it asks about many at once, and halves a group that lacks some. */
export async function absentEntries<Item>(redis: Redis, items: Item[], keyOf: (item: Item) => string): Promise<Item[]> {
  const present = items.length > 0 ? await redis.exists(items.map(keyOf)) : 0;
  if (present === items.length) return [];
  if (present === 0) return items;
  const halves = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
  return (await Promise.all(halves.map((half) => absentEntries(redis, half, keyOf)))).flat();
}

export function openQueue<Data>(name: string, connection: Redis, keys: Keys): Queue<Data> {
  const queue = new Queue<Data>(name, {
    connection,
    prefix: queuePrefix(keys),
    // With these an add fails at once while Redis is down, where it would otherwise hang.
    skipWaitingForReady: true,
    skipVersionCheck: true,
    streams: { events: { maxLen: 100 } },
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
  });
  // The connection logs its own faults.
  return queue.on("error", () => undefined);
}

const HEAD_START: Record<Priority, number> = { high: 1, normal: 5, low: 9 };

/**
 * Lower goes first. A job ranks behind the doublings of its owner's backlog, so a key with ten thousand jobs waiting
 * cannot hold up another's first. One that has already run ranks behind the doublings of its running time.
 */
export function jobRank(priority: Priority, backlog: number, seconds: number = 0): number {
  return (
    HEAD_START[priority] +
    Math.floor(Math.log2(Math.max(backlog, 1))) +
    (seconds > 0 ? 2 + Math.floor(Math.log2(1 + seconds)) : 0)
  );
}

export function jobEntry(id: string, rank: number): [name: string, data: null, options: JobsOptions] {
  return ["job", null, { jobId: id, priority: rank }];
}
