// One attempt at a job on this worker: it ties the supervisor to Redis.
import type { Logger } from "pino";
import type { Ending, Packed, Progress } from "../../engine/messages.js";
import { Supervisor } from "../../engine/supervisor.js";
import { asBuffer } from "../redis/connection.js";
import { type Attempt, type Saved, standingOf } from "../store/attempt.js";
import type { JobRecord } from "../store/record.js";
import { ClusterExecutor, type Switchboard } from "./cluster-executor.js";
import { WATCH_MS, type WorkerContext } from "./context.js";
import { endingAfter } from "./ending.js";

/** The least that a job runs before it gives its slot to one that waits. */
const SLICE_MS = 1000;

/** Sends the latest value, and never more than one at a time, so nothing piles up while Redis is away. */
function latestOnly(onError: (error: unknown) => void): (write: () => Promise<unknown>) => void {
  let next: (() => Promise<unknown>) | null = null;
  let isBusy = false;
  const drain = async (): Promise<void> => {
    isBusy = true;
    for (let write = next; write; write = next) {
      next = null;
      await write().catch(onError);
    }
    isBusy = false;
  };
  return (write) => {
    next = write;
    if (!isBusy) void drain();
  };
}

export class Coordination {
  readonly supervisor: Supervisor;
  readonly started: number = performance.now();
  private readonly executor: ClusterExecutor;
  private readonly labels: { slot: number; method: string };
  private readonly writeProgress: ReturnType<typeof latestOnly>;
  private readonly writeCheckpoint: ReturnType<typeof latestOnly>;
  private readonly look: ReturnType<typeof latestOnly>;
  private hasAdvanced: boolean = false;
  /** Whether the store took the latest checkpoint. */
  private isSaved: boolean = false;
  /** Why its orders can no longer be sent. */
  private breakdown: Ending | null = null;

  constructor(
    private readonly context: WorkerContext,
    switchboard: Pick<Switchboard, "queue" | "rank">,
    readonly record: JobRecord,
    private readonly attempt: Attempt,
    private readonly saved: Saved,
    slot: number,
    private readonly log: Logger,
  ) {
    this.labels = { slot, method: record.method };
    this.writeProgress = latestOnly(context.link.noting("A job's progress was not stored"));
    this.writeCheckpoint = latestOnly(context.link.noting("A checkpoint was not stored"));
    this.look = latestOnly(context.link.noting("A running job was not looked up"));
    const giveUp = (error: unknown): void => {
      this.breakdown ??= endingAfter(context, error);
      this.supervisor.interrupt("suspended");
    };
    this.executor = new ClusterExecutor(
      context,
      { ...switchboard, seconds: () => this.seconds, giveUp },
      attempt,
      record.requires,
    );
    this.supervisor = new Supervisor(context.threads, this.executor, {
      ...saved,
      seconds: this.seconds,
      secondsAllowed: record.secondsAllowed,
      checkpointMs: 1000 * context.settings.checkpointSeconds,
      onBug: (stack) => log.error({ stack }, "Internal error"),
      onProgress: (progress) => {
        this.report(progress);
      },
      onCheckpoint: (checkpoint, partial) => {
        this.save(checkpoint, partial);
      },
    });
  }

  /** Running time over all attempts. */
  get seconds(): number {
    return (this.record.progress?.seconds ?? 0) + (performance.now() - this.started) / 1000;
  }

  /** Suspending throws away the tasks in flight, so a job is asked to only after it has got far more done than that. */
  get canYield(): boolean {
    return (
      this.hasAdvanced &&
      this.isSaved &&
      performance.now() - this.started > Math.max(SLICE_MS, 5 * this.executor.slowestMs)
    );
  }

  async finish(): Promise<Ending> {
    const { redis, keys, metrics, closing } = this.context;
    const timer = setInterval(() => {
      if (closing.aborted) this.supervisor.interrupt("suspended");
      this.look(async () => {
        const standing = await standingOf(redis, keys, this.record.id, this.attempt.token);
        if (standing === "lost") this.log.info("The job is no longer this worker's");
        if (standing !== "live") this.supervisor.interrupt(standing === "cancel" ? "cancelled" : "suspended");
      });
    }, WATCH_MS);
    try {
      const ending = await this.supervisor.ending;
      return this.breakdown ?? ending;
    } finally {
      clearInterval(timer);
      this.executor.close();
      for (const gauge of [metrics.jobProgress, metrics.jobTolerance, metrics.jobAcceptance]) gauge.remove(this.labels);
    }
  }

  private report(progress: Progress): void {
    const { metrics } = this.context;
    metrics.jobProgress.set(this.labels, progress.fraction);
    if (progress.tolerance !== undefined) metrics.jobTolerance.set(this.labels, progress.tolerance);
    if (progress.acceptanceRate !== undefined) metrics.jobAcceptance.set(this.labels, progress.acceptanceRate);
    this.writeProgress(() => this.attempt.saveProgress(progress));
  }

  private save(checkpoint: Uint8Array, partial: Packed | null): void {
    this.hasAdvanced ||= !this.saved.checkpoint || !asBuffer(checkpoint).equals(this.saved.checkpoint);
    this.writeCheckpoint(async () => {
      this.isSaved = await this.attempt
        .saveCheckpoint(checkpoint, partial, this.hasAdvanced)
        .catch((error: unknown) => {
          this.isSaved = false;
          throw error;
        });
    });
  }
}
