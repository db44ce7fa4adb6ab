// Takes tasks from the queues, runs each on a compute thread, and sends its reply to the coordinator's worker.
import { DelayedError, type Job, WaitingError, type Worker } from "bullmq";
import { LRUCache } from "lru-cache";
import { failedReply } from "../../engine/wire.js";
import { JobError } from "../../platform/errors.js";
import { FolderUnusable } from "../bulk/folder.js";
import { tasksQueue } from "../queues.js";
import { KILLS_WORKERS, MOST_CRASHES, standingOf } from "../store/attempt.js";
import { RETRY_MS, WATCH_MS, type WorkerContext, consume, stagger } from "./context.js";
import type { Ticket } from "./ticket.js";

/** The most tasks that wait here for a thread, as a share of the threads. */
const AHEAD_SHARE = 0.25;
/** An answer to whether a job is still wanted stands this long. A cancel still frees its threads within two seconds. */
const WANTED_MS = 500;

export class TaskConsumer {
  private readonly workers: Worker<Ticket>[];
  /** Whether each attempt still wants its tasks, by its token. All its tasks here share one question to Redis. */
  private readonly wanted: LRUCache<string, boolean, string>;

  /** `modelIds` are those of the operator's models that this worker has. */
  constructor(
    private readonly context: WorkerContext,
    modelIds: readonly string[],
  ) {
    const { redis, keys, engine } = context;
    this.wanted = new LRUCache({
      max: 1024,
      ttl: WANTED_MS,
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
    const { inbox, patience, closing, link } = this.context;
    const { jobId, token, replyTo } = entry.data;
    const unwanted = new AbortController();
    const look = async (): Promise<void> => {
      if (closing.aborted || !(await this.wanted.fetch(token, { context: jobId }))) unwanted.abort();
    };
    const timer = setInterval(() => void look().catch(link.noting("A task's job was not looked up")), WATCH_MS);
    try {
      await look();
      const reply = await this.run(entry, unwanted.signal);
      if (reply) await patience.persist(() => inbox.reply(replyTo, entry.id ?? "", reply), unwanted.signal);
    } catch (error) {
      if (error instanceof FolderUnusable) {
        await entry.moveToDelayed(Date.now() + RETRY_MS, lock);
        throw new DelayedError();
      }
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
    const { lanes, parcels } = this.context;
    const { jobId, task, requires, isBrief, key, from, to } = entry.data;
    signal.throwIfAborted();
    if (entry.stalledCounter > 0 && (await this.hasKilledTooOften(entry)))
      return failedReply(new JobError(KILLS_WORKERS.code, KILLS_WORKERS.message));
    const [problem, input, state] = await Promise.all([
      parcels.open(jobId, entry.data.problem),
      parcels.open(jobId, entry.data.input),
      entry.data.state ? parcels.open(jobId, entry.data.state, true) : { bytes: null },
    ]);
    if (!problem || !input || !state) return null;
    const order = { task, requires, isBrief, key, from, to, problem, input, state: state.bytes };
    return (await lanes.serve(order, signal, entry.timestamp)).reply;
  }

  private async hasKilledTooOften(entry: Job<Ticket>): Promise<boolean> {
    this.context.metrics.retries.inc({ kind: "task" });
    await stagger(this.context, entry.stalledCounter);
    const restarts = (entry.data.restarts ?? 0) + 1;
    await entry.updateData({ ...entry.data, restarts });
    return restarts >= MOST_CRASHES;
  }
}
