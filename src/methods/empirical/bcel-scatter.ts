// An empirical likelihood is near -n h̄ᵀ S⁻¹ h̄ / 2, with S the covariance of the observed rows' equations. If the model
// gives them a covariance V, twice that averages tr(S⁻¹V) in place of the number of equations. Dividing by their ratio
// is a Bartlett correction given S, and with one equation it puts V in the place of S.
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Likelihood } from "../../samplers/likelihood.js";
import { replicateEstimates } from "../../samplers/noise.js";
import { squaredDistance } from "../../stats/linear/frame.js";
import { sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, columnOf, mapRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { mean } from "../../stats/samples/describe.js";
import { ridgeFactor } from "./bcel-estimator.js";
import type { Equations } from "./equations.js";

/** The rows' mean square about their own mean, in the units of a covariance's factor. */
function scatter(rows: Rows, factor: Float64Array): number {
  const { mean: centre } = sampleMoments(rows);
  return mean(mapRows(rows, 1, (row) => [squaredDistance({ centre, factor }, row)]).values);
}

/** Its extra is the scatter of one simulation's equations over that of the data's, or NaN if either is unknown. */
const scatterRatio: (equations: Part<Equations>) => Part<Likelihood> = definePart(
  "bcel-scatter",
  async (part, context) => {
    const equations = await openPart(part, context);
    return {
      async estimate(theta, evaluation) {
        const unknown = { logLikelihood: 0, extras: [NaN] };
        const observed = (await equations.at(theta, evaluation))?.rows;
        const factor = observed && ridgeFactor(sampleMoments(observed).covariance, observed.width);
        const { values, lengths } = await context.simulateData(evaluation.simulations(theta, 1));
        const simulated = lengths[0] > 0 ? await equations.of?.(theta, values.subarray(0, lengths[0])) : undefined;
        if (!observed || !factor || !simulated || simulated.count < 2) return unknown;
        const unbiased = (scatter(simulated, factor) * simulated.count) / (simulated.count - 1);
        return { logLikelihood: 0, extras: [unbiased / scatter(observed, factor)] };
      },
    };
  },
);

/** Simulated rows. The first leaves an error of about 2% in the width, and the second about 5%. */
const [WANTED_ROWS, FEWEST_ROWS] = [2000, 200];

/**
 * The power that gives the likelihood the model's scatter at θ, or null if too few simulations succeed or can be paid
 * for. It is at most one, so data that vary more than the model allows keep their own width.
 */
export async function modelPower(
  scope: Scope,
  equations: Part<Equations>,
  theta: Float64Array,
): Promise<number | null> {
  const { rows } = modelOf(scope.problem);
  const count = Math.min(Math.ceil(WANTED_ROWS / rows), Math.floor(scope.remaining));
  if (count * rows < FEWEST_ROWS) return null;
  const estimator = { part: scatterRatio(equations), simulationsEach: 1, extras: ["scatterRatio"] };
  const estimates = await scope.step("scatter", (inner) => replicateEstimates(inner, estimator, theta, count));
  const ratios = columnOf(estimates, 1).filter(Number.isFinite);
  return ratios.length * rows < FEWEST_ROWS ? null : clamp(1 / mean(ratios), 1 / rows ** 2, 1);
}
