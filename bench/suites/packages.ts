import { execFileSync } from "node:child_process";
import { packagePath } from "../../src/platform/package.js";
import { formatCount } from "../../src/platform/phrases.js";
import { type Row, type Suite, atLeast, formatSeconds } from "../suite.js";

const CASES = [
  { name: "A NumPy function of 1 ms", command: "/usr/bin/python3", script: "package_overhead.py", seconds: 0.001 },
  { name: "An R function of 5 ms, 4,000 values", command: "Rscript", script: "package-overhead.R", seconds: 0.005 },
];

function measure({ name, command, script, seconds }: (typeof CASES)[number], workSeconds: number): Row {
  const env = {
    ...process.env,
    POSTERITY_COMMAND: packagePath("dist", "posterity.js"),
    PYTHONPATH: packagePath("clients", "python", "src"),
    OPENBLAS_NUM_THREADS: "1",
  };
  const words = [packagePath("bench", "baselines", script), String(Math.round(workSeconds / seconds))];
  const printed = execFileSync(command, words, { cwd: packagePath(), env, encoding: "utf8", stdio: "pipe" });
  const [used, simulations] = printed.split(" ").map(Number);
  return {
    workload: `${name}, ${formatCount(simulations)} simulations`,
    ours: formatSeconds(used),
    beside: `the function alone, ${formatSeconds(simulations * seconds)}`,
    ...atLeast((100 * simulations * seconds) / used, 100 / 1.2, "%"),
  };
}

export const suite: Suite = {
  title: "Python and R",
  method:
    "The processor time of one whole call of `fit` by rejection on one thread, start-up and report included. The target is an overhead of a fifth.",
  run: ({ quick }) => Promise.resolve(CASES.map((it) => measure(it, quick ? 1 : 60))),
};
