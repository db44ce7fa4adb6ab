// How far to centre each parameter whose prior depends on others. A group that its own data pin down moves best in its
// own units, and one that they say little of moves best in those of its prior.
import type { Problem } from "../method-runtime/problem.js";
import { type Rows, rowOf } from "../stats/numerics/rows.js";
import type { Dependent } from "../stats/priors/elements.js";
import { linkFor } from "../stats/priors/links.js";
import type { Prior } from "../stats/priors/prior.js";
import type { Centring } from "../stats/priors/schema.js";
import { mean, sd } from "../stats/samples/describe.js";

const WEIGHTS: readonly number[] = Array.from({ length: 11 }, (_, k) => k / 10);

export function hasCentring({ dependents, supports }: Prior): boolean {
  return dependents.some(({ index }) => !supports[index].discrete);
}

/**
 * The weight whose latent is most like a Gaussian that is independent of the rest: the one with the least log sd less
 * the mean log Jacobian, which is the Kullback-Leibler divergence from such a Gaussian, up to a constant.
 */
function centringOf({ index, conditional }: Dependent, thetas: Rows): Centring | null {
  const draws = Array.from({ length: thetas.count }, (_, i) => rowOf(thetas, i)).flatMap((theta) => {
    const given = conditional.given(theta);
    if (given?.location === undefined) return [];
    const { location, scale = 1 } = given;
    return [{ location, scale, gap: linkFor(given, "unbounded").toLatent(theta[index]) - location }];
  });
  if (draws.length < 2) return null;
  const usual = Math.exp(mean(draws.map(({ scale }) => Math.log(scale))));
  // The scale is the geometric mean, so the mean log Jacobian is zero for every weight.
  const spreads = WEIGHTS.map((weight) =>
    sd(draws.map(({ location, scale, gap }) => weight * location + gap * (usual / scale) ** (1 - weight))),
  );
  return { weight: WEIGHTS[spreads.indexOf(Math.min(...spreads))] ?? 0, scale: usual };
}

/** The same problem, in the unbounded space that suits these draws of its posterior. */
export function centredFor(problem: Problem, prior: Prior, thetas: Rows): Problem {
  if (!hasCentring(prior)) return problem;
  const centring = prior.names.map((): Centring | null => null);
  for (const dependent of prior.dependents) centring[dependent.index] = centringOf(dependent, thetas);
  return { ...problem, prior: { ...problem.prior, centring } };
}
