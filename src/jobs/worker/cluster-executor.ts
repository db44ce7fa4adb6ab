// Sends one job's orders to every worker that can run them, and sends again any that Redis loses.
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Executor } from "../../engine/supervisor.js";
import type { Parcel, WireOrder } from "../../engine/wire.js";
import { absentEntries, tasksQueue } from "../queues.js";
import type { Attempt } from "../store/attempt.js";
import { type WorkerInfo, canRun } from "../store/roster.js";
import type { WorkerContext } from "./context.js";
import type { Shared } from "./parcels.js";
import type { ParcelReference, Ticket } from "./ticket.js";

export interface Switchboard {
  queue(name: string): Queue<Ticket>;
  /** Where the job's next task stands among all others. Lower goes first. */
  rank(): number;
  /** The job's running time. */
  seconds(): number;
  /** An order could not be sent. */
  giveUp(error: unknown): void;
}

interface Outstanding {
  order: WireOrder;
  parcels: Parcel[];
  queue: Queue<Ticket>;
  /** False while it is being sent. */
  isQueued: boolean;
}

const AUDIT_MS = 700;

export class ClusterExecutor implements Executor {
  /** The longest that any of its orders has taken, from sending to reply. */
  slowestMs: number = 0;
  private readonly outstanding: Map<string, Outstanding> = new Map();
  private readonly shared: Map<string, { upload: Promise<Shared>; isIdle: boolean }> = new Map();
  private readonly ended: AbortController = new AbortController();
  private counted: { workers: WorkerInfo[]; slots: number } | null = null;
  private sent: number = 0;

  constructor(
    private readonly context: WorkerContext,
    private readonly switchboard: Switchboard,
    private readonly attempt: Attempt,
    private readonly requires: readonly string[],
  ) {}

  get slots(): number {
    const { roster, engine } = this.context;
    const { workers } = roster;
    if (this.counted?.workers !== workers) {
      const able = workers.filter((worker) => worker.engine === engine && canRun(worker, this.requires));
      this.counted = { workers, slots: able.reduce((total, { threads }) => total + threads, 0) || 1 };
    }
    return this.counted.slots;
  }

  execute(order: WireOrder): Promise<Uint8Array> {
    if (this.sent === 0) void this.keepAuditing();
    const taskId = `${this.attempt.token}-${this.sent++}`;
    const task: Outstanding = {
      order,
      parcels: [order.problem, order.input, ...(order.state ? [{ id: taskId, bytes: order.state }] : [])],
      queue: this.switchboard.queue(tasksQueue(this.context.engine, order.requires)),
      isQueued: false,
    };
    const start = performance.now();
    this.outstanding.set(taskId, task);
    return new Promise((resolve) => {
      this.context.inbox.expect(taskId, (reply) => {
        this.outstanding.delete(taskId);
        this.withdraw(taskId);
        this.slowestMs = Math.max(this.slowestMs, performance.now() - start);
        resolve(reply);
      });
      void this.send(taskId, task);
    });
  }

  /** Withdraws the tasks that no worker has started. Those that are running notice for themselves. */
  close(): void {
    const { inbox, link } = this.context;
    this.ended.abort();
    for (const [taskId, { queue }] of this.outstanding) {
      inbox.forget(taskId);
      queue.remove(taskId).catch(link.noting("An unwanted task stays in its queue"));
    }
    this.outstanding.clear();
    for (const id of this.shared.keys()) this.withdraw(id);
  }

  private async send(taskId: string, task: Outstanding): Promise<void> {
    const { order, parcels, queue } = task;
    const { signal } = this.ended;
    task.isQueued = false;
    try {
      const [problem, input, state = null] = await Promise.all(
        parcels.map((parcel) => this.refer(parcel, parcel.id === taskId)),
      );
      const { job, token } = this.attempt;
      const ticket: Ticket = { ...order, jobId: job.id, token, replyTo: this.context.id, problem, input, state };
      signal.throwIfAborted();
      const add = (): Promise<unknown> =>
        queue.add("task", ticket, { jobId: taskId, priority: this.switchboard.rank() });
      await this.context.patience.persist(add, signal);
      task.isQueued = true;
    } catch (error) {
      if (!signal.aborted) this.switchboard.giveUp(error);
    }
  }

  private async refer(parcel: Parcel, isFleeting: boolean): Promise<ParcelReference> {
    const { patience, parcels } = this.context;
    const share = (): Promise<Shared> => parcels.share(this.attempt, parcel, isFleeting);
    const upload =
      this.shared.get(parcel.id)?.upload ?? patience.persist(share, this.ended.signal, this.switchboard.seconds());
    this.shared.set(parcel.id, { upload, isIdle: false });
    return (await upload).reference;
  }

  private withdraw(id: string): void {
    // An upload that failed has been reported by the task that waited for it.
    this.shared.get(id)?.upload.then(
      (shared) => shared.withdraw(),
      () => undefined,
    );
    this.shared.delete(id);
  }

  private async keepAuditing(): Promise<void> {
    while (await sleep(AUDIT_MS, true, { signal: this.ended.signal }).catch(() => false))
      await this.audit().catch(this.context.link.noting("The search for lost tasks was put off"));
  }

  /** A reply is posted before its entry is removed, so a task is lost if it has no entry and the inbox then has no reply. */
  private async audit(): Promise<void> {
    const { redis, inbox, metrics, log } = this.context;
    this.retireParcels();
    const tasks = [...this.outstanding].filter(([, { isQueued }]) => isQueued);
    if (tasks.length === 0 || redis.status !== "ready") return;
    const absent = await absentEntries(redis, tasks, ([taskId, { queue }]) => queue.toKey(taskId));
    const missing = (): typeof tasks => absent.filter(([taskId]) => this.outstanding.has(taskId));
    if (missing().length === 0 || !(await inbox.catchUp(2 * AUDIT_MS))) return;
    const lost = missing();
    for (const id of new Set(lost.flatMap(([, { parcels }]) => parcels.map((parcel) => parcel.id)))) this.renew(id);
    for (const [taskId, task] of lost) {
      metrics.retries.inc({ kind: "lost-task" });
      log.warn({ jobId: this.attempt.job.id }, "A task was lost, and is sent again");
      void this.send(taskId, task);
    }
  }

  /** Has a parcel shared again when it is next needed. Tickets that are queued may still name its old copy. */
  private renew(id: string): void {
    const old = this.shared.get(id);
    this.shared.delete(id);
    old?.upload.then(
      (shared) => {
        if (shared.reference.draft === undefined) return;
        if (this.ended.signal.aborted) shared.withdraw();
        else this.ended.signal.addEventListener("abort", () => shared.withdraw());
      },
      () => undefined,
    );
  }

  /** Deletes the parcels of stages that are over, so that a long job's use of the store stays level. */
  private retireParcels(): void {
    const inUse = new Set([...this.outstanding.values()].flatMap(({ parcels }) => parcels.map(({ id }) => id)));
    for (const [id, parcel] of this.shared) {
      if (parcel.isIdle && !inUse.has(id)) this.withdraw(id);
      parcel.isIdle = !inUse.has(id);
    }
  }
}
