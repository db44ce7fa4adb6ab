// A mixture's data in whitened coordinates. The paper's priors move with the data's mean and covariance, so this changes
// no answer, and it makes every column's units irrelevant.
import { invalid } from "../../../platform/errors.js";
import { counted, quoted } from "../../../platform/phrases.js";
import { type Frame, whitenRows } from "../../../stats/linear/frame.js";
import { logDeterminant } from "../../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../../stats/numerics/numeric.js";
import { columnsOf, fromColumns } from "../../../stats/numerics/rows.js";
import { type NamedTable, isConstant } from "../table.js";

/** As in the kernel. */
const BLOCK = 64;

/** A row of the data is `centre + factor × point`. */
export interface Points extends Frame {
  /** By coordinate, each padded with zeros to whole blocks. */
  values: Float64Array;
  count: number;
  size: number;
  /** Turns the points' log-likelihood into the data's. */
  logJacobian: number;
}

/** The data's mean and the Cholesky factor of their covariance. Data that fill fewer dimensions than they have are refused. */
export function dataFrame({ names, columns }: NamedTable): Frame {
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

export function pointsOf({ columns }: NamedTable, { centre, factor }: Frame): Points {
  const [count, size] = [columns[0].length, columns.length];
  const stride = BLOCK * Math.ceil(count / BLOCK);
  const values = new Float64Array(size * stride);
  columnsOf(whitenRows({ centre, factor }, fromColumns(columns))).forEach((column, i) =>
    values.set(column, i * stride),
  );
  return { values, count, size, centre, factor, logJacobian: -count * logDeterminant(factor) };
}
