// The options of abc-smc, their defaults, and what a finished job hands to one that continues it.
import { idsOf } from "../../models/model.js";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import type { Problem } from "../../method-runtime/problem.js";
import { digest, encode } from "../../platform/codec.js";
import { invalid } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import { clamp } from "../../stats/numerics/special.js";
import { adjustOptions, checkAdjustment } from "../../techniques/acceptance/adjust.js";
import type { Particles } from "../../techniques/acceptance/particles.js";
import {
  DISTANCE_NAMES,
  type DistanceOptions,
  type Metric,
  distanceOptionsSchema,
  distanceSchema,
  isOnSamples,
  optionsOf,
  simulationsEach,
} from "../../techniques/distances/distance.js";
import { type FittedDistance, checkDistance, summariesMeasured } from "../../techniques/distances/fit-distance.js";
import { pilotSize } from "../../techniques/distances/learn-metric.js";

export const smcOptions = z.strictObject({
  particles: z
    .int()
    .min(10)
    .optional()
    .describe("The size of each generation. By default 2,000, or fewer to fit the budget."),
  sampler: z
    .enum(["pmc", "del-moral", "replenishment"])
    .optional()
    .describe(
      '"pmc", the default, draws each generation afresh and weights it. The others move the surviving particles by MCMC: "del-moral" all of them a little at a time, "replenishment" copies of them until nearly all have moved.',
    ),
  distance: z
    .union([z.enum(["auto", "adaptive", ...DISTANCE_NAMES]), distanceOptionsSchema])
    .optional()
    .describe(
      `"adaptive" is "scaled" fitted again in each generation. "auto" also weighs the summaries by what they predict of the parameters, and is the default unless a tolerance is given or the sampler moves particles. ${distanceSchema.description}`,
    ),
  reweight: z
    .boolean()
    .optional()
    .describe(
      'Fit the distance again in each generation. By default, where that is possible, for "auto", "adaptive", "robust", "mahalanobis" and "learned".',
    ),
  quantile: z
    .number()
    .min(0.01)
    .max(0.95)
    .optional()
    .describe(
      'Each tolerance is this quantile of the last distances. By default 0.4; 0.9 for "del-moral"; 0.5 for "replenishment".',
    ),
  tolerance: z.number().min(0).optional().describe("Go on until this tolerance, and stop there."),
  tolerances: z
    .array(z.number().min(0))
    .min(1)
    .max(1000)
    .refine((list) => list.every((value, i) => i === 0 || value <= list[i - 1]), "Give them from largest to smallest.")
    .optional()
    .describe("A fixed schedule, in place of the adaptive one."),
  minAcceptanceRate: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe(
      "Stop after a generation that accepts less than this. By default 0.005; 0.00001 with a given tolerance; and 0 with a budget of simulations.",
    ),
  maxGenerations: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('Stop after this many. By default 100; 1,000 for "del-moral".'),
  kernel: z
    .enum(["auto", "local", "global"])
    .optional()
    .describe(
      'Whether the Gaussian on a particle takes its shape from its neighbours or from the whole population. "auto" goes local where the population is curved or has several modes. It is the default, except for "global" above eight parameters, and "local" on a fixed schedule in one or two.',
    ),
  kernelScale: z
    .number()
    .positive()
    .max(100)
    .optional()
    .describe(
      "The kernel's covariance as a multiple of the population's; a local kernel takes half this multiple of its neighbours'. By default 2, and less above three parameters.",
    ),
  ...adjustOptions,
  adjust: z
    .enum(["auto", ...adjustOptions.adjust.unwrap().options])
    .optional()
    .describe(
      `${adjustOptions.adjust.description} "auto" uses it where the checks show that it helps. That is the default, but "none" is with a given tolerance or a sampler that moves particles.`,
    ),
  continue: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe(
      "The id of a finished abc-smc job on the same problem. This job goes on from its last generation, on a budget of its own.",
    ),
});

type Options = z.output<typeof smcOptions>;
type Filled =
  | "particles"
  | "sampler"
  | "distance"
  | "reweight"
  | "adjust"
  | "quantile"
  | "minAcceptanceRate"
  | "maxGenerations"
  | "kernel"
  | "kernelScale";

export type SmcSettings = Options & { [Option in Filled]-?: NonNullable<Options[Option]> } & {
  earlier: SmcArtifact | null;
};

export interface GenerationRecord {
  tolerance: number;
  simulations: number;
  acceptanceRate: number;
  ess: number;
  /** Of each parameter. */
  means: number[];
  sds: number[];
}

/** The last whole generation. */
export interface Population {
  particles: Particles;
  /** The one under which it was accepted, and the one for the next. Null for a distance on whole samples. */
  metric: Metric | null;
  nextMetric: Metric | null;
  history: GenerationRecord[];
}

export interface SmcArtifact extends Pick<Options, "particles" | "sampler" | "distance" | "reweight"> {
  kind: "abc-smc";
  problem: string;
  fitted: FittedDistance;
  population: Population;
}

function isAdaptive(distance: Options["distance"]): distance is "auto" | "adaptive" {
  return distance === "auto" || distance === "adaptive";
}

export function distanceOf(distance: SmcSettings["distance"]): DistanceOptions {
  return optionsOf(isAdaptive(distance) ? "scaled" : distance);
}

/** Equal for two problems with the same posterior under the same distance. */
export function fingerprint(
  { model, prior, summaries, observedSummaries }: Problem,
  distance: DistanceOptions,
  modelId: string | undefined = model?.definition.id,
): string {
  const binding = model && { ...model, definition: modelId };
  return digest(encode([binding, prior, isOnSamples(distance) ? null : summaries, observedSummaries]));
}

async function earlierJob(given: Options, { resources, problem, field }: Submission): Promise<SmcArtifact | null> {
  if (given.continue === undefined) return null;
  const earlier = (await resources.artifact(`${field}.continue`, given.continue)) as SmcArtifact | null;
  if (earlier?.kind !== "abc-smc")
    throw invalid(`${field}.continue`, `Job ${quoted(given.continue)} did not run abc-smc. Name one that did.`);
  const distance = distanceOf(earlier.distance ?? "adaptive");
  const ids = problem.model ? idsOf(problem.model.definition) : [undefined];
  if (!ids.some((id) => earlier.problem === fingerprint(problem, distance, id)))
    throw invalid(
      `${field}.continue`,
      `Job ${quoted(given.continue)} had another model, data, prior or summaries. Give the same ones as in its provenance, or start afresh.`,
    );
  const differs = {
    distance: given.distance !== undefined && !isDeepStrictEqual(distanceOf(given.distance), distance),
    sampler: (given.sampler ?? earlier.sampler) !== earlier.sampler,
    particles: earlier.sampler !== "pmc" && (given.particles ?? earlier.particles) !== earlier.particles,
  };
  for (const option of ["distance", "sampler", "particles"] as const) {
    if (differs[option])
      throw invalid(
        `${field}.${option}`,
        `The job that this one continues used ${JSON.stringify(earlier[option])}. Leave it out.`,
      );
  }
  return earlier;
}

function chooseDistance(
  given: Options,
  earlier: SmcArtifact | null,
  sampler: SmcSettings["sampler"],
  field: string,
): Pick<SmcSettings, "distance" | "reweight"> {
  const hasTarget = given.tolerance !== undefined || given.tolerances !== undefined;
  const mustStay = hasTarget || sampler !== "pmc";
  const usual = earlier?.distance ?? "auto";
  const distance = given.distance ?? (isAdaptive(usual) && (mustStay || given.reweight === false) ? "scaled" : usual);
  const options = distanceOf(distance);
  const isFitted = pilotSize(options) > 0;
  const option = `${field}.${isAdaptive(distance) ? "distance" : "reweight"}`;
  if (isAdaptive(distance) && given.reweight === false)
    throw invalid(option, 'It is always fitted again. Use "scaled".');
  if (given.reweight && !isFitted)
    throw invalid(option, `The distance ${quoted(options.name)} has nothing to fit. Remove this.`);
  if (mustStay && (given.reweight || isAdaptive(distance))) {
    const reason = hasTarget
      ? "changes what a tolerance means"
      : `would invalidate the particles that ${quoted(sampler)} keeps`;
    throw invalid(option, `A distance that adapts ${reason}. Use a fixed one, such as "scaled" or "euclidean".`);
  }
  const byDefault = earlier?.reweight ?? (isFitted && options.name !== "scaled");
  return { distance, reweight: isAdaptive(distance) || (given.reweight ?? (byDefault && !mustStay)) };
}

/** A sampler that moves each particle only a little must lower its tolerance slowly. */
const QUANTILES: Record<SmcSettings["sampler"], number> = { pmc: 0.4, "del-moral": 0.9, replenishment: 0.5 };

export async function prepareSmc(given: Options, submission: Submission): Promise<SmcSettings> {
  const { simulations, field, problem, prior } = submission;
  if (given.tolerance !== undefined && given.tolerances)
    throw invalid(
      `${field}.tolerance`,
      "A schedule already ends at its last value. Give tolerance or tolerances, not both.",
    );
  const earlier = await earlierJob(given, submission);
  const sampler = given.sampler ?? earlier?.sampler ?? "pmc";
  if (given.tolerances && sampler !== "pmc")
    throw invalid(
      `${field}.tolerances`,
      `The sampler ${quoted(sampler)} chooses its own schedule. Give only the final tolerance.`,
    );
  const chosen = chooseDistance(given, earlier, sampler, field);
  const distance = distanceOf(chosen.distance);
  checkDistance(distance, submission);
  const width = summariesMeasured(distance, problem);
  if (given.adjust && given.adjust !== "auto") checkAdjustment(given.adjust, distance, width, field);

  const measurements = simulations / simulationsEach(distance);
  const affordable = Math.round(clamp(Math.min(3 * Math.sqrt(measurements), measurements / 10), 10, 2000));
  const particles = given.particles ?? (earlier && sampler !== "pmc" ? earlier.particles : undefined) ?? affordable;
  if (2 * particles > measurements)
    throw invalid(
      "budget.simulations",
      `It cannot pay for two generations of ${counted(particles, "particle")}. Raise it, or lower ${field}.particles.`,
    );
  submission.reserve("particles", { draws: particles, values: 4 * particles * width });
  const hasTarget = given.tolerance !== undefined || given.tolerances !== undefined;
  return {
    ...given,
    ...chosen,
    particles,
    sampler,
    earlier,
    adjust: given.adjust ?? (hasTarget || sampler !== "pmc" || isOnSamples(distance) ? "none" : "auto"),
    quantile: given.quantile ?? QUANTILES[sampler],
    minAcceptanceRate: given.minAcceptanceRate ?? (simulations < Infinity ? 0 : hasTarget ? 1e-5 : 0.005),
    maxGenerations: given.maxGenerations ?? (sampler === "del-moral" ? 1000 : 100),
    kernel:
      given.kernel ?? (prior.dimension > 8 ? "global" : given.tolerances && prior.dimension <= 2 ? "local" : "auto"),
    kernelScale: given.kernelScale ?? Math.min(2, 6 / prior.dimension),
  };
}
