// Runs jobs on this process's threads, with no Redis.
import type { Sheet } from "../data/sheet.js";
import type { Ending, Progress, StoredDraws } from "../engine/messages.js";
import type { Result } from "../engine/result-schema.js";
import { Supervisor, localExecutor, restatePacked } from "../engine/supervisor.js";
import { type ThreadSettings, Threads } from "../engine/threads.js";
import { parseResult } from "../engine/verdict.js";
import type { CheckReport } from "../method-runtime/model-check/report.js";
import { builtInCatalog, joinCatalogs } from "../models/built-in.js";
import { FolderCatalog } from "../models/folder/catalog.js";
import { decode, encode } from "../platform/codec.js";
import { JobError } from "../platform/errors.js";
import { planCheck, reportOfFailure } from "./check-plan.js";
import { DEFAULT_LIMITS } from "./limits.js";
import { type Sources, planJob } from "./planner.js";
import { planPrediction } from "./prediction/plan.js";
import { SavedRun } from "./saved/saved-run.js";
import { savedSources } from "./saved/sources.js";

export interface Fit {
  result: Result;
  /** A column for each parameter, then for each derived value. A prediction's trajectories are in its overlay. */
  draws: StoredDraws;
  /** What the method kept for later jobs, if anything. */
  artifact: unknown;
}

export interface FitOptions {
  /** Data in place of the job's own. */
  table?: Sheet | undefined;
  /** Data sets and earlier jobs' artifacts that the job may name. */
  sources?: Partial<Sources>;
  /** Cancels the job, which then gives its partial result if it has one. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** A folder that keeps the run. The same call resumes it, and its path stands wherever a job's id would. */
  save?: string | undefined;
  /** Hears what becomes of that folder. */
  onNotice?(message: string): void;
}

/** A killed run repeats about this much work. Without a folder, only a partial result is taken. */
const SAVED_CHECKPOINT_MS = 1000;
const CHECKPOINT_MS = 4000;

function unpack(ending: Ending): Fit {
  if (ending.state === "failed") throw new JobError(ending.failure.code, ending.failure.message);
  if (ending.state === "suspended" || !ending.packed)
    throw new JobError("cancelled", "The job was cancelled before it had any valid result.");
  const { result, draws, artifact } = ending.packed;
  return {
    result: parseResult(result),
    draws: decode(draws) as StoredDraws,
    artifact: artifact ? decode(artifact) : undefined,
  };
}

export class LocalEngine {
  private readonly threads: Threads;
  private readonly sources: Sources;

  constructor(given: Omit<ThreadSettings, "coordinators"> | Threads) {
    const { modelsFolder } = given instanceof Threads ? given.settings : given;
    const folders = modelsFolder === undefined ? [] : [new FolderCatalog(modelsFolder)];
    this.threads = given instanceof Threads ? given : new Threads({ ...given, coordinators: 8 });
    this.sources = {
      models: joinCatalogs(builtInCatalog(), ...folders),
      dataset: () => Promise.resolve(undefined),
      ...savedSources(["."]),
    };
  }

  /** Throws an `InvalidInput` for a job that is refused, and a `JobError` for one that fails. */
  fit(job: unknown, options: FitOptions = {}): Promise<Fit> {
    return this.run(planJob, job, options);
  }

  /** Simulates from a fit, from a saved run's folder, or from the prior of a job that is written out. */
  predict(subject: Fit | string | object, request: object = {}, options: Omit<FitOptions, "save"> = {}): Promise<Fit> {
    if (typeof subject === "string" || !("result" in subject))
      return this.run(planPrediction, { ...request, job: subject }, options);
    const sources = { ...options.sources, finished: () => Promise.resolve(subject) };
    return this.run(planPrediction, { ...request, job: "the fit" }, { ...options, sources });
  }

  /** Checks a job's model by a few simulations from its prior. The job needs no data. */
  async check(job: unknown, options: FitOptions = {}): Promise<CheckReport> {
    try {
      return (await this.run(planCheck, job, options)).result.details as CheckReport;
    } catch (error) {
      if (error instanceof JobError) return reportOfFailure(error);
      throw error;
    }
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private async run(planner: typeof planJob, job: unknown, options: FitOptions): Promise<Fit> {
    const { table, signal, save } = options;
    const planning = { sources: { ...this.sources, ...options.sources }, limits: DEFAULT_LIMITS, table };
    const notify = (message: string): void => options.onNotice?.(message);
    const saved = save === undefined ? null : await SavedRun.open(save, planner, job, planning, notify);
    if (saved?.finished) return unpack({ state: "succeeded", packed: saved.finished });
    const { plan } = saved ?? (await planner(job, planning));
    const { checkpoint = null, seconds = 0 } = saved?.standing ?? {};
    let partial = saved?.standing?.partial ?? null;
    const supervisor: Supervisor = new Supervisor(this.threads, localExecutor(this.threads), {
      plan: encode(plan, true),
      checkpoint,
      partial,
      seconds,
      secondsAllowed: plan.budget.seconds,
      isOnlyAttempt: !saved,
      checkpointMs: saved ? SAVED_CHECKPOINT_MS : CHECKPOINT_MS,
      onProgress: (progress) => options.onProgress?.(progress),
      onCheckpoint(latest, latestPartial) {
        partial = latestPartial ?? partial;
        saved?.record(latest, latestPartial, supervisor.progress?.seconds ?? seconds);
      },
    });
    const cancel = (): void => {
      supervisor.interrupt("cancelled");
    };
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      let ending = await supervisor.ending;
      // A cluster signals every process of a job, so a model's program may die just before the cancel is heard.
      if (ending.state === "failed" && signal?.aborted)
        ending = { state: "cancelled", packed: partial && restatePacked(partial, "cancelled") };
      await saved?.end(ending);
      return unpack(ending);
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }
}
