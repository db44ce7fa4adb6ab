// Rounds of simulation and learning, each drawn from a widened copy of the last one's posterior, until the posterior has
// settled and passes its checks, or the simulations run out.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope, Turn } from "../../method-runtime/scope.js";
import { mixtureOf } from "../../samplers/annealing/anneal.js";
import { type Source, drawLatents } from "../../samplers/annealing/source.js";
import { type Rows, joinRows, makeRows, sliceRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { nearestOutcome } from "../learning/interim.js";
import { type Answer, type RoundRecord, answerOf } from "./answer.js";
import { type Approach, FIRST_APPROACH, approach } from "./approach.js";
import { checkFit } from "./checks.js";
import { type Batch, corpusOf } from "./corpus.js";
import { faultsOf } from "./faults.js";
import { simulateTask, usableRows } from "./reading.js";
import { fitRound } from "./round.js";
import {
  type Resources,
  type Standing,
  beatenIn,
  checkingSize,
  isSpent,
  mayStop,
  nextLevel,
  planRound,
  temperingFor,
} from "./schedule.js";
import { sizeOf } from "./settling.js";
import type { Subject } from "./subject.js";

export interface State extends Standing {
  batches: Batch[];
  approach: Approach;
  /** Rounds in a row in which the data were unlike the simulations. */
  outside: number;
  /** The share of the latest round's simulations that failed. */
  failed: number;
  history: RoundRecord[];
  answer: Answer | null;
}

export interface Beginning {
  /** The prior, and simulations that are already paid for. */
  start: Source;
  batches: Batch[];
  outcomeOf(state: State): Outcome | null;
}

/** Data that stay unlike the simulations for this many rounds, once those have stopped moving, will never be matched. */
const MOST_OUTSIDE = 3;

function simulateRound(scope: Scope, subject: Subject, thetas: Rows, state: State): Promise<Rows[]> {
  const partial = (parts: Rows[]): Outcome | null => {
    const summaries = joinRows(parts);
    return nearestOutcome(scope.prior, { thetas: sliceRows(thetas, 0, summaries.count), summaries }, subject.observed);
  };
  return scope.scan(
    "simulations",
    simulateTask,
    { subject, thetas },
    {
      count: thetas.count,
      simulationsEach: 1,
      stage: `round ${state.rounds + 1}: simulating`,
      initial: [] as Rows[],
      fold(parts, part) {
        parts.push(part);
        return parts;
      },
      ...(!state.answer && { partial }),
    },
  );
}

async function turn(
  subject: Subject,
  resources: Resources,
  start: Source,
  state: State,
  scope: Scope,
): Promise<Turn<State>> {
  const { prior } = scope;
  const space = new Space(prior, "natural");
  const random = scope.random("sources");
  const doing = (work: string): { stage: string } => ({ stage: `round ${state.rounds + 1}: ${work}` });
  const plan = planRound(space, subject, resources, state, random);
  const latents = drawLatents(space, state.source, plan.count, random);
  const data = plan.isStored
    ? joinRows(await simulateRound(scope, subject, space.toParameterRows(latents), state))
    : makeRows(plan.count, 0);
  const batch = { source: state.source, latents, data };
  const { source: instead, ...nearing } = approach(space, subject, state.approach, batch, start, random);
  // Selection must leave enough to learn from.
  if (instead && state.left > resources.simulations / 3) {
    const batches = state.batches.map((each) => ({ ...each, isRetired: true }));
    const skipped = { approach: nearing, source: instead, level: 0, tries: 0, left: state.left - plan.count, batches };
    return { state: { ...state, ...skipped }, done: false };
  }
  const corpus = corpusOf(space, [...(plan.isStored ? state.batches : []), batch], random);
  const fit = await scope.step("fit", (inner) => fitRound(inner, subject, corpus, plan), doing("learning"));
  const asking = {
    source: state.source,
    tempering: temperingFor(prior.dimension, resources),
    isFull: plan.isFull,
    before: state.answer?.margins ?? null,
    novelty: Math.min(1, plan.count / corpus.latents.count),
  };
  const answer = await scope.step("answer", (inner) => answerOf(inner, fit, asking), doing("sampling"));

  const { evidence, population, isStill } = answer;
  const batches = plan.isStored ? corpus.batches : state.batches;
  const change = evidence.changes && Math.max(...evidence.changes.map(sizeOf));
  const outside = evidence.isOutside && (isStill || state.level > 0) ? state.outside + 1 : 0;
  const isSound = (): boolean => mayStop(resources, state, change) && faultsOf(prior.names, evidence, "").length === 0;
  const isLast = (left: number): boolean => isSpent(resources, state, plan, left) || outside >= MOST_OUTSIDE;
  let left = state.left - plan.count - plan.study.count;
  const count = checkingSize(resources);
  if (count > 0 && (isSound() || isLast(left))) {
    const posterior = { mixture: mixtureOf(population, scope, "fitted"), margins: answer.margins };
    const checking = { source: answer.next, count, posterior, isStored: plan.isStored };
    const { checks, batch: fresh } = await scope.step(
      "checks",
      (inner) => checkFit(inner, subject, fit, checking),
      doing("checking"),
    );
    evidence.checks = checks;
    if (fresh) batches.push(fresh);
    left -= count;
  }

  const record = {
    simulations: state.left - left,
    examples: fit.examples,
    summaries: fit.observed.summaries.width,
    weights: Object.fromEntries(fit.panel.rivals.map(({ name }, r) => [name, fit.panel.weights[r]])),
    change,
  };
  const next: State = {
    ...nextLevel(resources, state, { isStill, change, left, fit }),
    rounds: state.rounds + 1,
    left,
    outside,
    approach: nearing,
    failed: 1 - (plan.isStored ? usableRows(null, data).length / plan.count : fit.examples / corpus.latents.count),
    source: answer.next,
    thetas: space.toParameterRows(sliceRows(population.latents, 0, 3)),
    beaten: [...state.beaten, ...(isStill && state.level > 0 ? beatenIn(fit) : [])],
    batches,
    history: [...state.history, record],
    answer,
  };
  return { state: next, done: isSound() || isLast(left) };
}

export async function runRounds(
  scope: Scope,
  subject: Subject,
  resources: Resources,
  beginning: Beginning,
): Promise<State & { answer: Answer }> {
  const { start, batches } = beginning;
  const initial: State = {
    level: 0,
    tries: 0,
    rounds: 0,
    left: resources.simulations - checkingSize(resources),
    outside: 0,
    approach: FIRST_APPROACH,
    failed: 0,
    source: batches.at(-1)?.source ?? start,
    thetas: null,
    beaten: [],
    batches,
    history: [],
    answer: null,
  };
  const oneTurn = (state: State, inner: Scope): Promise<Turn<State>> => {
    inner.offer(() => beginning.outcomeOf(state));
    // How many rounds there will be is not known. Most problems end at the second level.
    const byLevel = state.level === 0 ? 0.2 * (1 - 0.7 ** state.rounds) : 1 - 0.8 * 0.65 ** (state.level - 1);
    inner.report({
      fraction: 0.95 * Math.max(resources.isThorough ? 0 : byLevel, 1 - state.left / resources.simulations),
    });
    return turn(subject, resources, start, state, inner);
  };
  const { answer, ...last } = await scope.loop("rounds", initial, oneTurn, { span: [0, 1] });
  if (!answer) throw new Error("The rounds ended with no answer");
  return { ...last, answer };
}
