// The main thread's side of a running job: it carries the coordinator's orders to an executor, and stops it on demand.
import { setMaxListeners } from "node:events";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import { messageOf } from "../platform/errors.js";
import {
  type Assignment,
  type Ending,
  type FromCoordinator,
  OUT_OF_TIME,
  type Packed,
  type Progress,
  type ToCoordinator,
} from "./messages.js";
import type { Result } from "./result-schema.js";
import type { Interruption } from "./run.js";
import type { Threads } from "./threads.js";
import { restate } from "./warnings.js";
import { type WireOrder, failedReply } from "./wire.js";

/** Runs orders: on this process's threads, or on a cluster's. */
export interface Executor {
  readonly slots: number;
  /** Resolves with the encoded reply. `signal` aborts when the job no longer wants it. */
  execute(order: WireOrder, signal: AbortSignal): Promise<Uint8Array>;
}

export function localExecutor(threads: Threads): Executor {
  return {
    slots: threads.settings.threads,
    execute: async (order, signal) => (await threads.serve(order, signal)).reply,
  };
}

export interface Supervised extends Pick<
  Assignment,
  "plan" | "checkpoint" | "seconds" | "checkpointMs" | "isOnlyAttempt"
> {
  /** The job's `budget.seconds`. */
  secondsAllowed: number | undefined;
  /** From an earlier attempt. */
  partial: Packed | null;
  /** Gets the stack of a fault of Posterity's own, whether or not it ends the job. By default, standard error does. */
  onBug?: (stack: string) => void;
  onProgress?(progress: Progress): void;
  onCheckpoint?(checkpoint: Uint8Array, partial: Packed | null): void;
}

/** A coordinator deep in its own arithmetic cannot hear an interruption, and is terminated after this long. */
const PATIENCE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function restatePacked(partial: Packed, reason: "cancelled" | "time-budget"): Packed {
  return { ...partial, result: JSON.stringify(restate(JSON.parse(partial.result) as Result, reason)) };
}

export class Supervisor {
  readonly ending: Promise<Ending>;
  progress: Progress | null = null;
  private readonly port: MessagePort;
  private readonly unwanted: AbortController = new AbortController();
  private readonly terminate: AbortController = new AbortController();
  private readonly timers: NodeJS.Timeout[] = [];
  private partial: Packed | null;
  private settle: (ending: Ending) => void = () => undefined;

  constructor(
    threads: Threads,
    private readonly executor: Executor,
    private readonly job: Supervised,
  ) {
    const { plan, checkpoint, seconds, checkpointMs, isOnlyAttempt, secondsAllowed } = job;
    const { port1, port2 } = new MessageChannel();
    this.partial = job.partial;
    this.port = port1.on("message", (message: FromCoordinator) => {
      this.receive(message);
    });
    setMaxListeners(0, this.unwanted.signal);
    this.ending = new Promise<Ending>((resolve) => (this.settle = resolve)).finally(() => {
      this.timers.forEach(clearTimeout);
      this.unwanted.abort();
      this.port.close();
    });
    threads
      .coordinate(
        { plan, checkpoint, seconds, checkpointMs, isOnlyAttempt, slots: executor.slots, port: port2 },
        this.terminate.signal,
      )
      .catch((error: unknown) => {
        const message = `The thread that ran the job's method died (${messageOf(error)}). It may need more memory than the worker has: ask for fewer draws.`;
        this.settle({ state: "failed", failure: { code: "thread-crashed", message } });
      });
    if (secondsAllowed === undefined) return;
    this.after(Math.min(1000 * (secondsAllowed - seconds), LONGEST_TIMER_MS), () => {
      this.interrupt("time-budget");
    });
  }

  interrupt(reason: Interruption): void {
    if (this.unwanted.signal.aborted) return;
    this.unwanted.abort();
    this.send({ type: "interrupt", reason });
    this.after(PATIENCE_MS, () => {
      this.settle(this.endingWithout(reason));
      this.terminate.abort();
    });
  }

  /** The ending when the coordinator has nothing newer than the last partial result. */
  private endingWithout(reason: Interruption): Ending {
    if (reason === "suspended") return { state: "suspended", checkpoint: null };
    const packed = this.partial && restatePacked(this.partial, reason);
    if (reason === "cancelled") return { state: "cancelled", packed };
    return packed ? { state: "succeeded", packed } : { state: "failed", failure: OUT_OF_TIME };
  }

  private receive(message: FromCoordinator): void {
    switch (message.type) {
      case "order":
        if (!this.unwanted.signal.aborted) void this.carry(message.id, message.order);
        return;
      case "bug":
        (this.job.onBug ?? console.error)(message.stack);
        return;
      case "progress":
        this.progress = message.progress;
        this.job.onProgress?.(message.progress);
        return;
      case "checkpoint":
        this.partial = message.partial ?? this.partial;
        this.job.onCheckpoint?.(message.checkpoint, message.partial);
        return;
      case "ending": {
        const { ending } = message;
        this.progress = message.progress;
        if (ending.state === "cancelled" && !ending.packed) this.settle(this.endingWithout("cancelled"));
        else if (ending.state === "failed" && ending.failure.message === OUT_OF_TIME.message)
          this.settle(this.endingWithout("time-budget"));
        else this.settle(ending);
      }
    }
  }

  private async carry(id: number, order: WireOrder): Promise<void> {
    const reply = await this.executor.execute(order, this.unwanted.signal).catch(failedReply);
    if (!this.unwanted.signal.aborted) this.send({ type: "reply", id, reply, slots: this.executor.slots });
  }

  private send(message: ToCoordinator): void {
    this.port.postMessage(message);
  }

  private after(milliseconds: number, action: () => void): void {
    this.timers.push(setTimeout(action, milliseconds));
  }
}
