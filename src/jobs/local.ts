// Runs jobs on this process's threads, with no Redis.
import type { Draws } from "../data/draws.js";
import type { Sheet } from "../data/sheet.js";
import type { Ending, Progress } from "../engine/messages.js";
import type { Result } from "../engine/result-schema.js";
import { Supervisor, localExecutor } from "../engine/supervisor.js";
import { type ThreadSettings, Threads } from "../engine/threads.js";
import type { CheckReport } from "../method-runtime/model-check/report.js";
import { builtInCatalog, joinCatalogs } from "../models/built-in.js";
import { FolderCatalog } from "../models/folder/catalog.js";
import { decode, encode } from "../platform/codec.js";
import { JobError } from "../platform/errors.js";
import { planCheck, reportOfFailure } from "./check-plan.js";
import { DEFAULT_LIMITS } from "./limits.js";
import { type Sources, planJob } from "./planner.js";

export interface Fit {
  result: Result;
  draws: Draws;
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
}

function unpack(ending: Ending): Fit {
  if (ending.state === "failed") throw new JobError(ending.failure.code, ending.failure.message);
  if (ending.state === "suspended" || !ending.packed)
    throw new JobError("cancelled", "The job was cancelled before it had any valid result.");
  const { result, draws, artifact } = ending.packed;
  return {
    result: JSON.parse(result) as Result,
    draws: decode(draws) as Draws,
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
      artifact: () => Promise.resolve(undefined),
    };
  }

  /** Throws an `InvalidInput` for a job that is refused, and a `JobError` for one that fails. */
  fit(job: unknown, options: FitOptions = {}): Promise<Fit> {
    return this.run(planJob, job, options);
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
    const { table, signal } = options;
    const { plan } = await planner(job, {
      sources: { ...this.sources, ...options.sources },
      limits: DEFAULT_LIMITS,
      table,
    });
    const supervisor = new Supervisor(this.threads, localExecutor(this.threads), {
      plan: encode(plan, true),
      checkpoint: null,
      partial: null,
      seconds: 0,
      secondsAllowed: plan.budget.seconds,
      checkpointMs: 4000,
      onProgress: (progress) => options.onProgress?.(progress),
    });
    const cancel = (): void => {
      supervisor.interrupt("cancelled");
    };
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      return unpack(await supervisor.ending);
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }
}
