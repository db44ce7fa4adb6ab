// The figures of methods that learn a likelihood, a ratio or a surrogate.
import type { DetailsOf } from "../../../method-runtime/details.js";
import type { lfireDetails } from "../../../methods/ratio/details.js";
import type { bolfiDetails } from "../../../methods/surrogate/details.js";
import type { Curves } from "../../../techniques/learning/lessons.js";
import { surfaceChart } from "../../plots/chart.js";
import type { Figure } from "../figure.js";
import { MOST_EACH, PROBABILITY, curves, items, numbered, zipped } from "./kinds.js";

type Details = Pick<DetailsOf<typeof lfireDetails>, "features" | "grid" | "generationEss"> &
  Pick<DetailsOf<typeof bolfiDetails>, "target" | "slices" | "surface" | "evidence"> & { training?: Curves };

const MOST_FEATURES = 20;
const MOST_CELLS = 6400;

function gridFigures({ axes, density }: NonNullable<Details["grid"]>): Figure[] {
  if (axes.length !== 2 || density.length > MOST_CELLS || axes.some(({ values }) => values.length < 2)) {
    return axes.flatMap((axis) =>
      curves(
        { title: `The density of ${axis.name} on the grid` },
        { x: { label: axis.name }, y: { label: "Density" }, lines: [zipped(axis.values, axis.density)] },
      ),
    );
  }
  const [x, y] = axes.map(({ name, values }) => ({ label: name, values }));
  const peak = Math.max(...density);
  const title = "The density on the grid";
  return [{ title, drawing: surfaceChart(title, { x, y, shade: (i, j) => density[i * y.values.length + j] / peak }) }];
}

function surrogateFigures({ target = "", slices = [], surface, evidence }: Details): Figure[] {
  const label = target === "synthetic-likelihood" ? "Minus log-likelihood" : "Discrepancy";
  const sections = slices.slice(0, MOST_EACH).flatMap(({ name, values, low, median, high }) =>
    curves(
      { title: `The surrogate along ${name}`, note: "Through the best point, with two sds on each side." },
      {
        x: { label: name },
        y: { label },
        lines: [zipped(values, median)],
        band: values.map((value, i) => [value, low[i], high[i]]),
      },
    ),
  );
  if (!surface || !evidence?.parameters) return sections;
  const { parameters } = evidence;
  const [x, y] = surface.axes.map(({ name, values }) => ({ label: name, values }));
  // Ranks keep the shading even, whatever the range of the values.
  const ordered = surface.values.toSorted((a, b) => b - a);
  const shade = (i: number, j: number): number =>
    (ordered.indexOf(surface.values[i * y.values.length + j]) / ordered.length) ** 2;
  const title = "The surrogate's surface";
  const drawing = surfaceChart(title, { x, y, shade, points: zipped(parameters[x.label], parameters[y.label]) });
  return [{ title, note: "Stronger colour is a better fit. Dots are where the simulator ran.", drawing }, ...sections];
}

export function learningFigures(details: Details): Figure[] {
  const { features, grid, generationEss = [], training: [epochs = []] = [] } = details;
  return [
    ...items(
      { title: "Selected summaries", note: "How often the lasso kept each of the most used features." },
      PROBABILITY,
      features?.slice(0, MOST_FEATURES).map(({ name, share }) => ({ name, value: share })),
    ),
    ...(grid ? gridFigures(grid) : []),
    ...curves(
      { title: "Generations", note: "Their worth rises as the population finds the posterior." },
      {
        x: { label: "Generation" },
        y: { label: "Effective draws", domain: [0, 1.05 * Math.max(0, ...generationEss)] },
        lines: [numbered(generationEss)],
      },
    ),
    ...curves(
      { title: "Training of the first network", series: ["Training", "Held out"] },
      {
        x: { label: "Epoch" },
        y: { label: "Loss" },
        lines: [
          numbered(epochs.map(({ training }) => training)),
          numbered(epochs.map(({ heldOut }) => heldOut ?? NaN)),
        ],
      },
    ),
    ...surrogateFigures(details),
  ];
}
