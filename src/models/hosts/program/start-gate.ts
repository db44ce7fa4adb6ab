// Starting a program copies the map of this process's memory, and meanwhile holds up all its threads. Many starts at once
// can keep the main thread from renewing its leases, so they take turns, with a rest after each.
import { setTimeout as sleep } from "node:timers/promises";

/** A thread that is terminated during its turn holds the others up for this long. */
const LONGEST_TURN_NS = 2_000_000_000n;
const POLL_MS = 10;

/** Holds the time from which the next start may begin. The threads of one process share its buffer. */
export class StartGate {
  private readonly opensAt: BigInt64Array;

  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(8)) {
    this.opensAt = new BigInt64Array(buffer);
  }

  async pass<T>(start: () => T): Promise<T> {
    while (!this.tryToEnter()) await sleep(POLL_MS);
    const began = process.hrtime.bigint();
    try {
      return start();
    } finally {
      const now = process.hrtime.bigint();
      Atomics.store(this.opensAt, 0, now + (now - began) / 2n);
    }
  }

  private tryToEnter(): boolean {
    const [now, opensAt] = [process.hrtime.bigint(), Atomics.load(this.opensAt, 0)];
    return now >= opensAt && Atomics.compareExchange(this.opensAt, 0, opensAt, now + LONGEST_TURN_NS) === opensAt;
  }
}
