// One worker's hold on a job. Redis accepts writes only from the latest attempt, so a coordinator that was paused and
// wakes up again cannot overwrite its successor.
import { randomBytes } from "node:crypto";
import type { Redis } from "ioredis";
import type { Ending, Packed, Progress } from "../../engine/messages.js";
import type { Parcel } from "../../engine/wire.js";
import { shareable } from "../../platform/codec.js";
import type { Failure } from "../../platform/errors.js";
import { asBuffer } from "../redis/connection.js";
import type { ScriptArgument } from "../redis/script.js";
import type { Keys } from "./keys.js";
import type { JobState } from "./record.js";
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
  seconds: number;
}

type Fields = Record<string, ScriptArgument>;

function packedFields(packed: Packed | null): Fields {
  return packed
    ? {
        result: packed.result,
        draws: asBuffer(packed.draws),
        artifact: packed.artifact ? asBuffer(packed.artifact) : "",
        hasResult: 1,
      }
    : {};
}

export class Attempt {
  readonly token: string = randomBytes(9).toString("base64url");

  constructor(
    private readonly redis: Redis,
    private readonly keys: Keys,
    readonly jobId: string,
  ) {}

  /**
   * A checkpoint made by another engine is dropped here, so that one job never mixes two. The time that the
   * job has used still counts, and its partial result stands until there is a newer one.
   */
  async claim(engine: string): Promise<"claimed" | "over" | "cancelled" | "failed"> {
    const reply = await scripts.claim.run(
      this.redis,
      this.keys.prefix,
      this.jobId,
      this.token,
      engine,
      MOST_CRASHES,
      JSON.stringify(KILLS_WORKERS),
    );
    return (reply as ["claimed"])[0];
  }

  /** Null if the job has been deleted. */
  async load(): Promise<Saved | null> {
    const [plan, checkpoint, result, draws, artifact, progress] = await this.redis.hmgetBuffer(
      this.keys.job(this.jobId),
      "plan",
      "checkpoint",
      "result",
      "draws",
      "artifact",
      "progress",
    );
    if (!plan) return null;
    return {
      plan: shareable(plan),
      checkpoint: checkpoint && new Uint8Array(checkpoint),
      partial:
        result && draws ? { result: result.toString(), draws, artifact: artifact?.length ? artifact : null } : null,
      seconds: progress ? (JSON.parse(progress.toString()) as Progress).seconds : 0,
    };
  }

  saveProgress(progress: Progress): Promise<boolean> {
    return this.update("running", { progress: JSON.stringify(progress) });
  }

  /** `hasAdvanced` clears the count of crashes: a job that gets further each time is not the cause of them. */
  saveCheckpoint(checkpoint: Uint8Array, partial: Packed | null, hasAdvanced: boolean): Promise<boolean> {
    return this.update("running", {
      checkpoint: asBuffer(checkpoint),
      ...packedFields(partial),
      ...(hasAdvanced ? { crashes: 0 } : {}),
    });
  }

  end(ending: Ending, progress: Progress | null): Promise<boolean> {
    const fields: Fields = progress ? { progress: JSON.stringify(progress) } : {};
    if (ending.state === "suspended")
      return this.update("queued", {
        ...fields,
        ...(ending.checkpoint && { checkpoint: asBuffer(ending.checkpoint) }),
      });
    if (ending.state === "failed") return this.update("failed", { ...fields, error: JSON.stringify(ending.failure) });
    return this.update(ending.state, { ...fields, ...packedFields(ending.packed) });
  }

  async share({ id, bytes }: Parcel): Promise<void> {
    await scripts.share.run(this.redis, this.keys.prefix, this.jobId, this.token, id, asBuffer(bytes));
  }

  async unshare(id: string): Promise<void> {
    await this.redis.hdel(this.keys.parcels(this.jobId), id);
  }

  private async update(state: JobState, fields: Fields): Promise<boolean> {
    return (
      (await scripts.update.run(
        this.redis,
        this.keys.prefix,
        this.jobId,
        this.token,
        state,
        ...Object.entries(fields).flat(),
      )) === 1
    );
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
