import { Vector } from "posterity";
import { covariates } from "posterity/inputs";

export function simulate(theta: Vector, out: Vector): void {
  const start = theta[0];
  const capacity = theta[2];
  for (let row = 0; row < out.length; row++)
    out[row] = capacity / (1 + (capacity / start - 1) * Math.exp(-theta[1] * covariates.time[row]));
}
