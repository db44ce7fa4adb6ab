import type { Draws } from "../data/draws.js";
import type { Trajectories } from "../data/overlay.js";
import type { Warning } from "../platform/errors.js";

export const STOP_REASONS = [
  "converged",
  "completed",
  "tolerance-reached",
  "acceptance-rate",
  "iteration-limit",
  "simulation-budget",
  "time-budget",
  "cancelled",
  "running",
] as const;

export type StopReason = (typeof STOP_REASONS)[number];

/** What a method found, as plain data. The engine adds the summaries, diagnostics and warnings that all methods share. */
export interface Outcome {
  draws: Draws;
  stopReason: StopReason;
  warnings: Warning[];
  /** Particular to the method. Typed arrays become lists in the result. */
  details: Record<string, unknown>;
  /** Simulations from the posterior, to set beside the data. The engine adds them. */
  trajectories?: Trajectories;
  /** Set by a method that has seen next to no simulation fail near the posterior, so that any failures are only a note. */
  failuresAreRemote?: boolean;
  /** The budget of simulations that the engine gave a job which set only its time. */
  sizedTo?: number;
  /** Kept with the job for later jobs to build on, and not shown. */
  artifact?: unknown;
}
