// The figures of predictive checks, ranks and coverage.
import type { DetailsOf } from "../../../method-runtime/details.js";
import type { calibrationDetails } from "../../../methods/calibration/details.js";
import type { sbcDetails } from "../../../methods/checks/details.js";
import { sum } from "../../../stats/samples/describe.js";
import type { checkDetails } from "../../../techniques/details.js";
import type { Point } from "../../plots/chart.js";
import type { Figure } from "../figure.js";
import { MOST_EACH, curves, items, zipped } from "./kinds.js";

type Details = DetailsOf<typeof checkDetails> &
  Pick<DetailsOf<typeof sbcDetails>, "levels" | "ranks"> &
  Pick<DetailsOf<typeof calibrationDetails>, "coverage">;

const MOST_SUMMARIES = 20;
/** An observed value further out than this is drawn here, which keeps the others legible. */
const FARTHEST = 5;

function predictiveFigure({ summaries }: NonNullable<Details["predictiveCheck"]>): Figure[] {
  const shown =
    summaries.length > MOST_SUMMARIES
      ? summaries.toSorted((a, b) => a.tailChance - b.tailChance).slice(0, MOST_SUMMARIES)
      : summaries;
  const rows = shown.map(({ name, observed, quantiles, reproduced }) => {
    const [low, high] = [quantiles["0.025"], quantiles["0.975"]];
    const place = (2 * observed - low - high) / (high - low) || 0;
    return {
      name,
      value: Math.max(-FARTHEST, Math.min(FARTHEST, place)),
      range: [-1, 1] as [number, number],
      isFlagged: !reproduced,
    };
  });
  const note = `Each dot is an observed summary, and its line holds 95% of those simulated from the posterior.${shown === summaries ? "" : " These are the most extreme."}`;
  return items({ title: "Predictive check", note }, { label: "Half-widths from the middle" }, rows);
}

function coverageFigure(name: string, levels: readonly number[], series: Record<string, number[]>): Figure[] {
  const names = Object.keys(series);
  return curves(
    { title: `Coverage of ${name}`, series: names.length > 1 ? names : [], dashed: "Right" },
    {
      x: { label: "Level of the interval", domain: [0, 1] },
      y: { label: "Share that held the truth", domain: [0, 1] },
      lines: Object.values(series).map((shares) => zipped(levels, shares)),
      reference: zipped([0, 1], [0, 1]),
    },
  );
}

function rankFigure({ name, histogram, fault }: NonNullable<Details["ranks"]>[number]): Figure[] {
  const bins = histogram.length;
  const expected = sum(histogram) / bins;
  const reach = 2.58 * Math.sqrt(expected * (1 - 1 / bins));
  const steps = histogram.flatMap((count, i): Point[] => [
    [i / bins, count],
    [(i + 1) / bins, count],
  ]);
  return curves(
    {
      title: `Ranks of ${name}`,
      note: `A right method keeps 99% of its bins in the band.${fault ? ` Here: ${fault}.` : ""}`,
    },
    {
      x: { label: "Rank" },
      y: { label: "Fits", domain: [0, Math.max(...histogram, expected + reach)] },
      lines: [steps],
      band: [0, 1].map((x) => [x, Math.max(0, expected - reach), expected + reach]),
      isStepped: true,
    },
  );
}

export function checkFigures({ predictiveCheck, levels = [], ranks = [], coverage }: Details): Figure[] {
  const faultsFirst = ranks.toSorted((a, b) => Number(!a.fault) - Number(!b.fault)).slice(0, 2 * MOST_EACH);
  return [
    ...faultsFirst.flatMap((rank) => [
      ...rankFigure(rank),
      ...coverageFigure(rank.name, levels, { Coverage: rank.coverage }),
    ]),
    ...(coverage?.parameters
      .slice(0, MOST_EACH)
      .flatMap(({ name, before, after }) => coverageFigure(name, coverage.levels, { After: after, Before: before })) ??
      []),
    ...(predictiveCheck ? predictiveFigure(predictiveCheck) : []),
  ];
}
