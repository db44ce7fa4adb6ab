// What callers do with stored jobs. Workers use `Attempt` instead.
import type { Redis } from "ioredis";
import { heedRefusal, termsOf } from "../bulk/admission.js";
import { type BulkStore, INLINE_BYTES } from "../bulk/bulk-store.js";
import * as ledger from "../bulk/ledger.js";
import { encodedSections } from "../bulk/sections.js";
import { repliesOf } from "../redis/connection.js";
import { unavailable } from "../redis/refusals.js";
import type { Keys } from "./keys.js";
import {
  FORMAT_VERSION,
  type JobFacts,
  type JobRecord,
  type JobState,
  RECORD_BYTES,
  RECORD_FIELDS,
  parseRecord,
} from "./record.js";
import * as scripts from "./scripts.js";

export interface NewJob {
  id: string;
  owner: string;
  facts: JobFacts;
  plan: Uint8Array;
  /** The most that its draws should take, for which room is kept. */
  drawBytes: number;
  quotaMb: number;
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

/** A listing that filters by both label and state looks at no more than this many jobs for one page. */
const MOST_SCANNED = 5000;

/** Readiness stands for room to accept a job of this size. */
const PROBE_BYTES = 128 * 1024;

export class JobStore {
  readonly keys: Keys;
  private readonly redis: Redis;

  constructor(private readonly bulk: BulkStore) {
    ({ redis: this.redis, keys: this.keys } = bulk);
  }

  async create(job: NewJob): Promise<Creation> {
    const { id, owner, facts, retentionMs, maxUnfinished, idempotency, quotaMb } = job;
    const { keys, bulk } = this;
    const place = await bulk.location.recall();
    const terms = termsOf(owner, { quotaMb }, place);
    const draft = await bulk.draft(owner, [{ bytes: job.plan, sections: encodedSections }], { quotaMb });
    const [{ inline, list }] = draft.values;
    const promised = RECORD_BYTES + Math.ceil(job.drawBytes);
    const shared = {
      backlog: keys.backlog(owner, facts.priority),
      labelIndices: JSON.stringify(facts.labels.map((label) => keys.index(owner, { label }))),
      idempotency: idempotency ? keys.idempotency(owner, idempotency.key) : "",
      charged: RECORD_BYTES + inline.length + list.length + promised,
      promised,
      promisedIn: place && job.drawBytes > INLINE_BYTES ? ":f" : ":r",
    };
    const request = JSON.stringify({ ...shared, maxUnfinished, bodyDigest: idempotency?.bodyDigest, draft: draft.id });
    const fields = {
      ...shared,
      format: FORMAT_VERSION,
      owner,
      facts: JSON.stringify(facts),
      plan: inline,
      "plan:chunks": list,
      retentionMs,
    };
    const values = [keys.prefix, id, terms, request, ...Object.entries(fields).flat()];
    const reply = await bulk.commit(draft, scripts.create.run(draft.id ? bulk.heavy : this.redis, ...values));
    heedRefusal(reply, { quotaMb });
    const [outcome, found, sequence, createdAt, backlog] = reply as [
      Creation["outcome"],
      string,
      string,
      string,
      number,
    ];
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
  async readLarge(id: string, ...fields: ("result" | "draws" | "artifact")[]): Promise<(Buffer | null)[]> {
    return (await this.bulk.readFields(this.keys.job(id), fields)).values;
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

  /** Fails unless Redis answers, takes a write, and has room for a small job. */
  async probe(): Promise<void> {
    const claim = { quotaMb: Number.MAX_SAFE_INTEGER };
    const reply = ledger.probe.run(this.redis, this.keys.prefix, termsOf("", claim, null), PROBE_BYTES);
    heedRefusal(await reply.catch(unavailable), claim);
  }

  /** The bytes that new work may take in the folder, or null if there is none. Fails if it is missing or full. */
  async probeFolder(): Promise<number | null> {
    const place = await this.bulk.location.find();
    if (place && place.room < 0) heedRefusal("folder-full", "spare");
    return place && place.room;
  }
}
