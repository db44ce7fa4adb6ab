// Checks an approximate posterior against all the data, in 2d + 1 passes. Along the line on which one parameter varies
// and the others follow their regression on it, a Gaussian posterior is that parameter's marginal. A parabola through
// three values of the true log density there gives the marginal's true centre and width.
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber, listed } from "../../platform/phrases.js";
import { openDensity } from "../../samplers/exact-target.js";
import { sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, joinValues, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";

/** The outer nodes of three-point Gauss-Hermite quadrature, at which skewness barely moves the parabola's centre from the mean. */
const REACH: number = Math.sqrt(3);
/** In sds, and as a ratio of sds. Either error can cut a 95% interval's coverage to about 90%. */
const MOST_OFFSET = 0.5;
const MOST_RATIO = 1.3;

const densityTask: Task<Rows, Float64Array> = defineTask("full-density", async (latents, { from, to }, context) => {
  const density = await openDensity({}, context);
  const values = new Float64Array(to - from);
  for (let i = from; i < to; i++) values[i - from] = (await density(rowOf(latents, i), false)).logDensity;
  return values;
});

interface Finding {
  name: string;
  /** How far the sample's mean is above the true one, in true sds. Null where the true density is not concave. */
  offset: number | null;
  /** The sample's sd over the true one. */
  spreadRatio: number | null;
}

function auditWarnings(findings: readonly Finding[], cure: string): Warning[] {
  const poor = findings.filter(
    ({ offset, spreadRatio }) =>
      offset === null ||
      spreadRatio === null ||
      Math.abs(offset) > MOST_OFFSET ||
      Math.abs(Math.log(spreadRatio)) > Math.log(MOST_RATIO),
  );
  if (poor.length === 0) return [];
  const offset = Math.max(...poor.map((finding) => Math.abs(finding.offset ?? 0)));
  const ratios = poor.map(({ spreadRatio }) => spreadRatio ?? 1);
  const message =
    `Checked against all the data, the draws of ${listed(
      poor.map(({ name }) => name),
      "and",
      8,
    )} do not match the posterior: ` +
    `means are off by up to ${formatNumber(offset, 2)} sd, and sds by a factor of ${formatNumber(Math.min(...ratios), 2)} to ${formatNumber(Math.max(...ratios), 2)}. ${cure}`;
  return [{ code: "approximation-poor", message }];
}

/** The outcome with `details.audit`, and a warning that ends in `cure` if it fails. */
export async function audited(scope: Scope, outcome: Outcome, cure: string): Promise<Outcome> {
  scope.offer(() => ({ ...outcome, stopReason: "running" }));
  const { names } = scope.prior;
  const size = names.length;
  const { mean, covariance } = sampleMoments(new Space(scope.prior, "unbounded").toLatentRows(outcome.draws.rows));
  const along = (j: number, sds: number): Float64Array =>
    mean.map((centre, i) => centre + (sds * covariance[i * size + j]) / Math.sqrt(covariance[j * size + j]));
  const points = rowsFrom([...names.flatMap((_, j) => [along(j, -REACH), along(j, REACH)]), mean]);
  const values = joinValues(
    await gather(scope, "audit", densityTask, points, {
      count: points.count,
      simulationsEach: 0,
      stage: "checking against all the data",
    }),
  );

  const audit = names.flatMap((name, j): Finding[] => {
    const [below, above] = values.subarray(2 * j);
    const precision = (2 * values[2 * size] - below - above) / REACH ** 2;
    // A line that crosses a constraint says nothing.
    if (!Number.isFinite(precision) && scope.prior.spec.constraints.length > 0) return [];
    if (!(precision > 0 && precision < Infinity)) return [{ name, offset: null, spreadRatio: null }];
    return [{ name, offset: (below - above) / (2 * REACH * Math.sqrt(precision)), spreadRatio: Math.sqrt(precision) }];
  });
  return {
    ...outcome,
    warnings: [...auditWarnings(audit, cure), ...outcome.warnings],
    details: { ...outcome.details, audit },
  };
}
