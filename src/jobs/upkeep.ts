// Chores that every process offers to do, and one does each second.
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import type { BulkStore } from "./bulk/bulk-store.js";
import { collect } from "./bulk/collector.js";
import type { Metrics } from "./metrics.js";
import { absentEntries, jobEntry, jobRank } from "./queues.js";
import { evenIfFull } from "./redis/script.js";
import { JobStore } from "./store/job-store.js";
import type { Keys } from "./store/keys.js";
import { isFinal } from "./store/record.js";
import { Roster } from "./store/roster.js";

const PERIOD_MS = 1000;
const PAGE = 200;

export class Upkeep {
  private readonly store: JobStore;
  private readonly roster: Roster;
  private readonly redis: Redis;
  private readonly keys: Keys;
  private readonly timer: NodeJS.Timeout;
  private offset: number = 0;
  private isBusy: boolean = false;

  constructor(
    private readonly bulk: BulkStore,
    private readonly queue: Queue<null>,
    private readonly metrics: Metrics,
    private readonly log: Logger,
  ) {
    ({ redis: this.redis, keys: this.keys } = bulk);
    this.store = new JobStore(bulk);
    this.roster = new Roster(bulk.redis, bulk.keys);
    this.timer = setInterval(() => void this.tick(), PERIOD_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async tick(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      const claim = ["set", this.keys.named("upkeep"), "", "PX", PERIOD_MS - 100, "NX"];
      const [turn] = await evenIfFull(this.redis, this.keys.prefix, claim);
      if (!turn) return;
      const [seconds, microseconds] = await this.redis.time();
      const now = 1000 * Number(seconds) + Number(microseconds) / 1000;
      await this.expire(now);
      await this.requeue(now);
      // Reading the roster strikes off the dead.
      await this.roster.refresh();
      await collect(this.bulk, now);
    } catch (error) {
      this.bulk.link.note("Upkeep was put off", error);
    } finally {
      this.isBusy = false;
    }
  }

  private async expire(now: number): Promise<void> {
    for (let page = 0; page < 25; page++) {
      const ids = await this.redis.zrangebyscore(this.keys.named("expiry"), "-inf", now, "LIMIT", 0, PAGE);
      await Promise.all(ids.map((id) => this.store.remove(id)));
      if (ids.length < PAGE) return;
    }
  }

  /** Enqueues unfinished jobs that have no entry, as when an API died between storing and enqueueing. The newest are looked at each time, and the rest in rotation. */
  private async requeue(now: number): Promise<void> {
    const unfinished = this.keys.named("unfinished");
    const [newest, page] = await Promise.all([
      this.redis.zrevrange(unfinished, 0, PAGE - 1),
      this.redis.zrange(unfinished, this.offset, String(this.offset + PAGE - 1)),
    ]);
    this.offset = page.length < PAGE ? 0 : this.offset + PAGE;
    const ids = [...new Set([...newest, ...page])];
    const absent = await absentEntries(this.redis, ids, (id) => this.queue.toKey(id));
    for (const { id, state, priority, owner, createdAt } of await this.store.readMany(absent)) {
      if (isFinal(state) || now - createdAt < PERIOD_MS) continue;
      await this.queue.add(
        ...jobEntry(id, jobRank(priority, await this.redis.scard(this.keys.backlog(owner, priority)))),
      );
      this.metrics.retries.inc({ kind: "enqueue" });
      this.log.warn({ jobId: id }, "A job had no entry in the queue, and was given one");
    }
  }
}
