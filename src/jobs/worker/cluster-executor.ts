// Sends one job's orders to every worker that can run them, and sends again any that Redis loses.
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Executor } from "../../engine/supervisor.js";
import type { Parcel, WireOrder } from "../../engine/wire.js";
import { tasksQueue } from "../queues.js";
import { asBuffer, repliesOf } from "../redis/connection.js";
import type { Attempt } from "../store/attempt.js";
import { canRun } from "../store/roster.js";
import { type WorkerContext, persist } from "./context.js";
import type { Inbox } from "./inbox.js";
import type { ParcelReference, Ticket } from "./ticket.js";

export interface Switchboard {
  inbox: Inbox;
  queue(name: string): Queue<Ticket>;
  /** Where a job's next task stands among all others. Lower goes first. */
  rank(): number;
}

interface Outstanding {
  order: WireOrder;
  queue: Queue<Ticket>;
  /** False while it is being sent. */
  isQueued: boolean;
}

const INLINE_BYTES = 2048;
const AUDIT_MS = 700;

export class ClusterExecutor implements Executor {
  /** The longest that any of its orders has taken, from sending to reply. */
  slowestMs: number = 0;
  private readonly outstanding: Map<string, Outstanding> = new Map();
  private readonly shared: Map<string, { upload: Promise<void>; isIdle: boolean }> = new Map();
  private readonly ended: AbortController = new AbortController();
  private sent: number = 0;

  constructor(
    private readonly context: WorkerContext,
    private readonly switchboard: Switchboard,
    private readonly attempt: Attempt,
    private readonly requires: readonly string[],
  ) {
    void this.keepAuditing();
  }

  get slots(): number {
    const { roster, engine } = this.context;
    const able = roster.workers.filter((worker) => worker.engine === engine && canRun(worker, this.requires));
    return Math.max(
      1,
      able.reduce((total, { threads }) => total + threads, 0),
    );
  }

  execute(order: WireOrder): Promise<Uint8Array> {
    const taskId = `${this.attempt.token}-${this.sent++}`;
    const task: Outstanding = {
      order,
      queue: this.switchboard.queue(tasksQueue(this.context.engine, order.requires)),
      isQueued: false,
    };
    const start = performance.now();
    this.outstanding.set(taskId, task);
    return new Promise((resolve) => {
      this.switchboard.inbox.expect(taskId, (reply) => {
        this.outstanding.delete(taskId);
        this.slowestMs = Math.max(this.slowestMs, performance.now() - start);
        resolve(reply);
      });
      void this.send(taskId, task);
    });
  }

  /** Withdraws the tasks that no worker has started. Those that are running notice for themselves. */
  close(): void {
    this.ended.abort();
    for (const [taskId, { queue }] of this.outstanding) {
      this.switchboard.inbox.forget(taskId);
      queue.remove(taskId).catch(() => undefined);
    }
    this.outstanding.clear();
  }

  private async send(taskId: string, task: Outstanding): Promise<void> {
    const { order, queue } = task;
    const { signal } = this.ended;
    task.isQueued = false;
    try {
      const ticket: Ticket = {
        ...order,
        jobId: this.attempt.jobId,
        token: this.attempt.token,
        replyTo: this.context.id,
        problem: await this.refer(order.problem),
        input: await this.refer(order.input),
        state: order.state && asBuffer(order.state).toString("base64"),
      };
      signal.throwIfAborted();
      await persist(
        () => queue.add("task", ticket, { jobId: taskId, priority: this.switchboard.rank() }),
        signal,
        this.context.log,
      );
      task.isQueued = true;
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  private async refer(parcel: Parcel): Promise<ParcelReference> {
    const { id, bytes } = parcel;
    if (bytes.length <= INLINE_BYTES) return { id, inline: asBuffer(bytes).toString("base64") };
    const upload =
      this.shared.get(id)?.upload ?? persist(() => this.attempt.share(parcel), this.ended.signal, this.context.log);
    this.shared.set(id, { upload, isIdle: false });
    await upload;
    return { id };
  }

  private async keepAuditing(): Promise<void> {
    while (await sleep(AUDIT_MS, true, { signal: this.ended.signal }).catch(() => false))
      await this.audit().catch(() => undefined);
  }

  /** A reply is posted before its entry is removed, so a task is lost if it has no entry and the inbox then has no reply. */
  private async audit(): Promise<void> {
    const { redis, metrics, log } = this.context;
    this.retireParcels();
    const tasks = [...this.outstanding].filter(([, { isQueued }]) => isQueued);
    if (tasks.length === 0 || redis.status !== "ready") return;
    const present = repliesOf(
      await redis.pipeline(tasks.map(([taskId, { queue }]) => ["exists", queue.toKey(taskId)])).exec(),
    );
    const missing = (): typeof tasks => tasks.filter(([taskId], i) => present[i] === 0 && this.outstanding.has(taskId));
    if (missing().length === 0 || !(await this.switchboard.inbox.catchUp(redis, 2 * AUDIT_MS))) return;
    for (const [taskId, task] of missing()) {
      metrics.retries.inc({ kind: "lost-task" });
      log.warn({ jobId: this.attempt.jobId }, "A task was lost, and is sent again");
      for (const { id } of [task.order.problem, task.order.input]) this.shared.delete(id);
      void this.send(taskId, task);
    }
  }

  /** Deletes the parcels of stages that are over, so that a long job's use of Redis stays level. */
  private retireParcels(): void {
    const inUse = new Set([...this.outstanding.values()].flatMap(({ order }) => [order.problem.id, order.input.id]));
    for (const [id, parcel] of this.shared) {
      if (inUse.has(id) || !parcel.isIdle) {
        parcel.isIdle = !inUse.has(id);
        continue;
      }
      this.shared.delete(id);
      this.attempt.unshare(id).catch(() => undefined);
    }
  }
}
