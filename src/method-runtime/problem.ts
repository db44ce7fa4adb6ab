import type { Table } from "../data/table.js";
import type { ModelBinding } from "../models/model.js";
import type { Structure } from "../stats/cells/layout.js";
import type { Summariser } from "../stats/features/summariser.js";
import type { Rows } from "../stats/numerics/rows.js";
import { Prior } from "../stats/priors/prior.js";
import type { PriorSpec } from "../stats/priors/schema.js";
import type { SummarySpec } from "../stats/samples/summaries.js";
import type { Part } from "./task.js";

/** What is to be inferred, as plain data. It is never changed in place: a variant is a new object. */
export interface Problem {
  /** Null for a method that needs only data. */
  readonly model: ModelBinding | null;
  readonly prior: PriorSpec;
  readonly summaries: SummarySpec[];
  /** If set, a method sees only these of the summaries' values, as each module of a cut must. */
  readonly keptSummaries?: readonly number[];
  /** What the summary "learned" stands for, once it has been learned. */
  readonly learned?: Summariser;
  /** Where a method has worked out the likelihood: for each θ, a term for each of `width` cells. */
  readonly cellTerms?: { part: Part<(thetas: Rows) => Promise<Rows>>; width: number };
  /** How the rows of the data are related, where the job or the model says. */
  readonly structure?: Structure | undefined;
  /** Summaries that the job gave in place of data. */
  readonly observedSummaries: Float64Array | null;
  /** The data, when there is no model to hold them. */
  readonly table: Table | null;
}

export function modelOf(problem: Problem): ModelBinding {
  if (!problem.model) throw new Error("A method that declares no need for a model has asked for one");
  return problem.model;
}

const priors: WeakMap<PriorSpec, Prior> = new WeakMap();

export function priorOf({ prior: spec }: Problem): Prior {
  let prior = priors.get(spec);
  if (!prior) priors.set(spec, (prior = new Prior(spec)));
  return prior;
}
