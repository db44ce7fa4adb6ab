// Checks and runs a method by name. A job's own method and one that is part of another both go through here.
import { z } from "zod";
import type { Capability, Manifest } from "../models/manifest.js";
import { maskedCells } from "../models/mask.js";
import { invalid } from "../platform/errors.js";
import { listed, quoted } from "../platform/phrases.js";
import { parseInput } from "../platform/validation.js";
import type { Method, PreparedMethod, Resources, Submission } from "./method.js";
import type { Outcome } from "./outcome.js";
import { priorOf } from "./problem.js";
import type { Scope, StepOptions } from "./scope.js";

export function lacking(manifest: Manifest, needs: readonly Capability[]): Capability[] {
  return needs.filter((need) => !manifest.capabilities.includes(need));
}

/** Refuses a model that lacks what `user` needs, and names the methods that it can use. */
export function requireCapabilities(
  { problem, methods }: Pick<Submission, "problem" | "methods">,
  needs: readonly Capability[],
  field: string,
  user: string,
): void {
  const manifest = problem.model?.definition.manifest;
  if (!manifest) throw invalid("model", `${user} needs a model. Name one; GET /v1/models lists them.`);
  const missing = lacking(manifest, needs);
  if (missing.length === 0) return;
  throw invalid(
    field,
    `${user} needs a model with ${listed(missing)}, which ${quoted(manifest.name)} lacks. That model can use ${listed(methods.suiting(manifest), "or")}.`,
  );
}

/** `reason` says what cannot be done with masked cells. */
export function refuseMissing({ problem: { model } }: Pick<Submission, "problem">, reason: string): void {
  if (!model || maskedCells(model).length === 0) return;
  throw invalid(
    "missing",
    `${reason}, and the data have missing values. Set missing to "drop" if the rows are independent, or use auto, which masks them.`,
  );
}

/** Checks a method's options against a problem, and fills in its defaults. */
export async function prepareMethod(
  given: { name: string },
  setting: Omit<Submission, "prior">,
): Promise<PreparedMethod> {
  const { name, ...rest } = given;
  const { problem, field } = setting;
  const method = setting.methods.find(name, field);
  const options = parseInput(method.options, rest, [field]);
  const needs = method.takesNoise && problem.model?.noise ? [] : method.needs;
  if (problem.model ? method.model !== "none" : !method.model)
    requireCapabilities(setting, needs, `${field}.name`, `Method ${name}`);
  if (!(method.takesMissing ?? method.usesSummaries)) refuseMissing(setting, `Method ${name} works on whole rows`);
  if (problem.observedSummaries && (method.needsData ?? !method.usesSummaries)) {
    throw invalid("observedSummaries", `Method ${name} works on the data themselves. Give data or dataset instead.`);
  }
  const settings = await method.prepare(options, { ...setting, prior: priorOf(problem) });
  const filled = Object.entries(settings).filter(([key, value]) => key in method.options.shape && value !== undefined);
  return { name, settings, spec: { name, ...Object.fromEntries(filled) } };
}

function unavailable(field: string): Promise<never> {
  return Promise.reject(
    invalid(field, "A method that is chosen while a job runs cannot name stored things. Remove this option."),
  );
}

const NO_RESOURCES: Resources = { model: unavailable, dataset: unavailable, artifact: unavailable };

/** What a method that is prepared during a job may consult. */
export function whileRunning({ problem, remaining, methods }: Scope): Omit<Submission, "prior"> {
  const ignore = (): void => undefined;
  return {
    problem,
    simulations: remaining,
    field: "method",
    resources: NO_RESOURCES,
    methods,
    warn: ignore,
    reserve: ignore,
  };
}

export function runPrepared({ name, settings }: PreparedMethod, scope: Scope): Promise<Outcome> {
  return scope.methods.find(name).run(settings, scope);
}

/**
 * Runs a method as a step of another, with its defaults fitted to the step's problem and allowance.
 * Its partial outcomes are dropped unless `options.offers` says otherwise.
 */
export function runMethod(
  outer: Scope,
  name: string,
  given: { name: string } & Record<string, unknown>,
  options: StepOptions = {},
): Promise<Outcome> {
  return outer.step(name, async (scope) => runPrepared(await prepareMethod(given, whileRunning(scope)), scope), {
    offers: "drop",
    ...options,
  });
}

/** The schema of a whole `method` object. */
export function methodSchema(method: Method): z.ZodObject {
  return z.strictObject({ name: z.literal(method.name), ...method.options.shape }).describe(method.description);
}
