// The order of an autoregression, from its marginal power likelihood (Miller and Dunson, section 6). The Cholesky factor
// for the highest order holds those of all lower ones, so one factorisation serves every order.
import { z } from "zod";
import type { Draws } from "../../data/draws.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Problem } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted, formatShare, listed, quoted } from "../../platform/phrases.js";
import { dot, solveLower } from "../../stats/linear/linalg.js";
import { cholesky } from "../../stats/numerics/numeric.js";
import { makeRows, rowOf } from "../../stats/numerics/rows.js";
import { LOG_2PI, logGamma } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import { maximum, mean } from "../../stats/samples/describe.js";
import { resample, weightsFromLogs } from "../../stats/samples/weighted.js";
import { alphaOptions } from "./alpha.js";
import { COARSENING_PAPER, type PowerFit, coarsen, withCurve } from "./coarsen.js";
import { autoregressionDetails } from "./details.js";
import { type Design, residualVariance } from "./regression/design.js";
import { isConstant, tableOf } from "./table.js";

const options = z.strictObject({
  ...alphaOptions,
  column: z.string().optional().describe("The series, where the data have several columns."),
  maxOrder: z
    .int()
    .min(1)
    .max(200)
    .optional()
    .describe("The highest order considered. By default 30, or a fifth of a short series."),
  center: z.boolean().default(true).describe("Whether to subtract the series' mean."),
  start: z
    .enum(["observed", "zeros"])
    .default("observed")
    .describe(
      '"observed" conditions on the first maxOrder values; "zeros" takes the series to be zero before it began.',
    ),
  sigma: z.number().positive().optional().describe("The noise sd, if it is known. By default it is inferred."),
  coefficientSd: z.number().min(1e-6).max(1e6).default(1).describe("The prior sd of each coefficient."),
  orderDecay: z
    .number()
    .positive()
    .max(1)
    .default(0.9)
    .describe("The prior probability of each order, over that of the one before."),
  draws: z.int().min(1).max(10_000_000).default(4000).describe("Independent draws from the exact posterior."),
});

type Settings = z.output<typeof options> & { maxOrder: number };

/** The regression of the series on its lags, and the noise variance that scales the priors. */
type Lags = Pick<Design, "rows" | "size" | "gram" | "cross" | "total"> & { variance: number };

/** For precision Λ = C Cᵀ in units of the noise variance: C, C⁻¹ ζ Xᵀy, and for each order what is left of ζ yᵀy. */
interface Orders {
  factor: Float64Array;
  explained: Float64Array;
  residuals: number[];
  logMarginals: Float64Array;
}

function seriesOf(problem: Problem, column: string | undefined, field: string): Float64Array {
  const { names, columns } = tableOf(problem, column === undefined ? undefined : [column], `${field}.column`);
  if (columns.length > 1)
    throw invalid(`${field}.column`, `The data have several columns. Name one: ${listed(names.map(quoted), "or")}.`);
  if (columns[0].length < 5 || isConstant(columns[0]))
    throw invalid("data", "The series needs at least 5 values, not all equal. Give more data.");
  return columns[0];
}

function lagsOf(series: Float64Array, { maxOrder: size, center, start, sigma }: Settings): Lags {
  const level = center ? mean(series) : 0;
  const x = new Float64Array(series.length + (start === "zeros" ? size : 0));
  x.set(
    series.map((value) => value - level),
    x.length - series.length,
  );
  const lagged = (lag: number): Float64Array => x.subarray(size - lag, x.length - lag);
  const gram = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    gram[i * size] = gram[i] = dot(lagged(1), lagged(i + 1));
    // Lagging both columns once more moves their window back by one step.
    for (let j = 1; j <= i; j++) {
      const change = x[size - i - 1] * x[size - j - 1] - x[x.length - i - 1] * x[x.length - j - 1];
      gram[i * size + j] = gram[j * size + i] = gram[(i - 1) * size + j - 1] + change;
    }
  }
  const cross = Float64Array.from({ length: size }, (_, j) => dot(lagged(0), lagged(j + 1)));
  const sums = { rows: x.length - size, size, gram, cross, total: dot(lagged(0), lagged(0)) };
  return { ...sums, variance: sigma === undefined ? residualVariance(sums) : sigma ** 2 };
}

/**
 * θ | σ ~ N(0, (coefficientSd × σ / s)²), where s² is `variance`. A known σ equals s, which gives the paper's formula;
 * an unknown σ² is inverse-gamma(1, s²).
 */
function ordersAt({ rows, size, gram, cross, total, variance }: Lags, power: number, settings: Settings): Orders {
  const ridge = variance / settings.coefficientSd ** 2;
  const factor = cholesky(gram.map((value, at) => power * value + (at % (size + 1) ? 0 : ridge)));
  if (!factor || !(total > 0))
    throw new JobError(
      "series-deterministic",
      "The series is an exact function of its past, so it has no noise to model. Check the data, or lower method.maxOrder.",
    );
  const explained = solveLower(
    factor,
    cross.map((value) => power * value),
  );
  const half = (rows * power) / 2;
  const residuals = [power * total];
  const logVolumes = [0];
  for (let k = 0; k < size; k++) {
    residuals.push(Math.max(residuals[k] - explained[k] ** 2, 0));
    logVolumes.push(logVolumes[k] + Math.log(Math.sqrt(ridge) / factor[k * size + k]));
  }
  const logFit = (residual: number): number =>
    settings.sigma === undefined
      ? logGamma(1 + half) - (1 + half) * Math.log1p(residual / (2 * variance))
      : -residual / (2 * variance);
  const constant = -half * (LOG_2PI + Math.log(variance));
  const logMarginals = Float64Array.from(residuals, (residual, k) => constant + logVolumes[k] + logFit(residual));
  return { factor, explained, residuals, logMarginals };
}

function drawAll(lags: Lags, fitted: Orders, orders: number[], shape: number | null, random: Random): Draws {
  const { factor, explained, residuals } = fitted;
  const highest = maximum(orders);
  const thetas = Array.from({ length: highest }, (_, j) => `theta[${j + 1}]`);
  const names = ["order", ...thetas, ...(shape === null ? [] : ["sigma"])];
  const rows = makeRows(orders.length, names.length);
  random.permutation(orders.length).forEach((place, i) => {
    const [row, order] = [rowOf(rows, place), orders[i]];
    const sigma = Math.sqrt(
      shape === null ? lags.variance : (lags.variance + residuals[order] / 2) / random.gamma(shape),
    );
    row[0] = order;
    if (shape !== null) row[highest + 1] = sigma;
    for (let j = order - 1; j >= 0; j--) {
      let rest = random.normal(explained[j], sigma);
      for (let k = j + 1; k < order; k++) rest -= factor[k * lags.size + j] * row[1 + k];
      row[1 + j] = rest / factor[j * lags.size + j];
    }
  });
  return { names, rows, weights: null, chains: 0 };
}

function edgeWarnings(probabilities: Float64Array): Warning[] {
  const highest = probabilities.length - 1;
  if (probabilities[highest] < 0.05) return [];
  const message = `The highest order considered, ${highest}, has a probability of ${formatShare(probabilities[highest])}, so the posterior may reach beyond it. Raise maxOrder, or lower alpha.`;
  return [{ code: "order-at-limit", message }];
}

function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const lags = lagsOf(seriesOf(scope.problem, settings.column, "method"), settings);
  const standard = ordersAt(lags, 1, settings).logMarginals;
  const fit = (inner: Scope, power: number, brief: boolean): PowerFit => {
    const fitted = ordersAt(lags, power, settings);
    const probabilities = weightsFromLogs(
      fitted.logMarginals.map((value, k) => value + k * Math.log(settings.orderDecay)),
    );
    const random = inner.random("draws");
    const orders = resample(probabilities, brief ? Math.min(200, settings.draws) : settings.draws, random);
    const shape = settings.sigma === undefined ? 1 + (lags.rows * power) / 2 : null;
    return {
      outcome: {
        draws: drawAll(lags, fitted, orders, shape, random),
        stopReason: "completed",
        warnings: edgeWarnings(probabilities),
        details: {
          order: probabilities.indexOf(maximum(probabilities)),
          orders: Array.from(probabilities, (probability, order) => ({
            order,
            probability,
            logMarginal: fitted.logMarginals[order],
            standardLogMarginal: standard[order],
          })),
        },
      },
      point: {
        fit: dot(probabilities, standard),
        complexity: probabilities.reduce((total, probability, order) => total + order * probability, 0),
      },
    };
  };
  return coarsen(scope, settings, { observations: lags.rows, complexity: "order", fit });
}

export const coarsenedAutoregression: Method = defineMethod({
  name: "coarsened-ar",
  description:
    "Finds the order of an autoregression, tolerating a series that is not quite one. It needs no model, and its posterior is exact.",
  reference: COARSENING_PAPER,
  options,
  details: autoregressionDetails,
  needs: [],
  model: "none",
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { problem, field } = submission;
    const { length } = seriesOf(problem, given.column, field);
    const maxOrder = given.maxOrder ?? Math.min(30, Math.floor(length / 5));
    if (2 * maxOrder >= length)
      throw invalid(
        `${field}.maxOrder`,
        `It is too high for ${counted(length, "value")}. Use at most ${Math.ceil(length / 2) - 1}.`,
      );
    submission.reserve("draws", { draws: given.draws, values: given.draws * (maxOrder + 2) });
    return withCurve({ ...given, maxOrder }, field, true);
  },
  run,
});
