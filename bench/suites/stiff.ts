import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../src/platform/package.js";
import { counted, formatNumber } from "../../src/platform/phrases.js";
import { STIFF_SYSTEMS, type StiffSystem, openStiffSystems } from "../../validation/stiff-systems.js";
import { type Row, type Suite, atMost, formatSeconds, reported } from "../suite.js";

/** Seconds, evaluations and the last state, or null without a C compiler and libsundials-dev. */
function inCvode({ equations, start, end, absolute }: StiffSystem, runs: number): number[] | null {
  const folder = mkdtempSync(join(tmpdir(), "posterity-cvode-"));
  const program = join(folder, "cvode");
  const macros = { EQUATIONS: equations.replaceAll("\n", " "), START: start.join(), END: end, ABSOLUTE: absolute };
  const flags = Object.entries(macros).map(([name, value]) => `-D${name}=${value}`);
  const source = packagePath("bench", "baselines", "through-cvode.c");
  const isBuilt = spawnSync("cc", ["-O2", ...flags, source, "-o", program, "-lsundials_cvode", "-lm"]).status === 0;
  const output = isBuilt ? spawnSync(program, [String(runs)], { encoding: "utf8" }).stdout : "";
  rmSync(folder, { recursive: true });
  return output ? output.split(" ").map(Number) : null;
}

function described([seconds, evaluations, ...state]: number[], { reference }: StiffSystem): string {
  const error = Math.max(...reference.map((value, i) => Math.abs(state[i] / value - 1)));
  return `${formatSeconds(seconds)}, ${counted(evaluations, "evaluation")}, relative error ${formatNumber(error, 2)}`;
}

export const suite: Suite = {
  title: "Stiff differential equations",
  method:
    "The processor time of one solution by advanceOde, its explicit start included, at a relative tolerance of 1e-6. CVODE has the same tolerances, and also takes its Jacobian by differences. The error is the worst component's, against the published value.",
  async run({ quick }) {
    const runs = quick ? 20 : 1000;
    const solve = await openStiffSystems();
    const rows: Row[] = [];
    for (const system of STIFF_SYSTEMS) {
      await solve(system, { runs });
      const began = process.cpuUsage();
      const output = await solve(system, { runs });
      const seconds = process.cpuUsage(began).user / 1e6 / runs;
      const theirs = inCvode(system, runs);
      rows.push({
        workload: system.name,
        ours: described([seconds, ...output], system),
        beside: theirs ? `CVODE, ${described(theirs, system)}` : "CVODE is not installed",
        ...(theirs ? atMost(seconds / theirs[0], 2) : reported(1e6 * seconds, "µs")),
      });
    }
    return rows;
  },
};
