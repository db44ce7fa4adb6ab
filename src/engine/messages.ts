// What passes between a job's coordinator thread and the main thread that supervises it.
import type { Draws } from "../data/draws.js";
import type { Overlay } from "../data/overlay.js";
import type { Report } from "../method-runtime/scope.js";
import type { Failure } from "../platform/errors.js";
import type { PriorSpec } from "../stats/priors/schema.js";
import type { Interruption } from "./run.js";
import type { WireOrder } from "./wire.js";

export interface Progress extends Report {
  fraction: number;
  simulations: number;
  /** Time that the job has been running, over all attempts. */
  seconds: number;
  /** Simulations a second, lately. */
  rate: number;
  secondsLeft: number | null;
}

/** The columns of the parameters, then those of derived values. The prior and the data are there for plots. */
export interface StoredDraws extends Draws {
  prior: PriorSpec;
  overlay?: Overlay;
}

/** A result ready to store: its JSON, and its draws and artifact encoded. */
export interface Packed {
  result: string;
  draws: Uint8Array;
  artifact: Uint8Array | null;
}

export interface Assignment {
  plan: Uint8Array;
  checkpoint: Uint8Array | null;
  /** Running time already used. */
  seconds: number;
  slots: number;
  /** How often to send a checkpoint and a partial result, at most. */
  checkpointMs: number;
  /** Set where no attempt can follow this one. Checkpoints are then empty, and only carry partial results. */
  isOnlyAttempt?: boolean | undefined;
  port: {
    on(event: "message", listener: (message: ToCoordinator) => void): unknown;
    postMessage(message: FromCoordinator): void;
  };
}

/** A plan to run on a compute thread, for about this long at most. */
export interface Trial {
  plan: Uint8Array;
  milliseconds: number;
}

export interface Tried {
  ending: Ending;
  progress: Progress;
}

export type Ending =
  | { state: "succeeded"; packed: Packed }
  | { state: "cancelled"; packed: Packed | null }
  | { state: "failed"; failure: Failure }
  | { state: "suspended"; checkpoint: Uint8Array | null };

export const OUT_OF_TIME: Failure = {
  code: "budget-too-small",
  message:
    "The job ran out of time before it had any valid result. Raise budget.seconds, or lower the method's own sizes.",
};

export type FromCoordinator =
  | { type: "order"; id: number; order: WireOrder }
  | { type: "bug"; stack: string }
  | { type: "progress"; progress: Progress }
  | { type: "checkpoint"; checkpoint: Uint8Array; partial: Packed | null }
  | { type: "ending"; ending: Ending; progress: Progress };

export type ToCoordinator =
  { type: "reply"; id: number; reply: Uint8Array; slots: number } | { type: "interrupt"; reason: Interruption };
