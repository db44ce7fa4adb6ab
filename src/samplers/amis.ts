// Adaptive multiple importance sampling (Cornuet, Marin, Mira and Robert, "Adaptive multiple importance sampling").
// Each proposal is a multivariate t fitted to all draws so far, and every draw is weighed against the mixture of all.
import { type Part, definePart } from "../method-runtime/task.js";
import { type Frame, squaredDistance, unwhiten } from "../stats/linear/frame.js";
import { logDeterminant } from "../stats/linear/linalg.js";
import { type Rows, joinValues, rowOf } from "../stats/numerics/rows.js";
import { logGamma, logSumExp } from "../stats/numerics/special.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { weightsFromLogs } from "../stats/samples/weighted.js";
import { type Scheme, poolEss } from "./generations.js";
import { type Evaluated, hasWeight, joinEvaluated } from "./importance.js";
import { type Cloud, flatten } from "./locate.js";
import { type Density, type Proposal, frameOf, fromPrior, truncatedProposal } from "./proposal.js";

/** As in the paper: the heaviest tails that have a variance. */
const DEGREES = 3;
/** Draws inside the prior from which a proposal's mass there is estimated, to within about 1%. */
const MASS_HITS = 4000;

function studentT(shape: Frame): Density {
  const { centre, factor } = shape;
  const size = centre.length;
  const constant =
    logGamma((DEGREES + size) / 2) -
    logGamma(DEGREES / 2) -
    (size / 2) * Math.log(DEGREES * Math.PI) -
    logDeterminant(factor);
  return {
    sample(random, out) {
      const stretch = 1 / Math.sqrt(random.gamma(DEGREES / 2, DEGREES / 2));
      out.set(
        unwhiten(
          shape,
          centre.map(() => stretch * random.normal()),
        ),
      );
    },
    logDensities: (points) =>
      Float64Array.from(
        { length: points.count },
        (_, i) => constant - ((DEGREES + size) / 2) * Math.log1p(squaredDistance(shape, rowOf(points, i)) / DEGREES),
      ),
  };
}

const studentProposal: (shape: Frame) => Part<Proposal> = definePart("student-proposal", (shape, { prior }) =>
  truncatedProposal(prior, studentT(shape), 0),
);

/** A proposal that has been used. With no shape it is the prior. */
interface Component {
  shape: Frame | null;
  /** Its draws over its mass inside the prior's bounds and constraints, since draws outside are made again. */
  logCount: number;
}

interface History {
  next: Frame | null;
  components: Component[];
  all: Evaluated | null;
  /** At each draw, the log of the components' sum. */
  logMixture: Float64Array;
  history: number[];
}

function logMassInside(space: Space, shape: Frame | null): number {
  const { prior } = space;
  const random = new Random(keyFromSeed("mass inside"));
  const density = shape && studentT(shape);
  const [latent, theta] = [new Float64Array(prior.dimension), new Float64Array(prior.dimension)];
  let [hits, tries] = [0, 0];
  for (; hits < MASS_HITS && tries < 100 * MASS_HITS; tries++) {
    density?.sample(random, latent);
    hits += Number(density ? prior.contains(space.toParameters(latent, theta)) : prior.trySample(random, theta));
  }
  return Math.log(Math.max(hits, 1) / tries);
}

export function amisScheme(prior: Prior, start: Cloud | null): Scheme<History> {
  const space = new Space(prior, "natural");
  const logPriors = (latents: Rows): Float64Array =>
    Float64Array.from({ length: latents.count }, (_, i) => space.logDensity(rowOf(latents, i)));
  const logTerms = ({ shape, logCount }: Component, latents: Rows): Float64Array =>
    (shape ? studentT(shape).logDensities(latents) : logPriors(latents)).map((value) => value + logCount);
  const shapeOf = ({ latents, weights }: Cloud): Frame => frameOf(space, latents, weights);
  return {
    initial: { next: start && shapeOf(start), components: [], all: null, logMixture: new Float64Array(0), history: [] },
    proposal: ({ next }) => (next ? studentProposal(next) : fromPrior),
    absorb(state, generation) {
      const added = {
        shape: state.next,
        logCount: Math.log(generation.thetas.count) - logMassInside(space, state.next),
      };
      const components = [...state.components, added];
      const terms = components.map((component) => logTerms(component, generation.latents));
      const logMixture = joinValues([
        state.all
          ? logTerms(added, state.all.latents).map((term, i) => logSumExp([term, state.logMixture[i]]))
          : state.logMixture,
        generation.logWeights.map((_, i) => logSumExp(terms.map((term) => term[i]))),
      ]);
      const all = joinEvaluated(state.all ? [state.all, generation] : [generation]);
      all.logWeights = logPriors(all.latents).map((logPrior, i) => logPrior + all.logLikelihoods[i] - logMixture[i]);
      const ess = poolEss([all]);
      // While few draws carry the weight, a fit to them would collapse, so the latest generation is flattened instead.
      const next =
        ess >= 15 * (prior.dimension + 1)
          ? shapeOf({ latents: all.latents, weights: weightsFromLogs(all.logWeights) })
          : hasWeight([generation])
            ? shapeOf({ latents: generation.latents, weights: flatten(generation.logWeights).weights })
            : state.next;
      return { next, components, all, logMixture, history: [...state.history, ess] };
    },
    pool: ({ all }) => (all ? [all] : []),
    settled: () => true,
    report: ({ history }) => ({ details: { cumulativeEss: history }, warnings: [] }),
  };
}
