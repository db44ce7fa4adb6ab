import { z } from "zod";
import { type Draws, weightsOf } from "../../data/draws.js";
import { runPrepared } from "../../method-runtime/compose.js";
import {
  type Method,
  type PreparedMethod,
  type Submission,
  defineMethod,
  namedMethodSchema,
} from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { counted, quoted, suggest } from "../../platform/phrases.js";
import { effectiveSizes, innerWarnings } from "../../samplers/chain-checks.js";
import type { Moments } from "../../stats/numerics/numeric.js";
import { columnsOf, indicesWhere, joinRows, joinValues, pickColumns } from "../../stats/numerics/rows.js";
import { weightedMeanAndSd, weightedMoments, weightedQuantiles } from "../../stats/samples/weighted.js";
import { semiModularDetails } from "./details.js";
import { fitFirstModule } from "./first-module.js";
import { imputeAndPool } from "./imputation.js";
import { type Loss, lossRoot, mixingWeight } from "./mixing-weight.js";
import {
  type CutSettings,
  hasLikelihood,
  isExact,
  modularOptions,
  prepareCut,
  prepareInner,
  warnOfUnusedSummaries,
  withSummaries,
} from "./settings.js";

const namesSchema = z.array(z.string().min(1).max(200)).min(1).max(500);

const options = modularOptions.extend({
  full: namedMethodSchema
    .optional()
    .describe("The method for the full posterior. By default mcmc, or abc-smc for a model with no log-likelihood."),
  loss: z
    .union([
      namesSchema,
      z.strictObject({
        parameters: namesSchema.optional(),
        matrix: z.array(z.array(z.number()).max(500)).min(1).max(500),
      }),
    ])
    .optional()
    .describe(
      "Squared error in the named parameters of the first module, or a matrix that weights their errors. By default, in all of them.",
    ),
  weight: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe("Fixes the share of the full posterior. By default it is chosen for the loss."),
  shrinkage: z
    .enum(["auto", "stein", "trace"])
    .default("auto")
    .describe(
      "Stein's rule guards the risk for three or more parameters. The trace rule is bolder, and is the default for fewer.",
    ),
});

type Options = z.output<typeof options>;
type Settings = Options & CutSettings & { fullMethod: PreparedMethod; quadratic: Loss };

/** The weight is a ratio of differences, so it needs more draws than a posterior's own moments do. */
const TARGET_ESS = 5000;
/** The loss's eigenvalues cost the cube of this, on the coordinator. */
const MOST_IN_LOSS = 500;
const PROBABILITIES: readonly number[] = [0.025, 0.25, 0.5, 0.75, 0.975];

function resolveLoss({ loss }: Options, names: string[], field: string): Loss {
  const { parameters = names, matrix = undefined } = Array.isArray(loss) ? { parameters: loss } : (loss ?? {});
  const indices = parameters.flatMap((given) => {
    const found = indicesWhere(names.length, (j) => names[j] === given || names[j].startsWith(`${given}[`));
    if (found.length > 0) return found;
    throw invalid(field, `${quoted(given)} is not a free parameter of the first module. ${suggest(given, names)}`);
  });
  if (new Set(indices).size < indices.length) throw invalid(field, "It names a parameter twice. Remove one.");
  if (indices.length > MOST_IN_LOSS)
    throw invalid(field, `It covers ${counted(indices.length, "parameter")}. Name at most ${MOST_IN_LOSS}.`);
  if (!matrix) return { indices, root: indices.map((i) => indices.map((j) => Number(i === j))) };
  if (matrix.length !== indices.length || matrix.some((row) => row.length !== indices.length))
    throw invalid(
      `${field}.matrix`,
      `Give ${counted(indices.length, "row")} of ${counted(indices.length, "number")}, one for each parameter of the loss.`,
    );
  const root = lossRoot(matrix);
  if (!root) throw invalid(`${field}.matrix`, "Give a symmetric, positive semi-definite matrix that is not all zero.");
  return { indices, root };
}

function describe(draws: Draws): Record<string, unknown>[] {
  const weights = weightsOf(draws);
  return columnsOf(draws.rows).map((column, j) => ({
    name: draws.names[j],
    ...weightedMeanAndSd(column, weights),
    quantiles: Object.fromEntries(
      weightedQuantiles(column, weights, PROBABILITIES).map((value, i) => [PROBABILITIES[i], value]),
    ),
  }));
}

/** Both samples are kept whole, whatever the weight, so that any other mixture can be made from the draws. */
function mix(cut: Draws, full: Draws, weight: number): Draws {
  const [cutSizes, fullSizes] = [effectiveSizes(cut), effectiveSizes(full)];
  return {
    names: cut.names,
    rows: joinRows([cut.rows, full.rows]),
    weights: joinValues([
      weightsOf(cut).map((share) => (1 - weight) * share),
      weightsOf(full).map((share) => weight * share),
    ]),
    chains: 0,
    ess: cutSizes.map((size, j) => 1 / ((1 - weight) ** 2 / size + weight ** 2 / fullSizes[j])),
  };
}

function mixture(settings: Settings, first: Draws, cut: Outcome, full: Outcome): Outcome {
  const { columns } = settings.plan.sides.first;
  const before: Moments = weightedMoments(first.rows, weightsOf(first));
  const after: Moments = weightedMoments(pickColumns(full.draws.rows, columns), weightsOf(full.draws));
  const weight = settings.weight ?? mixingWeight(before, after, settings.quadratic, settings.shrinkage);
  const draws = mix(cut.draws, full.draws, weight);
  const shortfall = [full, cut].find(
    ({ stopReason }) => stopReason === "simulation-budget" || stopReason === "running",
  );
  return {
    draws,
    stopReason: shortfall?.stopReason ?? "completed",
    warnings: [...cut.warnings, ...innerWarnings(full, "In the full posterior")],
    details: {
      weight,
      weightsByParameter: first.names.map((name, j) => ({
        name,
        weight: mixingWeight(before, after, { indices: [j], root: [[1]] }, "trace"),
      })),
      posteriors: { cut: describe(cut.draws), full: describe(full.draws), semiModular: describe(draws) },
      drawCounts: { cut: cut.draws.rows.count, full: full.draws.rows.count },
      cut: cut.details,
      full: full.details,
    },
  };
}

const CUT_ONLY: Warning = {
  code: "cut-only",
  message: "The full posterior had not been sampled yet, so this is the cut posterior alone. Give the job more time.",
};

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const alone = (outcome: Outcome): Outcome => ({
    ...outcome,
    stopReason: "running",
    warnings: [CUT_ONLY, ...outcome.warnings],
  });
  const { first, cut } = await scope.step(
    "cut",
    async (inner) => {
      const { second } = settings.plan.methods;
      const fitted = await fitFirstModule(inner, settings);
      const outcome = second
        ? await imputeAndPool(inner, settings, second, fitted)
        : { ...fitted.outcome, warnings: fitted.warnings };
      return { first: fitted.outcome.draws, cut: outcome };
    },
    { span: [0, 0.6], offers: alone },
  );
  scope.offer(() => alone(cut));
  const full = await scope.step("full", (inner) => runPrepared(settings.fullMethod, inner), {
    span: [0.6, 1],
    ...(!isExact(settings.fullMethod) && { problem: withSummaries(scope.problem, settings) }),
    offers: (partial) => mixture(settings, first, cut, partial),
  });
  return mixture(settings, first, cut, full);
}

async function prepare(given: Options, submission: Submission): Promise<Settings> {
  const { problem, prior, field, simulations } = submission;
  if (given.weight !== undefined && given.loss !== undefined)
    throw invalid(`${field}.loss`, "A fixed weight takes no account of it. Remove loss or weight.");
  const full = given.full ?? (hasLikelihood(problem) ? { name: "mcmc", targetEss: TARGET_ESS } : { name: "abc-smc" });
  const cutShare = isExact(full) ? 1 : 0.75;
  const settings = await prepareCut(
    given,
    { ...submission, simulations: Math.floor(cutShare * simulations) },
    TARGET_ESS,
  );
  const fullMethod = await prepareInner("full", full, submission, {
    problem: withSummaries(problem, given),
    simulations: cutShare === 1 ? 0 : Math.floor((1 - cutShare) * simulations),
  });
  warnOfUnusedSummaries(given, [...Object.values(settings.plan.methods), fullMethod], submission);
  const names = settings.plan.sides.first.columns.map((j) => prior.names[j]);
  const quadratic = resolveLoss(given, given.weight === undefined ? names : names.slice(0, 1), `${field}.loss`);
  return { ...given, ...settings, full: fullMethod.spec, fullMethod, quadratic };
}

export const semiModular: Method = defineMethod({
  name: "semi-modular",
  description:
    "A mixture of the cut and full posteriors, weighted to minimise a loss of your choice. It borrows from a doubtful second module as far as the two posteriors agree.",
  reference: 'Frazier and Nott, "Accurate semi-modular posterior inference with a user-defined loss function"',
  options,
  details: semiModularDetails,
  needs: [],
  usesSummaries: false,
  takesMissing: true,
  takesJobSummaries: true,
  prepare,
  run,
});
