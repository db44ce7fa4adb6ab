import type { MethodLibrary } from "../method-runtime/method.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { type Problem, priorOf } from "../method-runtime/problem.js";
import type {
  AdvanceOptions,
  Chains,
  Report,
  ScanOptions,
  Scope,
  StepOptions,
  Turn,
  Units,
} from "../method-runtime/scope.js";
import type { Tally } from "../method-runtime/tally.js";
import type { ChainTask, Task } from "../method-runtime/task.js";
import { methodLibrary } from "../methods/registry.js";
import { batchSizeOf } from "../models/model.js";
import { decode, encode } from "../platform/codec.js";
import type { Prior } from "../stats/priors/prior.js";
import { Random } from "../stats/random/random.js";
import { type StreamKey, deriveKey } from "../stats/random/streams.js";
import { type ChainProgress, type Stage, runChains, runInOrder, together } from "./batches.js";
import type { Completed, Dispatcher, Order } from "./dispatcher.js";
import type { Journal } from "./journal.js";
import type { Ledger } from "./ledger.js";
import type { Pace } from "./pace.js";

export type PartialOutcome = () => Outcome | null;

/** What all the scopes of one run share. */
export interface Engine {
  dispatcher: Dispatcher;
  pace: Pace;
  /** Runs an order here, with its simulations spread over the workers. Null inside a task, where all work stays put. */
  host: ((order: Order) => Promise<Completed>) | null;
}

/** Where a scope stands in the run. */
export interface Position {
  path: string;
  key: StreamKey;
  problem: Problem;
  ledger: Ledger;
  /** Null inside a task, which is run again whole if it is lost. */
  journal: Journal | null;
  report(report: Report): void;
  offer(partial: PartialOutcome): void;
}

/** A node of the journal: a call's value, or its progress, and what it had cost by then. */
interface Entry<T> {
  value: T;
  tally: Tally;
}

export class EngineScope implements Scope {
  readonly methods: MethodLibrary = methodLibrary;
  private readonly used: Set<string> = new Set();

  constructor(
    private readonly engine: Engine,
    private readonly position: Position,
  ) {}

  get problem(): Problem {
    return this.position.problem;
  }

  get prior(): Prior {
    return priorOf(this.problem);
  }

  get remaining(): number {
    return this.position.ledger.remaining;
  }

  get spent(): number {
    return this.position.ledger.tally.simulations;
  }

  random(name: string): Random {
    return new Random(this.claim(name));
  }

  report(report: Report): void {
    this.position.report(report);
  }

  offer(partial: PartialOutcome): void {
    this.position.offer(partial);
  }

  async step<T>(name: string, body: (scope: Scope) => T | Promise<T>, options: StepOptions = {}): Promise<T> {
    const scope = this.child(name, options);
    const saved = scope.recall<T>();
    return saved ? saved.value : scope.remember(await body(scope));
  }

  all<T>(
    name: string,
    count: number,
    body: (scope: Scope, index: number) => Promise<T>,
    options: StepOptions = {},
  ): Promise<T[]> {
    return this.step(
      name,
      (scope) => {
        const simulations = scope.remaining / count;
        let finished = 0;
        const one = async (index: number): Promise<T> => {
          const span = [finished / count, (finished + 1) / count] as const;
          const value = await scope.step(String(index), (inner) => body(inner, index), {
            simulations,
            offers: "drop",
            span,
          });
          scope.report({ fraction: ++finished / count });
          return value;
        };
        return together(count, one, this.concurrency());
      },
      options,
    );
  }

  async loop<State>(
    name: string,
    initial: State,
    turn: (state: State, scope: Scope, index: number) => Promise<Turn<State>>,
    options: StepOptions = {},
  ): Promise<State> {
    const scope = this.child(name, options);
    let at = scope.recall<Turn<State> & { index: number }>()?.value ?? { state: initial, done: false, index: 0 };
    while (!at.done) {
      const next = await turn(at.state, scope.child(String(at.index), { span: [0, 1] }), at.index);
      at = scope.remember({ ...next, index: at.index + 1 });
    }
    return at.state;
  }

  async scan<Input, Reply, State>(
    name: string,
    task: Task<Input, Reply>,
    input: Input,
    options: ScanOptions<Reply, State>,
  ): Promise<State> {
    const { count } = options;
    const scope = this.child(name, options);
    const { ledger, journal } = scope.position;
    const at = scope.recall<{ state: State; next: number }>()?.value ?? { state: options.initial, next: 0 };
    if (options.partial) scope.offer(() => options.partial?.(at.state) ?? null);
    if (at.next === count) return at.state;

    ledger.require((count - at.next) * options.simulationsEach);
    journal?.follow(() => ({ value: at, tally: ledger.tally }));
    await runInOrder(
      scope.stage(task.name, input, options, () => count - at.next),
      at.next,
      count,
      ({ reply, tally }, to) => {
        at.state = options.fold(at.state, reply as Reply);
        at.next = to;
        ledger.add(tally);
        scope.report({ fraction: to / count });
      },
    );
    return scope.remember(at).state;
  }

  async advance<Input, State, Output>(
    name: string,
    task: ChainTask<Input, State, Output>,
    input: Input,
    options: AdvanceOptions<State, Output>,
  ): Promise<Chains<State, Output>> {
    const { count, states } = options;
    const scope = this.child(name, options);
    const { ledger, journal } = scope.position;
    const at = scope.recall<ChainProgress<State, Output>>()?.value ?? {
      states: [...states],
      outputs: states.map(() => []),
      steps: states.map(() => 0),
    };
    const stepsLeft = (): number => at.steps.reduce((total, steps) => total + count - steps, 0);
    if (options.partial) scope.offer(() => options.partial?.(at) ?? null);

    ledger.require(stepsLeft() * options.simulationsEach);
    journal?.follow(() => ({ value: at, tally: ledger.tally }));
    await runChains(
      scope.stage(task.name, input, options, () => states.length),
      at,
      count,
      this.concurrency(),
      ({ tally }) => {
        ledger.add(tally);
        scope.report({ fraction: 1 - stepsLeft() / (count * states.length) });
      },
    );
    const finished = scope.remember(at);
    return { states: finished.states, outputs: finished.outputs };
  }

  /** Inside a task there is one model instance, whose buffers two calls at once would share. */
  private concurrency(): number {
    return this.engine.host ? Math.max(64, 2 * this.engine.dispatcher.slots) : 1;
  }

  private stage(task: string, value: unknown, { count, simulationsEach }: Units, units: () => number): Stage {
    const { dispatcher, pace, host } = this.engine;
    const { path, key, problem } = this.position;
    const input = { value };
    const cost = pace.costOf(path, task, simulationsEach);
    // A vectorised program runs whole batches, so work is cut only at their ends.
    const grain =
      problem.model && simulationsEach > 0 ? Math.ceil(batchSizeOf(problem.model) / simulationsEach) || 1 : 1;
    const spreads = (): boolean => host !== null && pace.shouldSpread(simulationsEach, units(), dispatcher.slots);
    return {
      window() {
        if (!host) return 1;
        if (spreads()) return 2 + Math.ceil((2 * dispatcher.slots) / simulationsEach);
        // A short stage among others goes out whole. A batch held back would wait a second time behind theirs.
        return (cost.isProbing ? 1 : dispatcher.isShared ? 4 : 2) * dispatcher.slots;
      },
      batch(remaining, ways = dispatcher.slots) {
        if (spreads()) return 1;
        const size = cost.batch(dispatcher.isShared ? count : remaining, ways, dispatcher.slots);
        return Math.min(remaining, grain * Math.ceil(size / grain));
      },
      run: async (from, to, chain) => {
        const order: Order = { task, problem, input, from, to, key: chain ? deriveKey(key, chain.index) : key };
        order.isBrief = cost.isBrief(to - from);
        const isHosted = host !== null && spreads();
        // An order that runs on this thread gets a copy, so a checkpoint never sees a state in mid-step.
        if (chain) order.state = isHosted || !host ? decode(encode(chain.state)) : chain.state;
        const completed = await (isHosted ? host(order) : dispatcher.dispatch(order));
        if (completed.tally.simulations > (to - from) * simulationsEach)
          throw new Error(`Task ${task} ran more simulations than it declared`);
        if (!isHosted) {
          cost.record(to - from, completed.milliseconds);
          pace.recordSimulations(completed, simulationsEach);
        }
        return completed;
      },
    };
  }

  private recall<T>(): Entry<T> | undefined {
    const entry = this.position.journal?.read() as Entry<T> | undefined;
    if (entry) this.position.ledger.add(entry.tally);
    return entry;
  }

  /** Returns the value as a resumed run would read it, so that the two cannot differ. */
  private remember<T>(value: T): T {
    const { journal, ledger } = this.position;
    if (!journal) return value;
    journal.write({ value, tally: ledger.tally });
    return (journal.read() as Entry<T>).value;
  }

  private claim(name: string): StreamKey {
    if (this.used.has(name)) throw new Error(`The name "${name}" is used twice in ${this.position.path}`);
    this.used.add(name);
    return deriveKey(this.position.key, name);
  }

  private child(name: string, { span, stage, simulations, problem, offers }: StepOptions): EngineScope {
    const parent = this.position;
    if (stage !== undefined) parent.report({ stage });
    return new EngineScope(this.engine, {
      path: `${parent.path}/${name}`,
      key: this.claim(name),
      problem: problem ?? parent.problem,
      ledger: parent.ledger.child(simulations),
      journal: parent.journal?.child(name) ?? null,
      report({ fraction, ...rest }) {
        parent.report(
          span && fraction !== undefined ? { ...rest, fraction: span[0] + fraction * (span[1] - span[0]) } : rest,
        );
      },
      offer(partial) {
        if (offers === "drop") return;
        parent.offer(() => {
          const outcome = partial();
          return outcome && offers ? offers(outcome) : outcome;
        });
      },
    });
  }
}

/** A scope with no record and no audience, for use inside a task. */
export function detachedScope(
  engine: Engine,
  start: Pick<Position, "path" | "key" | "problem" | "ledger">,
): EngineScope {
  return new EngineScope(engine, { ...start, journal: null, report: () => undefined, offer: () => undefined });
}
