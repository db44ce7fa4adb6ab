// Runs a workload in another implementation, on one thread. Each gives null where it is not installed.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../src/platform/package.js";
import { formatCount } from "../src/platform/phrases.js";
import { type Row, atLeast, reported } from "./suite.js";

export interface Request {
  workload: string;
  /** Simulations or iterations. */
  count: number;
  repeats: number;
  data?: unknown;
  tolerances?: number[];
}

export interface Timing {
  /** The median. */
  seconds: number;
  count: number;
  peakMb: number;
}

const NOT_INSTALLED = 3;

/** OpenBLAS chooses its own kernels for one thread, and malloc keeps large arrays' pages between batches. */
const AT_THEIR_BEST: NodeJS.ProcessEnv = {
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  OPENBLAS_NUM_THREADS: "1",
  OMP_NUM_THREADS: "1",
  MALLOC_MMAP_THRESHOLD_: "33554432",
  MALLOC_TRIM_THRESHOLD_: "1000000000",
};

function timed(command: string, flags: string[], input: string = ""): Timing | null {
  const env = { ...process.env, ...AT_THEIR_BEST };
  const { error, status, stdout, stderr } = spawnSync(command, flags, { input, env, encoding: "utf8" });
  if (error || status === NOT_INSTALLED || stderr.includes("No module named 'numpy'")) return null;
  if (status !== 0) throw new Error(`${flags.join(" ")} failed:\n${stderr}`);
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "") as Timing;
}

export function inNumPy(request: Request): Timing | null {
  return timed("python3", [packagePath("bench", "baselines", "vectorised.py")], JSON.stringify(request));
}

/** ELFI needs an older NumPy, so ELFI_PYTHON may name another interpreter. */
export function inElfi(request: Request): Timing | null {
  return timed(
    process.env.ELFI_PYTHON ?? "python3",
    [packagePath("bench", "baselines", "through_elfi.py")],
    JSON.stringify(request),
  );
}

export function inR(script: string, flags: (string | number)[], input?: string): Timing | null {
  return timed("Rscript", [packagePath("bench", "baselines", script), ...flags.map(String)], input);
}

export function inC(mode: "rejection" | "simulations", { workload, count, repeats }: Request): Timing | null {
  const folder = mkdtempSync(join(tmpdir(), "posterity-"));
  const program = join(folder, "plain");
  try {
    spawnSync(
      "cc",
      ["-O3", "-march=native", "-fopenmp-simd", packagePath("bench", "baselines", "plain.c"), "-o", program, "-lm"],
      { stdio: "inherit" },
    );
    return timed(program, [mode, workload, String(count), String(repeats)]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Our speed beside a baseline's, for each simulation or iteration. A baseline that is not installed gives a row that says so. */
export function besides(
  workload: string,
  ours: Pick<Timing, "seconds" | "count">,
  name: string,
  theirs: Timing | null,
  target?: number,
): Row {
  const each = ({ seconds, count }: typeof ours): string => `${formatCount(count / seconds)}/s`;
  if (!theirs)
    return { workload, ours: each(ours), beside: `${name}, not installed`, figure: "", target: "", met: null };
  const ratio = ours.count / ours.seconds / (theirs.count / theirs.seconds);
  const beside = `${name}, ${each(theirs)} in ${formatCount(theirs.peakMb)} MB`;
  return { workload, ours: each(ours), beside, ...(target === undefined ? reported(ratio) : atLeast(ratio, target)) };
}
