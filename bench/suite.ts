import type { Fit, FitOptions } from "../src/jobs/local.js";
import { formatNumber } from "../src/platform/phrases.js";
import { median } from "../src/stats/samples/describe.js";

export interface Row {
  workload: string;
  ours: string;
  /** What it was measured beside, in the same run. */
  beside: string;
  figure: string;
  target: string;
  /** Null for a figure with no target. */
  met: boolean | null;
}

export interface Bench {
  /** Set by --quick: sizes are tiny, only to show that the suite runs, and nothing is written. */
  quick: boolean;
  /** Runs a job through the public interface, on an engine that is already running. */
  fit(job: unknown, threads?: number, options?: FitOptions): Promise<Fit>;
}

export interface Suite {
  title: string;
  /** What is timed, and how. */
  method: string;
  run(bench: Bench): Promise<Row[]>;
}

export async function secondsOf(body: () => unknown): Promise<number> {
  const start = performance.now();
  await body();
  return (performance.now() - start) / 1000;
}

/** After one run that is not timed. */
export async function medianSeconds(body: () => unknown, repeats: number = 3): Promise<number> {
  await body();
  const times: number[] = [];
  for (let i = 0; i < repeats; i++) times.push(await secondsOf(body));
  return median(times);
}

export function formatSeconds(seconds: number): string {
  if (seconds >= 1) return `${formatNumber(seconds)} s`;
  return seconds >= 1e-3 ? `${formatNumber(1e3 * seconds)} ms` : `${formatNumber(1e6 * seconds)} µs`;
}

type Verdict = Pick<Row, "figure" | "target" | "met">;

export function atLeast(value: number, target: number, unit: string = "×"): Verdict {
  return { figure: `${formatNumber(value)} ${unit}`, target: `≥ ${target} ${unit}`, met: value >= target };
}

export function atMost(value: number, target: number, unit: string = "×"): Verdict {
  return { figure: `${formatNumber(value)} ${unit}`, target: `≤ ${target} ${unit}`, met: value <= target };
}

export function reported(value: number, unit: string = "×"): Verdict {
  return { figure: `${formatNumber(value)} ${unit}`, target: "", met: null };
}
