// The posterior of a simulator, from rounds of learned likelihoods.
import { observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope, StepOptions } from "../../method-runtime/scope.js";
import { formatCount } from "../../platform/phrases.js";
import { FINAL_GOAL, drawsOf, renew } from "../../samplers/annealing/anneal.js";
import { type Source, drawLatents, priorSource } from "../../samplers/annealing/source.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { findNoise, isAnnealed, sampleFoundNoise } from "../found-noise/fit.js";
import { type Batch as Kept, keeping } from "../learning/kept-simulations.js";
import { type Answer, paceFor } from "./answer.js";
import type { Batch } from "./corpus.js";
import { faultsOf } from "./faults.js";
import { fromKept, toKept } from "./kept.js";
import { fitNoiseless, isNoiseless } from "./noiseless.js";
import { simulate } from "./reading.js";
import { type State, runRounds } from "./rounds.js";
import type { Resources } from "./schedule.js";
import { type Subject, subjectOf } from "./subject.js";

export interface Learning extends Resources {
  draws: number;
  findNoise: boolean;
}

/** Longer outputs are not kept, since too few of them would fit. */
const MOST_KEPT_CELLS = 10_000;
/** Of a round, whose parameters reach twice as far as the posterior. */
const FEW_FAILURES = 0.01;

function cureFor({ simulations, isThorough }: Resources, { form }: Subject): string {
  const more = `${isThorough ? "Raise budget.simulations" : `Set budget.simulations above ${formatCount(simulations)}`}, or narrow the priors.`;
  return form === "output"
    ? `${more} If the model is a curve or a process seen through noise, declaring its noise helps more.`
    : more;
}

function outcomeOf(prior: Prior, answer: Answer, { history: rounds, failed }: State, cure: string): Outcome {
  const { fit, evidence, population } = answer;
  const { group, time, independent } = fit.reader.extractor.bank.layout;
  const freshChecks = evidence.checks?.parameters.map(({ shift, width, missed }, j) => ({
    name: prior.names[j],
    shift: shift.value,
    shiftError: shift.error,
    logWidth: width.value,
    logWidthError: width.error,
    missed,
  }));
  return {
    draws: drawsOf(prior, population),
    stopReason: "completed",
    warnings: faultsOf(prior.names, evidence, cure),
    failuresAreRemote: failed < FEW_FAILURES,
    details: {
      learned: (rounds.at(-1)?.weights.posterior ?? 0) > 0.5 ? "posterior" : "likelihood",
      structure: { group, time, independent },
      examples: fit.examples,
      rounds,
      ...(freshChecks && { freshChecks }),
      training: fit.curves,
    },
  };
}

/** The simulations that a job has made or inherited, and how to put them in its outcome. */
interface Stock {
  start: Source;
  batches: Batch[];
  keep: (outcome: Outcome, batches: readonly Batch[]) => Outcome;
}

async function stockOf(scope: Scope, subject: Subject, earlier: readonly Kept[]): Promise<Stock> {
  const space = new Space(scope.prior, "natural");
  const isKept = subject.form !== "ragged" && subject.observed.length <= MOST_KEPT_CELLS;
  const names = isKept ? await scope.step("names", async (inner) => (await observe(inner)).names) : null;
  const random = scope.random("earlier");
  const start = priorSource(space, random);
  return {
    start,
    batches: fromKept(space, subject, earlier, start, random),
    keep: (outcome, made) => (names ? keeping(outcome, scope, names, toKept(space, subject, made)) : outcome),
  };
}

async function byNetworks(
  scope: Scope,
  subject: Subject,
  settings: Learning,
  { keep, ...stock }: Stock,
): Promise<Outcome> {
  const { prior } = scope;
  const cure = cureFor(settings, subject);
  const finished = (state: State): Outcome | null =>
    state.answer && keep(outcomeOf(prior, state.answer, state, cure), state.batches);
  const resources = { ...settings, simulations: Math.min(settings.simulations, scope.remaining) };
  const state = await runRounds(scope, subject, resources, { ...stock, outcomeOf: finished });
  scope.offer(() => finished(state));
  const { answer, batches } = state;
  const { target, population: few } = answer;
  const wanted = { powers: few.powers, count: settings.draws };
  const population = await scope.step(
    "draws",
    (inner) => renew(inner, target, few, wanted, { ...paceFor(prior.dimension), goal: FINAL_GOAL }),
    { stage: "drawing" },
  );
  return keep(outcomeOf(prior, { ...answer, population }, state, cure), batches);
}

/** Simulations from the prior that a job with an exact likelihood keeps, so that it can be continued like any other. */
const KEPT_FROM_PRIOR = 500;

/** Null unless the simulator is a curve plus noise. */
async function byFoundNoise(scope: Scope, subject: Subject, settings: Learning, stock: Stock): Promise<Outcome | null> {
  const noise = await scope.step("finding", (inner) => findNoise(inner, subject));
  if (!noise) return null;
  const { start } = stock;
  const space = new Space(scope.prior, "natural");
  // A program may be slow, and networks find its posterior with a tenth of the simulations that a population needs.
  const isNear = scope.problem.model?.definition.code.host === "program" && isAnnealed(scope.prior);
  const resources = {
    ...settings,
    simulations: Math.min(settings.simulations, scope.remaining / 3),
    purpose: "location" as const,
  };
  const located = isNear ? await runRounds(scope, subject, resources, { ...stock, outcomeOf: () => null }) : null;
  const latents = drawLatents(space, start, located ? 0 : KEPT_FROM_PRIOR, scope.random("kept"));
  const data = await simulate(scope, "kept simulations", subject, space.toParameterRows(latents));
  const outcome = await sampleFoundNoise(scope, noise, {
    start: located?.source ?? start,
    isNear,
    draws: settings.draws,
  });
  const batches = located?.batches ?? [...stock.batches, { source: start, latents, data }];
  return outcome && stock.keep({ ...outcome, failuresAreRemote: true, details: { learned: "noise" } }, batches);
}

/** `earlier` are simulations that are already paid for. */
export async function learn(scope: Scope, settings: Learning, earlier: readonly Kept[]): Promise<Outcome> {
  const subject = await subjectOf(scope);
  // A usual number of simulations is only what networks can use. One that the job set is a ceiling on everything.
  const share = (): StepOptions => ({
    simulations: settings.isThorough ? settings.simulations - scope.spent : Infinity,
    span: [0, 1],
  });
  if (await scope.step("repeats", (inner) => isNoiseless(inner, subject), { ...share(), span: [0, 0] }))
    return scope.step("noiseless", (inner) => fitNoiseless(inner, subject, settings.draws), share());
  const stock = await stockOf(scope, subject, earlier);
  const exact =
    settings.findNoise &&
    (await scope.step("noise", (inner) => byFoundNoise(inner, subject, settings, stock), share()));
  return exact || scope.step("networks", (inner) => byNetworks(inner, subject, settings, stock), share());
}
