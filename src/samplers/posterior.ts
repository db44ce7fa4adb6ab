// Samples the posterior under any estimate of the likelihood, with the sampler that the job names.
import { z } from "zod";
import type { Outcome } from "../method-runtime/outcome.js";
import type { Placement, Scope } from "../method-runtime/scope.js";
import { invalid } from "../platform/errors.js";
import { counted, listed, quoted, suggest } from "../platform/phrases.js";
import { makeRows, mapRows } from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import { equalWeights } from "../stats/samples/weighted.js";
import { amisScheme } from "./amis.js";
import { type GenerationOptions, fixedScheme, sampleGenerations } from "./generations.js";
import { sampleGrid } from "./grid.js";
import { sampleImportance } from "./importance.js";
import type { Estimator } from "./likelihood.js";
import { type Location, locationWarnings, proposalAround } from "./locate.js";
import { chainDraws, chainOptions, checkChainBudget, sampleMetropolis, startFrom } from "./metropolis.js";
import { pmcScheme } from "./pmc.js";
import { fromPrior } from "./proposal.js";
import type { PosteriorSample } from "./sample.js";

const samplerSchema = z.enum(["metropolis", "importance", "pmc", "amis", "grid"]);

export type SamplerName = z.output<typeof samplerSchema>;

const sizeOptions = {
  draws: z
    .int()
    .min(10)
    .max(10_000_000)
    .optional()
    .describe("For importance, pmc and amis: the weighted draws to keep. By default, as many as targetEss needs."),
  particles: z
    .int()
    .min(10)
    .max(1_000_000)
    .optional()
    .describe("For pmc and amis: the size of a generation. By default, from the number of parameters and the budget."),
  gridPoints: z
    .int()
    .min(3)
    .max(100_000)
    .optional()
    .describe("For grid: cells along each parameter. By default, from targetEss and the budget."),
  gridRanges: z
    .record(z.string(), z.tuple([z.number(), z.number()]))
    .optional()
    .describe("For grid: the lowest and highest value of any parameter. By default, the grid covers the posterior."),
  ...chainOptions,
};

type SamplerShape = typeof sizeOptions & { sampler: z.ZodDefault<typeof samplerSchema> };

export type SamplerSettings = z.output<z.ZodObject<SamplerShape>>;

/** The options of a method that can use any sampler, with its own defaults. */
export function samplerOptions(sampler: SamplerName, targetEss: number = 1000): SamplerShape {
  return {
    sampler: samplerSchema
      .default(sampler)
      .describe(
        "How the parameters are explored: adaptive Metropolis chains, importance sampling, population Monte Carlo, adaptive multiple importance sampling, or a grid of up to four parameters, which also gives the density.",
      ),
    ...sizeOptions,
    targetEss: chainOptions.targetEss
      .unwrap()
      .default(targetEss)
      .describe(
        "Unless draws or iterations is given, sampling goes on until the draws are worth this many independent ones.",
      ),
  };
}

const USED_BY: Partial<Record<keyof SamplerSettings, SamplerName[]>> = {
  iterations: ["metropolis"],
  warmup: ["metropolis"],
  draws: ["importance", "pmc", "amis"],
  particles: ["pmc", "amis"],
  gridPoints: ["grid"],
  gridRanges: ["grid"],
};
/** In five dimensions, even ten cells along each are 100,000 estimates. */
const MOST_GRID_PARAMETERS = 4;
/** Fewer weighted points give no usable spread. */
const FEWEST_EVALUATIONS = 30;

/** The part of a job's submission that the check needs. */
interface Submitted {
  prior: Prior;
  field: string;
  simulations: number;
  reserve(option: string, size: { draws?: number; values?: number }): void;
}

function gridPointsOf({ gridPoints, targetEss }: SamplerSettings, dimension: number, affordable: number): number {
  const cells = Math.min(affordable, 3 * targetEss * 3 ** (dimension - 1));
  return gridPoints ?? Math.max(3, Math.floor(cells ** (1 / dimension) + 1e-9));
}

function checkGrid({ gridRanges = {} }: SamplerSettings, { prior, field }: Submitted): void {
  if (prior.dimension > MOST_GRID_PARAMETERS)
    throw invalid(
      `${field}.sampler`,
      `A grid takes at most ${MOST_GRID_PARAMETERS} free parameters, and there are ${prior.dimension}. Use "pmc" or "metropolis".`,
    );
  for (const [name, [low, high]] of Object.entries(gridRanges)) {
    const at = `${field}.gridRanges.${name}`;
    const index = prior.names.indexOf(name);
    if (index < 0) throw invalid(at, `There is no free parameter ${quoted(name)}. ${suggest(name, prior.names)}`);
    const support = prior.supports[index];
    if (!(Math.max(low, support.low) < Math.min(high, support.high)))
      throw invalid(at, "Give a low value and then a higher one, with some of the prior between them.");
  }
}

/** For a method's `prepare`: refuses sizes that do not fit the sampler, the budget or the service, and reserves room. */
export function checkSampler(
  settings: SamplerSettings,
  submission: Submitted,
  simulationsEach: number,
  extras: number = 0,
): void {
  const { sampler } = settings;
  const { field, simulations, prior } = submission;
  for (const [option, users] of Object.entries(USED_BY)) {
    if (settings[option as keyof SamplerSettings] === undefined || users.includes(sampler)) continue;
    throw invalid(
      `${field}.${option}`,
      `Sampler ${quoted(sampler)} does not use it. Remove it, or set ${field}.sampler to ${listed(users.map(quoted), "or")}.`,
    );
  }
  const reserve = (option: string, draws: number): void => {
    submission.reserve(option, { draws, values: 2 * draws * (extras + 2 * prior.dimension + 2) });
  };
  if (sampler === "metropolis") {
    checkChainBudget(settings, simulationsEach, simulations);
    reserve("iterations", chainDraws(settings));
    return;
  }
  const affordable = simulationsEach === 0 ? Infinity : Math.floor(simulations / simulationsEach);
  let least = FEWEST_EVALUATIONS;
  if (sampler === "grid") {
    checkGrid(settings, submission);
    const cells = gridPointsOf(settings, prior.dimension, affordable) ** prior.dimension;
    least = Math.max(least, cells);
    reserve("gridPoints", cells);
  } else {
    reserve(
      "draws",
      Math.min(affordable, settings.draws ?? Math.max(20 * settings.targetEss, 4 * (settings.particles ?? 0))),
    );
  }
  if (affordable >= least) return;
  throw invalid(
    "budget.simulations",
    `${counted(least, "point")} at ${counted(simulationsEach, "simulation")} each need at least ${least * simulationsEach}. Raise it, or use fewer ${sampler === "grid" ? "gridPoints or " : ""}simulations at each point.`,
  );
}

export interface PosteriorOptions extends SamplerSettings, Placement {
  estimator: Estimator;
  /** Where to start. With null, the first draws are from the prior itself. */
  location: Location | null;
  /** The sd of the log-likelihood estimate near the posterior, or 0 if it is exact. Only the chains use it. */
  noise: number;
  /** Turns the sample so far into an outcome. It also makes the partial ones. */
  finish(sample: PosteriorSample): Outcome;
  /** What to change when the likelihood is zero everywhere that was tried. */
  cure: string;
}

function priorLocation(scope: Scope): Location {
  const { prior } = scope;
  const random = scope.random("prior");
  const thetas = mapRows(makeRows(500, 0), prior.dimension, () => prior.sample(random));
  const latents = new Space(prior, "natural").toLatentRows(thetas, random);
  return { thetas, latents, weights: equalWeights(thetas.count), rounds: 0, settled: false };
}

function run(scope: Scope, options: PosteriorOptions): Promise<Outcome> {
  const { sampler, estimator, location, draws, targetEss, cure } = options;
  const { prior } = scope;
  const affordable =
    estimator.simulationsEach === 0 ? Infinity : Math.floor(scope.remaining / estimator.simulationsEach);
  // The other samplers go on adapting, so only these two depend on how well the search ended.
  const doubts = location && (sampler === "importance" || sampler === "grid") ? locationWarnings(location) : [];
  const finish = (sample: PosteriorSample): Outcome =>
    options.finish({ ...sample, warnings: [...doubts, ...sample.warnings], details: { sampler, ...sample.details } });

  if (sampler === "metropolis") {
    const start = startFrom(scope, location ?? priorLocation(scope), options.chains);
    return sampleMetropolis(scope, { ...options, start, finish });
  }
  if (sampler === "grid") {
    const [points, ranges] = [gridPointsOf(options, prior.dimension, affordable), options.gridRanges ?? {}];
    const [cloud, mayShare] = [location ?? priorLocation(scope), options.gridPoints === undefined];
    return sampleGrid(scope, { estimator, cloud, points, mayShare, ranges, finish, cure });
  }
  const shared: GenerationOptions = {
    weigh: (inner, proposal, count, partial) =>
      sampleImportance(inner, "points", { proposal, estimator, count, partial, span: [0, 1] }),
    simulationsEach: estimator.simulationsEach,
    draws,
    targetEss,
    finish,
    cure,
  };
  if (sampler === "importance")
    return sampleGenerations(scope, fixedScheme(location ? proposalAround(scope, location, 1) : fromPrior), shared);
  const usual = clamp((draws ?? 2 * targetEss) / 4, 150 + 50 * prior.dimension, 2000);
  const particles =
    options.particles ?? Math.max(10, Math.ceil(Math.min(usual, affordable / 4, (draws ?? Infinity) / 2)));
  const adaptive = { ...shared, particles, fewest: Math.min(10, affordable) || 1 };
  return sampler === "pmc"
    ? sampleGenerations(scope, pmcScheme(prior, location), adaptive)
    : sampleGenerations(scope, amisScheme(prior, location), adaptive);
}

/** Runs as the step "posterior" of `scope`, and may spend all that remains there. */
export function samplePosterior(scope: Scope, options: PosteriorOptions): Promise<Outcome> {
  return scope.step("posterior", (inner) => run(inner, options), { span: options.span ?? [0, 1] });
}
