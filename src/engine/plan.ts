import type { PreparedMethod } from "../method-runtime/method.js";
import type { Problem } from "../method-runtime/problem.js";
import type { Warning } from "../platform/errors.js";

/** A job that has been checked and has everything it needs to run. */
export interface Plan {
  problem: Problem;
  method: PreparedMethod;
  seed: number | string;
  budget: { simulations?: number | undefined; seconds?: number | undefined };
  /** Expressions, by name. */
  derived?: Record<string, string> | undefined;
  /** Found at submission. */
  warnings: Warning[];
  /** The job with every default filled in. */
  job: Record<string, unknown>;
}
