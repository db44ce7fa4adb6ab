// One worker's hold on a job. Redis accepts writes only from the latest attempt, so a coordinator that was paused and
// wakes up again cannot overwrite its successor.
import { randomBytes } from "node:crypto";
import type { Redis } from "ioredis";
import type { Ending, Packed, Progress } from "../../engine/messages.js";
import type { Parcel } from "../../engine/wire.js";
import { shareable } from "../../platform/codec.js";
import type { Failure } from "../../platform/errors.js";
import type { Claim } from "../bulk/admission.js";
import { type BulkStore, DataLost, INLINE_BYTES, type Value, inlineDraft } from "../bulk/bulk-store.js";
import type { Chunk } from "../bulk/chunks.js";
import { encodedSections, resultSections } from "../bulk/sections.js";
import { asBuffer } from "../redis/connection.js";
import type { ScriptArgument } from "../redis/script.js";
import type { Keys } from "./keys.js";
import { type JobRecord, type JobState, RECORD_BYTES } from "./record.js";
import * as scripts from "./scripts.js";

/** A job or a task that takes down its worker this many times in a row, with no progress between, is failed. */
export const MOST_CRASHES = 6;

export const KILLS_WORKERS: Failure = {
  code: "kills-workers",
  message: `The worker running this job died ${MOST_CRASHES} times in a row at the same point. Its model or its size probably kills workers: look at their logs and memory limits.`,
};

export interface Saved {
  plan: Uint8Array;
  checkpoint: Uint8Array | null;
  partial: Packed | null;
}

type Fields = Record<string, ScriptArgument>;

export class Attempt {
  readonly token: string = randomBytes(9).toString("base64url");
  private readonly memories: Record<"checkpoint" | "result" | "artifact", { chunks: Chunk[] }> = {
    checkpoint: { chunks: [] },
    result: { chunks: [] },
    artifact: { chunks: [] },
  };

  constructor(
    private readonly bulk: BulkStore,
    readonly job: Pick<JobRecord, "id" | "owner" | "format">,
  ) {}

  /**
   * A checkpoint made by another engine is dropped here, so that one job never mixes two. The time that the
   * job has used still counts, and its partial result stands until there is a newer one.
   */
  async claim(engine: string): Promise<"claimed" | "over" | "cancelled" | "failed"> {
    const values = [...this.signature, engine, MOST_CRASHES, JSON.stringify(KILLS_WORKERS)];
    return (await scripts.claim.run(this.bulk.redis, ...values)) as "claimed";
  }

  /** Null if the job has been deleted. Work that was saved and has been lost is simply done again. */
  async load(): Promise<Saved | null> {
    const { bulk } = this;
    const key = bulk.keys.job(this.job.id);
    const { values } = await bulk
      .readFields(key, ["plan", "checkpoint", "result", "draws", "artifact"])
      .catch(async (error: unknown) => {
        if (!(error instanceof DataLost)) throw error;
        const planAlone = await bulk.readFields(key, ["plan"]);
        bulk.link.note("A checkpoint is lost, and its job starts again", error);
        return planAlone;
      });
    const [plan, checkpoint, result, draws, artifact] = values;
    if (!plan) return null;
    return {
      plan: shareable(plan),
      checkpoint: checkpoint ? new Uint8Array(checkpoint) : null,
      partial: result && draws ? { result: result.toString(), draws, artifact } : null,
    };
  }

  async saveProgress(progress: Progress): Promise<void> {
    await scripts.report.run(this.bulk.redis, ...this.signature, JSON.stringify(progress));
  }

  /** `hasAdvanced` clears the count of crashes: a job that gets further each time is not the cause of them. */
  saveCheckpoint(checkpoint: Uint8Array, partial: Packed | null, hasAdvanced: boolean): Promise<boolean> {
    return this.update("running", hasAdvanced ? { crashes: 0 } : {}, checkpoint, partial, "spare");
  }

  end(ending: Ending, progress: Progress | null): Promise<boolean> {
    const fields: Fields = progress ? { progress: JSON.stringify(progress) } : {};
    if (ending.state === "suspended") return this.update("queued", fields, ending.checkpoint, null, "needed");
    if (ending.state === "failed")
      return this.update("failed", { ...fields, error: JSON.stringify(ending.failure) }, null, null, "needed");
    // Admission cannot foresee the size of an artifact, so one must not take the room of other jobs' draws.
    const claim = (ending.packed?.artifact?.length ?? 0) > INLINE_BYTES ? "spare" : "needed";
    return this.update(ending.state, fields, null, ending.packed, claim);
  }

  async share({ id, bytes }: Parcel): Promise<void> {
    await scripts.share.run(this.bulk.heavy, ...this.signature, id, asBuffer(bytes));
  }

  async unshare(id: string): Promise<void> {
    await this.bulk.heavy.hdel(this.bulk.keys.parcels(this.job.id), id);
  }

  private get signature(): string[] {
    return [this.bulk.keys.prefix, this.job.id, this.token];
  }

  private async update(
    state: JobState,
    given: Fields,
    checkpoint: Uint8Array | null,
    packed: Packed | null,
    claim: Claim,
  ): Promise<boolean> {
    const { bulk, job, memories } = this;
    const large: Record<string, Value> = {
      ...(checkpoint && { checkpoint: { bytes: checkpoint, memory: memories.checkpoint } }),
      ...(packed && {
        result: { bytes: Buffer.from(packed.result), sections: resultSections, memory: memories.result },
        draws: { bytes: packed.draws, sections: encodedSections },
        artifact: { bytes: packed.artifact ?? new Uint8Array(0), sections: encodedSections, memory: memories.artifact },
      }),
    };
    // A job keeps the format in which it was accepted, so that the release that took it can still read it.
    const draft =
      job.format < 2 ? inlineDraft(Object.values(large)) : await bulk.draft(job.owner, Object.values(large), claim);
    const fields = { ...given };
    let resultBytes = RECORD_BYTES;
    for (const [i, name] of Object.keys(large).entries()) {
      const { inline, list } = draft.values[i];
      Object.assign(fields, { [name]: inline, [`${name}:chunks`]: list });
      if (name !== "checkpoint") resultBytes += inline.length + list.length;
    }
    if (packed) Object.assign(fields, { hasResult: 1, resultBytes });
    const values = [...this.signature, state, draft.id, ...Object.entries(fields).flat()];
    return (await bulk.commit(draft, scripts.update.run(bulk.heavy, ...values))) === 1;
  }
}

/** Whether the attempt with this token should go on: "cancel" once a caller has asked, "lost" once it holds the job no more. */
export async function standingOf(
  redis: Redis,
  keys: Keys,
  jobId: string,
  token: string,
): Promise<"live" | "cancel" | "lost"> {
  const [current, cancel] = await redis.hmget(keys.job(jobId), "attempt", "cancel");
  return current !== token ? "lost" : cancel === null ? "live" : "cancel";
}
