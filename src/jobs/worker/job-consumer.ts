// Takes jobs from their queue and sees each to a final state, or hands it back.
import { DelayedError, type Job, type Queue, type Worker } from "bullmq";
import type { Logger } from "pino";
import type { Ending, Progress } from "../../engine/messages.js";
import { JOBS_QUEUE, jobRank, openQueue } from "../queues.js";
import { Attempt, type Saved } from "../store/attempt.js";
import { JobStore } from "../store/job-store.js";
import { FORMAT_VERSION, type JobRecord, isFinal } from "../store/record.js";
import { canRun } from "../store/roster.js";
import { RETRY_MS, type WorkerContext, consume, stagger } from "./context.js";
import { Coordination } from "./coordination.js";
import { endingAfter, storeEnding } from "./ending.js";
import { headStart } from "./head-start.js";
import { storeIsLacking } from "./heartbeat.js";
import type { Ticket } from "./ticket.js";

const YIELD_CHECK_MS = 250;
/** Made once, to spare each job the taking of a stack. */
const OVER: Error = new Error("The attempt is over");

export class JobConsumer {
  readonly queue: Queue<null>;
  private readonly store: JobStore;
  private readonly worker: Worker<null>;
  private readonly taskQueues: Map<string, Queue<Ticket>> = new Map();
  private readonly slots: Map<number, Coordination> = new Map();
  private readonly timer: NodeJS.Timeout;

  constructor(private readonly context: WorkerContext) {
    const { redis, keys, settings, bulk, link } = context;
    this.store = new JobStore(bulk);
    this.queue = openQueue(JOBS_QUEUE, redis, keys);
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
    await Promise.all([this.queue, ...this.taskQueues.values()].map((queue) => queue.close()));
  }

  private async process(entry: Job<null>, lock: string | undefined): Promise<void> {
    const { redis, keys, bulk, engine, metrics, patience, closing } = this.context;
    const handBack = async (delayMs: number): Promise<never> => {
      await entry.moveToDelayed(Date.now() + delayMs, lock);
      throw new DelayedError();
    };
    await stagger(this.context, entry.stalledCounter);
    const record = await this.store.read(entry.id ?? "");
    if (!record || isFinal(record.state)) return;
    if (closing.aborted) return handBack(0);
    if (!(await this.canTake(record))) return handBack(RETRY_MS);

    const log = this.context.log.child({ jobId: record.id, reqId: record.requestId });
    const attempt = new Attempt(bulk, record);
    const claim = await patience.persist(() => attempt.claim(engine), closing);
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

  private async canTake({ format, requires }: JobRecord): Promise<boolean> {
    const { roster, engine } = this.context;
    if (format > FORMAT_VERSION || (await storeIsLacking(this.context))) return false;
    await roster.catchUp();
    return (
      requires.length === 0 || roster.workers.some((worker) => worker.engine === engine && canRun(worker, requires))
    );
  }

  /** Returns the job's running time if it was suspended, and null if it needs no more of this entry. */
  private async coordinate(record: JobRecord, attempt: Attempt, log: Logger): Promise<number | null> {
    const { context } = this;
    const { metrics, closing, patience } = context;
    let seconds = record.progress?.seconds ?? 0;
    let progress: Progress | null = null;
    let ending: Ending;
    const over = new AbortController();
    try {
      const saved = await patience.persist(() => attempt.load(), closing);
      if (!saved) return null;
      log.info({ method: record.method, resumed: saved.checkpoint !== null }, "Job started");
      const tried = await headStart(context, record, saved, over.signal);
      if (tried && tried.ending.state !== "suspended") {
        ({ ending, progress } = tried);
        ({ seconds } = tried.progress);
      } else {
        const checkpoint = tried?.ending.state === "suspended" ? tried.ending.checkpoint : saved.checkpoint;
        const begun = { ...record, progress: tried?.progress ?? record.progress };
        ({ ending, progress, seconds } = await this.occupySlot(begun, attempt, { ...saved, checkpoint }, log));
      }
    } catch (error) {
      ending = closing.aborted ? { state: "suspended", checkpoint: null } : endingAfter(context, error);
    }
    over.abort(OVER);

    const stored = await storeEnding(context, attempt, ending, progress);
    if ((stored ?? ending).state === "suspended") return seconds;
    if (!stored) return null;
    metrics.jobs.inc({ method: record.method, outcome: stored.state });
    metrics.jobSeconds.observe({ method: record.method }, seconds);
    log.info({ state: stored.state, ...(stored.state === "failed" ? { error: stored.failure } : {}) }, "Job finished");
    return null;
  }

  private async occupySlot(
    record: JobRecord,
    attempt: Attempt,
    saved: Saved,
    log: Logger,
  ): Promise<{ ending: Ending; progress: Progress | null; seconds: number }> {
    const { running } = this.context.metrics;
    let slot = 0;
    while (this.slots.has(slot)) slot++;
    const switchboard = { queue: (name: string) => this.taskQueue(name), rank: () => this.taskRank(slot) };
    const coordination = new Coordination(this.context, switchboard, record, attempt, saved, slot, log);
    running.set(this.slots.set(slot, coordination).size);
    try {
      const ending = await coordination.finish();
      return { ending, progress: coordination.supervisor.progress, seconds: coordination.seconds };
    } finally {
      this.slots.delete(slot);
      running.set(this.slots.size);
    }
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
