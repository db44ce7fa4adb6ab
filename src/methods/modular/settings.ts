// The options that cut and semi-modular share, and their checks at submission.
import { z } from "zod";
import { prepareMethod, requireCapabilities } from "../../method-runtime/compose.js";
import { type PreparedMethod, type Submission, namedMethodSchema } from "../../method-runtime/method.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { checkSummaries, layOut, resolveSummaries, summaryCount } from "../../method-runtime/summary-layout.js";
import { invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { clamp } from "../../stats/numerics/special.js";
import { summarySchema } from "../../stats/samples/summaries.js";
import { type Sides, findSides, holding, simulatorOnly, splitSummaries, typicalValues } from "./sides.js";

export const modularOptions = z.strictObject({
  after: z.string().optional().describe("The module after which feedback is cut. By default, the first."),
  first: namedMethodSchema
    .optional()
    .describe(
      "The method before the cut: mcmc, or one that uses summaries. By default mcmc, or abc-smc for a model with no log-likelihood.",
    ),
  second: namedMethodSchema
    .optional()
    .describe("The method after the cut, which runs for each imputation. Its default is chosen in the same way."),
  imputations: z
    .int()
    .min(10)
    .max(100_000)
    .optional()
    .describe("Draws from before the cut. By default 1,000, or up to 100 if the second method simulates."),
  drawsPerImputation: z
    .int()
    .min(1)
    .max(10_000)
    .default(10)
    .describe("Draws after the cut that each imputation adds to the pool."),
  summaries: z
    .array(summarySchema)
    .min(1)
    .max(100)
    .optional()
    .describe("For modules that are fitted by simulation. By default, the job's."),
  firstSummaries: z
    .array(z.string().min(1).max(400))
    .min(1)
    .max(10_000)
    .optional()
    .describe(
      "The summaries that belong before the cut, by name or by data column. The rest belong after it. Needed if either method simulates.",
    ),
});

type Options = z.output<typeof modularOptions>;

export interface CutPlan {
  sides: Sides;
  methods: { first: PreparedMethod; second: PreparedMethod | null };
  /** The allowances of the first module, and of each imputation. */
  simulations: { first: number; each: number };
}

export type CutSettings = Options & { imputations: number; plan: CutPlan };

/** For each imputation, when the job sets no ceiling. */
const USUAL_SIMULATIONS = 50_000;
/** Pays for several generations of the smallest population below. */
const FEWEST_SIMULATIONS = 3000;

/** Only a few draws of each imputation are kept, so a small allowance is better spent on generations than on particles. */
function particlesWithin(allowance: number, parameters: number): number {
  return Math.floor(clamp(Math.max(allowance / 150, 20 * parameters), 40, 100));
}

export function isExact({ name }: { name: string }): boolean {
  return name === "mcmc";
}

export function hasLikelihood(problem: Problem): boolean {
  return modelOf(problem).definition.manifest.capabilities.includes("logLikelihood");
}

export function withSummaries(problem: Problem, { summaries }: Pick<Options, "summaries">): Problem {
  return { ...problem, summaries: resolveSummaries(modelOf(problem), summaries) };
}

/** `methods` are all that the job will run. */
export function warnOfUnusedSummaries(
  { summaries }: Options,
  methods: (PreparedMethod | null)[],
  submission: Submission,
): void {
  if (!summaries || methods.some((method) => method && !isExact(method))) return;
  const message =
    "Every module is fitted by its likelihood, so the summaries were ignored. To use them, name a method that simulates as first or second.";
  submission.warn({ code: "summaries-ignored", message });
}

/** Prepares a method that is the value of one of this method's options. */
export function prepareInner(
  option: string,
  given: { name: string },
  submission: Submission,
  changes: Pick<Submission, "problem" | "simulations">,
): Promise<PreparedMethod> {
  return prepareMethod(given, {
    ...submission,
    ...changes,
    field: `${submission.field}.${option}`,
    reserve: (inner, size) => submission.reserve(`${option}.${inner}`, size),
  });
}

function checkSimulated(given: Options, methods: [string, { name: string }][], submission: Submission): void {
  const { problem, field } = submission;
  for (const [option, { name }] of methods) {
    if (!submission.methods.find(name, `${field}.${option}`).usesSummaries)
      throw invalid(
        `${field}.${option}.name`,
        `Method ${name} cannot be held to one module. Use mcmc, or a method that uses summaries, such as abc-smc or bsl.`,
      );
  }
  requireCapabilities(submission, ["simulate"], `${field}.name`, "A module that is fitted by simulation");
  const [binding, { summaries }] = [modelOf(problem), withSummaries(problem, given)];
  checkSummaries(binding, summaries, null);
  if (!given.firstSummaries)
    throw invalid(
      `${field}.firstSummaries`,
      "A module that is fitted by simulation must see only its own summaries. List those of the first module, by name or by data column.",
    );
  if (summaryCount(binding, summaries) === null) return;
  const { second } = splitSummaries(
    layOut(binding, summaries, 0).names,
    given.firstSummaries,
    `${field}.firstSummaries`,
  );
  if (second.length === 0 && methods.some(([option]) => option === "second"))
    throw invalid(
      `${field}.firstSummaries`,
      "It leaves no summary for the second module. List fewer, or add summaries.",
    );
}

/** `firstEss` is the default for a first module that is fitted by mcmc. */
export async function prepareCut(given: Options, submission: Submission, firstEss: number): Promise<CutSettings> {
  const { problem, prior, simulations: budget } = submission;
  const sides = findSides(submission, given.after);
  const byLikelihood = hasLikelihood(problem);
  const first =
    given.first ??
    (byLikelihood
      ? { name: "mcmc", targetEss: Math.max(firstEss, 2 * (given.imputations ?? 0)) }
      : { name: "abc-smc" });
  const second = given.second ?? (byLikelihood ? { name: "mcmc" } : { name: "abc-smc" });
  const hasSecond = sides.second.columns.length > 0;
  const simulated = Object.entries({ first, ...(hasSecond && { second }) }).filter(([, method]) => !isExact(method));
  if (simulated.length > 0) checkSimulated(given, simulated, submission);

  const simulates = hasSecond && !isExact(second);
  const firstShare = isExact(first) ? 0 : simulates ? 0.3 : 1;
  const rest = firstShare === 1 ? 0 : (1 - firstShare) * budget;
  const imputations =
    given.imputations ?? (simulates ? Math.max(10, Math.min(100, Math.floor(rest / (3 * FEWEST_SIMULATIONS)))) : 1000);
  const each = !simulates ? 0 : budget === Infinity ? USUAL_SIMULATIONS : Math.floor(rest / imputations);
  if (simulates && each < FEWEST_SIMULATIONS) {
    throw invalid(
      "budget.simulations",
      `${counted(imputations, "imputation")} need at least ${Math.ceil((imputations * FEWEST_SIMULATIONS) / (1 - firstShare))}. Raise it, or use fewer imputations.`,
    );
  }
  submission.reserve("imputations", { draws: imputations * given.drawsPerImputation });

  const simulations = { first: firstShare === 0 ? 0 : Math.floor(firstShare * budget), each };
  const prepareSide = (option: keyof Sides, method: { name: string }, allowance: number): Promise<PreparedMethod> => {
    const other = option === "first" ? sides.second : sides.first;
    const whole = isExact(method) ? problem : simulatorOnly(withSummaries(problem, given));
    return prepareInner(option, method, submission, {
      problem: holding(whole, other, typicalValues(prior, other)),
      simulations: allowance,
    });
  };
  const sized =
    simulates && !given.second ? { ...second, particles: particlesWithin(each, sides.second.columns.length) } : second;
  const methods = {
    first: await prepareSide("first", first, simulations.first),
    second: hasSecond ? await prepareSide("second", sized, each) : null,
  };
  return {
    ...given,
    first: methods.first.spec,
    second: methods.second?.spec,
    imputations,
    plan: { sides, methods, simulations },
  };
}
