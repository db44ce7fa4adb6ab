// What callers do with stored jobs. Workers use `Attempt` instead.
import type { Redis } from "ioredis";
import { asBuffer, repliesOf } from "../redis/connection.js";
import { unavailable } from "../redis/refusals.js";
import type { Keys } from "./keys.js";
import { FORMAT_VERSION, type JobFacts, type JobRecord, type JobState, RECORD_FIELDS, parseRecord } from "./record.js";
import * as scripts from "./scripts.js";

export interface NewJob {
  id: string;
  owner: string;
  facts: JobFacts;
  plan: Uint8Array;
  retentionMs: number;
  maxUnfinished: number;
  idempotency?: { key: string; bodyDigest: string } | undefined;
}

export type Creation =
  | { outcome: "created"; record: JobRecord; backlog: number }
  | { outcome: "repeated" | "conflict"; id: string }
  | { outcome: "full" };

export interface JobFilter {
  state?: JobState | undefined;
  label?: string | undefined;
  /** Only jobs submitted before the one with this sequence number. */
  before?: number | undefined;
  limit: number;
}

export interface JobPage {
  jobs: JobRecord[];
  /** The `before` of the next page, or null at the end. */
  next: number | null;
}

/** Values up to this size go over the impatient connection; larger ones may need longer than its timeout. */
const SMALL_BYTES = 4_000_000;
/** A listing that filters by both label and state looks at no more than this many jobs for one page. */
const MOST_SCANNED = 5000;

export class JobStore {
  constructor(
    private readonly redis: Redis,
    readonly keys: Keys,
    private readonly bulk: Redis = redis,
  ) {}

  async create({ id, owner, facts, plan, retentionMs, maxUnfinished, idempotency }: NewJob): Promise<Creation> {
    const { keys } = this;
    const fields = {
      format: FORMAT_VERSION,
      owner,
      facts: JSON.stringify(facts),
      plan: asBuffer(plan),
      retentionMs,
      backlog: keys.backlog(owner, facts.priority),
    };
    const labelIndices = JSON.stringify(facts.labels.map((label) => keys.index(owner, { label })));
    const isLarge = plan.length > SMALL_BYTES;
    if (isLarge) await this.redis.ping().catch(unavailable);
    const [outcome, found, sequence, createdAt, backlog] = (await scripts.create
      .run(
        isLarge ? this.bulk : this.redis,
        keys.prefix,
        id,
        maxUnfinished,
        idempotency ? keys.idempotency(owner, idempotency.key) : "",
        idempotency?.bodyDigest ?? "",
        labelIndices,
        ...Object.entries(fields).flat(),
      )
      .catch(unavailable)) as [Creation["outcome"], string, string, string, number];
    if (outcome === "full") return { outcome };
    if (outcome !== "created") return { outcome, id: found };
    const stored = new Map(
      Object.entries({
        format: String(FORMAT_VERSION),
        owner,
        state: "queued",
        facts: fields.facts,
        sequence,
        createdAt,
      }),
    );
    return {
      outcome,
      backlog,
      record: parseRecord(
        id,
        RECORD_FIELDS.map((field) => stored.get(field) ?? null),
      ) as JobRecord,
    };
  }

  /** The job and the body that an idempotency key was first used for. */
  async findIdempotent(owner: string, key: string): Promise<{ id: string; bodyDigest: string } | null> {
    const [id, bodyDigest] = await this.redis.hmget(this.keys.idempotency(owner, key), "id", "body").catch(unavailable);
    return id && bodyDigest ? { id, bodyDigest } : null;
  }

  async read(id: string): Promise<JobRecord | null> {
    return parseRecord(id, await this.redis.hmget(this.keys.job(id), ...RECORD_FIELDS).catch(unavailable));
  }

  async readMany(ids: readonly string[]): Promise<JobRecord[]> {
    const pipeline = this.redis.pipeline(ids.map((id) => ["hmget", this.keys.job(id), ...RECORD_FIELDS]));
    const replies = await pipeline.exec().then(repliesOf).catch(unavailable);
    return ids.flatMap((id, i) => parseRecord(id, replies[i] as (string | null)[]) ?? []);
  }

  /** Large fields, read together so that they belong to one result. */
  readLarge(id: string, ...fields: ("result" | "draws" | "artifact")[]): Promise<(Buffer | null)[]> {
    return this.bulk.hmgetBuffer(this.keys.job(id), ...fields).catch(unavailable);
  }

  /** Newest first. */
  async list(owner: string, { state, label, before, limit }: JobFilter): Promise<JobPage> {
    const jobs: JobRecord[] = [];
    let next = before ?? null;
    for (let scanned = 0; scanned < MOST_SCANNED; scanned += limit + 1) {
      const reply = await this.redis
        .zrevrangebyscore(
          this.keys.index(owner, { state, label }),
          next === null ? "+inf" : `(${next}`,
          "-inf",
          "WITHSCORES",
          "LIMIT",
          0,
          limit + 1,
        )
        .catch(unavailable);
      const found = await this.readMany(reply.filter((_, i) => i % 2 === 0));
      jobs.push(...found.filter((job) => state === undefined || job.state === state));
      if (jobs.length > limit) return { jobs: jobs.slice(0, limit), next: jobs[limit - 1].sequence };
      if (reply.length < 2 * (limit + 1)) return { jobs, next: null };
      next = Number(reply.at(-1));
    }
    return { jobs, next };
  }

  /** Ends a queued job, and asks a running one to stop unless `force` ends it too. Says whether this call ended it. */
  async cancel(id: string, force: boolean = false): Promise<boolean> {
    return (
      (await scripts.cancel.run(this.redis, this.keys.prefix, id, force ? "force" : "ask").catch(unavailable)) === 1
    );
  }

  async remove(id: string): Promise<void> {
    await scripts.remove.run(this.redis, this.keys.prefix, id).catch(unavailable);
  }

  /** Fails unless Redis answers and takes a write. */
  async probe(): Promise<void> {
    await this.redis.set(this.keys.named("probe"), "", "PX", 1000).catch(unavailable);
  }
}
