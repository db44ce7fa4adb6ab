// Turns sweeps, whose components come in any order and number, into draws with fixed names. The reference is the best
// sweep among those with the likeliest number of clusters.
import type { Outcome } from "../../../method-runtime/outcome.js";
import type { Warning } from "../../../platform/errors.js";
import { formatNumber } from "../../../platform/phrases.js";
import { effectiveSizes } from "../../../samplers/chain-checks.js";
import { dot } from "../../../stats/linear/linalg.js";
import { type Rows, asRows, indicesWhere, pickRows, rowOf, rowsFrom } from "../../../stats/numerics/rows.js";
import { minimum, sum } from "../../../stats/samples/describe.js";
import { effectiveSize, weightsFromLogs } from "../../../stats/samples/weighted.js";
import { countShares, likeliestCount } from "../counts.js";
import type { Points } from "./points.js";
import {
  type Cluster,
  type Snapshot,
  type Sweep,
  type SweepInput,
  classify,
  covarianceRoot,
  describeComponent,
} from "./sweeps.js";

/** The relative entropy from one cluster to another, taking each column alone. */
function divergence(from: Cluster, to: Cluster): number {
  let total = 0;
  for (let j = 0; j < from.mean.length; j++) {
    const ratio = (from.sd[j] / to.sd[j]) ** 2;
    total += ratio - 1 - Math.log(ratio) + ((from.mean[j] - to.mean[j]) / to.sd[j]) ** 2;
  }
  return total / 2;
}

function nearest(cluster: Cluster, candidates: readonly Cluster[]): number {
  const gaps = candidates.map((candidate) => divergence(cluster, candidate));
  return gaps.indexOf(minimum(gaps));
}

/** The one cluster with the same share, mean and variance as several. */
function merged(parts: readonly Cluster[]): Cluster {
  if (parts.length === 1) return parts[0];
  const share = sum(parts.map((part) => part.share));
  const average = (value: (part: Cluster) => number): number =>
    sum(parts.map((part) => part.share * value(part))) / share;
  const mean = parts[0].mean.map((_, j) => average((part) => part.mean[j]));
  const sd = mean.map((centre, j) => Math.sqrt(average((part) => part.sd[j] ** 2 + (part.mean[j] - centre) ** 2)));
  return { share, mean, sd };
}

/** A sweep's clusters, joined by the reference cluster nearest each. One that gets none has no share, and the shape of the cluster that covers it. */
function aligned({ clusters }: Sweep, reference: readonly Cluster[]): Cluster[] {
  const homes = clusters.map((cluster) => nearest(cluster, reference));
  return reference.map((target, r) => {
    const parts = clusters.filter((_, c) => homes[c] === r);
    return parts.length > 0 ? merged(parts) : { ...clusters[nearest(target, clusters)], share: 0 };
  });
}

function drawNames(clusters: number, size: number): string[] {
  const labels = Array.from({ length: clusters }, (_, c) => c + 1);
  const cells = labels.flatMap((c) =>
    Array.from({ length: size }, (_, j) => (size === 1 ? `[${c}]` : `[${c}][${j + 1}]`)),
  );
  return [
    "clusters",
    ...labels.map((c) => `share[${c}]`),
    ...cells.map((cell) => `mean${cell}`),
    ...cells.map((cell) => `sd${cell}`),
  ];
}

/** The clusters by their means in the first column, and then the lesser components that are some point's likeliest. */
function inOrder({ mixture, clusters }: Snapshot, points: Points): Rows {
  const winners = new Set(classify(points, mixture).labels);
  return pickRows(mixture, [
    ...[...clusters].sort((a, b) => rowOf(mixture, a)[1] - rowOf(mixture, b)[1]),
    ...indicesWhere(mixture.count, (c) => winners.has(c) && !clusters.includes(c)),
  ]);
}

/**
 * The prior adds size × scale² times a column's variance to a cluster's scatter. That matters when it is over a fifth of
 * the cluster's variance, and moves its sd by more than the sd's own error, which is 1 / √(2 × evidence) of it.
 */
function isSetByPrior({ share, sd }: Cluster, { points, power, clusterScale }: SweepInput): boolean {
  const { size, count, factor } = points;
  const evidence = share * power * count;
  return sd.some((own, j) => {
    const whole = rowOf(asRows(factor, size), j);
    const part = (size * clusterScale ** 2 * dot(whole, whole)) / ((size + evidence) * own ** 2);
    return part > Math.max(0.2, 2 / Math.sqrt(evidence));
  });
}

function mixtureWarnings(input: SweepInput, clusters: readonly Cluster[]): Warning[] {
  const warnings: Warning[] = [];
  if (input.components > 1 && clusters.length >= 0.9 * input.components) {
    const message = `The posterior uses ${clusters.length} of the ${input.components} components, so it may want more. Raise components, or lower alpha.`;
    warnings.push({ code: "components-exhausted", message });
  }
  if (clusters.some((cluster) => isSetByPrior(cluster, input))) {
    const cure = input.isPriorGiven
      ? "Lower componentPrior.scale to about a cluster's variance."
      : `Lower clusterScale from ${formatNumber(input.clusterScale)} to about a cluster's sd over that of all the data.`;
    const message = `Some clusters are narrower than the prior expects, so it inflates their sd. ${cure}`;
    warnings.push({ code: "prior-dominates", message });
  }
  return warnings;
}

/** `sweeps` are those of equally long chains, one chain after another. */
export function summarizeMixture(
  input: SweepInput,
  sweeps: readonly Sweep[],
  snapshots: readonly Snapshot[],
  chains: number,
): Omit<Outcome, "stopReason"> {
  const { points } = input.target ?? input;
  const weights = input.target && weightsFromLogs(Float64Array.from(sweeps, ({ logWeight = 0 }) => logWeight));
  const clusterCounts = countShares(
    sweeps.map(({ clusters }) => clusters.length),
    weights,
  );
  const clusters = likeliestCount(clusterCounts);
  const best = snapshots
    .filter((snapshot) => snapshot.clusters.length === clusters)
    .reduce((a, b) => (b.logLikelihood > a.logLikelihood ? b : a));
  const mixture = inOrder(best, points);
  const { labels } = classify(points, mixture);
  const components = Array.from({ length: mixture.count }, (_, c) => {
    const root = covarianceRoot(rowOf(mixture, c), points);
    const rows = Array.from(points.centre, (_value, j) => rowOf(root, j));
    return {
      ...describeComponent(rowOf(mixture, c), points),
      covariance: rows.map((a) => rows.map((b) => dot(a, b))),
      observations: labels.reduce((total, label) => total + Number(label === c), 0),
    };
  });
  const reference = components.slice(0, clusters);
  const rows = sweeps.map((sweep) => {
    const parts = aligned(sweep, reference);
    return [
      sweep.clusters.length,
      ...parts.map(({ share }) => share),
      ...parts.flatMap(({ mean }) => [...mean]),
      ...parts.flatMap(({ sd }) => [...sd]),
    ];
  });
  const draws = { names: drawNames(clusters, points.size), rows: rowsFrom(rows), weights: null, chains };
  // Weights and slow mixing each cost a share of the draws.
  const share = weights ? effectiveSize(weights) / weights.length : 1;
  return {
    draws: weights
      ? { ...draws, weights, chains: 0, ess: effectiveSizes(draws).map((ess) => Math.max(1, share * ess)) }
      : draws,
    warnings: mixtureWarnings(input, reference),
    details: { clusters, clusterCounts, components, assignments: labels.map((label) => label + 1) },
  };
}
