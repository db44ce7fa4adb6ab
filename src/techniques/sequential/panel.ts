// The rivals together. Their log-likelihoods are added with weights, so a region that any trusted rival rules out is out.
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Points, Weigh } from "../../samplers/annealing/moves.js";
import { addScaled } from "../../stats/linear/vectors.js";
import { type Network, predict } from "../../stats/networks/network.js";
import { softplus } from "../../stats/numerics/special.js";
import type { Prior } from "../../stats/priors/prior.js";
import { type Coverage, logCoverage } from "./corpus.js";
import { type InputMap, inputsOf } from "./inputs.js";
import { type Query, type Rival, type Seen, openRival } from "./rivals.js";

export interface Panel {
  rivals: Rival[];
  weights: number[];
  inputs: InputMap;
  coverage: Coverage;
  /** Below this log intensity the corpus has next to no simulations, and the networks are not believed. */
  edge: number;
  usability: Network[];
}

export interface Placed extends Query {
  /** The log chance that a simulation there is usable, as the observed data are. */
  logUsable: Float64Array;
  /** The log intensity of all simulations, less the edge's. */
  depth: Float64Array;
}

/** Past the edge, the posterior is made to fall with this power of the corpus's intensity. */
const CONFINEMENT = 2;

export function place(prior: Prior, panel: Panel, points: Points): Placed {
  const inputs = inputsOf(prior, panel.inputs, points.thetas);
  const odds = new Float64Array(inputs.count);
  for (const network of panel.usability) addScaled(odds, 1 / panel.usability.length, predict(network, inputs).values);
  const logUsable = panel.usability.length > 0 ? odds.map((value) => -softplus(-value)) : odds;
  const depth = logCoverage(panel.coverage, points.latents, points.logPriors).map((log) => log - panel.edge);
  const covered = depth.map((value, i) => Math.max(value, 0) + Math.max(logUsable[i], -5));
  return { ...points, inputs, logCoverage: covered, logUsable, depth };
}

export const panelLikelihood: (settings: { panel: Panel; seen: Seen }) => Part<Weigh> = definePart(
  "sequential-likelihood",
  ({ panel, seen }, { prior }): Weigh => {
    const voices = panel.rivals.flatMap((rival, r) =>
      panel.weights[r] > 0 ? [{ weight: panel.weights[r], likelihood: openRival(rival, prior, seen) }] : [],
    );
    return (points) => {
      const placed = place(prior, panel, points);
      const total = new Float64Array(points.thetas.count);
      for (const { weight, likelihood } of voices) addScaled(total, weight, likelihood(placed, [total.length]));
      const factors = placed.depth.map((depth, i) => placed.logUsable[i] + CONFINEMENT * Math.min(depth, 0));
      return Promise.resolve([factors, total]);
    };
  },
);
