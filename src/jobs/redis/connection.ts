import { Redis, type RedisOptions } from "ioredis";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { messageOf } from "../../platform/errors.js";
import { sourceStack } from "../../platform/stack.js";
import { type RedisSettings, addressOf } from "./address.js";
import { asUnavailable, reasonOf } from "./refusals.js";

/** Longer than any command blocks. A primary that has died without a word is left after this. */
const SILENT_MS = 15_000;
const REPLICA_RETRY_MS = 500;
/** A trouble that lasts is logged this often. */
const REPEAT_MS = 30_000;

const FAILS_FAST = { enableOfflineQueue: false, maxRetriesPerRequest: 0 };

/**
 * A patient connection holds its commands until Redis is back, as a worker needs. An impatient one fails them at once,
 * as the API needs. Large values have connections of their own, so that no lease or status waits behind one.
 */
const TEMPERS = {
  patient: { maxRetriesPerRequest: null, socketTimeout: SILENT_MS },
  "patient-bulk": { maxRetriesPerRequest: null },
  // Two commands in a row can time out and the API still answers within two seconds.
  impatient: { ...FAILS_FAST, enableAutoPipelining: true, commandTimeout: 900, socketTimeout: SILENT_MS },
  "impatient-bulk": { ...FAILS_FAST, commandTimeout: 60_000 },
} satisfies Record<string, RedisOptions>;

export function parseInfo(text: string): Map<string, string> {
  return new Map([...text.matchAll(/^(\w+):(.*?)\r?$/gm)].map(([, name, value]) => [name, value]));
}

export function dial(settings: RedisSettings, options: RedisOptions): Redis {
  const [url, address] = addressOf(settings);
  return url ? new Redis(url, { ...address, ...options }) : new Redis({ ...address, ...options });
}

/** One role's connections. They reconnect for ever, and together, so that after a failover none stays with the old primary. */
export class Link {
  isClosed: boolean = false;
  private readonly connections: Redis[] = [];
  private readonly said: LRUCache<string, true> = new LRUCache({ max: 100, ttl: REPEAT_MS });

  constructor(
    private readonly settings: RedisSettings,
    private readonly log: Logger,
  ) {}

  open(temper: keyof typeof TEMPERS): Redis {
    const pause = (attempt: number): number => Math.min(50 * attempt, 500);
    const redis = dial(this.settings, {
      ...TEMPERS[temper],
      keepAlive: 5000,
      retryStrategy: pause,
      sentinelRetryStrategy: pause,
      reconnectOnError: (error) => {
        if (!/\bREADONLY\b/.test(error.message)) return false;
        this.note("Looking for the primary", error);
        this.reconnect();
        // A replica refuses a script at its first write, so sending it again repeats nothing.
        return temper.startsWith("patient") ? 2 : 1;
      },
    });
    // Each queue listens too. BullMQ adds to this limit, and so would turn 0, for none, into 3.
    redis.setMaxListeners(1000);
    redis.on("error", (error: Error) => {
      const reason = asUnavailable(error);
      this.say("warn", "Cannot use Redis; retrying", { reason: reason ? reasonOf(reason) : error.message });
      if (error.message.startsWith("Socket timeout")) this.reconnect();
    });
    redis.on("ready", () => void this.leaveReplica(redis));
    this.connections.push(redis);
    return redis;
  }

  /** Logs why something was put off: briefly if the store is out of use, and with its stack if that is not the cause. */
  note(what: string, error: unknown): void {
    if (this.isClosed || (error instanceof Error && error.name === "AbortError")) return;
    const expected = asUnavailable(error);
    if (expected) this.say("warn", what, { reason: reasonOf(expected) });
    else this.say("error", what, { reason: messageOf(error), stack: sourceStack(error) });
  }

  /** `note`, for a promise's `catch`. */
  noting(what: string): (error: unknown) => undefined {
    return (error) => void this.note(what, error);
  }

  /** Waits for a first contact, but not for long: a service that starts before its Redis reports itself unready. */
  async ready(): Promise<void> {
    const contact = (redis: Redis): Promise<void> =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, 2000);
        redis.once("ready", () => resolve(clearTimeout(timer)));
      });
    await Promise.all(this.connections.filter(({ status }) => status !== "ready").map(contact));
  }

  close(): void {
    this.isClosed = true;
    for (const redis of this.connections) redis.disconnect();
  }

  private reconnect(): void {
    for (const redis of this.connections) if (redis.status === "ready") redis.stream.destroy();
  }

  /** A connection that only reads would never be refused by a replica, and would read what is out of date. */
  private async leaveReplica(redis: Redis): Promise<void> {
    const { stream } = redis;
    // The check at start-up says so if INFO is denied.
    const info = await redis.info("replication").catch(() => "");
    if (parseInfo(info).get("role") !== "slave") return;
    this.note("Looking for the primary", new Error("READONLY: its role is replica"));
    setTimeout(() => stream.destroy(), REPLICA_RETRY_MS).unref();
  }

  private say(level: "warn" | "error", what: string, fields: { reason: string; stack?: string | undefined }): void {
    const key = `${what} ${fields.reason}`;
    if (!this.said.has(key)) this.log[level](fields, what);
    this.said.set(key, true, { noUpdateTTL: this.said.has(key) });
  }
}

/** The replies of a pipeline or transaction, or its first error. */
export function repliesOf(results: [Error | null, unknown][] | null): unknown[] {
  return (results ?? []).map(([error, reply]) => {
    if (error) throw error;
    return reply;
  });
}

/** A view for ioredis, which sends any other byte array as text. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
