import { z } from "zod";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import { invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { type Earlier, afterEarlier, earlierOptions, loadEarlier } from "../../techniques/learning/kept-simulations.js";
import { FEWEST_SIMULATIONS, refuseTooMany } from "../../techniques/learning/options.js";
import { sequentialDetails } from "../../techniques/sequential/details.js";
import { learn } from "../../techniques/sequential/learn.js";
import { usualSimulations } from "../../techniques/sequential/schedule.js";
import { learnsFromOutput } from "../../techniques/sequential/subject.js";

const MOST_SIMULATIONS = 10_000_000;

const options = z.strictObject({
  simulations: z
    .int()
    .min(FEWEST_SIMULATIONS)
    .max(MOST_SIMULATIONS)
    .optional()
    .describe("The most to learn from. By default the budget. Without a budget, 70,000 and 10,000 for each parameter."),
  thorough: z
    .boolean()
    .optional()
    .describe(
      "Goes on after the checks have passed, for as long as more simulations still change the posterior. By default, if the job sets the simulations.",
    ),
  learnPosterior: z
    .boolean()
    .default(false)
    .describe("Adds a network that learns the posterior as a rival to those that learn the likelihood."),
  findNoise: z
    .boolean()
    .default(false)
    .describe(
      "First tests whether the simulator is a curve plus Gaussian noise, and if so samples its exact posterior.",
    ),
  draws: z.int().min(10).max(1_000_000).default(4000).describe("Draws to return."),
  continue: earlierOptions.continue,
});

type Settings = z.output<typeof options> & { simulations: number; thorough: boolean; earlier: Earlier | null };

async function prepare(given: z.output<typeof options>, submission: Submission): Promise<Settings> {
  const { prior, simulations: budget } = submission;
  refuseTooMany(prior, submission.field);
  const earlier = await loadEarlier(given, submission, "mixture");
  if (budget < FEWEST_SIMULATIONS)
    throw invalid(
      "budget.simulations",
      `A network needs at least ${counted(FEWEST_SIMULATIONS, "simulation")}, and better thousands. Raise it, or use bolfi.`,
    );
  submission.reserve("draws", { draws: given.draws });
  return {
    ...given,
    simulations:
      given.simulations ?? (budget < Infinity ? Math.min(budget, MOST_SIMULATIONS) : usualSimulations(prior.dimension)),
    thorough: given.thorough ?? (given.simulations !== undefined || budget < Infinity),
    earlier,
  };
}

export const nle: Method = defineMethod({
  name: "nle",
  description:
    "Neural likelihood estimation: learns the likelihood from rounds of simulations, checks it on fresh ones, and stops when the posterior has settled. It takes rows, series and groups as they are, with no summaries.",
  reference:
    'Papamakarios, Sterratt and Murray, "Sequential neural likelihood"; Fearnhead and Prangle, "Constructing summary statistics for approximate Bayesian computation"',
  options,
  details: sequentialDetails,
  needs: ["simulate"],
  usesSummaries: true,
  skipsSummaries: learnsFromOutput,
  learnsSummaries: true,
  takesMissing: true,
  prepare,
  run: ({ thorough, earlier, ...rest }, scope) =>
    afterEarlier(earlier, scope, (inner) => learn(inner, { ...rest, isThorough: thorough }, earlier?.batches ?? [])),
});
