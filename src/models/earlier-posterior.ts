// An earlier job's posterior as the joint prior of the parameters that a job shares with it.
import { z } from "zod";
import type { Coding } from "../data/coding.js";
import { type Draws, weightsOf } from "../data/draws.js";
import { type Warning, invalid } from "../platform/errors.js";
import { counted, formatCount, listed, quoted, suggest } from "../platform/phrases.js";
import { columnsOf, mapRows, pickColumns, rowOf } from "../stats/numerics/rows.js";
import { DRAWS_EACH, fitLearned } from "../stats/priors/fit-learned.js";
import { Prior } from "../stats/priors/prior.js";
import { type PriorBlock, type PriorSpec, elementNames } from "../stats/priors/schema.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { meanEss } from "../stats/samples/convergence.js";
import { withoutSigns } from "../stats/samples/signed-weights.js";
import { effectiveSize, normalise } from "../stats/samples/weighted.js";
import type { Manifest } from "./manifest.js";

const jobName = z.string().min(1).max(1000);

export const priorFromSchema = z
  .union([jobName, z.strictObject({ job: jobName, parameters: z.array(z.string().max(200)).min(1).max(1000) })], {
    error: 'Give an earlier job, or { "job": …, "parameters": [ … ] }.',
  })
  .describe(
    "An earlier job, whose posterior is the joint prior of the parameters that they share, or of those listed.",
  );

export interface EarlierJob {
  draws: Draws & { prior: PriorSpec };
  verdict: "sound" | "caution" | "unreliable";
  /** The parameters to take from it. By default, all that are shared. */
  parameters?: string[] | undefined;
  /** How its covariates of text and dates became numbers. */
  codings?: Record<string, Coding> | undefined;
}

/** A covariance matrix of more would take hundreds of thousands of draws to learn. */
const MOST_SHARED = 100;
const FEWEST_DRAWS = 20;
/** With fewer effective draws than this, the prior's mean is off by over a fifteenth of its sd. */
const ENOUGH_DRAWS = 225;
/** A Dirichlet vector's total bears on nothing, and is given this gamma shape so that its logarithm is nearly normal. */
const TOTAL_SHAPE = 10;

/** What must be the same of a parameter in both jobs for its values to mean the same. */
function formOf({ prior, size }: PriorBlock): string {
  if (prior.dist === "categorical") return JSON.stringify(prior.values);
  return prior.dist === "dirichlet" ? `${size} shares` : "";
}

/** The element for one row belongs to that row of that job's data, and is not shared unless it is asked for. */
function sharedNames({ blocks }: PriorSpec, manifest: Manifest, { draws, parameters }: EarlierJob): string[] {
  const names = blocks.flatMap((block, b) => {
    const isWanted = parameters?.includes(block.name) ?? manifest.parameters.at(b)?.size !== "rows";
    const before = draws.prior.blocks.find(({ name }) => name === block.name);
    const fitted = before ? elementNames(before) : [];
    const shared = elementNames(block).filter((name) => fitted.includes(name) && draws.names.includes(name));
    if (!before || !isWanted || block.prior.dist === "constant" || shared.length === 0) return [];
    const isPart = shared.length < (block.size ?? 1) && ["dirichlet", "multivariate-normal"].includes(block.prior.dist);
    if (formOf(before) === formOf(block) && !isPart) return shared;
    throw invalid(
      "priorFrom",
      `${block.name} has other values or elements in that job than in this. Give it the same prior, or list the other parameters in priorFrom.parameters.`,
    );
  });
  const choices = [...new Set(names.map((name) => name.split("[")[0]))];
  const absent = parameters?.find((name) => !choices.includes(name));
  if (absent !== undefined)
    throw invalid("priorFrom.parameters", `${quoted(absent)} is not free in both jobs. ${suggest(absent, choices)}`);
  if (names.length === 0)
    throw invalid(
      "priorFrom",
      `That job shares no free parameter with this one. It has ${listed(draws.names, "and", 8)}.`,
    );
  if (names.length > MOST_SHARED)
    throw invalid(
      "priorFrom",
      `The jobs share ${counted(names.length, "parameter")}, and the most is ${MOST_SHARED}. List fewer in priorFrom.parameters.`,
    );
  return names;
}

function worthOf(draws: Draws, places: number[], weights: Float64Array): number {
  if (draws.ess) return Math.min(...places.map((j) => draws.ess?.[j] ?? 0));
  const inChains = draws.chains === 0 ? [] : columnsOf(pickColumns(draws.rows, places));
  const shares = inChains.map((column) => meanEss(column, draws.chains) / column.length || 1);
  return effectiveSize(weights) * Math.min(1, ...shares);
}

/** Adds to `warnings` what was taken, and any doubt of it. */
export function withEarlierPosterior(
  spec: PriorSpec,
  manifest: Manifest,
  earlier: EarlierJob,
  warnings: Warning[],
): PriorSpec {
  const { draws, verdict } = earlier;
  const before = new Prior(draws.prior);
  if (before.dimension === 0 || before.names.some((name, j) => name !== draws.names[j]))
    throw invalid("priorFrom", "That job's draws are not of a model's parameters. Name one that fitted a model.");
  const names = sharedNames(spec, manifest, earlier);
  const places = names.map((name) => before.names.indexOf(name));
  const weights = normalise(withoutSigns(draws.rows, weightsOf(draws)));
  const ess = worthOf(draws, places, weights);
  if (!(ess >= FEWEST_DRAWS))
    throw invalid("priorFrom", `Its draws are worth only ${formatCount(ess)} independent ones. Run it for longer.`);

  const random = new Random(keyFromSeed("earlier posterior"));
  const thetas = mapRows(draws.rows, before.dimension, (given) => {
    const theta = given.slice(0, before.dimension);
    for (const indices of before.simplexes) {
      const total = random.gamma(TOTAL_SHAPE);
      for (const j of indices) theta[j] *= total;
    }
    return theta;
  });
  const supports = places.map((j) => {
    const { low, high, discrete, stretched, unordered, values } = before.supports[j];
    return { low, high, discrete, stretched, ...(unordered && { unordered }), ...(values && { values }) };
  });
  const sample = { names, supports, rows: pickColumns(thetas, places), weights, ess };
  const { spec: learned, numbers } = fitLearned(sample, random);

  const message = `The prior of ${listed(names, "and", 8)} is the earlier job's posterior. If the two jobs share any data, those count twice.`;
  warnings.push({ code: "prior-learned", message });
  const needed = Math.max(ENOUGH_DRAWS, DRAWS_EACH * numbers);
  if (ess < needed) {
    const thin = `The earlier job's draws are worth ${formatCount(ess)} independent ones, and a prior of these parameters needs about ${formatCount(needed)}. Run it with a larger targetEss.`;
    warnings.push({ code: "prior-doubtful", message: thin });
  }
  if (verdict !== "sound") {
    const doubt = `The earlier job's verdict was ${quoted(verdict)}, and whatever was wrong with its posterior is now in the prior. Read its warnings.`;
    warnings.push({ code: "prior-doubtful", message: doubt, severity: verdict === "caution" ? "caution" : "grave" });
  }
  return { ...spec, learned };
}

/** Where most of a posterior lies beyond the earlier job's draws, its prior was a guess. */
export function extrapolationWarnings({ learned, spec }: Prior, draws: Draws): Warning[] {
  if (!learned || !spec.learned) return [];
  const { edge } = spec.learned;
  const beyond = weightsOf(draws).reduce(
    (total, weight, i) => total + weight * Number(learned.logDensityAt(learned.pointOf(rowOf(draws.rows, i))) < edge),
    0,
  );
  const message =
    "Most of this posterior lies where the earlier job had under 1% of its draws, so the prior there is a guess, and the two sets of data may disagree. Fit them together.";
  return beyond > 0.5 ? [{ code: "prior-extrapolated", message }] : [];
}
