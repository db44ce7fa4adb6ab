// An M-estimating function Ψ with its own parameters held at the estimate from the observed data.
import type { Part } from "../../../method-runtime/task.js";
import { JobError } from "../../../platform/errors.js";
import { normalCdf } from "../../../stats/numerics/special.js";

type Values = ArrayLike<number> | Promise<ArrayLike<number>>;

/** Each takes one data set. */
export interface Equations {
  evaluate(data: Float64Array): Values;
  /** Statistics that keep changing far from the data, where a bounded Ψ is flat. They serve only to find the posterior. */
  rough(data: Float64Array): Values;
}

export interface Solved {
  part: Part<Equations>;
  /** One for each equation. */
  names: string[];
  estimate: { name: string; value: number }[];
  /** What the rough statistics are near the posterior. */
  roughTarget: number[];
}

/** Where Huber's ψ is cut, in the equations for location and for scale. */
export interface Cuts {
  locationCut: number;
  scaleCut: number;
}

export function psi(z: number, cut: number): number {
  return z > cut ? cut : z < -cut ? -cut : z;
}

/** E ψ′(Z) for a standard normal Z. */
export function psiSlope(cut: number): number {
  return 2 * normalCdf(cut) - 1;
}

/** E ψ(Z)², which makes the scale's equation consistent at the normal. */
export function psiVariance(cut: number): number {
  return psiSlope(cut) - Math.sqrt(2 / Math.PI) * cut * Math.exp(-0.5 * cut * cut) + 2 * cut * cut * normalCdf(-cut);
}

export function noScale(): JobError {
  return new JobError(
    "no-robust-estimate",
    "So many of the data are equal, or fit exactly, that their robust scale is zero. Raise method.scaleCut, or use abc-smc.",
  );
}
