import { z } from "zod";
import { type Draws, weightsOf } from "../../data/draws.js";
import { runPrepared } from "../../method-runtime/compose.js";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { counted, quoted, suggest } from "../../platform/phrases.js";
import { columnsOf, indicesWhere } from "../../stats/numerics/rows.js";
import { weightedMeanAndSd } from "../../stats/samples/weighted.js";
import { ownDraws } from "../../techniques/checks/own-draws.js";
import { approximationOptions, prepareApproximation } from "./approximation.js";
import { calibrationDetails } from "./details.js";
import { type RoundSettings, calibrate } from "./round.js";
import { SETS_PER_PARAMETER } from "./slope.js";

const options = z.strictObject({
  ...approximationOptions,
  datasets: z
    .int()
    .min(10)
    .max(100_000)
    .default(100)
    .describe("Calibration sets in each round. Each costs one run of the true model and one approximate fit."),
  draws: z.int().min(20).max(10_000).default(200).describe("Draws of each set's posterior that enter the score."),
  transform: z
    .enum(["joint", "element-wise"])
    .optional()
    .describe('"joint" also corrects correlations. It is the default with at least 15 data sets for each parameter.'),
  parameters: z.array(z.string()).min(1).optional().describe("The parameters to correct. By default, all."),
  inflation: z
    .number()
    .min(0.1)
    .max(100)
    .default(2)
    .describe("The sets' parameters are drawn from the approximate posterior, with its sds times this."),
  clipping: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe(
      "The share of importance weights that are capped; 1 makes them equal. By default 1, or as little as is stable where the prior shapes the posterior.",
    ),
  stabilize: z.boolean().default(true).describe("Whether to even the weights by a function of each set's data."),
  penalty: z.number().min(0).max(1e6).default(0).describe("Pulls the scale correction toward none."),
  rounds: z
    .int()
    .min(1)
    .max(10)
    .default(1)
    .describe(
      "Each further round draws new sets around the last corrected posterior, and lets the shift vary with the data. That helps with a large or varying bias.",
    ),
});

type Options = z.output<typeof options>;
type Settings = Options & RoundSettings;

/** A joint correction has d (d + 3) / 2 free numbers: 230 at this size. */
const MOST_JOINT = 20;
/** Without a budget, a calibration fit may cost this many times the observed data's. */
const MOST_COST_RATIO = 20;

const UNCORRECTED: Warning = {
  code: "not-calibrated",
  message: "This is the approximate posterior, before any correction. Give the job more time.",
};

function correctedParameters({ parameters }: Options, { prior, field }: Submission): number[] {
  const whole = prior.names.find((_, j) => prior.supports[j].discrete);
  if (whole !== undefined)
    throw invalid(
      `prior.${whole}`,
      "Score calibration shifts and scales draws, which a whole number does not allow. Give it a continuous or constant prior.",
    );
  const selects = (choice: string, name: string): boolean => name === choice || name.startsWith(`${choice}[`);
  const unknown = parameters?.find((choice) => !prior.names.some((name) => selects(choice, name)));
  if (unknown !== undefined)
    throw invalid(
      `${field}.parameters`,
      `There is no free parameter ${quoted(unknown)}. ${suggest(unknown, prior.names)}`,
    );
  return indicesWhere(prior.dimension, (j) => parameters?.some((choice) => selects(choice, prior.names[j])) ?? true);
}

function moments(draws: Draws): { name: string; mean: number; sd: number }[] {
  const weights = weightsOf(draws);
  return columnsOf(draws.rows).map((column, j) => ({ name: draws.names[j], ...weightedMeanAndSd(column, weights) }));
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { approximation, rounds } = settings;
  const { problem, forObserved, simulations } = approximation;
  const uncorrected = ({ draws, warnings, stopReason }: Outcome): Outcome => ({
    draws: ownDraws(draws, scope.prior.names),
    stopReason,
    warnings: [UNCORRECTED, ...warnings],
    details: {},
  });
  const fitted = await scope.step("observed", (inner) => runPrepared(forObserved, inner), {
    ...(problem && { problem }),
    simulations,
    span: [0, 0.05],
    offers: uncorrected,
  });
  scope.offer(() => uncorrected({ ...fitted, stopReason: "running" }));
  const approximate = ownDraws(fitted.draws, scope.prior.names);
  const described = { method: forObserved.name, parameters: moments(approximate), details: fitted.details };
  // An allowance of zero tells the engine that a fit is no place to spread simulations.
  const each = { ...approximation, simulations: Math.min(simulations, MOST_COST_RATIO * scope.spent) };

  let outcome: Outcome = { ...fitted, draws: approximate };
  for (let round = 0; round < rounds; round++) {
    const previous = round === 0 ? null : outcome.draws;
    const { draws, warnings, details } = await scope.step(
      `round ${round + 1}`,
      (inner) => calibrate(inner, { ...settings, approximation: each }, approximate, previous),
      { span: [0.05 + (0.95 * round) / rounds, 0.05 + (0.95 * (round + 1)) / rounds] },
    );
    const latest: Outcome = {
      draws,
      stopReason: fitted.stopReason === "simulation-budget" ? fitted.stopReason : "completed",
      warnings: [...warnings, ...fitted.warnings],
      details: { rounds: round + 1, ...details, approximation: described },
    };
    scope.offer(() => ({ ...latest, stopReason: "running" }));
    outcome = latest;
  }
  return outcome;
}

export const scoreCalibration: Method = defineMethod({
  name: "score-calibration",
  description:
    "Corrects the location and spread of an approximate posterior, from a cheap surrogate model or a rough method, with about a hundred runs of the true simulator. It reports coverage before and after.",
  reference: 'Bon, Warne, Nott and Drovandi, "Bayesian score calibration for approximate models"',
  options,
  details: calibrationDetails,
  needs: ["simulate"],
  usesSummaries: true,
  async prepare(given, submission): Promise<Settings> {
    const { datasets, draws, rounds } = given;
    const chosen = correctedParameters(given, submission);
    const isFew = chosen.length <= Math.min(MOST_JOINT, datasets / SETS_PER_PARAMETER);
    const transform = given.transform ?? (isFew ? "joint" : "element-wise");
    if (transform === "joint" && chosen.length > Math.min(MOST_JOINT, datasets / 3))
      throw invalid(
        `${submission.field}.transform`,
        `A joint correction takes up to ${MOST_JOINT} parameters, with 3 data sets for each, and this has ${counted(chosen.length, "parameter")}. Use "element-wise", raise datasets, or name fewer parameters.`,
      );
    submission.reserve("datasets", { values: 4 * datasets * draws * submission.prior.dimension });
    const approximation = await prepareApproximation(given, rounds * datasets, submission);
    const groups = transform === "joint" ? [chosen] : chosen.map((j) => [j]);
    return { ...given, method: approximation.forObserved.spec, transform, approximation, groups };
  },
  run,
});
