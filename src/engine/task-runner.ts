import { LRUCache } from "lru-cache";
import { type Problem, modelOf, priorOf } from "../method-runtime/problem.js";
import { Simulator } from "../method-runtime/simulator.js";
import { emptyTally } from "../method-runtime/tally.js";
import { type TaskContext, findTask } from "../method-runtime/task.js";
import { type HostEnvironment, openModel } from "../models/hosts/open.js";
import type { Model, ModelBinding } from "../models/model.js";
import { deriveKey } from "../stats/random/streams.js";
import type { Completed, Dispatcher, Order } from "./dispatcher.js";
import { type Engine, detachedScope } from "./engine-scope.js";
import { Ledger } from "./ledger.js";
import { Pace } from "./pace.js";

/** Runs orders on this thread, one at a time, and keeps the models of recent jobs open. */
export class TaskRunner implements Dispatcher {
  readonly slots: number = 1;
  private readonly engine: Engine = {
    dispatcher: { slots: 1, dispatch: (order) => this.run(order) },
    pace: new Pace(),
    host: null,
  };
  private readonly models: LRUCache<ModelBinding, { model: Model; simulators: WeakMap<Problem, Simulator> }> =
    new LRUCache({
      max: 8,
      dispose: ({ model }) => {
        model.close();
      },
    });
  private openingMs: number = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly environment: HostEnvironment) {}

  /** Orders wait their turn, since two at once would overwrite each other's data in a model's buffers. */
  dispatch(order: Order): Promise<Completed> {
    const completed = this.turn.then(() => this.run(order));
    this.turn = completed.then(
      () => undefined,
      () => undefined,
    );
    return completed;
  }

  private async run({ task, problem, input, key, from, to, state }: Order): Promise<Completed> {
    const tally = emptyTally();
    const context: TaskContext = {
      problem,
      prior: priorOf(problem),
      key,
      simulator: () => this.simulatorFor(problem),
      simulateSummaries: async (request) => (await this.simulatorFor(problem)).summaries(request, tally),
      simulateData: async (request) => (await this.simulatorFor(problem)).data(request, tally),
      scope: (name, simulations, other = problem) =>
        detachedScope(this.engine, {
          path: task,
          key: deriveKey(key, name),
          problem: other,
          ledger: new Ledger(Infinity, null, tally).child(simulations),
        }),
    };
    const start = performance.now() - this.openingMs;
    try {
      const reply = await findTask(task).run(input.value, { from, to }, context, state);
      return { reply, tally, milliseconds: performance.now() - this.openingMs - start };
    } catch (error) {
      // A model that crashed may have left its memory in any state.
      if (problem.model) this.models.delete(problem.model);
      throw error;
    }
  }

  /** Frees the models, which are opened again when they are next needed. */
  release(): void {
    this.models.clear();
  }

  private async simulatorFor(problem: Problem): Promise<Simulator> {
    const binding = modelOf(problem);
    let open = this.models.get(binding);
    if (!open) {
      const start = performance.now();
      open = { model: await openModel(binding, this.environment), simulators: new WeakMap() };
      this.openingMs += performance.now() - start;
      this.models.set(binding, open);
    }
    let simulator = open.simulators.get(problem);
    if (!simulator) open.simulators.set(problem, (simulator = new Simulator(problem, open.model)));
    return simulator;
  }
}
