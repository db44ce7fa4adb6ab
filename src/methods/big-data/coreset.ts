import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import { type Scope, runOnce } from "../../method-runtime/scope.js";
import { JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { exactOptions, sampleExact } from "../../samplers/exact-posterior.js";
import { prepareExact } from "../../samplers/exact-settings.js";
import { type ExactStart, findStartNear } from "../../samplers/exact-start.js";
import { indicesWhere, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { audited } from "./audit.js";
import { type Coreset, drawCoreset, matchTask } from "./coreset-weights.js";
import { coresetDetails } from "./details.js";
import { drawsAbout, findPeak, rivalWarnings } from "./peak.js";
import { checkLargeData } from "./requirements.js";
import { generalSensitivities, isBinaryRegression, logisticSensitivities, profileRows } from "./sensitivities.js";

const options = z.strictObject({
  size: z
    .int()
    .min(10)
    .max(1_000_000)
    .optional()
    .describe("Rows to draw. By default 1,000, or 200 for each parameter if that is more."),
  sensitivities: z
    .enum(["general", "logistic"])
    .default("general")
    .describe(
      "How much each row's term varies near the posterior, or the bounds for logistic regression, which use only the data.",
    ),
  clusters: z.int().min(1).max(100).default(6).describe("For the logistic sensitivities."),
  refine: z
    .boolean()
    .default(true)
    .describe(
      "Adjusts the sampled weights to match the whole log-likelihood near the posterior. Without it, means are off by about √(rows / size) sd.",
    ),
  ...exactOptions,
});

type Settings = z.output<typeof options> & { size: number };

/** Points that are kept aside to measure the coreset's error. */
const HELD_OUT = 20;

/** A quadratic has d (d + 3) / 2 free coefficients, and half as many points again pin it down. */
function fittedPoints({ refine, size }: Settings, dimension: number): number {
  return refine
    ? Math.ceil(Math.min(10 + 0.75 * dimension * (dimension + 3), Math.max(size / 2, 2 * dimension), 400))
    : 0;
}

async function build(scope: Scope, settings: Settings, peak: ExactStart): Promise<Coreset & { error: number }> {
  const { prior } = scope;
  const wanted = HELD_OUT + fittedPoints(settings, prior.dimension);
  const tried = new Space(prior, "unbounded").toParameterRows(drawsAbout(peak, 20 * wanted, scope.random("points")));
  const thetas = pickRows(tried, indicesWhere(tried.count, (i) => prior.contains(rowOf(tried, i))).slice(0, wanted));
  const profile = await profileRows(scope, thetas);
  if (thetas.count < wanted || !profile.totals.every(Number.isFinite)) {
    throw new JobError(
      "rough-likelihood",
      "The posterior density is zero at points near its mode, and a coreset could leave out the rows that make it so. Use mcmc.",
    );
  }
  const coreset = await scope.step("draw", (inner) => {
    const sensitivities =
      settings.sensitivities === "logistic"
        ? logisticSensitivities(modelOf(scope.problem), settings.clusters)
        : generalSensitivities(profile);
    return drawCoreset(sensitivities, settings.size, inner.random("rows"));
  });
  return {
    ...coreset,
    ...(await runOnce(scope, "match", matchTask, {
      ...coreset,
      thetas,
      totals: profile.totals,
      fitted: wanted - HELD_OUT,
    })),
  };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const all = modelOf(scope.problem).rows;
  const extend = (outcome: Outcome, warnings: Warning[], details: Outcome["details"]): Outcome => ({
    draws: outcome.draws,
    stopReason: outcome.stopReason,
    warnings: [...outcome.warnings, ...warnings],
    details: { ...outcome.details, ...details },
  });
  if (settings.size >= all) {
    const message = `The data have only ${counted(all, "row")}, so all were used and this is the exact posterior. For a true coreset, set a smaller size.`;
    return extend(await sampleExact(scope, settings), [{ code: "no-saving", message }], { distinctRows: all });
  }

  const peak = await findPeak(scope, settings.chains);
  const { error, ...coreset } = await scope.step("coreset", (inner) => build(inner, settings, peak), {
    stage: "choosing rows",
    span: [0.1, 0.4],
  });
  const finish = (outcome: Outcome): Outcome =>
    extend(outcome, rivalWarnings([peak]), { distinctRows: coreset.rows.length, logLikelihoodError: error });
  const outcome = await scope.step(
    "chains",
    async (inner) =>
      finish(await sampleExact(inner, settings, coreset, await findStartNear(inner, coreset, settings.chains, peak))),
    { span: [0.4, 0.97], offers: finish },
  );
  return audited(scope, outcome, `Raise size${settings.refine ? "" : ", set refine"}, or use subsampling or mcmc.`);
}

export const coreset: Method = defineMethod({
  name: "coreset",
  description:
    "Replaces the data by a small weighted set of rows, drawn by how much each can matter, and samples the exact posterior of those. It suits many redundant rows and few parameters.",
  reference: 'Craiu and Levi, "Approximate methods for Bayesian computation", section 2.2.1',
  options,
  details: coresetDetails,
  needs: ["logLikelihood"],
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { problem, prior, field } = submission;
    const rows = checkLargeData(submission, "coreset");
    if (given.sensitivities === "logistic" && !isBinaryRegression(modelOf(problem)))
      throw invalid(
        `${field}.sensitivities`,
        'The logistic ones need a response of 0 or 1 and a matrix of covariates. Use "general".',
      );
    const settings = { ...given, size: given.size ?? Math.max(1000, 200 * prior.dimension) };
    submission.reserve("size", {
      values: 3 * Math.min(settings.size, rows) * (HELD_OUT + fittedPoints(settings, prior.dimension)),
    });
    return prepareExact(settings, submission);
  },
  run,
});
