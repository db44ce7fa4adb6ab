// How far a tempered chain lags behind its imputations. In the cut posterior a draw depends on its own imputation alone, so
// any trace of the one before is error, and it shows in the dependence between modules long after the margins have settled.
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf } from "../../stats/numerics/rows.js";
import { mean } from "../../stats/samples/describe.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import { orthonormal } from "../../techniques/acceptance/tolerance-effect.js";

/** The usual rule of ten cases for each coefficient of a regression. */
const DRAWS_PER_TERM = 10;

/** Each column, and then its square, which shows an effect that is alike on both sides. */
function termsOf(rows: Rows, most: number): Float64Array[] {
  const columns = columnsOf(rows);
  const squares = columns.map((column) => {
    const centre = mean(column);
    return column.map((value) => (value - centre) ** 2);
  });
  return [...columns, ...squares].slice(0, most);
}

/**
 * The root of the summed squared partial correlations of the draws with the `previous` imputations, given their `own`.
 * It is about the draws' error in conditional sds. Zero unless it is three standard errors above chance.
 */
export function lagOf(thetas: Rows, own: Rows, previous: Rows): number {
  const most = Math.floor(thetas.count / DRAWS_PER_TERM);
  const roots = equalWeights(thetas.count).map(Math.sqrt);
  const given = termsOf(own, most);
  const known = orthonormal(given, roots).length;
  const beyond = (columns: Float64Array[]): Float64Array[] => orthonormal([...given, ...columns], roots).slice(known);
  const [residuals, traces] = [beyond(columnsOf(thetas).slice(0, most)), beyond(termsOf(previous, most))];
  let total = 0;
  for (const residual of residuals) for (const trace of traces) total += dot(residual, trace) ** 2;
  const [pairs, size] = [residuals.length * traces.length, thetas.count - known - 1];
  const excess = total - pairs / size;
  return excess > (3 * Math.sqrt(2 * pairs)) / size ? Math.sqrt(excess) : 0;
}
