// The threads of one process. All arithmetic runs on them, so the main thread stays free and any of it can be stopped.
import type { MessagePort } from "node:worker_threads";
import { Piscina } from "piscina";
import { StartGate } from "../models/hosts/program/start-gate.js";
import { Pulse } from "../models/hosts/pulse.js";
import { JobError, messageOf } from "../platform/errors.js";
import { packagePath } from "../platform/package.js";
import type { Completed } from "./dispatcher.js";
import type { Assignment, Trial } from "./messages.js";
import { type WireOrder, failedReply } from "./wire.js";

export interface ThreadSettings {
  /** Simulations at once. */
  threads: number;
  /** Jobs coordinated at once. */
  coordinators: number;
  modelsFolder?: string | undefined;
  /** Gets each line that a model writes. */
  logModel?(model: string, line: string): void;
}

export interface Served {
  reply: Uint8Array;
  /** Null if the order failed. */
  completed: Omit<Completed, "reply"> | null;
}

export interface ComputeSettings {
  modelsFolder?: string | undefined;
  startGate?: SharedArrayBuffer;
}

export interface ComputeRequest {
  order: WireOrder | Trial;
  pulse: SharedArrayBuffer;
}

const WATCH_MS = 100;
/** Most orders end by themselves this soon after a cancel, which spares their thread a restart. */
const GRACE_MS = 200;
/** After that a thread that waits for a program kills it. Any other is terminated at this time. */
const TERMINATE_MS = 500;

interface Watched {
  pulse: Pulse;
  stop: AbortController;
  signal: AbortSignal;
  call: number;
  callMs: number;
  unwantedMs: number;
}

export class Threads {
  private readonly compute: Piscina<ComputeRequest, Served>;
  private readonly coordinators: Piscina<Assignment, undefined>;
  private readonly watched: Set<Watched> = new Set();
  private readonly sparePulses: Pulse[] = [];
  private readonly timer: NodeJS.Timeout;

  constructor(readonly settings: ThreadSettings) {
    // Without atomics an idle thread still runs its event loop, which the pipes of a model's program need.
    const shared = { atomics: "disabled", recordTiming: false, stricterFIFO: true } as const;
    this.compute = new Piscina({
      ...shared,
      filename: packagePath("dist", "compute-thread.cjs"),
      minThreads: settings.threads,
      maxThreads: settings.threads,
      workerData: { modelsFolder: settings.modelsFolder, startGate: new StartGate().buffer } satisfies ComputeSettings,
      resourceLimits: { maxYoungGenerationSizeMb: 16 },
    });
    this.coordinators = new Piscina({
      ...shared,
      filename: packagePath("dist", "coordinator-thread.cjs"),
      minThreads: 1,
      maxThreads: settings.coordinators,
      idleTimeout: 30_000,
      resourceLimits: { maxYoungGenerationSizeMb: 16 },
    });
    // A thread that dies while idle is replaced, and one that dies at work rejects its task.
    for (const pool of [this.compute, this.coordinators]) pool.on("error", () => undefined);
    this.compute.on("message", ({ model, line }: { model?: string; line?: string }) => {
      if (model !== undefined && line !== undefined) settings.logModel?.(model, line);
    });
    // Time is counted in ticks, so a process that was paused does not take the pause for an overrun.
    this.timer = setInterval(() => {
      for (const watched of this.watched) this.inspect(watched);
    }, WATCH_MS).unref();
  }

  get busy(): number {
    return Math.min(this.watched.size, this.settings.threads);
  }

  /** Rejects only when `signal` aborts. A fault of the order comes back as its reply. */
  async serve(order: WireOrder | Trial, signal: AbortSignal): Promise<Served> {
    const pulse = this.sparePulses.pop() ?? new Pulse();
    const watched: Watched = { pulse, stop: new AbortController(), signal, call: 0, callMs: 0, unwantedMs: 0 };
    this.watched.add(watched);
    try {
      const served = await this.compute.run({ order, pulse: pulse.buffer }, { signal: watched.stop.signal });
      if (!pulse.isWithdrawn) this.sparePulses.push(pulse);
      return served;
    } catch (error) {
      signal.throwIfAborted();
      const cause: unknown = watched.stop.signal.aborted
        ? watched.stop.signal.reason
        : new JobError(
            "thread-crashed",
            `The thread that ran the job's model died (${messageOf(error)}). Check that the model neither exits nor uses all memory.`,
          );
      return { reply: failedReply(cause), completed: null };
    } finally {
      this.watched.delete(watched);
    }
  }

  async coordinate(assignment: Assignment & { port: MessagePort }, signal: AbortSignal): Promise<void> {
    await this.coordinators.run(assignment, { signal, transferList: [assignment.port] });
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await Promise.all([this.compute.destroy(), this.coordinators.destroy()]);
  }

  private inspect(watched: Watched): void {
    if (watched.signal.aborted) watched.unwantedMs += WATCH_MS;
    watched.pulse.isWithdrawn = watched.unwantedMs >= GRACE_MS;
    if (watched.unwantedMs >= TERMINATE_MS) watched.stop.abort();
    const reading = watched.pulse.read();
    watched.callMs = reading?.call === watched.call ? watched.callMs + WATCH_MS : 0;
    watched.call = reading?.call ?? 0;
    if (!reading || watched.callMs < reading.limitMs) return;
    const message = `One call of the model ran for over ${reading.limitMs / 1000} seconds and was stopped. Look for an endless loop, or raise timeoutSeconds in its manifest.`;
    watched.stop.abort(new JobError("model-timeout", message));
  }
}
