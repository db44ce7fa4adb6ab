import { z } from "zod";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import type { Observed } from "../../method-runtime/observe.js";
import type { Outcome, StopReason } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, invalid } from "../../platform/errors.js";
import { counted, formatNumber, listed } from "../../platform/phrases.js";
import { type Predictive, allFailed } from "../../samplers/predictive.js";
import { fromPrior } from "../../samplers/proposal.js";
import { clamp } from "../../stats/numerics/special.js";
import { maximum } from "../../stats/samples/describe.js";
import { type Region, adjustOptions, checkAdjustment } from "../../techniques/acceptance/adjust.js";
import { type Acceptance, conclude, regionOf } from "../../techniques/acceptance/conclude.js";
import {
  type Particles,
  joinParticles,
  nearest,
  pickParticles,
  sieveTask,
} from "../../techniques/acceptance/particles.js";
import {
  type SummaryDistance,
  distanceSchema,
  isOnSamples,
  optionsOf,
  simulationsEach,
} from "../../techniques/distances/distance.js";
import { checkDistance, summariesMeasured } from "../../techniques/distances/fit-distance.js";
import {
  type Earlier,
  MOST_KEPT_VALUES,
  countOf,
  earlierOptions,
  joined,
  keeping,
  loadEarlier,
  startingFrom,
} from "../../techniques/learning/kept-simulations.js";
import type { SimulationTable } from "../../techniques/tables/simulation-table.js";
import { rejectionDetails } from "./details.js";
import { start } from "./rejection-start.js";
import { repeatWarnings, repeatsFor } from "./repeat-check.js";
import { acceptFromTable, readReferenceTable, tableRegion } from "./table-rejection.js";

const options = z.strictObject({
  simulations: z
    .int()
    .min(0)
    .max(1e13)
    .optional()
    .describe(
      "Simulations from the prior. By default the budget; without one, a million for a WebAssembly model and 100,000 for others.",
    ),
  keep: z
    .int()
    .min(1)
    .optional()
    .describe(
      "How many of the nearest to keep. By default 1% of the simulations, or 5% with an adjustment, from 100 to 1,000; with a tolerance, at most 100,000.",
    ),
  tolerance: z.number().min(0).optional().describe("Keep only the simulations within this distance."),
  distance: distanceSchema.default("scaled"),
  ...adjustOptions,
  ...earlierOptions,
});

type Options = z.output<typeof options>;
type Settings = Options & {
  keep: number;
  reference?: SimulationTable;
  earlier?: Earlier | null;
  /** How many of its own simulations the job keeps. */
  kept?: number;
};

/** WebAssembly is fast enough that to store more would cost about as much as to simulate them again. */
const MOST_KEPT_FAST = 200_000;

/** The accepted particles so far. They are thinned to the nearest only when twice too many, which keeps the fold linear. */
interface Held {
  parts: Particles[];
  count: number;
  /** The simulations to keep. */
  samples: Predictive[];
}

function thin(parts: Particles[], keep: number): Particles {
  const all = joinParticles(parts);
  return pickParticles(all, nearest(all.distances, keep));
}

function cureFor({ adjust, reference }: Settings, hasMetric: boolean): string {
  const cures = [
    "Use more simulations",
    "keep fewer",
    adjust === "none" && hasMetric && 'set adjust to "linear"',
    !reference && "use abc-smc",
  ];
  return `${listed(
    cures.filter((text) => text !== false),
    "or",
  )}.`;
}

function posterior(
  acceptance: Acceptance,
  tried: number,
  region: Region,
  settings: Settings,
): Omit<Outcome, "stopReason"> {
  const { keep, tolerance = Infinity } = settings;
  const { distances } = acceptance.particles;
  const cure = cureFor(settings, acceptance.metric !== null);
  const { isTooWide: _isTooWide, ...concluded } = conclude(acceptance, region, settings, cure);
  const details = {
    tolerance: distances.length < keep && tolerance < Infinity ? tolerance : maximum(distances),
    acceptanceRate: distances.length / tried,
    ...concluded.details,
  };
  return { ...concluded, details };
}

function nothingAccepted(simulations: number, tolerance: number): JobError {
  if (tolerance === Infinity) return allFailed(simulations);
  return new JobError(
    "nothing-accepted",
    `None of ${counted(simulations, "simulation")} came within the tolerance of ${formatNumber(tolerance)}. Raise method.tolerance, or leave it out to keep the nearest.`,
  );
}

function runOnTable(settings: Settings, table: SimulationTable, scope: Scope): Outcome {
  const { keep, tolerance = Infinity } = settings;
  const { count } = table.thetas;
  const distance = optionsOf(settings.distance) as SummaryDistance;
  const acceptance = acceptFromTable(table, scope.random("order").permutation(count), { distance, keep, tolerance });
  if (acceptance.particles.thetas.count === 0) throw nothingAccepted(count, tolerance);
  return { ...posterior(acceptance, acceptance.candidates, tableRegion(table), settings), stopReason: "completed" };
}

async function run(settings: Settings, scope: Scope, known?: Observed): Promise<Outcome> {
  const { keep, kept = 0, tolerance = Infinity, simulations: wanted = Infinity } = settings;
  const simulations = Math.min(wanted, scope.remaining);
  const spentBefore = scope.spent;
  const { fitted, pilot, tried, batches } = await start(scope, settings, simulations, known);
  const { part, observed, metric = null, simulationsEach: each } = fitted;
  const piloted = scope.spent - spentBefore;

  const finish = ({ parts, samples }: Held, stopReason: StopReason): Outcome | null => {
    const particles = thin(parts, keep);
    if (particles.thetas.count === 0) return null;
    const measured = tried + (scope.spent - spentBefore - piloted) / each;
    const outcome = posterior(
      { particles, weights: null, observed, metric },
      measured,
      regionOf(scope.prior),
      settings,
    );
    const whole = { ...outcome, stopReason, details: { ...fitted.details, ...outcome.details } };
    return kept > 0 ? keeping(whole, scope, observed.names, [...batches, { ...joined(samples), source: null }]) : whole;
  };

  const measurements = Math.floor((simulations - piloted) / each);
  const repeats = metric ? 0 : repeatsFor(measurements);
  const input = { proposal: fromPrior, distance: part, tolerance, keep, sampleSize: kept, keepsFailures: true };
  const held = await scope.scan("simulations", sieveTask, input, {
    count: measurements - repeats,
    simulationsEach: each,
    stage: "simulating",
    span: [piloted / simulations || 0, 1],
    initial: { parts: pilot, count: tried, samples: [] },
    fold({ parts, count, samples }: Held, { accepted, sample }): Held {
      if (sample.thetas.count > 0) samples.push(sample);
      if (accepted.distances.length > 0) parts.push(accepted);
      const total = count + accepted.distances.length;
      return total < 2 * keep ? { parts, count: total, samples } : { parts: [thin(parts, keep)], count: keep, samples };
    },
    partial: (state) => finish(state, "running"),
  });
  const outcome = finish(held, simulations < wanted ? "simulation-budget" : "completed");
  if (!outcome) throw nothingAccepted(simulations, tolerance);
  if (repeats === 0) return outcome;
  scope.offer(() => ({ ...outcome, stopReason: "running" }));
  const doubts = await repeatWarnings(scope, fitted, thin(held.parts, keep), repeats, cureFor(settings, false));
  const others = outcome.warnings.filter(({ code }) => !doubts.some((doubt) => doubt.code === code));
  return { ...outcome, warnings: [...doubts, ...others] };
}

/** An adjustment repairs a wide tolerance and needs draws to fit, so it keeps a larger share. */
function keepFor(
  given: Options,
  candidates: number,
  affordable: number,
  width: number,
  submission: Submission,
): number {
  const share = Math.ceil(
    Math.min(clamp(affordable / (given.adjust === "none" ? 100 : 20), 100, 1000), affordable / 10),
  );
  const keep = given.keep ?? (given.tolerance === undefined ? share : Math.min(100_000, candidates));
  if (keep > candidates)
    throw invalid(
      `${submission.field}.keep`,
      `It is more than the ${counted(candidates, "simulated sample")}. Keep fewer, or simulate more.`,
    );
  checkAdjustment(given.adjust, given.distance, width, submission.field);
  submission.reserve("keep", { draws: keep, values: 4 * keep * width });
  return keep;
}

async function prepare(given: Options, submission: Submission): Promise<Settings> {
  const { problem, field } = submission;
  if (!problem.model && !given.table)
    throw invalid(
      "model",
      `Method abc-rejection needs a model, or a table of simulations in ${field}.table. Give one.`,
    );
  checkDistance(given.distance, submission);
  if (given.table && given.continue === undefined) {
    if (given.simulations !== undefined)
      throw invalid(`${field}.simulations`, "The table's rows are the simulations. Remove this.");
    const reference = await readReferenceTable(given.table, optionsOf(given.distance) as SummaryDistance, submission);
    const { count, width } = reference.summaries;
    return { ...given, reference, keep: keepFor(given, count, count, width, submission) };
  }
  const earlier = await loadEarlier(given, submission);
  const paid = countOf(earlier?.batches ?? []);
  const hasSummaries = !isOnSamples(optionsOf(given.distance));
  if (earlier && !hasSummaries)
    throw invalid(
      `${field}.distance`,
      "Kept simulations hold summaries, not whole samples. Use a distance on summaries.",
    );
  const each = simulationsEach(given.distance);
  const isFast = problem.model?.definition.code.host === "wasm";
  const usual = isFast ? 1e6 : 1e5;
  const simulations =
    given.simulations ??
    (submission.simulations < Infinity ? submission.simulations : Math.max(usual, 100 * each * (given.keep ?? 0)));
  const affordable = Math.min(simulations, submission.simulations);
  const fewest = optionsOf(given.distance).name === "learned" ? 30 : each;
  if (paid + (given.simulations ?? Infinity) < 10)
    throw invalid(`${field}.simulations`, "It is too small. Give at least 10.");
  if (paid + affordable < fewest)
    throw invalid(
      affordable < simulations || given.simulations === undefined ? "budget.simulations" : `${field}.simulations`,
      `This distance needs at least ${counted(fewest, "simulation")}. Raise it.`,
    );
  const width = summariesMeasured(given.distance, problem);
  return {
    ...given,
    simulations,
    earlier,
    kept:
      hasSummaries && !(isFast && paid + affordable > MOST_KEPT_FAST)
        ? Math.floor(MOST_KEPT_VALUES / (submission.prior.dimension + width))
        : 0,
    keep: keepFor(given, paid + Math.floor(simulations / each), paid + affordable / each, width, submission),
  };
}

export const rejection: Method = defineMethod({
  name: "abc-rejection",
  description:
    "Simulates from the prior and keeps the parameters whose summaries fall nearest the observed ones. It is simple and robust, and suits cheap models with few parameters. It also runs on a table of simulations made elsewhere.",
  reference:
    'Sisson and Fan, "Likelihood-free Markov chain Monte Carlo"; Blum and François, "Non-linear regression models for approximate Bayesian computation"',
  options,
  details: rejectionDetails,
  needs: ["simulate"],
  model: "optional",
  usesSummaries: true,
  prepare,
  run(settings, scope) {
    if (settings.reference) return Promise.resolve(runOnTable(settings, settings.reference, scope));
    return settings.earlier
      ? startingFrom(settings.earlier, scope, (inner, observed) => run(settings, inner, observed))
      : run(settings, scope);
  },
});
