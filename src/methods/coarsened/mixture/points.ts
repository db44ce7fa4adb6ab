// A mixture's data in whitened coordinates. The paper's priors move with the data's mean and covariance, so this changes
// no answer, and it makes every column's units irrelevant.
import { invalid } from "../../../platform/errors.js";
import { counted, quoted } from "../../../platform/phrases.js";
import { logDeterminant } from "../../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../../stats/numerics/numeric.js";
import { fromColumns } from "../../../stats/numerics/rows.js";
import { type NamedTable, isConstant } from "../table.js";

/** As in the kernel. */
const BLOCK = 64;

export interface Points {
  /** By coordinate, each padded with zeros to whole blocks. */
  values: Float64Array;
  count: number;
  size: number;
  /** A row of the data is `centre + factor × point`. */
  centre: Float64Array;
  factor: Float64Array;
  /** Turns the points' log-likelihood into the data's. */
  logJacobian: number;
}

/** The data's mean and the Cholesky factor of their covariance. Data that fill fewer dimensions than they have are refused. */
export function frameOf({ names, columns }: NamedTable): Pick<Points, "centre" | "factor"> {
  const cure = "Remove it, or name the others in method.columns.";
  const count = columns[0].length;
  if (count < columns.length + 2)
    throw invalid("data", `${counted(count, "row")} cannot be clustered. Give at least ${columns.length + 2}.`);
  const constant = columns.findIndex(isConstant);
  if (constant >= 0) throw invalid("data", `Column ${quoted(names[constant])} is constant. ${cure}`);
  const { mean, covariance } = sampleMoments(fromColumns(columns));
  const factor = cholesky(covariance);
  if (!factor) throw invalid("data", `One column is a linear function of the others. ${cure}`);
  return { centre: mean, factor };
}

export function whiten({ columns }: NamedTable, { centre, factor }: Pick<Points, "centre" | "factor">): Points {
  const [count, size] = [columns[0].length, columns.length];
  const stride = BLOCK * Math.ceil(count / BLOCK);
  const values = new Float64Array(size * stride);
  columns.forEach((column, i) => {
    for (let p = 0; p < count; p++) {
      let rest = column[p] - centre[i];
      for (let j = 0; j < i; j++) rest -= factor[i * size + j] * values[j * stride + p];
      values[i * stride + p] = rest / factor[i * size + i];
    }
  });
  return { values, count, size, centre, factor, logJacobian: -count * logDeterminant(factor) };
}
