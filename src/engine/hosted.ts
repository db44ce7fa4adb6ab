// With a dear model, a unit of work runs on the coordinator and each of its calls to the model goes to the workers.
// The task cannot tell: it gets the same numbers either way.
import { priorOf } from "../method-runtime/problem.js";
import { type Scope, gather, runOnce } from "../method-runtime/scope.js";
import { type SimulationRequest, Simulator, partOf } from "../method-runtime/simulator.js";
import { type Task, type TaskContext, defineTask, findTask } from "../method-runtime/task.js";
import type { Model, TermSelection } from "../models/model.js";
import { type Rows, joinRows, joinValues } from "../stats/numerics/rows.js";
import { deriveKey } from "../stats/random/streams.js";
import type { DataBatch } from "../stats/samples/summaries.js";
import type { Completed, Order } from "./dispatcher.js";
import { type Engine, detachedScope } from "./engine-scope.js";
import { Ledger } from "./ledger.js";

const summariesTask: Task<SimulationRequest, Rows> = defineTask(
  "simulate-summaries",
  (request, { from, to }, context) => context.simulateSummaries(partOf(request, from, to)),
);

const dataTask: Task<SimulationRequest, DataBatch> = defineTask("simulate-data", (request, { from, to }, context) =>
  context.simulateData(partOf(request, from, to)),
);

const summarizeTask: Task<DataBatch, Rows> = defineTask("summarize", async (batch, _range, context) =>
  (await context.simulator()).model.summarize(batch),
);

const equationsTask: Task<[Float64Array, Float64Array], Rows> = defineTask(
  "estimating-function",
  async ([theta, data], _range, context) => (await context.simulator()).model.estimatingFunction(theta, data),
);

const likelihoodTask: Task<[Float64Array, TermSelection], [number, TermSelection]> = defineTask(
  "log-likelihood",
  async ([theta, given], _range, context) => {
    const selection = structuredClone(given);
    return [await (await context.simulator()).model.logLikelihood(theta, selection), selection];
  },
);

function remoteModel(fresh: () => Scope): Model {
  return {
    batchLimit: Infinity,
    simulate: () => Promise.reject(new Error("A task must simulate through its context")),
    summarize: (batch) => runOnce(fresh(), "call", summarizeTask, batch),
    estimatingFunction: (theta, data) => runOnce(fresh(), "call", equationsTask, [theta, data]),
    async logLikelihood(theta, selection = {}) {
      const [total, { terms, gradient }] = await runOnce(fresh(), "call", likelihoodTask, [theta, selection]);
      if (terms) selection.terms?.set(terms);
      if (gradient) selection.gradient?.set(gradient);
      return total;
    },
    close: () => undefined,
  };
}

export async function hostOrder(
  engine: Engine,
  { task, problem, input, key, from, to, state }: Order,
): Promise<Completed> {
  const ledger = new Ledger(Infinity);
  const fresh = (): Scope => detachedScope(engine, { path: "hosted", key, problem, ledger });
  const spread = <Reply>(work: Task<SimulationRequest, Reply>, request: SimulationRequest): Promise<Reply[]> =>
    gather(fresh(), "simulate", work, request, { count: request.count, simulationsEach: 1 });
  const context: TaskContext = {
    problem,
    prior: priorOf(problem),
    key,
    simulator: () => Promise.resolve(new Simulator(problem, remoteModel(fresh))),
    simulateSummaries: async (request) => joinRows(await spread(summariesTask, request)),
    async simulateData(request) {
      const parts = await spread(dataTask, request);
      const lengths = Int32Array.from(parts.flatMap((part) => [...part.lengths]));
      return { values: joinValues(parts.map((part) => part.values)), stride: parts[0]?.stride ?? 0, lengths };
    },
    scope: (name, simulations, other = problem) =>
      detachedScope(engine, {
        path: task,
        key: deriveKey(key, name),
        problem: other,
        ledger: ledger.child(simulations),
      }),
  };
  return {
    reply: await findTask(task).run(input.value, { from, to }, context, state),
    tally: ledger.tally,
    milliseconds: 0,
  };
}
