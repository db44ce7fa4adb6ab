// Proposals that do not adapt.
import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Move } from "../../samplers/metropolis-steps.js";
import type { Proposal } from "../../samplers/proposal.js";
import { multiplyLower } from "../../stats/linear/linalg.js";
import { rowsFrom } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";

/** Normal steps with these sds on the parameters' own scales. */
export const naturalWalk: (sds: Float64Array) => Part<Move> = definePart("natural-walk", (sds, { prior }) => {
  const space = new Space(prior, "unbounded");
  return {
    propose(current, random, out) {
      const theta = space.toParameters(current);
      const next = theta.map((value, j) => {
        const step = sds[j] * random.normal();
        return value + (prior.supports[j].discrete ? Math.round(step) : step);
      });
      out.set(current);
      if (!prior.contains(next)) return -Infinity;
      out.set(space.toLatent(next, random));
      // The walk is symmetric in θ, so the ratio only undoes the Jacobians in the latent prior.
      const logJacobian = (latent: Float64Array, at: Float64Array): number =>
        space.logDensity(latent, at) - prior.logDensity(at);
      return logJacobian(current, theta) - logJacobian(out, next);
    },
  };
});

/** Tails heavy enough for an occasional long step, with a finite kurtosis. */
const DEGREES = 5;

export function studentStep(factor: Float64Array, current: Float64Array, random: Random, out: Float64Array): number {
  const scale = 1 / Math.sqrt(random.gamma(DEGREES / 2, DEGREES / 2));
  const step = multiplyLower(
    factor,
    current.map(() => scale * random.normal()),
  );
  for (let j = 0; j < step.length; j++) out[j] = current[j] + step[j];
  return 0;
}

/** Multivariate t steps on five degrees of freedom, given the Cholesky factor of their scale in the unbounded space. */
export const studentWalk: (factor: Float64Array) => Part<Move> = definePart("student-walk", (factor) => ({
  propose: (current, random, out) => studentStep(factor, current, random, out),
}));

/** Independent draws mix fastest where the proposal fits, so they get most of the steps. */
const INDEPENDENT_SHARE = 0.75;

/** Mostly independent draws, which can jump between modes, and otherwise t steps, which can leave their tails. */
export const jumps: (settings: { proposal: Part<Proposal>; factor: Float64Array }) => Part<Move> = definePart(
  "jumps",
  async ({ factor, ...settings }, context) => {
    const { prior } = context;
    const proposal = await openPart(settings.proposal, context);
    const [unbounded, natural] = [new Space(prior, "unbounded"), new Space(prior, "natural")];
    /** A whole number keeps its place in its cell, which is the same in both spaces. */
    const convert = (latent: Float64Array, from: Space, to: Space): Float64Array =>
      to.toLatent(from.toParameters(latent)).map((value, j) => (prior.supports[j].discrete ? latent[j] : value));
    const [theta, drawn] = [new Float64Array(prior.dimension), new Float64Array(prior.dimension)];
    return {
      propose(current, random, out) {
        if (random.uniform() > INDEPENDENT_SHARE) return studentStep(factor, current, random, out);
        proposal.draw(random, theta, drawn);
        out.set(convert(drawn, natural, unbounded));
        // The ratio of the prior to the proposal is the same in any coordinates.
        const [back, forth] = proposal.logWeights(rowsFrom([convert(current, unbounded, natural), drawn]));
        return unbounded.logDensity(current) - back - (unbounded.logDensity(out) - forth);
      },
    };
  },
);
