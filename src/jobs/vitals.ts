// The state of the whole service, as any process can read it from Redis.
import type { Redis } from "ioredis";
import type { Metrics } from "./metrics.js";
import { JOBS_QUEUE, queuePrefix, tasksQueue } from "./queues.js";
import { type Link, parseInfo, repliesOf } from "./redis/connection.js";
import { unavailable } from "./redis/refusals.js";
import type { JobStore } from "./store/job-store.js";
import type { Roster, WorkerInfo } from "./store/roster.js";

/** Status polls share one reading of the roster for this long. */
const FRESH_MS = 500;

export class Vitals {
  private reading: { workers: Promise<WorkerInfo[]>; at: number } | null = null;

  constructor(
    private readonly link: Link,
    private readonly redis: Redis,
    private readonly store: JobStore,
    private readonly roster: Roster,
    private readonly metrics: Metrics,
  ) {}

  workers(): Promise<WorkerInfo[]> {
    if (!this.reading || performance.now() - this.reading.at > FRESH_MS) {
      this.reading = {
        workers: this.roster
          .refresh()
          .catch(this.link.noting("The roster was not read"))
          .then(() => this.roster.workers),
        at: performance.now(),
      };
    }
    return this.reading.workers;
  }

  /** Entries that wait for a worker. */
  async queueDepths(): Promise<{ jobs: number; tasks: number }> {
    const taskQueues = (await this.workers()).flatMap(({ engine, models }) =>
      [null, ...models].map((id) => tasksQueue(engine, id)),
    );
    const pipeline = this.redis.pipeline();
    for (const name of [JOBS_QUEUE, ...new Set(taskQueues)]) {
      const key = `${queuePrefix(this.store.keys)}:${name}`;
      pipeline.llen(`${key}:wait`).zcard(`${key}:prioritized`);
    }
    const [waiting, ranked, ...tasks] = (await pipeline.exec().then(repliesOf).catch(unavailable)) as number[];
    return { jobs: waiting + ranked, tasks: tasks.reduce((total, count) => total + count, 0) };
  }

  /** Brings the service-wide gauges up to date for a scrape. */
  async measure(): Promise<void> {
    const { metrics } = this;
    const start = performance.now();
    const probe = this.store.probe().then(() => {
      metrics.redisSeconds.set((performance.now() - start) / 1000);
    });
    const memory = this.redis.info("memory").then((text) => {
      const info = parseInfo(text);
      metrics.redisBytes.set({ kind: "used" }, Number(info.get("used_memory")));
      metrics.redisBytes.set({ kind: "limit" }, Number(info.get("maxmemory") ?? 0));
    });
    const queues = this.queueDepths().then((depths) => {
      for (const [queue, depth] of Object.entries(depths)) metrics.queueDepth.set({ queue }, depth);
      metrics.workers.set(this.roster.workers.length);
    });
    const promised = this.redis.hget(this.store.keys.named("usage"), ":r").then((bytes) => {
      metrics.redisBytes.set({ kind: "promised" }, Number(bytes));
    });
    const folder = this.store.probeFolder().then((room) => {
      if (room !== null) metrics.storeRoom.set(room);
    });
    const outcomes = await Promise.allSettled([probe, folder, memory, promised, queues]);
    for (const outcome of outcomes)
      if (outcome.status === "rejected") this.link.note("A gauge was not read", outcome.reason);
    metrics.redisUp.set(Number(outcomes[0].status === "fulfilled"));
    metrics.storeUp.set(Number(outcomes[1].status === "fulfilled"));
  }
}
