import { z } from "zod";
import type { Table } from "../data/table.js";
import type { BindingRequest, BoundModel } from "../models/binding.js";
import type { Capability, Manifest } from "../models/manifest.js";
import type { Warning } from "../platform/errors.js";
import type { Prior } from "../stats/priors/prior.js";
import type { Outcome } from "./outcome.js";
import type { Problem } from "./problem.js";
import type { Scope } from "./scope.js";

/** Stored things that a method's options may name. Each throws an `InvalidInput` at `field` if there is no such thing. */
export interface Resources {
  /** Another model, bound by default to the job's own data. */
  model(field: string, name: string, request?: Partial<BindingRequest>): Promise<BoundModel>;
  /** With `where`, only the rows that meet that condition. */
  dataset(field: string, id: string, where?: string): Promise<Table>;
  /** What a finished job kept for later ones. */
  artifact(field: string, jobId: string): Promise<unknown>;
}

/** All the methods, as one of them sees the others. No family imports another. */
export interface MethodLibrary {
  /** Throws an `InvalidInput` at `field` if there is no such method. */
  find(name: string, field?: string): Method;
  /** The names of those that a model can use. */
  suiting(manifest: Manifest): string[];
}

/** What a method may consult when a job is submitted. No model runs here. */
export interface Submission {
  problem: Problem;
  prior: Prior;
  /** The simulations that the method may use. Infinity when the job sets no ceiling. */
  simulations: number;
  /** Where the method's options stand in the job, such as "method", for error messages. */
  field: string;
  resources: Resources;
  methods: MethodLibrary;
  warn(warning: Warning): void;
  /** Refuses, at the given option, a result of more draws or working arrays of more doubles than the service allows. */
  reserve(option: string, size: { draws?: number; values?: number }): void;
}

export interface MethodDefinition<Schema extends z.ZodObject, Settings extends z.output<Schema>> {
  name: string;
  /** What it does and when to choose it. */
  description: string;
  /** Authors and title. */
  reference: string;
  /** A strict object without `name`. It is the only description of the options. */
  options: Schema;
  /** What a result's `details` may hold, for the report and the reference. It is built on demand, since no run needs it. */
  details: () => z.ZodObject;
  /** What the model must be able to do. Needs that depend on options are checked in `prepare`. */
  needs: readonly Capability[];
  /** By default a model is required. */
  model?: "optional" | "none";
  usesSummaries: boolean;
  /** Whether, given only `budget.seconds`, it should be prepared again with the simulations that fit in that time. */
  sizesToTime?(settings: Settings): boolean;
  /** Whether it learns from the raw output by itself, so that the summary "learned" only asks for that output. */
  learnsSummaries?: boolean;
  /** For a method that uses summaries on some jobs only: whether it will do without them on this one. */
  skipsSummaries?(job: { summaries?: unknown; observedSummaries?: unknown }, manifest: Manifest): boolean;
  /** For a method of which only some parts may use summaries: the job's become its `summaries` option, unless that is set. */
  takesJobSummaries?: boolean;
  /** Whether it needs the data themselves, and not only `observedSummaries`. Implied when it uses no summaries. */
  needsData?: boolean;
  /** Whether it can take data with masked cells. By default, if it uses summaries. */
  takesMissing?: boolean;
  /** Whether declared noise meets its `needs`. */
  takesNoise?: boolean;
  /**
   * Fills in the defaults that depend on the job, and refuses what does not fit by throwing an `InvalidInput`.
   * The settings are plain data. Those that are also options go in the provenance, and must give the same run again.
   */
  prepare(options: z.output<Schema>, submission: Submission): Settings | Promise<Settings>;
  run(settings: Settings, scope: Scope): Promise<Outcome>;
}

export type Method = MethodDefinition<z.ZodObject, Record<string, unknown>>;

export function defineMethod<Schema extends z.ZodObject, Settings extends z.output<Schema>>(
  definition: MethodDefinition<Schema, Settings>,
): Method {
  return definition;
}

/** A method with its settings, ready to run. */
export interface PreparedMethod {
  name: string;
  settings: Record<string, unknown>;
  /** Its name and options, defaults filled in. */
  spec: { name: string } & Record<string, unknown>;
}

/** A method as a job or another method's option names it. Its own schema checks the rest, in `prepareMethod`. */
export const namedMethodSchema = z.looseObject({ name: z.string() });
