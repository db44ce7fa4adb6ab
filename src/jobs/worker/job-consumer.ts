// Takes jobs from their queue and sees each to a final state, or hands it back.
import { DelayedError, type Job, type Queue, type Worker } from "bullmq";
import type { Logger } from "pino";
import type { Ending } from "../../engine/messages.js";
import { JOBS_QUEUE, jobRank, openQueue } from "../queues.js";
import { Attempt } from "../store/attempt.js";
import { JobStore } from "../store/job-store.js";
import { FORMAT_VERSION, type JobRecord, isFinal } from "../store/record.js";
import { canRun } from "../store/roster.js";
import { type WorkerContext, consume, persist, stagger } from "./context.js";
import { Coordination } from "./coordination.js";
import { Inbox } from "./inbox.js";
import type { Ticket } from "./ticket.js";

const YIELD_CHECK_MS = 250;
/** A job that cannot run here comes round again after this long. */
const RETRY_MS = 1000;

export class JobConsumer {
  readonly queue: Queue<null>;
  private readonly store: JobStore;
  private readonly inbox: Inbox;
  private readonly worker: Worker<null>;
  private readonly taskQueues: Map<string, Queue<Ticket>> = new Map();
  private readonly slots: Map<number, Coordination> = new Map();
  private readonly timer: NodeJS.Timeout;

  constructor(private readonly context: WorkerContext) {
    const { redis, keys, settings, id, link } = context;
    this.store = new JobStore(redis, keys);
    this.queue = openQueue(JOBS_QUEUE, redis, keys);
    this.inbox = new Inbox(link.open("patient-bulk"), keys.replies(id));
    this.worker = consume<null>(context, JOBS_QUEUE, settings.coordinators, (entry, lock) => this.process(entry, lock));
    this.timer = setInterval(
      () => void this.makeRoom().catch(link.noting("No room was made for waiting jobs")),
      YIELD_CHECK_MS,
    );
    context.metrics.running.set(0);
  }

  get running(): number {
    return this.slots.size;
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    for (const { supervisor } of this.slots.values()) supervisor.interrupt("suspended");
    await this.worker.close();
    this.inbox.close();
    await Promise.all([this.queue, ...this.taskQueues.values()].map((queue) => queue.close()));
  }

  private async process(entry: Job<null>, lock: string | undefined): Promise<void> {
    const { redis, keys, engine, metrics, roster, closing } = this.context;
    const handBack = async (delayMs: number): Promise<never> => {
      await entry.moveToDelayed(Date.now() + delayMs, lock);
      throw new DelayedError();
    };
    await stagger(this.context, entry.stalledCounter);
    const record = await this.store.read(entry.id ?? "");
    if (!record || isFinal(record.state)) return;
    if (closing.aborted) return handBack(0);
    const hasHands =
      record.requires.length === 0 ||
      roster.workers.some((worker) => worker.engine === engine && canRun(worker, record.requires));
    if (record.format > FORMAT_VERSION || !hasHands) return handBack(RETRY_MS);

    const log = this.context.log.child({ jobId: record.id, reqId: record.requestId });
    const attempt = new Attempt(redis, keys, record.id);
    const claim = await persist(() => attempt.claim(engine), closing, log);
    if (claim === "cancelled" || claim === "failed") metrics.jobs.inc({ method: record.method, outcome: claim });
    if (claim === "failed") log.error("The job kills its workers, and has been failed");
    if (claim !== "claimed") return;
    if (record.state === "running") metrics.retries.inc({ kind: "job" });
    if (record.startedAt === null)
      metrics.waitSeconds.observe({ queue: "jobs" }, Math.max(0, Date.now() - record.createdAt) / 1000);

    const seconds = await this.coordinate(record, attempt, log);
    if (seconds === null) return;
    // A job that gives way goes behind those that wait. One handed back by a stopping worker keeps its place.
    if (!this.context.closing.aborted)
      await entry.changePriority({
        priority: jobRank(record.priority, await redis.scard(keys.backlog(record.owner, record.priority)), seconds),
      });
    return handBack(0);
  }

  /** Returns the job's running time if it was suspended, and null if it needs no more of this entry. */
  private async coordinate(record: JobRecord, attempt: Attempt, log: Logger): Promise<number | null> {
    const { metrics, closing } = this.context;
    const saved = await persist(() => attempt.load(), closing, log);
    if (!saved) return null;
    log.info({ method: record.method, resumed: saved.checkpoint !== null }, "Job started");
    let slot = 0;
    while (this.slots.has(slot)) slot++;
    const switchboard = {
      inbox: this.inbox,
      queue: (name: string) => this.taskQueue(name),
      rank: () => this.taskRank(slot),
    };
    const coordination = new Coordination(this.context, switchboard, record, attempt, saved, slot, log);
    metrics.running.set(this.slots.set(slot, coordination).size);
    let ending: Ending;
    try {
      ending = await coordination.finish();
    } finally {
      this.slots.delete(slot);
      metrics.running.set(this.slots.size);
    }

    const isCurrent = await persist(() => attempt.end(ending, coordination.supervisor.progress), closing, log);
    if (ending.state === "suspended") return coordination.seconds;
    if (!isCurrent) return null;
    metrics.jobs.inc({ method: record.method, outcome: ending.state });
    metrics.jobSeconds.observe({ method: record.method }, coordination.seconds);
    log.info({ state: ending.state, ...(ending.state === "failed" ? { error: ending.failure } : {}) }, "Job finished");
    return null;
  }

  private taskQueue(name: string): Queue<Ticket> {
    let queue = this.taskQueues.get(name);
    if (!queue) this.taskQueues.set(name, (queue = openQueue(name, this.context.redis, this.context.keys)));
    return queue;
  }

  /**
   * The tasks of a job in its first seconds go first, so that a small job is quick beside a huge one. After that all
   * take turns, since any fixed order among long jobs would starve the last.
   */
  private taskRank(slot: number): number {
    const coordination = this.slots.get(slot);
    const isYoung =
      !coordination || coordination.seconds < { high: 10, normal: 2, low: 0 }[coordination.record.priority];
    const elders = [...this.slots.values()].filter(({ record }) => record.owner === coordination?.record.owner).length;
    // A key that fills this worker with young jobs has no claim to go ahead of others.
    return isYoung && elders <= this.context.settings.coordinators / 2 ? 1 : 2;
  }

  /** When every slot here is taken and jobs wait, the one that has held its slot longest is suspended. */
  private async makeRoom(): Promise<void> {
    if (this.slots.size < this.context.settings.coordinators) return;
    const oldest = [...this.slots.values()]
      .filter(({ canYield }) => canYield)
      .sort((a, b) => a.started - b.started)
      .at(0);
    if (!oldest || this.context.redis.status !== "ready") return;
    const next = (await this.queue.getJobs(["prioritized"], 0, 0, true)).at(0);
    if (!next) return;
    const { record, seconds } = oldest;
    const backlog = await this.context.redis.scard(this.context.keys.backlog(record.owner, record.priority));
    if (next.priority < jobRank(record.priority, backlog, seconds)) oldest.supervisor.interrupt("suspended");
  }
}
