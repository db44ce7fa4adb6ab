// The proposal of a generation: a Gaussian on each surviving particle.
import { type Part, definePart } from "../../method-runtime/task.js";
import {
  type Proposal,
  kernelMixture,
  mixtureProposal,
  spreadFactor,
  truncatedProposal,
} from "../../samplers/proposal.js";
import type { MixtureSpec } from "../../stats/densities/gaussian.js";
import { LocalMixture, type LocalMixtureSpec, neighbourFactors } from "../../stats/densities/local-mixture.js";
import { logDeterminant } from "../../stats/linear/linalg.js";
import {
  type Rows,
  indicesWhere,
  joinRows,
  joinValues,
  mapRows,
  pick,
  pickRows,
  rowOf,
  rowsFrom,
} from "../../stats/numerics/rows.js";
import { LOG_2PI } from "../../stats/numerics/special.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import {
  effectiveSize,
  equalWeights,
  normalise,
  weightedMoments,
  weightsFromLogs,
} from "../../stats/samples/weighted.js";

export interface KernelSettings {
  kernel: "auto" | "local" | "global";
  /** A local kernel takes half of it. */
  kernelScale: number;
}

const localProposal: (mixture: LocalMixtureSpec) => Part<Proposal> = definePart(
  "local-proposal",
  (mixture, { prior }) => truncatedProposal(prior, new LocalMixture(mixture), 0),
);

/** Few enough to follow a bend or one of several modes, and enough for a steady covariance. */
const NEIGHBOUR_SHARE = 0.2;
/** Finding neighbours takes time of the order of the square of this. */
const MOST_CENTRES = 1000;
/** One wide Gaussian over the whole population bounds the weights in the tails that narrow kernels cover thinly. */
const DEFENCE = { share: 0.2, variance: 6 } as const;
/** Above two dimensions the particles leave holes that narrow kernels do not fill, so this share has the global shape. */
const GLOBAL_SHARE = 0.42;
/** At one half, the proposal would be √(prior × posterior), which gives the most effective draws for a simulation. */
const TILT = 0.1;
/** Their share of the proposal, and the share of them that shapes each one's kernel. */
const SCOUTS = { share: 0.35, neighbours: 0.3 } as const;

/** Local kernels cost effective draws, so they must describe the particles better than one Gaussian by this log factor. */
const WORTHWHILE = 0.3;

/** Shifts the kernels' weights towards where the prior is high and the particles are few. */
function tilted(prior: Prior, { centres, weights }: LocalMixtureSpec, logDensities: Float64Array): Float64Array {
  const space = new Space(prior, "natural");
  return weightsFromLogs(
    logDensities.map(
      (logDensity, i) => Math.log(weights[i]) + TILT * (space.logDensity(rowOf(centres, i)) - logDensity),
    ),
  );
}

/** The mean log density of the particles, each without its own kernel, less that under a Gaussian with their moments. */
function gainOverGaussian(
  { centres, weights, factors }: LocalMixtureSpec,
  logDensities: Float64Array,
  logVolume: number,
): number {
  const logPeak = -0.5 * centres.width * LOG_2PI;
  const gaussian = logPeak - logVolume - centres.width / 2;
  return logDensities.reduce((gain, logDensity, i) => {
    const ownShare = weights[i] * Math.exp(logPeak - logDeterminant(rowOf(factors, i)) - logDensity);
    return gain + weights[i] * (logDensity + Math.log1p(-Math.min(ownShare, 0.999)) - gaussian);
  }, 0);
}

type Component = LocalMixtureSpec & { share: number };

function mixed(components: readonly Component[]): LocalMixtureSpec {
  const used = components.filter(({ share }) => share > 0);
  return {
    centres: joinRows(used.map(({ centres }) => centres)),
    factors: joinRows(used.map(({ factors }) => factors)),
    weights: joinValues(used.map(({ weights, share }) => weights.map((weight) => weight * share))),
  };
}

function withOneShape({ centres, weights, factor }: MixtureSpec): LocalMixtureSpec {
  return { centres, weights, factors: mapRows(centres, factor.length, () => factor) };
}

/** The nearest-neighbour kernel of Filippi, Barnes, Cornebise and Stumpf. Null where the global one is to be used. */
function localKernels(
  prior: Prior,
  mixture: MixtureSpec,
  { kernel, kernelScale }: KernelSettings,
): LocalMixtureSpec | null {
  const fewest = 10 * prior.dimension;
  const isSparse = Math.min(effectiveSize(mixture.weights), MOST_CENTRES / 2) < 2 * fewest;
  if (kernel === "global" || isSparse) return null;

  const stride = Math.ceil(mixture.centres.count / MOST_CENTRES);
  const used = indicesWhere(mixture.centres.count, (i) => i % stride === 0);
  const centres = pickRows(mixture.centres, used);
  const neighbours = Math.max(fewest, Math.round(NEIGHBOUR_SHARE * centres.count));
  const factors = neighbourFactors(centres, mixture.factor, neighbours, kernelScale / 2);
  const local = { centres, factors, weights: normalise(pick(mixture.weights, used)) };
  const logDensities = new LocalMixture(local).logDensities(centres);
  const logVolume = logDeterminant(mixture.factor) - 0.5 * prior.dimension * Math.log(kernelScale);
  if (kernel === "auto" && gainOverGaussian(local, logDensities, logVolume) < WORTHWHILE) return null;

  const weights = tilted(prior, local, logDensities);
  const wide = withOneShape({
    centres: rowsFrom([weightedMoments(centres, weights).mean]),
    weights: Float64Array.of(1),
    factor: mixture.factor.map((value) => value * Math.sqrt(DEFENCE.variance / kernelScale)),
  });
  const globalShare = prior.dimension > 2 ? GLOBAL_SHARE : 0;
  return mixed([
    { share: 1 - DEFENCE.share - globalShare, centres, factors, weights },
    { share: DEFENCE.share, ...wide },
    { share: globalShare, ...withOneShape({ centres, weights, factor: mixture.factor }) },
  ]);
}

/** Narrow kernels of equal weight, since a scout's own weight says how much mass is near it and not how well it fits. */
function scoutKernels(prior: Prior, scouts: Rows): LocalMixtureSpec {
  const weights = equalWeights(scouts.count);
  const factor = spreadFactor(new Space(prior, "natural"), scouts, weights, 1);
  const neighbours = Math.ceil(SCOUTS.neighbours * scouts.count);
  return { centres: scouts, weights, factors: neighbourFactors(scouts, factor, neighbours, 1) };
}

/**
 * `scouts` are the few particles nearest the data. Where a wide region fits roughly and a narrow one well, the wide one
 * holds the mass until the tolerance is low, and kernels that follow the mass spend the budget there.
 */
export function proposalAround(
  prior: Prior,
  latents: Rows,
  weights: Float64Array,
  settings: KernelSettings,
  scouts?: Rows,
): Part<Proposal> {
  const mixture = kernelMixture(prior, latents, weights, settings.kernelScale);
  const local = localKernels(prior, mixture, settings);
  if (!scouts) return local ? localProposal(local) : mixtureProposal({ mixture, priorShare: 0 });
  return localProposal(
    mixed([
      { share: 1 - SCOUTS.share, ...(local ?? withOneShape(mixture)) },
      { share: SCOUTS.share, ...scoutKernels(prior, scouts) },
    ]),
  );
}
