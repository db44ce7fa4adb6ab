import type { Rows } from "../stats/numerics/rows.js";
import { equalWeights } from "../stats/samples/weighted.js";

/** A posterior sample of the free parameters. */
export interface Draws {
  names: string[];
  rows: Rows;
  /** They sum to one, and are negative where a draw carries a negative sign. Null when all are equal. */
  weights: Float64Array | null;
  /** The number of equally long chains, stored one after another. Zero for draws that are not from chains. */
  chains: number;
  /** For each parameter, when the weights and chains alone would overstate it (nested or resampled draws, say). */
  ess?: number[];
}

export function weightsOf(draws: Draws): Float64Array {
  return draws.weights ?? equalWeights(draws.rows.count);
}

/** Counted from 1. */
export function chainOf(draws: Draws, index: number): number {
  return Math.floor((index * draws.chains) / draws.rows.count) + 1;
}
