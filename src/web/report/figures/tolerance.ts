// The figures of the ABC family.
import type { DetailsOf } from "../../../method-runtime/details.js";
import type { abcMcmcDetails, muDetails } from "../../../methods/abc-chains/details.js";
import type { choiceDetails, smcDetails } from "../../../methods/abc/details.js";
import { matrixChart } from "../../plots/chart.js";
import type { Figure } from "../figure.js";
import { MOST_EACH, PROBABILITY, curves, items, numbered } from "./kinds.js";

type Details = Pick<DetailsOf<typeof smcDetails>, "generations"> &
  Pick<DetailsOf<typeof abcMcmcDetails>, "cutoffs"> &
  Pick<DetailsOf<typeof muDetails>, "errors"> &
  Pick<DetailsOf<typeof choiceDetails>, "models" | "confusion">;

function schedule(generations: NonNullable<Details["generations"]>): Figure[] {
  const x = { label: "Generation" };
  return [
    ...curves(
      { title: "Tolerance", note: "It need not fall where the distance is scaled afresh." },
      {
        x,
        y: { label: "Tolerance", log: true },
        lines: [numbered(generations.map(({ tolerance }) => tolerance ?? NaN))],
      },
    ),
    ...curves(
      { title: "Acceptance", note: "The share of each generation's simulations that were kept." },
      {
        x,
        y: { label: "Rate", log: true },
        lines: [numbered(generations.map(({ acceptanceRate }) => acceptanceRate))],
      },
    ),
  ];
}

function byCutoff(cutoffs: NonNullable<Details["cutoffs"]>): Figure[] {
  return cutoffs[0].parameters.slice(0, MOST_EACH).flatMap(({ name }, j) => {
    const rows = cutoffs.map(({ epsilon, parameters }) => ({ epsilon, ...parameters[j] }));
    return curves(
      {
        title: `${name} by cut-off`,
        note: "The mean, with one sd on each side. Trust the cut-offs below which it is flat.",
      },
      {
        x: { label: "Cut-off" },
        y: { label: name },
        lines: [rows.map(({ epsilon, mean }) => [epsilon, mean])],
        band: rows.map(({ epsilon, mean, sd }) => [epsilon, mean - sd, mean + sd]),
      },
    );
  });
}

export function toleranceFigures({ generations, cutoffs, errors, models, confusion }: Details): Figure[] {
  const misses = errors?.map(({ name, scale, mean, intervals, verdict }) => {
    const ends = intervals["0.95"].flat().map((end) => end / scale);
    return {
      name,
      value: mean / scale,
      range: [Math.min(...ends), Math.max(...ends)] as [number, number],
      isFlagged: verdict !== "reproduced",
    };
  });
  const confused = { title: "Confusion", note: "How often each model's own simulations are credited to each." };
  return [
    ...(Array.isArray(generations) ? schedule(generations) : []),
    ...(cutoffs?.length ? byCutoff(cutoffs) : []),
    ...items(
      { title: "Each summary's error", note: "With its 95% interval. The model cannot reproduce those in orange." },
      { label: "Simulated less observed, scaled" },
      misses,
      [0],
    ),
    ...items(
      { title: "Models" },
      PROBABILITY,
      models?.map(({ name, probability }) => ({ name, value: probability })),
    ),
    ...(models && confusion
      ? [
          {
            ...confused,
            drawing: matrixChart(
              confused.title,
              models.map(({ name }) => name),
              confusion.matrix,
              { rows: "True", columns: "Chosen" },
            ),
          },
        ]
      : []),
  ];
}
