// The multivariate normal prior of a vector.
import { invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { logDeterminant } from "../linear/linalg.js";
import { cholesky } from "../numerics/numeric.js";
import { LOG_2PI } from "../numerics/special.js";
import type { PriorBlock, PriorKind } from "./schema.js";

export interface JointNormal {
  start: number;
  mean: Float64Array;
  factor: Float64Array;
  constant: number;
}

export function jointNormal(
  block: PriorBlock,
  kind: Extract<PriorKind, { dist: "multivariate-normal" }>,
  start: number,
): JointNormal {
  const size = block.size ?? 1;
  const { mean, covariance } = kind;
  const field = `prior.${block.name}`;
  if (mean.length !== size)
    throw invalid(`${field}.mean`, `It has ${counted(mean.length, "element")}. Give ${size}, as the parameter has.`);
  if (covariance.length !== size || covariance.some((row) => row.length !== size)) {
    throw invalid(`${field}.covariance`, `Give ${counted(size, "row")} of ${counted(size, "number")}.`);
  }
  const symmetric = covariance.every((row, i) =>
    row.every(
      (value, j) => Math.abs(value - covariance[j][i]) <= 1e-8 * Math.sqrt(Math.abs(row[i] * covariance[j][j])),
    ),
  );
  const factor = symmetric ? cholesky(covariance.flat()) : null;
  if (!factor) throw invalid(`${field}.covariance`, "Give a symmetric, positive definite matrix.");
  return { start, mean: Float64Array.from(mean), factor, constant: -0.5 * size * LOG_2PI - logDeterminant(factor) };
}
