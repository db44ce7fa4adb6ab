// The figures of cuts, coarsening and the large-data methods.
import type { DetailsOf } from "../../../method-runtime/details.js";
import type { coresetDetails } from "../../../methods/big-data/details.js";
import type { autoregressionDetails, mixtureDetails, regressionDetails } from "../../../methods/coarsened/details.js";
import type { cutDetails, semiModularDetails } from "../../../methods/modular/details.js";
import type { bslDetails } from "../../../methods/synthetic/details.js";
import type { Figure } from "../figure.js";
import { MOST_EACH, PROBABILITY, curves, items } from "./kinds.js";

type Details = Pick<DetailsOf<typeof semiModularDetails>, "posteriors"> &
  Pick<DetailsOf<typeof cutDetails>, "combined"> &
  Pick<DetailsOf<typeof regressionDetails>, "calibration" | "coefficients"> &
  Pick<DetailsOf<typeof autoregressionDetails>, "orders"> &
  Pick<DetailsOf<typeof mixtureDetails>, "clusterCounts"> &
  Pick<DetailsOf<typeof bslDetails>, "adjustments"> &
  Pick<DetailsOf<typeof coresetDetails>, "audit">;

/** The parameters on which the cut and the full posterior differ most. */
function cutAgainstFull({ cut, full, semiModular }: NonNullable<Details["posteriors"]>): Figure[] {
  const gap = (j: number): number =>
    Math.abs(cut[j].mean - full[j].mean) / (cut[j].quantiles["0.975"] - cut[j].quantiles["0.025"]) || 0;
  const shown = cut
    .map((_, j) => j)
    .sort((a, b) => gap(b) - gap(a))
    .slice(0, MOST_EACH);
  return shown.flatMap((j) =>
    items(
      { title: `Cut against full: ${cut[j].name}`, note: "Means with 95% intervals." },
      { label: cut[j].name },
      Object.entries({ Cut: cut, "Semi-modular": semiModular, Full: full }).map(([name, { [j]: spread }]) => ({
        name,
        value: spread.mean,
        range: [spread.quantiles["0.025"], spread.quantiles["0.975"]],
      })),
    ),
  );
}

function calibrationCurve({ points, complexity, suggestedAlpha }: NonNullable<Details["calibration"]>): Figure[] {
  const suggested = points.find(({ alpha }) => alpha === suggestedAlpha);
  return curves(
    {
      title: "The calibration curve",
      note: `A point for each α from ${points[0].alpha} to ${points.at(-1)?.alpha}. The dashed line marks the suggested one, ${suggestedAlpha}.`,
    },
    {
      x: {
        label: `Complexity: ${complexity}`,
        domain: [0, 1.05 * Math.max(...points.map((point) => point.complexity))],
      },
      y: { label: "Fit" },
      lines: [points.map((point) => [point.complexity, point.fit])],
      marker: suggested?.complexity,
    },
  );
}

export function robustFigures({
  posteriors,
  combined,
  calibration,
  coefficients,
  orders = [],
  clusterCounts,
  adjustments,
  audit,
}: Details): Figure[] {
  const included = coefficients
    ?.toSorted((a, b) => b.inclusion - a.inclusion)
    .map(({ name, column, inclusion }) => ({ name: column ?? name, value: inclusion }));
  return [
    ...(posteriors ? cutAgainstFull(posteriors) : []),
    ...items(
      { title: "Missing information", note: "The share of each variance that is due to the first module." },
      { label: "Share", domain: [0, 1] },
      combined?.map(({ name, missingInformation }) => ({ name, value: missingInformation })),
    ),
    ...(calibration ? calibrationCurve(calibration) : []),
    ...items({ title: "Inclusion" }, PROBABILITY, included),
    ...curves(
      { title: "The order" },
      { x: { label: "Order" }, y: PROBABILITY, lines: [orders.map(({ order, probability }) => [order, probability])] },
    ),
    ...items(
      { title: "The number of clusters" },
      PROBABILITY,
      clusterCounts?.map(({ count, probability }) => ({ name: String(count), value: probability })),
    ),
    ...items(
      { title: "Adjustments", note: "With 95% intervals. The model cannot match the summaries in orange." },
      { label: "γ" },
      adjustments?.map(({ summary, median, low, high, unmatched }) => ({
        name: summary,
        value: median,
        range: [low, high],
        isFlagged: unmatched,
      })),
      [0],
    ),
    ...items(
      { title: "Error against all the data", note: "Beyond the dashed lines the approximation is poor." },
      { label: "Error of the mean, in sds" },
      audit?.map(({ name, offset }) => ({ name, value: offset })),
      [-0.5, 0.5],
    ),
  ];
}
