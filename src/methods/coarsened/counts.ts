// The posterior of a count, such as the number of clusters.

export interface CountShare {
  count: number;
  probability: number;
}

/** The share of draws at each whole number that occurs, ascending. */
export function countShares(counts: ArrayLike<number>, weights: Float64Array | null = null): CountShare[] {
  const tally = new Map<number, number>();
  for (let i = 0; i < counts.length; i++) tally.set(counts[i], (tally.get(counts[i]) ?? 0) + (weights?.[i] ?? 1));
  const total = weights ? 1 : counts.length;
  return [...tally].sort(([a], [b]) => a - b).map(([count, times]) => ({ count, probability: times / total }));
}

export function likeliestCount(shares: readonly CountShare[]): number {
  return shares.reduce((best, share) => (share.probability > best.probability ? share : best)).count;
}
