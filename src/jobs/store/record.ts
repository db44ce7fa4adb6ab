// A job as Redis holds it: one hash, whose small fields are read for a status and whose large ones only on demand.
// From format 2, a large field X may be empty and have its bytes listed in X:chunks. Format 1 never does, and reads as it is.
import type { Progress } from "../../engine/messages.js";
import type { Failure } from "../../platform/errors.js";
import type { Priority } from "../job-schema.js";

/** The version of all that is stored. Raise it when an older reader would misread a record, and migrate on reading. */
export const FORMAT_VERSION = 2;

/** About what Redis takes for a job's small fields and its places in the indices. */
export const RECORD_BYTES = 2000;

export const JOB_STATES = ["queued", "running", "succeeded", "failed", "cancelled"] as const;
export type JobState = (typeof JOB_STATES)[number];

export function isFinal(state: JobState): boolean {
  return state !== "queued" && state !== "running";
}

/** What is fixed when a job is accepted. */
export interface JobFacts {
  method: string;
  model: string | null;
  /** The ids of the operator's models that a worker must have. */
  requires: string[];
  seed: number | string;
  labels: string[];
  priority: Priority;
  secondsAllowed?: number | undefined;
  requestId?: string;
}

export interface JobRecord extends JobFacts {
  id: string;
  format: number;
  /** The name of the key that submitted it. */
  owner: string;
  state: JobState;
  /** Its place in the order of submission. */
  sequence: number;
  createdAt: number;
  startedAt: number | null;
  finishedAt: number | null;
  expiresAt: number | null;
  progress: Progress | null;
  error: Failure | null;
  hasResult: boolean;
}

export const RECORD_FIELDS = [
  "format",
  "owner",
  "state",
  "facts",
  "sequence",
  "createdAt",
  "startedAt",
  "finishedAt",
  "expiresAt",
  "progress",
  "error",
  "hasResult",
] as const;

/** A record that a later release wrote. It is left untouched for one that can read it. */
export class NewerFormat extends Error {
  constructor(id: string, format: number) {
    super(
      `Job ${id} is stored in format ${format}, and this release reads up to ${FORMAT_VERSION}. Upgrade this process.`,
    );
  }
}

/** `values` are those of `RECORD_FIELDS`. */
export function parseRecord(id: string, values: (string | null)[]): JobRecord | null {
  const [
    format,
    owner,
    state,
    facts,
    sequence,
    createdAt,
    startedAt,
    finishedAt,
    expiresAt,
    progress,
    error,
    hasResult,
  ] = values;
  if (format === null || facts === null) return null;
  const time = (text: string | null): number | null => (text === null ? null : Number(text));
  return {
    ...(JSON.parse(facts) as JobFacts),
    id,
    format: Number(format),
    owner: owner ?? "",
    state: state as JobState,
    sequence: Number(sequence),
    createdAt: Number(createdAt),
    startedAt: time(startedAt),
    finishedAt: time(finishedAt),
    expiresAt: time(expiresAt),
    progress: progress ? (JSON.parse(progress) as Progress) : null,
    error: error ? (JSON.parse(error) as Failure) : null,
    hasResult: hasResult !== null,
  };
}
