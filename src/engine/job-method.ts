// A job's own method, as against one that is part of another: it is followed by a predictive check.
import { prepareMethod, runPrepared } from "../method-runtime/compose.js";
import type { PreparedMethod, Submission } from "../method-runtime/method.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { type Problem, priorOf } from "../method-runtime/problem.js";
import type { Scope } from "../method-runtime/scope.js";
import { isLearned } from "../method-runtime/summary-layout.js";
import { InvalidInput, type Warning, invalid } from "../platform/errors.js";
import { checkSize, withPredictiveCheck } from "../techniques/checks/predictive-check.js";
import { withTrajectories } from "../techniques/prediction/trajectories.js";
import { FEWEST_TO_LEARN, LEARNING_SHARE, learnSummaries } from "../techniques/sequential/learned-summaries.js";
import { usualSimulations } from "../techniques/sequential/schedule.js";

interface JobMethod extends PreparedMethod {
  /** Simulations of the budget that the method may not use. */
  heldBack?: number;
}

/** With one of these options set, the length of a run is fixed, and to hold simulations back could cut it short. */
const FIXED_LENGTH: readonly string[] = ["simulations", "iterations", "draws", "gridPoints", "evaluations"];

function simulates({ model }: Problem): boolean {
  return model?.definition.manifest.capabilities.includes("simulate") ?? false;
}

function mustLearn({ summaries, learned }: Problem): boolean {
  return !learned && summaries.some(isLearned);
}

/** Of a finite budget, the simulations that go to learning summaries. */
function learningSize(problem: Problem, budget: number): number {
  if (!mustLearn(problem) || budget === Infinity) return 0;
  const size = Math.min(Math.floor(LEARNING_SHARE * budget), usualSimulations(priorOf(problem).dimension));
  if (size >= FEWEST_TO_LEARN) return size;
  throw invalid(
    "budget.simulations",
    `Learned summaries need a budget of at least ${FEWEST_TO_LEARN / LEARNING_SHARE}. Raise it, or name summaries.`,
  );
}

/** Defaults are fitted to the budget less the check's share, unless the method needs it all. */
export async function prepareJobMethod(given: { name: string }, whole: Omit<Submission, "prior">): Promise<JobMethod> {
  const setting = { ...whole, simulations: whole.simulations - learningSize(whole.problem, whole.simulations) };
  const share = simulates(setting.problem) && setting.simulations < Infinity ? checkSize(setting.simulations) : 0;
  if (share === 0) return prepareMethod(given, setting);
  const warnings: Warning[] = [];
  try {
    const simulations = setting.simulations - share;
    const method = await prepareMethod(given, { ...setting, simulations, warn: (warning) => warnings.push(warning) });
    for (const warning of warnings) setting.warn(warning);
    return { ...method, heldBack: FIXED_LENGTH.some((option) => option in method.spec) ? 0 : share };
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    return prepareMethod(given, setting);
  }
}

export async function runJobMethod(method: JobMethod, scope: Scope): Promise<Outcome> {
  if (!simulates(scope.problem)) return runPrepared(method, scope);
  if (mustLearn(scope.problem)) {
    const learned = await scope.step("learning summaries", learnSummaries, {
      problem: { ...scope.problem, summaries: ["identity"] },
      simulations: learningSize(scope.problem, scope.remaining) || Infinity,
      span: [0, LEARNING_SHARE],
    });
    const options = { problem: { ...scope.problem, learned }, span: [LEARNING_SHARE, 1] as const };
    return scope.step("fitting", (inner) => runJobMethod(method, inner), options);
  }
  const { heldBack = 0 } = method;
  const budget = scope.remaining;
  const outcome = await scope.step("method", (inner) => runPrepared(method, inner), {
    simulations: budget - heldBack,
    span: [0, 1],
  });
  // A reused estimator is promised to cost no simulation.
  if (scope.spent === 0) return "reuse" in method.spec ? outcome : withTrajectories(scope, outcome);
  // A run that filled its share of the budget gets all of the check's.
  const basis = scope.remaining === checkSize(budget) ? budget : scope.spent;
  return withPredictiveCheck(scope, method.name, outcome, Math.min(checkSize(basis), scope.remaining));
}
