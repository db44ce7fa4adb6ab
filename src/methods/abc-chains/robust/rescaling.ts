// Finds the posterior, and there estimates by simulation the sensitivity H and the variability J = B Bᵀ of the
// equations. The summary is then η = B⁻¹ Ψ (Ruli, Sartori and Ventura, equation 4), and the proposal the sandwich.
import { Matrix, QrDecomposition } from "ml-matrix";
import { modelOf } from "../../../method-runtime/problem.js";
import type { Scope } from "../../../method-runtime/scope.js";
import { partOf } from "../../../method-runtime/simulator.js";
import { type Part, definePart, openPart, piecesOf } from "../../../method-runtime/task.js";
import type { Likelihood } from "../../../samplers/likelihood.js";
import { flatten, locatePosterior } from "../../../samplers/locate.js";
import { sampleFrame, squaredDistance } from "../../../stats/linear/frame.js";
import { dot, invertLower, logDeterminant } from "../../../stats/linear/linalg.js";
import { type Rows, columnsOf, fromColumns, makeRows, mapRows, rowOf, rowsFrom } from "../../../stats/numerics/rows.js";
import { clamp } from "../../../stats/numerics/special.js";
import type { Prior } from "../../../stats/priors/prior.js";
import { Space } from "../../../stats/priors/space.js";
import { RidgeDesign, predictions } from "../../../stats/regression/ridge.js";
import { maximum } from "../../../stats/samples/describe.js";
import type { DataBatch } from "../../../stats/samples/summaries.js";
import { equalWeights, weightedQuantiles } from "../../../stats/samples/weighted.js";
import type { Particles } from "../../../techniques/acceptance/particles.js";
import type { Distance } from "../../../techniques/distances/distance.js";
import { type Gauge, type Region, amongPoints, proposalNear, runSurvey, thinRegion } from "../survey.js";
import { plannedSimulations } from "../tolerance.js";
import type { Equations, Solved } from "./equations.js";

/** Null if the simulation failed. */
function dataSet({ values, stride, lengths }: DataBatch, index: number): Float64Array | null {
  return lengths[index] > 0 ? values.subarray(index * stride, index * stride + lengths[index]) : null;
}

/** The norm of `matrix` × (Ψ(simulated) - Ψ(observed)). Any consistency term cancels in the difference (Lemma 3.1). */
const rescaledDistance: (settings: { equations: Part<Equations>; matrix: Rows }) => Part<Distance> = definePart(
  "rescaled-equations",
  async ({ matrix, ...settings }, context) => {
    const equations = await openPart(settings.equations, context);
    const data = (modelOf(context.problem).observed as Rows).values;
    const observed = Array.from(await equations.evaluate(data));
    const { count: size, width } = matrix;
    const atOnce = Math.ceil(2 ** 18 / data.length);
    return {
      async measure(request) {
        const distances = new Float64Array(request.count).fill(Infinity);
        const summaries = makeRows(request.count, size);
        for (const { from, to } of piecesOf({ from: 0, to: request.count }, atOnce)) {
          const batch = await context.simulateData(partOf(request, from, to));
          for (let i = from; i < to; i++) {
            const simulated = dataSet(batch, i - from);
            if (!simulated) continue;
            const values = await equations.evaluate(simulated);
            let squares = 0;
            for (let k = 0; k < size; k++) {
              let total = 0;
              for (let j = 0; j < width; j++) total += matrix.values[k * width + j] * (values[j] - observed[j]);
              summaries.values[i * size + k] = total;
              squares += total * total;
            }
            if (squares < Infinity) distances[i] = Math.sqrt(squares);
          }
        }
        return { distances, summaries };
      },
    };
  },
);

function gaugeOf({ part, names }: Solved, matrix: Rows): Gauge {
  const { count } = matrix;
  return {
    part: rescaledDistance({ equations: part, matrix }),
    simulationsEach: 1,
    observed: {
      names: count === names.length ? names : Array.from({ length: count }, (_, k) => `combination[${k + 1}]`),
      values: new Float64Array(count),
    },
    recorded: count,
  };
}

/** A Gaussian fitted to the rough statistics. It only guides the search, so its covariance may be made regular. */
const roughLikelihood: (settings: { solved: Solved; count: number }) => Part<Likelihood> = definePart(
  "rough-equations",
  async ({ solved: { part, roughTarget }, count }, context) => {
    const equations = await openPart(part, context);
    return {
      async estimate(theta, evaluation) {
        const batch = await context.simulateData(evaluation.simulations(theta, count));
        const rows: number[][] = [];
        for (let i = 0; i < count; i++) {
          const data = dataSet(batch, i);
          const row = data && Array.from(await equations.rough(data));
          if (row?.every(Number.isFinite)) rows.push(row);
        }
        if (rows.length < 3) return { logLikelihood: -Infinity };
        const frame = sampleFrame(rowsFrom(rows), 1e-6);
        const square = squaredDistance(frame, Float64Array.from(roughTarget));
        return { logLikelihood: Math.log(rows.length / count) - logDeterminant(frame.factor) - 0.5 * square };
      },
    };
  },
);

/**
 * H is from the regression of Ψ on the parameters, and J from its values at the centre. With more equations than parameters only the combinations that the parameters move
 * are kept, as the model could not match the rest by any choice of them.
 */
function linearise(
  space: Space,
  { thetas, summaries }: Particles,
  atCentre: Rows,
): { matrix: Rows; logLikelihoods: Float64Array } {
  const latents = space.toLatentRows(thetas);
  const design = new RidgeDesign(latents, equalWeights(latents.count));
  const fits = columnsOf(summaries).map((column) => design.fit(column, false));
  const means = fits.map((fit) => predictions(fit, latents));

  const inverse = Matrix.from1DArray(fits.length, fits.length, invertLower(sampleFrame(atCentre).factor).values);
  const sensitivity = inverse.mmul(new Matrix(fits.map(({ slopes }) => Array.from(slopes))));
  const rescaling =
    fits.length > latents.width ? new QrDecomposition(sensitivity).orthogonalMatrix.transpose().mmul(inverse) : inverse;
  const matrix = rowsFrom(rescaling.to2DArray());
  const logLikelihoods = mapRows(fromColumns(means), 1, (mean) => {
    let total = 0;
    for (let k = 0; k < matrix.count; k++) total -= 0.5 * dot(rowOf(matrix, k), mean) ** 2;
    return [total];
  }).values;
  return { matrix, logLikelihoods };
}

function unit(index: number, size: number): Float64Array {
  return new Float64Array(size).with(index, 1);
}

/** Each parameter's median, or the heaviest point if the constraints rule that out. */
function middleOf(prior: Prior, { thetas, weights }: Region): Float64Array {
  const medians = Float64Array.from(columnsOf(thetas), (column) => weightedQuantiles(column, weights, [0.5])[0]);
  return prior.contains(medians) ? medians : rowOf(thetas, weights.indexOf(maximum(weights)));
}

export interface Rescaled {
  gauge: Gauge;
  /** The prior times the normal approximation, whose covariance is the sandwich H⁻¹ J H⁻ᵀ. */
  region: Region;
}

/** Each round linearises about the last one's posterior, and the first starts from a rough one. */
const ROUNDS = 3;

/** The simulations of one point in the search. */
export function roughCount(equations: number): number {
  return 2 * equations + 10;
}

export async function rescale(outer: Scope, solved: Solved): Promise<Rescaled> {
  const { dimension } = outer.prior;
  const size = solved.names.length;
  const planned = plannedSimulations(outer.problem, outer.remaining);
  const each = roughCount(size);
  const location = await locatePosterior(outer, {
    estimator: () => ({ part: roughLikelihood({ solved, count: each }), simulationsEach: each, extras: [] }),
    simulationsEach: each,
    simulations: 0.25 * planned,
    cure: "Every simulation failed, or gave equations that are not finite. Mend the model, or narrow the priors.",
    span: [0, 0.7],
  });
  const raw = gaugeOf(solved, rowsFrom(solved.names.map((_, r) => unit(r, size))));
  const count = Math.floor(clamp(planned / 80, 5 * (size + dimension), 600 + 200 * dimension));
  return outer.loop<Rescaled>("sandwich", { gauge: raw, region: location }, async ({ region }, scope, round) => {
    const proposal = proposalNear(scope, region, Math.min(0.5, 2 / dimension));
    const { near } = await runSurvey(scope, "points", { proposal, gauge: raw, count });
    const centre = amongPoints(rowsFrom([middleOf(scope.prior, region)]));
    const noise = await runSurvey(scope, "centre", { proposal: centre, gauge: raw, count: Math.ceil(count / 2) });
    const { matrix, logLikelihoods } = linearise(new Space(scope.prior, "unbounded"), near, noise.near.summaries);
    const { weights } = flatten(near.logWeights.map((logWeight, i) => logWeight + logLikelihoods[i]));
    return {
      state: { gauge: gaugeOf(solved, matrix), region: thinRegion({ ...near, weights }, scope.random("region")) },
      done: round + 1 === ROUNDS,
    };
  });
}
