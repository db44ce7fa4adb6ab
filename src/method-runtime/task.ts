// Work that a method asks for. A task is a pure function of its input, its indices and its key, so it may run on any
// thread of any machine, in batches of any size, and more than once.
import type { Rows } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import type { StreamKey } from "../stats/random/streams.js";
import type { DataBatch } from "../stats/samples/summaries.js";
import type { Problem } from "./problem.js";
import type { Scope } from "./scope.js";
import type { SimulationRequest, Simulator } from "./simulator.js";

export interface TaskContext {
  readonly problem: Problem;
  readonly prior: Prior;
  /** The key of the stage, or of the chain. Derive one from it for each use, and index streams by the unit's index. */
  readonly key: StreamKey;
  /** A row for each simulation, all NaN for one that failed. With a dear model, the engine spreads the request over workers. */
  simulateSummaries(request: SimulationRequest): Promise<Rows>;
  simulateData(request: SimulationRequest): Promise<DataBatch>;
  /** For a model's other functions, and for summarising data in hand. */
  simulator(): Promise<Simulator>;
  /** A scope in which a unit can run a whole method, with an allowance of simulations. `name` must differ between units. */
  scope(name: string, simulations: number, problem?: Problem): Scope;
}

/** Units `from` up to, but not including, `to`. */
export interface Range {
  from: number;
  to: number;
}

/** Independent units of work. The input is plain data and must not be changed. */
export interface Task<Input, Reply> {
  readonly name: string;
  run(input: Input, range: Range, context: TaskContext): Reply | Promise<Reply>;
}

export interface Stretch<State, Output> {
  state: State;
  output: Output;
}

/** Consecutive steps of one chain. The task may change the state that it is given. */
export interface ChainTask<Input, State, Output> {
  readonly name: string;
  run(
    input: Input,
    range: Range,
    context: TaskContext,
    state: State,
  ): Stretch<State, Output> | Promise<Stretch<State, Output>>;
}

export interface AnyTask {
  readonly name: string;
  run(input: unknown, range: Range, context: TaskContext, state: unknown): unknown;
}

/** Functions cannot travel, so each thread finds them by name. The table is filled as modules load, and never after. */
const definitions: Map<string, unknown> = new Map();

function register(name: string, definition: unknown): void {
  if (definitions.has(name)) throw new Error(`${name} is defined twice`);
  definitions.set(name, definition);
}

function lookUp(name: string): unknown {
  const definition = definitions.get(name);
  if (!definition) throw new Error(`${name} is not defined in this thread`);
  return definition;
}

export function defineTask<Input, Reply>(name: string, run: Task<Input, Reply>["run"]): Task<Input, Reply> {
  register(`task ${name}`, { name, run });
  return { name, run };
}

export function defineChainTask<Input, State, Output>(
  name: string,
  run: ChainTask<Input, State, Output>["run"],
): ChainTask<Input, State, Output> {
  register(`task ${name}`, { name, run });
  return { name, run };
}

export function findTask(name: string): AnyTask {
  return lookUp(`task ${name}`) as AnyTask;
}

/** Plain data that a task can turn into an object with behaviour: a distance, a proposal, a likelihood estimate. */
export interface Part<Opened> {
  readonly part: string;
  readonly settings: unknown;
  /** Never set. It only carries the type. */
  readonly opened?: Opened;
}

type Opener<Settings, Opened> = (settings: Settings, context: TaskContext) => Opened | Promise<Opened>;

export function definePart<Settings, Opened>(
  name: string,
  open: Opener<Settings, Opened>,
): (settings: Settings) => Part<Opened> {
  register(`part ${name}`, open);
  return (settings) => ({ part: name, settings });
}

export async function openPart<Opened>({ part, settings }: Part<Opened>, context: TaskContext): Promise<Opened> {
  return (lookUp(`part ${part}`) as Opener<unknown, Opened>)(settings, context);
}

/** A range in pieces, so that a task's memory does not grow with its batch. */
export function* piecesOf({ from, to }: Range, size: number): Generator<Range> {
  for (let start = from; start < to; start += size) yield { from: start, to: Math.min(start + size, to) };
}
