import { z } from "zod";
import { type Method, defineMethod } from "../../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../../method-runtime/outcome.js";
import { type Scope, runOnce } from "../../../method-runtime/scope.js";
import { type Task, defineTask } from "../../../method-runtime/task.js";
import { FEWEST_KEPT } from "../../../samplers/chain-sampling.js";
import { type Rows, columnOf, columnsOf, joinRows, mapRows, sliceRows } from "../../../stats/numerics/rows.js";
import { clamp } from "../../../stats/numerics/special.js";
import { mean } from "../../../stats/samples/describe.js";
import { alphaOptions } from "../alpha.js";
import { COARSENING_PAPER, type PowerFit, coarsen, withCurve } from "../coarsen.js";
import { countShares, likeliestCount } from "../counts.js";
import { regressionDetails } from "../details.js";
import { type ColumnChoice, type Design, chooseVariables, designOf, residualVariance } from "./design.js";
import { type GibbsInput, regressionSweeps } from "./gibbs.js";

/** A point of the curve needs only means. */
const BRIEF_ITERATIONS = 1000;

const options = z.strictObject({
  ...alphaOptions,
  response: z.string().optional().describe('The column to explain. By default the one named "y", else the first.'),
  covariates: z.array(z.string()).min(1).optional().describe("The columns to select among. By default, all others."),
  intercept: z.boolean().default(true).describe("Whether the regression has an intercept."),
  standardize: z
    .boolean()
    .default(true)
    .describe(
      "Whether the priors apply to centred and scaled columns. If not, the intercept is selected like any coefficient.",
    ),
  slabSd: z.number().min(1e-6).max(1e6).default(1).describe("The prior sd of a coefficient that is not zero."),
  noiseSd: z
    .number()
    .positive()
    .optional()
    .describe("The prior's guess at the noise sd, worth two observations. By default, that of least squares."),
  inclusionPrior: z
    .strictObject({ alpha: z.number().positive(), beta: z.number().positive() })
    .optional()
    .describe("The beta prior on the chance of inclusion. By default 1, and twice the number of coefficients."),
  chains: z.int().min(1).max(64).default(4).describe("Chains, which run side by side."),
  iterations: z
    .int()
    .min(FEWEST_KEPT)
    .max(1_000_000)
    .optional()
    .describe("Kept draws for each chain. By default 2,500, or fewer with hundreds of covariates."),
  warmup: z.int().min(0).max(1_000_000).default(250).describe("Draws for each chain that are not kept."),
});

type Settings = z.output<typeof options> & { iterations: number };

const designTask: Task<ColumnChoice, Design & { leastSquaresVariance: number }> = defineTask(
  "regression-design",
  (choice, _range, { problem }) => {
    const design = designOf(chooseVariables(problem, choice, "method"), choice);
    return { ...design, leastSquaresVariance: residualVariance(design) };
  },
);

/** The coefficients and the noise sd in the data's own units. */
function inDataUnits(trace: Rows, { size, units, responseUnits }: Design, intercept: boolean): Rows {
  const { centre, scale } = responseUnits;
  const out = new Float64Array(size + 1);
  return mapRows(trace, size + 1, (row) => {
    let shift = centre;
    for (let j = 0; j < size; j++) {
      out[j] = (row[j] * scale) / units[j].scale;
      shift -= out[j] * units[j].centre;
    }
    if (intercept) out[0] += shift;
    out[size] = row[size] * scale;
    return out;
  });
}

function summarize(trace: Rows, design: Design, settings: Settings, columns: string[], stop: StopReason): PowerFit {
  const rows = inDataUnits(trace, design, settings.intercept);
  const leading = settings.intercept ? ["intercept"] : [];
  const names = [...leading, ...columns.map((_, j) => `beta[${j + 1}]`), "sigma"];
  const counts = new Float64Array(rows.count);
  const coefficients = columnsOf(rows)
    .slice(0, -1)
    .map((values, j) => {
      const isIn = values.map((value) => Number(value !== 0));
      isIn.forEach((one, i) => (counts[i] += one));
      return { name: names[j], column: columns[j - leading.length] ?? null, inclusion: mean(isIn), mean: mean(values) };
    });
  const nonzeroCounts = countShares(counts);
  return {
    outcome: {
      draws: { names, rows, weights: null, chains: settings.chains },
      stopReason: stop,
      warnings: [],
      details: { response: settings.response, nonzero: likeliestCount(nonzeroCounts), nonzeroCounts, coefficients },
    },
    point: {
      fit: mean(columnOf(trace, design.size + 1)) - design.rows * Math.log(design.responseUnits.scale),
      complexity: mean(counts),
      means: coefficients.map((coefficient) => coefficient.mean),
      inclusion: coefficients.map(({ inclusion }) => inclusion),
    },
  };
}

async function fitRegression(
  scope: Scope,
  input: GibbsInput,
  settings: Settings,
  columns: string[],
): Promise<PowerFit> {
  const { outputs } = await scope.advance("sweeps", regressionSweeps, input, {
    states: Array.from({ length: settings.chains }, () => new Float64Array(input.design.size)),
    count: input.warmup + settings.iterations,
    simulationsEach: 0,
    span: [0, 1],
    partial(sofar) {
      const traces = sofar.outputs.map(joinRows);
      const kept = Math.min(...traces.map(({ count }) => count));
      if (kept < FEWEST_KEPT) return null;
      const trace = joinRows(traces.map((each) => sliceRows(each, 0, kept)));
      return summarize(trace, input.design, settings, columns, "running").outcome;
    },
  });
  return summarize(joinRows(outputs.flat()), input.design, settings, columns, "completed");
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { noiseSd, slabSd, inclusionPrior, warmup } = settings;
  const columns = chooseVariables(scope.problem, settings, "method").covariates.names;
  const { leastSquaresVariance, ...design } = await runOnce(scope, "design", designTask, settings);
  const priors = {
    slabPrecision: 1 / slabSd ** 2,
    noiseVariance: noiseSd === undefined ? leastSquaresVariance : (noiseSd / design.responseUnits.scale) ** 2,
    included: inclusionPrior?.alpha ?? 1,
    excluded: inclusionPrior?.beta ?? 2 * design.size,
  };
  const briefly = { ...settings, chains: 1, iterations: Math.min(settings.iterations, BRIEF_ITERATIONS) };
  scope.report({ stage: "sampling" });
  return coarsen(scope, settings, {
    observations: design.rows,
    complexity: "nonzero coefficients",
    fit: (inner, power, brief) =>
      fitRegression(inner, { design, power, ...priors, warmup }, brief ? briefly : settings, columns),
  });
}

export const coarsenedRegression: Method = defineMethod({
  name: "coarsened-regression",
  description:
    "Selects the covariates of a linear regression, tolerating a mean that is not quite linear. It needs no model, and gives inclusion probabilities and each coefficient's path over alpha.",
  reference: COARSENING_PAPER,
  options,
  details: regressionDetails,
  needs: [],
  model: "none",
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { response, covariates, warnings } = chooseVariables(submission.problem, given, submission.field);
    for (const warning of warnings) submission.warn(warning);
    const width = covariates.names.length + 3;
    const iterations = given.iterations ?? Math.round(clamp(250_000 / width, 250, 2500));
    const draws = given.chains * iterations;
    submission.reserve("iterations", { draws, values: 3 * draws * width + width ** 2 });
    return withCurve({ ...given, response, iterations }, submission.field, true);
  },
  run,
});
