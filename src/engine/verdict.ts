import type { Result } from "./result-schema.js";

/** Warnings under which the draws may be far from the posterior, and not only noisy or in need of thought. */
const GRAVE: ReadonlySet<string> = new Set([
  "cancelled",
  "collapsed",
  "late-start",
  "miscalibrated",
  "mode-missed",
  "not-converged",
  "not-located",
  "outside-simulations",
  "partial",
  "pilot-only",
  "prior-only",
  "signs-cancel",
  "summaries-not-matched",
  "warm-up-unfinished",
  "wrong-gradient",
]);

export function verdictOf({ warnings }: Pick<Result, "warnings">): {
  level: "sound" | "caution" | "unreliable";
  sentence: string;
} {
  if (warnings.some(({ code }) => GRAVE.has(code)))
    return { level: "unreliable", sentence: "Do not rely on this posterior yet." };
  if (warnings.length > 0) return { level: "caution", sentence: "Read this before you use the posterior." };
  return { level: "sound", sentence: "No check found a fault in this posterior." };
}
