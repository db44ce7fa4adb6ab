// Runs the default method on a list of problems, and judges its answers and its verdicts.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatCount } from "../../src/platform/phrases.js";
import { maximum, median } from "../../src/stats/samples/describe.js";
import { type MeasuredFit, fitInChild } from "../in-child.js";
import type { Check, Suite } from "../suite.js";
import { errorsOf, pose, writeModels } from "./posed.js";
import type { Problem } from "./problem.js";
import { exactPosterior } from "./reference.js";

export interface Trial {
  title: string;
  /** What sets these problems apart. */
  about: string;
  problems: Problem[];
  /** Decides the data and the fit. */
  seed: number;
  simulations?: number;
}

interface Judged extends Pick<MeasuredFit, "processorSeconds" | "megabytes"> {
  check: Check;
  isRight: boolean;
  isSound: boolean;
}

async function judge(problem: Problem, { seed, simulations }: Trial, folder: string): Promise<Judged> {
  const { job, y, x, random } = pose(problem, seed);
  const exact = exactPosterior(problem, y, x, random);
  const { result, processorSeconds, megabytes } = await fitInChild({ ...job, budget: { simulations } }, 1, folder);
  const { shift, ratio, isRight } = errorsOf(result.parameters, exact);
  const warned = result.warnings.filter(({ severity }) => severity !== "note").map(({ code }) => `\`${code}\``);
  const cost = `${formatCount(result.simulations.total)} simulations, ${processorSeconds.toFixed(0)} s, ${megabytes.toFixed(0)} MB`;
  const check = {
    quantity: `${problem.name} (${exact.length} parameters, ${formatCount(problem.rows)} rows)`,
    expected: "",
    ours: `${isRight ? "Right" : "**Wrong**"}: ${shift.toFixed(2)} sd, × ${ratio.toFixed(2)}; ${warned.join(", ") || "sound"}; ${cost}${result.details.learned === "noise" ? "; curve plus noise" : ""}`,
    holds: null,
  };
  console.error(`${check.quantity}: ${check.ours}`);
  return { check, isRight, isSound: result.verdict === "sound", processorSeconds, megabytes };
}

function share(
  quantity: string,
  count: number,
  total: number,
  limit: string | null,
  holds: (part: number) => boolean,
): Check {
  return {
    quantity,
    expected: limit ?? "",
    ours: `${count} of ${total}`,
    holds: limit === null ? null : holds(count / total),
  };
}

function totals(all: Judged[], isDefault: boolean): Check[] {
  const right = all.filter(({ isRight }) => isRight);
  const silent = all.filter(({ isRight, isSound }) => !isRight && isSound);
  const warned = right.filter(({ isSound }) => !isSound);
  const seconds = all.map(({ processorSeconds }) => processorSeconds);
  const atMost = (quantity: string, value: number, limit: number, unit: string): Check => ({
    quantity,
    expected: `≤ ${limit} ${unit}`,
    ours: `${value.toFixed(0)} ${unit}`,
    holds: value <= limit,
  });
  return [
    share("Right", right.length, all.length, isDefault ? "≥ 90%" : null, (part) => part >= 0.9),
    share("Wrong with a sound verdict", silent.length, all.length, "≤ 2%", (part) => part <= 0.02),
    share("Right, and warned against", warned.length, right.length, isDefault ? "≤ 10%" : null, (part) => part <= 0.1),
    ...(isDefault ? [atMost("Median processor time", median(seconds), 20, "s")] : []),
    atMost("Longest processor time", maximum(seconds), 300, "s"),
    atMost("Most memory", maximum(all.map(({ megabytes }) => megabytes)), 1000, "MB"),
  ];
}

export function trialSuite(trial: Trial): Suite {
  const { title, about, problems, simulations } = trial;
  return {
    title,
    method: [
      about,
      `Each is a JavaScript model that can only simulate, fitted once to simulated data with no summaries and ${simulations ? `a budget of ${formatCount(simulations)} simulations` : "no options"}, on one thread of a process of its own.`,
      "The exact posterior comes from Metropolis on the problem's likelihood, with over 1,500 effective draws.",
      "An answer is right if every mean is within 0.3 sd of the exact one and every sd within 0.8 to 1.25 of it. Each row gives the largest shift and the worst ratio of sds.",
    ].join(" "),
    async run() {
      const folder = mkdtempSync(join(tmpdir(), "posterity-problems-"));
      try {
        writeModels(folder);
        const all: Judged[] = [];
        for (const problem of problems) all.push(await judge(problem, trial, folder));
        return [...totals(all, simulations === undefined), ...all.map(({ check }) => check)];
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    },
  };
}
