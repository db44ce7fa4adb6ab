// The manual's own lines of R, run on our CSV.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { exportDraws } from "../../src/data/export.js";
import { packagePath } from "../../src/platform/package.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../support/seed.js";

const hasPosterior = spawnSync("Rscript", ["-e", 'find.package("posterior")']).status === 0;

it.skipIf(!hasPosterior)("R's posterior reads weighted draws and chains as the manual says", () => {
  const cwd = mkdtempSync(join(tmpdir(), "posterity-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  // Draws from N(0, 2²), weighted to N(1, 0.5²).
  const random = new Random(keyFromSeed(1));
  const values = Array.from({ length: 8000 }, () => 2 * random.normal());
  const ratios = Float64Array.from(values, (x) => Math.exp(x ** 2 / 8 - 2 * (x - 1) ** 2));
  const total = ratios.reduce((a, b) => a + b);
  const draws = { names: ["mu[1]"], rows: rowsFrom(values.map((x) => [x])) };
  const write = (file, more) => writeFileSync(join(cwd, file), [...exportDraws({ ...draws, ...more }, "csv")].join(""));
  write("draws.csv", { weights: ratios.map((ratio) => ratio / total), chains: 0 });
  write("chains.csv", { weights: null, chains: 4 });

  const [, lines] = /```r\n([^`]*)```/.exec(readFileSync(packagePath("docs/data.md"), "utf8"));
  const [start, weighted, chains] = lines.split(/^#.*$/m);
  const script = [
    `set.seed(1)\n${start}${weighted}`,
    'cat(mean(draws[["mu[1]"]]), sd(draws[["mu[1]"]]), "")',
    start.replace("draws.csv", "chains.csv") + chains,
    'cat(nchains(draws), niterations(draws), nvariables(draws), draws[["mu[1]"]][draws$.chain == 2][1])',
  ];
  writeFileSync(join(cwd, "read.R"), script.join("\n"));
  const printed = execFileSync("Rscript", ["read.R"], { cwd, encoding: "utf8", stdio: "pipe" });
  const [mean, sd, ...shape] = printed.split(" ").map(Number);
  expect(mean).toBeCloseTo(1, 1);
  expect(sd).toBeCloseTo(0.5, 1);
  expect(shape).toEqual([4, 2000, 1, expect.closeTo(values[2000], 5)]);
});
