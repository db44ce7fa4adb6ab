// Takes tasks from the queues, runs each on a compute thread, and sends its reply to the coordinator's worker.
import { type Job, WaitingError, type Worker } from "bullmq";
import { LRUCache } from "lru-cache";
import { type Parcel, failedReply } from "../../engine/wire.js";
import { shareable } from "../../platform/codec.js";
import { JobError } from "../../platform/errors.js";
import { tasksQueue } from "../queues.js";
import { KILLS_WORKERS, MOST_CRASHES, standingOf } from "../store/attempt.js";
import { WATCH_MS, type WorkerContext, consume, persist, stagger } from "./context.js";
import { postReply } from "./inbox.js";
import type { ParcelReference, Ticket } from "./ticket.js";

/** The most tasks that wait here for a thread, as a share of the threads. */
const AHEAD_SHARE = 0.25;

export class TaskConsumer {
  private readonly workers: Worker<Ticket>[];
  private readonly parcels: LRUCache<string, Uint8Array, string>;
  /** Whether each attempt still wants its tasks, by its token. All its tasks here share one question to Redis. */
  private readonly wanted: LRUCache<string, boolean, string>;

  /** `modelIds` are those of the operator's models that this worker has. */
  constructor(
    private readonly context: WorkerContext,
    modelIds: readonly string[],
  ) {
    const { redis, keys, engine } = context;
    context.metrics.busyThreads.set(0);
    this.parcels = new LRUCache({
      max: 64,
      ttl: 10_000,
      ttlAutopurge: true,
      updateAgeOnGet: true,
      async fetchMethod(id, _stale, { context: jobId }) {
        const bytes = await redis.hgetBuffer(keys.parcels(jobId), id);
        return bytes ? shareable(bytes) : undefined;
      },
    });
    this.wanted = new LRUCache({
      max: 1024,
      ttl: WATCH_MS / 2,
      ignoreFetchAbort: true,
      fetchMethod: async (token, _stale, { context: jobId }) =>
        (await standingOf(redis, keys, jobId, token)) === "live",
    });
    this.workers = [null, ...modelIds].map((id) => this.consumeQueue(tasksQueue(engine, id)));
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }

  /**
   * A thread would stand idle while its next task is fetched, so each brief task in hand lets one more be taken early.
   * No more long tasks than threads are ever in hand, so none waits here for another while other workers are free.
   */
  private consumeQueue(name: string): Worker<Ticket> {
    const { threads } = this.context.settings;
    let brief = 0;
    const count = (change: number): void => {
      worker.concurrency = threads + Math.min((brief += change), Math.floor(AHEAD_SHARE * threads));
    };
    const worker = consume<Ticket>(this.context, name, threads, (entry, lock) => {
      const weight = Number(entry.data.isBrief);
      count(weight);
      return this.process(entry, lock).finally(() => count(-weight));
    });
    return worker;
  }

  private async process(entry: Job<Ticket>, lock: string | undefined): Promise<void> {
    const { redis, keys, closing, log } = this.context;
    const { jobId, token, replyTo } = entry.data;
    const unwanted = new AbortController();
    const look = async (): Promise<void> => {
      if (closing.aborted || !(await this.wanted.fetch(token, { context: jobId }))) unwanted.abort();
    };
    const timer = setInterval(() => void look().catch(() => undefined), WATCH_MS);
    try {
      await look();
      const reply = await this.run(entry, unwanted.signal);
      if (!reply) return;
      await persist(() => postReply(redis, keys.replies(replyTo), entry.id ?? "", reply), unwanted.signal, log);
    } catch (error) {
      if (!unwanted.signal.aborted) throw error;
      if (!closing.aborted) return;
      await entry.moveToWait(lock);
      throw new WaitingError();
    } finally {
      clearInterval(timer);
    }
  }

  /** Null if a parcel is gone. The coordinator then misses the reply, and sends the task again with its parcels. */
  private async run(entry: Job<Ticket>, signal: AbortSignal): Promise<Uint8Array | null> {
    const { threads, metrics } = this.context;
    const { jobId, task, requires, isBrief, key, from, to, state } = entry.data;
    signal.throwIfAborted();
    if (entry.stalledCounter > 0 && (await this.hasKilledTooOften(entry)))
      return failedReply(new JobError(KILLS_WORKERS.code, KILLS_WORKERS.message));
    const [problem, input] = await Promise.all([
      this.open(entry.data.problem, jobId),
      this.open(entry.data.input, jobId),
    ]);
    if (!problem || !input) return null;

    metrics.waitSeconds.observe({ queue: "tasks" }, Math.max(0, Date.now() - entry.timestamp) / 1000);
    const stopClock = metrics.taskSeconds.startTimer();
    const order = {
      task,
      requires,
      isBrief,
      key,
      from,
      to,
      problem,
      input,
      state: state === null ? null : fromBase64(state),
    };
    const serving = threads.serve(order, signal);
    metrics.busyThreads.set(threads.busy);
    const { reply, completed } = await serving.finally(() => {
      stopClock();
      metrics.busyThreads.set(threads.busy);
    });
    metrics.simulations.inc(completed?.tally.simulations ?? 0);
    metrics.failures.inc(completed?.tally.failed ?? 0);
    return reply;
  }

  private async hasKilledTooOften(entry: Job<Ticket>): Promise<boolean> {
    this.context.metrics.retries.inc({ kind: "task" });
    await stagger(this.context, entry.stalledCounter);
    const restarts = (entry.data.restarts ?? 0) + 1;
    await entry.updateData({ ...entry.data, restarts });
    return restarts >= MOST_CRASHES;
  }

  private async open({ id, inline }: ParcelReference, jobId: string): Promise<Parcel | null> {
    const bytes = inline === undefined ? await this.parcels.fetch(id, { context: jobId }) : fromBase64(inline);
    return bytes ? { id, bytes } : null;
  }
}

function fromBase64(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, "base64"));
}
