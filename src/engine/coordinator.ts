// The body of a coordinator thread: it runs one plan, and sends its orders, progress and checkpoints to the main thread.
import type { Outcome } from "../method-runtime/outcome.js";
import { decode, encode } from "../platform/codec.js";
import { isBug, toFailure } from "../platform/errors.js";
import { sourceStack } from "../platform/stack.js";
import { withoutKept } from "../techniques/learning/kept-simulations.js";
import type { Completed, Dispatcher, Order } from "./dispatcher.js";
import {
  type Assignment,
  type Ending,
  type FromCoordinator,
  OUT_OF_TIME,
  type Packed,
  type Progress,
  type ToCoordinator,
} from "./messages.js";
import type { Plan } from "./plan.js";
import { storedDraws } from "./result-draws.js";
import { buildResult } from "./result.js";
import { Interrupted, Run } from "./run.js";
import { OrderPacker, readReply } from "./wire.js";

const PROGRESS_MS = 200;
/** Checkpoints are spaced so that they take at most one part in this many of the coordinator's time. */
const CHECKPOINT_SHARE = 25;

class Coordinator implements Dispatcher {
  slots: number;
  private readonly plan: Plan;
  private readonly run: Run;
  private readonly packer: OrderPacker = new OrderPacker();
  private readonly pending: Map<number, (reply: Uint8Array) => void> = new Map();
  private readonly started: number = performance.now();
  /** Recent readings, for the rate. */
  private readonly history: { seconds: number; simulations: number }[] = [];
  private nextId: number = 0;
  private nextCheckpoint: number;
  private nextPartial: number = 0;
  private hasNews: boolean = false;
  private isPartialStale: boolean = false;

  constructor(private readonly assignment: Assignment) {
    this.slots = assignment.slots;
    this.plan = decode(assignment.plan) as Plan;
    this.run = new Run(this.plan, this, assignment.checkpoint);
    this.nextCheckpoint = this.started + assignment.checkpointMs / 4;
  }

  async dispatch(order: Order): Promise<Completed> {
    const id = this.nextId++;
    const reply = new Promise<Uint8Array>((resolve) => this.pending.set(id, resolve));
    this.send({ type: "order", id, order: this.packer.pack(order) });
    return readReply(await reply);
  }

  async coordinate(): Promise<void> {
    this.assignment.port.on("message", (message: ToCoordinator) => {
      if (message.type === "interrupt") {
        this.run.interrupt(message.reason);
        return;
      }
      this.slots = message.slots;
      this.hasNews = this.isPartialStale = true;
      this.pending.get(message.id)?.(message.reply);
      this.pending.delete(message.id);
    });
    const timer = setInterval(
      () => {
        this.tick();
      },
      Math.min(PROGRESS_MS, this.assignment.checkpointMs),
    );
    const ending = await this.end().catch((error: unknown): Ending => {
      this.reportBug(error);
      return { state: "failed", failure: toFailure(error) };
    });
    clearInterval(timer);
    this.send({ type: "ending", ending, progress: this.progress() });
  }

  private async end(): Promise<Ending> {
    try {
      return { state: "succeeded", packed: this.pack(await this.run.finish()) };
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      if (error.reason === "suspended") return { state: "suspended", checkpoint: this.run.checkpoint() };
      const packed = this.packPartial(error.reason);
      if (error.reason === "cancelled") return { state: "cancelled", packed };
      return packed ? { state: "succeeded", packed } : { state: "failed", failure: OUT_OF_TIME };
    }
  }

  private tick(): void {
    this.send({ type: "progress", progress: this.progress() });
    const start = performance.now();
    const isPartialDue = this.isPartialStale && start >= this.nextPartial;
    if (!(this.hasNews || isPartialDue) || start < this.nextCheckpoint) return;
    this.hasNews = false;
    const checkpoint = this.assignment.isOnlyAttempt ? new Uint8Array(0) : this.run.checkpoint();
    const taken = performance.now();
    this.nextCheckpoint = taken + Math.max(this.assignment.checkpointMs, CHECKPOINT_SHARE * (taken - start));
    // A partial result can cost far more, and has its own pace so that it never holds a checkpoint back.
    this.send({ type: "checkpoint", checkpoint, partial: isPartialDue ? this.packPartial("running") : null });
    if (!isPartialDue) return;
    this.isPartialStale = false;
    this.nextPartial = taken + (CHECKPOINT_SHARE + 1) * (performance.now() - taken);
  }

  private pack(outcome: Outcome): Packed {
    return {
      result: JSON.stringify(buildResult(this.plan, outcome, this.run.tally)),
      draws: encode(storedDraws(this.plan, outcome)),
      artifact: outcome.artifact === undefined ? null : encode(outcome.artifact),
    };
  }

  /** A partial outcome that cannot be built must not cost the job its real one. */
  private packPartial(stopReason: Outcome["stopReason"]): Packed | null {
    try {
      const outcome = this.run.partial();
      if (!outcome) return null;
      // The checkpoint already holds a running job's simulations, which can be large.
      return this.pack({ ...(stopReason === "running" ? withoutKept(outcome) : outcome), stopReason });
    } catch (error) {
      this.reportBug(error);
      return null;
    }
  }

  private reportBug(error: unknown): void {
    if (isBug(error)) this.send({ type: "bug", stack: sourceStack(error) });
  }

  private progress(): Progress {
    const { budget } = this.plan;
    const { simulations } = this.run.tally;
    const seconds = this.assignment.seconds + (performance.now() - this.started) / 1000;
    const ofBudget = Math.max(simulations / (budget.simulations ?? Infinity), seconds / (budget.seconds ?? Infinity));
    const fraction = Math.min(0.999, Math.max(this.run.status.fraction, ofBudget));
    if (this.history.push({ seconds, simulations }) > 100) this.history.shift();
    const [then] = this.history;
    const span = seconds - then.seconds;
    return {
      ...this.run.status,
      fraction,
      simulations,
      seconds,
      rate: span > 0 ? (simulations - then.simulations) / span : simulations / seconds,
      secondsLeft: fraction > 0.01 ? (seconds * (1 - fraction)) / fraction : null,
    };
  }

  private send(message: FromCoordinator): void {
    this.assignment.port.postMessage(message);
  }
}

export function coordinate(assignment: Assignment): Promise<void> {
  return new Coordinator(assignment).coordinate();
}
