// How a method asks for work. A method is an async function of a scope. Whatever it gets from the scope is recorded, and
// that record is its state: after a crash the function runs again from the top, and finished calls return at once.
// So between calls a method must be deterministic (no clock, no Math.random, no Promise.all), and all that it passes
// or gets back must be plain data.
import type { Prior } from "../stats/priors/prior.js";
import type { Random } from "../stats/random/random.js";
import type { MethodLibrary } from "./method.js";
import type { Outcome } from "./outcome.js";
import type { Problem } from "./problem.js";
import type { ChainTask, Task } from "./task.js";

export interface Report {
  stage?: string;
  /** Of this scope's work. */
  fraction?: number;
  tolerance?: number;
  acceptanceRate?: number;
}

export interface Placement {
  /** The part of the enclosing scope's progress that this work covers. Without it, the work does not move the bar. */
  span?: readonly [number, number];
  /** What the job's status calls this work. */
  stage?: string;
}

export interface StepOptions extends Placement {
  /** An allowance below what remains. */
  simulations?: number;
  /** Another problem to work on. */
  problem?: Problem;
  /** What becomes of partial outcomes offered inside. By default they pass up as they are. */
  offers?: "drop" | ((outcome: Outcome) => Outcome | null);
}

export interface Units extends Placement {
  count: number;
  /** The most simulations that one unit can run. The engine refuses work that could exceed the allowance. */
  simulationsEach: number;
}

export interface ScanOptions<Reply, State> extends Units {
  initial: State;
  /** Gets replies in index order. Its final state must not depend on where the batches were cut. It may change `state`. */
  fold(state: State, reply: Reply): State;
  /** The best valid outcome so far, should the job be stopped here. */
  partial?(state: State): Outcome | null;
}

export interface Chains<State, Output> {
  states: State[];
  /** For each chain, the outputs of its stretches in order. Where they were cut must not matter. */
  outputs: Output[][];
}

export interface AdvanceOptions<State, Output> extends Units {
  /** One for each chain. `count` is the number of steps that each takes. */
  states: State[];
  partial?(chains: Chains<State, Output>): Outcome | null;
}

export interface Turn<State> {
  state: State;
  done: boolean;
}

/** Each `name` may be used once in a scope. It addresses both the record and the random streams of that work. */
export interface Scope {
  readonly problem: Problem;
  readonly prior: Prior;
  /** For `runMethod` and `runPrepared`. */
  readonly methods: MethodLibrary;
  /** Simulations that may still run here. Infinity when the job sets no ceiling. */
  readonly remaining: number;
  /** Simulations run here so far. */
  readonly spent: number;

  random(name: string): Random;
  report(report: Report): void;
  /** Names the best valid outcome so far. It is built only if it is needed: on a cancel, a time limit or a look. */
  offer(partial: () => Outcome | null): void;

  /** Runs a part of the method. When it ends, only its value stays in the checkpoint. */
  step<T>(name: string, body: (scope: Scope) => T | Promise<T>, options?: StepOptions): Promise<T>;
  /** Steps side by side, each with an equal share of the allowance. Their offers are dropped. */
  all<T>(
    name: string,
    count: number,
    body: (scope: Scope, index: number) => Promise<T>,
    options?: StepOptions,
  ): Promise<T[]>;
  /** Turns until one is done. Only the latest state stays in the checkpoint. A turn's scope has the loop's span. */
  loop<State>(
    name: string,
    initial: State,
    turn: (state: State, scope: Scope, index: number) => Promise<Turn<State>>,
    options?: StepOptions,
  ): Promise<State>;

  /** Spreads `count` units over the workers and folds their replies. */
  scan<Input, Reply, State>(
    name: string,
    task: Task<Input, Reply>,
    input: Input,
    options: ScanOptions<Reply, State>,
  ): Promise<State>;
  /** Advances chains side by side, each under its own key. */
  advance<Input, State, Output>(
    name: string,
    task: ChainTask<Input, State, Output>,
    input: Input,
    options: AdvanceOptions<State, Output>,
  ): Promise<Chains<State, Output>>;
}

/** The replies of a scan, in order. Join them before use: how many there are depends on the machines. */
export function gather<Input, Reply>(
  scope: Scope,
  name: string,
  task: Task<Input, Reply>,
  input: Input,
  units: Units,
): Promise<Reply[]> {
  return scope.scan(name, task, input, {
    ...units,
    initial: [] as Reply[],
    fold(replies, reply) {
      replies.push(reply);
      return replies;
    },
  });
}

/** Runs a task of one unit. */
export async function runOnce<Input, Reply>(
  scope: Scope,
  name: string,
  task: Task<Input, Reply>,
  input: Input,
  simulations: number = 0,
): Promise<Reply> {
  const [reply] = await gather(scope, name, task, input, { count: 1, simulationsEach: simulations });
  return reply;
}
