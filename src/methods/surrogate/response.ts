// The scale on which the Gaussian process models what was measured.
import { z } from "zod";
import { mean, minimum, sd } from "../../stats/samples/describe.js";

export const targetSchema = z.enum(["synthetic-likelihood", "log-discrepancy", "discrepancy"]);

export type Target = z.output<typeof targetSchema>;

export interface Response {
  target: Target;
  /** Minus the log synthetic likelihood is modelled as asinh((value - origin) / unit), softened, and a discrepancy is taken to be at least `origin` before its log. */
  origin: number;
  unit: number;
  /** These standardise the result. */
  centre: number;
  spread: number;
}

/** Beyond this, about ten units above the best value, the response grows only as a log of a log. */
const KNEE = 3;

/** Near a scale of zero the values have no bound, and one of them would make the process take the posterior for noise. */
function softened(warped: number): number {
  return warped > KNEE ? KNEE + Math.log1p(warped - KNEE) : warped;
}

/** The cap keeps the sinh of the result finite. */
function unsoftened(warped: number): number {
  return warped > KNEE ? KNEE + Math.expm1(Math.min(warped - KNEE, 6)) : warped;
}

export function toResponse({ target, origin, unit, centre, spread }: Response, value: number): number {
  const warped =
    target === "discrepancy"
      ? value
      : target === "log-discrepancy"
        ? Math.log(Math.max(value, origin))
        : softened(Math.asinh((value - origin) / unit));
  return (warped - centre) / spread;
}

export function fromResponse({ target, origin, unit, centre, spread }: Response, response: number): number {
  const warped = centre + spread * response;
  return target === "discrepancy"
    ? warped
    : target === "log-discrepancy"
      ? Math.exp(warped)
      : origin + unit * Math.sinh(unsoftened(warped));
}

/**
 * `best` are the values at the best points. The paper takes the log of minus the log likelihood, whose sign depends on the
 * summaries' units; asinh about the best value is linear over the posterior, and a log beyond it.
 */
export function responseFor(target: Target, values: Float64Array, best: Float64Array, dimension: number): Response {
  const smallest = minimum(values.filter((value) => value > 0));
  const origin = target === "synthetic-likelihood" ? minimum(best) : smallest < Infinity ? smallest / 2 : 1;
  const raw = { target, origin, unit: 3 + dimension, centre: 0, spread: 1 };
  const warped = values.map((value) => toResponse(raw, value));
  return { ...raw, centre: mean(warped), spread: sd(warped) || 1 };
}
