import { z } from "zod";
import { PRIORITIES } from "./job-schema.js";
import { JOB_STATES, type JobRecord, isFinal } from "./store/record.js";
import { type WorkerInfo, canRun } from "./store/roster.js";

const time = z.iso.datetime();

export const statusSchema = z
  .object({
    id: z.string(),
    state: z.enum(JOB_STATES),
    method: z.string(),
    model: z.string().nullable(),
    seed: z.union([z.number(), z.string()]),
    labels: z.array(z.string()),
    priority: z.enum(PRIORITIES),
    progress: z.object({
      fraction: z.number().describe("From 0 to 1. An estimate, where the method decides for itself when to stop."),
      simulations: z.number().describe("Finished so far."),
      stage: z.string().nullable(),
      rate: z.number().nullable().describe("Simulations a second, lately."),
      seconds: z.number().describe("Time spent running."),
      secondsLeft: z.number().nullable(),
      tolerance: z.number().optional(),
      acceptanceRate: z.number().optional(),
    }),
    hasResult: z.boolean().describe("Whether there is a result to fetch. While the job runs it is a partial one."),
    notice: z.string().nullable().describe("Why the job cannot move, if no worker can run it."),
    error: z.object({ code: z.string(), message: z.string() }).nullable(),
    createdAt: time,
    startedAt: time.nullable(),
    finishedAt: time.nullable(),
    expiresAt: time.nullable().describe("When a finished job is deleted."),
  })
  .meta({ id: "Status" });

export type JobStatus = z.output<typeof statusSchema>;

function noticeFor(record: JobRecord, workers: readonly WorkerInfo[]): string | null {
  if (isFinal(record.state)) return null;
  if (workers.length === 0) return "No worker is running. The job will go on when one starts.";
  if (!workers.some(({ format }) => format >= record.format))
    return "No worker is new enough to read this job. It will go on when one is upgraded.";
  if (workers.every(({ lacksStore }) => lacksStore))
    return "No worker can reach the folder of --store. The job will go on when one can.";
  if (workers.some((worker) => canRun(worker, record.requires))) return null;
  return "No worker has this version of the job's model. The job will go on when one starts with it in its --models folder.";
}

function iso(milliseconds: number | null): string | null {
  return milliseconds === null ? null : new Date(milliseconds).toISOString();
}

export function statusOf(record: JobRecord, workers: readonly WorkerInfo[]): JobStatus {
  const { id, state, method, model, seed, labels, priority, progress, error } = record;
  const isRunning = state === "running";
  return {
    id,
    state,
    method,
    model,
    seed,
    labels,
    priority,
    progress: {
      simulations: 0,
      seconds: 0,
      ...progress,
      fraction: state === "succeeded" ? 1 : (progress?.fraction ?? 0),
      stage: progress?.stage ?? null,
      rate: progress?.rate ?? null,
      secondsLeft: isRunning ? (progress?.secondsLeft ?? null) : null,
    },
    hasResult: record.hasResult && state !== "failed",
    notice: noticeFor(record, workers),
    error,
    createdAt: new Date(record.createdAt).toISOString(),
    startedAt: iso(record.startedAt),
    finishedAt: iso(record.finishedAt),
    expiresAt: iso(record.expiresAt),
  };
}
