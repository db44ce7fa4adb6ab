import type { Link } from "./redis/connection.js";
import type { JobStore } from "./store/job-store.js";
import type { JobRecord } from "./store/record.js";

/** An announcement can be lost with a connection, so a watcher also looks for itself this often. */
const POLL_MS = 1000;

/** Follows jobs as any process changes them. */
export class JobEvents {
  private readonly listeners: Map<string, Set<() => void>> = new Map();

  constructor(
    link: Link,
    private readonly store: JobStore,
  ) {
    const subscriber = link.open("patient");
    subscriber.on("message", (_channel: string, id: string) =>
      this.listeners.get(id)?.forEach((wake) => {
        wake();
      }),
    );
    subscriber.subscribe(store.keys.named("events")).catch(link.noting("Changes of jobs will be found by polling"));
  }

  /** The job now, and again whenever it may have changed, until it is deleted or `signal` aborts. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<JobRecord> {
    let wake = (): void => undefined;
    const listener = (): void => {
      wake();
    };
    const listeners = this.listeners.get(id) ?? new Set();
    this.listeners.set(id, listeners.add(listener));
    signal.addEventListener("abort", listener);
    const timer = setInterval(listener, POLL_MS);
    try {
      while (!signal.aborted) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        const record = await this.store.read(id);
        if (!record) return;
        yield record;
        await changed;
      }
    } finally {
      clearInterval(timer);
      signal.removeEventListener("abort", listener);
      listeners.delete(listener);
      if (listeners.size === 0) this.listeners.delete(id);
    }
  }
}
