import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { Spawned, posterity } from "../../scripts/cluster.js";
import { availableCores } from "../../src/cli/options.js";
import { formatEstimate } from "../../src/platform/estimates.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/jobs.js";
import { hasPython } from "../support/programs.js";

const folder = mkdtempSync(join(tmpdir(), "posterity-"));
afterAll(() => rmSync(folder, { recursive: true }));

function jobFile(job) {
  writeFileSync(join(folder, "job.json"), JSON.stringify(job));
  return join(folder, "job.json");
}

async function finished(...flags) {
  const command = posterity(flags);
  return { code: await command.exited, stdout: command.stdout, stderr: command.stderr };
}

it("prints a table with histograms, and writes the report", async () => {
  const report = join(folder, "report.html");
  const { code, stdout } = await finished("run", jobFile(SMALL_JOB), "--threads", "1", "--report", report);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^mu +0\.\d{3} .*█/m)]);
  expect(readFileSync(report, "utf8")).toContain("Repeat and cite");
});

it.each([
  [1, { ...SMALL_JOB, method: { name: "abc-rejection", simulations: 100, tolerance: 0 } }, [], "method.tolerance"],
  [2, { ...SMALL_JOB, model: "none" }, [], "model: "],
  [2, SMALL_JOB, ["--draws", tmpdir()], "--draws"],
  [2, SMALL_JOB, ["--threads", "0"], "--threads"],
])("exits %d with the cause, and nothing on standard output (%#)", async (code, job, flags, cause) => {
  expect(await finished("run", jobFile(job), "--json", ...flags)).toEqual({
    code,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});

it("prints plain lines of progress to a pipe, and keeps the partial result on Ctrl-C", async () => {
  const draws = join(folder, "draws.csv");
  const run = posterity(["run", jobFile(ENDLESS_JOB), "--threads", "1", "--json", "--draws", draws]);
  await run.says(/^\d+%, .*\/s, [\d,]{7,} simulations/m);
  expect(await run.stop("SIGINT")).toBe(0);
  expect(JSON.parse(run.stdout).stopReason).toBe("cancelled");
  expect(readFileSync(draws, "utf8").trim().split("\n")).toHaveLength(1001);
});

it.skipIf(!hasPython)("draws a bar on a terminal", async () => {
  const command = [
    process.execPath,
    "dist/posterity.js",
    "run",
    jobFile({ ...ENDLESS_JOB, budget: { seconds: 1.5 } }),
    "--threads",
    "1",
  ];
  const terminal = new Spawned("python3", ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", ...command]);
  await terminal.exited;
  expect(terminal.stdout).toMatch(/█+░+ \d+%, \S+ s left/);
});

it.each([
  [["methods"], /^bsl +Bayesian synthetic likelihood/m],
  [["methods", "bsl"], /^ {2}simulationsPerStep: whole number ≥ 3/m],
  [["models"], /^ricker +logR, sigma and phi/m],
  [["examples"], /^ma2 +ma2 +abc-smc/m],
])("%j describes what there is", async (flags, pattern) => {
  expect((await finished(...flags)).stdout).toMatch(pattern);
});

it("counts a container's quota of cores under both versions of cgroups", () => {
  expect(availableCores((path) => (path.endsWith("cpu.max") ? "50000 100000" : ""))).toBe(1);
  expect(availableCores((path) => ({ quota: "100000", period: "100000" })[/cfs_(\w+)_us/.exec(path)?.[1]] ?? "")).toBe(
    1,
  );
  expect(availableCores(() => "max 100000")).toBe(availableCores(() => ""));
});

it.each([
  [0.91666, 0.2887, "0.917"],
  [1e9 + 0.12345, 0.01, "1.0000000001235e9"],
  [3.14159e-13, 2e-15, "3.1416e-13"],
  [12345.678, 900, "12346"],
  [4, 0, "4"],
])("shows %d with a spread of %d as %s", (value, spread, text) => expect(formatEstimate(value, spread)).toBe(text));
