import { z } from "zod";
import { type Draws, weightsOf } from "../../data/draws.js";
import { prepareMethod, runPrepared } from "../../method-runtime/compose.js";
import {
  type Method,
  type PreparedMethod,
  type Submission,
  defineMethod,
  namedMethodSchema,
} from "../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { simulationsAt } from "../../method-runtime/simulator.js";
import { type Task, type TaskContext, defineTask } from "../../method-runtime/task.js";
import { withData } from "../../method-runtime/with-data.js";
import { InvalidInput, JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted, formatCount, formatShare, listed } from "../../platform/phrases.js";
import { columnOf, rowsFrom } from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { meanEss } from "../../stats/samples/convergence.js";
import { mean, sd } from "../../stats/samples/describe.js";
import { effectiveSize, weightedMeanAndSd } from "../../stats/samples/weighted.js";
import { ownDraws } from "../../techniques/checks/own-draws.js";
import { sbcDetails } from "./details.js";
import { jointNames, jointRanks } from "./joint.js";
import { LEVELS, type RankReport, rankOf, reportRanks } from "./ranks.js";

/** The tests of the ranks say nothing with fewer. */
const FEWEST = 10;
/** Enough to catch, almost always, a posterior that is a fifth too narrow or off by a third of its sd. */
const USUAL = 400;
/** Above this share of lost fits, those that remain may not stand for the method. */
const MOST_LOST = 0.05;

const options = z.strictObject({
  method: namedMethodSchema
    .default({ name: "auto" })
    .describe("The method to check, with its options. Each fit gets an equal share of the budget."),
  replicates: z.int().min(FEWEST).max(100_000).default(USUAL).describe("Data sets to simulate from the prior and fit."),
});

interface Input {
  inner: PreparedMethod;
  allowance: number;
}

type Settings = z.output<typeof options> & Input;

interface Fitted {
  truth: Float64Array;
  ranks: Float64Array;
  joint: number[];
  sds: Float64Array;
  warnings: string[];
}

/** A fit, the message of one that failed, or null where the data set itself could not be simulated. */
type Replicate = Fitted | string | null;

function sizeOf(draws: Draws, j: number): number {
  const size =
    draws.ess?.[j] ??
    (draws.chains > 0 ? meanEss(columnOf(draws.rows, j), draws.chains) : effectiveSize(weightsOf(draws)));
  return size >= 1 ? Math.min(size, draws.rows.count) : draws.rows.count;
}

async function replicate({ inner, allowance }: Input, index: number, context: TaskContext): Promise<Replicate> {
  const random = new Random(deriveKey(context.key, "truths"), index);
  const truth = context.prior.sample(random);
  const problem = withData(
    context.problem,
    await context.simulateData(simulationsAt(truth, 1, deriveKey(context.key, "data"), index)),
  );
  if (!problem) return null;
  try {
    const outcome = await runPrepared(inner, context.scope(String(index), allowance, problem));
    const draws = ownDraws(outcome.draws, context.prior.names);
    const weights = weightsOf(draws);
    const ranks = truth.map((value, j) =>
      rankOf(value, columnOf(draws.rows, j), weights, sizeOf(draws, j), random.uniform()),
    );
    if (draws.rows.count === 0 || !ranks.every(Number.isFinite))
      return "The method ended with no finite draws and weights.";
    const sds = truth.map((_, j) => weightedMeanAndSd(columnOf(draws.rows, j), weights).sd);
    const size = Math.min(...truth.map((_, j) => sizeOf(draws, j)));
    const joint = jointRanks(context.prior, truth, { rows: draws.rows, weights, size }, random);
    return { truth, ranks, joint, sds, warnings: [...new Set(outcome.warnings.map(({ code }) => code))] };
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return error.code === "observed-summaries" ? null : error.message;
  }
}

const replicateTask: Task<Input, Replicate[]> = defineTask("sbc-replicate", async (input, { from, to }, context) => {
  const replicates: Replicate[] = [];
  for (let index = from; index < to; index++) replicates.push(await replicate(input, index, context));
  return replicates;
});

function verdictWarnings(
  method: string,
  faulty: RankReport[],
  tangled: string[],
  fitted: number,
  lost: string[],
): Warning[] {
  const warnings: Warning[] = [];
  if (faulty.length > 0) {
    const faults = faulty.map(
      ({ name, fault, coverage }) =>
        `${name} is ${fault} (90% intervals held the truth ${formatShare(coverage[LEVELS.indexOf(0.9)])} of the time)`,
    );
    const message = `Method ${method} is not calibrated on this model: the posterior of ${listed(faults, "and", 6)}. Give it more simulations, or use another method.`;
    warnings.push({ code: "miscalibrated", message });
  } else if (tangled.length > 0) {
    const message = `Method ${method} is not calibrated on this model: each parameter passes alone, but the joint posterior of ${listed(tangled, "and", 6)} is wrong. Give it more simulations, or use another method.`;
    warnings.push({ code: "miscalibrated", message });
  } else if (fitted < USUAL / 2) {
    const message = `With only ${counted(fitted, "fit")}, only a gross fault would show. Use ${USUAL} replicates or more.`;
    warnings.push({ code: "few-replicates", message });
  }
  if (lost.length > 0) {
    const message = `${counted(lost.length, "fit")} failed, and the ranks say nothing of such data. The first failure: ${lost[0]}`;
    warnings.push({ code: "fits-failed", message });
  }
  return warnings;
}

function summarise(
  { inner }: Settings,
  names: string[],
  replicates: Replicate[],
  stopReason: StopReason,
): Outcome | null {
  const fitted = replicates.filter((each) => each !== null && typeof each !== "string");
  const lost = replicates.filter((each) => typeof each === "string");
  if (fitted.length < FEWEST / 2) return null;
  const rows = rowsFrom(fitted.map(({ ranks }) => ranks));
  const together = jointNames(names);
  // The margins and the joint tests each get half of the false alarms.
  const halves = together.length > 0 ? 2 : 1;
  const joint = together.map((name, k) => {
    const report = reportRanks(
      name,
      Float64Array.from(fitted, (each) => each.joint[k]),
      halves * together.length,
    );
    return { name, histogram: report.histogram, pValues: report.pValues, passes: report.fault === null };
  });
  const tangled = joint.filter(({ passes }) => !passes).map(({ name }) => name);
  const parameters = names.map((name, j) => ({
    ...reportRanks(name, columnOf(rows, j), halves * names.length),
    sdRatio: mean(fitted.map(({ sds }) => sds[j])) / sd(fitted.map(({ truth }) => truth[j])),
  }));
  const faulty = parameters.filter(({ fault }) => fault !== null);
  const fitWarnings: Record<string, number> = {};
  for (const code of fitted.flatMap(({ warnings }) => warnings)) fitWarnings[code] = (fitWarnings[code] ?? 0) + 1;
  const isPartial = lost.length > MOST_LOST * (fitted.length + lost.length);
  return {
    draws: { names: names.map((name) => `rank of ${name}`), rows, weights: null, chains: 0 },
    stopReason,
    warnings: verdictWarnings(inner.name, faulty, tangled, fitted.length, lost),
    details: {
      verdict: faulty.length + tangled.length > 0 ? "fail" : isPartial ? "inconclusive" : "pass",
      replicates: fitted.length,
      failedFits: lost.length,
      levels: LEVELS,
      ranks: parameters,
      joint,
      fitWarnings,
    },
  };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { inner, replicates: count } = settings;
  const { names } = scope.prior;
  const allowance = Math.min(settings.allowance, Math.floor(scope.remaining / count) - 1);
  const replicates = await scope.scan(
    "replicates",
    replicateTask,
    { inner, allowance },
    {
      count,
      simulationsEach: Math.min(allowance + 1, Number.MAX_SAFE_INTEGER),
      stage: "fitting simulated data",
      span: [0, 1],
      initial: [] as Replicate[],
      fold(sofar, reply) {
        for (const each of reply) sofar.push(each);
        return sofar;
      },
      partial: (sofar) => summarise(settings, names, sofar, "running"),
    },
  );
  const outcome = summarise(settings, names, replicates, "completed");
  if (outcome) return outcome;
  const cause =
    replicates.find((each) => typeof each === "string") ??
    "The model's simulations failed. Mend it, or narrow the priors.";
  throw new JobError(
    "fits-failed",
    `Almost none of the ${formatCount(count)} simulated data sets could be fitted. ${cause}`,
  );
}

async function prepare(given: z.output<typeof options>, submission: Submission): Promise<Settings> {
  const { replicates, method } = given;
  const field = `${submission.field}.method`;
  if (method.name === "sbc") throw invalid(`${field}.name`, "Name the method to check, which must give a posterior.");
  const allowance = Math.floor(submission.simulations / replicates) - 1;
  const cure = `The budget is shared among ${counted(replicates, "replicate")}. Raise it, or lower ${submission.field}.replicates.`;
  if (allowance < 0) throw invalid("budget.simulations", cure);
  submission.reserve("replicates", { draws: replicates });
  try {
    const inner = await prepareMethod(method, { ...submission, simulations: allowance, field });
    return { replicates, method: inner.spec, inner, allowance };
  } catch (error) {
    const issue = error instanceof InvalidInput ? error.issues[0] : null;
    throw issue?.field === "budget.simulations"
      ? invalid(issue.field, `${cure} For each fit: ${issue.message}`)
      : error;
  }
}

export const sbc: Method = defineMethod({
  name: "sbc",
  description:
    "Simulation-based calibration: fits many data sets simulated from the prior with another method, and tests whether the true parameters fall where its posteriors say. It gives ranks, coverage and a verdict, not a posterior.",
  reference:
    'Talts, Betancourt, Simpson, Vehtari and Gelman, "Validating Bayesian inference algorithms with simulation-based calibration"',
  options,
  details: sbcDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare,
  run,
});
