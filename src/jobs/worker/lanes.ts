// This worker's compute threads, as tasks from the queues and the trials of its own new jobs share them.
import type { Trial } from "../../engine/messages.js";
import type { Served, Threads } from "../../engine/threads.js";
import type { WireOrder } from "../../engine/wire.js";
import type { Metrics } from "../metrics.js";

/** If no thread has come free for this long, other workers would be quicker. */
const STALL_MS = 100;

interface Offer {
  trial: Trial;
  signal: AbortSignal;
  settle(served: Promise<Served> | null): void;
}

export class Lanes {
  private offers: Offer[] = [];
  private stall: NodeJS.Timeout | undefined;

  constructor(
    private readonly threads: Threads,
    private readonly metrics: Metrics,
  ) {
    metrics.busyThreads.set(0);
  }

  /** Runs an order that has waited since `since`, on the next free thread. */
  async serve(order: WireOrder | Trial, signal: AbortSignal, since: number = Date.now()): Promise<Served> {
    const { threads, metrics } = this;
    metrics.waitSeconds.observe({ queue: "tasks" }, Math.max(0, Date.now() - since) / 1000);
    const stopClock = metrics.taskSeconds.startTimer();
    const serving = threads.serve(order, signal);
    metrics.busyThreads.set(threads.busy);
    const served = await serving.finally(() => {
      stopClock();
      metrics.busyThreads.set(threads.busy);
      clearTimeout(this.stall);
      this.stall = undefined;
      this.fill();
    });
    metrics.simulations.inc(served.completed?.tally.simulations ?? 0);
    metrics.failures.inc(served.completed?.tally.failed ?? 0);
    return served;
  }

  /** Runs a trial if a thread comes free soon, and otherwise gives null. */
  offer(trial: Trial, signal: AbortSignal): Promise<Served | null> {
    return new Promise((settle) => {
      this.offers.push({ trial, signal, settle });
      this.fill();
    });
  }

  private fill(): void {
    while (this.offers.length > 0 && this.threads.busy < this.threads.settings.threads) {
      const [offer] = this.offers.splice(0, 1);
      offer.settle(offer.signal.aborted ? null : this.serve(offer.trial, offer.signal));
    }
    if (this.offers.length === 0) return;
    this.stall ??= setTimeout(() => {
      this.stall = undefined;
      for (const offer of this.offers.splice(0)) offer.settle(null);
    }, STALL_MS);
  }
}
