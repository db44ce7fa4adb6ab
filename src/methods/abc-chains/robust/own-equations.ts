// A model's own estimating function, solved on the observed data. None of this runs a simulation.
import { Matrix, solve } from "ml-matrix";
import { modelOf } from "../../../method-runtime/problem.js";
import { type Scope, runOnce } from "../../../method-runtime/scope.js";
import { type Part, type Task, type TaskContext, definePart, defineTask } from "../../../method-runtime/task.js";
import { counted } from "../../../platform/phrases.js";
import type { Likelihood } from "../../../samplers/likelihood.js";
import { locatePosterior } from "../../../samplers/locate.js";
import { spreadFactor } from "../../../samplers/proposal.js";
import { diagonalOf, dot, regularFactor, solveLower } from "../../../stats/linear/linalg.js";
import { sampleMoments } from "../../../stats/numerics/numeric.js";
import { type Rows, rowOf } from "../../../stats/numerics/rows.js";
import { Space } from "../../../stats/priors/space.js";
import { maximum } from "../../../stats/samples/describe.js";
import type { Equations, Solved } from "./equations.js";

async function termsOf(context: TaskContext, theta: Float64Array, data?: Float64Array): Promise<Rows> {
  const { model } = await context.simulator();
  const given = data ?? (modelOf(context.problem).observed as Rows).values;
  return model.estimatingFunction(context.prior.expand(theta), given);
}

function meanOf({ values, count, width }: Rows): Float64Array {
  const means = new Float64Array(width);
  for (let at = 0; at < values.length; at++) means[at % width] += values[at] / count;
  return means;
}

/** The Cholesky factor of the covariance of the terms' mean, or null if they are not all finite. */
function noiseOf(terms: Rows): Float64Array | null {
  if (!terms.values.every(Number.isFinite)) return null;
  const covariance = sampleMoments(terms).covariance.map((value) => value / terms.count);
  return regularFactor(covariance, new Float64Array(terms.width).fill(1e-6));
}

/** The continuously updated criterion of the generalised method of moments. */
const momentLikelihood: Part<Likelihood> = definePart<null, Likelihood>("moment-criterion", (_settings, context) => ({
  async estimate(theta) {
    const terms = await termsOf(context, theta);
    const factor = noiseOf(terms);
    const white = factor && solveLower(factor, meanOf(terms));
    return { logLikelihood: white ? -0.5 * dot(white, white) : -Infinity };
  },
}))(null);

/**
 * Gauss-Newton steps in the unbounded space, in units of `scales`. Whole numbers stay as they are. It awaits the model,
 * which `newton` cannot, and a climb by the gradient alone can overshoot onto the plateau at a prior's bound.
 */
const polishTask: Task<{ start: Float64Array; scales: Float64Array }, { theta: Float64Array; equations: number }> =
  defineTask("polish-estimate", async ({ start, scales }, _range, context) => {
    const space = new Space(context.prior, "unbounded");
    const terms = await termsOf(context, start);
    const factor = noiseOf(terms) as Float64Array;
    const gapsAt = async (point: Float64Array): Promise<Float64Array> => {
      const theta = space.toParameters(point);
      if (!context.prior.contains(theta)) return new Float64Array(terms.width).fill(NaN);
      return solveLower(factor, meanOf(await termsOf(context, theta)));
    };
    let latent = space.toLatent(start);
    let gaps = await gapsAt(latent);
    for (let round = 0, length = 1; round < 50 && length > 1e-3 && dot(gaps, gaps) > 1e-16; round++) {
      const jacobian = new Matrix(terms.width, latent.length);
      for (let j = 0; j < latent.length; j++) {
        const moved = await gapsAt(latent.with(j, latent[j] + 1e-4 * scales[j]));
        jacobian.setColumn(
          j,
          Array.from(moved, (value, r) => (value - gaps[r]) / 1e-4 || 0),
        );
      }
      const step = solve(jacobian, Matrix.columnVector(Array.from(gaps)), true).getColumn(0);
      const next = latent.map((value, j) => value - length * scales[j] * step[j]);
      const found = await gapsAt(next);
      if (dot(found, found) < dot(gaps, gaps)) [latent, gaps, length] = [next, found, 1];
      else length /= 4;
    }
    return { theta: space.toParameters(latent), equations: terms.width };
  });

const ownEquations: (theta: Float64Array) => Part<Equations> = definePart("own-equations", (theta, context) => {
  const evaluate = async (data: Float64Array): Promise<Float64Array> => meanOf(await termsOf(context, theta, data));
  return { evaluate, rough: evaluate };
});

export function tooFewEquations(equations: number, parameters: number): string | null {
  if (equations >= parameters) return null;
  return `${counted(equations, "equation")} cannot identify ${counted(parameters, "free parameter")}. Hold some constant, or use abc-smc.`;
}

export async function solveOwn(scope: Scope): Promise<Solved> {
  const { thetas, weights } = await locatePosterior(scope, {
    estimator: () => ({ part: momentLikelihood, simulationsEach: 0, extras: [] }),
    simulationsEach: 0,
    simulations: Infinity,
    cure: "The model's estimating function was not finite on the observed data. Check that the model allows them.",
  });
  const space = new Space(scope.prior, "unbounded");
  const { theta, equations } = await runOnce(scope, "polish", polishTask, {
    start: rowOf(thetas, weights.indexOf(maximum(weights))).slice(),
    scales: diagonalOf(spreadFactor(space, space.toLatentRows(thetas), weights, 1)),
  });
  return {
    part: ownEquations(theta),
    names: Array.from({ length: equations }, (_, r) => `equation[${r + 1}]`),
    estimate: scope.prior.names.map((name, j) => ({ name, value: theta[j] })),
    roughTarget: new Array<number>(equations).fill(0),
  };
}
